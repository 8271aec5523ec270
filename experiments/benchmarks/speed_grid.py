"""The time of whole commands and grids, and what a trial costs beside its search."""

import logging
import multiprocessing
import statistics
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path
from typing import Any

from contest import Contest, front_of, igd
from first_release import python
from speed_trials import BUDGET, ScoredTrial
from timing import Effort, Line, Side, at_least, at_most, duration, in_turns

import moo_dist as md

WORKERS = 2


def _start(words: tuple[str, ...], _repeat: int) -> None:
    python(*words)


def startup(effort: Effort) -> Iterator[Line]:
    commands = {
        "`import numpy`": ("-c", "import numpy"),
        "`import moo_dist`": ("-c", "import moo_dist"),
        "`moo-dist --help`": ("-m", "moo_dist", "--help"),
    }
    sides = [Side(name, partial(_start, words), effort.repeats(9)) for name, words in commands.items()]
    in_turns(*sides)
    numpy, *ours = sides
    for side in ours:
        yield at_most(
            [side.name, duration(side.seconds), numpy], side.seconds - numpy.seconds, 0.3, " s more"
        )


def tiny(effort: Effort) -> Iterator[Line]:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "tiny.toml")
        file.write_text('seeds = 1\nevaluations = 100\nalgorithms = ["nsga2"]\nproblems = ["zdt1"]\n')

        def command(repeat: int) -> None:
            python("-m", "moo_dist", "run", file, "--store", Path(folder, f"{repeat}.zarr"), "--no-report")

        command(0)
        ours = Side("", command, effort.repeats(7))
        dask = Side("`import distributed`", partial(_start, ("-c", "import distributed")), effort.repeats(7))
        in_turns(ours, dask)
    yield at_most(
        ["A run of one tiny trial, from command to exit", ours, dask], ours.seconds / dask.seconds, 3
    )


@cache
def _task() -> ScoredTrial:
    return ScoredTrial("zdt1", BUDGET)


def _loop(seeds: range) -> None:
    for seed in seeds:
        _task()(seed)


def grid(effort: Effort) -> Iterator[Line]:
    """The serial loop and pymoo's pool are timed on a sample of the trials, with their start-up left out."""
    trials, serial_trials, pooled_trials = effort.size(600), effort.size(300), effort.size(8, WORKERS)
    peer = Contest("nsga2", "pymoo", "zdt1")
    warm_up = Contest("nsga2", "pymoo", "zdt1", evaluations=200).theirs
    with (
        tempfile.TemporaryDirectory() as folder,
        multiprocessing.get_context("spawn").Pool(WORKERS, warm_up, [0]) as pool,
    ):
        file = Path(folder, "grid.toml")
        file.write_text(
            f'seeds = {trials}\nevaluations = {BUDGET}\nalgorithms = ["nsga2"]\nproblems = ["zdt1"]\n'
        )
        pool.map(peer.theirs, range(WORKERS), chunksize=1)
        pool.map(_loop, [range(5)] * WORKERS, chunksize=1)
        _loop(range(1))

        def command(repeat: int) -> Path:
            store = Path(folder, f"{repeat}.zarr")
            python("-m", "moo_dist", "run", file, "--store", store, "--workers", WORKERS, "--no-report")
            return store

        def sample(size: int, repeat: int) -> range:
            return range((repeat - 1) * size + 1, repeat * size + 1)

        repeats = effort.repeats(3)
        # ZDT1's front spans 0..1, so the stored `igd` is also the IGD in the objectives' own units.
        ours = Side("", command, repeats, lambda store: float(md.load(store).igd.median()))
        serial = Side("serial time / 2:", lambda repeat: _loop(sample(serial_trials, repeat)), repeats)
        both = Side(
            "two plain loops at once:",
            lambda repeat: pool.map(
                _loop, [sample(serial_trials, repeat)[i::WORKERS] for i in range(WORKERS)], 1
            ),
            repeats,
        )
        pymoo = Side(
            "pymoo in a pool",
            lambda repeat: pool.map(peer.theirs, sample(pooled_trials, repeat), chunksize=1),
            repeats,
            lambda results: statistics.median(igd("zdt1", front_of("zdt1", x)) for x in results),
        )
        in_turns(ours, serial, both, pymoo)
    serial.times = [seconds * trials / serial_trials / WORKERS for seconds in serial.times]
    both.times = [seconds * trials / serial_trials for seconds in both.times]
    pymoo.times = [seconds * trials / pooled_trials for seconds in pymoo.times]
    work = f"{trials} NSGA-II trials on {WORKERS} workers, from command to finished store"
    yield at_least(
        [work, ours, f"{pymoo}, scaled from {pooled_trials} trials"], pymoo.seconds / ours.seconds, 15
    )
    ideal = f"{serial}, scaled from {serial_trials} trials"
    yield at_least(["The same", ours, ideal], 100 * serial.seconds / ours.seconds, 85, "% of the ideal")
    yield [
        "The same",
        str(ours),
        f"{both}, scaled likewise",
        f"{100 * both.seconds / ours.seconds:.0f}% of their pace",
        "none",
    ]


@contextmanager
def cluster_client(threads: int = 1) -> Iterator[Any]:
    """A client whose scheduler has a process of its own, as on a real cluster. Each worker has `threads`."""
    from distributed import Client, SubprocessCluster

    local: dict[str, Any] = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "silence_logs": logging.ERROR,
    }
    with (
        SubprocessCluster(n_workers=WORKERS, threads_per_worker=threads, **local) as cluster,
        Client(cluster) as client,
    ):
        client.wait_for_workers(WORKERS)
        yield client


def _run(client: Any, problem: Any, evaluations: int, trials: int) -> None:
    experiment = md.Experiment(
        algorithms=["random_search"], problems=[problem], seeds=trials, evaluations=evaluations
    )
    with tempfile.TemporaryDirectory() as folder:
        md.run(experiment, store=Path(folder, "store.zarr"), client=client)


def overhead(effort: Effort) -> Iterator[Line]:
    trials, repeats = effort.size(2000), effort.repeats(3)
    with cluster_client() as client:
        run = partial(_run, client, "zdt1", 10)
        run(4 * WORKERS)
        ours = Side("", lambda _: run(trials), repeats)
        bare = Side(
            "bare Dask task", lambda _: client.gather(client.map(abs, range(trials), pure=False)), repeats
        )
        in_turns(ours, bare)
    for side in ours, bare:
        side.times = [seconds / trials for seconds in side.times]
    work = f"Each of {trials:,} trials of 10 evaluations, scored and stored"
    yield at_most([work, ours, bare], ours.seconds / bare.seconds, 2)
