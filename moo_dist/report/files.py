"""The files of a report, as they are gathered."""

import base64
from dataclasses import replace
from typing import Any

import pandas as pd

from moo_dist.analysis.study import Study
from moo_dist.inputs.names import csv_cell
from moo_dist.report import fidelity, markup
from moo_dist.report.drawings import Drawing, Drawings
from moo_dist.report.panel_grid import Picture
from moo_dist.report.table import Table
from moo_dist.report.titles import abbreviations

_MOST_COLUMNS = 13  # of algorithms on the page, past which they go down it if that makes the table narrower


class Files:
    """`contents` go by relative path. `table` and `figure` return what the page needs to show one."""

    def __init__(self, study: Study, width: float, drawings: Drawings) -> None:
        self._drawings = drawings
        self._awaited: list[tuple[str, str, dict[str, Any]]] = []
        self.proviso = fidelity.caption_note(study)
        self.contents: dict[str, bytes] = {}
        self._width = width
        self._short, self._legend = abbreviations(study)
        self._tables: list[str] = []

    def add(self, name: str, text: str) -> None:
        self.contents[name] = text.encode()

    def csv(self, name: str, frame: pd.DataFrame, numerals: tuple[str, ...] = ()) -> None:
        """`numerals` are columns of numbers held as text, whose minus sign starts no formula."""
        labels = [
            column for column in frame.select_dtypes(exclude=["number", "bool"]) if column not in numerals
        ]
        guarded = frame.assign(**{column: frame[column].map(csv_cell) for column in labels})
        self.add(name, guarded.to_csv(index=False, lineterminator="\n"))

    def table(self, stem: str, table: Table, on_paper: Table | None = None) -> dict[str, Any]:
        path = f"tables/{stem}"
        self.add(f"{path}.md", markup.markdown(replace(table, proviso=self.proviso)))
        self.add(f"{path}.tex", markup.latex(self._for_paper(on_paper or table), stem, self._width))
        self._tables.append(f"{path}.tex")
        too_wide = table.across and len(table.header) - 1 > max(_MOST_COLUMNS, len(table.rows))
        return {"table": table.turned() if too_wide else table, "path": path}

    def _for_paper(self, table: Table) -> Table:
        short = self._short
        rows = [
            [replace(cell, text=short[cell.text]) if cell.text in short else cell for cell in row]
            for row in table.rows
        ]
        notes = [
            "M counts objectives, and D variables." * bool(table.paper_columns),
            self._legend,
            self.proviso,
        ]
        header = [short.get(text, text) for text in table.header]
        caption = table.caption
        for label in filter(caption.__contains__, short):
            caption = caption.replace(label, short[label])
        return replace(
            table, caption=caption, header=header, rows=rows, proviso=" ".join(filter(None, notes))
        )

    def add_document(self) -> None:
        """A LaTeX document of all the tables so far, if there are any."""
        if self._tables:
            self.add("tables.tex", markup.latex_document(self._tables, self._width))

    def figure(self, picture: Picture | Drawing | None, subject: str = "") -> dict[str, Any] | None:
        """The answer for a drawing is empty until `finish_figures`."""
        if isinstance(picture, Drawing):
            shown: dict[str, Any] = {}
            self._awaited.append((self._drawings.start(picture), subject, shown))
            return shown
        return None if picture is None else self._added(picture, subject)

    def finish_figures(self) -> None:
        pictures = self._drawings.finish()
        for key, subject, shown in self._awaited:
            shown.update(self._added(pictures[key], subject))

    def _added(self, picture: Picture, subject: str) -> dict[str, Any]:
        path = f"figures/{'-'.join(filter(None, [picture.kind, subject]))}.pdf"
        self.contents[path] = picture.pdf
        return {"picture": picture, "path": path, "data": base64.b64encode(picture.png).decode()}
