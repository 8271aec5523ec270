"""MOEA/D."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from moo_dist.algorithms.breeding import Genetic
from moo_dist.algorithms.brood import Brood
from moo_dist.algorithms.decomposition.subproblems import Subproblems
from moo_dist.algorithms.directed import Directed
from moo_dist.algorithms.normalizing import Normalizing
from moo_dist.core import Departure, Floats, Indices, Search, Space
from moo_dist.inputs.settings import Count, NonNegative, Probability
from moo_dist.operators.scalarising import Method
from moo_dist.operators.variation.genes import has_unordered


@dataclass(frozen=True)
class MOEAD(Normalizing, Directed, Genetic):
    """MOEA/D: one scalar subproblem per weight, solved with its neighbours' help (Zhang and Li 2007).

    `variation = "de"` gives MOEA/D-DE (Li and Zhang 2009), which has no `crossover` step. Otherwise the first
    child of each pair is used.

    Choices:
        Any population size works: the weights are the finest simplex lattice that fits, plus points in its
        holes. Tchebycheff counts a weight of 0 as 1e-4. A DE gene that leaves the
        box is redrawn between the bound and its parent's value. The result is the last population. Lower
        violation wins a replacement, and only the least violating points move the ideal point.
        A generation of several batches visits the subproblems in random order. With `batch = 1`, children are
        bred ahead of their turns, and bred again if a parent is replaced first, which changes no probability.

    Departures:
        Children bred in batches: With SBX it works a generation at a time: all children are bred from the
            same population, and then replace in turn. It then converges more slowly on ZDT6, and on ZDT2's
            concave front more runs are late to spread out. DE would converge several times more slowly that
            way, so it breeds a tenth of a generation at a time. `batch = 1` gives the papers' one child at a
            time.
        Normalised objectives: Only with `normalize = true`.
        Operators by type, and no repeats: Only on typed variables that are not all real. Each type has its
            own crossover and mutation. With DE, only reals and integers move by differences. A child that
            repeats a member is mutated again before it is evaluated.

    Defaults:
        The 2007 paper's for two objectives, but for `batch`. With DE they are the 2009 paper's, but for
        `batch` and its larger populations.

    Settings:
        population: Subproblems, each with one weight vector and one point.
        divisions: The steps along each objective of a lattice of weights, or of an outer and an inner one, such
            as [3, 2]; the population must be their number. "auto" takes the two layers that have as many
            weights as the population, if any do.
        variation: "sbx" crosses two mates; "de" adds their difference to the subproblem's own point.
        scalarising: "tchebycheff", "pbi" or "weighted_sum".
        theta: PBI's penalty on the distance from the weight's direction.
        neighbours: The size of a neighbourhood, the subproblem itself included.
        neighbour_probability: The chance that a child mates and competes in its neighbourhood, and not in
            the whole population; by default 1 with SBX and 0.9 with DE.
        replacements: The most points that one child may replace; by default no limit with SBX and 2 with DE.
        batch: Children bred between updates; by default the population with SBX, and with DE a tenth of it,
            but at least 10.
        crossover_probability: The chance that two mates are crossed (SBX).
        crossover_eta: The distribution index of simulated binary crossover.
        f: The scale of the difference (DE).
        cr: The chance that a gene takes the difference (DE).
        mutation_probability: The chance that a gene mutates; by default 1 / n_var, and on typed variables 0.5
            / genes.
        mutation_eta: The distribution index of polynomial mutation.
        normalize: Whether subproblems score points with each objective scaled to its range on the front, so
            that units do not matter; by default not.
        permutation: The operators for a permutation: those for a "tour", a "schedule", or "both" (the
            default).
    """

    crossover_probability: Probability = 1.0
    variation: Literal["sbx", "de"] = "sbx"
    scalarising: Method = "tchebycheff"
    theta: NonNegative = 5.0
    neighbours: Count = 20
    neighbour_probability: Probability | None = None
    replacements: Count | None = None
    batch: Count | None = None
    f: NonNegative = 0.5
    cr: Probability = 1.0

    def _resolved(self, space: Space, budget: int) -> dict[str, Any]:
        de, local = self.variation == "de", self.neighbour_probability
        return super()._resolved(space, budget) | {
            "neighbour_probability": (0.9 if de else 1.0) if local is None else local,
            "replacements": self.replacements or (2 if de else self.population),
            "batch": self._batch(),
        }

    def _departures(self, space: Space) -> list[Departure]:
        return [
            Departure("children bred in batches", min(self._batch(), self.population) > 1, {"batch": 1}),
            *super()._departures(space),
        ]

    def _steps(self) -> list[str]:
        return ["mutate"] if self.variation == "de" else super()._steps()

    def _batch(self) -> int:
        size = self.population
        return self.batch or (max(size // 10, min(size, 10)) if self.variation == "de" else size)

    def _stream_since(self, space: Space) -> str | None:
        return "0.2.0" if self._is_steady(space) else None

    def _is_steady(self, space: Space) -> bool:
        return self._batch() == 1 and self._can_breed_ahead(space)

    def search(self, space: Space, budget: int, rng: np.random.Generator) -> Search:
        size, de = self.population, self.variation == "de"
        resolved = self._resolved(space, budget)
        local, limit, step = resolved["neighbour_probability"], resolved["replacements"], resolved["batch"]
        crossover, mutate = self._step("crossover"), self._step("mutate")
        start = yield self._sample(rng, space, size), None
        subproblems = Subproblems(
            start, self.neighbours, self.scalarising, self.theta, self._units(start), self.divisions
        )
        if self._is_steady(space):
            yield from self._steady_state(rng, space, subproblems, local, limit)
        while True:
            order = np.arange(size) if step >= size else rng.permutation(size)
            for first in range(0, size, step):
                targets = order[first : first + step]
                wide = rng.random(len(targets)) >= local
                if de:
                    x = subproblems.differential(rng, space, targets, wide, self.f, self.cr)
                    if has_unordered(space):
                        x = self._with_unordered(rng, space, x, *subproblems.couples(rng, targets, wide))
                else:
                    parents = subproblems.pop.x.take(subproblems.mates(rng, targets, wide).ravel(), 0)
                    x = crossover(rng, space, parents)[: len(targets)]
                x = self._renewed(rng, space, mutate(rng, space, x), subproblems.pop.x)
                subproblems.offer(rng, (yield x, subproblems.pop), targets, wide, limit)

    def _steady_state(
        self, rng: np.random.Generator, space: Space, subproblems: Subproblems, local: float, limit: int
    ) -> Search:
        """The same for one child at a time, but quicker."""
        pop, de = subproblems.pop, self.variation == "de"

        def breed(parents: Indices) -> Floats:
            if de:
                return self.mutate(
                    rng, space, subproblems.moved(rng, space, parents[0], parents[1:], self.f, self.cr)
                )
            return self._first_children(rng, space, pop.x, parents)

        while True:
            order, wide = rng.permutation(len(pop)), rng.random(len(pop)) >= local
            mates = subproblems.mates(rng, order, wide)
            brood = Brood(np.vstack((order, mates)) if de else mates, breed)
            for turn in range(len(pop)):
                child, one = (yield brood.child(turn), pop), slice(turn, turn + 1)
                brood.replace(subproblems.offer(rng, child, order[one], wide[one], limit))
