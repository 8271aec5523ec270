"""Processes are killed in the middle of a run. Done trials must be whole, and resuming must finish the same."""

import os
import signal

import psutil
import pytest

import moo_dist as md
from moo_dist.store import access, damage
from tests.processes import Processes, done, local_workers, wait_for
from tests.support import assert_same, command, fill, opened

pytestmark = [pytest.mark.system, pytest.mark.faults]

# The trials crawl while the file `hold` exists, so a fault always lands in mid-run, however busy the machine.
PROBLEM = """
import os, time
import numpy as np
import moo_dist as md

def f(x):
    if os.path.exists("hold"):
        time.sleep(0.25)
    return np.column_stack([x[:, 0], 1 - x[:, 0] + x[:, 1]])

paced = md.Problem("paced", f, [0, 0], [1, 1], 2)
"""
STUDY = """
seeds = 60
evaluations = 20
population = 10
algorithms = ["nsga2"]
problems = [{ source = "paced.py:paced" }]
"""


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    (folder / "paced.py").write_text(PROBLEM)
    (folder / "study.toml").write_text(STUDY)
    fill(folder / "study.toml", folder / "unbroken.zarr")
    return folder / "study.toml"


@pytest.fixture
def processes(tmp_path):
    (tmp_path / "hold").touch()
    with Processes(tmp_path) as started:
        yield started


@pytest.fixture
def store(tmp_path):
    return tmp_path / "results" / "study.zarr"


def assert_resumes(study, store):
    held = done(store)
    assert 0 < held < 60
    assert damage.find(access.reading(store)) == []
    assert fill(study, store) == 60 - held
    assert_same(opened(store), opened(study.with_name("unbroken.zarr")))


def running(family):
    return [member for member in family if member.is_running() and member.status() != "zombie"]


def test_ctrl_c_stores_what_is_finished_and_leaves_no_process(processes, study, store):
    run = processes.run(study, "--workers", 1)
    wait_for(lambda: done(store), "a first trial")
    family = psutil.Process(run.pid).children(recursive=True)
    os.killpg(run.pid, signal.SIGINT)  # as a terminal does
    assert run.wait(60) == 130
    assert "Interrupted" in run.log.read_text()
    assert "Traceback" not in run.log.read_text()
    wait_for(lambda: not running(family), "the workers to end")
    assert_resumes(study, store)


def test_a_killed_client_refused_a_second_writer_and_blocks_no_later_one(processes, study, store):
    run = processes.run(study, "--workers", 1)
    wait_for(lambda: done(store), "a first trial")
    second = command("run", study, "--store", store)
    assert (second.returncode, "another run is writing" in second.stderr) == (2, True)
    assert md.load(store).hv.notnull().any()
    family = psutil.Process(run.pid).children(recursive=True)
    run.kill()
    run.wait()
    wait_for(lambda: not running(family), "the workers to end")
    assert_resumes(study, store)


def test_a_killed_scheduler_ends_the_run_with_status_1(processes, study, store):
    scheduler = processes.scheduler()
    processes.worker(scheduler.address, "--no-nanny")
    run = processes.run(study, "--scheduler", scheduler.address)
    wait_for(lambda: done(store), "a first trial")
    scheduler.kill()
    assert run.wait(120) == 1
    assert "The cluster was lost" in run.log.read_text()
    assert "Traceback" not in run.log.read_text()
    assert_resumes(study, store)


def test_a_killed_worker_costs_no_trial(processes, study, store, tmp_path):
    run = processes.run(study, "--workers", 1)
    wait_for(lambda: done(store), "a first trial")
    local_workers(run.pid)[0].kill()
    (tmp_path / "hold").unlink()
    assert run.wait(200) == 0, run.log.read_text()
    assert_same(opened(store), opened(study.with_name("unbroken.zarr")))
