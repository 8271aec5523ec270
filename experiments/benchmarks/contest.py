"""One algorithm on one problem, run by moo_dist or by a peer with the same settings."""

import functools
from dataclasses import dataclass
from typing import Any

import peers

from moo_dist.algorithms import get_algorithm
from moo_dist.core import Floats, Problem, run_trial
from moo_dist.core.front import nondominated
from moo_dist.indicators import score
from moo_dist.problems import get_problem


def _genetic(algorithm: str) -> dict[str, float]:
    return {
        "crossover_probability": peers.CROSSOVER[algorithm],
        "crossover_eta": peers.ETA,
        "mutation_eta": peers.ETA,
    }


_DE = {"neighbours": peers.NEIGHBOURS, "neighbour_probability": 0.9, "replacements": 2, "f": 0.5, "cr": 1.0}

# The moo_dist algorithm and settings that match each set-up in peers.py.
OURS: dict[str, tuple[str, dict[str, Any]]] = {
    "nsga2": ("nsga2", _genetic("nsga2")),
    "nsga3": ("nsga3", _genetic("nsga3")),
    "nsga2_with_repeats": ("nsga2", _genetic("nsga2")),
    "nsga3_with_repeats": ("nsga3", _genetic("nsga3")),
    "spea2": ("spea2", _genetic("spea2") | {"normalize": True}),
    "sms_emoa": ("sms_emoa", _genetic("sms_emoa")),
    "ibea": ("ibea", _genetic("ibea") | {"kappa": peers.KAPPA}),
    "moead_sbx": ("moead", _genetic("moead_sbx") | {"neighbours": peers.NEIGHBOURS}),
    "moead_steady": ("moead", _genetic("moead_sbx") | {"neighbours": peers.NEIGHBOURS, "batch": 1}),
    "moead_de": ("moead", _DE | {"variation": "de"}),
    "moead_dra": ("moead_dra", _DE),
    "smpso": ("smpso", {}),
    "gde3": ("gde3", peers.GDE3),
    "pdea": ("pdea", peers.PDEA),
    "paes": ("paes", {}),
    "random_search": ("random_search", {"archive": 25_000}),  # the peer keeps every non-dominated point
}


@dataclass(frozen=True)
class Contest:
    """`algorithm` names a set-up in peers.py, and `peer` the library that runs it."""

    algorithm: str
    peer: str
    problem: str
    population: int = 100
    evaluations: int = 25_000
    n_var: int | None = None
    """Of a ZDT problem beside pygmo, where it is not the usual number."""

    def ours(self, seed: int) -> Floats:
        """The front that moo_dist finds."""
        name, settings = OURS[self.algorithm]
        algorithm = get_algorithm(name, population=self.population, **settings)
        return run_trial(_problem(self.problem, self.n_var), algorithm, self.evaluations, seed).front

    def theirs(self, seed: int) -> Floats:
        """The decision vectors that the peer ends with."""
        # The peers' MOEA/D makes one child at a time in any case.
        algorithm, size = self.algorithm.replace("steady", "sbx"), {"n_var": self.n_var} if self.n_var else {}
        return peers.PEERS[self.peer](
            algorithm, self.problem, self.population, self.evaluations, seed, **size
        )


def _problem(name: str, n_var: int | None) -> Problem:
    return get_problem(name, n_var=n_var) if n_var else get_problem(name)


def front_of(problem: str, x: Floats, n_var: int | None = None) -> Floats:
    """The feasible, non-dominated objective vectors at `x`, so that a peer's result is judged as ours is."""
    f, g = _problem(problem, n_var).evaluate(x)
    feasible = f[(g <= 0).all(1)]
    return feasible[nondominated(feasible)]


def igd(problem: str, front: Floats) -> float:
    """The IGD that pymoo reports: the mean distance, in the objectives' own units."""
    return score("igd_raw", front, _reference(problem))


@functools.cache
def _reference(problem: str) -> Floats | None:
    return get_problem(problem).reference_front()
