"""Compares the recent rivals with other libraries' versions of them, and writes docs/suites/rivals.md.

python experiments/benchmarks/rivals.py rvea lmocso  # measure these again, and write the page
python experiments/benchmarks/rivals.py              # write the page from the kept results
"""

import json
import math
import statistics
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any

import arguments
import numpy as np
import pages
import rival_peers
from peer_quality import ALLOWED
from timing import duration

import moo_dist as md
from moo_dist.core import Floats, KnownFront

SEEDS = 11
SPEED = 15
KEPT = Path(__file__).resolve().parent / "rival_results"
Peer = Callable[[md.Problem, Any, int, int], Floats]


@dataclass(frozen=True)
class Task:
    """A problem, or a built-in one's name and `settings`, and what each side may spend on it."""

    problem: md.Problem | str
    population: int
    evaluations: int
    settings: Mapping[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Case:
    """One of our algorithms, and the function in rival_peers.py that it is held against."""

    algorithm: str
    peer: Peer
    tasks: list[Task]
    settings: Mapping[str, str] = field(default_factory=dict)


def ellipsoids(name: str, rotation: Floats) -> md.Problem:
    """ELLI1 (Igel et al. 2007): two ellipsoids whose axes span a factor of 1000, scaled to a front from 0 to 1."""
    n = len(rotation)
    axes, share = 1000 ** np.linspace(0, 1, n), np.linspace(0, 1, 1000)
    axes /= 2 * np.linalg.norm(axes)

    def objectives(x: Floats) -> Floats:
        return np.column_stack([np.square(axes * (x @ rotation - centre)).sum(1) for centre in (0, 2)])

    front = KnownFront(lambda: np.column_stack([share**2, (1 - share) ** 2]))
    return md.Problem(name, objectives, [-10] * n, [10] * n, 2, reference=front)


_ROTATIONS = {
    "elli1": np.eye(10),
    "elli1_rotated": np.linalg.qr(np.random.default_rng(1).normal(size=(10, 10)))[0],
}
_LSMOP = [Task(f"lsmop{i}", 105, 31_500) for i in (1, 2, 5)]
CASES = {
    "rvea": Case(
        "rvea",
        rival_peers.pymoo,
        [
            Task("dtlz1", 105, 42_000),
            Task("wfg4", 210, 42_000, {"n_obj": 5}),
            Task("dtlz2", 275, 41_250, {"n_obj": 10}),
        ],
    ),
    "age_moea2": Case(
        "age_moea2",
        rival_peers.pymoo,
        [Task("zdt1", 100, 15_000), Task("dtlz2", 100, 15_000), Task("wfg4", 100, 15_000, {"n_obj": 5})],
    ),
    "ctaea": Case(
        "ctaea",
        rival_peers.pymoo,
        [Task("mw3", 100, 20_000), Task("c2dtlz2", 91, 18_200), Task("dascmop7", 91, 45_500)],
    ),
    "lmocso": Case("lmocso", rival_peers.evomo, _LSMOP),
    "lmocso_as_evomo": Case("lmocso", rival_peers.evomo, _LSMOP, {"r_per": "coordinate"}),
    "mo_cma_es": Case(
        "mo_cma_es",
        rival_peers.deap,
        [Task(name, 100, 25_000) for name in ("zdt1", "kursawe", "dtlz2")],
    ),
    "lmocso_nsga2": Case("lmocso", rival_peers.nsga2, [Task(f"lsmop{i}", 105, 31_500) for i in range(1, 10)]),
    "mo_cma_es_nsga2": Case(
        "mo_cma_es", rival_peers.nsga2, [Task(ellipsoids(*each), 20, 100_000) for each in _ROTATIONS.items()]
    ),
}


def ours(problem: md.Problem, algorithm: Any, evaluations: int, seed: int) -> Floats:
    return md.minimize(problem, algorithm, evaluations, seed).solutions


def igd_plus(problem: md.Problem, x: Floats, reference: Floats) -> float:
    """Of the feasible points among `x`, or infinity if there is none."""
    f, g = problem.evaluate(x) if len(x) else (x, x)
    feasible = f[(g <= 0).all(1)]
    return md.score("igd_plus", feasible, reference) if len(feasible) else math.inf


def measure(case: Case, task: Task, seeds: int) -> dict[str, Any]:
    """Each side's IGD+ and CPU seconds for each seed. The sides take turns, after a short run that is not timed."""
    problem = md.get_problem(task.problem, **task.settings) if isinstance(task.problem, str) else task.problem
    algorithm = md.get_algorithm(case.algorithm, population=task.population, **case.settings)
    reference, sides = problem.reference_front(), {"our": ours, "peer": case.peer}
    found: dict[str, Any] = {f"{side}_{what}": [] for side in sides for what in ("igd_plus", "seconds")}
    for run in sides.values():
        run(problem, algorithm, 10 * task.population, 0)  # imports, and Numba's compiling
    for seed in range(1, seeds + 1):
        for side, run in sides.items():
            start = time.process_time()
            x = run(problem, algorithm, task.evaluations, seed)
            found[f"{side}_seconds"].append(round(time.process_time() - start, 4))
            found[f"{side}_igd_plus"].append(float(f"{igd_plus(problem, x, reference):.5g}"))
    library = case.peer.__name__
    return {
        "algorithm": ", ".join(
            [case.algorithm, *(f'{key} = "{value}"' for key, value in case.settings.items())]
        ),
        "peer": library if case.peer is rival_peers.nsga2 else f"{library} {version(library)}",
        "problem": f"{problem.name} ({problem.n_obj}, {problem.n_var})",
        "effort": f"{task.population} / {task.evaluations:,}",
    } | found


def medians(record: Mapping[str, Any], what: str) -> tuple[float, float]:
    return statistics.median(record[f"our_{what}"]), statistics.median(record[f"peer_{what}"])


def peer_row(record: Mapping[str, Any]) -> list[str]:
    (mine, theirs), (my_time, their_time) = medians(record, "igd_plus"), medians(record, "seconds")
    ratio, speed = mine / theirs, their_time / my_time
    return [
        f"`{record['algorithm']}`",
        *(record[key] for key in ("peer", "problem", "effort")),
        f"{mine:.2e}",
        f"{theirs:.2e}",
        f"{ratio:.2f}" + ("" if ratio <= ALLOWED else " **missed**"),
        duration(my_time),
        f"{speed:.1f}" + ("" if speed >= SPEED else " **missed**"),
    ]


def baseline_row(record: Mapping[str, Any]) -> list[str]:
    mine, theirs = medians(record, "igd_plus")
    wins = [a < b for a in record["our_igd_plus"] for b in record["peer_igd_plus"]]
    scores = f"{mine:.2e}", f"{theirs:.2e}", f"{mine / theirs:.2f}", f"{statistics.mean(wins):.0%}"
    return [f"`{record['algorithm']}`", record["problem"], record["effort"], *scores]


def tables(records: list[dict[str, Any]]) -> Iterator[tuple[str, str]]:
    """The page's tables that `records` have rows for, each after its marker."""
    task = ["Problem (objectives, variables)", "Population / evaluations"]
    if rows := [peer_row(each) for each in records if each["peer"] != "nsga2"]:
        results = ["Our IGD+", "Peer's IGD+", "Ratio", "Our time", "Times as fast"]
        yield "peers", pages.table(["Algorithm", "Peer", *task, *results], rows)
    if rows := [baseline_row(each) for each in records if each["peer"] == "nsga2"]:
        yield (
            "baseline",
            pages.table(["Algorithm", *task, "Its IGD+", "NSGA-II's IGD+", "Ratio", "Pairs won"], rows),
        )


def main() -> None:
    parser = arguments.choosing(__doc__, "cases", CASES)
    parser.add_argument(
        "--seeds", type=arguments.count, default=SEEDS, help=f"results are kept only with {SEEDS}"
    )
    options = parser.parse_args()
    for name in options.cases:
        print(f"running {name}", file=sys.stderr, flush=True)
        records = [measure(CASES[name], task, options.seeds) for task in CASES[name].tasks]
        print(*(text for _, text in tables(records)), end="\n\n", flush=True)
        if options.seeds == SEEDS:
            (KEPT / f"{name}.jsonl").write_text("".join(json.dumps(each) + "\n" for each in records), "utf-8")
    if options.seeds == SEEDS:
        paths = filter(Path.exists, (KEPT / f"{name}.jsonl" for name in CASES))
        kept = [json.loads(line) for path in paths for line in path.read_text("utf-8").splitlines()]
        for marker, text in tables(kept):
            pages.fill("suites/rivals.md", marker, text)


if __name__ == "__main__":
    main()
