import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from moo_dist.algorithms.swarm.mopso_cdls import (
    MOPSOCDLS,
    after_local_search,
    choose_leaders,
    least_crowded_tenth,
)
from moo_dist.core import Population, Space
from moo_dist.operators.dominance.sorting import dominance_table


def points(f, cv=0.0):
    f = np.array(f, float)
    return Population(f.copy(), f, np.zeros(len(f)) + cv)


def line(f1):
    return points([[value, 100 - value] for value in f1])


ARCHIVE = line([*range(28), 60, 100])


def test_the_least_crowded_tenth():
    assert least_crowded_tenth(ARCHIVE.f).tolist() == [0, 29, 28]
    assert not len(least_crowded_tenth(ARCHIVE.f[:9]))


@given(st.integers(-10, 110), st.integers(-10, 110), st.sampled_from([0, 0, 1, 2]), st.sampled_from([0, 1]))
def test_leaders_are_sparse_members_that_dominate_the_particle_or_else_any(f1, f2, cv, archive_cv):
    archive, swarm = points(ARCHIVE.f, archive_cv), points([[f1, f2], [100, 0]] * 400, max(cv, archive_cv))
    leaders = choose_leaders(np.random.default_rng(1), archive, swarm)
    beats = np.vstack([*dominance_table(archive + swarm[:2]).blocks()])
    for particle in (0, 1):
        expected = {row for row in (0, 28, 29) if beats[row, 30 + particle]} or set(range(30))
        assert set(leaders[particle::2]) == expected


def test_an_accepted_trial_takes_its_members_place():
    trials = points([[1, 101], [45, 56], [95, 4]])
    archive = after_local_search(line([0, 50, 100]), np.arange(3), trials)
    assert archive.f.tolist() == [[0, 100], [45, 56], [95, 4]]


def test_local_search_steps_by_sigma_times_the_widest_range():
    space = Space(np.zeros(2), np.array([1000.0, 2000]), 2)
    search = MOPSOCDLS(population=400, archive=400).search(space, 10_000, np.random.default_rng(1))
    next(search)
    swarm = line(np.linspace(0, 100, 400))
    swarm.x[:] = 500
    search.send(swarm)
    trials, _ = search.send(swarm)
    assert len(trials) == 40
    assert np.abs(trials - 500).max(0) == pytest.approx([380, 380], abs=20)
