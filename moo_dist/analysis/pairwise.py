"""Rank-sum tests between algorithms, one problem at a time."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from moo_dist.analysis.effect import a12_interval
from moo_dist.analysis.losses import centres, losses, lowest
from moo_dist.analysis.significance import ALPHA, holm, least_rank_sum_p, rank_sum
from moo_dist.analysis.study import Data, Study
from moo_dist.core.population import Floats


class Leader(NamedTuple):
    """A row of `leaders`."""

    problem: str
    best: list[str]
    median: float
    ahead_of: list[str]
    level_with: list[str]
    p_holm: float


def compare(ds: Data, baseline: str | None = None) -> pd.DataFrame:
    """Every algorithm against the baseline (by default the first), by indicator, problem and algorithm.

    `p` is the two-sided rank-sum test's, and `p_holm` is corrected within the problem and indicator. `a12` is
    the chance that the algorithm beats the baseline, within the 95% interval from `a12_low` to `a12_high`.
    `mark` is + (better), - (worse) or = (no difference
    shown at 5%). A failed trial counts as the worst. Where a side has under two trials the test is skipped:
    `p` is NaN and `mark` is empty.
    """
    study = Study.of(ds)
    baseline = study.algorithm(baseline)
    others = [label for label in study.algorithms if label != baseline]
    rows, sizes = [], []
    for indicator in study.indicators:
        for problem in study.problems:
            samples = losses(study, indicator, problem)
            p, a12 = np.full((2, len(others)), np.nan)
            for i, label in enumerate(others):
                if label in samples and baseline in samples:
                    p[i], a12[i] = rank_sum(samples[label], samples[baseline])
            for label, raw, adjusted, chance in zip(others, p, holm(p), a12, strict=True):
                mark = "" if np.isnan(raw) else "=" if adjusted > ALPHA else "+" if chance > 0.5 else "-"
                rows.append((indicator, problem, label, baseline, raw, adjusted, chance, mark))
                sizes.append([len(samples.get(each, ())) for each in (label, baseline)])
    columns = ["indicator", "problem", "algorithm", "baseline", "p", "p_holm", "a12", "mark"]
    tests = pd.DataFrame(rows, columns=columns).set_index(columns[:3])
    n, m = np.reshape(sizes, (-1, 2)).clip(1).T
    low, high = a12_interval(tests["a12"].to_numpy(float), n, m)
    return tests.assign(a12_low=low, a12_high=high)


def leaders(ds: Data, indicator: str | None = None) -> pd.DataFrame:
    """By problem: the algorithms with the `best` `median`, and those that they are significantly `ahead_of`.

    `level_with` lists the other algorithms tested, and `p_holm` is the largest p-value among `ahead_of`. The
    leader is picked after seeing the data, so the correction counts all pairs, not only the leader's.
    A failed trial counts as the worst, in the median too.
    """
    study = Study.of(ds)
    indicator = study.indicator(indicator)
    rows = [leader_on(study, indicator, name) for name in study.problems if losses(study, indicator, name)]
    return pd.DataFrame(rows, columns=list(Leader._fields)).set_index("problem")


def leader_on(study: Study, indicator: str, problem: str) -> Leader:
    return study.once(_leader, indicator, problem)


def _leader(study: Study, indicator: str, problem: str) -> Leader:
    samples, medians = losses(study, indicator, problem), centres(study, indicator, problem)
    best = lowest(medians)
    others = sorted(medians, key=medians.__getitem__)[len(best) :]
    tests = np.array([[rank_sum(samples[a], samples[b]) for b in others] for a in best])
    p, chance = tests.reshape(len(best), len(others), 2).transpose(2, 0, 1)
    adjusted = _for_all_pairs(p, len(samples)).max(0)
    beaten = (adjusted <= ALPHA) & (chance > 0.5).all(0)
    return Leader(
        problem,
        best,
        study.sign(indicator) * medians[best[0]] + 0.0,
        [others[i] for i in beaten.nonzero()[0]],
        [others[i] for i in (~beaten & ~np.isnan(adjusted)).nonzero()[0]],
        adjusted[beaten].max() if beaten.any() else np.nan,
    )


def _for_all_pairs(p: Floats, algorithms: int) -> Floats:
    return holm(p.ravel(), math.comb(algorithms, 2)).reshape(p.shape)


def clear_leader(study: Study, indicator: str, problem: str) -> str | None:
    """The algorithm that is significantly ahead of every other on `problem`, if there is one."""
    rivals = len(losses(study, indicator, problem)) - 1
    if rivals < 1:
        return None
    row = leader_on(study, indicator, problem)
    return row.best[0] if len(row.ahead_of) == rivals else None


def betters(study: Study, indicator: str, problem: str, algorithm: str) -> list[str]:
    """Those that are significantly ahead of `algorithm` on `problem`, corrected for all pairs."""
    samples = dict(losses(study, indicator, problem))
    if (own := samples.pop(algorithm, None)) is None or not samples:
        return []
    p, chance = np.array([rank_sum(sample, own) for sample in samples.values()]).T
    ahead = (_for_all_pairs(p, len(samples) + 1) <= ALPHA) & (chance > 0.5)
    return [label for label, is_ahead in zip(samples, ahead, strict=True) if is_ahead]


def leader_can_be_clear(study: Study, indicator: str, problem: str) -> bool:
    """Whether there are enough seeds for `leaders` to put the leader ahead of all tested, were all its runs better."""
    sizes = {label: len(sample) for label, sample in losses(study, indicator, problem).items()}
    own = sizes.pop(max(lowest(centres(study, indicator, problem)), key=sizes.__getitem__))
    least = np.array([least_rank_sum_p(own, n) for n in sizes.values() if min(own, n) > 1])
    return bool((_for_all_pairs(least, len(sizes) + 1) <= ALPHA).all())


def any_mark_can_differ(study: Study, indicator: str, problem: str, baseline: str) -> bool:
    """Whether there are enough seeds for `compare` to give any + or -, were the samples wholly apart."""
    sizes = {label: len(sample) for label, sample in losses(study, indicator, problem).items()}
    own = sizes.pop(baseline, 0)
    least = np.array([least_rank_sum_p(own, n) for n in sizes.values() if min(own, n) > 1])
    return not len(least) or bool((holm(least) <= ALPHA).any())
