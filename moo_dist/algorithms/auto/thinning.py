"""Drops points from a front of scaled objectives: those at its steep ends, and those that crowd each other."""

import numpy as np

from moo_dist.algorithms.auto import rays
from moo_dist.core import Floats, Indices
from moo_dist.core.front import nondominated

_FAR = 1000


def proper(y: Floats, steepest: float = 100) -> Indices:
    """The rows that give up no more than about `steepest` times what they gain against any other."""

    def bounded(y: Floats) -> Indices:
        return nondominated(y + y.sum(1, keepdims=True) / steepest)

    rows, columns = bounded(y), np.ascontiguousarray(y.T)
    ranges = np.ptp(columns, axis=1)
    if (ranges <= 2 * np.ptp(columns.take(rows, 1), axis=1)).all():
        return rows
    # A unit that is far too small would make most of the front look steep, and so stay too small.
    return np.union1d(rows, bounded(y / [_range_below_penalties(values) or 1 for values in columns]))


def _range_below_penalties(values: Floats) -> float:
    """Penalties lie far above both the unit and all other values, unless those dwindle over decades themselves."""
    rises = np.sort(values - values.min())
    count = rises.searchsorted(rises[-1] / _FAR, "right")
    below = rises[count - 1]
    is_apart = (
        count < len(rises) and rises[count] > _FAR * max(below, 1) and below <= _FAR * rises[count // 2]
    )
    return float(below if is_apart else rises[-1])


def thinned(y: Floats, size: int, offset: Floats) -> Indices:
    """About `size` rows, and no more: the best in each objective, and the lowest in each cell of a grid of rays.

    The grid is moved by `offset` cells.
    """
    ends, m = np.unique(y.argmin(0)), y.shape[1]
    size -= len(ends)
    order = y.sum(1).argsort(kind="stable")
    places = np.ascontiguousarray(rays.anchors_of(y.take(order, 0).clip(-1, 3)).T)
    codes = np.asarray(np.random.SFC64(0).random_raw(m)).view(np.int64)
    coarse, fine, best = 1 / 16, np.inf, np.zeros(len(y), np.int64)
    cells = size ** (1 / (m - 1))
    for _ in range(12):
        keys = codes @ np.floor(places * cells + offset[:, None]).astype(np.int64)
        count = np.count_nonzero(np.diff(np.sort(keys))) + 1
        if count <= size:
            coarse, best = cells, keys
            if count > 0.9 * size:
                break
        else:
            fine = cells
        guess = cells * (0.95 * size / count) ** (1 / min(m - 1, 3))
        cells = min(guess if coarse < guess < fine else (coarse * fine) ** 0.5, 1e15)
    return np.union1d(ends, order[np.unique(best, return_index=True)[1]])
