"""Real schedulers, workers and runs as child processes on loopback."""

import contextlib
import json
import os
import subprocess
import sys
import time

import psutil

from moo_dist.inputs.errors import InputError
from moo_dist.store import access
from tests.support import COMMAND

DASK = [sys.executable, "-m", "dask"]
LOOPBACK = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"]


def wait_for(condition, what, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited {seconds} s for {what}"
        time.sleep(0.1)
    return value


def alive(pids):
    """Those of the processes with these ids that have not ended."""
    found = []
    for pid in pids:
        with contextlib.suppress(psutil.NoSuchProcess):
            found += [pid] * (psutil.Process(int(pid)).status() != "zombie")
    return found


def commands(pid=None, recursive=False):
    """The command line of each child of a process that has not ended."""
    found = {}
    for child in psutil.Process(pid).children(recursive):
        with contextlib.suppress(psutil.NoSuchProcess):
            found[child] = " ".join(child.cmdline())
    return found


def local_workers(pid):
    """The workers of a run's own cluster, which are the children of its fork server where it has one."""
    lines = commands(pid)
    forked = [each for child, words in lines.items() if "forkserver" in words for each in child.children()]
    return forked or [child for child, words in lines.items() if "spawn_main" in words]


def done(store):
    """How many trials the store holds as done."""
    try:
        return int((access.reading(store).read("status") == 1).sum())
    except InputError:
        return 0


class Processes:
    """Starts processes in `folder`, each with a `log` file, and ends them with their children on leaving."""

    def __init__(self, folder):
        self.folder = folder
        self.started = []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.started:
            if process.poll() is None:
                self.kill(process)

    def start(self, *arguments, cwd=None, env=None):
        log = self.folder / f"process-{len(self.started)}.log"
        with log.open("w") as output:
            process = subprocess.Popen(
                list(map(str, arguments)),
                cwd=cwd or self.folder,
                env={**os.environ, **(env or {})},
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
        process.log = log
        self.started.append(process)
        return process

    def run(self, *arguments, **options):
        """Start `moo-dist run`."""
        return self.start(*COMMAND, "run", *arguments, "--no-report", **options)

    def scheduler(self, *arguments, **options):
        """A listening scheduler, with its `address` and `file`."""
        file = self.folder / f"scheduler-{len(self.started)}.json"
        listen = [*LOOPBACK, "--port", 0, "--scheduler-file", file]
        process = self.start(*DASK, "scheduler", *listen, *(arguments or ["--no-dashboard"]), **options)
        wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("}"), "the scheduler")
        process.file, process.address = file, json.loads(file.read_text())["address"]
        return process

    def worker(self, address, *arguments, **options):
        return self.start(
            *DASK, "worker", address, *LOOPBACK, "--no-dashboard", "--nthreads", 1, *arguments, **options
        )

    @staticmethod
    def kill(process):
        """kill -9 of a process and all its children."""
        family = [process]
        with contextlib.suppress(psutil.NoSuchProcess):
            family += psutil.Process(process.pid).children(recursive=True)
        for member in family:
            with contextlib.suppress(psutil.NoSuchProcess):
                member.kill()
        process.wait()
