"""How time and memory grow when one size of the job is ten times as large."""

import dataclasses
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from timing import Effort, Line, Side, at_most, in_turns

from moo_dist.algorithms import get_algorithm
from moo_dist.core import Algorithm, Problem, run_trial
from moo_dist.problems import get_problem

HEADER = ["Algorithm", "Population", "Variables", "Budget", "Archive"]
ALLOWED = 15  # what n log n gives from 100 to 1,000
_ALGORITHMS = (
    "nsga2 nsga3 spea2 sms_emoa ibea gde3 moead smpso mopso_cdr emcso amalgam_khan msmo2d coa_epsilon"
)


def line_problem() -> Problem:
    """No point dominates another, so that any archive or result is full at once."""
    share = np.linspace(0, 1, 100)
    return Problem(
        "line",
        lambda x: np.column_stack([x[:, 0], 1 - x[:, 0]]),
        np.zeros(30),
        np.ones(30),
        2,
        reference=np.column_stack([share, 1 - share]),
    )


def growth(effort: Effort) -> Iterator[Line]:
    budget, zdt1 = effort.size(10_000), get_problem("zdt1")
    for name in _ALGORITHMS.split():
        algorithm: Any = get_algorithm(name)
        resized = partial(dataclasses.replace, algorithm)
        cells = _ratios(
            effort,
            _job(zdt1, algorithm, budget),
            _job(zdt1, resized(population=10 * algorithm.population), budget),
            _job(get_problem("zdt1", n_var=10 * zdt1.n_var), algorithm, budget),
            _job(zdt1, algorithm, 10 * budget),
        )
        if hasattr(algorithm, "archive"):
            cells += _ratios(
                effort, *(_job(line_problem(), resized(archive=size), budget) for size in (100, 1000))
            )
        yield [f"`{name}`", *cells, ""][: len(HEADER)]


def memory(effort: Effort) -> Iterator[Line]:
    for name in "spea2", "ibea":
        jobs = [
            _job(get_problem("zdt1"), get_algorithm(name, population=n), effort.size(10_000))
            for n in (100, 1000)
        ]
        jobs[0](0)
        small, large = (_peak(job) / 1e6 for job in jobs)
        texts = f"`{name}`, peak memory at population 1,000", f"{large:.1f} MB", f"at 100: {small:.2f} MB"
        yield at_most(texts, large / small, ALLOWED, "× as much")


def _job(problem: Problem, algorithm: Algorithm, evaluations: int) -> Callable[[int], Any]:
    return partial(run_trial, problem, algorithm, evaluations)


def _ratios(effort: Effort, *jobs: Callable[[int], Any]) -> list[str]:
    """Time / memory of each later job, as a multiple of the first's."""
    jobs[0](0)
    sides = [Side("", job, effort.repeats(3 if job is jobs[0] else 1)) for job in jobs]
    in_turns(*sides)
    costs = np.array([(side.seconds, _peak(side.run)) for side in sides])
    return [
        f"{time:.1f} / {memory:.1f}" + (" **steep**" if max(time, memory) > ALLOWED else "")
        for time, memory in costs[1:] / costs[0]
    ]


def _peak(job: Callable[[int], Any]) -> int:
    tracemalloc.start()
    try:
        job(1)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
