"""Two-sided rank tests on plain arrays, and Holm's correction.

A p-value is twice the smaller tail of the statistic's exact distribution, given the ties that were observed.
SciPy has that distribution only for samples without ties.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from moo_dist.core.population import Floats

ALPHA = 0.05
EXACT_SEEDS = 100
EXACT_PROBLEMS = 300
_NEGLIGIBLE = 1e-13

Ties = tuple[int, ...]
"""How often each distinct value occurs, from the lowest to the highest."""


def rank_sum(a: Floats, b: Floats) -> tuple[float, float]:
    """The Mann-Whitney p-value, and the chance that a draw from `a` is below one from `b`.

    Ties count half. The p-value is NaN unless both samples have two values.

    >>> round(rank_sum(np.zeros(11), np.r_[np.zeros(7), 1, 2, 3, 4])[0], 3)
    0.09
    """
    few, many = sorted((a, b), key=len)
    ordered = np.sort(many)
    u = int((ordered.searchsorted(few, "left") + ordered.searchsorted(few, "right")).sum())
    above = u / (2 * len(a) * len(b))
    below = 1 - above if few is a else above
    if len(few) < 2:
        return math.nan, below
    ties = tuple(np.unique(np.concatenate([a, b]), return_counts=True)[1].tolist())
    return _rank_sum_p(ties, len(few), u), below


def least_rank_sum_p(n: int, m: int) -> float:
    """The p-value of two samples of these sizes that do not overlap at all."""
    return min(1.0, 2 / math.comb(n + m, n))


@lru_cache(maxsize=4096)
def _rank_sum_p(ties: Ties, size: int, u: int) -> float:
    """`u` is twice Mann and Whitney's U of the smaller sample, which has `size` of the values.

    The values are cut into a lower and an upper part. Given how many of the sample's fall in each, the
    parts' own statistics are independent, and two such tables cost an eighth of one for the whole.
    """
    if len(ties) == 1:
        return 1.0
    total, counts = sum(ties), np.array(ties)
    ends = counts.cumsum()[:-1]
    costs = _cost(ends, np.maximum(counts[0], counts[:-1]), size)
    costs += _cost(total - ends, np.maximum(counts[-1], counts[1:]), size)
    if total - size > EXACT_SEEDS and costs.min() > 2 * _cost(np.array(EXACT_SEEDS), 0, size):
        return _normal_rank_sum_p(ties, size, u)
    cut = int(costs.argmin()) + 1
    n_lower = int(ends[cut - 1])
    lower, upper = _u_distributions(ties[:cut], size), _u_distributions(ties[cut:], size)
    shares = np.arange(max(size - (total - n_lower), 0), min(size, n_lower) + 1)
    weights = special.softmax(_log_choices(n_lower, shares) + _log_choices(total - n_lower, size - shares))

    def tail(side: int) -> float:
        chance = 0.0
        for weight, k in sorted(zip(weights.tolist(), shares.tolist(), strict=True), reverse=True):
            if weight < _NEGLIGIBLE * chance:
                break
            first, second = lower[k][::side], upper[size - k][::side]
            inside = u - 2 * (size - k) * (n_lower - k)  # the rest of u is between the parts
            limit = inside if side > 0 else len(first) + len(second) - 2 - inside
            chance += weight * _sum_at_most(first, second, limit)
        return chance

    side = 1 if u <= size * (total - size) else -1
    nearer = tail(side)
    return min(1.0, 2 * (nearer if nearer <= 0.5 else tail(-side)))


def _cost(length: np.ndarray, first_ties: np.ndarray | int, size: int) -> Floats:
    """About how many additions `_u_distributions` makes for this many values."""
    rows = np.minimum(length / 2, size)
    return (length - first_ties) * rows * rows * (length - rows)


def _log_choices(n: int, k: np.ndarray) -> Floats:
    return -special.betaln(k + 1, n - k + 1) - math.log(n + 1)


def _sum_at_most(first: Floats, second: Floats, limit: int) -> float:
    """The chance that two independent whole numbers, with these distributions from 0 on, add up to `limit` or less."""
    if limit < 0:
        return 0.0
    if limit >= len(first) + len(second) - 2:
        return 1.0
    sure, last = max(limit - len(second) + 1, 0), min(limit, len(first) - 1)
    reached = second[: limit - sure + 1].cumsum()[limit - last :]
    return float(first[:sure].sum() + (first[sure : last + 1] * reached[::-1]).sum())


@lru_cache(maxsize=16)
def _u_distributions(ties: Ties, most: int) -> list[Floats]:
    """For each k up to `most`, the distribution of 2U of k of the values, drawn at random, against the others."""
    if ties[-1] > ties[0]:  # The first run of equal values costs nothing, so it should be the longer.
        return [chances[::-1] for chances in _u_distributions(ties[::-1], most)]
    length = sum(ties)
    most = min(most, length)
    if len(ties) == 1:  # 2U is k (length - k) for certain: views of one spike, centred on it
        middle = max(k * (length - k) for k in range(most + 1))
        spike = np.zeros(2 * middle + 1)
        spike[middle] = 1
        return [spike[middle - k * (length - k) : middle + k * (length - k) + 1] for k in range(most + 1)]
    rows = min(most, length // 2)
    width = 2 * rows * (length - rows) + 3
    flat = np.zeros((rows + 2) * width + 2 * length)
    ways = flat[: (rows + 1) * width].reshape(rows + 1, width)
    start = ties[0]
    for k in range(min(start, rows) + 1):
        ways[k, k * (start - k)] = math.comb(start, k)
    for count in ties[1:]:
        end = start + count
        for seen in range(start, end):
            # Taking this value as the (k + 1)-th adds its doubled rank less 2 (k + 1). That falls by 2 from
            # row to row, so a view with rows 2 shorter shifts them all at once.
            used, peak = min(seen + 1, rows), min(end // 2, rows)
            reach, offset = 2 * peak * (end - peak) + 1, width + start + end - 1
            shifted = flat[offset : offset + used * (width - 2)].reshape(used, width - 2)
            shifted[:, :reach] += ways[:used, :reach]
        start = end
    ways /= ways.sum(1, keepdims=True)
    found = [ways[k, : 2 * k * (length - k) + 1] for k in range(rows + 1)]
    return found + [found[length - k][::-1] for k in range(rows + 1, most + 1)]


def _normal_rank_sum_p(ties: Ties, size: int, u: int) -> float:
    total = sum(ties)
    pairs = size * (total - size)
    variance = pairs / 12 * (total + 1 - sum(t**3 - t for t in ties) / (total * (total - 1)))
    return min(1.0, 2 * float(special.ndtr(-(abs(u - pairs) - 1) / 2 / math.sqrt(variance))))


class SignedRanks(NamedTuple):
    """Wilcoxon's p-value, and the sums of the ranks of the positive and of the negative differences."""

    p: float
    positive: float
    negative: float


def signed_ranks(differences: Floats) -> SignedRanks:
    """Wilcoxon's signed-rank test. Differences of zero are left out."""
    differences = differences[differences != 0]
    _, place, ties = np.unique(np.abs(differences), return_inverse=True, return_counts=True)
    doubled = (2 * ties.cumsum() - ties + 1)[place]
    positive, negative = int(doubled[differences > 0].sum()), int(doubled[differences < 0].sum())
    if len(differences) > EXACT_PROBLEMS:
        from scipy.stats import wilcoxon  # slow to import

        p = float(wilcoxon(np.sign(differences) * doubled).pvalue)
    else:
        p = _signed_rank_p(tuple(np.sort(doubled).tolist()), min(positive, negative))
    return SignedRanks(p, positive / 2, negative / 2)


@lru_cache(maxsize=1024)
def _signed_rank_p(doubled: tuple[int, ...], smaller_sum: int) -> float:
    ways = np.zeros(smaller_sum + 1)
    ways[0] = 1
    for rank in doubled:
        ways[rank:] += ways[:-rank]
    return min(1.0, math.ldexp(ways.sum(), 1 - len(doubled)))


def sign_p(wins: int, losses: int) -> float:
    """The sign test's p-value."""
    return min(1.0, 2 * float(special.bdtr(min(wins, losses), wins + losses, 0.5)))


def holm(p: Floats, family: int | None = None) -> Floats:
    """Holm's adjusted p-values. NaN is no test. `family` counts the tests, if not all are given."""
    order = np.argsort(p)[: np.count_nonzero(~np.isnan(p))]
    factors = (family or len(order)) - np.arange(len(order))
    adjusted = np.full(len(p), np.nan)
    adjusted[order] = np.minimum(np.maximum.accumulate(p[order] * factors), 1)
    return adjusted
