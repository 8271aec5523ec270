"""Lets an algorithm that makes one child at a time breed many in one call, and still be the same algorithm."""

from collections.abc import Callable, Iterable

import numpy as np

from moo_dist.core import Floats, Indices


class Brood:
    """One child for each column of `parents`, which holds rows of a population, bred ahead of its turn.

    If one of its parents is replaced before that turn, the child is bred again from the member now in that row.
    Whether that happens does not depend on the child. So each child is distributed exactly as if it had been
    bred in its turn, and only the order in which random numbers are drawn differs.

    `breed` takes such a table of rows, and returns a child for each column from the population as it then is.
    """

    def __init__(self, parents: Indices, breed: Callable[[Indices], Floats]) -> None:
        self._parents, self._breed = parents, breed
        self._families: list[list[int]] = parents.T.tolist()
        self._children = breed(parents)
        self._replaced: set[int] = set()

    def child(self, turn: int) -> Floats:
        """The child of column `turn`, as a batch of one. Turns come in order."""
        if not self._replaced.isdisjoint(self._families[turn]):
            is_new = np.zeros(max(self._parents.max(), *self._replaced) + 1, bool)
            is_new[list(self._replaced)] = True
            stale = turn + np.flatnonzero(is_new.take(self._parents[:, turn:]).any(0))
            self._children[stale] = self._breed(self._parents.take(stale, 1))
            self._replaced.clear()
        return self._children[turn : turn + 1]

    def replace(self, rows: Iterable[int]) -> None:
        """Take note that these rows of the population have new members."""
        self._replaced.update(rows)
