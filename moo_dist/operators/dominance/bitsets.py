"""Pareto dominance on sets of rows packed 64 to a word.

A table of shape (words, n) holds one set in each column.
"""

import functools

import numpy as np
from numpy.typing import NDArray

from moo_dist.core import Floats, Mask
from moo_dist.operators.blocks import Rows

Bitsets = NDArray[np.uint64]


@functools.lru_cache(maxsize=4)
def singletons(n: int) -> Bitsets:
    """Column i is the set that holds row i alone."""
    rows = np.arange(n)
    octets = np.zeros((n, -(-n // 64) * 8), np.uint8)
    octets[rows, rows >> 3] = 128 >> (rows & 7)
    table = octets.view(np.uint64).T.copy()
    table.flags.writeable = False
    return table


def dominators(f: Floats) -> Bitsets:
    """Column j is the set of rows that dominate row j.

    In each objective's order, the rows that are no worse than a given one form a prefix. The prefixes of all
    objectives are intersected.
    """
    n, n_obj = f.shape
    alone = singletons(n)
    sets = ~np.zeros(alone.shape, np.uint64)
    prefixes = np.zeros((len(alone), n + 1), np.uint64)
    length, total = np.empty(n, np.intp), np.zeros(n, np.intp)
    for k in range(n_obj):
        values = f[:, k]
        order = values.argsort()
        ordered = values.take(order)
        length[order] = ordered.searchsorted(ordered, "right")
        if k == n_obj - 1:
            # Ties in the last objective are split by the total rank in the others. A strict prefix of that
            # order leaves out a row's equals, and none of its dominators.
            values = length * (n * n_obj) + total
            order = values.argsort()
            ordered = values.take(order)
            length[order] = ordered.searchsorted(ordered, "left")
        total += length
        np.bitwise_or.accumulate(alone.take(order, 1), axis=1, out=prefixes[:, 1:])
        sets &= prefixes.take(length, 1)
    return sets


def unpacked(sets: Bitsets, columns: Rows) -> Mask:
    """[j, i]: the j-th of `columns` holds row i."""
    return np.unpackbits(sets.T[columns].copy().view(np.uint8), axis=1, count=sets.shape[1]).view(bool)
