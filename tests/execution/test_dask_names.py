"""One test for each name that moo_dist takes from Dask or cloudpickle and that their manuals do not list."""

import asyncio
import inspect
import io
import pickle
import threading

import cloudpickle
import distributed.utils
import pytest
from distributed import Client, LocalCluster, Nanny, Status, get_worker

from moo_dist.execution.client.task import task
from tests.execution.test_clients import IN_PROCESS
from tests.processes import wait_for


@pytest.fixture(scope="module")
def client():
    with LocalCluster(**IN_PROCESS) as cluster, Client(cluster, set_as_default=False) as client:
        yield client


def test_task_takes_data_producer():
    assert task(("group", "1"), "run_trial").data_producer is True


def test_worker_scheduler_answers_get_metadata(client):
    def fetch():
        worker = get_worker()
        asked = worker.scheduler.get_metadata(keys=["name"], default=None)
        return asyncio.run_coroutine_threadsafe(asked, worker.loop.asyncio_loop).result()

    client.set_metadata("name", b"value")
    assert client.submit(fetch).result(60) == b"value"


def test_worker_memory_manager_has_memory_limit(client):
    (limit,) = client.run(lambda dask_worker: dask_worker.memory_manager.memory_limit).values()
    assert limit > 0


def test_worker_state_tasks_shows_a_released_task_as_cancelled(client):
    (worker,) = client.cluster.workers.values()
    worker.gate = threading.Event()

    def wait():
        get_worker().running_key = get_worker().get_current_task()
        get_worker().gate.wait(60)

    future = client.submit(wait, key="held")
    assert wait_for(lambda: getattr(worker, "running_key", None), "the task") == "held"
    assert worker.state.tasks["held"].state == "executing"
    future.release()
    wait_for(lambda: worker.state.tasks["held"].state == "cancelled", "the state to change", 30)
    worker.gate.set()


def test_worker_status_has_closing_closed_and_failed(client):
    (worker,) = client.cluster.workers.values()
    assert worker.status is Status.running
    assert {"closing", "closed", "failed", "paused"} <= Status.__members__.keys()


def test_worker_has_name_and_local_directory(client):
    (worker,) = client.cluster.workers.values()
    assert worker.name == 0 and isinstance(worker.local_directory, str)


def test_scheduler_info_gives_each_workers_status_and_last_seen(client):
    (worker,) = client.scheduler_info(n_workers=-1)["workers"].values()
    assert (worker["status"], worker["nthreads"], worker["name"]) == ("running", 1, 0)
    assert worker["last_seen"] > 0


def test_client_has_status_and_loop(client):
    assert client.status == "running" and client.loop.asyncio_loop.is_running()


def test_client_and_cluster_sync_take_callback_timeout(client):
    for each in client, client.cluster:
        assert each.sync(asyncio.sleep, 0, result=1, callback_timeout=60) == 1


def test_client_connects_in_start(client, monkeypatch):
    monkeypatch.setattr(Client, "start", lambda *_, **__: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        Client(client.scheduler.address, set_as_default=False)


def test_nanny_has_process_process_and_close_takes_timeout_and_reason():
    from distributed.nanny import WorkerProcess

    assert "process" in Nanny.__annotations__ and "process" in WorkerProcess.__annotations__
    assert {"timeout", "reason"} <= inspect.signature(Nanny.close).parameters.keys()


def test_cpu_count_is_in_dask_system():
    from dask.system import CPU_COUNT

    assert CPU_COUNT >= 1


def test_silence_logging_cmgr_is_in_distributed_utils():
    from distributed.utils import silence_logging_cmgr

    assert callable(silence_logging_cmgr)


def test_cloudpickle_pickler_takes_globals_from_globals_ref():
    def function():
        pass

    pickler = cloudpickle.Pickler(file := io.BytesIO())
    pickler.globals_ref[id(globals())] = {"planted": 1}
    pickler.dump(function)
    assert pickle.loads(file.getvalue()).__globals__["planted"] == 1


def test_distributed_utils_has_forkserver_preload_set():
    assert isinstance(distributed.utils._forkserver_preload_set, bool)


def test_scheduler_has_http_application_and_http_server(client):
    from distributed.dashboard.scheduler import connect

    scheduler = client.cluster.scheduler
    assert isinstance(scheduler.http_application.applications, list) and scheduler.http_server.port
    assert list(inspect.signature(connect).parameters) == [
        "application",
        "http_server",
        "scheduler",
        "prefix",
    ]
