"""Notices a result that holds values which no evaluation gave, as when an algorithm changes a batch in place."""

import numpy as np

from moo_dist.core.population import Floats

_MOST_ROWS = 2**23  # whose digests take 64 MB


class Audit:
    """Keeps a digest of each feasible evaluation. After some millions it gives up, and finds no fault."""

    def __init__(self, n_obj: int, n_var: int) -> None:
        self._keys = np.asarray(np.random.SFC64(0).random_raw(n_obj + n_var)) | np.uint64(1)
        self._digests, self._count = np.empty(1024, np.uint64), 0

    def add(self, f: Floats, x: Floats, cv: Floats) -> None:
        new = self._digest(f, x)[cv <= 0]
        start, self._count = self._count, self._count + len(new)
        if self._count <= _MOST_ROWS:
            if self._count > len(self._digests):
                self._digests = np.resize(self._digests, min(2 * self._count, _MOST_ROWS))
            self._digests[start : self._count] = new

    def unknown(self, f: Floats, x: Floats) -> int:
        """How many of these rows are no feasible evaluation."""
        if self._count > _MOST_ROWS:
            return 0
        return int((~np.isin(self._digest(f, x), self._digests[: self._count])).sum())

    def _digest(self, f: Floats, x: Floats) -> np.ndarray:
        bits = (np.concatenate((f, x), 1, dtype=float) + 0.0).view(np.uint64)
        return (
            bits ^ bits >> np.uint64(32)
        ) @ self._keys  # The shift lets a changed sign reach the low bits.
