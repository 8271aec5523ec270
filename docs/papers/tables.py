"""The Markdown tables that the studies' pages share."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

import moo_dist as md
from experiments.benchmarks.pages import table

MARKS = {"agrees": "=", "better": "+", "worse": "−", "impossible": "✗"}


def number(value: float) -> str:
    """Three significant digits."""
    if not np.isfinite(value) or value == 0:
        return f"{value:g}"
    if abs(value) >= 99.95:
        return f"{value:,.0f}"
    return f"{value:#.3g}" if abs(value) >= 1e-4 else f"{value:.2e}".replace("e-0", "e-")


def markdown(frame: pd.DataFrame, corner: str = "") -> str:
    return table([corner, *map(str, frame.columns)], frame.fillna("").itertuples())


def centres(ds: xr.Dataset, variable: str, statistic: str = "mean") -> pd.DataFrame:
    """The mean or median over seeds, by algorithm (rows) and problem."""
    return getattr(ds[variable], statistic)("seed").to_pandas()


def bold(text: pd.DataFrame, values: pd.DataFrame, highest: bool = False) -> pd.DataFrame:
    """`text` with each column's best in bold, and any that reads the same."""
    rows = values.idxmax() if highest else values.idxmin()
    best = [text.loc[row, column] for column, row in rows.items()]
    return text.mask(text == best, "**" + text + "**")


def cells(ds: xr.Dataset, indicator: str, statistic: str = "mean") -> pd.DataFrame:
    """By algorithm and problem: the measured value, and in brackets the printed one with its verdict."""
    values = centres(ds, indicator, statistic)
    text = bold(values.map(number), values, ds[indicator].attrs["direction"] == "maximize")
    for row in printed(ds, statistic).itertuples():
        if row.indicator == indicator and row.quoted:
            text.loc[f"{row.algorithm}, quoted", row.problem] = f"({row.published})"
        elif row.indicator == indicator:
            text.loc[row.algorithm, row.problem] += f" {bracket(row)}"
    return text


def scores(ds: xr.Dataset, indicator: str, statistic: str = "mean", transpose: bool = False) -> str:
    text = cells(ds, indicator, statistic)
    return markdown(text.T if transpose else text, f"{statistic} `{indicator}`")


def together(ds: xr.Dataset, indicators: Sequence[str], corner: str = "") -> str:
    """Several indicators' means in each cell."""
    first, *rest = (centres(ds, name).map(number) for name in indicators)
    corner = corner or "mean " + " / ".join(f"`{name}`" for name in indicators)
    return markdown(sum((" / " + text for text in rest), first), corner)


def change(ds: xr.Dataset, indicator: str, values: str) -> str:
    """Both medians of algorithms that are each swept over two values. `values` says in words which those are."""
    text = centres(ds, indicator, "median").rename(index=lambda label: label.partition("[")[0]).map(number)
    return markdown(text.iloc[::2] + " → " + text.iloc[1::2], f"median `{indicator}`, {values}")


def printed(ds: xr.Dataset, statistic: str) -> pd.DataFrame:
    rows = md.analysis.published(ds)
    return rows[rows.statistic == statistic]


def bracket(row: Any) -> str:
    """A row of `printed` as a page shows it."""
    return f"({row.published}\N{NO-BREAK SPACE}{MARKS.get(row.verdict, '?')})"


def record(ds: xr.Dataset, algorithm: str, indicators: Sequence[str]) -> str:
    """By indicator and rival: on how many problems `algorithm` is significantly better, level and worse."""
    marks = md.analysis.compare(ds, algorithm).mark
    counts = marks.groupby(["indicator", "algorithm"], sort=False).agg(
        lambda rival: " / ".join(str((rival == mark).sum()) for mark in "-=+")
    )
    rivals = [label for label in ds.algorithm.values.tolist() if label != algorithm]
    text = counts.unstack().loc[list(indicators), rivals].rename(index="`{}`".format)
    return markdown(text, f"{algorithm} wins / ties / loses")
