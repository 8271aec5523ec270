"""What each page shows of each study."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

import moo_dist as md
from docs.papers import accuracy, figures, joint
from docs.papers.tables import (
    bracket,
    cells,
    centres,
    change,
    markdown,
    number,
    printed,
    record,
    scores,
    together,
)
from experiments.benchmarks import peers
from moo_dist.analysis.study import Study
from moo_dist.indicators import pooled_reference

Tables = dict[str, str]
"""The text for some of a page's markers."""


class Page(NamedTuple):
    """The tables that each study gives a file of docs/, and its figure, which takes the studies in `drawn`."""

    file: str
    studies: dict[str, Callable[[xr.Dataset], Tables]]
    figure: Callable[..., Figure] | None = None
    drawn: Sequence[str] = ()


SWARM_INDICATORS = ["origin_area", "spacing_raw", "max_spread_raw"]


def mopso_cdr(ds: xr.Dataset) -> Tables:
    first = pd.DataFrame({f"`{name}`": cells(ds, name).zdt1 for name in SWARM_INDICATORS})
    coverage = {}
    for problem in ds.problem.values.tolist():
        matrix = md.analysis.coverage(ds, problem).map("{:.2f}".format)
        ahead, behind = matrix.loc["mopso_cdr"].drop("mopso_cdr"), matrix["mopso_cdr"].drop("mopso_cdr")
        if problem == "zdt1":
            first["C(CDR, it)"], first["C(it, CDR)"] = ahead, behind
        else:
            coverage[problem] = ahead + " / " + behind
    for row in printed(ds, "mean").itertuples():
        if row.indicator.startswith("coverage"):
            covered = row.algorithm != "mopso_cdr"
            at = (row.algorithm, "C(CDR, it)") if covered else (row.indicator[9:-1], "C(it, CDR)")
            first.loc[at] += f" {bracket(row)}"
    return {
        "table1": markdown(first, "ZDT1, mean"),
        "others": together(ds.drop_sel(problem="zdt1"), SWARM_INDICATORS, "area / spacing / spread"),
        "coverage": markdown(pd.DataFrame(coverage), "C(CDR, it) / C(it, CDR)"),
        "igd_plus": scores(ds, "igd_plus", "median"),
        "record": record(ds, "mopso_cdr", [*SWARM_INDICATORS, "igd_plus"]),
    }


def mopso_cdr_readings(ds: xr.Dataset) -> Tables:
    means = {f"`{name}`": centres(ds, name).zdt1.map(number) for name in SWARM_INDICATORS}
    return {"readings": markdown(pd.DataFrame(means), "ZDT1, mean")}


def emcso(ds: xr.Dataset) -> Tables:
    names = ["gd_raw", "igd_raw", "spread_raw", "spacing_raw"]
    return {name: scores(ds, name) for name in names} | {
        "gd_veldhuizen": markdown(cells(ds, "gd_veldhuizen").loc[["emcso"]], "mean `gd_veldhuizen`"),
        "record": record(ds, "emcso", names),
        "dense": accuracy.dense_gd(ds, ["emcso", "demo", "pdea", "nsga2"], ["zdt1", "zdt2"], "mean"),
    }


def msmo2d(ds: xr.Dataset) -> Tables:
    names = ["hv_jmetal", "spread_jmetal", "igd_jmetal", "epsilon_raw"]
    return {name: scores(ds, name, transpose=True) for name in names} | {
        "record": record(ds, "msmo2d", names),
        **against_pool(ds, ["hv_jmetal", "epsilon_raw"]),
    }


def against_pool(ds: xr.Dataset, indicators: Sequence[str]) -> Tables:
    """By indicator: the two-objective problems scored against the union of all trials, beside the printed means."""
    study, texts = Study(ds), {name: pd.DataFrame() for name in indicators}
    rows = printed(ds, "mean")
    for problem, group in rows[rows.indicator.isin(indicators)].groupby("problem", sort=False):
        if study.n_obj(problem) == 2:
            fronts = {label: study.fronts(label, problem).values() for label in study.algorithms}
            pool = pooled_reference([front for runs in fronts.values() for front in runs], [False, False])
            for row in group.itertuples():
                mean = float(
                    np.mean([md.score(row.indicator, front, pool) for front in fronts[row.algorithm]])
                )
                texts[row.indicator].loc[row.algorithm, problem] = (
                    f"{number(mean)} ({number(float(row.published))})"
                )
    return {
        f"pooled {name}": markdown(text, f"mean `{name}`, pooled reference") for name, text in texts.items()
    }


def amalgam(ds: xr.Dataset, marker: str) -> Tables:
    return {marker: scores(ds, "igd_raw"), f"{marker} record": record(ds, "amalgam_khan", ["igd_raw"])}


def with_pygmo(ds: xr.Dataset) -> pd.DataFrame:
    """Mean IGD on CEC'09 problems, with a row from code that shares nothing with ours. All its 600 points count."""
    means = centres(ds, "igd_raw")
    for name in means.columns:
        problem = md.get_problem(name)
        runs = (peers.pygmo("moead_de", name, 600, 300_000, seed) for seed in ds.seed.values.tolist())
        means.loc["pygmo's MOEA/D-DE", name] = np.mean(
            [md.score("igd_raw", problem.evaluate(x)[0], problem.reference_front()) for x in runs]
        )
    return means


def coa_epsilon(ds: xr.Dataset) -> Tables:
    names, pair = ["igd_plus", "gd", "spacing", "max_spread"], ["coa_epsilon", "nsga2"]
    columns = {f"`{name}`": cells(ds, name, "median").agg(" / ".join) for name in names[:3]}
    columns["points"] = centres(ds, "n_points", "median").map("{:.0f}".format).agg(" / ".join)
    seconds = centres(ds, "runtime", "min")
    columns["time, COA = 1"] = (seconds / seconds.iloc[0]).map("{:.0f}".format).agg(" / ".join)
    return {
        "scores": markdown(pd.DataFrame(columns), "median"),
        "record": record(ds, "coa_epsilon", names),
        "dense": accuracy.dense_gd(ds, pair, ds.problem.values.tolist(), "median"),
        "piled": accuracy.piled(ds, pair, "fonseca"),
    }


def fronts(ds: xr.Dataset, problems: Sequence[str], indicator: str, **options: object) -> Figure:
    return figures.panels(md.plots.fronts, [(ds, name) for name in problems], indicator=indicator, **options)


PAGES = {
    "mopso-cdr": Page(
        "papers/mopso-cdr.md",
        {
            "mopso_cdr": mopso_cdr,
            "mopso_cdr_readings": mopso_cdr_readings,
            "mopso_cdr_bounds": lambda ds: {"bounds": change(ds, "igd_raw", "turning back → stopping")},
            "mopso_cdr_leaders": lambda ds: {"leaders": scores(ds, "igd_plus", "median")},
        },
        lambda ds: fronts(ds, ["zdt1", "zdt4"], "igd_plus"),
        ["mopso_cdr"],
    ),
    "emcso": Page(
        "papers/emcso.md",
        {
            "emcso": emcso,
            "emcso_knapsack": lambda ds: {"knapsack": scores(ds, "igd_plus", transpose=True)},
            "emcso_readings": lambda ds: {"readings": together(ds, ["gd_raw", "igd_raw"])},
            "emcso_rivals": lambda ds: {"rivals": together(ds, ["gd_raw", "igd_raw"])},
            "emcso_tv_mopso": lambda ds: {"tv_mopso": together(ds, ["spacing_raw", "igd_raw"])},
        },
        lambda zdt, knapsack: figures.panels(
            md.plots.fronts,
            [(zdt, "zdt1"), (zdt, "zdt3"), (knapsack, "knapsack-weight")],
            algorithms=["emcso"],
            indicator="igd_plus",
        ),
        ["emcso", "emcso_knapsack"],
    ),
    "msmo2d": Page(
        "papers/msmo2d.md",
        {
            "msmo2d": msmo2d,
            "msmo2d_readings": lambda ds: {"readings": together(ds, ["hv_jmetal", "epsilon_raw"])},
        },
        lambda ds: fronts(ds, ["kursawe", "wfg1", "wfg5"], "hv_jmetal"),
        ["msmo2d"],
    ),
    "amalgam": Page(
        "papers/amalgam.md",
        {
            "amalgam_zdt": lambda ds: amalgam(ds, "zdt"),
            "amalgam_cec09": lambda ds: amalgam(ds, "cec"),
            "amalgam_readings": lambda ds: {"readings": scores(ds, "igd_raw", "median")},
            "amalgam_cec09_readings": lambda ds: {
                "cec readings": markdown(with_pygmo(ds).map(number), "mean `igd_raw`")
            },
        },
        lambda zdt, cec: figures.panels(
            md.plots.convergence, [(zdt, "zdt4"), (cec, "uf1"), (cec, "uf8")], indicator="igd_plus"
        ),
        ["amalgam_zdt", "amalgam_cec09"],
    ),
    "coa-epsilon": Page(
        "papers/coa-epsilon.md",
        {
            "coa_epsilon": coa_epsilon,
            "coa_epsilon_readings": lambda ds: {"readings": scores(ds, "igd_plus", "median")},
        },
        lambda ds: fronts(ds, ["kursawe", "tanaka", "fonseca"], "igd_plus", algorithms=["coa_epsilon"]),
        ["coa_epsilon"],
    ),
    "joint": Page(
        "papers/joint.md",
        {
            "joint": joint.classic,
            "joint_unseen": joint.unseen,
            "joint_constraints": joint.constraints,
            "joint_irregular": joint.irregular,
            "joint_pulls": lambda ds: {"pulls": change(ds, "igd_plus", "r per coordinate → per particle")},
        },
        lambda ds: figures.ranks(ds, "igd_plus"),
        ["joint"],
    ),
    "quality": Page(
        "quality.md",
        {"defaults_batch": lambda ds: {"batch": change(ds, "igd_plus", "default → `batch = 1`")}},
    ),
}
