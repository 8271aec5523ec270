"""Keeps children from repeating a design that the population already holds."""

import functools
from collections.abc import Callable, Sequence

import numpy as np

from moo_dist.core import Floats, Indices, Space
from moo_dist.operators.variation.genes import Genes, genes_of

_PATIENCE = 20  # rounds in a row that find nothing new, after which a way of changing repeats is given up


def renewed(
    space: Space, x: Floats, members: Floats, changes: Sequence[Callable[[Floats], Floats]]
) -> tuple[Floats, Indices]:
    """`x`, with each row that repeats a member or another row changed until it does not.

    The first of the `changes` is applied over and over while it helps, and then the next. Also given are the rows
    that are still repeats, because they all failed or the space holds no other design. All points are canonical.
    On a discrete space, a row is judged by what the problem's repair would make of it.
    """
    return unrepeated(space, x, keys_of(space, members), changes)


def keys_of(space: Space, x: Floats) -> set[float]:
    """Hashes of the canonical points `x`."""
    return set(_keys(genes_of(space), x))


def unrepeated(
    space: Space, x: Floats, known: set[float], changes: Sequence[Callable[[Floats], Floats]]
) -> tuple[Floats, Indices]:
    """As `renewed`, for designs that are `known` by their keys. Those of the new rows are added."""
    x, genes = x.copy(), genes_of(space)
    repair = space._repair if space._repair and genes.is_discrete else np.asarray
    repeats = np.array(_repeats(_keys(genes, repair(x)), known), np.intp)
    for change in changes:
        fruitless = 0
        while len(repeats) and len(known) < genes.designs and fruitless < _PATIENCE:
            x[repeats] = changed = change(x.take(repeats, 0))
            repeats = repeats.take(_repeats(_keys(genes, repair(changed)), known))
            fruitless = fruitless + 1 if len(repeats) == len(changed) else 0
    return x, repeats


@functools.lru_cache(8)
def _multipliers(n_var: int) -> np.ndarray:
    return np.random.SFC64(0).random_raw(n_var) | np.uint64(1)


def _keys(genes: Genes, x: Floats) -> list[float]:
    """A hash of each row. Two designs that share one cost no more than a needless change."""
    if genes.weights is not None:
        return list((x @ genes.weights).tolist())
    words = np.ascontiguousarray(x).view(np.uint64)
    mixed = words >> np.uint64(40)  # Small whole numbers differ only in their high bits.
    mixed ^= words
    return list((mixed @ _multipliers(x.shape[1])).tolist())


def _repeats(keys: list[float], known: set[float]) -> list[int]:
    """The places of the `keys` that are `known`. The others become known."""
    found = []
    for row, key in enumerate(keys):
        if key in known:
            found.append(row)
        else:
            known.add(key)
    return found
