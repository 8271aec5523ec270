"""All that a worker needs to run any trial of one experiment, and the running of one."""

import functools
import importlib.metadata
import json
import os
import platform
import time
import traceback
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any

import numpy as np

from moo_dist.core import Algorithm, Floats, Problem, Result, run_trial
from moo_dist.core.calls import Caller, CallRules
from moo_dist.core.front import nondominated
from moo_dist.core.randomness import seeded_globals
from moo_dist.core.version import __version__
from moo_dist.indicators import Indicator, Scorer, coco
from moo_dist.store.outcome import Outcome, Trial, pad, score_safely

Guard = Callable[[float | None], AbstractContextManager[Any]]


@dataclass(frozen=True)
class Job:
    """A problem with its limits. It has no `scorer` if its reference is pooled: the client then scores it.

    `call_rules` and `widths`, the numbers of objectives and constraints, serve where the problem is not loaded.
    """

    problem: Problem
    evaluations: int
    max_points: int | None
    timeout: float | None
    scorer: Scorer | None
    call_rules: CallRules | None = None
    widths: tuple[int, int] = (0, 0)

    @classmethod
    def of(
        cls,
        problem: Problem,
        evaluations: int,
        max_points: int | None = None,
        timeout: float | None = None,
        scorer: Scorer | None = None,
    ) -> "Job":
        widths = problem.n_obj, problem.n_con
        return cls(problem, evaluations, max_points, timeout, scorer, problem._call_rules, widths)


@dataclass(frozen=True)
class Workload:
    """`jobs` go by a problem's position in the store, and `algorithms` by that of (algorithm, problem).

    `own` holds the keys of those that are the user's code, and the names of such indicators.
    """

    jobs: Mapping[int, Job]
    algorithms: Mapping[tuple[int, int], Algorithm]
    indicators: Sequence[Indicator]
    own: frozenset[int | tuple[int, int] | str] = frozenset()

    def has_own_code(self, trial: Trial) -> bool:
        scored_by = self.indicators if self.jobs[trial.problem].scorer else ()
        return not self.own.isdisjoint([trial.problem, trial[:2], *(each.name for each in scored_by)])

    def run(
        self, trial: Trial, seed: int, guard: Guard = nullcontext, caller: Caller | None = None
    ) -> Outcome:
        """Run and score one trial. Whatever it raises becomes a failed outcome. `guard` is given the timeout.

        The `caller` answers for an expensive problem.
        """
        job, algorithm = self.jobs[trial.problem], self.algorithms[trial[:2]]
        start, own, process = time.perf_counter(), self.has_own_code(trial), os.getpid()
        try:
            with seeded_globals(seed) if own else nullcontext():
                with guard(job.timeout):
                    result = run_trial(
                        job.problem,
                        algorithm,
                        job.evaluations,
                        seed,
                        max_points=job.max_points,
                        timeout=job.timeout,
                        history=True,
                        caller=caller if job.call_rules else None,
                    )
                return self._outcome(trial, job, result, time.perf_counter() - start)
        except BaseException as error:
            # Ctrl-C never reaches a sandbox, so there the user's code raised it. A fork of theirs must end.
            if os.getpid() != process or (isinstance(error, KeyboardInterrupt) and not own):
                raise
            return failure(trial, traceback.format_exc(), time.perf_counter() - start)

    def _outcome(self, trial: Trial, job: Job, result: Result, runtime: float) -> Outcome:
        values: dict[str, Any] = {
            "front": result.front,
            "solutions": result.solutions,
            "n_points": len(result.front),
            "evaluations": result.evaluations,
            "n_invalid": result.n_invalid,
            "least_violation": result.least_violation,
            "runtime": runtime,
            "versions": versions(),
            "history_evaluations": np.array([point.evaluations for point in result.checkpoints]),
        }
        if job.problem.n_con:
            values["constraint_values"] = result.constraints
        if result.infeasible:
            values |= {f"infeasible_{name}": part for name, part in vars(result.infeasible).items()}
        fronts = [point.front for point in result.checkpoints]
        warnings: list[str] = []
        if job.scorer is None:
            sign = np.where(job.problem.maximize, -1.0, 1.0)
            values["history_front"] = pad([front[nondominated(front * sign)] for front in fronts])
        else:
            scores, warnings = score_safely(job.scorer, result.front, self.indicators)
            values |= scores
            values["history_hv"], values["history_igd_plus"] = job.scorer.history(fronts)
        values |= _coco_histories(job.problem, fronts)
        shares = {
            str(name) or "unnamed": np.array(
                [point.shares.get(name, np.nan) for point in result.checkpoints], dtype=float
            )
            for name in {name for point in result.checkpoints for name in point.shares}
        }
        return Outcome(trial, values, shares, (*result.warnings, *warnings))


def _coco_histories(problem: Problem, fronts: Sequence[Floats]) -> dict[str, Floats]:
    """These rest on no reference front, so they are known here even where that is pooled."""
    if problem._reference_hypervolume is None:
        return {}
    scorer = Scorer(None, problem.maximize, problem.ideal, problem.nadir, problem._reference_hypervolume)
    scores = [scorer.score(front, coco.MEASURES) for front in fronts]
    return {f"history_{name}": np.array([each[name] for each in scores]) for name in scores[0]}


def failure(trial: Trial, error: str, runtime: float = np.nan) -> Outcome:
    """The outcome of a failed trial. The last line of `error` is its cause."""
    text = error if len(error) < 20_000 else f"{error[:10_000]}\n...\n{error[-10_000:]}"
    text = text.encode(errors="backslashreplace").decode()
    return Outcome(trial, {"error": text, "runtime": runtime, "versions": versions()})


@functools.cache
def versions() -> str:
    """What decides a trial's bits, as JSON."""
    found = {"moo_dist": __version__, "python": platform.python_version(), "numpy": np.__version__}
    found |= {
        "moocore": importlib.metadata.version("moocore"),
        "machine": f"{platform.system()} {platform.machine()}",
    }
    return json.dumps(found)
