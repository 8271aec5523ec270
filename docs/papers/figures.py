"""The figure of each study's page."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import xarray as xr
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

import moo_dist as md


def panels(plot: Callable[..., object], views: Sequence[tuple[xr.Dataset, str]], **options: object) -> Figure:
    """One of `md.plots` for each dataset and problem, side by side, with one legend."""
    figure = Figure(figsize=(10, 2.9), layout="constrained")
    for i, (ds, problem) in enumerate(views, 1):
        ax = figure.add_subplot(1, len(views), i, title=problem)
        plot(ds, problem, ax=ax, legend=i == len(views), **options)
    return figure


def ranks(ds: xr.Dataset, indicator: str) -> Figure:
    figure = Figure(figsize=(8, 3), layout="constrained")
    md.plots.critical_difference(ds, indicator=indicator, ax=figure.add_subplot())
    return figure


def save(figure: Figure, path: Path) -> None:
    """Write a PNG with few colours to keep it small."""
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").quantize(128)
    image.save(path, optimize=True)
