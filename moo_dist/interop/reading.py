"""Tells the formats apart, and reads a file or a folder of any of them."""

import dataclasses
import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from moo_dist.inputs.errors import InputError, Mistakes
from moo_dist.inputs.options import option_name
from moo_dist.inputs.sheets import read_sheets
from moo_dist.interop import borg, coco, jmetal, moea_framework, moocore_sets, platemo, platypus, tables
from moo_dist.interop.choices import Choices
from moo_dist.interop.file_labels import without_variables
from moo_dist.interop.point_table import read_cells
from moo_dist.interop.runs import Run, natural

_TABLES = {".xlsx": "Excel", ".npy": "NumPy"}
_PLAIN = {"CSV", "moocore", *_TABLES.values()}


def files_at(paths: Sequence[Path]) -> tuple[Path, list[Path]]:
    """The one path, or the folder that holds them all; and their files, with run 2 before run 10."""
    if not paths:
        raise InputError("expected result files to import, got none.")
    if len(paths) > 1:
        paths = [Path(os.path.abspath(path)) for path in paths]
    files = {file for path in paths for file in _files(path)}
    return Path(os.path.commonpath(paths)), sorted(files, key=lambda file: natural(file.as_posix()))


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    if (path / "zarr.json").exists():
        raise InputError(f"{path} is a store; export it first, or give it as {option_name('store')}.")
    files = [
        file
        for file in path.rglob("*")
        if file.is_file() and not any(part.startswith((".", "~$")) for part in file.relative_to(path).parts)
    ]
    if not files:
        raise InputError(f"{path}: expected result files, got an empty folder.")
    return files


def read_runs(root: Path, files: Sequence[Path], choices: Choices) -> tuple[list[Run], str]:
    """The runs in `files`, and the name of their format. A workbook's sheets are like a folder's files."""
    kinds = (jmetal.is_front, coco.is_archive, platemo.is_matlab)  # these lie among files that hold no fronts
    chosen = next(filter(None, (list(filter(kind, files)) for kind in kinds)), without_variables(files))
    runs, formats, mistakes = [], {}, Mistakes()
    if jmetal.is_front(chosen[0]) and not choices.column_flags:
        runs, formats["jMetal"] = jmetal.read(chosen), chosen[0]
    for file in () if formats else chosen:
        with mistakes.at():
            found, name = _read_file(file, choices)
            runs += found
            formats[name] = file
    mistakes.raise_any()
    if len(formats) > 1 and not set(formats) <= _PLAIN:
        examples = " and ".join(f"{name} ({file.name})" for name, file in formats.items())
        raise InputError(f"{root}: expected files of one format, got {examples}; import them one at a time.")
    unread = [file for file in set(files) - set(chosen) if not jmetal.is_companion(file)]
    return noted(runs, "Files", [file.name for file in unread]), next(iter(formats))


def noted(runs: list[Run], kind: str, left_out: Iterable[str]) -> list[Run]:
    """`runs`, with a note for the import's account of what was left out."""
    names = sorted(left_out)
    if not names:
        return runs
    note = f"{kind} left out: {', '.join(names[:3])}" + f" and {len(names) - 3:,} more" * (len(names) > 3)
    return [dataclasses.replace(run, notes=(*run.notes, note)) for run in runs]


def _read_file(path: Path, choices: Choices) -> tuple[list[Run], str]:
    if jmetal.is_front(path):
        _refuse_columns(path, "jMetal", choices.column_flags)
    if platemo.is_matlab(path):
        _refuse_columns(path, "PlatEMO", choices.column_flags)
        return platemo.read(path), "PlatEMO"
    if re.match(r"VAR(?![a-zA-Z])", path.name):
        raise InputError(f"{path}: it holds variables, not a front; import the FUN file beside it.")
    sheets = read_sheets(path)
    texts = {path / name if len(sheets) > 1 else path: text for name, text in sheets.items()}
    chosen, runs = without_variables(list(texts)), []
    for place in chosen:
        try:
            found, name = _read_text(place if len(chosen) > 1 else path, texts[place], choices)
        except InputError as error:
            hint = f"To import one sheet alone, give its path, such as '{chosen[0]}'."
            raise InputError(*error.args, *[hint] * (len(texts) > 1)) from None
        runs += found
    suffix = path.suffix if path.exists() else path.parent.suffix
    runs = noted(runs, "Sheets", [place.name for place in set(texts) - set(chosen)])
    return runs, _TABLES.get(suffix, name) if name in _PLAIN else name


def _read_text(path: Path, text: str, choices: Choices) -> tuple[list[Run], str]:
    flags = choices.column_flags
    if moea_framework.recognises(text):
        _refuse_columns(path, "MOEA Framework", flags)
        return moea_framework.read(path, text, choices.entries), "MOEA Framework"
    if coco.is_archive(path) or coco.recognises(text):
        _refuse_columns(path, "COCO", flags)
        return coco.read(path, text), "COCO"
    if platypus.recognises(text):
        _refuse_columns(path, "Platypus", [flag for flag in flags if flag != "constraints"])
        return platypus.read(path, text, choices), "Platypus"
    if borg.recognises(path, text, choices):
        return borg.read(path, text, choices), "Borg"
    if moocore_sets.is_ours(text):
        return moocore_sets.read(path, text), "moocore"
    table = read_cells(path, text, choices)
    if table is None:
        raise InputError(f"{path}: expected rows of numbers, and found none.")
    is_csv = table.is_tidy or (table.is_headed and table.separator != " ")
    name = "Optuna" if table.is_optunas else "CSV" if is_csv else "moocore"
    return tables.read(table, choices), name


def _refuse_columns(path: Path, format: str, flags: list[str]) -> None:
    if flags:
        raise InputError(
            f"{path}: the {format} format says what its columns are; leave out {option_name(flags[0])}."
        )
