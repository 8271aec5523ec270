"""IBEA."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from moo_dist.algorithms.breeding import Genetic
from moo_dist.core import Floats, Indices, Mask, Population, Search, Space
from moo_dist.inputs.settings import Between
from moo_dist.operators.blocks import PairTable, Rows
from moo_dist.operators.distances import AllPairsSize, additive_epsilons, unit_scaled
from moo_dist.operators.selection.mating import tournament


@dataclass(frozen=True)
class IBEA(Genetic):
    """Adaptive IBEA: fitness from the additive epsilon indicator between pairs (Zitzler and Künzli 2004).

    Choices:
        Under constraints the largest violations go first, and only points of equal violation affect each
        other's fitness. Variation is the bounded crossover and mutation of NSGA-II.

    Departures:
        Operators by type, and no repeats: Only on typed variables that are not all real. Each type has its
            own crossover and mutation. A child that repeats a member is mutated again before it is evaluated.

    Defaults:
        A population of 100, with NSGA-II's settings for crossover and mutation. `kappa` is the paper's.

    Settings:
        population: Parents, and children per generation.
        crossover_probability: The chance that a pair of parents is crossed.
        crossover_eta: The distribution index of simulated binary crossover.
        mutation_probability: The chance that a gene mutates; by default 1 / n_var, and on typed variables 0.5
            / genes.
        mutation_eta: The distribution index of polynomial mutation.
        kappa: The scale of the fitness; the smaller it is, the more a point's closest rival counts.
        permutation: The operators for a permutation: those for a "tour", a "schedule", or "both" (the
            default).
    """

    population: AllPairsSize = 100
    kappa: Annotated[float, Between(0.002)] = 0.05  # below this, exp(1 / kappa) nears overflow

    def search(self, space: Space, budget: int, rng: np.random.Generator) -> Search:
        size = self.population
        pool = yield self._sample(rng, space, size), None
        while True:
            pop = pool[self.survivors(pool)]
            pool = pop + (yield self._breed(rng, space, pop.x, tournament(rng, size, size)), pop)

    def survivors(self, pool: Population) -> Indices:
        """One population of rows, fittest first (steps 2 and 3 of the paper's Algorithm 2)."""
        limit = np.sort(pool.cv)[self.population - 1]
        rows = (pool.cv <= limit).nonzero()[0]
        cv = pool.cv.take(rows)
        scaled, everyone = unit_scaled(pool.f.take(rows, 0)), np.arange(len(rows))

        def harm_by(some: Rows) -> Floats:
            # On scaled objectives the largest |I|, the paper's c, is 1 unless all points are equal.
            harm = additive_epsilons(scaled, some)
            harm *= -1 / self.kappa
            np.exp(harm, out=harm)
            harm[everyone[: len(harm)], everyone[some]] = 0
            if limit:
                harm *= cv[some, None] == cv
            return harm

        harm = PairTable(len(rows), harm_by)

        # The loss is minus the paper's fitness. It is -inf for a row that is gone, or safe by its violation.
        alive, contested = np.ones(len(rows), bool), cv == limit
        loss, accurate_above = np.zeros(len(rows)), np.inf
        for _ in range(len(rows) - self.population):
            worst = loss.argmax()
            if loss[worst] < accurate_above:  # taking away large terms leaves rounding errors: sum afresh
                loss = np.where(alive & contested, _total(harm, alive), -np.inf)
                worst = loss.argmax()
                accurate_above = 1e-9 * loss[worst]
            loss -= harm.row(int(worst))
            loss[worst], alive[worst] = -np.inf, False
        return rows[alive].take(np.lexsort((_total(harm, alive)[alive], cv[alive])))


def _total(harm: PairTable, alive: Mask) -> Floats:
    """The sum of the living rows, added one after another, so that the size of a block changes no digit."""
    blocks = harm.blocks(alive.nonzero()[0])
    total = next(blocks).sum(0)
    for block in blocks:
        total = np.vstack((total, block)).sum(0)
    return total
