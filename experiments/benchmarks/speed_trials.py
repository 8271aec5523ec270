"""The time of single trials, beside peers and beside our own NSGA-II."""

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from contest import Contest, front_of, igd
from first_release import python, trees
from timing import Effort, Line, Side, at_least, at_most, duration, in_turns

from moo_dist.algorithms import ALGORITHMS, get_algorithm
from moo_dist.core import run_trial
from moo_dist.indicators import DEFAULT, Scorer, get_indicator
from moo_dist.problems import get_problem

BUDGET = 25_000


def _ours(name: str, problem: str, evaluations: int, repeats: int, label: str = "", **settings: Any) -> Side:
    trial = partial(run_trial, get_problem(problem), get_algorithm(name, **settings))
    trial(300, 0)
    return Side(label, lambda seed: trial(evaluations, seed).front, repeats, partial(igd, problem))


def _yardstick(effort: Effort) -> Side:
    return _ours("nsga2", "zdt1", effort.size(BUDGET), effort.repeats(7), "our NSGA-II")


def _peer(contest: Contest, repeats: int) -> Side:
    replace(contest, evaluations=2 * contest.population).theirs(0)  # imports and caches are not timed
    return Side(
        contest.peer,
        contest.theirs,
        repeats,
        lambda x: igd(contest.problem, front_of(contest.problem, x, contest.n_var)),
    )


def _race(
    effort: Effort, work: str, contest: Contest, repeats: int, target: float
) -> tuple[Line, Side, Side]:
    contest = replace(contest, evaluations=effort.size(contest.evaluations, 2 * contest.population))
    replace(contest, evaluations=2 * contest.population).ours(0)
    ours = Side("", contest.ours, effort.repeats(max(repeats, 5)), partial(igd, contest.problem))
    theirs = _peer(contest, effort.repeats(repeats))
    in_turns(ours, theirs)
    texts = f"{work}, {contest.problem.upper()}", ours, theirs
    return at_least(texts, theirs.seconds / ours.seconds, target), ours, theirs


def nsga2(effort: Effort) -> Iterator[Line]:
    for problem, beside_pygmo in ("zdt1", 2.5), ("dtlz2", 2):
        yield _race(effort, "NSGA-II", Contest("nsga2", "pygmo", problem), 11, beside_pygmo)[0]
        line, ours, pymoo = _race(effort, "NSGA-II", Contest("nsga2", "pymoo", problem), 5, 30)
        yield line if problem == "zdt1" else [*line[:-1], "none"]
        ratio = statistics.median(ours.igds) / statistics.median(pymoo.igds)
        yield at_most([f"IGD of those runs, {problem.upper()}", "", "pymoo"], ratio, 1.1, "× pymoo's")


def nsga2_large(effort: Effort) -> Iterator[Line]:
    for problem in "zdt1", "dtlz2":
        contest = Contest("nsga2", "pygmo", problem, 1000, 101_000)
        yield _race(effort, "NSGA-II, population 1,000, 100 generations", contest, 3, 5)[0]


def nsga2_wide(effort: Effort) -> Iterator[Line]:
    contest = Contest("nsga2", "pygmo", "zdt1", n_var=1000)
    yield _race(effort, "NSGA-II, 1,000 variables", contest, 5, 4)[0]


_ONE_CHILD = """
import json, sys, time, moo_dist as md
algorithm = md.get_algorithm(sys.argv[1], batch=1)
md.minimize("zdt1", algorithm, 200)
start = time.perf_counter()
front = md.minimize("zdt1", algorithm, *map(int, sys.argv[2:])).front
print(json.dumps([time.perf_counter() - start, front.tolist()]))
"""


def one_child(effort: Effort) -> Iterator[Line]:
    def trial(name: str, tree: Path, seed: int) -> Any:
        return json.loads(python("-c", _ONE_CHILD, name, effort.size(BUDGET), seed, tree=tree))

    for name in "moead", "sms_emoa":
        ours, release = (
            Side(
                label,
                partial(trial, name, tree),
                effort.repeats(3),
                lambda found: igd("zdt1", np.array(found[1])),
                itemgetter(0),
            )
            for label, tree in trees().items()
        )
        in_turns(ours, release)
        yield at_least([f"`{name}` with `batch = 1`, ZDT1", ours, release], release.seconds / ours.seconds, 2)
    yield _race(effort, "`moead` with `batch = 1`", Contest("moead_steady", "pymoo", "zdt1"), 2, 8)[0]


def moead(effort: Effort) -> Iterator[Line]:
    for problem, population in ("zdt1", 100), ("dtlz2", 91):
        yield _race(effort, "MOEA/D with DE", Contest("moead_de", "pygmo", problem, population), 11, 1)[0]
        yield _race(effort, "MOEA/D with SBX", Contest("moead_sbx", "pymoo", problem, population), 2, 100)[0]


def baseline(work: str, contest: Contest, effort: Effort) -> Iterator[Line]:
    yield _race(effort, work, contest, 3, 15)[0]


BASELINES = {
    contest.algorithm: partial(baseline, work, contest)
    for work, contest in {
        "SPEA2": Contest("spea2", "pymoo", "zdt1"),
        "NSGA-III": Contest("nsga3", "pymoo", "zdt1"),
        "SMS-EMOA": Contest("sms_emoa", "pymoo", "zdt1"),
        "SMPSO": Contest("smpso", "jMetalPy", "zdt1"),
        "GDE3": Contest("gde3", "jMetalPy", "zdt1"),
        "IBEA, 1,000 evaluations": Contest("ibea", "jMetalPy", "zdt1", evaluations=1000),
    }.items()
}


def papers(effort: Effort) -> Iterator[Line]:
    sides = {}
    for name in "emcso", "amalgam_khan", "amalgam", "msmo2d", "coa_epsilon", "mopso_cdr":
        # A flock of cuckoos is not a population in this sense: one batch holds many flocks.
        size: Mapping[str, Any] = {} if name == "coa_epsilon" else {"population": 100}
        sides[name] = _ours(name, "zdt1", effort.size(BUDGET), effort.repeats(7), **size)
    yardstick = _yardstick(effort)
    in_turns(yardstick, *sides.values())
    for name, side in sides.items():
        yield at_most([f"`{name}`, ZDT1", side, yardstick], side.seconds / yardstick.seconds, 2)


def mopso_cdr(effort: Effort) -> Iterator[Line]:
    budget = effort.size(200_000)
    ours = _ours("mopso_cdr", "zdt1", budget, effort.repeats(3))
    theirs = replace(_peer(Contest("smpso_200", "jMetalPy", "zdt1", 20, budget), 1), name="jMetalPy's SMPSO")
    in_turns(ours, theirs)
    work = "`mopso_cdr`, 20 particles, archive 200, 200,000 evaluations, ZDT1"
    yield at_least([work, ours, theirs], theirs.seconds / ours.seconds, 20)


def msmo2d(effort: Effort) -> Iterator[Line]:
    budget, work = effort.size(180_000), "`msmo2d`, 600 particles × 300 iterations, DTLZ2"
    ours = _ours("msmo2d", "dtlz2", budget, effort.repeats(3), population=600)
    yardstick = _yardstick(effort)
    in_turns(ours, yardstick)
    yield at_most([work, ours, f"{yardstick} on ZDT1"], ours.seconds / yardstick.seconds, 30)
    swarm = "md.get_algorithm('msmo2d', population=600)"
    script = f"import moo_dist as md; md.minimize('dtlz2', {swarm}, evaluations={budget}, seed=1)"
    yield at_most(["The same: peak memory of a new process", "", ""], _peak_bytes(script) / 1e6, 500, " MB")


def _peak_bytes(script: str) -> int:
    peak = 0
    with psutil.Popen([sys.executable, "-c", script]) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.002)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, script)
    return peak


class ScoredTrial:
    """A trial with the default scores and history, which is the work of one task in a grid."""

    def __init__(self, problem: str, evaluations: int, algorithm: str = "nsga2", **size: int) -> None:
        task = get_problem(problem, **size)
        self.trial = partial(run_trial, task, get_algorithm(algorithm), evaluations)
        self._scorer = Scorer(task.reference_front(), task.maximize)
        self._indicators = [get_indicator(name) for name in DEFAULT]
        self(0)

    def __call__(self, seed: int) -> None:
        result = self.trial(seed, history=True)
        self._scorer.score(result.front, self._indicators)
        self._scorer.volume(result.front)
        self._scorer.history([checkpoint.front for checkpoint in result.checkpoints])


def scoring(effort: Effort) -> Iterator[Line]:
    for problem, target in ("zdt1", 25), ("dtlz2", 50):
        task = ScoredTrial(problem, effort.size(BUDGET))
        scored, bare = (
            Side("with them", task, effort.repeats(21)),
            Side("without", task.trial, effort.repeats(21)),
        )
        in_turns(scored, bare)
        extra = statistics.median(100 * (a / b - 1) for a, b in zip(scored.times, bare.times, strict=True))
        work = f"Eight indicators and 20 checkpoints on an NSGA-II trial, {problem.upper()}"
        yield at_most([work, scored, bare], extra, target, "% more")


def scoring_many(effort: Effort) -> Iterator[Line]:
    for n_obj in 5, 10, 15:
        task = ScoredTrial("dtlz2", effort.size(BUDGET), "nsga3", n_obj=n_obj)
        scored, bare = (
            Side("with them", task, effort.repeats(11)),
            Side("without", task.trial, effort.repeats(11)),
        )
        in_turns(scored, bare)
        extra = statistics.median(a / b - 1 for a, b in zip(scored.times, bare.times, strict=True))
        work = f"The same on an NSGA-III trial, DTLZ2 with {n_obj} objectives"
        yield at_most([work, scored, bare], extra, 1, "× the search")


ALGORITHM_HEADER = ["Algorithm", "Time", "IGD"]


def algorithms(effort: Effort) -> Iterator[Line]:
    # `auto` has a benchmark of its own. The next two are for small budgets, and the last for typed variables.
    names = [name for name in ALGORITHMS if name not in ("auto", "bayes", "parego", "pls")]
    sides = {name: _ours(name, "zdt1", effort.size(BUDGET), effort.repeats(3)) for name in names}
    in_turns(*sides.values())
    for name, side in sorted(sides.items(), key=lambda item: item[1].seconds):
        slow = " **over 1 s**" if side.seconds > 1 else ""
        yield [f"`{name}`", duration(side.seconds) + slow, f"{statistics.median(side.igds):.2e}"]
