"""Fits imported variables to a problem's: each column under its own name, and each choice as its index."""

import dataclasses
import warnings
from collections.abc import Sequence

import numpy as np

from moo_dist.core import Choice, Floats
from moo_dist.core.encoding import Encoding
from moo_dist.inputs.errors import InputWarning
from moo_dist.inputs.names import match
from moo_dist.inputs.options import option_name
from moo_dist.interop.runs import Run

_ROUNDING = 1e-3  # of a range, since a file may hold few digits


def fitted(runs: Sequence[Run], encoding: Encoding | None) -> list[Run]:
    """`runs` with their variables in the order of `encoding`, or else in that of the first run that names them."""
    if encoding is None:
        names = next((run.variables for run in runs if run.variables and run.solutions is not None), ())
        return [_in_order(run, names) for run in runs]
    names = tuple(heading for name, variable, _ in encoding for heading in variable.headings(name))
    runs = [_with_indices(_in_order(run, names), encoding) for run in runs]
    _warn_of_strays(runs, encoding, names)
    return runs


def _in_order(run: Run, names: Sequence[str]) -> Run:
    """Columns that have one of the `names` go to its place, and the others fill the rest in their own order."""
    if run.solutions is None or not len(run.variables) == len(names) == run.solutions.shape[1]:
        return run
    named = {match(own, names): at for at, own in enumerate(run.variables)}
    if named.keys() != set(
        names
    ):  # Then a number in a name may count from 0 on one side and from 1 on the other.
        named = {name: at for name, at in named.items() if name and not any(map(str.isdigit, name))}
    others = (at for at in range(len(names)) if at not in named.values())
    order = [named[name] if name in named else next(others) for name in names]
    moved = tuple(name if name in named else run.variables[at] for name, at in zip(names, order, strict=True))
    notes = (*run.notes, "Variables are matched by name") if order != sorted(order) else run.notes
    return dataclasses.replace(run, solutions=run.solutions[:, order], variables=moved, notes=notes)


def _with_indices(run: Run, encoding: Encoding) -> Run:
    """A column with a choice's name holds its options, if it has nothing else. A store holds their indices."""
    if run.solutions is None or len(run.variables) != encoding.n_var:
        return run
    x = run.solutions.copy()
    for name, variable, columns in encoding:
        if isinstance(variable, Choice) and run.variables[columns.start] == name:
            places = {label: i for i, label in enumerate(variable.labels)}
            if set(values := x[:, columns.start].tolist()) <= places.keys():
                x[:, columns.start] = [places[value] for value in values]
    return dataclasses.replace(run, solutions=x)


def _warn_of_strays(runs: Sequence[Run], encoding: Encoding, names: Sequence[str]) -> None:
    lower, upper, _ = encoding.box()
    slack = _ROUNDING * (upper / 2 - lower / 2) * 2
    for run in runs:
        x: Floats = np.empty((0, len(names))) if run.solutions is None else run.solutions
        if len(strays := np.argwhere((x < lower - slack) | (x > upper + slack))):
            row, at = strays[0]
            warnings.warn(
                f"{run.path}: expected '{names[at]}' from {lower[at]:g} to {upper[at]:g}, got {x[row, at]:g}. "
                f"If the columns are in another order than the problem's variables, list them with "
                f"{option_name('variables')}.",
                InputWarning,
                stacklevel=2,
            )
            return
