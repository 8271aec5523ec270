"""Crossover and mutation of real variables, computed only on the genes that change."""

import numpy as np

from moo_dist.core import Floats, Space
from moo_dist.operators.variation.bernoulli import coins, hits

_ONE, _TWO, _HALF, _TINY = map(np.array, (1.0, 2.0, 0.5, 1e-100))  # spare NumPy a conversion at each use


def sbx(rng: np.random.Generator, space: Space, parents: Floats, probability: float, eta: float) -> Floats:
    """Deb's bounded simulated binary crossover. Row i of an even number mates with row i + half.

    A pair is crossed with `probability`, and then each of its genes with probability 1/2.
    """
    return cross_in_place(rng, space, parents.copy(), probability, eta)


def cross_in_place(
    rng: np.random.Generator, space: Space, x: Floats, probability: float, eta: float
) -> Floats:
    """`sbx`, where the children take the place of their parents in the C-ordered `x`."""
    half = len(x) // 2
    flat, mate = x.ravel(), half * space.n_var  # a gene's mate lies this much further on
    tosses = coins(rng, 2 * mate)
    chosen = flat[:mate] != flat[mate : 2 * mate]
    chosen &= tosses[:mate]
    if probability < 1:
        chosen &= (rng.random(half) < probability).repeat(space.n_var)
    genes = chosen.nonzero()[0]
    lower, upper = space.bounds_of(genes)
    below, above = _spread(rng, flat.take(genes), flat[mate:].take(genes), lower, upper, eta)
    swap = tosses[mate : mate + len(genes)] * mate
    flat[genes + swap] = below
    flat[genes + (mate - swap)] = above
    return x


def _spread(
    rng: np.random.Generator, a: Floats, b: Floats, lower: Floats | float, upper: Floats | float, eta: float
) -> tuple[Floats, Floats]:
    """The child below and the child above the mean of each pair of values."""
    low, high = np.minimum(a, b), np.maximum(a, b)
    radius = high - low
    radius *= _HALF
    # Row 0 is the child below and row 1 the one above: each has its own room to a bound.
    beta = np.empty((2, len(a)))
    below, above = beta[0], beta[1]
    np.subtract(low, lower, below)
    np.subtract(upper, high, above)
    beta /= np.maximum(radius, _TINY)
    beta += _ONE
    # Past 1e-17 the power no longer changes 2 - power, and an underflow is slow to compute.
    np.minimum(beta, 1e17 ** (1 / (eta + 1)), out=beta)
    beta **= -(eta + 1)
    reach = np.subtract(_TWO, beta, beta)
    reach *= rng.random(len(a))
    # The spread factor's base is `reach` up to 1, and 1 / (2 - reach) beyond.
    beyond = _TWO - reach
    offset = np.minimum(reach, _ONE, out=reach)
    offset /= np.minimum(beyond, _ONE, out=beyond)
    offset **= 1 / (eta + 1)
    offset *= radius
    mean = np.add(low, radius, low)
    np.maximum(np.subtract(mean, below, below), lower, out=below)
    np.minimum(np.add(mean, above, above), upper, out=above)
    return below, above


def mutation_chance(probability: float | None, genes: int) -> float:
    """`probability`, or if that is None, the chance that changes one of a child's `genes` on average."""
    return 1 / genes if probability is None else probability


def polynomial_mutation(
    rng: np.random.Generator, space: Space, x: Floats, probability: float | None, eta: float
) -> Floats:
    """Deb's bounded polynomial mutation of points in the box: each gene with `probability`, or 1 / n_var."""
    return mutate_in_place(rng, space, x.copy(), probability, eta)


def mutate_in_place(
    rng: np.random.Generator, space: Space, x: Floats, probability: float | None, eta: float
) -> Floats:
    """`polynomial_mutation` of a C-ordered `x` that may be changed."""
    flat = x.ravel()
    genes = hits(rng, x.size, mutation_chance(probability, space.n_var))
    lower, upper = space.bounds_of(genes)
    flat[genes] = polynomial_step(rng, flat.take(genes), lower, upper, eta)
    return x


def polynomial_step(
    rng: np.random.Generator, value: Floats, lower: Floats | float, upper: Floats | float, eta: float
) -> Floats:
    """Each of the values, mutated within its bounds."""
    span = upper - lower
    u = _TWO * rng.random(len(value)) - _ONE
    behind = np.where(u < 0.0, upper - value, value - lower) / (span + 1e-300)  # 1 - the room ahead
    step = _ONE - (_ONE - np.abs(u) * (_ONE - behind ** (eta + 1))) ** (1 / (eta + 1))
    return np.minimum(np.maximum(value + np.copysign(step, u) * span, lower), upper)
