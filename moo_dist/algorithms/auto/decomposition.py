"""A population with one member for each of many rays, whose neighbours breed with each other."""

from typing import NamedTuple

import numpy as np

from moo_dist.algorithms.auto import rays
from moo_dist.algorithms.auto.findings import INFEASIBLE, Findings, Turn
from moo_dist.algorithms.auto.moves import Family, Moves
from moo_dist.core import Floats, Indices, Population, Space
from moo_dist.operators.variation.genes import genes_of
from moo_dist.operators.weights import spread_weights

_MOST = 600  # rays
_NEIGHBOURS, _MATES = 12, 8  # the rays that a child may serve, and those from which near mates come
_RENEWAL = 0.1  # the share of the movable rays that a turn replaces
_REACH = 1.1  # how much wider than the front the movable rays spread
_ENDS = 0.1  # the share of the children whose parent is an end of the front
_EFFORT = 0.7  # the share of the others whose parent is drawn by its ray's recent gains
_SOFT = 0.5  # the share of the rays that put a finite price on violation
_SLACK = 0.5  # of the distance between rays
_LEAST_WEIGHT = 0.002  # of an objective in a plane's normal, for each other objective


class _Pressure(NamedTuple):
    """How hard the decomposition selects."""

    first: float  # rays at the start, as a multiple of the budget's square root
    last: float  # and at the end
    batches: int  # in the whole budget
    is_greedy: bool  # whether a child replaces every neighbour that it improves, and not only one


_MILD, _STRONG = _Pressure(0.32, 1.6, 125, False), _Pressure(0.16, 0.8, 400, True)


def _pressure(space: Space) -> _Pressure:
    """Bits, choices and orders improve by one small change after another, so each gain must spread quickly."""
    genes = genes_of(space)
    changing = len(genes.labels) + sum(order.stop - order.start for order in genes.orders)
    return _STRONG if changing > len(genes.numbers) else _MILD


def first_size(space: Space, budget: int) -> int:
    """The number of rays at the start."""
    return min(max(round(_pressure(space).first * budget**0.5), 3 * space.n_obj + 2), _MOST // 2)


class Decomposition:
    """The first rays are fixed, and evenly spread. The others go where the front is, and are renewed in turn.

    Close to its ray, a point is judged by its height above the plane that fits the neighbouring members. By the
    height along the ray alone, a member would gain more from moving sideways onto the ray than from moving to the
    front, and the last digits would come very slowly.
    """

    def __init__(
        self, space: Space, budget: int, rng: np.random.Generator, findings: Findings, first: Population
    ) -> None:
        self._space, self._budget, self._rng, self._findings = space, budget, rng, findings
        self._fixed = size = first_size(space, budget)
        self._pressure, m = _pressure(space), space.n_obj
        # A ray far to the side of the front judges by one objective alone, and so extends the front.
        self._anchors = rays.anchors_of(np.concatenate((-3 * np.eye(m), spread_weights(size - m, m))))
        self._prices = self._new_prices(size)
        self._prices[:m] = INFEASIBLE
        self.members = first[np.arange(size) % len(first)]
        # A member's trail is the step that last improved it.
        self._trails = (space.sample(rng, size) - self.members.x) / 4
        self._gains: Floats = np.zeros(size)  # of each ray, halved at every turn
        self.moves = Moves(space, rng, budget)

    def turn(self, evaluations: int) -> Turn:
        self._aim()
        end = self._findings.spent + evaluations
        count = min(max(self._budget // self._pressure.batches, 8), 200, 2 * len(self.members))
        while self._findings.spent < end:
            parents, family = self._family(count)
            children = yield self.moves.children(family)
            gains, winners, places = self._offer(children, parents)
            self._trails[places] = children.x.take(winners, 0) - family.x.take(winners, 0)
            self._gains[places] += gains[winners]
            self.moves.learn(gains)

    def _family(self, count: int) -> tuple[Indices, Family]:
        size, x, trails = len(self.members), self.members.x, self._trails
        draws = self._rng.random((3, count))
        weights = (1 - _EFFORT) / size + _EFFORT * self._gains / (self._gains.sum() or 1)
        weights[: self._space.n_obj] += _ENDS / (1 - _ENDS) / self._space.n_obj
        totals = weights.cumsum()
        parents = totals.searchsorted(draws[0] * totals[-1])
        is_near, width = self.moves.draw(count), min(_MATES, size - 1)
        # Two different neighbours, of which the second may be the parent.
        first = (draws[1] * width).astype(np.intp) + 1
        second = (first + 1 + (draws[2] * width).astype(np.intp)) % (width + 1)
        a = np.where(is_near, self._neighbours[parents, first], (draws[1] * size).astype(np.intp))
        b = np.where(is_near, self._neighbours[parents, second], (draws[2] * size).astype(np.intp))
        return parents, Family(
            x.take(parents, 0), x.take(a, 0), x.take(b, 0), trails.take(a, 0), trails.take(b, 0)
        )

    def _new_prices(self, count: int) -> Floats:
        """What a unit of violation adds to a value. A finite price lets a member cross an infeasible region."""
        draws = self._rng.random((2, count))
        return np.where(draws[0] < _SOFT, 10 ** (5 * draws[1] - 3), INFEASIBLE)

    def _aim(self) -> None:
        """Replace the oldest movable rays, add more as the budget goes, and take in what the other parts found."""
        findings, old, fixed = self._findings, self.members, self._fixed
        last = max(min(self._pressure.last * self._budget**0.5, _MOST), fixed)
        size = round(fixed + (last - fixed) * min(findings.spent / self._budget, 1))
        core = findings.core[self._rng.permutation(len(findings.core))[: 3 * size]]
        dropped = int(_RENEWAL * (len(old) - fixed))
        kept = np.r_[:fixed, fixed + dropped : len(old)]
        anchors, places = self._anchors[kept], _REACH * findings.places(core.f)
        added = rays.farthest(places, anchors, min(size - len(kept), len(core)))
        self._anchors = np.concatenate((anchors, places[added]))
        self._prices = np.concatenate((self._prices[kept], self._new_prices(len(added))))
        self._trails = self._trails[np.concatenate((kept, kept[rays.nearest(places[added], anchors)]))]
        self._gains = np.concatenate((self._gains[kept] / 2, np.zeros(len(added))))
        self.members = old[kept] + core[added]
        self._survey()
        self._offer(core + old[fixed : fixed + dropped])

    def _survey(self) -> None:
        """Work out each ray's neighbours, with itself first, its plane and its member's value."""
        anchors, members = self._anchors, self.members
        remoteness = rays.remoteness(anchors, anchors)
        np.fill_diagonal(remoteness, -np.inf)
        self._neighbours = remoteness.argsort(1)[:, :_NEIGHBOURS].copy()
        y = self._findings.scaled(members.f)
        self._normals = _normals(y.clip(-3, 4).take(self._neighbours, 0))
        self._slacks = _SLACK * np.abs(anchors.take(self._neighbours[:, 2], 0) - anchors).max(1)
        self._slacks[: self._space.n_obj] = 0
        self._values = self._value(y, members.cv, np.arange(len(members))[:, None])[:, 0]

    def _value(self, y: Floats, cv: Floats, chosen: Indices) -> Floats:
        """[i, j]: the value of point i on the j-th of its `chosen` rays. Lower is better."""
        offsets, slacks = y[:, None] - self._anchors.take(chosen, 0), self._slacks.take(chosen)
        top = offsets[..., 0]
        for k in range(1, y.shape[1]):
            top = np.maximum(top, offsets[..., k])
        above_plane = np.einsum("ijk,ijk->ij", offsets, self._normals.take(chosen, 0))
        values = np.maximum(above_plane, top - slacks) + (slacks == 0) * (
            rays.AUGMENTATION * y.sum(1)[:, None]
        )
        if np.count_nonzero(cv):
            values += np.minimum(cv, 1e100)[:, None] * self._prices.take(chosen)
        return values

    def _offer(self, points: Population, parents: Indices | None = None) -> tuple[Floats, Indices, Indices]:
        """Each point takes the place of the member of the nearest ray that it improves, or else its parent's.

        Under strong pressure it takes all those places. Gives each point's gain, the points that got a place, and
        their places.
        """
        y = self._findings.scaled(points.f)
        window = self._neighbours.take(rays.nearest(y.clip(-3, 4), self._anchors), 0)
        if parents is not None:
            window[:, -1] = parents
        values = self._value(y, points.cv, window)
        falls = self._values.take(window) - values
        if self._pressure.is_greedy:
            gains, claims = np.maximum(falls.max(1), 0), np.flatnonzero(falls > 0)
        else:
            claims = (falls > 0).argmax(1) + np.arange(0, window.size, window.shape[1])
            gains = np.maximum(falls.take(claims), 0)
            claims = claims[gains > 0]
        values, places = values.take(claims), window.take(claims)
        np.minimum.at(self._values, places, values)
        is_best = values == self._values[places]
        winners, places = claims[is_best] // window.shape[1], places[is_best]
        self.members[places] = points[winners]
        # A fall in violation at the infinite price has no size, and counts as a modest gain.
        return np.where(gains > 1e30, 0.01, np.minimum(gains, 1)), winners, places


def _normals(groups: Floats) -> Floats:
    """For each group of points, the weights that sum to 1 and are normal to its least-squares plane."""
    y, m = groups - groups.mean(1, keepdims=True), groups.shape[2]
    across = rays.anchors_of(y).transpose(0, 2, 1)
    gram = across @ across.transpose(0, 2, 1)
    ridge = 0.001 + 0.015 * (m - 2)  # A dozen points fix a plane less well, the more objectives it has.
    gram += (ridge * np.einsum("ijj->i", gram) / m + 1e-30)[:, None, None] * np.eye(m)
    slopes = np.linalg.solve(gram, across @ y.mean(2, keepdims=True))[:, :, 0]
    normals = np.maximum(1 / m - slopes, _LEAST_WEIGHT * (m - 1))
    return normals / normals.sum(1, keepdims=True)
