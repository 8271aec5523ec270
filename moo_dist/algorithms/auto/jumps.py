"""How a descent leaves a local minimum of one variable. Places and lengths are shares of the variable's range."""

import numpy as np

from moo_dist.algorithms.auto.shares import Shares
from moo_dist.core import Floats, Indices, Mask

_REMEMBERED = 0.4  # the share of blind jumps whose length has helped before
_SCOUT_LIFE, _FIRST_STRIDE = 14, 0.04
_LEAST_BLIND, _LEAST_SCOUTING, _MEMORY = 0.2, 0.15, 0.96
_GROW, _SHRINK = 1.5, 0.6


def adapted(steps: Floats, helped: Mask) -> Floats:
    """Steps that helped grow, and the others turn round and shrink."""
    return np.minimum(np.maximum(np.where(helped, _GROW, -_SHRINK) * steps, -0.5), 0.5)


class Jumps:
    """A jump is blind, or goes to where the variable's scout is. The two share the jumps by their successes.

    A blind jump has a length drawn over decades, or one that helped lately: local minima are often evenly spaced.
    A scout starts anywhere in the range and descends on its own, so that it finds the floor of a narrow basin.
    """

    def __init__(self, rng: np.random.Generator, count: int, n: int) -> None:
        self._rng, self._shares = rng, Shares(np.array([_LEAST_BLIND, _LEAST_SCOUTING]))
        self._lengths = 10 ** rng.uniform(-2, 0, 30)
        self._scouts = np.zeros((4, count, n))  # place, the objectives' rise there, stride, and jumps left

    def recall(self, rows: Indices) -> None:
        """End the scouts of these descents."""
        self._scouts[3, rows] = 0

    def drawn(self, genes: slice, places: Floats) -> Floats:
        """A jump from each of `places`, which have a row for each descent and a column for each of `genes`."""
        scouts, rises, strides, lives = self._scouts[:, :, genes]
        kind, size, sign, sending = self._rng.random((4, *places.shape))
        remembered = self._lengths.take((size * len(self._lengths)).astype(np.intp))
        blind = np.copysign(np.where(kind < _REMEMBERED, remembered, 10 ** (-2.5 * size**1.5)), sign - 0.5)
        blind = np.where(np.abs(places + blind - 0.5) > 0.5, -blind, blind)
        share = self._shares.shares[1]
        if np.count_nonzero(sent := (lives == 0) & (sending < share / (share + _SCOUT_LIFE * (1 - share)))):
            scouts[sent], rises[sent], lives[sent] = size[sent], np.inf, _SCOUT_LIFE
            strides[sent] = np.copysign(_FIRST_STRIDE / _GROW, sign[sent] - 0.5)
        self._targets = np.minimum(np.maximum(np.where(lives > 0, scouts + strides, places + blind), 0), 1)
        self._jumps: Floats = self._targets - places
        return self._jumps

    def learn(self, genes: slice, rises: Floats, helped: Mask, is_long: Mask) -> None:
        """Note what the last jumps gave. A jump `is_long` if the variable's own step could not have made it."""
        scouts, lowest, strides, lives = self._scouts[:, :, genes]
        is_scout, is_lower, lengths = lives > 0, rises < lowest, np.abs(self._jumps)
        np.copyto(scouts, self._targets, where=is_lower)
        np.minimum(lowest, rises, out=lowest)
        strides[:] = adapted(strides, is_lower)
        lives[:] = (lives - is_scout) * ~helped
        found = helped & is_long
        escapes = np.bincount(is_scout[found & (lengths > 0.02)], minlength=2)
        self._shares.credit(escapes, np.bincount(is_scout.ravel(), minlength=2), _MEMORY)
        self._lengths = np.concatenate((lengths[found], self._lengths))[: len(self._lengths)]
