"""Comparisons across problems, on each problem's medians (Demšar 2006; Benavoli, Corani and Mangili 2016)."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import special

from moo_dist.analysis.losses import median_losses
from moo_dist.analysis.rounding import rounding, tied
from moo_dist.analysis.significance import ALPHA, holm, sign_p, signed_ranks
from moo_dist.analysis.study import Data, Study
from moo_dist.core.population import Floats


def mean_ranks(ds: Data) -> pd.DataFrame:
    """Friedman's mean rank over the problems, by algorithm (rows) and indicator (columns). 1 is best."""
    study = Study.of(ds)
    ranks = {name: median_losses(study, name).rank(axis=1).mean() for name in study.indicators}
    return pd.DataFrame(ranks, index=pd.Index(study.algorithms, name="algorithm"), dtype=float)


def friedman(ds: Data) -> pd.DataFrame:
    """Friedman's test by indicator: the number of `algorithms` and `problems`, the `statistic` and `p`.

    Both are NaN with under three algorithms or two problems.
    """
    study = Study.of(ds)
    rows = []
    for indicator in study.indicators:
        ranks = median_losses(study, indicator).rank(axis=1).to_numpy()
        problems, algorithms = ranks.shape
        if algorithms < 3 or problems < 2:
            result = (np.nan, np.nan)
        else:  # This form allows for ties, and spares a second for importing scipy.stats.
            centred = ranks - (algorithms + 1) / 2
            statistic = (algorithms - 1) * np.square(centred.sum(0)).sum() / (np.square(centred).sum() or 1)
            result = statistic, special.chdtrc(algorithms - 1, statistic)
        rows.append((algorithms, problems, *result))
    index = pd.Index(study.indicators, name="indicator")
    return pd.DataFrame(rows, index=index, columns=["algorithms", "problems", "statistic", "p"])


def signed_rank(ds: Data, indicator: str | None = None) -> pd.DataFrame:
    """Wilcoxon's signed-rank test across problems, by `algorithm` and `other`, Holm-corrected over all pairs.

    Each pair appears once, the better mean rank first. `wins`, `ties` and `losses` count problems. `favours`
    is the one with the larger rank sum, which need not be the one with more wins; it is empty if neither has.
    The test ranks problems by the size of the difference, so their scales matter. See `sign_test`.
    """
    study = Study.of(ds)
    rows = []
    for pair, gains in gains_by_pair(study, study.indicator(indicator)):
        p, won, lost = signed_ranks(gains)
        rows.append(_row(pair, gains, p, won - lost))
    return _corrected(rows)


def sign_test(ds: Data, indicator: str | None = None) -> pd.DataFrame:
    """The sign test across problems, laid out like `signed_rank`. It `favours` the one that wins more problems.

    It counts only who has the better median on each problem, so no problem's scale matters.
    """
    study = Study.of(ds)
    rows = []
    for pair, gains in gains_by_pair(study, study.indicator(indicator)):
        won, lost = int((gains > 0).sum()), int((gains < 0).sum())
        rows.append(_row(pair, gains, sign_p(won, lost), won - lost))
    return _corrected(rows)


def gains_by_pair(study: Study, indicator: str) -> Iterator[tuple[tuple[str, str], Floats]]:
    """Each pair, and by how much the first's median is better on each problem."""
    table = median_losses(study, indicator)
    if not len(table):
        return
    order = table.rank(axis=1).mean().sort_values(kind="stable").index
    medians = table[order].to_numpy()
    slack = np.array(
        [rounding(study, indicator, name).slack(row) for name, row in zip(table.index, medians, strict=True)]
    )
    for i, j in combinations(range(len(order)), 2):
        own, other = medians[:, i], medians[:, j]
        gains = np.subtract(other, own, out=np.zeros(len(own)), where=own != other)
        sizes, differ = np.abs(gains), gains != 0
        sizes[differ] = tied(sizes[differ], np.maximum(slack[differ, i], slack[differ, j]))
        yield (order[i], order[j]), np.copysign(sizes, gains)


def _row(pair: tuple[str, str], gains: Floats, p: float, lead: float) -> tuple:
    record = (gains > 0).sum(), (gains == 0).sum(), (gains < 0).sum()
    return *pair, *record, p if len(gains) > 1 else np.nan, pair[lead < 0] if lead else ""


def _corrected(rows: list[tuple]) -> pd.DataFrame:
    tests = pd.DataFrame(rows, columns=["algorithm", "other", "wins", "ties", "losses", "p", "favours"])
    tests.insert(6, "p_holm", holm(tests["p"].to_numpy(float)))
    return tests.set_index(["algorithm", "other"])


def significant(tests: pd.DataFrame) -> list[tuple[str, str]]:
    """The pairs that a test across problems separates, the better of each first."""
    found = tests.loc[tests["p_holm"] <= ALPHA, "favours"]
    return [(a, b) if better == a else (b, a) for (a, b), better in found.items()]


def level_groups(ranks: pd.Series, tests: pd.DataFrame) -> list[tuple[float, float]]:
    """The longest spans of mean rank within which no two algorithms differ significantly."""
    differing = [sorted((ranks[a], ranks[b])) for a, b in significant(tests)]
    levels = sorted(set(ranks))
    spans: list[tuple[float, float]] = []
    for low in levels:
        barrier = min((high for start, high in differing if start >= low), default=np.inf)
        inside = ranks[(ranks >= low) & (ranks < barrier)]
        if len(inside) > 1 and (not spans or inside.max() > spans[-1][1]):
            spans.append((low, float(inside.max())))
    return spans
