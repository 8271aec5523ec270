"""The settings and the breeding steps that the evolutionary algorithms share."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from moo_dist.algorithms.steps import Stepped
from moo_dist.core import BuiltIn, Departure, Floats, Indices, Size, Space
from moo_dist.core.builtin import is_built_in
from moo_dist.inputs.settings import NonNegative, Probability
from moo_dist.operators.variation import typed
from moo_dist.operators.variation.genes import genes_of, has_kind, is_typed
from moo_dist.operators.variation.permutations import Moves
from moo_dist.operators.variation.real import (
    cross_in_place,
    mutate_in_place,
    mutation_chance,
    polynomial_mutation,
    sbx,
)
from moo_dist.operators.variation.repeats import renewed

ETA = 20.0


@dataclass(frozen=True)
class Breeder(BuiltIn):
    """An algorithm that breeds typed variables by the operators for their types, and evaluates no repeat.

    Where all variables are real, or the problem names none, these methods draw no random number of their own.
    """

    permutation: Moves | None = field(default=None, kw_only=True)

    def _resolved(self, space: Space, budget: int) -> dict[str, Any]:
        moves = {"permutation": self._moves()} if has_kind(space, "permutation") else {}
        return super()._resolved(space, budget) | moves

    def _departures(self, space: Space) -> list[Departure]:
        return [Departure("operators by type, and no repeats", is_typed(space))]

    def _moves(self) -> Moves:
        return self.permutation or "both"

    def _mutation_chance(self, space: Space, probability: float | None) -> float:
        if is_typed(space):
            return typed.mutation_chance(probability, space)
        return mutation_chance(probability, space.n_var)

    def _mutated(
        self, rng: np.random.Generator, space: Space, x: Floats, probability: float | None, eta: float
    ) -> Floats:
        if is_typed(space):
            return typed.mutation(rng, space, space.canonical(x), probability, eta, self._moves())
        return polynomial_mutation(rng, space, x, probability, eta)

    def _with_unordered(
        self, rng: np.random.Generator, space: Space, x: Floats, own: Floats, mates: Floats
    ) -> Floats:
        """`x`, but with bits, choices and permutations, which have no differences, crossed from two parents."""
        parents = space.canonical(np.concatenate((own, mates)))
        crossed = typed.crossover(rng, space, parents, 1, ETA, self._moves())
        return np.where(genes_of(space).unordered, crossed[: len(x)], x)

    def _sample(self, rng: np.random.Generator, space: Space, size: int) -> Floats:
        """The first population."""
        if not is_typed(space):
            return space.sample(rng, size)
        x = space.canonical(space.sample(rng, size))
        return renewed(space, x, x[:0], [lambda repeats: space.canonical(space.sample(rng, len(repeats)))])[0]

    def _renewed(self, rng: np.random.Generator, space: Space, x: Floats, members: Floats) -> Floats:
        """The children `x`, each changed until it repeats no member or sibling, as far as the space has room."""
        if not is_typed(space):
            return x
        return renewed(space, space.canonical(x), members, self._changes(rng, space))[0]

    def _changes(self, rng: np.random.Generator, space: Space) -> list[Callable[[Floats], Floats]]:
        """The ways to change a repeat, in the order in which they are tried."""
        eta = getattr(self, "mutation_eta", ETA)
        return [partial(typed.nudge, rng, space, eta=eta, moves=self._moves())]


@dataclass(frozen=True)
class Genetic(Breeder, Stepped):
    """The base of algorithms that breed by crossover and mutation.

    Settings:
        population: Parents, and children per generation.
        crossover_probability: The chance that a pair of parents is crossed.
        crossover_eta: The distribution index of simulated binary crossover.
        mutation_probability: The chance that a gene mutates; by default 1 / n_var.
        mutation_eta: The distribution index of polynomial mutation.
    """

    population: Size = 100
    crossover_probability: Probability = 0.9
    crossover_eta: NonNegative = 20.0
    mutation_probability: Probability | None = None
    mutation_eta: NonNegative = 20.0

    def _resolved(self, space: Space, budget: int) -> dict[str, Any]:
        chance = self._mutation_chance(space, self.mutation_probability)
        return super()._resolved(space, budget) | {"mutation_probability": chance}

    def crossover(self, rng: np.random.Generator, space: Space, parents: Floats) -> Floats:
        """One child for each of an even number of `parents`, whose first half mates with the second half.

        The default is simulated binary crossover for numbers, uniform crossover for bits and choices, and for
        permutations the crossover that the setting `permutation` names.
        """
        if is_typed(space):
            chance, eta = self.crossover_probability, self.crossover_eta
            return typed.crossover(rng, space, space.canonical(parents), chance, eta, self._moves())
        return sbx(rng, space, parents, self.crossover_probability, self.crossover_eta)

    def mutate(self, rng: np.random.Generator, space: Space, x: Floats) -> Floats:
        """The children `x`, mutated. On typed variables it is called again for those that repeat a member.

        The default is polynomial mutation for numbers, another value for a bit or a choice, and for a permutation
        the move that the setting `permutation` names.
        """
        return self._mutated(rng, space, x, self.mutation_probability, self.mutation_eta)

    def _changes(self, rng: np.random.Generator, space: Space) -> list[Callable[[Floats], Floats]]:
        built_in = super()._changes(rng, space)
        if not self._overrides("mutate"):
            return built_in
        return [lambda x: space.canonical(self._step("mutate")(rng, space, x)), *built_in]

    def _can_breed_ahead(self, space: Space) -> bool:
        """Whether a `Brood` may be used. A user's step may keep state, and a typed child must not repeat a member."""
        return not is_typed(space) and not any(map(self._overrides, self._steps()))

    def _first_children(self, rng: np.random.Generator, space: Space, x: Floats, couples: Indices) -> Floats:
        """One child for each column of `couples`, which holds two rows of `x`."""
        return self._children(rng, space, x.take(couples.ravel(), 0), couples.shape[1])

    def _offspring(self, rng: np.random.Generator, space: Space, x: Floats, parents: Indices) -> Floats:
        """One child for each of the rows `parents` of `x`. The first half of them mates with the second half.

        Of an odd number, the first parent mates twice.
        """
        size = len(parents)
        if size % 2:
            parents = np.concatenate((parents, parents[:1]))
        return self._children(rng, space, x.take(parents, 0), size)

    def _children(self, rng: np.random.Generator, space: Space, parents: Floats, size: int) -> Floats:
        """The first `size` children of `parents`, which are used up, crossed and mutated."""
        if not is_built_in(type(self)):
            x = self._step("mutate")(rng, space, self._step("crossover")(rng, space, parents)[:size])
            return space.canonical(x) if is_typed(space) else x
        # The same steps, without copies or checks for canonical form.
        crossing = self.crossover_probability, self.crossover_eta
        mutating = self.mutation_probability, self.mutation_eta
        if is_typed(space):
            x = typed.crossover(rng, space, parents, *crossing, self._moves())
            return typed.mutation(rng, space, x[:size], *mutating, self._moves())
        return mutate_in_place(rng, space, cross_in_place(rng, space, parents, *crossing)[:size], *mutating)

    def _breed(self, rng: np.random.Generator, space: Space, x: Floats, parents: Indices) -> Floats:
        """The offspring for a population `x` that lives on. They are fewer if the space has no more new designs.

        If the population can hold every design, the repeats stay, since they are all there is to spend on.
        """
        children = self._offspring(rng, space, x, parents)
        if not is_typed(space):
            return children
        children, repeats = renewed(space, children, x, self._changes(rng, space))
        if 0 < len(repeats) < len(children) and genes_of(space).designs > len(x):
            return np.delete(children, repeats, 0)
        return children
