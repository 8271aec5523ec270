"""Dominance, by the one rule for constraints: lower total violation first, objectives second."""

import itertools
from collections.abc import Iterator

import numpy as np

from moo_dist.core import Floats, Indices, Mask, Population
from moo_dist.core.front import nondominated
from moo_dist.operators.blocks import PairTable, Rows
from moo_dist.operators.dominance import bitsets

_FEW_ROWS = 100  # up to here, comparing every pair beats building bitsets
_MANY_ROWS = 8192  # past here, bitsets would take tens of megabytes


def dominates(a: Population, b: Population) -> Mask:
    """For each row, whether `a`'s dominates `b`'s."""
    no_worse, better = (a.f <= b.f).T, (a.f < b.f).T
    everywhere, somewhere = no_worse[0], better[0]
    for k in range(1, len(better)):
        everywhere, somewhere = everywhere & no_worse[k], somewhere | better[k]
    pareto = everywhere & somewhere
    if not (np.count_nonzero(a.cv) or np.count_nonzero(b.cv)):
        return pareto
    return (a.cv < b.cv) | ((a.cv == b.cv) & pareto)


def dominance_table(pop: Population) -> PairTable:
    """[i, j]: row i dominates row j."""
    cv, columns = pop.cv, pop.f.T.copy()
    sets = bitsets.dominators(-pop.f) if _FEW_ROWS < len(pop) <= _MANY_ROWS else None

    def dominated_by(rows: Rows) -> Mask:
        if sets is not None:
            pareto = bitsets.unpacked(sets, rows)
        else:
            own = columns[:, rows, None]
            pareto = (own <= columns[:, None]).all(0) > (own >= columns[:, None]).all(0)
        if not np.count_nonzero(cv):
            return pareto
        return (cv[rows, None] < cv) | ((cv[rows, None] == cv) & pareto)

    return PairTable(len(pop), dominated_by)


def best_front(pop: Population) -> Indices:
    """The non-dominated rows, one per objective vector, in lexicographic order. Builds no matrix."""
    if not np.count_nonzero(pop.cv):
        return nondominated(pop.f)
    least = np.flatnonzero(pop.cv == pop.cv.min())
    return least[nondominated(pop.f[least])]


def fronts(pop: Population, enough: int | None = None) -> list[Indices]:
    """Successive non-dominated fronts, best first, until they hold `enough` rows (by default, all).

    Equal rows share a front. With two objectives a front's rows come in order of the first objective, and no
    matrix is built.
    """
    wanted = len(pop) if enough is None else min(enough, len(pop))
    peeled = _by_violation(pop) if np.count_nonzero(pop.cv) else _pareto_fronts(pop.f)
    found = []
    while wanted > 0:
        found.append(next(peeled))
        wanted -= len(found[-1])
    return found


def _by_violation(pop: Population) -> Iterator[Indices]:
    order = pop.cv.argsort(kind="stable")
    cv = pop.cv.take(order)
    steps = (cv[1:] != cv[:-1]).nonzero()[0] + 1
    for start, stop in itertools.pairwise([0, *steps.tolist(), len(cv)]):
        rows = order[start:stop]
        if stop - start == 1:
            yield rows
        else:
            yield from map(rows.take, _pareto_fronts(pop.f.take(rows, 0)))


def _pareto_fronts(f: Floats) -> Iterator[Indices]:
    if f.shape[1] == 2:
        return _sweep(f)
    return _peel_bitsets(f) if len(f) <= _MANY_ROWS else _peel_blocks(f)


def _pairs(f: Floats) -> np.ndarray:
    """Rows of two values as complex numbers, which NumPy orders lexicographically."""
    return np.ascontiguousarray(f, float).view(complex).ravel()


def _sweep(f: Floats) -> Iterator[Indices]:
    """In order of (f1, f2), a row is non-dominated if no earlier one has a lower (f2, f1)."""
    rows = _pairs(f).argsort(kind="stable")
    keys = _pairs(f[:, ::-1]).take(rows)
    while len(rows):
        dominated = keys != np.minimum.accumulate(keys)
        yield rows[~dominated]
        rows, keys = rows[dominated], keys[dominated]


def _peel_bitsets(f: Floats) -> Iterator[Indices]:
    rows, sets = np.arange(len(f)), bitsets.dominators(f)
    while len(rows):
        dominated = np.bitwise_or.reduce(sets, 0) != 0
        front = rows[~dominated]
        yield front
        rows, sets = rows[dominated], sets.compress(dominated, 1)
        sets &= ~np.bitwise_or.reduce(bitsets.singletons(len(f)).take(front, 1), 1, keepdims=True)


def _peel_blocks(f: Floats) -> Iterator[Indices]:
    """Slower than bitsets, but in memory that grows only linearly."""
    distinct, inverse = np.unique(f, axis=0, return_inverse=True)
    left = np.arange(len(distinct))
    while len(left):
        front = nondominated(distinct[left])
        yield np.isin(inverse.ravel(), left[front]).nonzero()[0]
        left = np.delete(left, front)
