"""SMS-EMOA."""

from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any

import numpy as np

from moo_dist.algorithms.breeding import Genetic
from moo_dist.algorithms.brood import Brood
from moo_dist.algorithms.genetic.contributions import thin_by_hypervolume
from moo_dist.core import Departure, Indices, Population, Search, Size, Space
from moo_dist.inputs.settings import Between
from moo_dist.operators.distances import unit_scaled
from moo_dist.operators.dominance.sorting import fronts
from moo_dist.operators.selection.mating import uniform_rows


@dataclass(frozen=True)
class SMSEMOA(Genetic):
    """SMS-EMOA: the worst front loses the point that adds least hypervolume (Beume et al. 2007).

    Choices:
        Parents are drawn at random. With two objectives the ends of the worst front always stay.
        With `batch = 1`, children are bred ahead of their turns, and bred again if a parent is replaced first,
        which changes no probability.

    Departures:
        Children bred in batches: By default a generation is bred at a time, as in pymoo, and then as many
            points are removed one by one. That converges more slowly on ZDT6. `batch = 1` is the paper's
            steady state.
        A scaled reference point: With three or more objectives it lies one range of the worst front beyond
            its worst values, where the paper adds 1 in the objectives' own units.
        Estimated contributions: They are exact for two and three objectives. Past three they are estimated
            along rays (Shang et al. 2020).
        Operators by type, and no repeats: Only on typed variables that are not all real. Each type has its
            own crossover and mutation. A child that repeats a member is mutated again before it is evaluated.

    Defaults:
        A population of 100, with NSGA-II's settings for crossover and mutation. `batch` is pymoo's, and
        `rays` is our own.

    Settings:
        population: The number of parents.
        crossover_probability: The chance that a pair of parents is crossed.
        crossover_eta: The distribution index of simulated binary crossover.
        mutation_probability: The chance that a gene mutates; by default 1 / n_var, and on typed variables 0.5
            / genes.
        mutation_eta: The distribution index of polynomial mutation.
        batch: Children bred at a time; by default the population.
        rays: How many rays estimate a contribution when there are more than three objectives.
        permutation: The operators for a permutation: those for a "tour", a "schedule", or "both" (the
            default).
    """

    batch: Size | None = None
    rays: Annotated[int, Between(1, 10_000)] = 100

    def _resolved(self, space: Space, budget: int) -> dict[str, Any]:
        return super()._resolved(space, budget) | {"batch": self._batch()}

    def _departures(self, space: Space) -> list[Departure]:
        return [
            Departure("children bred in batches", self._batch() > 1, {"batch": 1}),
            Departure("a scaled reference point", space.n_obj > 2),
            Departure("estimated contributions", space.n_obj > 3),
            *super()._departures(space),
        ]

    def _batch(self) -> int:
        return self.batch or self.population

    def _stream_since(self, space: Space) -> str | None:
        return "0.2.0" if self._is_steady(space) else None

    def _is_steady(self, space: Space) -> bool:
        return self._batch() == 1 and self._can_breed_ahead(space)

    def search(self, space: Space, budget: int, rng: np.random.Generator) -> Search:
        batch, survive = self._batch(), self._step("survive")
        pop = yield self._sample(rng, space, self.population), None
        if self._is_steady(space):
            yield from self._steady_state(rng, space, pop)
        while True:
            parents = uniform_rows(rng, len(pop), max(batch, 2))
            pool = pop + (yield self._breed(rng, space, pop.x, parents)[:batch], pop)
            pop = pool[survive(rng, pool, self.population)]

    def _steady_state(self, rng: np.random.Generator, space: Space, start: Population) -> Search:
        """The same for one child at a time, but quicker. The child takes the row of the member that it ousts."""
        size = len(start)
        pool = start + start[:1]  # Its last row is the child's.
        pop, all_rows = pool[:size], sum(range(size + 1))
        breed = partial(self._first_children, rng, space, pop.x)
        while True:
            brood = Brood(uniform_rows(rng, size, 2 * size).reshape(2, size), breed)
            for turn in range(size):
                pool[size:] = child = yield brood.child(turn), pop
                ousted = all_rows - int(self.survive(rng, pool, size).sum())
                if ousted < size:
                    pop[ousted : ousted + 1] = child
                    brood.replace([ousted])

    def survive(self, rng: np.random.Generator, pop: Population, size: int) -> Indices:
        """The `size` rows of parents and children that live on, the better fronts first.

        The default is the paper's Reduce, repeated until `size` are left.
        """
        *whole, worst = fronts(pop, size)
        places = size - sum(map(len, whole))
        if len(worst) > places:
            f = unit_scaled(pop.f.take(worst, 0))
            worst = worst.take(thin_by_hypervolume(rng, f, places, 2.0, self.rays))
        return np.concatenate([*whole, worst])
