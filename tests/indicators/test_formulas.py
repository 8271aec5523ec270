"""Every built-in indicator against its definition, written the slow and obvious way."""

import itertools
import math
import statistics

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from moo_dist.indicators import INDICATORS, coverage, get_indicator, pooled_reference, score
from moo_dist.indicators.reference import Reference

GENERAL = [name for name in INDICATORS if get_indicator(name).is_defined(None)]


def union_of_boxes(starts, ends):
    """Cut space at every coordinate, and add up the cells that lie in some box."""
    cuts = [itertools.pairwise(np.unique(column)) for column in np.vstack([starts, ends]).T]
    cells = (np.array(cell).T for cell in itertools.product(*cuts))
    return sum((high - low).prod() for low, high in cells if ((starts <= low) & (high <= ends)).all(1).any())


def hypervolume(front, corner):
    return union_of_boxes(front, np.broadcast_to(corner, front.shape))


def nearest(points, targets):
    return [min(math.dist(point, target) for target in targets) for point in points]


def spacing(front):
    if len(front) < 2:
        return 0
    return statistics.stdev(
        min(float(abs(a - b).sum()) for j, b in enumerate(front) if i != j) for i, a in enumerate(front)
    )


def delta(ends, gaps):
    if not any(gaps):
        return 1
    mean = statistics.mean(gaps)
    return (ends + sum(abs(gap - mean) for gap in gaps)) / (ends + len(gaps) * mean)


def sorted_spread(front, reference):
    a, r = sorted(front.tolist()), sorted(reference.tolist())
    return delta(math.dist(a[0], r[0]) + math.dist(a[-1], r[-1]), list(map(math.dist, a, a[1:])))


def generalised_spread(front, reference):
    a = front.tolist()
    extremes = [max(reference.tolist(), key=lambda r: (r[k], r)) for k in range(front.shape[1])]
    gaps = [min((math.dist(p, q) for q in a if q != p), default=0) for p in a]
    return delta(sum(nearest(extremes, a)), gaps)


def by_definition(front, reference):
    low = reference.min(0)
    span = np.where(np.ptp(reference, axis=0) > 0, np.ptp(reference, axis=0), 1)
    scaled, scaled_reference = (front - low) / span, (reference - low) / span
    values = {
        "gd_veldhuizen": math.hypot(*nearest(front, reference)) / len(front),
        "origin_area": union_of_boxes(np.minimum(front, 0), np.maximum(front, 0)),
        "hv_jmetal": hypervolume(scaled.clip(0, 1), 1),
        "igd_jmetal": math.hypot(*nearest(scaled_reference, scaled)) / len(reference),
        "spread_jmetal": sorted_spread(scaled, scaled_reference),
    }
    for suffix, a, r, corner in (
        ("", scaled, scaled_reference, 1.1),
        ("_raw", front, reference, low + 1.1 * span),
    ):
        family = {
            "hv": hypervolume(a, corner),
            "igd_plus": statistics.mean(min(math.hypot(*np.maximum(p - q, 0)) for p in a) for q in r),
            "igd": statistics.mean(nearest(r, a)),
            "gd": statistics.mean(nearest(a, r)),
            "epsilon": max(min(max(p - q) for p in a) for q in r),
            "spacing": spacing(a),
            "spread": (sorted_spread if a.shape[1] == 2 else generalised_spread)(a, r),
            "max_spread": math.dist(a.min(0), a.max(0)),
        }
        values |= {name + suffix: value for name, value in family.items()}
    return values


@st.composite
def two_sets(draw, most=5):
    """Points on a coarse grid, with many ties, copies and flat objectives; and a sign per objective."""
    n_obj = draw(st.integers(2, 4))
    point = st.lists(st.integers(-2, 3), min_size=n_obj, max_size=n_obj)
    a, b = (np.array(draw(st.lists(point, min_size=1, max_size=most))) * 0.75 for _ in range(2))
    return a, b, np.array(draw(st.lists(st.sampled_from([1, -1]), min_size=n_obj, max_size=n_obj)))


@given(two_sets())
def test_every_indicator_follows_its_definition_whichever_objectives_are_maximised(sets):
    front, reference, sign = sets
    found = {name: score(name, front * sign, reference * sign, maximize=sign < 0) for name in GENERAL}
    assert found == pytest.approx(by_definition(front, reference), abs=1e-12)


@given(two_sets(12))
def test_coverage_counts_weakly_dominated_points(sets):
    a, b, sign = sets
    assert coverage(a * sign, b * sign, sign < 0) == sum(any((p <= q).all() for p in a) for q in b) / len(b)


@given(two_sets(12))
def test_the_pooled_reference_is_the_sorted_nondominated_union(sets):
    a, b, sign = sets
    union = np.unique(np.vstack([a, b]), axis=0)
    expected = [p for p in union if (union <= p).all(1).sum() == 1]
    for fronts in (a, a[:0], b), (b, a):
        np.testing.assert_array_equal(pooled_reference((f * sign for f in fronts), sign < 0), expected * sign)


@given(
    st.integers(0, 999),
    st.integers(2, 7),
    st.integers(1, 900),
    st.integers(1, 900),
    st.booleans(),
    st.booleans(),
)
def test_a_reference_finds_the_same_distances_as_trying_every_pair(
    seed, n_obj, size, reference_size, plus, ties
):
    points = np.random.default_rng(seed).random((size + reference_size, n_obj))
    points = points.round(1) if ties else points / points.sum(1, keepdims=True)
    front, reference = points[:size], points[size:]
    gaps = front - reference[:, None]
    expected = np.linalg.norm(np.maximum(gaps, 0) if plus else gaps, axis=2).min(1)
    np.testing.assert_allclose(Reference(reference).distances(front, plus), expected, atol=1e-14)


@pytest.mark.parametrize("plus", [False, True])
@pytest.mark.parametrize("scale", [1e-25, 1e-15, 1, 1e17, 1e149])
def test_many_objectives_keep_their_digits_at_any_scale_and_with_an_outlier(scale, plus):
    front, reference = np.random.default_rng(1).dirichlet(np.ones(6), (2, 300)) * scale
    front[0], front[1:40], front[40] = 1e150, front[41] * (1 + 1e-9 * np.arange(39)[:, None]), reference[7]
    gaps = front - reference[:, None]
    expected = np.linalg.norm(np.maximum(gaps, 0) if plus else gaps, axis=2).min(1)
    np.testing.assert_allclose(Reference(reference).distances(front, plus), expected, rtol=1e-14)
