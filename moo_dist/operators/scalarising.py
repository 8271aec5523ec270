"""Turns objective vectors into one value per weight vector (Zhang and Li 2007).

Arrays here have the objectives on their first axis, where NumPy reduces fastest.
"""

from typing import Literal

import numpy as np

from moo_dist.core import Floats, Indices, Mask, Population
from moo_dist.operators.blocks import row_blocks
from moo_dist.operators.scaling import AS_GIVEN, Units

Method = Literal["tchebycheff", "pbi", "weighted_sum"]

# With a weight of 0, Tchebycheff could not tell a point from one that dominates it in that objective.
_LEAST_WEIGHT = 1e-4
FARTHEST = 1e150  # can still be squared


class Ideal:
    """The lowest value of each objective among the points of least violation seen so far.

    `groups` is a table of rows of a batch. Each line of it has its own ideal point: a column of `point`.
    Offsets from it are measured in `units`.
    """

    def __init__(self, pop: Population, groups: Indices | None = None, units: Units = AS_GIVEN) -> None:
        self.units = units
        self._groups = groups
        count = 1 if groups is None else len(groups)
        self._violation = np.full(count, np.inf)
        self.point: Floats = np.full((pop.f.shape[1], count), np.inf)
        self.update(pop)

    def update(self, batch: Population) -> None:
        f = batch.f.T.copy()[:, None] if self._groups is None else batch.f.T.take(self._groups, 1)
        if np.count_nonzero(batch.cv) or np.count_nonzero(self._violation):
            cv = batch.cv[None] if self._groups is None else batch.cv.take(self._groups)
            least = np.minimum(cv.min(1), self._violation)
            self.point[:, least < self._violation] = np.inf
            self._violation = least
            f = np.where(cv == least[:, None], f, np.inf)
        np.minimum(self.point, f.min(2), out=self.point)

    def offsets(self, f: Floats, group: Indices | None = None) -> Floats:
        """(n_obj, k): how far each row of `f` is from the ideal point, or from that of its `group`.

        Distances are capped, so that a huge penalty value cannot overflow later on.
        """
        offsets = np.subtract(f.T, self.point if group is None else self.point.take(group, 1), order="C")
        offsets = self.units.lengths(offsets)
        return np.minimum(np.abs(offsets, out=offsets), FARTHEST, out=offsets)


class Scalariser:
    """One scalarising function per row of `weights`. `columns` holds the weights as the method uses them."""

    def __init__(self, weights: Floats, method: Method, theta: float = 5.0) -> None:
        self._method = method
        self._theta = theta
        self.columns: Floats = weights.T.copy()
        if method == "pbi":
            self.columns /= np.sqrt(np.square(self.columns).sum(0))
        elif method == "tchebycheff":
            np.maximum(self.columns, _LEAST_WEIGHT, out=self.columns)

    def __call__(self, offsets: Floats, columns: Floats | None = None) -> Floats:
        """The values, lower being better, of `offsets` from the ideal point, broadcast against `columns`."""
        columns = self.columns if columns is None else columns
        if self._method == "tchebycheff":
            value = offsets[0] * columns[0]
            for i in range(1, len(offsets)):
                np.maximum(value, offsets[i] * columns[i], out=value)
            return value
        along = np.einsum("i...,i...->...", offsets, columns)
        if self._method == "weighted_sum":
            return along
        # PBI: d1 + theta d2, with d2 by Pythagoras. Rounding can leave its square just below 0.
        value = along * along
        value -= np.einsum("i...,i...->...", offsets, offsets)
        np.sqrt(np.abs(value, out=value), out=value)
        value *= self._theta
        value += along
        return value

    def assign(self, offsets: Floats, cv: Floats) -> Indices:
        """For each weight in turn, the best point still free. Lower violation comes first."""
        chosen = []
        barred = np.zeros(len(cv))
        # Each weight takes one point, so the violation that it must accept is known beforehand.
        accepted = np.sort(cv)[: self.columns.shape[1]]
        for rows in row_blocks(len(accepted), len(cv)):
            values = self(offsets[:, None], self.columns[:, rows, None])
            if cv.any():
                values[cv > accepted[rows, None]] = np.inf
            for row in values:
                row += barred
                chosen.append(row.argmin())
                barred[chosen[-1]] = np.inf
        return np.array(chosen)


def improves(value: Floats, cv: Floats, old_value: Floats, old_cv: Floats) -> Mask:
    """Where a point is strictly better than the old one: lower violation first, then a lower value."""
    if np.count_nonzero(cv) or np.count_nonzero(old_cv):
        return (cv < old_cv) | ((cv == old_cv) & (value < old_value))
    return value < old_value
