"""How the processes of a local cluster come to be. It imports nothing slow, since it is used before Dask is loaded."""

import json
import multiprocessing.resource_tracker
import os
import signal
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from importlib.machinery import ModuleSpec
from typing import Any, Literal

from moo_dist.execution.worker import preload

StartMethod = Literal["spawn", "forkserver"]
_ENVIRONMENT = {
    **{f"{library}_NUM_THREADS": "1" for library in ("OMP", "MKL", "OPENBLAS")},
    "PYTHONHASHSEED": "6640",  # as Dask's nanny sets it
    "VECLIB_MAXIMUM_THREADS": "1",
    # Dask's own setting has glibc map every array above 128 kB afresh, which doubles some trials' time.
    "MALLOC_TRIM_THRESHOLD_": str(64 * 2**20),
    "MALLOC_MMAP_THRESHOLD_": str(32 * 2**20),
}


@contextmanager
def fork_server(is_wanted: bool) -> Iterator[StartMethod]:
    """Have a fresh process do the workers' imports while this one does its own. Gives the way to start workers.

    The server lasts for one run, since its environment would go stale. Python has only one, so where the user's
    program has started that, or it cannot start, or forking is unsafe, each worker is spawned instead.
    """
    if not is_wanted or sys.platform != "linux":
        yield "spawn"
        return
    from multiprocessing import forkserver

    server: Any = forkserver._forkserver  # type: ignore[attr-defined]
    if server._forkserver_pid is not None:
        yield "spawn"
        return
    modules = server._preload_modules
    try:
        server.set_forkserver_preload([preload.__name__])
        # The server would look in the current folder first, where a file of the user's may hide a library.
        path = {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)), "PYTHONSAFEPATH": "1"}
        lent = {preload.LENT: json.dumps({name: os.environ.get(name) for name in path})}
        with plain_children(), _environment(path | lent), deaf_to_interrupts(), suppress(OSError):
            server.ensure_running()  # It fails if the temporary folder's path is too long for a socket.
        yield "spawn" if server._forkserver_pid is None else "forkserver"
    finally:
        server.set_forkserver_preload(modules)
        if server._forkserver_pid is not None:
            with suppress(OSError):
                os.kill(server._forkserver_pid, signal.SIGKILL)  # It may still be importing.
                server._stop()


@contextmanager
def plain_children() -> Iterator[None]:
    """New processes get one numerical thread, and do not run the user's script again.

    Spawning re-imports the main module unless it is called `__main__` itself, as under `python -m package`.
    Nothing is lost by that: what the script defines reaches workers by value.
    """
    main = sys.modules["__main__"]
    spec = getattr(main, "__spec__", None)
    main.__spec__ = ModuleSpec("__main__", None)
    try:
        with _environment(_ENVIRONMENT):
            yield
    finally:
        main.__spec__ = spec


@contextmanager
def _environment(values: Mapping[str, str]) -> Iterator[None]:
    before = {name: os.environ[name] for name in values if name in os.environ}
    os.environ.update(values)
    try:
        yield
    finally:
        for name in values:
            os.environ.pop(name, None)
        os.environ.update(before)


@contextmanager
def deaf_to_interrupts() -> Iterator[None]:
    """Threads and processes started here never see Ctrl-C, which a terminal sends to all. The client ends them."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    multiprocessing.resource_tracker.ensure_running()  # starting it later would lift the mask
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
