"""Evolution strategies that learn a covariance, for problems whose variables interact."""

import math

import numpy as np

from moo_dist.algorithms.auto import rays
from moo_dist.algorithms.auto.findings import INFEASIBLE, Findings, Turn
from moo_dist.core import Floats, Indices, Population, Space
from moo_dist.operators.variation.genes import genes_of

_GENERATIONS, _MOST = 600, 6  # the budget for each strategy, in broods; and the most strategies
_MOST_BROOD = 70
_HASTE = 1.5  # times the paper's learning rates
_SOFTNESS = 0.1
_FLAT = 1e-4  # a spread of values at which a strategy has converged
_KEEPS_SHAPE = 0.7


class Strategies:
    """Matrix-adaptation strategies (Beyer and Sendhoff 2017), side by side, each on a ray of its own.

    A step is a matrix of `shapes` times a standard normal vector, in units of sigma and of each variable's range.
    One that has converged starts again on another ray, from the best point there, and mostly keeps its shape.
    """

    def __init__(self, space: Space, budget: int, rng: np.random.Generator, findings: Findings) -> None:
        self._space, self._rng, self._findings = space, rng, findings
        self._columns = genes_of(space).numbers
        n = len(self._columns)
        brood = min(int(1.5 * (4 + 3 * math.log(n)) * max(budget / (300 * n), 1) ** 0.25), _MOST_BROOD)
        self._brood, count = brood, min(max(round(budget / (brood * _GENERATIONS)), 1), _MOST)
        weights = math.log((brood + 1) / 2) - np.log(np.arange(1, brood // 2 + 1))
        self._weights = weights / weights.sum()
        mass = 1 / (self._weights**2).sum()
        self._c_path = (mass + 2) / (n + mass + 5)
        self._c_one = _HASTE * 2 / ((n + 1.3) ** 2 + mass)
        self._c_many = min(1 - self._c_one, _HASTE * 2 * (mass - 1.75 + 1 / mass) / ((n + 2) ** 2 + mass))
        self._push = math.sqrt(mass * self._c_path * (2 - self._c_path))
        self._means, self._anchors = np.zeros((count, space.n_var)), np.zeros((count, space.n_obj))
        self._sigmas, self._paths, self._age = np.zeros(count), np.zeros((count, n)), np.zeros(count)
        self.shapes = np.tile(np.eye(n), (count, 1, 1))
        self._ended: Indices = np.arange(count)

    def turn(self, evaluations: int) -> Turn:
        end = self._findings.spent + evaluations
        while self._findings.spent < end:
            if len(self._ended):
                self._restart(self._ended)
            yield from self._generation()

    def _restart(self, rows: Indices) -> None:
        rng, core, count = self._rng, self._findings.core, len(rows)
        self._anchors[rows] = anchors = 1.2 * rays.random_anchors(rng, count, self._space.n_obj)
        self._means[rows] = core.x[rays.heights(self._findings.scaled(core.f), anchors).argmin(1)]
        self._sigmas[rows] = 0.2 * 0.09 ** rng.random(count)
        self._paths[rows] = self._age[rows] = 0
        self.shapes[rows[rng.random(count) > _KEEPS_SHAPE]] = np.eye(len(self._columns))

    def _generation(self) -> Turn:
        space, columns, (count, n), brood = self._space, self._columns, self._paths.shape, self._brood
        draws = self._rng.standard_normal((count, brood, n))
        steps = draws @ self.shapes.transpose(0, 2, 1)
        scales = self._sigmas[:, None, None] * space.span[columns]
        x = np.repeat(self._means[:, None], brood, 1)
        x[:, :, columns] += scales * steps
        inside = space.clip(x)
        children = yield inside.reshape(count * brood, -1)

        values = self._values(children)
        ordered = np.sort(values, 1)
        spread = ordered[:, brood // 2] - ordered[:, 0]
        # A point outside the box was evaluated on the bound, and pays for the distance.
        values += (((x - inside)[:, :, columns] / scales) ** 2).sum(2) * (spread / n)[:, None]
        values += INFEASIBLE * children.cv.reshape(count, brood)
        best = values.argsort(1, kind="stable")[:, : len(self._weights)] + np.arange(count)[:, None] * brood
        draws, steps = draws.reshape(-1, n).take(best, 0), steps.reshape(-1, n).take(best, 0)
        self._means[:, columns] += scales[:, 0] * (self._weights @ steps)
        self._adapt(draws, steps)
        self._age += 1
        is_flat = (spread < _FLAT) & (self._age > 10)
        self._ended = (is_flat | (self._sigmas < 1e-9) | (self._age > 100 + 30 * n)).nonzero()[0]

    def _values(self, children: Population) -> Floats:
        """Heights with the corner rounded off, since a strategy stalls on a sharp ridge."""
        y = (
            self._findings.scaled(children.f).reshape(len(self._anchors), self._brood, -1)
            - self._anchors[:, None]
        )
        top = y.max(2)
        return top + _SOFTNESS * np.log(np.exp((y - top[:, :, None]) / _SOFTNESS).sum(2))

    def _adapt(self, draws: Floats, steps: Floats) -> None:
        """Learn from the best children, in order. Sigma takes over any change in a shape's size."""
        shapes, n = self.shapes, len(self._columns)
        self._paths = paths = (1 - self._c_path) * self._paths + self._push * (self._weights @ draws)
        along = shapes @ paths[:, :, None]
        shapes *= 1 - (self._c_one + self._c_many) / 2
        shapes += self._c_one / 2 * along * paths[:, None]
        shapes += (steps.transpose(0, 2, 1) * (self._c_many / 2 * self._weights)) @ draws
        sizes = np.sqrt((shapes**2).sum((1, 2)) / n)
        shapes /= sizes[:, None, None]
        change = np.exp(np.minimum(self._c_path / 2 * ((paths**2).sum(1) / n - 1), 1))
        self._sigmas = np.minimum(self._sigmas * sizes * change, 0.5)
