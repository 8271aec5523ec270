"""Independent descents that change one variable at a time, for problems whose variables hardly interact."""

import numpy as np

from moo_dist.algorithms.auto import rays
from moo_dist.algorithms.auto.findings import Findings, Turn
from moo_dist.algorithms.auto.jumps import Jumps, adapted
from moo_dist.core import Floats, Indices, Population, Space
from moo_dist.operators.variation.genes import genes_of

_BUDGET_PER_VARIABLE, _MOST_VARIABLES = 1500, 240  # for one descent, and in all descents together
_PATIENCE, _LONGEST = 20, 100  # sweeps without progress, and in all
_PROGRESS = 0.06  # of a descent's height above the front
_FRESH = 0.4  # the share of descents that start at a random point


class Descents:
    """A sweep tries a step and a jump in each variable, and then all those that helped together.

    A trial helps if it is better in some objective and worse in none, or less violating. Each variable's step
    grows when it helps, and otherwise turns round and shrinks. Lengths are shares of a variable's range.
    """

    def __init__(self, space: Space, budget: int, rng: np.random.Generator, findings: Findings) -> None:
        self._space, self._rng, self._findings = space, rng, findings
        self._columns = columns = genes_of(space).numbers
        n = len(columns)
        count = max(min(round(budget / (n * _BUDGET_PER_VARIABLE)), _MOST_VARIABLES // n), 1)
        self._width, self._next = min(n, 200, max(budget // 200, 5)), 0  # Many variables take several sweeps.
        self._points = Population(
            np.zeros((count, space.n_var)), np.zeros((count, space.n_obj)), np.zeros(count)
        )
        self._steps: Floats = np.zeros((count, n))
        self._jumps = Jumps(rng, count, n)
        self._shortest = np.where(space.integer[columns], 0.6 / space.span[columns], 1e-9)
        self._age, self._idle, self._fallen = np.zeros(count), np.full(count, np.inf), np.zeros(count)

    def turn(self, evaluations: int) -> Turn:
        findings = self._findings
        end, front = (
            findings.spent + evaluations,
            findings.scaled(findings.core.f[:: len(findings.core) // 100 + 1]),
        )
        while findings.spent < end:
            if len(ended := ((self._idle > _PATIENCE) | (self._age > _LONGEST)).nonzero()[0]):
                yield from self._restart(ended)
            yield from self._sweep()
            above = np.abs((findings.scaled(self._points.f)[:, None] - front).min(2).max(1))
            is_idle = self._fallen <= _PROGRESS * np.maximum(above, 0.01)
            self._fallen *= is_idle
            self._idle = is_idle * (self._idle + self._width / len(self._columns))
            self._age += self._width / len(self._columns)

    def _restart(self, rows: Indices) -> Turn:
        """Start at a random point, or between the members of the core on either side of a random ray."""
        rng, space, core, count = self._rng, self._space, self._findings.core, len(rows)
        places = self._findings.places(core.f)
        aims = rays.random_anchors(rng, count, space.n_obj)
        near = rays.nearest(aims, places)
        opposite = rays.nearest(2 * aims - places[near], places)
        x, share = core.x[near], rng.random((count, 1)) * (rng.random((count, 1)) < 0.7)
        x[:, self._columns] += (share * (core.x[opposite] - x))[:, self._columns]
        is_fresh = rng.random((count, 1)) < _FRESH
        self._points[rows] = yield np.where(is_fresh, space.sample(rng, count), x)
        self._steps[rows] = np.where(is_fresh, 0.2, 0.02) * rng.choice([-1, 1], (count, len(self._columns)))
        self._age[rows] = self._idle[rows] = self._fallen[rows] = 0
        self._jumps.recall(rows)

    def _sweep(self) -> Turn:
        space, points, count = self._space, self._points, len(self._points)
        genes = slice(self._next, self._next + self._width)
        self._next = genes.stop if genes.stop < len(self._columns) else 0
        columns, steps = self._columns[genes], self._steps[:, genes]
        width, span, old = len(columns), space.span.take(columns), points.x.take(columns, 1)
        jumps = self._jumps.drawn(genes, (old - space.lower.take(columns)) / span)
        # Trials have the axes: descent, step or jump, variable.
        new = old[:, None] + np.stack((steps, jumps), 1) * span
        x = np.repeat(points.x, 2 * width, 0)
        x[np.arange(len(x)), np.tile(columns, 2 * count)] = new.ravel()
        trials = yield x

        falls, rises = (each.reshape(new.shape) for each in self._judged(trials, slice(None)))
        stepped, jumped = falls[:, 0] > 0, falls[:, 1] > falls[:, 0]
        self._jumps.learn(genes, rises[:, 1], jumped, np.abs(jumps) > 10 * np.abs(steps))
        steps = adapted(steps, stepped)
        lengths = np.maximum(np.abs(steps), jumped * np.abs(jumps) / 20)
        shortest = self._shortest[genes]
        self._steps[:, genes] = np.copysign(np.where(lengths < shortest, shortest + 0.01, lengths), steps)

        best = falls.reshape(count, -1).argmax(1) + np.arange(0, falls.size, 2 * width)
        winners, fall = trials[best], falls.take(best)
        if len(several := ((stepped | jumped).sum(1) > 1).nonzero()[0]):
            joint = points.x.copy()
            joint[:, columns] = np.where(jumped, new[:, 1], np.where(stepped, new[:, 0], old))
            together = yield joint.take(several, 0)
            joint_fall = self._judged(together, several)[0][:, 0]
            better = (joint_fall > fall.take(several)).nonzero()[0]
            winners[several[better]], fall[several[better]] = together[better], joint_fall[better]
        moved = fall.nonzero()[0]
        points[moved] = winners[moved]
        self._fallen += np.minimum(fall, 10)

    def _judged(self, trials: Population, rows: Indices | slice) -> tuple[Floats, Floats]:
        """For the trials of each of the descents `rows`: how much each helps, and the rise in the objectives' sum."""
        scaled, own = self._findings.scaled, self._points.cv[rows, None]
        changes = scaled(trials.f).reshape(len(own), -1, trials.f.shape[1]) - scaled(
            self._points.f[rows, None]
        )
        rises, cv = changes.sum(2), trials.cv.reshape(len(own), -1)
        falls = np.where((changes.max(2) <= 0) & (cv <= own), -rises, 0)
        return np.where(cv < own, np.minimum(own, 1e100) - cv + falls, falls), rises
