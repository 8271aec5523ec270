import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from moo_dist.core.front import nondominated


@given(
    st.integers(0, 999),
    st.sampled_from([0, 1, 7, 199, 256, 257, 513, 900]),
    st.integers(2, 8),
    st.integers(1, 4),
)
def test_it_keeps_the_first_of_each_non_dominated_vector_in_order(seed, size, n_obj, digits):
    rng = np.random.default_rng(seed)
    f = (rng.dirichlet(np.ones(n_obj), size) * rng.uniform(1, 1.5, (size, 1))).round(digits)
    covers = (f[:, None] <= f).all(2)
    beaten = (covers & (~covers.T | np.tri(size, k=-1, dtype=bool).T)).any(0)
    assert nondominated(f).tolist() == sorted(np.flatnonzero(~beaten), key=lambda i: f[i].tolist())
