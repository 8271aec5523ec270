"""SPEA2 and IBEA compare all pairs, but never hold them all."""

import tracemalloc

import numpy as np
import pytest

from moo_dist.algorithms import get_algorithm
from moo_dist.core import run_trial
from moo_dist.operators import blocks
from moo_dist.problems import get_problem


@pytest.mark.parametrize("problem", ["kursawe", "tanaka", "dtlz2"])
@pytest.mark.parametrize("name", ["spea2", "ibea"])
def test_working_in_blocks_changes_no_bit(monkeypatch, name, problem):
    trial = get_problem(problem), get_algorithm(name, population=60), 900, 1
    whole = run_trial(*trial)
    monkeypatch.setattr(blocks, "_KEPT_CELLS", 0)
    monkeypatch.setattr(blocks, "_CELLS", 900)
    assert np.array_equal(run_trial(*trial).solutions, whole.solutions)


@pytest.mark.parametrize("name", ["spea2", "ibea"])
def test_a_population_of_1000_needs_no_table_of_32_megabytes(name):
    trial = get_problem("dtlz2", n_obj=8), get_algorithm(name, population=1000), 2000, 1
    tracemalloc.start()
    try:
        run_trial(*trial)
        assert tracemalloc.get_traced_memory()[1] < 8e6
    finally:
        tracemalloc.stop()
