"""Measures `bayes` beside Optuna's GPSampler, `parego` and random search, for docs/small-budgets.md.

python -m experiments.benchmarks.small_budgets             # everything, in about 20 CPU minutes
python -m experiments.benchmarks.small_budgets bayes size  # these parts again, keeping the others
python -m experiments.benchmarks.small_budgets --saved     # only writes the tables, from what was last measured

Optuna's results are read from the record that record_optuna.py writes.
"""

import os

# Read once, when NumPy is first imported.
os.environ.update(dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1"))

import json
import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np

import moo_dist as md
from experiments.benchmarks import arguments, pages
from experiments.benchmarks.small_budget_problems import EVALUATIONS, PROBLEMS, hypervolume, recorded

SAVED = pages.RESULTS / "small_budgets.json"
SPEED_UP, KEPT_SHARE, MOST_SECONDS, MOST_MEGABYTES = 10, 0.95, 120, 500


def _run(problem: md.Problem, algorithm: md.Algorithm, evaluations: int, seed: int) -> tuple[float, float]:
    """The hypervolume and the CPU seconds."""
    start = time.process_time()
    front = md.minimize(problem, algorithm, evaluations, seed).front
    seconds = time.process_time() - start
    return hypervolume(problem, front), seconds


def _on_all(name: str, seeds: int, evaluations: int = EVALUATIONS, **settings: Any) -> dict[str, Any]:
    algorithm = md.get_algorithm(name, **settings)
    return {
        label: [_run(make(), algorithm, evaluations, seed) for seed in range(1, seeds + 1)]
        for label, make in PROBLEMS.items()
    }


def _long_run() -> list[float]:
    volume, seconds = _run(md.get_problem("zdt1", n_var=20), md.get_algorithm("bayes"), 500, 1)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return [volume, seconds, peak / 1e6]


def _size() -> list[float]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_long_run).result()


PARTS: dict[str, Callable[[], Any]] = {
    "bayes": partial(_on_all, "bayes", 11),
    "random_search": partial(_on_all, "random_search", 11),
    "size": _size,
    "single": partial(_on_all, "bayes", 3, 200),
    "batch": partial(_on_all, "bayes", 3, 200, batch=8),
    "parego": partial(_on_all, "parego", 3),
}


def _marked(text: str, is_met: bool) -> str:
    return text + ("" if is_met else " **missed**")


def _beside_optuna(saved: dict[str, Any], label: str) -> list[str]:
    theirs = list(recorded(label).values())
    (ours, our_time), (peer, peer_time) = np.median(saved["bayes"][label], 0), np.median(theirs, 0)
    return [
        label,
        _marked(f"{ours:.4f}", ours >= peer),
        f"{min(volume for volume, _ in saved['bayes'][label]):.4f}",
        f"{peer:.4f}" + ("" if len(theirs) == 3 else f" (n={len(theirs)})"),
        *(f"{np.median(saved[name][label], 0)[0]:.4f}" for name in ("parego", "random_search")),
        f"{our_time:.1f} s",
        f"{peer_time:.0f} s",
        _marked(f"{peer_time / our_time:.0f}", peer_time >= SPEED_UP * our_time),
    ]


def _batches(saved: dict[str, Any], label: str) -> list[str]:
    single, batch = (np.median(saved[part][label], 0)[0] for part in ("single", "batch"))
    return [
        label,
        f"{single:.4f}",
        f"{batch:.4f}",
        _marked(f"{batch / single:.1%}", batch >= KEPT_SHARE * single),
    ]


def tables(saved: dict[str, Any]) -> dict[str, str]:
    """By their markers on the page."""
    volume, seconds, megabytes = saved["size"]
    size = [
        f"{volume:.4f}",
        _marked(f"{seconds:.0f} s", seconds < MOST_SECONDS),
        _marked(f"{megabytes:.0f} MB", megabytes < MOST_MEGABYTES),
    ]
    volumes = ["`bayes`", "Its worst seed", "Optuna", "`parego`", "`random_search`"]
    return {
        "optuna": pages.table(
            ["Problem", *volumes, "Time of `bayes`", "Optuna's", "Times as fast"],
            [_beside_optuna(saved, label) for label in PROBLEMS],
        ),
        "batches": pages.table(
            ["Problem", "`batch = 1`", "`batch = 8`", "Share kept"],
            [_batches(saved, label) for label in PROBLEMS],
        ),
        "size": pages.table(["`hv`", "CPU time", "Peak memory of the process"], [size]),
    }


def main() -> None:
    parser = arguments.choosing(__doc__, "parts", PARTS)
    parser.add_argument("--saved", action="store_true", help="measure nothing")
    options = parser.parse_args()
    saved = json.loads(SAVED.read_text("utf-8")) if SAVED.exists() else {}
    for part in () if options.saved else options.parts or PARTS:
        print(f"measuring {part}", file=sys.stderr, flush=True)
        saved[part] = PARTS[part]()
        SAVED.parent.mkdir(exist_ok=True)
        SAVED.write_text(json.dumps(saved), "utf-8")
    if missing := [part for part in PARTS if part not in saved]:
        raise SystemExit(f"The tables still lack {', '.join(missing)}.")
    for marker, text in tables(saved).items():
        print(text, end="\n\n")
        pages.fill("small-budgets.md", marker, text)


if __name__ == "__main__":
    main()
