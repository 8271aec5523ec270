"""Chooses the result: a few points of a front that stand for all of it."""

import numpy as np

from moo_dist.algorithms.auto import rays
from moo_dist.algorithms.auto.thinning import proper, thinned
from moo_dist.core import Floats, Indices
from moo_dist.core.thinning import spread_subset
from moo_dist.operators.scaling import usual_range

_STEEPEST_TRADE_OFF = 300
_TARGETS, _LEAST_TARGETS = 8, 300  # for each chosen point, and in all
_SPREADING = 0.1
_ROUNDS = 5


def representatives(f: Floats, size: int) -> Indices:
    """`size` rows of a sorted front in any units, with the best in each objective unless `size` is very small.

    The front is thinned to evenly spread targets, and the rows are chosen so that each target has one close by.
    That is a k-medoids problem. It is solved roughly from two starts, and the better answer is taken.
    """
    if len(f) <= size:
        return np.arange(len(f))
    (y, core), m = _scaled(f), f.shape[1]
    if len(core) <= size:
        core = np.arange(len(f))
    count = max(_TARGETS * size, _LEAST_TARGETS)
    targets = core if len(core) <= count else core[thinned(y[core], count, np.full(m, 0.3))]
    starts = [np.empty(0, np.intp)]
    if size >= 4 * m:
        ends = np.unique(y.argmin(0))
        even = core[spread_subset(y[core], size)]
        # Each end takes the place of the nearest of these.
        even = np.delete(even, rays.nearest(y[ends].clip(0, 2), y[even]))[: size - len(ends)]
        starts = [ends, np.concatenate((ends, np.setdiff1d(even, ends)))]
    candidates = np.union1d(starts[-1], targets if len(targets) >= size else core)
    costs = _costs(y[targets], y[candidates])
    filled = (_greedy(costs, candidates.searchsorted(start).tolist(), size) for start in starts)
    tried = (_medoids(costs, chosen, len(starts[0])) for chosen in filled)
    return np.sort(candidates[min(tried, key=lambda chosen: costs.take(chosen, 1).min(1).sum())])


def _scaled(f: Floats) -> tuple[Floats, Indices]:
    """The front in units of its ranges without its steep ends, and the rows that are not such ends."""
    y = f / 2 - (f / 2).min(0)
    y = np.minimum(y / [usual_range(values) or 1 for values in y.T], 1e30)
    for _ in range(2):
        core = proper(y, _STEEPEST_TRADE_OFF)
        ranges = y[core].max(0)
        y = np.minimum(y / np.where(ranges > 0, ranges, 1), 1e30)
    return y, core


def _costs(targets: Floats, candidates: Floats) -> Floats:
    """[i, j]: how badly candidate j stands for target i: IGD+'s distance, and a little of the plain one."""
    worse, apart = np.zeros((2, len(targets), len(candidates)), np.float32)
    columns = (y.T.clip(0, 1e6).astype(np.float32, order="C") for y in (targets, candidates))
    for target, candidate in zip(*columns, strict=True):
        gap = candidate - target[:, None]
        square = gap * gap
        apart += square
        square *= gap > 0
        worse += square
    return np.sqrt(worse, out=worse) + np.float32(_SPREADING) * np.sqrt(apart, out=apart)


def _greedy(costs: Floats, chosen: list[int], size: int) -> Indices:
    """`chosen`, and then one by one the candidate that lowers the total cost most."""
    chosen = chosen or [int(costs.sum(0).argmin())]
    least = costs[:, chosen].min(1)
    totals = np.minimum(costs, least[:, None]).sum(0, dtype=float)
    totals[chosen] = np.inf
    while len(chosen) < size:
        chosen.append(new := int(totals.argmin()))
        totals[new] = np.inf
        served = np.flatnonzero(costs[:, new] < least)
        rows, lower = costs.take(served, 0), costs[served, new]
        np.maximum(np.minimum(rows, least[served, None], out=rows), lower[:, None], out=rows)
        totals -= rows.sum(0)  # up to a constant
        least[served] = lower
    return np.array(chosen)


def _medoids(costs: Floats, chosen: Indices, fixed: int) -> Indices:
    """Move each but the first `fixed` to the candidate that best serves the targets that it serves."""
    for _ in range(_ROUNDS):
        servers, before = costs.take(chosen, 1).argmin(1), chosen.copy()
        order = servers.argsort(kind="stable")
        places, starts = np.unique(servers[order], return_index=True)
        bests = np.add.reduceat(costs.take(order, 0), starts).argmin(1)
        taken = set(chosen.tolist())
        for place, best in zip(places.tolist(), bests.tolist(), strict=True):
            if place >= fixed and best not in taken:
                taken.add(best)
                chosen[place] = best
        if (chosen == before).all():
            break
    return chosen
