from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from moo_dist.core import Population
from moo_dist.operators import blocks
from moo_dist.operators.dominance import sorting
from moo_dist.operators.dominance.counting import dominator_counts
from moo_dist.operators.selection.survival import fittest


@pytest.mark.parametrize("n_obj", [2, 3])
@given(
    seed=st.integers(0, 999), size=st.integers(1, 400), levels=st.integers(1, 50), constrained=st.booleans()
)
def test_dominator_counts_match_the_definition(n_obj, seed, size, levels, constrained):
    rng = np.random.default_rng(seed)
    f = rng.integers(levels, size=(size, n_obj)).astype(float)
    cv = rng.choice([0, 0, 1, 2, np.inf], size) if constrained else np.zeros(size)
    slow = [
        np.sum((cv < cv[i]) | ((cv == cv[i]) & (f <= f[i]).all(1) & (f < f[i]).any(1))) for i in range(size)
    ]
    assert dominator_counts(Population(f, f, cv)).tolist() == slow
    with mock.patch.object(blocks, "_KEPT_CELLS", 0), mock.patch.object(sorting, "_MANY_ROWS", 200):
        assert dominator_counts(Population(f, f, cv)).tolist() == slow


@pytest.mark.parametrize(
    ("size", "rows"), [(0, []), (1, [4]), (3, [0, 3, 4]), (4, [0, 2, 3, 4]), (9, [0, 1, 2, 3, 4, 5])]
)
def test_rank_comes_first_and_crowding_decides_among_equals(size, rows):
    # Of rank 1, rows 0 and 3 are the ends, and rows 1 and 2 have distances 1.0 and 1.8.
    f = np.array([[0, 10], [1, 9], [5, 5], [10, 0], [-1, -1], [20, 20]], float)
    assert sorted(fittest(f, np.array([1, 1, 1, 1, 0, 5]), size)) == rows
