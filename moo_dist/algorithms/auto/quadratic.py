"""The start of a run: trust-region steps on quadratic models, which need the fewest evaluations to get near."""

import numpy as np

from moo_dist.algorithms.auto.findings import Findings, Turn
from moo_dist.core import Floats, Indices, Population, Space
from moo_dist.operators.variation.genes import genes_of

_NEAREST = 50  # points to which a model is fitted
_CURVATURE, _RIDGE = 0.3, 1e-4
_RADIUS, _GROW, _SHRINK = 0.25, 1.3, 0.85
_SPENT_RADIUS, _RENEWED_RADIUS = 0.001, 0.1
_OTHER_WEIGHT = 0.1
_NOISE = (
    0.3  # of the radius. It keeps the points from lining up, which would leave the model blind across them.
)
_SETTLE_EVERY = 10


def quadratic_steps(
    space: Space, rng: np.random.Generator, findings: Findings, known: Population, evaluations: int
) -> Turn:
    """Minimise weighted sums side by side: the objectives' mean and, for up to three, one that favours each."""
    columns, m = genes_of(space).numbers, space.n_obj
    lower, span, n = space.lower[columns], space.span[columns], len(columns)
    favouring = _OTHER_WEIGHT + (1 - m * _OTHER_WEIGHT) * np.eye(m)[: m if m <= 3 else 0]
    weights = np.concatenate((np.full((1, m), 1 / m), favouring))
    radii = np.full(len(weights), _RADIUS * n**0.5)

    def values_of(points: Population) -> Floats:
        return np.einsum("tj,ij->ti", weights, findings.scaled(points.f)) + 10 * np.minimum(points.cv, 1e40)

    for step in range(1, evaluations // len(weights) + 1):
        if step % _SETTLE_EVERY == 0:
            findings.settle()
        values = values_of(known)
        best = values.argmin(1)
        slopes, curvatures = _models((known.x[:, columns] - lower) / span, values, best, radii)
        steps = _minima(slopes, curvatures) + _NOISE * rng.standard_normal(slopes.shape) / n**0.5
        steps *= radii[:, None]
        x = known.x[best]
        x[:, columns] += steps * span
        batch = yield x
        is_better = values_of(batch).diagonal() < values.min(1)
        radii = np.maximum(radii * _SHRINK, is_better * _GROW * np.sqrt((steps**2).sum(1)))
        radii = np.where(radii < _SPENT_RADIUS, _RENEWED_RADIUS, np.minimum(radii, n**0.5 / 2))
        known += batch
    findings.settle()


def _models(places: Floats, values: Floats, best: Indices, radii: Floats) -> tuple[Floats, Floats]:
    """Each sum's gradient and Hessian at its best point, in units of its radius.

    It is a kernel regression on the nearest points, which trusts a point less the further away it is. The kernel
    holds all quadratics, and the round bowl once more, so that few points already give a model with a minimum.
    """
    offsets = (places - places[best, None]) / radii[:, None, None]
    squares = (offsets**2).sum(2)
    near = np.arange(len(best))[:, None], squares.argsort(1, kind="stable")[:, :_NEAREST]
    offsets, squares, rises = offsets[near], squares[near], values[near] - values.min(1, keepdims=True)
    usual = np.maximum(np.sort(rises, 1)[:, rises.shape[1] // 2, None], 1e-100)
    inner = offsets @ offsets.transpose(0, 2, 1).copy()
    kernel = 1 + inner + _CURVATURE * inner**2 + squares[:, :, None] * squares[:, None]
    diagonal = np.arange(squares.shape[1])
    kernel[:, diagonal, diagonal] *= 1 + 1e-10
    kernel[:, diagonal, diagonal] += _RIDGE * (1 + squares) ** 3
    duals = np.linalg.solve(kernel, np.minimum(rises / usual, 10)[:, :, None])
    bowls = (duals[:, :, 0] * squares).sum(1)[:, None, None] * np.eye(places.shape[1])
    return (duals * offsets).sum(1), 2 * (_CURVATURE * (duals * offsets).transpose(0, 2, 1) @ offsets + bowls)


def _minima(slopes: Floats, curvatures: Floats) -> Floats:
    """Each model's Newton step, with the least damping of a ladder that keeps it in the unit ball."""
    bends, axes = np.linalg.eigh(curvatures)
    along = np.einsum("tk,tkl->tl", slopes, axes)
    ladder = np.sqrt((along**2).sum(1))[:, None] * 0.8 ** np.arange(40) + np.maximum(-bends[:, :1], 0)
    trials = -along[:, None] / np.maximum(bends[:, None] + ladder[:, :, None], 1e-100)
    fits = np.maximum(((trials**2).sum(2) <= 1).sum(1) - 1, 0)
    return np.einsum("tkl,tl->tk", axes, trials[np.arange(len(fits)), fits])
