"""A copy of Matplotlib's own font that holds only the characters of one report.

Each PDF embeds a subset of its font. Cutting that from the whole font takes longer than drawing the figure.
"""

import string
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import matplotlib
from fontTools import subset
from fontTools.ttLib import TTFont
from matplotlib import font_manager

_ALWAYS = string.printable + "−×∞↑↓…µ"


@dataclass(frozen=True)
class Font:
    path: Path
    characters: str

    @contextmanager
    def family(self) -> Iterator[str]:
        """The name by which Matplotlib knows it, while the context lasts."""
        # Matplotlib remembers which file a family's name led to, so each copy needs a name of its own.
        entry = font_manager.FontEntry(fname=str(self.path), name=self.path.parent.name, size="scalable")
        font_manager.fontManager.ttflist.append(entry)
        try:
            yield entry.name
        finally:
            font_manager.fontManager.ttflist.remove(entry)


@contextmanager
def small_font(text: str) -> Iterator[Font]:
    """A font that can set `text` and the figures' own words, while the context lasts."""
    options = subset.Options(notdef_outline=True, hinting=False, layout_features=[])
    options.drop_tables += ["FFTM", "GDEF", "GPOS", "GSUB", "MATH"]
    cutter = subset.Subsetter(options)
    cutter.populate(text=_ALWAYS + text)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, "DejaVuSans.ttf")
        with TTFont(
            Path(matplotlib.get_data_path(), "fonts", "ttf", path.name), recalcTimestamp=False
        ) as font:
            cutter.subset(font)
            font.save(path)
        yield Font(path, "".join(sorted(set(_ALWAYS + text))))
