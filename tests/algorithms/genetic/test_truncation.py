"""Thinning by neighbours, clusters and hypervolume, against SciPy, moocore and slow loops."""

import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.cluster.hierarchy import cut_tree, linkage
from scipy.spatial.distance import cdist

from moo_dist.algorithms.genetic import skyline
from moo_dist.algorithms.genetic.contributions import Rays, Surface, thin_by_hypervolume
from moo_dist.algorithms.genetic.truncation import cluster_centres, thin_by_neighbours
from moo_dist.operators.distances import (
    additive_epsilons,
    squared_distance_table,
    squared_distances,
    unit_scaled,
)

seeds = st.integers(0, 2**32)


def front(seed, n, n_obj, lattice=False):
    """Points of a simplex. On a lattice they tie and repeat."""
    rng = np.random.default_rng(seed)
    return rng.multinomial(8, [1 / n_obj] * n_obj, n) / 8 if lattice else rng.dirichlet(np.ones(n_obj), n)


def slow_contributions(f):
    corner = [2.0] * f.shape[1]
    without = [moocore.hypervolume(np.delete(f, i, 0), ref=corner) for i in range(len(f))]
    return moocore.hypervolume(f, ref=corner) - np.array(without)


@given(seeds, st.integers(2, 4))
def test_distances(seed, n_obj):
    f = front(seed, 9, n_obj)
    assert squared_distances(f[:4], f) == pytest.approx(cdist(f[:4], f) ** 2)
    assert additive_epsilons(f)[2, 5] == pytest.approx(moocore.epsilon_additive(f[2:3], f[5:6]))
    assert unit_scaled(f) == pytest.approx((f - f.min(0)) / np.ptp(f, axis=0))
    assert np.array_equal(f, front(seed, 9, n_obj))


def test_huge_penalties_and_constant_objectives_stay_finite():
    f = np.array([[1.7e308, 3], [-1.7e308, 3]])
    assert np.isfinite(squared_distances(f, f)).all()
    assert unit_scaled(f).tolist() == [[1, 0], [0, 0]]


@given(seeds, st.integers(2, 3), st.integers(1, 25), st.booleans())
def test_the_point_with_the_nearest_neighbours_goes_first(seed, n_obj, size, lattice):
    f = front(seed, 25, n_obj, lattice)
    f = left = f[np.lexsort(f.T)]
    while len(left) > size:
        keys = np.sort(squared_distances(left, left)).tolist()
        left = np.delete(left, keys.index(min(keys)), 0)
    assert np.array_equal(f[thin_by_neighbours(squared_distance_table(f), size)], left)


@given(seeds, st.integers(1, 29))
def test_clusters_are_scipys(seed, size):
    f = front(seed, 30, 3)
    labels = cut_tree(linkage(f, "average"), size).ravel()
    clusters = [np.flatnonzero(labels == label) for label in range(size)]
    expected = [rows[cdist(f[rows], f[rows]).sum(1).argmin()] for rows in clusters]
    assert sorted(cluster_centres(cdist(f, f), size)) == sorted(expected)


@given(seeds, st.sampled_from([2, 3, 20, 70]), st.booleans())
def test_three_objective_contributions_are_exact(seed, n, lattice):
    f = front(seed, n, 3, lattice)
    f = f[f[:, 2].argsort()]
    expected = pytest.approx(slow_contributions(f), abs=1e-12)
    assert [Surface(f, 2.0).measure(p, 2**n - 1 - 2**p)[0] for p in range(n)] == expected
    assert skyline.contributions(f, 2.0)[0] == expected


@pytest.mark.parametrize("n", [254, 255, 256, 257])
def test_the_grid_outgrows_one_byte(n):
    f = front(1, n, 3)
    f = f[f[:, 2].argsort()]
    assert skyline.contributions(f, 2.0)[0] == pytest.approx(
        moocore.hv_contributions(f, ref=[2] * 3), abs=1e-12
    )


@given(seeds, st.integers(2, 3), st.booleans())
def test_each_removal_takes_a_least_contributor(seed, n_obj, lattice):
    f, kept = front(seed, 18, n_obj, lattice), np.arange(18)
    for size in range(17, 1, -1):
        volumes = slow_contributions(f[kept])
        if n_obj == 2:
            volumes[np.isin(f[kept, 0], [f[:, 0].min(), f[:, 0].max()]) & (volumes > 1e-12)] = np.inf
        fewer = thin_by_hypervolume(None, f, size, 2.0, 0)
        (lost,) = volumes[~np.isin(kept, fewer)]
        assert lost == pytest.approx(volumes.min(), abs=1e-11)
        kept = fewer


@pytest.mark.parametrize("n_obj", [4, 5])
def test_rays_estimate_contributions(n_obj):
    f = front(1, 12, n_obj)
    rays = Rays(f, 2.0, np.random.default_rng(1), 30_000)
    estimates = [rays.measure(p, 2**10 - 1 - 2**p)[0] for p in range(10)]
    assert estimates == pytest.approx(slow_contributions(f[:10]), rel=0.2)


def test_thinning_by_rays_keeps_nearly_the_volume_of_exact_thinning():
    f = exact = front(1, 50, 4)
    while len(exact) > 25:
        exact = np.delete(exact, moocore.hv_contributions(exact, ref=[2] * 4).argmin(), 0)
    estimated = f[thin_by_hypervolume(np.random.default_rng(1), f, 25, 2.0, 100)]
    whole, best, ours = (moocore.hypervolume(points, ref=[2] * 4) for points in (f, exact, estimated))
    assert whole - ours < 1.5 * (whole - best)
