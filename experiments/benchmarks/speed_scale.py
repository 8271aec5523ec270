"""A run of very many trials, and a run on very many threads."""

import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
import pages
import psutil
from speed_grid import WORKERS, cluster_client
from timing import Effort, Line, at_most, duration

import moo_dist as md

STUDY = """
seeds = {seeds}
evaluations = 1
population = 10
algorithms = ["random_search", "nsga2"]
problems = ["zdt1", "zdt2", "zdt3", "zdt4", "zdt6"]
indicators = ["hv", "igd_plus"]
"""
CELLS = 10
ROUNDS = 30  # of sleeping trials, for each thread


def _command(*words: object) -> tuple[float, float]:
    """Seconds that a command takes from start to exit, and the peak resident megabytes of its own process."""
    start, peak = time.perf_counter(), 0
    child = psutil.Popen(
        [sys.executable, "-m", "moo_dist", *map(str, words)], cwd=pages.ROOT, stdout=subprocess.DEVNULL
    )
    while child.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, child.memory_info().rss)
        time.sleep(0.05)
    if child.returncode:
        raise SystemExit(f"{words} ended with status {child.returncode}")
    return time.perf_counter() - start, peak / 1e6


def million(effort: Effort) -> Iterator[Line]:
    """The large store is left in results/, to be looked at."""
    few, many = (100, 1000) if effort.quick else (10_000, 1_000_000)
    each = {}
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "study.toml")
        for size in few, many:
            file.write_text(STUDY.format(seeds=size // CELLS))
            shutil.rmtree(store := pages.ROOT / "results" / f"short-{size}.zarr", ignore_errors=True)
            run = "run", file, "--workers", WORKERS, "--no-report", "--store", store
            seconds, peak = _command(*run)
            each[size] = seconds / size
        texts = f"Each of {many:,} short trials", duration(each[many]), f"of {few:,}: {duration(each[few])}"
        yield at_most(texts, each[many] / each[few], 1.3)
        yield at_most(
            ["The same: the client's peak memory, with the scheduler in it", "", ""], peak, 1000, " MB"
        )
        for work, words in ("`moo-dist status`", ("status", store)), ("a resume with nothing to do", run):
            yield at_most([f"The same: {work}", "", ""], _command(*words)[0], 10, " s")


def threads(effort: Effort) -> Iterator[Line]:
    def sleep(x: np.ndarray) -> np.ndarray:
        """Its objectives say when it began."""
        began = time.time()
        time.sleep(1)
        return np.full((len(x), 2), began)

    problem = md.Problem("sleep", sleep, [0], [1], 2, reference=[[0, 1], [1, 0]])
    for count in (effort.size(64), effort.size(256)):
        trials = count * effort.size(ROUNDS, 4)
        experiment = md.Experiment(
            algorithms=["random_search"], problems=[problem], seeds=trials, evaluations=1
        )
        with cluster_client(count // WORKERS) as client, tempfile.TemporaryDirectory() as folder:
            start = time.perf_counter()
            ds = md.run(experiment, Path(folder, "store.zarr"), client=client)
            seconds, began = time.perf_counter() - start, np.sort(ds.front.values[0, 0, :, 0, 0])
        # By the last third every sandbox has long been up.
        late = began[-trials // 3 :]
        pace = (len(late) - count) / (late[-1] - late[count - 1]) if len(late) > count else np.nan
        yield [
            f"{trials:,} trials that sleep for 1 s, on {count} threads",
            f"{pace:.0f} a second once under way; {duration(seconds)} in all",
            f"{count} a second; {trials // count} s",
            f"{100 * pace / count:.0f}% of the ideal; {100 * trials / count / seconds:.0f}% with the start",
            "none",
        ]
