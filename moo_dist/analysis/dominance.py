"""Coverage C(A, B) between the algorithms of a dataset."""

import moocore
import numpy as np
import pandas as pd

from moo_dist.analysis.study import Data, Study
from moo_dist.core.population import Floats
from moo_dist.indicators.dominance import is_covered

_MANY_PAIRS = 250_000


def coverage(ds: Data, problem: str | None = None) -> pd.DataFrame:
    """C(A, B), the share of B's points that A weakly dominates, with A in rows and B in columns.

    Trials are paired by seed and averaged; a failed one counts as an empty front. Without `problem`, the
    problems' matrices are averaged in turn.
    """
    study = Study.of(ds)
    if problem is None:
        return mean_coverage([coverage(study, label) for label in study.problems])
    problem = study.problem(problem)
    shares = _by_seed(study, study.algorithms, problem)
    matrix = np.full((len(study.algorithms),) * 2, np.nan)
    for i, j in np.ndindex(matrix.shape):
        if i != j and len(sample := shares[i, j][~np.isnan(shares[i, j])]):
            matrix[i, j] = sample.mean()
    return pd.DataFrame(matrix, pd.Index(study.algorithms, name="A"), pd.Index(study.algorithms, name="B"))


def mean_coverage(matrices: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(matrices).groupby(level=0, sort=False).mean() if matrices else pd.DataFrame()


def paired_coverage(study: Study, a: str, b: str, problem: str) -> Floats:
    """C(a, b) for each seed that both have run."""
    shares = _by_seed(study, [a, b], problem)[0, 1]
    return shares[~np.isnan(shares)]


def _by_seed(study: Study, algorithms: list[str], problem: str) -> Floats:
    """[a, b, seed]: C(a, b), or NaN unless both have run that seed."""
    sign = np.where(study.per_objective("maximize", problem).tolist(), -1.0, 1.0)
    runs = [_fronts(study, label, problem) for label in algorithms]
    shares = np.full((len(runs), len(runs), len(study.seeds)), np.nan)
    for seed in set().union(*runs):
        present = [i for i, each in enumerate(runs) if seed in each]
        fronts = [runs[i][seed] * sign for i in present]
        shares[..., seed][np.ix_(present, present)] = [_shares(front, fronts) for front in fronts]
    return shares


def _fronts(study: Study, algorithm: str, problem: str) -> dict[int, Floats]:
    failed = study.failed[study.at(algorithm, problem)].nonzero()[0].tolist()
    return study.fronts(algorithm, problem) | dict.fromkeys(failed, np.empty((0, study.n_obj(problem))))


def _shares(a: Floats, fronts: list[Floats]) -> Floats:
    """C(a, b) for each b of the `fronts`. An empty one is covered in full by any that is not."""
    sizes = np.array([len(b) for b in fronts])
    if a.shape[1] < 3 or len(a) * sizes.max() < _MANY_PAIRS:
        covered = is_covered(a, np.concatenate(fronts))
    else:  # No point of a stored front dominates another, so what b loses in the union is what a covers.
        unions = (np.concatenate([a, b]) for b in fronts)
        covered = ~np.concatenate(
            [moocore.is_nondominated(each, keep_weakly=False)[len(a) :] for each in unions]
        )
    counts = np.bincount(np.arange(len(fronts)).repeat(sizes), covered, len(fronts))
    return np.where(sizes, counts / np.maximum(sizes, 1), len(a) > 0)
