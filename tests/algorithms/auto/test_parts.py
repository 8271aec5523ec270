"""The parts of `auto`, each against a slow and obvious version or a known answer."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from moo_dist.algorithms.auto import rays
from moo_dist.algorithms.auto.decomposition import _normals
from moo_dist.algorithms.auto.descents import Descents
from moo_dist.algorithms.auto.findings import Findings
from moo_dist.algorithms.auto.quadratic import quadratic_steps
from moo_dist.algorithms.auto.representatives import _greedy, representatives
from moo_dist.algorithms.auto.shares import Shares
from moo_dist.algorithms.auto.strategies import Strategies
from moo_dist.algorithms.auto.thinning import proper, thinned
from moo_dist.core import Population, Space

SEEDS = st.integers(0, 999)


def arc(count):
    angles = np.linspace(0, np.pi / 2, count)
    return np.column_stack([1 - np.cos(angles), 1 - np.sin(angles)])


def sphere(rng, count, n_obj):
    points = np.abs(rng.standard_normal((count, n_obj)))
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def population(f, cv=0.0):
    f = np.array(f, float)
    return Population(np.zeros((len(f), 1)), f, np.zeros(len(f)) + cv)


def findings_of(*batches):
    findings = Findings(Space(np.zeros(1), np.ones(1), batches[0].f.shape[1]), np.random.default_rng(1))
    for batch in batches:
        findings.add(batch)
        findings.settle()
    return findings


@given(SEEDS, st.integers(2, 6))
def test_heights_and_nearest_rays(seed, m):
    rng = np.random.default_rng(seed)
    y, anchors = rng.random((9, m)), rays.random_anchors(rng, 5, m)
    slow = [[max(point - anchor) + rays.AUGMENTATION * sum(point) for point in y] for anchor in anchors]
    assert rays.heights(y, anchors) == pytest.approx(np.array(slow))
    assert np.array_equal(rays.nearest(y, anchors), cdist(rays.anchors_of(y), anchors).argmin(1))


@given(SEEDS)
def test_each_new_ray_is_the_farthest_from_all_before_it(seed):
    candidates, taken = np.random.default_rng(seed).random((2, 12, 3))
    for row in rays.farthest(candidates, taken, 6):
        assert row == cdist(candidates, taken).min(1).argmax()
        taken = np.vstack([taken, candidates[row]])


def test_the_plane_through_neighbours_has_the_fronts_normal():
    f1 = np.linspace(0.2, 0.3, 12)
    assert _normals(np.column_stack([f1, 1 - 3 * f1])[None])[0] == pytest.approx([0.75, 0.25], abs=1e-3)
    assert _normals(np.ones((1, 12, 4)))[0] == pytest.approx(0.25)


def test_shares_follow_the_gain_for_an_evaluation_above_their_floors():
    shares = Shares(np.array([0.3, 0.1, 0.0]))
    shares.credit(np.array([0.0, 4, 2]), np.array([10, 40, 10]), 1)
    assert shares.shares == pytest.approx([0.3, 0.3, 0.4])
    shares.credit(np.array([1.0, 0, 0]), np.array([10, 10, 10]), 0)
    assert shares.shares == pytest.approx([0.9, 0.1, 0])


@given(SEEDS, st.integers(2, 8), st.integers(30, 200))
def test_thinning_keeps_the_ends_and_no_more_than_it_may(seed, m, size):
    rng = np.random.default_rng(seed)
    y = sphere(rng, 600, m)
    rows = thinned(y, size, rng.random(m))
    assert set(y.argmin(0)) <= set(rows) and size / 4 < len(rows) <= size


@given(SEEDS)
def test_the_greedy_choice_lowers_the_total_cost_most_at_each_step(seed):
    costs = np.random.default_rng(seed).random((40, 25))
    chosen = _greedy(costs, [3], 6)
    for count in range(2, 7):
        totals = [costs[:, [*chosen[: count - 1], other]].min(1).sum() for other in range(25)]
        assert totals[chosen[count - 1]] == pytest.approx(min(totals))


@given(SEEDS, st.integers(2, 6), st.integers(1, 80), st.booleans())
def test_representatives_are_as_many_as_asked_and_differ(seed, m, size, tied):
    f = sphere(np.random.default_rng(seed), 150, m)
    f = np.unique(np.round(f * 40) if tied else f, axis=0)
    rows = representatives(f, size)
    assert len(set(rows)) == len(rows) == min(size, len(f))
    assert size < 4 * m or np.array_equal(f[rows].min(0), f.min(0))


def test_representatives_are_even_where_the_archive_is_crowded_and_in_any_units():
    f1 = np.linspace(0, 1, 3000) ** 3
    f = np.column_stack([f1, 1 - f1])
    rows = representatives(f * [1e-9, 1e12], 21)
    assert np.diff(f1[rows]) == pytest.approx(0.05, abs=0.015)


def test_a_penalty_sets_neither_the_scale_nor_the_spread():
    front = np.vstack([[-0.1, 1e30], arc(500)])
    findings = findings_of(*[population(front)] * 5)
    assert np.ptp(findings.scaled(arc(500)), axis=0) == pytest.approx(1, abs=0.05)
    assert cdist(arc(500), front[representatives(front, 30)]).min(1).max() < 0.15


def test_a_unit_that_is_far_too_small_does_not_hide_the_front():
    assert len(proper(arc(100) * [1, 1e6])) > 90
    dwindling = np.column_stack([np.linspace(1.2, 1, 20), np.logspace(-120, -50, 20)])
    findings = findings_of(population(dwindling), *[population(arc(50)[5:-5] + 0.1)] * 4)
    assert np.ptp(findings.scaled(findings.front.f), axis=0).max() < 3


def test_a_gain_goes_to_the_stretch_that_improved_the_front():
    findings = findings_of(population(arc(50)))
    for batch in population(arc(5) + 0.1), population(arc(50) - 0.1), population(arc(7) - 1, cv=1):
        findings.add(batch)
    assert findings.gains(np.array([5, 50, 7])) == pytest.approx([0, 0.1, 0], abs=0.01)


def test_until_a_point_is_feasible_the_objectives_guide_the_search():
    findings = findings_of(population([[0, 1], [1, 0], [9, 9]], cv=np.array([3, 2, 1])))
    assert findings.front.f.tolist() == [[9, 9]] and findings.core.f.tolist() == [[0, 1], [1, 0]]


def reached(part, distance, n, evaluations):
    """The least `distance` that one part finds alone, where it is both objectives."""
    space, rng, least = Space(np.zeros(n), np.ones(n), 2), np.random.default_rng(1), np.inf
    findings = Findings(space, rng)

    def evaluated(x):
        x = space.clip(x)
        return findings.add(Population(x, np.repeat(distance(x - 0.37)[:, None], 2, 1), np.zeros(len(x))))

    def turns(searcher):
        while findings.spent < evaluations:
            yield from searcher.turn(200)
            findings.settle()

    first = evaluated(space.sample(rng, n + 2))
    findings.settle()
    if part is quadratic_steps:
        turn = part(space, rng, findings, first, evaluations)
    else:
        turn = turns(part(space, evaluations, rng, findings))
    with pytest.raises(StopIteration), np.errstate(all="ignore"):
        x = next(turn)
        while True:
            least = min(least, (batch := evaluated(x)).f.min())
            x = turn.send(batch)
    return least / first.f.min()


def test_each_part_is_the_better_on_the_kind_of_problem_that_it_is_for():
    rotation = np.linalg.qr(np.random.default_rng(0).standard_normal((6, 6)))[0]

    def valley(d):
        return ((d @ rotation) ** 2 * np.logspace(0, 4, 6)).sum(1)

    def rastrigin(d):
        return (100 * d**2 + 10 - 10 * np.cos(20 * np.pi * d)).sum(1)

    def bowl(d):
        return (d**2).sum(1)

    assert reached(Strategies, valley, 6, 3000) < reached(Descents, valley, 6, 3000) / 10
    assert reached(Descents, rastrigin, 6, 6000) < reached(Strategies, rastrigin, 6, 6000) / 10
    assert reached(quadratic_steps, bowl, 6, 90) < reached(Strategies, bowl, 6, 90) / 10
