"""What passes between the formats and the store: runs as a file describes them, and cells to be written."""

import dataclasses
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

import numpy as np

from moo_dist.core import Floats
from moo_dist.inputs.errors import InputError
from moo_dist.inputs.names import file_names
from moo_dist.inputs.settings import complete

INFEASIBLE = "infeasible points"
LAST_SNAPSHOT = "Of each run's snapshots, the last is taken"


@dataclass(frozen=True)
class Run:
    """A run's points. Whatever its file does not say is None.

    `negated` is set by tools that only minimise, and so hold a maximised objective with its sign changed. The
    rest is for the account of an import: each objective's column, notes, and how many rows were dropped and why.
    """

    path: Path
    front: Floats
    algorithm: str | None = None
    problem: str | None = None
    seed: int | None = None
    solutions: Floats | None = None
    runtime: float = np.nan
    maximize: tuple[bool, ...] | None = None
    objectives: tuple[str, ...] | None = None
    variables: tuple[str, ...] = ()
    negated: bool = False
    columns: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    dropped: Mapping[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Note:
    """What a format has no room for. Written beside an export, it lets an import restore labels and seeds."""

    algorithm: str
    problem: str
    seeds: tuple[int, ...]
    maximize: tuple[bool, ...]
    objectives: tuple[str, ...]

    def __str__(self) -> str:
        return json.dumps(dataclasses.asdict(self))

    @classmethod
    def parse(cls, path: Path, text: str) -> Self:
        try:
            return cls(**complete("the note", cls, json.loads(text)))
        except (ValueError, AttributeError, RecursionError):
            raise InputError(
                f"{path}: the note of labels and seeds that moo-dist wrote is damaged."
            ) from None

    def restore(self, path: Path, runs: Sequence[Run]) -> list[Run]:
        if len(runs) != len(self.seeds):
            raise InputError(
                f"{path}: expected the {len(self.seeds)} runs that were exported, got {len(runs)}."
            )
        known: dict[str, Any] = dataclasses.asdict(self)
        seeds = known.pop("seeds")
        return [dataclasses.replace(run, seed=seed, **known) for run, seed in zip(runs, seeds, strict=True)]


@dataclass(frozen=True)
class Cell:
    """The finished trials of one algorithm on one problem. `trials` is a lazy dataset along `seed`."""

    note: Note
    trials: Any

    def points(self, name: str) -> Iterator[Floats]:
        """Each trial's `front` or `solutions` without padding. Unknown variables give no columns."""
        sizes = self.trials.n_points.values
        width = len(self.note.objectives) if name == "front" else int(self.trials.n_var)
        for start in range(0, len(sizes), 8):
            part = sizes[start : start + 8]
            block = self.trials[name][start : start + 8, : max(part.max(), 1), : max(width, 1)].values
            for values, size in zip(block, part, strict=True):
                yield values[:size, : 0 if size and np.isnan(values[0, 0]) else width]


def natural(name: str) -> list[str]:
    """A sort key that puts run 2 before run 10."""
    return [part.zfill(20) if part.isdecimal() else part for part in re.split(r"(\d+)", name)]


def cell_paths(cells: Sequence[Cell], out: Path) -> list[Path]:
    """`out/<algorithm>/<problem>` for each cell, with labels made safe."""
    algorithms = file_names(cell.note.algorithm for cell in cells)
    problems = file_names(cell.note.problem for cell in cells)
    return [out / algorithms[cell.note.algorithm] / problems[cell.note.problem] for cell in cells]


def lines_of(values: Floats, separator: str) -> str:
    """Rows of numbers that read back to the same bits."""
    return "".join(separator.join(map(repr, row)) + "\n" for row in values.tolist())


def not_ours(path: Path) -> InputError:
    return InputError(f"{path} is in the way, and is not an earlier export; choose another place to write.")
