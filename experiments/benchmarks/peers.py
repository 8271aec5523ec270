"""How each other library is set up to run an algorithm that moo_dist also has.

Every function takes (algorithm, problem, population, evaluations, seed) and returns the decision vectors that
the library ends with. A library evaluates its own implementation of the problem wherever it has one. SBX and
polynomial mutation have index 20, and each variable mutates with probability 1/n, throughout.
"""

import logging
import random
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from moo_dist.core import Floats
from moo_dist.operators.weights import spread_weights
from moo_dist.problems import get_problem

ETA = 20.0
CROSSOVER = {"nsga2": 0.9, "nsga3": 1.0, "spea2": 0.9, "sms_emoa": 0.9, "ibea": 0.9, "moead_sbx": 1.0}
NEIGHBOURS = 20
GDE3 = {"f": 0.5, "cr": 0.1}
PDEA = {"f": 0.5, "cr": 0.3}
KAPPA = 0.05
PAES_DEPTH = 5


def pygmo(
    algorithm: str, problem: str, population: int, evaluations: int, seed: int, n_var: int = 30
) -> Floats:
    """NSGA-II, or MOEA/D with differential evolution."""
    import pygmo as pg

    suites = {
        "dtlz": lambda i: pg.dtlz(i, dim=12, fdim=3),
        "zdt": lambda i: pg.zdt(i, n_var),
        "uf": pg.cec2009,
    }
    suite = problem.rstrip("0123456789")
    task = pg.problem(suites[suite](int(problem.removeprefix(suite))))
    generations = round(evaluations / population) - 1
    if algorithm == "nsga2":
        method = pg.nsga2(generations, CROSSOVER[algorithm], ETA, 1 / task.get_nx(), ETA, seed)
    else:
        method = pg.moead(generations, "grid", "tchebycheff", NEIGHBOURS, 1.0, 0.5, ETA, 0.9, 2, True, seed)
    return pg.algorithm(method).evolve(pg.population(task, population, seed=seed)).get_x()


def pymoo(algorithm: str, problem: str, population: int, evaluations: int, seed: int) -> Floats:
    """NSGA-II, NSGA-III, SPEA2, SMS-EMOA, GDE3, MOEA/D with SBX, or PDEA, which pymoo calls NSDE."""
    from pymoo import problems
    from pymoo.algorithms.moo import gde3, moead, nsde, nsga2, nsga3, sms, spea2
    from pymoo.decomposition.tchebicheff import Tchebicheff
    from pymoo.operators.crossover.sbx import SBX
    from pymoo.operators.mutation.pm import PM
    from pymoo.optimize import minimize

    size = {"n_var": 12, "n_obj": 3} if problem == "dtlz2" else {}
    task = problems.get_problem("tnk" if problem == "tanaka" else problem, **size)
    operators = {
        "crossover": SBX(prob=CROSSOVER.get(algorithm.removesuffix("_with_repeats")), eta=ETA),
        "mutation": PM(prob=1.0, prob_var=1 / task.n_var, eta=ETA),
    }
    # pymoo breeds again when a child repeats a member. NSGA-II and NSGA-III as published do not.
    if algorithm.endswith("_with_repeats"):
        algorithm, operators["eliminate_duplicates"] = algorithm.removesuffix("_with_repeats"), False
    if algorithm == "gde3":
        method = gde3.GDE3PCD(population, CR=GDE3["cr"], F=GDE3["f"], gamma=None, de_repair="to-bounds")
    elif algorithm == "pdea":
        method = nsde.NSDE(population, CR=PDEA["cr"], F=PDEA["f"], gamma=None, de_repair="to-bounds")
    elif algorithm == "moead_sbx":
        method = moead.MOEAD(
            spread_weights(population, task.n_obj), NEIGHBOURS, Tchebicheff(), 1.0, **operators
        )
    elif algorithm == "nsga3":
        method = nsga3.NSGA3(spread_weights(population, task.n_obj), **operators)
    else:
        method = {"nsga2": nsga2.NSGA2, "spea2": spea2.SPEA2, "sms_emoa": sms.SMSEMOA}[algorithm](
            population, **operators
        )
    return minimize(task, method, ("n_eval", evaluations), seed=seed).pop.get("X")


def jmetalpy(algorithm: str, problem: str, population: int, evaluations: int, seed: int) -> Floats:
    """SMPSO ("smpso_200" keeps 200 leaders), GDE3, IBEA, random search, MOEA/D with SBX, or MOEA/D-DRA."""
    from jmetal.algorithm.multiobjective import gde3, ibea, random_search, smpso
    from jmetal.operator.crossover import SBXCrossover
    from jmetal.operator.mutation import PolynomialMutation
    from jmetal.problem.multiobjective import constrained, dtlz, zdt
    from jmetal.util import archive, comparator
    from jmetal.util.termination_criterion import StoppingByEvaluations

    logging.getLogger("jmetal").setLevel(logging.ERROR)
    random.seed(seed)
    task = {"zdt1": zdt.ZDT1, "zdt3": zdt.ZDT3, "dtlz2": dtlz.DTLZ2, "tanaka": constrained.Tanaka}[problem]()
    common = {"termination_criterion": StoppingByEvaluations(evaluations), "rng": np.random.default_rng(seed)}
    mutation = PolynomialMutation(1 / task.number_of_variables(), ETA)
    if algorithm in ("smpso", "smpso_200"):
        dominance = (
            comparator.DominanceWithConstraintsComparator()
            if task.number_of_constraints()
            else comparator.DominanceComparator()
        )
        leaders = archive.CrowdingDistanceArchive(200 if algorithm == "smpso_200" else population, dominance)
        method = smpso.SMPSO(task, population, mutation, leaders, dominance, **common)
    elif algorithm == "gde3":
        method = gde3.GDE3(task, population, **GDE3, **common)
    elif algorithm == "ibea":
        crossover = SBXCrossover(CROSSOVER[algorithm], ETA)
        method = ibea.IBEA(task, population, population, mutation, crossover, KAPPA, **common)
    elif algorithm == "random_search":
        method = random_search.RandomSearch(task, **common)
    else:
        method = _jmetalpy_moead(algorithm, task, population, mutation, common)
    method.run()
    return np.array([solution.variables for solution in method.result()])


def _jmetalpy_moead(algorithm: str, task: Any, population: int, mutation: Any, common: dict[str, Any]) -> Any:
    from jmetal.algorithm.multiobjective import moead
    from jmetal.operator.crossover import DifferentialEvolutionCrossover, SBXCrossover
    from jmetal.util.aggregation_function import Tschebycheff

    class TwoNeighbours(SBXCrossover):
        """jMetalPy's MOEA/D hands its crossover two neighbours and then the subproblem's own solution."""

        def execute(self, parents: list[Any]) -> list[Any]:
            return super().execute(parents[:2])[:1]

    n_obj = task.number_of_objectives()
    if algorithm == "moead_sbx":
        kind, crossover, local, replacements = (
            moead.MOEAD,
            TwoNeighbours(CROSSOVER[algorithm], ETA),
            1.0,
            NEIGHBOURS,
        )
    else:
        kind, crossover, local, replacements = (
            moead.MOEAD_DRA,
            DifferentialEvolutionCrossover(1.0, 0.5),
            0.9,
            2,
        )
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(Path(folder, f"W{n_obj}D_{population}.dat"), spread_weights(population, n_obj))
        scalarising = Tschebycheff(n_obj)
        return kind(
            task,
            population,
            mutation,
            crossover,
            scalarising,
            local,
            replacements,
            NEIGHBOURS,
            folder,
            **common,
        )


def platypus(algorithm: str, problem: str, population: int, evaluations: int, seed: int) -> Floats:
    """PAES, whose archive holds `population` points, GDE3, or IBEA with the additive epsilon indicator."""
    import platypus as pl

    class Epsilon(pl.FitnessEvaluator):
        def calculate_indicator(self, a: Any, b: Any) -> float:
            return max(map(float.__sub__, a.normalized_objectives, b.normalized_objectives))

    random.seed(seed)
    own = {"zdt1": pl.ZDT1, "zdt3": pl.ZDT3, "dtlz2": lambda: pl.DTLZ2(3, 12)}
    task = own[problem]() if problem in own else _platypus_problem(problem)
    mutation = pl.PM(1 / task.nvars, ETA)
    if algorithm == "paes":
        method = pl.PAES(task, 2**PAES_DEPTH, population, variator=mutation)
    elif algorithm == "gde3":
        method = pl.GDE3(task, population, variator=pl.DifferentialEvolution(GDE3["cr"], GDE3["f"]))
    else:
        variator = pl.GAOperator(pl.SBX(CROSSOVER[algorithm], ETA), mutation)
        method = pl.IBEA(task, population, fitness_evaluator=Epsilon(KAPPA), variator=variator)
    method.run(evaluations)
    return np.array([solution.variables[:] for solution in method.result])


def _platypus_problem(name: str) -> Any:
    import platypus as pl

    ours = get_problem(name)
    task = pl.Problem(
        ours.n_var, ours.n_obj, ours.n_con, lambda x: [part[0].tolist() for part in ours.evaluate([x])]
    )
    task.types[:] = [pl.Real(low, high) for low, high in zip(ours.lower, ours.upper, strict=True)]
    task.constraints[:] = "<=0"
    return task


# By the name of the distribution that is installed.
PEERS: dict[str, Callable[[str, str, int, int, int], Floats]] = {
    "pygmo": pygmo,
    "pymoo": pymoo,
    "jMetalPy": jmetalpy,
    "Platypus-Opt": platypus,
}
