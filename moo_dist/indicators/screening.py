"""Exact nearest distances in many objectives, where a cheap lower bound rules out nearly every pair."""

import numpy as np

from moo_dist.core import Floats
from moo_dist.operators.blocks import row_blocks

_BINS = 128
_LARGEST = 1e30  # a sum of these is finite in single precision
_SMALLEST = 1e-30  # below it, single precision soon loses digits
_SURELY_BELOW = 1 - 2e-5  # allows for the rounding of a sum of a few hundred terms


class Screen:
    """The `points`, with each objective's values sorted into bins.

    The squared gap from a front's point to a bin is at most that to any value in it. So a sum of rows of small
    tables, one for each objective, bounds a point's distances to the whole front from below.
    """

    def __init__(self, points: Floats) -> None:
        self._points = points
        self._low, self._high = np.empty((2, points.shape[1], _BINS))
        self._bins = np.empty(points.shape[::-1], np.intp)
        for values, low, high, bins in zip(points.T, self._low, self._high, self._bins, strict=True):
            distinct = np.unique(values)
            edges = np.arange(_BINS + 1) * len(distinct) // _BINS
            low[:], high[:] = distinct[edges[:-1]], distinct[np.maximum(edges[1:] - 1, edges[:-1])]
            bins[:] = high.searchsorted(values)

    def distances(self, front: Floats, plus: bool) -> Floats:
        """The distance from each point to the nearest of `front`; with `plus`, as in IGD+."""
        front = np.unique(front, axis=0)
        least = np.full(len(self._points), np.inf)
        for part in row_blocks(len(front), _BINS):
            self._lower(least, front[part], plus)
        return np.sqrt(least)

    def _lower(self, least: Floats, front: Floats, plus: bool) -> None:
        """Lower each squared distance in `least` to that of the nearest point of `front`."""
        tables = [self._bounds(k, values, plus) for k, values in enumerate(front.T.copy())]
        for rows in row_blocks(len(least), len(front)):
            points, bins, found = self._points[rows], self._bins[:, rows], least[rows]
            bounds = tables[0].take(bins[0], 0)
            term = np.empty_like(bounds)
            for table, own in zip(tables[1:], bins[1:], strict=True):
                bounds += table.take(own, 0, term, "clip")
            likeliest = bounds.argmin(1)
            np.minimum(found, _squares(front.take(likeliest, 0) - points, plus), out=found)
            bounds[np.arange(len(points)), likeliest] = np.inf
            ceiling = np.maximum(np.minimum(found, 1e38), _SMALLEST).astype(np.float32) / _SURELY_BELOW
            ceiling[found == 0] = 0
            pairs = np.flatnonzero(bounds < ceiling[:, None])
            point, rival = pairs // len(front), pairs % len(front)
            np.minimum.at(found, point, _squares(front.take(rival, 0) - points.take(point, 0), plus))

    def _bounds(self, objective: int, values: Floats, plus: bool) -> np.ndarray:
        """[bin, point]: the squared gap from the bin to each of `values`."""
        gaps = values - self._high[objective, :, None]
        if not plus:
            np.maximum(gaps, self._low[objective, :, None] - values, out=gaps)
        return np.square(gaps.clip(0, _LARGEST**0.5).astype(np.float32))


def _squares(gaps: Floats, plus: bool) -> Floats:
    if plus:
        np.maximum(gaps, 0, out=gaps)
    return np.einsum("ij,ij->i", gaps, gaps)
