"""The ways in which the decomposition makes a child, and how often it takes each."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from moo_dist.algorithms.auto.shares import Shares
from moo_dist.algorithms.surrogate.linear import product
from moo_dist.core import Floats, Mask, Space
from moo_dist.operators.variation import permutations, typed
from moo_dist.operators.variation.genes import genes_of

_EVEN = 0.2  # the part of the children that is shared evenly among the moves
_MEMORY = 1500  # children, and at most a tenth of the budget
_ETA = 20


class Family(NamedTuple):
    """A row for each child: its parent `x`, two mates, and the steps that last improved those mates."""

    x: Floats
    a: Floats
    b: Floats
    trail_a: Floats
    trail_b: Floats


class Move(NamedTuple):
    make: Callable[[Family], Floats]
    near: bool
    """Whether the mates are the parent's neighbours, and not any members."""


def one_number(rng: np.random.Generator, space: Space, x: Floats) -> Floats:
    """`x`, with a step in one number of each row. Its length spans four decades, and at a bound it turns inward."""
    x, numbers, draws = x.copy(), genes_of(space).numbers, rng.random((2, len(x)))
    columns = numbers.take((draws[0] * len(numbers)).astype(np.intp))
    steps = rng.standard_normal(len(x)) * 0.5 * 10 ** (-4 * draws[1] ** 2) * space.span.take(columns)
    places = np.arange(len(x)), columns
    old = x[places]
    is_stuck = old == np.where(steps > 0, space.upper.take(columns), space.lower.take(columns))
    x[places] = np.where(is_stuck, old - steps, old + steps)
    return x


def one_gene(rng: np.random.Generator, space: Space, x: Floats, kind: permutations.Moves) -> Floats:
    """`x`, with one gene of any type changed in each row."""
    return typed.nudge(rng, space, x, _ETA, kind)


class Moves:
    """Makes children, and learns from their gains which moves pay.

    `shapes` are the matrices that the evolution strategies have learnt, where there are any.
    """

    def __init__(self, space: Space, rng: np.random.Generator, budget: int) -> None:
        self._space, self._rng, self._genes = space, rng, genes_of(space)
        self._spans = np.zeros(space.n_var)
        self._spans[self._genes.numbers] = space.span[self._genes.numbers]
        self.shapes: Floats | None = None
        self._numeric = self._for_numbers() if len(self._genes.numbers) else []
        self._moves = self._numeric + self._for_other_types()
        self._is_near = np.array([move.near for move in self._moves])
        self._shares = Shares(np.full(len(self._moves), _EVEN / len(self._moves)))
        self._memory = min(budget / 10, _MEMORY)

    def _for_numbers(self) -> list[Move]:
        both = self._difference, self._few_differences, self._blend
        near = self._line, self._mean, self._trail, self._one_number, self._gaussian, self._shaped
        return [Move(make, True) for make in both + near] + [
            Move(make, False) for make in (*both, self._toward)
        ]

    def _for_other_types(self) -> list[Move]:
        """A permutation has moves for a tour and moves for a schedule, so that their gains show which it is."""
        kinds: list[permutations.Moves] = ["tour", "schedule"] if self._genes.orders else ["both"]
        return [
            move
            for kind in kinds
            for move in (
                Move(partial(self._crossover, kind), True),
                Move(partial(self._crossover, kind), False),
                Move(partial(self._genes_changed, kind, 1), True),
                Move(partial(self._genes_changed, kind, 2), True),
            )
            if len(self._genes.labels) or self._genes.orders
        ]

    def draw(self, size: int) -> Mask:
        """Settle the moves of the next `size` children. Gives for each whether it wants neighbours as mates."""
        self._ends = (self._shares.shares.cumsum() * size + self._rng.random()).astype(np.intp)
        self._ends[-1] = size
        self._drawn = self._ends.searchsorted(np.arange(size), "right")
        return self._is_near.take(self._drawn)

    def children(self, family: Family) -> Floats:
        x, start = np.empty_like(family.x), 0
        for move, end in zip(self._moves, self._ends.tolist(), strict=True):
            if end > start:
                x[start:end] = move.make(Family(*[part[start:end] for part in family]))
            start = end
        if 0 < len(self._numeric) < len(self._moves):  # Arithmetic means nothing for the other types.
            places = slice(self._ends[len(self._numeric) - 1]), self._genes.unordered
            x[places] = family.x[places]
        return x

    def learn(self, gains: Floats) -> None:
        """Note how much each of the last children gained. Only their sizes within the batch count."""
        count, worth = len(self._moves), np.sqrt(gains)
        if total := worth.sum():
            worth *= np.count_nonzero(worth) / total
        costs = np.bincount(self._drawn, minlength=count)
        self._shares.credit(
            np.bincount(self._drawn, worth, count), costs, 1 / (1 + len(gains) / self._memory)
        )

    def _uniform(self, low: float, high: float, family: Family) -> Floats:
        return self._rng.uniform(low, high, (len(family.x), 1))

    def _difference(self, family: Family) -> Floats:
        return family.x + self._uniform(0.2, 0.9, family) * (family.a - family.b)

    def _few_differences(self, family: Family) -> Floats:
        draws = self._rng.random(family.x.shape)
        few = draws <= draws.min(1, keepdims=True) + 0.2 * self._uniform(0, 1, family) ** 3
        return family.x + few * np.minimum(self._uniform(0.3, 1.5, family), 1) * (family.a - family.b)

    def _blend(self, family: Family) -> Floats:
        """About half of the variables go to the mate's value, or near it."""
        draws = self._rng.random(family.x.shape)
        return family.x + (draws < 0.5) * (0.8 + 0.8 * draws) * (family.a - family.x)

    def _line(self, family: Family) -> Floats:
        return family.x + self._uniform(-0.8, 0.6, family) * (family.a - family.x)

    def _toward(self, family: Family) -> Floats:
        return family.x + self._uniform(0, 1, family) * (family.a - family.x) + 0.3 * family.trail_b

    def _mean(self, family: Family) -> Floats:
        onward = self._uniform(0, 0.5, family) * (family.trail_a + family.trail_b)
        return (family.x + family.a + family.b) / 3 + onward

    def _trail(self, family: Family) -> Floats:
        along = self._uniform(-0.5, 1.5, family) * family.trail_a
        return family.x + along + self._uniform(-1, 1, family) * family.trail_b

    def _one_number(self, family: Family) -> Floats:
        return one_number(self._rng, self._space, family.x)

    def _deviations(self, family: Family) -> Floats:
        """For each variable: somewhat less, as a rule, than the root mean square of the first mate's trail."""
        steps = family.trail_a / np.where(self._spans, self._spans, np.inf)
        usual = np.sqrt((steps * steps).sum(1, keepdims=True) / len(self._genes.numbers))
        return usual * np.exp(self._uniform(-2, 0.7, family)) * self._spans

    def _gaussian(self, family: Family) -> Floats:
        return family.x + self._rng.standard_normal(family.x.shape) * self._deviations(family)

    def _shaped(self, family: Family) -> Floats:
        if self.shapes is None:
            return self._gaussian(family)
        shape, steps = self.shapes[int(self._rng.random() * len(self.shapes))], np.zeros(family.x.shape)
        steps[:, self._genes.numbers] = product(self._rng.standard_normal((len(steps), len(shape))), shape.T)
        return family.x + steps * self._deviations(family)

    def _crossover(self, kind: permutations.Moves, family: Family) -> Floats:
        parents = np.concatenate((family.x, family.a))
        return typed.crossover(self._rng, self._space, parents, 1, _ETA, kind)[: len(family.x)]

    def _genes_changed(self, kind: permutations.Moves, count: int, family: Family) -> Floats:
        x = family.x
        for _ in range(count):
            x = one_gene(self._rng, self._space, x, kind)
        return x
