"""Lays panels out at print size, and saves them as a PDF and as a picture for the page."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib.style
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from moo_dist.report.font import Font
from moo_dist.report.rulers import use_rulers

WIDTH = 7.0
"""Inches: the text width of a two-column page."""
CHARACTER = 0.066
"""Inches that a character of a label takes, at most on average."""
_DPI = 170
_LINE = 0.17
_SETTINGS = {
    "font.size": 7.5,
    "axes.titlesize": 8,
    "axes.titley": 1.0,
    "axes.titlepad": 4,
    "axes.labelpad": 2,
    "axes.linewidth": 0.6,
    "grid.linewidth": 0.5,
    "grid.color": "#e0e0e0",
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    **{
        f"{axis}tick.major.{name}": value
        for axis in "xy"
        for name, value in (("size", 2), ("pad", 2), ("width", 0.6))
    },
    "xtick.labelsize": 6.5,
    "ytick.labelsize": 6.5,
}


@dataclass(frozen=True)
class Picture:
    """A finished figure. `share` is its width as a share of the full one."""

    kind: str
    title: str
    caption: str
    share: float
    pdf: bytes
    png: bytes


@contextmanager
def print_style(font: Font) -> Iterator[None]:
    """The report's look, whatever the user's own Matplotlib settings are."""
    with font.family() as family, matplotlib.style.context(["default", _SETTINGS]):
        matplotlib.rcParams["font.family"] = family
        yield


class PanelGrid:
    """A figure with a grid of `panels`. All lengths are in inches.

    Margins are fixed in advance: Matplotlib's layout engines would draw everything twice.
    """

    def __init__(
        self,
        count: int = 1,
        *,
        columns: int = 4,
        full_width: float = WIDTH,
        height: float = 1.2,
        left: float = 0.52,
        right: float = 0.12,
        gap: float = 0.52,
        below: float = 0.38,
        above: float = 0.22,
        projection: str | None = None,
    ) -> None:
        rows = -(-count // columns)
        width = (full_width - left - right - gap * (columns - 1)) / columns
        used = min(count, columns)
        self.figure = Figure(
            (left + right + used * width + (used - 1) * gap, rows * (above + height + below)), _DPI
        )
        self._places = [
            (
                left + i % columns * (width + gap),
                below + (rows - 1 - i // columns) * (above + height + below),
                width,
                height,
            )
            for i in range(count)
        ]
        self.panels: list[Any] = [
            self.figure.add_axes((0, 0, 1, 1), projection=projection) for _ in range(count)
        ]
        self._place(0)

    def _place(self, lift: float) -> None:
        across, down = self.figure.get_size_inches()
        for panel, (x, y, width, height) in zip(self.panels, self._places, strict=True):
            panel.set_position((x / across, (y + lift) / down, width / across, height / down))

    def add_legend(self, handles: Sequence[Any]) -> None:
        """A legend in a new strip below the panels."""
        across, down = self.figure.get_size_inches()
        entry = 0.6 + CHARACTER * max(len(handle.get_label()) for handle in handles)
        rows = -(-len(handles) // max(1, int(across / entry)))
        strip = 0.08 + _LINE * rows
        self.figure.set_size_inches(across, down + strip)
        self._place(strip)
        columns = -(-len(handles) // rows)
        self.figure.legend(
            handles=handles,
            loc="lower center",
            ncols=columns,
            frameon=False,
            handlelength=2.8,
            handletextpad=0.3,
        )

    def save(self) -> tuple[bytes, bytes]:
        """The figure as PDF and as PNG. The same figure gives the same bytes."""
        for panel in self.panels:
            if panel.name != "3d" and panel.axison:
                _pin_labels(panel)
                use_rulers(panel)
        canvas = FigureCanvasAgg(self.figure)
        canvas.draw()
        picture = Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba()).convert("RGB")
        pdf, png = io.BytesIO(), io.BytesIO()
        picture = picture.quantize(method=Image.Quantize.FASTOCTREE)
        # The palette's white is an average of pale pixels, and would show against the page.
        picture.putpalette([255 if level > 251 else level for level in picture.getpalette() or ()])
        picture.save(png, "png")
        self.figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
        return pdf.getvalue(), png.getvalue()


def _pin_labels(panel: Any) -> None:
    """Fix the x label's place, which Matplotlib would find by measuring every tick label at each drawing."""
    height = panel.get_position().height * panel.figure.get_figheight()
    panel.xaxis.set_label_coords(0.5, -0.19 / height)
