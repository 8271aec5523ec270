"""SPEA2."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from moo_dist.algorithms.breeding import Genetic
from moo_dist.algorithms.genetic.truncation import thin_by_neighbours
from moo_dist.algorithms.normalizing import UNLIKE_RANGES
from moo_dist.core import Departure, Indices, Population, Search, Space
from moo_dist.operators.blocks import row_blocks
from moo_dist.operators.distances import AllPairsSize, squared_distance_table, squared_distances, unit_scaled
from moo_dist.operators.dominance.sorting import dominance_table
from moo_dist.operators.selection.mating import tournament


@dataclass(frozen=True)
class SPEA2(Genetic):
    """SPEA2: strength fitness, with density and truncation by nearest neighbours (Zitzler et al. 2001).

    Choices:
        Variation is the bounded simulated binary crossover and polynomial mutation of NSGA-II.

    Departures:
        Scaled distances: The paper does not scale the objectives, which is the default, `normalize = false`.
        Operators by type, and no repeats: Only on typed variables that are not all real. Each type has its
            own crossover and mutation. A child that repeats a member is mutated again before it is evaluated.

    Defaults:
        A population of 100, with NSGA-II's settings for crossover and mutation, and an archive as large.

    Settings:
        population: Children per generation.
        crossover_probability: The chance that a pair of parents is crossed.
        crossover_eta: The distribution index of simulated binary crossover.
        mutation_probability: The chance that a gene mutates; by default 1 / n_var, and on typed variables 0.5
            / genes.
        mutation_eta: The distribution index of polynomial mutation.
        archive: The size of the archive, from which parents are drawn; by default the population.
        normalize: Whether distances are taken with each objective scaled to its range, much as pymoo does.
            The paper does not scale, which neglects an objective whose range is small.
        permutation: The operators for a permutation: those for a "tour", a "schedule", or "both" (the
            default).
    """

    population: AllPairsSize = 100
    archive: AllPairsSize | None = None
    normalize: bool = False

    def _resolved(self, space: Space, budget: int) -> dict[str, Any]:
        return super()._resolved(space, budget) | {"archive": self._archive()}

    def _departures(self, space: Space) -> list[Departure]:
        return [
            Departure("scaled distances", self.normalize, {"normalize": False}),
            *super()._departures(space),
        ]

    def _tolerated_ratio(self, space: Space) -> float:
        return math.inf if self.normalize else UNLIKE_RANGES

    def _archive(self) -> int:
        return self.archive or self.population

    def search(self, space: Space, budget: int, rng: np.random.Generator) -> Search:
        survive = self._step("survive")
        pool = yield self._sample(rng, space, self.population), None
        while True:
            archive = pool[survive(rng, pool, self._archive())]
            parents = tournament(rng, len(archive), self.population)
            pool = archive + (yield self._breed(rng, space, archive.x, parents), archive)

    def survive(self, rng: np.random.Generator, pop: Population, size: int) -> Indices:
        """The `size` rows of the archive and the children that form the next archive, fittest first.

        The default is by strength, density and truncation (the paper's sections 3.1 and 3.2).
        """
        return strongest(pop, size, self.normalize)


def strongest(pop: Population, size: int, normalize: bool) -> Indices:
    """SPEA2's environmental selection: `size` rows, fittest first. `normalize` scales the distances."""
    size = min(size, len(pop))
    beats, is_beaten, raw = dominance_table(pop), np.zeros(len(pop), bool), np.zeros(len(pop), np.int64)
    for block in beats.blocks():
        is_beaten |= block.any(0)
    rows = np.flatnonzero(~is_beaten)
    if len(rows) < size:
        for block in beats.blocks():
            raw += np.einsum("i,ij->j", block.sum(1), block)  # R: the strengths S of a row's dominators
        rows = (raw <= np.sort(raw)[size - 1]).nonzero()[0]
    f, k = unit_scaled(pop.f) if normalize else pop.f, min(math.isqrt(len(pop)), len(pop) - 1)
    kth = np.empty(len(rows))
    for some in row_blocks(len(rows), len(f)):
        distances = squared_distances(f.take(rows[some], 0), f)
        distances.sort(1)
        kth[some] = distances[:, k]
    raw = raw.take(rows)
    fittest = np.lexsort((-kth, raw))  # the order of F = R + 1 / (distance to the k-th neighbour + 2)
    if len(rows) > size and not np.count_nonzero(raw):
        kept = np.zeros(len(rows), bool)
        kept[thin_by_neighbours(squared_distance_table(f.take(rows, 0)), size)] = True
        fittest = fittest[kept[fittest]]
    return rows.take(fittest[:size])
