"""Sorting, crowding and survival, against slow and obvious versions."""

import tracemalloc

import moocore
import numpy as np
import pygmo
import pytest
from hypothesis import given
from hypothesis import strategies as st

from moo_dist.core import Population
from moo_dist.operators.dominance import sorting
from moo_dist.operators.dominance.sorting import best_front, dominance_table, dominates, fronts
from moo_dist.operators.selection.crowding import crowding, curve_crowding
from moo_dist.operators.selection.mating import tournament, universal_sampling
from moo_dist.operators.selection.survival import rank_and_crowd


def population(f, cv=None):
    return Population(np.zeros((len(f), 1)), f, np.zeros(len(f)) if cv is None else cv)


@st.composite
def populations(draw):
    """Sizes on both sides of a 64-bit word; few levels give ties and equal rows."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    n, m = draw(st.sampled_from([1, 2, 7, 30, 64, 65, 129])), draw(st.integers(2, 5))
    f = rng.integers(draw(st.sampled_from([1, 3, 10, 10**9])), size=(n, m)) - 1.0
    return population(f, rng.choice(draw(st.sampled_from([[0.0], [0, 0, 1, np.inf], np.arange(40.0)])), n))


def slow_matrix(pop):
    rows = list(zip(pop.f.tolist(), pop.cv.tolist(), strict=True))
    return np.array(
        [[u < v or (u == v and a != b and all(map(float.__le__, a, b))) for b, v in rows] for a, u in rows]
    )


def slow_fronts(pop):
    beats, left = slow_matrix(pop), list(range(len(pop)))
    while left:
        front = [j for j in left if not beats[left, j].any()]
        left = [j for j in left if j not in front]
        yield front


@given(populations())
def test_dominance_follows_its_definition(pop):
    expected = slow_matrix(pop)
    assert np.array_equal(np.vstack([*dominance_table(pop).blocks()]), expected)
    assert np.array_equal(dominates(pop, pop[::-1]), expected[:, ::-1].diagonal())
    assert np.array_equal(dominates(pop[:1], pop), expected[0])


@given(populations(), st.integers(1, 140))
def test_fronts_are_peeled_until_there_are_enough(pop, enough):
    before, expected = pop.f.copy(), list(slow_fronts(pop))
    assert [sorted(front) for front in fronts(pop)] == expected
    needed = np.searchsorted(np.cumsum([len(front) for front in expected]), enough) + 1
    assert [sorted(front) for front in fronts(pop, enough)] == expected[:needed]
    assert np.array_equal(pop.f[best_front(pop)], np.unique(pop.f[expected[0]], axis=0))
    assert np.array_equal(pop.f, before)


@pytest.mark.parametrize(("n_obj", "many_rows"), [(2, 8192), (3, 8192), (6, 8192), (3, 10)])
def test_fronts_agree_with_moocore(n_obj, many_rows, monkeypatch):
    monkeypatch.setattr(sorting, "_MANY_ROWS", many_rows)
    f = np.random.default_rng(1).integers(20, size=(700, n_obj)).astype(float)
    ranks = np.full(len(f), -1)
    for rank, front in enumerate(fronts(population(f))):
        ranks[front] = rank
    expected = moocore.pareto_rank(f)
    assert np.array_equal(ranks, expected - expected.min())


@pytest.mark.parametrize("violations", [1, 3])
def test_two_objectives_need_no_matrix(violations):
    rng, n = np.random.default_rng(1), 20_000
    pop = population(rng.random((n, 2)), rng.integers(violations, size=n).astype(float))
    tracemalloc.start()
    rank_and_crowd(pop, n // 2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 200 * n


@given(st.integers(0, 2**32), st.integers(2, 40), st.integers(2, 4))
def test_crowding_agrees_with_pygmo(seed, n, n_obj):
    f = np.random.default_rng(seed).dirichlet(np.ones(n_obj), n) * np.arange(1, n_obj + 1)
    f = f[f[:, 0].argsort()]
    assert crowding(f) == pytest.approx(pygmo.crowding_distance(f))
    if n_obj == 2:
        assert curve_crowding(f) == pytest.approx(pygmo.crowding_distance(f))


@pytest.mark.parametrize("distance", [crowding, curve_crowding])
def test_equal_points_have_no_crowding_distance(distance):
    assert distance(np.ones((4, 2))).tolist() == [np.inf, 0, 0, np.inf]


@given(st.integers(0, 2**32), st.integers(2, 4))
def test_survivors_are_in_crowded_comparison_order(seed, n_obj):
    pop = population(np.random.default_rng(seed).random((60, n_obj)))
    keys = np.empty((60, 2))
    for rank, front in enumerate(slow_fronts(pop)):
        keys[front, 0] = rank
        keys[front, 1] = -pygmo.crowding_distance(pop.f[front]) if len(front) > 1 else -np.inf
    survivors = rank_and_crowd(pop, 31)
    assert len(set(survivors)) == 31
    assert np.allclose(keys[survivors], sorted(keys.tolist())[:31])


def test_a_tournament_is_won_by_the_better_of_two():
    shares = np.bincount(tournament(np.random.default_rng(1), 4, 100_000)) / 100_000
    assert shares == pytest.approx(np.array([7, 5, 3, 1]) / 16, abs=0.01)


@given(st.lists(st.integers(0, 9), min_size=1).filter(any), st.integers(1, 50))
def test_universal_sampling_is_within_one_of_each_share(weights, count):
    weights = np.array(weights, float)
    chosen = np.bincount(universal_sampling(np.random.default_rng(1), weights, count), minlength=len(weights))
    assert (abs(chosen - count * weights / weights.sum()) < 1).all()
