"""Measures `auto` against the records, and without each of its parts, for docs/auto.md.

python -m experiments.benchmarks.auto             # everything, in about 80 CPU minutes
python -m experiments.benchmarks.auto cec cost    # only these tables
"""

import os

# Read once, when NumPy is first imported.
os.environ.update(dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1"))

import time
from collections.abc import Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np

import moo_dist as md
from experiments.benchmarks import arguments, pages
from experiments.benchmarks.auto_parts import WITHOUT
from moo_dist.algorithms.auto import auto
from moo_dist.core import Floats
from moo_dist.core.front import nondominated

# The best mean IGD in the competition's ranking tables. UF6 has the second best, since the best is doubted.
RECORDS = {
    "uf1": (0.00435, "MOEA/D-DRA"),
    "uf2": (0.00615, "MTS"),
    "uf3": (0.00742, "MOEA/D-DRA"),
    "uf4": (0.02356, "MTS"),
    "uf5": (0.01489, "MTS"),
    "uf6": (0.05917, "MTS, second"),
    "uf7": (0.00444, "MOEA/D-DRA"),
    "uf8": (0.0584, "MOEA/D-DRA"),
    "uf9": (0.04896, "DMOEA-DD"),
    "uf10": (0.15306, "MTS"),
    "cf1": (0.00085, "LiuLi"),
    "cf2": (0.0021, "DMOEA-DD"),
    "cf3": (0.056305, "DMOEA-DD"),
    "cf4": (0.00699, "DMOEA-DD"),
    "cf5": (0.01577, "DMOEA-DD"),
    "cf6": (0.013948, "LiuLi"),
    "cf7": (0.01905, "DMOEA-DD"),
}
# By budget: the share of targets that we aim for, and that of the best entry of 2016 for each target.
BBOB = {200: (0.22, 0.187), 1000: (0.26, 0.258), 10_000: (0.42, 0.418), 100_000: (0.53, 0.561)}
COSTS = [
    ("zdt1", {}, 25_000),
    ("dtlz2", {}, 25_000),
    ("cf4", {}, 25_000),
    ("dtlz2", {"n_obj": 10}, 25_000),
    ("zdt1", {"n_var": 500}, 25_000),
    ("tsp", {}, 25_000),
    ("zdt1", {}, 5000),
    ("uf1", {}, 300_000),
    ("uf8", {}, 300_000),
]
MOST_COST = 5
WEAK_SPOTS = [("dtlz1", {"n_obj": 10}), ("dtlz2", {"n_obj": 10}), ("tsp", {})]
RIVALS = ["nsga2", "spea2", "moead", "ibea", "rvea", "gde3", "smpso", "amalgam_khan"]


@dataclass(frozen=True)
class Case:
    problem: str
    evaluations: int
    indicator: str
    max_points: int | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)


def _cec(name: str) -> Case:
    return Case(name, 300_000, "igd_raw", 150 if name in ("uf8", "uf9", "uf10") else 100)


def _bbob(evaluations: int, instances: range) -> list[Case]:
    return [
        Case(
            "coco:bbob-biobj",
            evaluations,
            "coco_targets",
            settings={"function": function, "instance": instance},
        )
        for function in range(1, 56)
        for instance in instances
    ]


def _score(case: Case, seed: int, without: str) -> float:
    problem = md.get_problem(case.problem, **case.settings)
    with WITHOUT[without]():
        front = md.minimize(problem, "auto", case.evaluations, seed, max_points=case.max_points).front
    return float(md.score(case.indicator, front, problem)) if len(front) else np.inf


def scores(cases: Sequence[Case], seeds: int, without: str = "nothing") -> Floats:
    """A row for each case, and a column for each seed from 1."""
    runs = [(case, seed, without) for case in cases for seed in range(1, seeds + 1)]
    with ProcessPoolExecutor() as pool:
        return np.reshape(list(pool.map(_score, *zip(*runs, strict=True))), (len(cases), seeds))


def cec() -> str:
    rows = []
    for (name, (record, holder)), igd in zip(RECORDS.items(), scores([*map(_cec, RECORDS)], 30), strict=True):
        mean, error = igd.mean(), igd.std(ddof=1) / len(igd) ** 0.5
        ours = f"**{mean:#.3g}**" if mean < record else f"{mean:#.3g}"
        rows.append(
            [
                name.upper(),
                ours,
                f"{error:.5f}".replace("0.00000", "< 0.00001"),
                record,
                holder,
                f"{mean / record:.2f}",
            ]
        )
    return pages.table(["Problem", "`auto`", "Standard error", "Best entry", "Its name", "Ratio"], rows)


def bbob() -> str:
    rows = []
    for evaluations, (target, best) in BBOB.items():
        shares = (scores(_bbob(evaluations, each), 1).mean() for each in (range(1, 6), range(6, 11)))
        cells = [f"{share:.3f}" + " **missed**" * int(share < target) for share in shares]
        rows.append([f"{evaluations:,}", *cells, target, best])
    return pages.table(["Evaluations", "Instances 1 to 5", "6 to 10, unseen", "Target", "Best of 2016"], rows)


def _seconds(problem: md.Problem, algorithm: str, evaluations: int, seed: int) -> tuple[float, float]:
    """The CPU time of the quadratic start, and that of each evaluation outside it."""
    steps, start = auto.quadratic_steps, [0.0, 0]

    def timed(space: Any, rng: Any, findings: Any, *rest: Any) -> Any:
        before, spent = time.process_time(), findings.spent
        yield from steps(space, rng, findings, *rest)
        start[:] = time.process_time() - before, findings.spent - spent

    with patch.object(auto, "quadratic_steps", timed):
        before = time.process_time()
        md.minimize(problem, algorithm, evaluations, seed, max_points=100)
        return start[0], (time.process_time() - before - start[0]) / (evaluations - start[1])


def cost() -> str:
    rows = []
    for name, settings, evaluations in COSTS:
        problem = md.get_problem(name, **settings)
        times = [
            [_seconds(problem, each, evaluations, seed) for each in ("auto", "nsga2")] for seed in range(1, 8)
        ]
        (start, ours), (_, theirs) = np.median(times, 0)
        ratio = f"{ours / theirs:.1f}" + " **missed**" * int(ours > MOST_COST * theirs)
        sizes = problem.n_var, problem.n_obj, f"{evaluations:,}"
        rows.append(
            [name.upper(), *sizes, f"{start:.2f} s", f"{ours * 1e6:.1f} µs", f"{theirs * 1e6:.1f} µs", ratio]
        )
    header = ["Problem", "Variables", "Objectives", "Evaluations", "The start", "`auto`", "`nsga2`", "Ratio"]
    return pages.table(header, rows)


def ablation() -> str:
    def short(suite: str, numbers: Sequence[int], **settings: Any) -> list[Case]:
        return [Case(f"{suite}{number}", 25_000, "igd_plus", 100, settings) for number in numbers]

    suites = {
        "Shifted ZDT": short("zdt", (1, 2, 3, 4, 6), shift=True),
        "DTLZ": short("dtlz", range(1, 8)),
        "WFG": short("wfg", range(1, 10)),
        "UF": [_cec(name) for name in RECORDS if name.startswith("uf")],
        "CF": [_cec(name) for name in RECORDS if name.startswith("cf")],
    }
    whole = {name: np.log(scores(cases, 3)) for name, cases in suites.items()}
    rows = []
    for part in WITHOUT:
        logs = (
            whole if part == "nothing" else {name: np.log(scores(suites[name], 3, part)) for name in suites}
        )
        factors = (f"{np.exp((logs[name] - whole[name]).mean()):.2f}" for name in suites)
        rows.append([part, *factors, f"{scores(_bbob(10_000, range(1, 4)), 1, part).mean():.3f}"])
    return pages.table(["Without", *suites, "bbob-biobj"], rows)


def _front(name: str, settings: Mapping[str, Any], algorithm: str, seed: int) -> Floats:
    return md.minimize(md.get_problem(name, **settings), algorithm, 25_000, seed, max_points=100).front


def losses() -> str:
    rows = []
    with ProcessPoolExecutor() as pool:
        for name, settings in WEAK_SPOTS:
            problem = md.get_problem(name, **settings)
            runs = {
                each: pool.map(partial(_front, name, settings, each), range(1, 12))
                for each in ("auto", *RIVALS)
            }
            fronts = {each: list(found) for each, found in runs.items()}
            pooled = np.concatenate([front for found in fronts.values() for front in found])
            reference = pooled[nondominated(pooled)] if name == "tsp" else problem
            medians = {
                each: np.median([md.score("igd_plus", f, reference) if len(f) else np.inf for f in found])
                for each, found in fronts.items()
            }
            best, rank = min(RIVALS, key=medians.get), 1 + sum(m < medians["auto"] for m in medians.values())
            scored = f"{medians['auto']:#.3g}", rank, f"`{best}`", f"{medians[best]:#.3g}"
            rows.append([name.upper(), problem.n_obj, *scored])
    return pages.table(["Problem", "Objectives", "`auto`", "Its rank of 9", "Best rival", "Its IGD+"], rows)


TABLES = {"cec": cec, "bbob": bbob, "cost": cost, "ablation": ablation, "losses": losses}


def main() -> None:
    for name in arguments.choosing(__doc__, "tables", TABLES).parse_args().tables or TABLES:
        print(text := TABLES[name](), end="\n\n", flush=True)
        pages.fill("auto.md", name, text)


if __name__ == "__main__":
    main()
