"""The part of a study that one figure shows, in memory, so that it can be sent to a process and hashed."""

import hashlib
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import xarray as xr

from moo_dist.analysis.study import TRIAL, Study
from moo_dist.core import Floats

_PER_OBJECTIVE = ("problem", "objective")
_ALWAYS = {"status": TRIAL, "n_points": TRIAL, "algorithm_title": ("algorithm",)}
_SPACE = {
    **dict.fromkeys(["n_obj", "pooled_scale"], ("problem",)),
    **dict.fromkeys(["objective_name", "maximize", "ideal", "nadir"], _PER_OBJECTIVE),
}
_HISTORIES = dict.fromkeys(["history_evaluations", "history_hv", "history_igd_plus"], (*TRIAL, "checkpoint"))


@dataclass(frozen=True)
class Excerpt:
    """One problem's variables, each with its dimensions and attributes, and its fronts by algorithm and seed."""

    variables: dict[str, tuple[tuple[str, ...], np.ndarray, dict[str, str]]]
    attrs: dict[str, object]
    fronts: dict[str, dict[int, Floats]]

    @classmethod
    def of(cls, study: Study, problem: str, parts: Collection[str]) -> "Excerpt":
        """`parts` are any of "fronts", "scores", "histories" and "operators"."""
        dataset, p = study.dataset, study.problems.index(problem)
        labels = {"algorithm": study.algorithms, "problem": [problem], "seed": study.seeds}
        attrs = {"algorithms": list(dataset.attrs.get("algorithms", ()))}
        wanted: dict[str, tuple[str, ...]] = _ALWAYS | (_SPACE if "fronts" in parts else {})
        wanted |= _HISTORIES if "histories" in parts else {}
        if "scores" in parts:
            wanted |= dict.fromkeys(study.indicators, TRIAL)
            attrs |= {
                "indicators": study.indicators,
                "indicator_titles": dataset.attrs.get("indicator_titles", "{}"),
            }
        variables = {}
        for name in filter(dataset.variables.__contains__, wanted):
            dims = wanted[name]
            at = {"problem": slice(p, p + 1), "objective": slice(study.n_obj(problem))}
            values = study.array(name, dims)[tuple(at.get(dim, slice(None)) for dim in dims)]
            direction = {
                key: value for key, value in dataset.variables[name].attrs.items() if key == "direction"
            }
            variables[name] = dims, values, direction
        if "operators" in parts:
            dims = ("algorithm", "problem", "seed", "checkpoint", "operator")
            variables["operator_share"] = dims, study.read("operator_share", dims, problem=p), {}
            labels["operator"] = study.labels("operator")
        fronts = {}
        if "fronts" in parts:
            dims = ("problem", "reference_point", "objective")
            variables["reference_front"] = dims, study.reference(problem)[None], {}
            fronts = {label: study.fronts(label, problem) for label in study.finished(problem)}
        variables |= {dim: ((dim,), np.array(along, object), {}) for dim, along in labels.items()}
        return cls(variables, dict(attrs), fronts)

    def study(self) -> Study:
        return Study(xr.Dataset(self.variables, attrs=self.attrs), self.fronts)

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in self._arrays())

    def digest(self) -> str:
        outline = (
            self.attrs,
            {name: (dims, attrs) for name, (dims, _, attrs) in self.variables.items()},
            {label: list(runs) for label, runs in self.fronts.items()},
        )
        found = hashlib.sha256(repr(outline).encode())
        for array in self._arrays():
            found.update(repr((array.shape, array.dtype)).encode())
            found.update(array.tobytes() if array.dtype.kind in "biuf" else repr(array.tolist()).encode())
        return found.hexdigest()

    def _arrays(self) -> list[np.ndarray]:
        fronts = (front for runs in self.fronts.values() for front in runs.values())
        return [*(values for _, values, _ in self.variables.values()), *fronts]
