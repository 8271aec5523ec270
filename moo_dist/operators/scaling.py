"""Takes the objectives' units out of a search that adds them up, or measures distances across them."""

import numpy as np

from moo_dist.core import Floats, Population
from moo_dist.operators.dominance.sorting import best_front

_FARTHEST = 1e150  # can still be squared
_FLOATS = np.finfo(float)
_FAR = 100  # a value this many times further from the lowest than the one before it is set apart
_USUAL = 0.9
_HASTE = 3  # a best value that falls by a third of the range has that range estimated afresh


class Units:
    """The objectives as they come. It stands in for `Ranges` in a search that does not normalise."""

    def update(self, held: Population, batch: Population) -> bool:
        """Take note of a newly evaluated `batch`, and of the points that the search `held` before it.

        The answer is whether the units may have changed.
        """
        return False

    def points(self, f: Floats) -> Floats:
        """Objective vectors, along the last axis, as the search should see them."""
        return f

    def lengths(self, differences: Floats) -> Floats:
        """The same for differences between them, with the objectives on the first of two axes."""
        return differences


AS_GIVEN = Units()


class Ranges(Units):
    """Each objective in units of its estimated range on the front.

    The estimate starts as the spread of the first usable points. About once a generation it moves toward the
    range of the best front: the further, the larger a share of the points that front holds, and the more the
    objective's best value has just fallen. It shrinks more slowly than it grows, because a search scaled to an
    early, narrow front would stay there. An objective counts for nothing until it has varied.

    Only ratios of differences within one objective enter, so that a factor of a power of two changes no bit.
    """

    def __init__(self, pop: Population) -> None:
        self._origin = np.zeros(pop.f.shape[1])
        self._range = np.full(pop.f.shape[1], np.inf)
        self._violation = np.inf
        self._generation = len(pop)
        self._unseen = 0
        self._start(pop)

    def update(self, held: Population, batch: Population) -> bool:
        if is_starting := bool(self._range.max() == np.inf):
            self._start(held + batch)
        self._unseen += len(batch)
        if is_due := self._unseen >= self._generation:
            self._unseen = 0
            self._follow(held + batch)
        return is_starting or is_due

    @np.errstate(over="ignore")
    def points(self, f: Floats) -> Floats:
        return _bounded(_bounded(f - self._origin, _FLOATS.max) / self._range)

    @np.errstate(over="ignore")
    def lengths(self, differences: Floats) -> Floats:
        return _bounded(_bounded(differences, _FLOATS.max) / self._range[:, None])

    def _start(self, pop: Population) -> None:
        usable = pop.f[pop.cv < np.inf]
        for k in np.flatnonzero(self._range == np.inf) if len(usable) else ():
            self._origin[k], self._range[k] = usable[:, k].min(), usual_range(usable[:, k]) or np.inf

    @np.errstate(over="ignore")
    def _follow(self, pop: Population) -> None:
        rows = best_front(pop)
        front, violation, share = pop.f.take(rows, 0), pop.cv[rows[0]], len(rows) / len(pop)
        if violation == np.inf or violation > self._violation:
            return
        before = self._origin if violation == self._violation else front.min(0)
        self._origin, self._violation = np.minimum(before, front.min(0)), violation
        gains = (before - self._origin).tolist()
        for k, old in enumerate(self._range.tolist()):
            if old < np.inf and (new := max(usual_range(front[:, k], old), gains[k])):
                pace = min((share if new > old else share**2) + _HASTE * (gains[k] / old), 1)
                step = min(max(new / old, 1 / _FARTHEST), _FARTHEST) ** pace
                self._range[k] = min(max(old * step, _FLOATS.tiny), _FLOATS.max)


@np.errstate(over="ignore")
def usual_range(values: Floats, expected: float = 0.0) -> float:
    """How far the usual values reach above the lowest, or 0 if all are equal.

    A repeated value counts once. The highest tenth is left out, and before that all values beyond a far gap,
    which are taken for penalties. A gap that ends within twice the `expected` range is none: a front that has
    settled on a lattice of directions has many values near its lowest, and then none up to the lattice's first step.

    >>> usual_range(np.array([5.0, 6, 7, 8, 1e9, 2e9, 3e9]))
    3.0
    >>> usual_range(np.array([0, 1e-9, 2e-9, 3e-9, 0.5, 1]), expected=1)
    1.0
    """
    rises = np.unique(values)
    rises = np.minimum(rises[1:] - rises[0], _FLOATS.max)
    if not len(rises):
        return 0.0
    first = len(rises) // 4  # many fronts end in values that dwindle over decades, which is no gap
    far = (rises[first + 1 :] > np.maximum(_FAR * rises[first:-1], 2 * expected)).nonzero()[0]
    count = first + far[0] + 1 if len(far) else len(rises)
    return float(rises[int(_USUAL * count)])


def _bounded(values: Floats, limit: float = _FARTHEST) -> Floats:
    return np.maximum(np.minimum(values, limit), -limit)
