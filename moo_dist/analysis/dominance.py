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
    matrix = np.full((len(study.algorithms),) * 2, np.nan)
    for i, a in enumerate(study.algorithms):
        rivals = [b for b in study.algorithms if b != a]
        for b, sample in _by_rival(study, a, rivals, problem).items():
            matrix[i, study.algorithms.index(b)] = np.mean(sample) if sample else np.nan
    return pd.DataFrame(matrix, pd.Index(study.algorithms, name="A"), pd.Index(study.algorithms, name="B"))


def mean_coverage(matrices: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(matrices).groupby(level=0, sort=False).mean() if matrices else pd.DataFrame()


def paired_coverage(study: Study, a: str, b: str, problem: str) -> Floats:
    """C(a, b) for each seed that both have run."""
    return np.array(_by_rival(study, a, [b], problem)[b])


def _by_rival(study: Study, a: str, rivals: list[str], problem: str) -> dict[str, list[float]]:
    """The same for each b of the `rivals`, with whose fronts each of a's is compared at once."""
    sign = np.where(study.per_objective("maximize", problem).tolist(), -1.0, 1.0)
    theirs = {b: _fronts(study, b, problem) for b in rivals}
    samples: dict[str, list[float]] = {b: [] for b in rivals}
    for seed, front in _fronts(study, a, problem).items():
        if met := {b: runs[seed] * sign for b, runs in theirs.items() if seed in runs}:
            for b, share in zip(met, _shares(front * sign, list(met.values())), strict=True):
                samples[b].append(share)
    return samples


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
