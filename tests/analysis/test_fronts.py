import moocore
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from moo_dist import analysis, indicators
from moo_dist.analysis.attainment import attained, surface
from moo_dist.analysis.dominance import _shares

points = st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5)), max_size=5)
runs = st.lists(points.map(lambda rows: np.array(rows, float).reshape(-1, 2)), min_size=1, max_size=7)


@given(runs)
def test_attainment_follows_its_definition(fronts):
    grid = np.arange(-1.0, 7)

    def reaches(front):
        return np.array([[(front <= [x, y]).all(1).any() for x in grid] for y in grid])

    counts = sum(map(reaches, fronts))
    np.testing.assert_allclose(attained(fronts, grid, grid), counts / len(fronts))
    for k in range(1, len(fronts) + 1):
        np.testing.assert_array_equal(reaches(surface(fronts, k)), counts >= k)


def test_differences_match_moocore():
    ours, theirs = np.random.default_rng(0).random((2, 5, 8, 2))
    sets = np.repeat(np.arange(1, 6), 8)
    expected = moocore.eafdiff(*(np.c_[side.reshape(-1, 2), sets] for side in (ours, theirs)))
    assert len(expected) > 20
    for x, y, difference in expected:
        at = np.array([x]), np.array([y])
        assert round(5 * (attained(ours, *at) - attained(theirs, *at)).item()) == round(difference)


def test_coverage_pairs_seeds_and_keeps_the_users_signs(scored):
    fronts = [[[[[1, 1], [2, 2]], [[1, 1], [2, 2]]]], [[[[2, 1], [3, 3]], [[0, 5], [1, 6]]]]]
    ds = scored(np.ones((2, 1, 2)), front=fronts, maximize=[True, False])
    np.testing.assert_array_equal(analysis.coverage(ds), [[np.nan, 0.5], [0.5, np.nan]])
    ds["status"][0, 0, 1] = 2
    np.testing.assert_array_equal(analysis.coverage(ds, "p0"), [[np.nan, 0], [1, np.nan]])


@given(st.integers(0, 1000), st.integers(3, 5))
def test_coverage_of_large_fronts_is_exact_with_shared_points(seed, n_obj):
    rng = np.random.default_rng(seed)
    plane = np.unique(rng.multinomial(600, np.ones(n_obj) / n_obj, 3000), axis=0).astype(float)
    a, b = (rng.permutation(plane)[:600] for _ in range(2))
    maximize = [True] + [False] * (n_obj - 1)
    sign = np.where(maximize, -1, 1)
    a, b = a * sign, (b + seed % 2) * sign
    assert 0 < _shares(a * sign, [b * sign])[0] == indicators.coverage(a, b, maximize)
