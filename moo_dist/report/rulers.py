"""Draws a finished panel's plain axes directly.

Matplotlib makes five artists for each tick, and lays them out several times, which is a third of a figure's time.
"""

import functools
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.ticker import NullLocator
from matplotlib.transforms import IdentityTransform


def use_rulers(panel: Any) -> None:
    """Put a ruler in the place of each axis that has only upright, plain labels at its major ticks."""
    for axis in (panel.xaxis, panel.yaxis):
        ticks, formatter = axis.get_majorticklocs(), axis.get_major_formatter()
        labels = formatter.format_ticks(ticks)
        if (
            isinstance(axis.get_minor_locator(), NullLocator)
            and not formatter.get_offset()
            and not axis.majorTicks[0].label1.get_rotation()
            and {"$", "\n"}.isdisjoint("".join(labels))
        ):
            axis.set_visible(False)
            panel.add_artist(_Ruler(axis, ticks, labels))


class _Ruler(Artist):
    """An axis's grid lines, marks, labels and title, in the style of its first tick. Its labels are in points."""

    def __init__(self, axis: Any, ticks: Any, labels: list[str]) -> None:
        super().__init__()
        self.set_zorder(axis.get_zorder())
        self._axis, self._tick, self._is_x = axis, axis.majorTicks[0], axis.axis_name == "x"
        scale = axis.get_transform().transform
        start, end = scale(np.array(axis.get_view_interval()))
        shares = (scale(np.array(ticks, float)) - start) / (end - start)
        shown = np.abs(shares - 0.5) <= 0.5 + 1e-10
        self._shares = shares[shown]
        self._font = self._tick.label1.get_fontproperties()
        self._mark = self._tick.tick1line.get_markersize()
        away, height = self._mark + self._tick.get_pad(), _size("lp", self._font)[1]
        widths = [(label, _size(label, self._font)[0]) for label in np.array(labels, object)[shown]]
        self._labels = [
            (label, *((-width / 2, -away - height) if self._is_x else (-away - width, -height / 2)))
            for label, width in widths
        ]
        if not self._is_x:
            panel = axis.axes
            reach = axis.labelpad + max((away + width for _, width in widths), default=0)
            axis.set_label_coords(
                -reach / (72 * panel.get_position().width * panel.figure.get_figwidth()), 0.5
            )

    def draw(self, renderer: Any) -> None:
        box, point = self._axis.axes.bbox, renderer.points_to_pixels(1)
        along, across = ((box.width, 0), (0, 1)) if self._is_x else ((0, box.height), (1, 0))
        feet = box.p0 + np.outer(self._shares, along)
        if self._tick.gridline.get_visible():
            _strokes(
                renderer,
                feet,
                box.size * across,
                self._tick.gridline.get_color(),
                self._tick.gridline.get_lw(),
            )
        if self._mark:
            line = self._tick.tick1line
            _strokes(renderer, feet, np.multiply(across, -self._mark * point), line.get_mec(), line.get_mew())
        context = renderer.new_gc()
        context.set_foreground(self._tick.label1.get_color())
        top = renderer.get_canvas_width_height()[1]
        for (x, y), (label, right, up) in zip(feet.tolist(), self._labels, strict=True):
            if label:
                baseline = top - y - up * point if renderer.flipy() else y + up * point
                renderer.draw_text(context, x + right * point, baseline, label, self._font, 0)
        context.restore()
        self._axis.label.draw(renderer)


def _strokes(renderer: Any, starts: np.ndarray, step: np.ndarray, colour: Any, width: float) -> None:
    if len(starts):
        context = renderer.new_gc()
        context.set_foreground(colour)
        context.set_linewidth(width)
        ends = np.hstack([starts, starts + step]).reshape(-1, 2)
        renderer.draw_path(context, Path(ends, [Path.MOVETO, Path.LINETO] * len(starts)), IdentityTransform())
        context.restore()


@functools.lru_cache(4096)
def _size(text: str, font: FontProperties) -> tuple[float, float]:
    """Its width, and its height above the baseline, in points."""
    width, height, descent = text_to_path.get_text_width_height_descent(text, font, False)
    return width, height - descent
