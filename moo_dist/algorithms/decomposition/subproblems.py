"""The population of MOEA/D: one point per weight vector, shared between neighbours (Li and Zhang 2009)."""

from collections.abc import Iterable

import numpy as np

from moo_dist.core import Floats, Indices, Mask, Population, Space
from moo_dist.operators.blocks import row_blocks
from moo_dist.operators.scalarising import FARTHEST, Ideal, Method, Scalariser, improves
from moo_dist.operators.scaling import AS_GIVEN, Units
from moo_dist.operators.variation.differential import binomial_crossover
from moo_dist.operators.weights import Divisions, neighbourhoods, reference_directions


class Subproblems:
    """Row i of `pop` is the best point known for weight i.

    A child is bred for a `target` subproblem. Its pool, which gives its parents and which it may then enter,
    is the target's neighbourhood, or the whole population where the child is `wide`.
    """

    def __init__(
        self,
        pop: Population,
        neighbours: int,
        method: Method,
        theta: float = 5.0,
        units: Units = AS_GIVEN,
        divisions: Divisions | None = None,
    ) -> None:
        size, n_obj = pop.f.shape
        self.pop = pop.copy()
        self.ideal = Ideal(pop, units=units)
        self.scalarise = Scalariser(reference_directions(size, n_obj, divisions), method, theta)
        self._near = neighbourhoods(size, n_obj, neighbours, divisions)
        self._near_columns = self.scalarise.columns.take(self._near, 1)
        # Each row's value after the last offer, if that was of one child and left the whole population feasible.
        self._held: Floats | None = None

    def values(self, f: Floats) -> Floats:
        """Each row of `f` as its own subproblem scores it."""
        return self.scalarise(self.ideal.offsets(f))

    def mates(self, rng: np.random.Generator, targets: Indices, wide: Mask) -> Indices:
        """(2, k): two members of each child's pool, different unless it has only one."""
        size, neighbours = len(self.pop), self._near.shape[1]
        sizes: Indices = np.where(wide, size, neighbours)
        u = rng.random((2, len(targets)))
        u[1] *= sizes - 1
        u[0] *= sizes
        picks = u.astype(np.intp)
        picks[1] += (picks[1] >= picks[0]) & (sizes > 1)
        return np.where(wide, picks, self._near.take(targets * neighbours + picks, mode="clip"))

    def couples(self, rng: np.random.Generator, targets: Indices, wide: Mask) -> tuple[Floats, Floats]:
        """Each target's own point, and that of a member of its pool."""
        return self.pop.x.take(targets, 0), self.pop.x.take(self.mates(rng, targets, wide)[0], 0)

    def differential(
        self, rng: np.random.Generator, space: Space, targets: Indices, wide: Mask, f: float, cr: float
    ) -> Floats:
        """What `moved` gives with two mates drawn from each child's pool."""
        return self.moved(rng, space, targets, self.mates(rng, targets, wide), f, cr)

    def moved(
        self, rng: np.random.Generator, space: Space, targets: Indices, mates: Indices, f: float, cr: float
    ) -> Floats:
        """Each target's own point plus `f` times the difference of its two `mates`, crossed with that point.

        A gene that leaves the box is redrawn between the bound and the target's own value.
        """
        own = self.pop.x.take(targets, 0)
        mutants, minus = self.pop.x.take(mates, 0)
        mutants -= minus
        mutants *= f
        mutants += own
        if cr < 1:
            mutants = binomial_crossover(rng, own, mutants, cr)
        x = space.clip(mutants)
        genes = (x != mutants).ravel().nonzero()[0]
        if len(genes):
            bound = x.take(genes)
            x.put(genes, bound + rng.random(len(genes)) * (own.take(genes) - bound))
        return x

    def offer(
        self, rng: np.random.Generator, children: Population, targets: Indices, wide: Mask, limit: int
    ) -> Iterable[int]:
        """Each child in turn replaces, at random, up to `limit` points of its pool that it improves.

        The answer is the rows that were replaced.
        """
        is_rescaled = self.ideal.units.update(self.pop, children)
        if len(children) == 1 and not is_rescaled:
            replaced = self._offer_one(rng, children, targets[0], wide[0], limit)
            if replaced is not None:
                return replaced
        self.ideal.update(children)
        held = self.values(self.pop.f)
        constrained = bool(np.count_nonzero(children.cv) or np.count_nonzero(self.pop.cv))
        child, place, value = self._improvements(children, targets, wide, held, constrained)
        order = (child + 0.5 * rng.random(len(child))).argsort()
        child, place, value = child.take(order), place.take(order), value.take(order)
        # Few pairs are left, and each depends on those before it: a plain loop is the fastest way.
        offered, standing = value.tolist(), held.tolist()
        if constrained:
            offered = list(zip(children.cv.take(child).tolist(), offered, strict=True))
            standing = list(zip(self.pop.cv.tolist(), standing, strict=True))
        left, winners = [limit] * len(children), {}
        for i, j, score in zip(child.tolist(), place.tolist(), offered, strict=True):
            if left[i] and score < standing[j]:
                left[i] -= 1
                winners[j], standing[j] = i, score
        if winners:
            self.pop[np.array(list(winners))] = children[np.array(list(winners.values()))]
        self._held = None
        if len(children) == 1 and not (constrained and np.count_nonzero(self.pop.cv)):
            self._held = np.array(standing)[:, 1] if constrained else np.array(standing)
        return winners

    def _offer_one(
        self, rng: np.random.Generator, child: Population, target: int, is_wide: bool, limit: int
    ) -> list[int] | None:
        """A quicker `offer` of a lone child, by the values held. None if it moves the ideal point, or none are held."""
        if self._held is None:
            return None
        if child.cv[0]:
            return []
        offsets = child.f.T - self.ideal.point
        if not all(0 <= offset < FARTHEST for offset in offsets.ravel().tolist()):
            return None
        offsets, near = self.ideal.units.lengths(offsets), self._near[target]
        value = self.scalarise(offsets, None if is_wide else self._near_columns[:, target])
        better = (value < (self._held if is_wide else self._held.take(near))).nonzero()[0]
        if not len(better):
            return []
        better = better.take(rng.random(len(better)).argsort()[:limit])
        rows = better if is_wide else near.take(better)
        self.pop[rows], self._held[rows] = child, value.take(better)
        return list(rows.tolist())

    def _improvements(
        self, children: Population, targets: Indices, wide: Mask, held: Floats, constrained: bool
    ) -> tuple[Indices, Indices, Floats]:
        """Every pair of a child and a subproblem in its pool that it improves, and its value there."""
        offsets = self.ideal.offsets(children.f)
        found = []
        for group, near in (((~wide).nonzero()[0], True), (wide.nonzero()[0], False)):
            width = self._near.shape[1] if near else len(held)
            for block in row_blocks(len(group), width):
                rows = group[block]
                if near:
                    own = targets.take(rows)
                    pools, columns = self._near.take(own, 0), self._near_columns.take(own, 1)
                    old = held.take(pools)
                else:
                    columns, old = self.scalarise.columns[:, None], held
                value = self.scalarise(offsets.take(rows, 1)[:, :, None], columns)
                if constrained:
                    old_cv = self.pop.cv.take(pools) if near else self.pop.cv
                    better = improves(value, children.cv.take(rows)[:, None], old, old_cv)
                else:
                    better = value < old
                pairs = better.ravel().nonzero()[0]
                place = pools.take(pairs) if near else pairs % width
                found.append((rows.take(pairs // width), place, value.take(pairs)))
        child, place, value = map(np.concatenate, zip(*found, strict=True)) if len(found) > 1 else found[0]
        return child, place, value
