"""Push and pull search."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from moo_dist.algorithms.constrained.differences import Differences
from moo_dist.algorithms.constrained.relaxing import ANY_VIOLATION, relaxed
from moo_dist.algorithms.decomposition.subproblems import Subproblems
from moo_dist.algorithms.directed import Directed
from moo_dist.algorithms.normalizing import Normalizing
from moo_dist.core import Departure, Floats, Indices, Mask, Population, Search, Size, Space
from moo_dist.inputs.settings import Count, NonNegative, Probability
from moo_dist.operators.archives.crowding import crowding_archive
from moo_dist.operators.scaling import Units
from moo_dist.operators.variation.genes import is_typed
from moo_dist.operators.weights import Divisions


@dataclass(frozen=True)
class PPS(Normalizing, Directed, Differences):
    """PPS: MOEA/D-DE that pushes past all constraints, then pulls back to the feasible front (Fan et al. 2019).

    The push ends when the population's ideal and nadir points have settled. From then on a violation counts as none
    only within a tolerance, which shrinks to 0. The result is an archive of the population's feasible points.
    The stages need several hundred generations: the paper ran a thousand.

    Choices:
        As in the authors' code, the tolerance starts at the population's largest violation, and a gene that leaves
        the box is put on the bound. A push that has not settled ends when the tolerance is due to be 0. Weights are
        as in `moead`, but Tchebycheff divides by them. A child replaces only a point that it strictly improves. The
        archive holds non-dominated points, cut by crowding distance.

    Departures:
        Children bred in batches: Only with `batch` above 1. A batch is bred from the same population, and then
            replaces in turn. A generation then visits the subproblems in random order.
        Normalised objectives: Only with `normalize = true`.
        Operators by type, and no repeats: Only on typed variables that are not all real. Reals and integers
            move by differences. Bits, choices and permutations have none, and get their own crossover and
            mutation. A child that repeats a member is mutated again before it is evaluated.

    Defaults:
        The paper's. PlatEMO has `threshold = 0.1`, `shrinkage = 0.05` and `deadline = 0.9`.

    Settings:
        population: Subproblems, each with one weight vector and one point; also the size of the archive.
        divisions: The steps along each objective of a lattice of weights, or of an outer and an inner one, such
            as [3, 2]; the population must be their number. "auto" takes the two layers that have as many
            weights as the population, if any do.
        neighbours: The size of a neighbourhood; by default a tenth of the population, and at least 2.
        neighbour_probability: The chance that a child mates and competes in its neighbourhood, and not in
            the whole population.
        replacements: The most points that one child may replace.
        batch: Children bred between updates. A tenth of the population is many times faster than 1.
        window: Generations over which the ideal and nadir points must settle (l).
        threshold: The largest relative change in them that counts as settled.
        deadline: The share of the budget after which the tolerance is 0 (Tc).
        feasible_share: While less of the population is feasible, the tolerance falls by `shrinkage` (alpha).
        shrinkage: The share of the tolerance that such a generation takes away (tau).
        exponent: Otherwise the tolerance is its first value times (1 - generation / Tc) to this power (cp).
        f: The scale of the difference between two mates.
        cr: The chance that a gene takes the difference.
        mutation_probability: The chance that a gene mutates; by default 1 / n_var, and on typed variables 0.5
            / genes.
        mutation_eta: The distribution index of polynomial mutation.
        normalize: Whether subproblems score points, and the push is judged settled, with each objective scaled to
            its range, so that units do not matter; by default not.
        permutation: The operators for a permutation: those for a "tour", a "schedule", or "both" (the
            default).
    """

    population: Size = 300
    neighbours: Count | None = None
    neighbour_probability: Probability = 0.9
    replacements: Count = 2
    batch: Count = 1
    window: Count = 20
    threshold: NonNegative = 1e-3
    deadline: Probability = 0.8
    feasible_share: Probability = 0.95
    shrinkage: Probability = 0.1
    exponent: NonNegative = 2.0
    f: NonNegative = 0.5
    cr: Probability = 1.0
    mutation_probability: Probability | None = None
    mutation_eta: NonNegative = 20.0

    def _resolved(self, space: Space, budget: int) -> dict[str, Any]:
        return super()._resolved(space, budget) | {
            "neighbours": self.neighbours or max(2, self.population // 10),
            "mutation_probability": self._mutation_chance(space, self.mutation_probability),
        }

    def _departures(self, space: Space) -> list[Departure]:
        batches = Departure("children bred in batches", min(self.batch, self.population) > 1, {"batch": 1})
        return [batches, *super()._departures(space)]

    def search(self, space: Space, budget: int, rng: np.random.Generator) -> Search:
        size, step, typed = self.population, self.batch, is_typed(space)
        start = yield self._sample(rng, space, size), None
        subproblems = TolerantSubproblems(
            start, self._resolved(space, budget)["neighbours"], self._units(start), self.divisions
        )
        pop, schedule, archive = subproblems.unrelaxed, Schedule(self, budget), start[:0]
        while True:
            archive = _archived(archive, pop)
            best = partial(_archived, archive, pop)
            subproblems.tolerate(schedule.next_tolerance(pop))
            order = np.arange(size) if step == 1 else rng.permutation(size)
            wide = rng.random(size) >= self.neighbour_probability
            mates = subproblems.mates(rng, order, wide)
            for first in range(0, size, step):
                part = slice(first, first + step)
                own = pop.x.take(order[part], 0)
                x = self._moved(rng, space, own, pop.x.take(mates[:, part], 0), self.f, self.cr)
                x = self._mutated(rng, space, x, self.mutation_probability, self.mutation_eta)
                if typed:
                    x = self._renewed(rng, space, x, np.concatenate((pop.x, archive.x)))
                subproblems.offer(rng, (yield x, best), order[part], wide[part], self.replacements)


def _archived(archive: Population, pop: Population) -> Population:
    return crowding_archive(archive + pop, len(pop), stepwise=False)


class Schedule:
    """The stage, and the tolerance on violations, of one generation after another."""

    def __init__(self, settings: PPS, budget: int) -> None:
        self._settings = settings
        self._generation, self._deadline = 0, settings.deadline * budget / settings.population
        self._corners: deque[Floats] = deque(maxlen=min(settings.window, budget) + 1)
        self._first: float | None = None  # until the push ends
        self._tolerance = ANY_VIOLATION

    def next_tolerance(self, pop: Population) -> float:
        settings = self._settings
        self._generation += 1
        if self._generation >= self._deadline:
            return 0.0
        if self._first is None:
            usable = pop[pop.cv < np.inf]
            if not len(usable) or not self._has_settled(usable.f):
                return ANY_VIOLATION
            self._first = self._tolerance = float(usable.cv.max())
        if np.count_nonzero(pop.cv == 0) < settings.feasible_share * len(pop):
            self._tolerance *= 1 - settings.shrinkage
        else:
            self._tolerance = self._first * (1 - self._generation / self._deadline) ** settings.exponent
        return self._tolerance

    @np.errstate(over="ignore", invalid="ignore")
    def _has_settled(self, f: Floats) -> bool:
        self._corners.append(np.array([f.min(0), f.max(0)]))
        then, now = self._corners[0], self._corners[-1]
        scale = then[1] - then[0] if self._settings.normalize else np.maximum(np.abs(then), 1e-6)
        is_due = len(self._corners) > self._settings.window
        return is_due and bool((np.abs(now - then) <= self._settings.threshold * scale).all())


class TolerantSubproblems(Subproblems):
    """Subproblems to which a violation within the tolerance is none. `unrelaxed` is `pop` with its true violations."""

    def __init__(
        self, pop: Population, neighbours: int, units: Units, divisions: Divisions | None = None
    ) -> None:
        super().__init__(relaxed(pop), neighbours, "tchebycheff", units=units, divisions=divisions)
        self.scalarise.columns, self._near_columns = 1 / self.scalarise.columns, 1 / self._near_columns
        # The true violations travel in the place of constraint values, so that a replacement carries them along.
        self.pop = Population(self.pop.x, self.pop.f, self.pop.cv, pop.cv[:, None].copy())
        self.unrelaxed = Population(self.pop.x, self.pop.f, self.pop.g[:, 0])
        self._tolerance = ANY_VIOLATION

    def tolerate(self, tolerance: float) -> None:
        self._tolerance = tolerance
        self.pop.cv = relaxed(self.unrelaxed, tolerance).cv
        self._held = None

    def offer(
        self, rng: np.random.Generator, children: Population, targets: Indices, wide: Mask, limit: int
    ) -> Iterable[int]:
        cv = relaxed(children, self._tolerance).cv
        if np.count_nonzero(cv):  # The ideal point follows every usable child, however infeasible.
            self.ideal.update(relaxed(children))
            self._held = None
        relaxed_children = Population(children.x, children.f, cv, children.cv[:, None])
        return super().offer(rng, relaxed_children, targets, wide, limit)
