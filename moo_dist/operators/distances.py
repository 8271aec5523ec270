"""Scales and all-pairs distances in objective space. None uses BLAS, whose sums depend on its threads."""

from typing import Annotated

import numpy as np

from moo_dist.core import Floats
from moo_dist.inputs.settings import Between
from moo_dist.operators.blocks import PairTable, Rows

AllPairsSize = Annotated[int, Between(1, 5_000)]
"""The size of a set whose every pair is compared. Parents and children then make up to 100 million pairs."""

_HUGE = 1e150  # a penalty value is capped here, so that its square stays finite


def _columns(f: Floats) -> Floats:
    return np.minimum(np.maximum(f.T, -_HUGE, order="C"), _HUGE)


def unit_scaled(f: Floats) -> Floats:
    """`f` with each objective stretched to span 0..1. A constant objective becomes 0."""
    columns = _columns(f)
    columns -= columns.min(1, keepdims=True)
    columns /= np.maximum(columns.max(1, keepdims=True), 1e-300)
    return columns.T


def squared_distances(a: Floats, b: Floats) -> Floats:
    """[i, j]: the squared Euclidean distance from row i of `a` to row j of `b`."""
    return _squared(_columns(a), _columns(b))


def squared_distance_table(f: Floats) -> PairTable:
    """The same between all rows of `f`, in memory that grows only linearly."""
    columns = _columns(f)
    return PairTable(len(f), lambda rows: _squared(columns[:, rows], columns))


def _squared(a: Floats, b: Floats) -> Floats:
    total = None
    for left, right in zip(a, b, strict=True):
        term = left[:, None] - right
        term *= term
        total = term if total is None else np.add(total, term, out=total)
    return np.asarray(total)


def additive_epsilons(scaled: Floats, rows: Rows = slice(None)) -> Floats:
    """[i, j]: the least that the i-th of `rows` must fall by, in every objective, to be nowhere worse than row j.

    The objectives are as `unit_scaled` gives them.
    """
    first, *others = scaled.T
    largest = first[rows, None] - first
    for column in others:
        np.maximum(largest, column[rows, None] - column, out=largest)
    return largest
