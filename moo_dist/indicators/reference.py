"""A reference front, arranged so that each of its points is compared with only a few of a front's."""

import math
from functools import cached_property

import numpy as np

from moo_dist.core import Floats, Indices
from moo_dist.indicators.screening import Screen
from moo_dist.operators.blocks import row_blocks

_TILE = 64
_TILED_OBJECTIVES = 3  # in more, a tile's box rules out too few points
_MANY_PAIRS = 100_000


class Reference:
    """The reference `points`. Their arrangement is made when first needed, and serves every later front."""

    def __init__(self, points: Floats) -> None:
        self.points = points

    def beats_all_pairs(self, front: Floats) -> bool:
        """Whether `distances` is quicker than trying every pair."""
        return len(front) * len(self.points) >= _MANY_PAIRS

    def distances(self, front: Floats, plus: bool) -> Floats:
        """The distance from each reference point to the nearest point of `front`.

        With `plus`, only the objectives in which the front's point is worse count, as in IGD+.
        """
        if front.shape[1] > _TILED_OBJECTIVES:
            return self._screen.distances(front, plus)
        rows, tiles, ends = self._tiles
        columns = np.ascontiguousarray(front.T)
        least = np.empty(len(self.points))
        for block in row_blocks(len(rows), front.size):
            tile, point = _candidates(columns, ends[:, :, block], plus)
            # One allocation, which the allocator keeps for the next front; two cost fresh pages every time.
            squares, members = np.zeros((2, len(tile), rows.shape[1]))
            for own, values in zip(columns, tiles[:, block], strict=True):
                values.take(tile, 0, out=members, mode="clip")
                squares += _squares(np.subtract(own[point, None], members, out=members), plus)
            least[rows[block]] = np.minimum.reduceat(squares, tile.searchsorted(np.arange(tile[-1] + 1)))
        return np.sqrt(least)

    @cached_property
    def _screen(self) -> Screen:
        return Screen(self.points)

    @cached_property
    def _tiles(self) -> tuple[Indices, Floats, Floats]:
        """Row numbers (tile, member), values (objective, tile, member) and bounds (2, objective, tile)."""
        count = len(self.points)
        halvings = max(math.ceil(math.log2(count / _TILE)), 0)
        # Some points are taken twice, so that every halving is exact.
        padded = -(-count // 2**halvings) * 2**halvings
        rows = (np.arange(padded) * count // padded)[None]
        columns = np.ascontiguousarray(self.points.T)
        for _ in range(halvings):
            values = columns.take(rows, 1)
            widest = values[np.ptp(values, axis=2).argmax(0), np.arange(len(rows))]
            half = rows.shape[1] // 2
            rows = np.take_along_axis(rows, widest.argpartition(half, axis=1), 1).reshape(-1, half)
        tiles = columns.take(rows, 1)
        return rows, tiles, np.stack([tiles.min(2), tiles.max(2)])


def _squares(gap: Floats, plus: bool) -> Floats:
    if plus:
        np.maximum(gap, 0, out=gap)
    return np.square(gap, out=gap)


def _candidates(columns: Floats, ends: Floats, plus: bool) -> tuple[Indices, ...]:
    """The pairs (tile, point) in which the point may be the nearest to some member of the tile.

    Each tile has a champion: a point that is near both ends of its box. In each objective, a rival's squared
    gap minus the champion's is monotonic across the box, so it is least at an end. A rival that loses even on
    the sum of those least values loses everywhere in the box. This is the filter of Kanungo et al. (2002).
    """
    low, high = _squares(columns[:, None] - ends[..., None], plus)
    tiles = np.arange(ends.shape[2])
    champion = (low.sum(0) + high.sum(0)).argmin(1)
    low -= low[:, tiles, champion, None]
    high -= high[:, tiles, champion, None]
    may_win = np.minimum(low, high, out=low).sum(0) < 0
    may_win[tiles, champion] = True
    return np.divmod(may_win.ravel().nonzero()[0], columns.shape[1])
