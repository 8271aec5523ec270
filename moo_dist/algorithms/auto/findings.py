"""All that a run has found: its front, the scale of its objectives, and how much each part has added."""

from collections.abc import Generator

import numpy as np

from moo_dist.algorithms.auto import rays
from moo_dist.algorithms.auto.thinning import proper, thinned
from moo_dist.core import Floats, Indices, Population, Space
from moo_dist.core.front import nondominated
from moo_dist.operators.dominance.sorting import best_front
from moo_dist.operators.scaling import usual_range

Turn = Generator[Floats, Population, None]
"""Yields points, and is sent them evaluated, as `Findings.add` gives them."""

INFEASIBLE = 1e150
"""A price of violation that outweighs any difference in height."""

_LEAST_VIOLATION, _FARTHEST = 1e-90, 1e30
_SHRINKING = 0.3  # the least that is left of a unit when the front is settled
_PROBES = 32  # rays of each of the two kinds along which gains are measured
_CAPACITY, _CAPACITY_PAST_TWO = 3000, 1200  # by the number of objectives


class Findings:
    """The archive. As of the last `settle`, `front` has the non-dominated points among the least violating.

    `core` is the front that guides the search. It leaves out the ends that gain almost nothing for what they give
    up. Until a point is feasible it ignores the constraints, because the least violation is a single point, which
    spans no range and may lie far from any feasible one.
    """

    def __init__(self, space: Space, rng: np.random.Generator) -> None:
        self.spent, self._rng = 0, rng
        self.front = self.core = Population(
            np.empty((0, space.n_var)), np.empty((0, space.n_obj)), np.empty(0)
        )
        self._new: list[Population] = []
        self._capacity = _CAPACITY if space.n_obj == 2 else _CAPACITY_PAST_TWO
        # These two are of halved objectives, whose differences cannot overflow. An infinite unit makes an objective
        # or a constraint count for nothing, until it has varied.
        self._origin, self._unit = np.zeros(space.n_obj), np.full(space.n_obj, np.inf)
        self._violation_unit = np.full(space._n_sides, np.inf)

    def add(self, batch: Population) -> Population:
        """Keep `batch`, and give it back with its violation free of the constraints' units."""
        self.spent += len(batch)
        cv = self._violations(batch) if len(self._violation_unit) else batch.cv
        self._new.append(Population(batch.x, batch.f, cv))
        return self._new[-1]

    def everything(self) -> Population:
        """The front, and the points since it was settled."""
        return Population._joined([self.front, *self._new])

    def scaled(self, f: Floats) -> Floats:
        """Objectives in units of the core's ranges."""
        y = (f / 2 - self._origin) / self._unit
        return np.maximum(np.minimum(y, _FARTHEST, out=y), -_FARTHEST, out=y)

    def places(self, f: Floats) -> Floats:
        """The anchors of the rays through points on or near the front."""
        return rays.anchors_of(self.scaled(f).clip(-1, 2))

    def gains(self, counts: Indices) -> Floats:
        """How much each stretch of the points since the last `settle` improves the front, taken alone.

        That is the mean fall in height along rays through the front and beside it. Until a point is feasible, it
        is the fall in the least violation.
        """
        new, starts, least = Population._joined(self._new), counts.cumsum() - counts, self.front.cv[0]
        if least > 0:
            return np.maximum(least - np.minimum.reduceat(new.cv, starts), 0)
        front = self.front.f
        on_front = self.places(front.take(self._rng.integers(len(front), size=_PROBES), 0))
        probes = np.concatenate((rays.random_anchors(self._rng, _PROBES, front.shape[1]), on_front))
        y = np.where(new.cv[:, None] > 0, _FARTHEST, self.scaled(new.f))
        before, after = (rays.heights(each, probes) for each in (self.scaled(front), y))
        return (before.min(1, keepdims=True) - np.minimum.reduceat(after, starts, 1)).clip(0, 1).mean(0)

    def settle(self) -> None:
        """Bring the front, the core and the scale up to date."""
        pool, self._new = self.everything(), []
        self._start_scale(pool)
        self.front = guide = self._bounded(pool[best_front(pool)])
        if 0 < guide.cv[0] < np.inf:
            pool += self.core
            pool = pool[pool.cv < np.inf]
            guide = self._bounded(pool[nondominated(pool.f)])
        self.core = guide[proper(self.scaled(guide.f))]
        if guide.cv[0] < np.inf:
            self._follow_scale(self.core.f / 2)

    def _bounded(self, front: Population) -> Population:
        if len(front) <= self._capacity:
            return front
        return front[
            thinned(self.scaled(front.f), self._capacity * 7 // 8, self._rng.random(len(self._unit)))
        ]

    def _violations(self, batch: Population) -> Floats:
        """Each constraint counts in units of its median excess in the first batch that violates it."""
        excess, usable = np.maximum(batch.g, 0), batch.cv < np.inf
        for k in np.flatnonzero(self._violation_unit == np.inf):
            if len(over := np.sort(excess[usable & (excess[:, k] > 0), k])):
                self._violation_unit[k] = over[len(over) // 2]
        total = np.minimum(np.maximum((excess / self._violation_unit).sum(1), _LEAST_VIOLATION), _FARTHEST)
        return np.where(usable, total * (batch.cv > 0), np.inf)

    def _start_scale(self, pool: Population) -> None:
        for k in np.flatnonzero(self._unit == np.inf):
            if len(values := pool.f[pool.cv < np.inf, k] / 2):
                self._origin[k], self._unit[k] = values.min(), usual_range(values) or np.inf

    def _follow_scale(self, halves: Floats) -> None:
        """A unit shrinks only by degrees, because a search scaled to an early, narrow front would stay there."""
        columns = np.ascontiguousarray(halves.T)
        self._origin = columns.min(1)
        ranges = columns.max(1) - self._origin
        self._unit = np.where(ranges > 0, np.maximum(ranges, _SHRINKING * self._unit), self._unit)
