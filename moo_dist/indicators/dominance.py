"""Fronts compared with, and merged into, each other."""

from collections.abc import Iterable

import moocore
import numpy as np
from numpy.typing import ArrayLike

from moo_dist.core import Floats, Mask
from moo_dist.operators.blocks import row_blocks

_PENDING = 100_000


def coverage(a: ArrayLike, b: ArrayLike, maximize: ArrayLike = False) -> float:
    """C(A, B) of Zitzler and Thiele: the share of the points of `b` that some point of `a` weakly dominates.

    An empty front covers nothing, and is covered in full by any front that has a point.

    >>> coverage([[0, 1], [1, 0]], [[0, 1], [2, 2], [0.5, 0.5], [-1, 3]])
    0.5
    """
    a, b = np.asarray(a, float), np.asarray(b, float)
    if not len(a) or not len(b):
        return float(len(a) > 0)
    sign = np.where(maximize, -1.0, 1.0)
    return float(np.mean(is_covered(a * sign, b * sign)))


def is_covered(a: Floats, b: Floats) -> Mask:
    """For each row of `b`, whether some row of `a` is nowhere above it."""
    own, other, covered = np.ascontiguousarray(a.T), np.ascontiguousarray(b.T), np.zeros(len(b), bool)
    if len(a) and len(own) == 2:
        first, second = own[:, own[0].argsort()]
        step = first.searchsorted(other[0], "right") - 1
        return (step >= 0) & (np.minimum.accumulate(second)[step] <= other[1])
    for rows in row_blocks(len(b), len(a)):
        covers = own[0, :, None] <= other[0, rows]
        for left, right in zip(own[1:], other[1:], strict=True):
            covers &= left[:, None] <= right[rows]
        covers.any(0, out=covered[rows])
    return covered


def pooled_reference(fronts: Iterable[Floats], maximize: ArrayLike) -> Floats:
    """The non-dominated union of `fronts`, sorted, so that it does not depend on the order they come in."""
    sign = np.where(maximize, -1.0, 1.0)
    parts: list[Floats] = []
    pending = 0
    for front in fronts:
        if len(front):
            parts.append(front * sign)
            pending += len(front)
        if pending > _PENDING:
            parts, pending = [_merged(parts)], 0
    if not parts:
        return np.empty((0, sign.size))
    pool = _merged(parts)
    return pool[np.lexsort(pool.T[::-1])] * sign + 0.0  # adding zero turns -0.0 into 0.0


def _merged(parts: list[Floats]) -> Floats:
    points = np.concatenate(parts)
    return points[moocore.is_nondominated(points)]
