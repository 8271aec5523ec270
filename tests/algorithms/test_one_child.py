"""Breeding ahead must leave a one-child algorithm what it is."""

from dataclasses import dataclass

import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from moo_dist.algorithms import MOEAD, SMSEMOA, get_algorithm
from moo_dist.algorithms.brood import Brood
from moo_dist.algorithms.decomposition.subproblems import Subproblems
from moo_dist.core import Population, Problem, run_trial
from moo_dist.problems import get_problem


@given(st.integers(0, 999), st.integers(1, 30), st.integers(1, 3))
def test_each_child_comes_from_the_members_of_its_turn(seed, size, width):
    rng = np.random.default_rng(seed)
    members, parents = rng.random(size), rng.integers(size, size=(width, 40))
    brood = Brood(parents, lambda rows: members[rows].T)
    for turn in range(40):
        assert brood.child(turn).tolist() == [members[parents[:, turn]].tolist()]
        rows = rng.integers(size, size=rng.integers(3)).tolist()
        members[rows] = rng.random(len(rows))
        brood.replace(rows)


def steps(algorithm, n_obj, count):
    """Each population with its child, whose objectives are random."""
    rng = np.random.default_rng(1)
    search = algorithm.search(get_problem("dtlz2", n_obj=n_obj).space, 9999, rng)
    x = next(search)[0]
    for _ in range(count):
        batch = Population(x.copy(), rng.dirichlet(np.ones(n_obj), len(x)), np.zeros(len(x)))
        x, pop = search.send(batch)
        yield batch, pop.copy(), x


@pytest.mark.parametrize(
    "algorithm",
    [
        SMSEMOA(30, crossover_probability=0, mutation_probability=0, batch=1),
        MOEAD(30, crossover_probability=0, mutation_probability=0, batch=1, neighbours=5),
        MOEAD(30, variation="de", f=0, mutation_probability=0, batch=1),
    ],
)
def test_without_variation_a_child_copies_a_living_member(algorithm):
    seen = set()
    for _, pop, child in steps(algorithm, 2, 300):
        assert (pop.x == child).all(1).any()
        seen.add(pop.x.tobytes())
    assert len(seen) > 10


@pytest.mark.parametrize("n_obj", [2, 3])
def test_sms_emoa_drops_the_least_contributor_after_every_child(n_obj):
    before = None
    for child, pop, _ in steps(SMSEMOA(12, batch=1), n_obj, 60):
        if before is not None:
            f = np.vstack([before.f, child.f])
            volumes = moocore.hv_contributions((f - f.min(0)) / np.ptp(f, axis=0), ref=[2] * n_obj)
            volumes[f.argmin(0)] += np.inf if n_obj == 2 else 0
            assert sorted(pop.f.tolist()) == sorted(np.delete(f, volumes.argmin(), 0).tolist())
        before = pop


def patchy(x):
    f = np.column_stack([x[:, 0], 1e6 * (1 - x[:, 0] + x[:, 1])]).round(2)
    return np.where(x[:, 2:] > 0.9, np.nan, f)


@pytest.mark.parametrize("problem", ["zdt1", "tanaka", Problem("patchy", patchy, [0] * 3, [1] * 3, 2)])
@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("moead", {}),
        ("moead", {"normalize": True}),
        ("moead", {"variation": "de", "scalarising": "pbi", "neighbours": 5}),
        ("moead_dra", {}),
        ("pps", {}),
    ],
)
def test_the_quick_offer_of_a_lone_child_changes_no_bit(monkeypatch, problem, name, settings):
    problem = get_problem(problem) if isinstance(problem, str) else problem
    algorithm = get_algorithm(name, population=15, batch=1, **settings)
    quick = run_trial(problem, algorithm, 300, 1)
    monkeypatch.setattr(Subproblems, "_offer_one", lambda *_: None)
    assert np.array_equal(run_trial(problem, algorithm, 300, 1).solutions, quick.solutions)


@pytest.mark.parametrize("base", [MOEAD, SMSEMOA])
def test_a_users_step_is_called_once_for_each_child(base):
    calls = []

    @dataclass(frozen=True)
    class Counting(base):
        def mutate(self, rng, space, x):
            calls.append(len(x))
            return super().mutate(rng, space, x)

    run_trial(get_problem("zdt1"), Counting(population=10, batch=1), 60, 1)
    assert len(calls) == 51
