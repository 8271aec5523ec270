"""The non-dominated rows of a set of any size, in memory that grows only linearly with it."""

import numpy as np

from moo_dist.core.population import Floats, Indices, Mask

_BLOCK = 256
_RANKS = np.arange(_BLOCK, dtype=np.uint8)
_BITS = np.packbits(np.eye(_BLOCK, dtype=bool), 1).view(np.uint64)
_FEW_ROWS, _MOST_RANKED = 200, 2**16


def nondominated(f: Floats) -> Indices:
    """Indices of the non-dominated rows of `f` (minimised), the first of equals, in lexicographic order."""
    order = _lexicographic(f)
    if len(f) < 2:
        return order
    # In this order only an earlier row can cover a later one, and it does so if its other objectives do.
    rest = f.T[1:].take(order, 1)
    if len(rest) == 1:
        return order[_new_minima(rest[0])]
    is_ranked = len(rest) > 2 and 2 * _BLOCK < len(f) <= _MOST_RANKED
    rest, covered = (_ranks(rest), _covered_by_bits) if is_ranked else (rest, _covered)
    kept = []
    earlier = rest[:, :0]
    for start in range(0, len(f), _BLOCK):
        block = rest[:, start : start + _BLOCK]
        rows = np.arange(start, start + block.shape[1])
        if start:
            free = ~covered(earlier, block)
            rows, block = rows[free], block.compress(free, 1)
        if len(rows):
            survives = _first_to_cover(block) == np.arange(len(rows))  # every row covers itself
            kept.append(rows[survives])
            if start + _BLOCK < len(f):
                earlier = _staircase(np.concatenate((earlier, block.compress(survives, 1)), 1))
    return order[np.concatenate(kept)]


def _lexicographic(f: Floats) -> Indices:
    """The stable order of the rows. One quick sort settles all but the rows that tie in their first value."""
    if len(f) < _FEW_ROWS:
        return np.lexsort(f.T[::-1])
    order = f[:, 0].argsort()
    first = f[:, 0].take(order)
    ties = (~(first[1:] > first[:-1])).nonzero()[0]
    if len(ties):
        tied = np.zeros(len(f), bool)
        tied[ties] = tied[ties + 1] = True
        rows = np.sort(order[tied])
        order[tied] = rows.take(np.lexsort(f.take(rows, 0).T[::-1]))
    return order


def _ranks(columns: Floats) -> np.ndarray:
    """In each row, how many distinct values lie below each."""
    ranks = np.zeros(columns.shape, np.uint16)
    for rank, values in zip(ranks, columns, strict=True):
        order = values.argsort()
        ordered = values.take(order)
        rank[order[1:]] = (ordered[1:] > ordered[:-1]).cumsum()
    return ranks


def _first_to_cover(block: Floats) -> Indices:
    """For each column, the first column that is nowhere above it."""
    # Small ranks compare faster than floats. Equal values rank in order, so an earlier column still covers.
    ranks = np.empty(block.shape, np.uint8)
    for rank, values in zip(ranks, block, strict=True):
        rank[values.argsort(kind="stable")] = _RANKS[: len(rank)]
    return _is_covered(ranks, ranks).argmax(1)


def _new_minima(values: Floats) -> Mask:
    lower = np.ones(len(values), bool)
    np.less(values[1:], np.minimum.accumulate(values)[:-1], out=lower[1:])
    return lower


def _is_covered(a: np.ndarray, b: np.ndarray) -> Mask:
    """[i, j]: column i of `a` is nowhere below column j of `b`."""
    covered = a[0][:, None] >= b[0]
    for left, right in zip(a[1:], b[1:], strict=True):
        covered &= left[:, None] >= right
    return covered


def _staircase(columns: Floats) -> Floats:
    """Columns of two values shrink to their own sorted front, which `_covered` can bisect."""
    if len(columns) != 2:
        return columns
    columns = columns[:, np.lexsort(columns[::-1])]
    return columns[:, _new_minima(columns[1])]


def _covered(earlier: Floats, block: Floats) -> Mask:
    """Which columns of `block` are nowhere below some `earlier` column."""
    if len(earlier) != 2:
        return np.logical_or.reduce(_is_covered(block, earlier), 1)
    step = earlier[0].searchsorted(block[0], "right") - 1
    return (step >= 0) & (earlier[1, step] <= block[1])


def _covered_by_bits(earlier: np.ndarray, block: np.ndarray) -> Mask:
    """The same for ranks. In each row, an earlier column looks up the set of those that it covers, held as bits."""
    size, orders = block.shape[1], block.argsort(1, kind="stable")
    # above[k, i] has all but the i lowest in row k, and gaps[k, i] is how many ranks have just those i below them.
    above = np.zeros((len(block), size + 1, _BITS.shape[1]), np.uint64)
    np.bitwise_or.accumulate(_BITS.take(orders[:, ::-1], 0), 1, out=above[:, size - 1 :: -1])
    gaps = np.diff(np.take_along_axis(block, orders, 1).astype(np.intp), prepend=-1)
    places = np.arange(size, dtype=np.uint8)
    covers = np.full((earlier.shape[1], _BITS.shape[1]), ~np.uint64(0))
    for values, sets, lengths in zip(earlier, above, gaps, strict=True):
        below = np.append(places.repeat(lengths), np.uint16(size))
        covers &= sets.take(below.take(values, mode="clip"), 0)
    words = np.bitwise_or.reduce(np.ascontiguousarray(covers.T), 1)
    return np.unpackbits(words.view(np.uint8), count=size).view(bool)
