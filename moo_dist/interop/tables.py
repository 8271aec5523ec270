"""Runs from a table with a point to a row: ours, moocore's, Borg's, Optuna's, or what pandas or R wrote."""

import dataclasses
import functools
import re
from collections import Counter
from typing import Any

import numpy as np

from moo_dist.core import Floats
from moo_dist.core.trial import Seed
from moo_dist.inputs.cells import Notation, is_number
from moo_dist.inputs.errors import InputError, Mistakes
from moo_dist.inputs.settings import check
from moo_dist.inputs.table import label, warn_left_out
from moo_dist.interop import signs
from moo_dist.interop.choices import COLUMN_FLAGS, Choices
from moo_dist.interop.columns import Layout, layout_of, names
from moo_dist.interop.entries import Rows, Splitter
from moo_dist.interop.headings import KEYS, documented
from moo_dist.interop.point_table import PointTable
from moo_dist.interop.runs import INFEASIBLE, Run, natural

_DESCRIBING = (*KEYS, "maximize")
_UNFINISHED = re.compile(
    r"(?i)(\w+\.)?(fail|prun|run|wait|abandon|error|crash|cancel|time.?out|infeas|invalid)"
)
_TOTALS = re.compile(r"(?i)((grand )?totals?|sum|mean|average):?")
_TRUE = ("true", "yes", "t", "1", "1.0")


def read(table: PointTable, choices: Choices, equalities: bool = False) -> list[Run]:
    """A row with no objectives stands for an empty front. Problems may fill different numbers of columns.

    A constraint is met at 0 or less, or with `equalities` only at 0.
    """
    try:
        _refuse_totals(table)
        layout = layout_of(table, choices)
        if not layout["variables"] and table.is_optunas:
            layout["variables"] = sorted(layout.pop("variable", []), key=lambda at: natural(table.header[at]))
        if not all(_can_be_stored(table, at) for at in layout["variables"]):
            layout["variable"], layout["variables"] = layout["variables"], []
        runs = _Reader(table, layout, choices, equalities).runs()
    except InputError as error:
        raise error.at(str(table.path)) from None
    warn_left_out(
        table.path, [table.header[at] for role in ("other", "label") for at in layout.get(role, ())]
    )
    return runs


def _refuse_totals(table: PointTable) -> None:
    word = table.rows[-1][0]
    if _TOTALS.fullmatch(word) and len(table.rows) > 2 and table.cells(0).count(word) == 1:
        raise InputError(f"line {table.lines[-1]}: expected a point, got the row '{word}'; remove it.")


def _can_be_stored(table: PointTable, at: int) -> bool:
    """A store holds only numbers. A mistyped one under `x1` is left for the reader to report."""
    cells = list(filter(None, table.cells(at)))
    is_numeric = table.numbers(at) is not None
    return all(map(is_number, cells)) or (is_numeric and bool(documented(table.header[at])))


class _Reader:
    def __init__(self, table: PointTable, layout: Layout, choices: Choices, equalities: bool) -> None:
        self._table, self._layout, self._choices, self._equalities = table, layout, choices, equalities
        numeric = [at for role in (*COLUMN_FLAGS, "seed") for at in layout.get(role, ())]
        cells = (row[at] for row in table.rows for at in numeric if row[at][:1] not in "([")
        self._notation = Notation(cells, table.separator)
        self._points: dict[int, tuple[list[float], list[float]]] = {}
        self._dropped: dict[int, str] = {}

    def runs(self) -> list[Run]:
        table, layout, mistakes = self._table, self._layout, Mistakes()
        keys = {name: layout[name][0] for name in _DESCRIBING if layout.get(name)}
        groups: dict[tuple[Any, ...], tuple[dict[str, Any], list[int], list[int]]] = {}
        describe = functools.cache(lambda *cells: self._described(dict(zip(keys, cells, strict=True))))
        for row, cells in enumerate(table.rows):
            try:
                described = describe(*(cells[at] for at in keys.values()))
                _, rows, sizes = groups.setdefault(tuple(described.values()), (described, [], []))
                rows.append(row)
                self._read_row(row, sizes)
            except InputError as error:
                mistakes.add(*error.at(f"line {table.lines[row]}").args)
        mistakes.raise_any()
        splitter, shared, runs = Splitter(table, layout, self._choices.entries), self._shared(), []
        for described, rows, _ in groups.values():
            dominated = signs.dominated_share(self._choices.minimised(self._values(rows, 0))) > 0
            entries = splitter.split(np.array(rows), dominated)
            earlier = len(rows) - sum(len(entry.rows) for entry in entries)
            for entry in entries:
                dropped = Counter(self._dropped[row] for row in entry.rows.tolist() if row in self._dropped)
                dropped["rows of earlier snapshots"], earlier = earlier, 0
                solutions = self._values(entry.rows, 1)
                run = Run(table.path, self._values(entry.rows, 0), dropped=+dropped, **shared, **described)
                algorithm = " ".join(filter(None, [run.algorithm, entry.algorithm])) or None
                runs.append(
                    dataclasses.replace(
                        run, algorithm=algorithm, solutions=solutions if solutions.size else None
                    )
                )
        if len({(run.algorithm, run.problem, run.seed) for run in runs}) < len(runs) > len(groups):
            return [dataclasses.replace(run, seed=None) for run in runs]  # one seed stood for several runs
        return runs

    def _values(self, rows: Rows | list[int], which: int) -> Floats:
        values = [self._points[row][which] for row in rows if row in self._points]
        return np.array(values) if values else np.empty((0, 0))

    def _read_row(self, row: int, sizes: list[int]) -> None:
        """`sizes` holds the numbers of objectives and variables in the first point of the row's run."""
        cells, layout = self._table.rows[row], self._layout
        if states := [cells[at] for at in layout.get("state", ()) if _UNFINISHED.match(cells[at])]:
            self._dropped[row] = f"rows in the state {states[0]}"
            return
        point, variables = (
            self._numbers(cells, layout["objectives"]),
            self._numbers(cells, layout["variables"]),
        )
        if not point:
            return
        sizes += [] if sizes else [len(point), len(variables)]
        for role, size, values in zip(COLUMN_FLAGS, sizes, (point, variables), strict=False):
            if len(values) != size:
                raise InputError(
                    f"expected {size} values from '{self._table.name(layout[role][0])}' on, got {len(values)}."
                )
        if self._is_feasible(cells):
            self._points[row] = point, variables
        else:
            self._dropped[row] = INFEASIBLE

    def _numbers(self, cells: list[str], columns: list[int]) -> list[float]:
        """Empty cells at the end belong to a wider problem, where the table has a column of problems."""
        if not columns:
            return []
        size = max((i + 1 for i, at in enumerate(columns) if cells[at]), default=0)
        missing: tuple[str, ...] = ("NA",) if self._table.is_headed else ()
        if self._table.is_optunas:  # a trial need not draw every parameter
            size, missing = size and len(columns), ("",)
        return [np.nan if cells[at] in missing else self._notation.number(cells[at]) for at in columns[:size]]

    def _is_feasible(self, cells: list[str]) -> bool:
        for role in ("feasible", "infeasible"):
            if any(
                (cells[at].casefold() in _TRUE) != (role == "feasible") for at in self._layout.get(role, ())
            ):
                return False
        for at in self._layout["constraints"]:
            if not cells[at] and "problem" in self._layout and documented(self._table.header[at]) is None:
                continue  # another problem's constraint
            is_list = cells[at][:1] in ("(", "[")  # as Optuna keeps them
            words = (
                re.findall(r"[^\s,()\[\]]+", re.sub(r"np\.\w+", "", cells[at])) if is_list else [cells[at]]
            )
            for value in map(self._notation.number, words):
                if not value <= 0 or (value and self._equalities):
                    return False
        return True

    def _described(self, cells: dict[str, str]) -> dict[str, Any]:
        described: dict[str, Any] = {}
        for name, cell in cells.items():
            if not cell:
                raise InputError(f"expected a value for '{name}' on every row, got an empty cell.")
            if name == "maximize":
                described[name] = check(name, cell.split(), tuple[bool, ...])
            else:
                described[name] = (
                    check(name, self._notation.plain(cell), Seed) if name == "seed" else label(cell)
                )
        return described

    def _shared(self) -> dict[str, Any]:
        """The names of objectives and variables, the objectives' columns, and an account of the other columns."""
        table, layout = self._table, self._layout
        headings = [table.header[at] for at in layout["objectives"]]
        are_names = all(heading and not re.fullmatch(r"(values_|V)?\d+", heading) for heading in headings)
        are_names &= len(set(headings)) == len(headings) and not documented(headings[0] if headings else "")
        variables = [table.header[at] for at in layout["variables"]]
        # Words that spaces part may be a title.
        is_certain = table.is_tidy or table.separator != " " or self._choices.objectives
        columns = [
            f"column {at + 1}" + f", {table.header[at]}" * (table.name(at) == table.header[at])
            for at in layout["objectives"]
        ]
        used = {
            role: layout.get(role, [])
            for role in (*_DESCRIBING, *COLUMN_FLAGS, "feasible", "infeasible", "state")
        }
        unused = sorted(at for role, each in layout.items() if role not in used for at in each)
        rule = "0" if self._equalities else "0 or less"
        accounts = {
            "Variables: {}": used["variables"],
            f"Constraints, met at {rule}: {{}}": used["constraints"],
            "Rows chosen by: {}": used["feasible"] + used["infeasible"] + used["state"],
            "Runs told apart by: {}": [at for key in KEYS for at in used[key]],
            "Columns left out: {}": unused,
        }
        return {
            "objectives": tuple(name.removeprefix("values_") for name in headings)
            if are_names and is_certain
            else None,
            "variables": tuple(name.removeprefix("params_") for name in variables)
            if not all(map(documented, variables))  # x1, x2, ... are places, and no names
            else (),
            "columns": tuple(columns),
            "notes": tuple(form.format(names(table, each)) for form, each in accounts.items() if each),
        }
