"""The rays by which the parts of `auto` divide up the front, and a point's height along one.

Objectives are scaled so that the front spans about 0 to 1 in each. A ray runs through an *anchor*, parallel to
(1, ..., 1). Unlike rays from the ideal point, parallel ones do not crowd together on a convex front, and an error in
that point turns none of them.
"""

import numpy as np

from moo_dist.algorithms.surrogate.linear import product
from moo_dist.core import Floats, Indices

AUGMENTATION = 0.002


def anchors_of(y: Floats) -> Floats:
    """The anchor of the ray through each row: its projection on the plane where objectives sum to 0."""
    return y - y.sum(-1, keepdims=True) / y.shape[-1]


def random_anchors(rng: np.random.Generator, count: int, n_obj: int) -> Floats:
    """The anchors of rays through uniformly random points of the unit simplex."""
    weights = rng.standard_exponential((count, n_obj))
    return anchors_of(weights / weights.sum(1, keepdims=True))


def heights(y: Floats, anchors: Floats) -> Floats:
    """[i, j]: how far up ray i one must go before point j dominates it.

    A little of the objectives' sum is added, so that a point is lower than any that it dominates.
    """
    columns = np.ascontiguousarray(y.T)
    columns = columns + AUGMENTATION * columns.sum(0)
    top = columns[0] - anchors[:, :1]
    for k in range(1, len(columns)):
        np.maximum(top, columns[k] - anchors[:, k, None], out=top)
    return top


def remoteness(points: Floats, others: Floats) -> Floats:
    """[i, j]: the squared distance from point i to row j of `others`, less a constant for each i."""
    table = product(points, -2 * others.T)
    table += (others * others).sum(1)
    return table


def nearest(points: Floats, others: Floats) -> Indices:
    """The nearest of `others` to each point."""
    return remoteness(points, others).argmin(1)


def farthest(candidates: Floats, taken: Floats, count: int) -> Indices:
    """`count` candidates, each as far as can be from those `taken` and from those before it."""
    room = remoteness(candidates, taken).min(1) + (candidates * candidates).sum(1)
    columns, chosen = np.ascontiguousarray(candidates.T), np.empty(count, np.intp)
    for i in range(count):
        chosen[i] = row = room.argmax()
        offset = columns - columns[:, row, None]
        np.minimum(room, np.einsum("ij,ij->j", offset, offset), out=room)
    return chosen
