"""Ranking by the number of dominators (Fonseca and Fleming 1993)."""

import numpy as np

from moo_dist.core import Indices, Population
from moo_dist.operators.dominance.sorting import dominance_table

_BLOCK = 128
_EARLIER = np.tri(_BLOCK, k=-1, dtype=bool)


def dominator_counts(pop: Population) -> Indices:
    """For each row, how many rows dominate it. Memory grows only linearly with a large population."""
    if pop.f.shape[1] != 2:
        return sum((block.sum(0) for block in dominance_table(pop).blocks()), np.zeros(len(pop), np.intp))
    order = np.lexsort((pop.f[:, 1], pop.f[:, 0], pop.cv))
    first, second, cv = pop.f[:, 0].take(order), pop.f[:, 1].take(order), pop.cv.take(order)
    new_violation = cv[1:] != cv[:-1]
    # In this order only earlier rows can cover a row: those that are no higher in violation, then in f2.
    key = np.empty_like(order)
    key[np.lexsort((second, cv))] = np.arange(len(pop))
    # The count of a row's first copy holds for the others, since equal rows do not dominate each other.
    original = np.arange(len(pop))
    original[1:] *= new_violation | (first[1:] != first[:-1]) | (second[1:] != second[:-1])
    counts = np.empty_like(order)
    counts[order] = _earlier_and_lower(key).take(np.maximum.accumulate(original))
    return counts


def _earlier_and_lower(key: Indices) -> Indices:
    """For each item of a permutation, how many lower ones precede it."""
    counts = np.empty_like(key)
    seen = np.zeros_like(key)
    for start in range(0, len(key), _BLOCK):
        block = key[start : start + _BLOCK]
        within = (block[:, None] > block) & _EARLIER[: len(block), : len(block)]
        counts[start : start + _BLOCK] = seen.cumsum().take(block) + within.sum(1, dtype=np.uint8)
        seen[block] = 1
    return counts
