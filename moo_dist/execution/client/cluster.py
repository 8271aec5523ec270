"""Starts a local cluster, or connects to the user's."""

import asyncio
import logging
import os
import signal
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import dask
import distributed.utils
from dask.system import CPU_COUNT
from distributed import Client, LocalCluster, Security
from distributed.utils import silence_logging_cmgr

from moo_dist.execution.client import dashboard
from moo_dist.execution.client.children import StartMethod, deaf_to_interrupts, plain_children
from moo_dist.execution.errors import ClusterError
from moo_dist.inputs.errors import InputError

_LOCAL = {
    # A death sends a worker's trials straight to a sandbox, where the guilty one is found at less cost.
    "distributed.scheduler.allowed-failures": 0,
    # Dask's monitors wake often, and each waking takes the core from a trial.
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "500ms",
    "distributed.admin.system-monitor.interval": "2s",
    "distributed.admin.system-monitor.gil.enabled": False,
    "distributed.worker.memory.monitor-interval": "250ms",
    # Trials' memory cannot be spilled, so a worker paused for it would stay paused, and the run would hang.
    "distributed.worker.memory.pause": False,
    # A worker that is silent, as on a laptop that slept, has not died, and the nanny sees one that has.
    "distributed.scheduler.worker-ttl": None,
}


def check_target(target: Any, workers: int | None) -> None:
    """Refuse what cannot be a cluster, before anything is started or written."""
    if target is None:
        return
    if workers is not None:
        raise InputError("give either a number of local workers or an existing cluster, not both.")
    if not isinstance(target, Client | str | os.PathLike) and not hasattr(target, "scheduler_address"):
        raise InputError(f"expected a Dask client, cluster, address or scheduler file, got {target!r:.80}.")
    if getattr(target, "asynchronous", False):
        raise InputError(
            "expected a synchronous Dask client or cluster, got an asynchronous one; "
            "call `await asyncio.to_thread(md.run, ...)` instead."
        )
    if isinstance(target, str | os.PathLike) and not _is_file(target):
        host, _, port = str(target).rpartition(":")
        scheme = host.partition("://")[0] if "://" in host else "tcp"
        if not host or not port.isdigit() or scheme not in ("tcp", "tls", "ws", "wss", "ucx"):
            raise InputError(
                f"expected a scheduler's address, such as tcp://host:8786, or its file, got '{target}'."
            )


def tls(ca_file: Path | None, cert: Path | None, key: Path | None) -> Security | None:
    """The client's TLS settings, or None to leave them to Dask's own configuration."""
    if not (ca_file or cert or key):
        return None
    if not (ca_file and cert):
        raise InputError("TLS needs both --tls-ca-file and --tls-cert.")
    security = Security(
        tls_ca_file=str(ca_file),
        tls_client_cert=str(cert),
        tls_client_key=key and str(key),
        require_encryption=True,
    )
    try:
        security.get_connection_args("client")
    except OSError as error:
        raise InputError(f"cannot use the TLS files {ca_file}, {cert} and {key}: {error}.") from None
    return security


class _Client(Client):
    def start(self, **options: Any) -> None:
        """A client left half started would hang for a minute at exit, and then print a traceback."""
        try:
            super().start(**options)
        except BaseException:
            _close(self)
            raise


@contextmanager
def connected(
    target: Any, workers: int | None, security: Security | None = None, start: StartMethod = "spawn"
) -> Iterator[Client]:
    """A client for `target`, or for a new local cluster if that is None. Closes only what it opened."""
    if isinstance(target, Client):
        if target.status != "running":
            raise ClusterError(f"The Dask client is {target.status}.")
        yield target
        return
    with _sending_quietly(), ExitStack() as stack:
        if target is None:
            target = stack.enter_context(_local(workers or CPU_COUNT, start))
        address: dict[str, Any] = (
            {"scheduler_file": os.fspath(target)} if _is_file(target) else {"address": target}
        )
        try:
            client = _Client(**address, security=security, set_as_default=False)
        except (OSError, RuntimeError, TypeError, ValueError) as error:
            cause = f" ({error.__cause__})" if error.__cause__ else ""
            if "ssl_context" in str(error):
                raise ClusterError(
                    f"The scheduler at {target} uses TLS. Give --tls-ca-file, --tls-cert and --tls-key, "
                    "or in Python a client that has them."
                ) from error
            raise ClusterError(f"Cannot reach the scheduler at {target}: {error}{cause}.") from error
        stack.callback(_close, client)
        yield client


@contextmanager
def _sending_quietly() -> Iterator[None]:
    """Dask logs a traceback if the scheduler dies while a message is on its way. The run says so in a sentence."""
    logger = logging.getLogger("distributed.batched")

    def is_serious(record: logging.LogRecord) -> bool:
        return record.levelno > logging.INFO

    logger.addFilter(is_serious)
    try:
        yield
    finally:
        logger.removeFilter(is_serious)


def _is_file(target: Any) -> bool:
    return isinstance(target, str | os.PathLike) and os.path.isfile(target)


def _close(closable: Any) -> None:
    """A scheduler that has died cannot say goodbye, and the run has already said so more briefly than Dask."""
    with silence_logging_cmgr(logging.CRITICAL), suppress(OSError):
        closable.close(timeout=10)


@contextmanager
def _local(workers: int, start: StartMethod) -> Iterator[LocalCluster]:
    if start == "forkserver":  # Or Dask would import pandas, to name it to a server that is already running.
        distributed.utils._forkserver_preload_set = True
    settings = _LOCAL | {"distributed.worker.multiprocessing-method": start}
    with dask.config.set(settings), plain_children(), ExitStack() as stack:
        with warnings.catch_warnings(), _interrupt_deferred(), deaf_to_interrupts():
            warnings.filterwarnings("ignore", "Port 8787 is already in use")
            cluster = LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                processes=True,
                host="127.0.0.1",
                dashboard_address="127.0.0.1:8787",
                scheduler_kwargs={"dashboard": False},
                silence_logs=logging.CRITICAL,
            )
            stack.callback(_stop, cluster)
        dashboard.load_on_first_visit(cluster.scheduler)
        yield cluster


def _stop(cluster: LocalCluster) -> None:
    async def close_workers() -> None:  # Nothing on them is wanted, and a trial may be long.
        living = (each for each in cluster.workers.values() if each.process and each.process.process)
        await asyncio.gather(*(nanny.close(timeout=0.5, reason="run-over") for nanny in living))

    cluster.sync(close_workers)
    _close(cluster)


@contextmanager
def _interrupt_deferred() -> Iterator[None]:
    """A first Ctrl-C or SIGTERM takes effect when the block ends. A cluster left half started would outlive the run."""
    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    handlers: dict[int, Any] = {n: signal.getsignal(n) for n in numbers if callable(signal.getsignal(n))}
    heard: list[int] = []

    def restore(*signalled: Any) -> None:
        heard.extend(signalled[:1])
        for number, handler in handlers.items():
            signal.signal(number, handler)

    for number in handlers:
        signal.signal(number, restore)
    try:
        yield
    finally:
        restore()
        for number in heard[:1]:
            handlers[number](number, None)
