"""The tables of the joint study's parts."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

import moo_dist as md
from docs.papers.tables import bold, markdown, number
from moo_dist.analysis.losses import median_losses
from moo_dist.analysis.study import Study

CLASSIC = {
    "ZDT": r"zdt\d",
    "shifted ZDT": r"zdt\d-shifted",
    "DTLZ": r"dtlz\d",
    "WFG": r"wfg\d",
    "UF": r"uf\d+",
    "CF": r"cf\d+",
    "small constrained": r"binh_korn|constr|osyczka|srinivas|tanaka|yun\d",
    "all": ".*",
}
"""The labels of each suite's problems."""
UNSEEN = {"MaF": r"maf\d+", "MW": r"mw\d+", "RE": r"re\d+", "CRE": r"cre\d+", "all": ".*"}
CONSTRAINTS = {"LIR-CMOP": r"lircmop\d+", "DAS-CMOP": r"dascmop\d", "C-DTLZ": r"c\ddtlz\d", "all": ".*"}
IRREGULAR = {
    "IMOP": r"imop\d",
    "inverted DTLZ": r"idtlz\d",
    "ZCAT": r"zcat\d+",
    "LSMOP": r"lsmop\d",
    "all": ".*",
}


def _of_suite(table: pd.DataFrame, pattern: str) -> pd.DataFrame:
    return table.filter(regex=f"^({pattern})$", axis=0)


def _ranks(study: Study, suites: Mapping[str, str]) -> str:
    ranks = median_losses(study, "igd_plus").rank(axis=1)
    means = pd.DataFrame({name: _of_suite(ranks, pattern).mean() for name, pattern in suites.items()})
    means["all, by `hv`"] = md.analysis.mean_ranks(study).hv
    means = means.sort_values("all", kind="stable")
    return markdown(bold(means.map("{:.1f}".format), means), "mean rank by `igd_plus`")


def _leader(study: Study) -> str:
    """The algorithm of best mean rank against each of the next five."""
    leader, *rest = md.analysis.mean_ranks(study).igd_plus.sort_values(kind="stable").index
    tests = md.analysis.signed_rank(study, "igd_plus").loc[leader].loc[rest[:5]]
    rows = {
        "wins / ties / loses": tests[["wins", "ties", "losses"]].astype(str).agg(" / ".join, axis=1),
        "p": tests.p_holm.map("{:.1g}".format),
    }
    return markdown(pd.DataFrame(rows).T, f"`{leader}` against")


def _behind(study: Study, algorithm: str, factor: float) -> str:
    """The problems on which `algorithm` has more than `factor` times the best median."""
    medians = median_losses(study, "igd_plus")
    own, rivals = medians[algorithm], medians.drop(columns=algorithm)
    table = pd.DataFrame(
        {
            f"`{algorithm}`": own.map(number),
            "its rank": medians.rank(axis=1)[algorithm].map("{:g}".format),
            "the best": rivals.idxmin(axis=1),
            "its median": rivals.min(axis=1).map(number),
        }
    )
    return markdown(table[own > factor * rivals.min(axis=1)], "median `igd_plus`")


def _shift(study: Study) -> str:
    medians = median_losses(study, "igd_plus")
    plain = _of_suite(medians, CLASSIC["ZDT"]).T
    shifted = medians.T[plain.columns + "-shifted"].set_axis(plain.columns, axis=1)
    factor = np.exp(np.log(shifted / plain).mean(axis=1)).sort_values()
    shift = (plain.map(number) + " → " + shifted.map(number)).assign(factor=factor.map("{:.1f}".format))
    return markdown(shift.loc[factor.index], "median `igd_plus`")


def _part(study: Study, name: str, suites: Mapping[str, str]) -> dict[str, str]:
    return {
        f"{name} ranks": _ranks(study, suites),
        f"{name} leader": _leader(study),
        f"{name} behind": _behind(study, "auto", 1.5),
    }


def classic(ds: xr.Dataset) -> dict[str, str]:
    study = Study(ds)
    return _part(study, "classic", CLASSIC) | {"shift": _shift(study)}


def unseen(ds: xr.Dataset) -> dict[str, str]:
    return _part(Study(ds), "unseen", UNSEEN)


def constraints(ds: xr.Dataset) -> dict[str, str]:
    return _part(Study(ds), "constraints", CONSTRAINTS)


def irregular(ds: xr.Dataset) -> dict[str, str]:
    return _part(Study(ds), "irregular", IRREGULAR)
