"""Keeps all-pairs work within a fixed amount of memory."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

_CELLS = 2**16
_KEPT_CELLS = 2**19
Rows = slice | np.ndarray[Any, np.dtype[np.integer[Any]]]


def row_blocks(rows: int, width: int) -> list[slice]:
    """Slices that cut a `rows` x `width` table into pieces small enough for the processor's cache."""
    step = max(1, _CELLS // max(1, width))
    return [slice(start, start + step) for start in range(0, rows, step)]


class PairTable:
    """A value for each pair of `size` items, where `compute` gives some of the table's rows.

    A small table is computed once and kept. Of a large one, rows are computed whenever they are asked for.
    """

    def __init__(self, size: int, compute: Callable[[Rows], np.ndarray]) -> None:
        self._size, self._compute = size, compute
        self._whole = compute(slice(None)) if size * size <= _KEPT_CELLS else None

    def __len__(self) -> int:
        return self._size

    def row(self, index: int) -> np.ndarray:
        """One row, which must not be changed."""
        return self._compute(slice(index, index + 1))[0] if self._whole is None else self._whole[index]

    def blocks(self, chosen: np.ndarray | None = None) -> Iterator[np.ndarray]:
        """All rows or the `chosen` ones, in order, several at a time. They must not be changed."""
        if self._whole is not None:
            yield self._whole if chosen is None else self._whole.take(chosen, 0)
        else:
            for block in row_blocks(self._size if chosen is None else len(chosen), self._size):
                yield self._compute(block if chosen is None else chosen[block])
