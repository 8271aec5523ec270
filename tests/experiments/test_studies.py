"""Every experiment file in the repository loads, and runs at a tiny budget."""

import csv
import math
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest

import moo_dist as md
from docs.papers import accuracy
from moo_dist import api
from moo_dist.algorithms.auto.auto import Auto
from moo_dist.store.outcome import DONE
from tests.support import fill

EXPERIMENTS = Path(__file__).resolve().parents[2] / "experiments"
PAPERS = EXPERIMENTS / "papers"
FILES = sorted(EXPERIMENTS.rglob("*.toml"))

pytestmark = pytest.mark.filterwarnings("error::moo_dist.inputs.errors.InputWarning")


def tiny(experiment):
    """One seed, and a budget of two populations on each problem."""
    problems = []
    for entry in experiment.problems:
        keys = {"name": entry} if isinstance(entry, str) else dict(entry)
        population = keys.get("population", experiment.population or 100)
        problems.append(keys | {"evaluations": 2 * population})
    return experiment.model_copy(update={"seeds": (1,), "problems": tuple(problems)})


def printed(name, indicator, statistic):
    with (PAPERS / name).open(encoding="utf-8") as file:
        rows = [r for r in csv.DictReader(file) if (r["indicator"], r["statistic"]) == (indicator, statistic)]
    assert rows
    return rows


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_it_loads_and_runs(path, tmp_path, monkeypatch):
    monkeypatch.setattr(Auto, "_tiny_budget", 0)  # The studies are too long for `auto` to turn to `bayes`.
    experiment = md.Experiment.from_file(path)
    plan, _ = api.prepare(experiment)
    fill(tiny(experiment), tmp_path / "study.zarr")
    ds = md.load(tmp_path / "study.zarr")
    assert ds.status.shape == (len(plan.algorithms), len(plan.problems), 1)
    assert (ds.status == DONE).all(), ds.error.values[ds.status.values != DONE][0]
    assert not any(ds[name].isnull().any() for name in ds.attrs["indicators"])
    if experiment.published:
        verdicts = set(md.analysis.published(ds).verdict)
        assert "too few seeds" in verdicts
        assert "not measured" not in verdicts


@pytest.mark.parametrize("statistic", ["mean", "median"])
def test_hypervolumes_are_marked_just_where_they_pass_the_true_front(statistic):
    for row in printed("msmo2d.csv", "hv_jmetal", statistic):
        front = md.get_problem(row["problem"]).reference_front()
        reached = md.score("hv_jmetal", front, front)
        least = float(Decimal(row["value"]) - Decimal("0.0005"))
        if row["note"].startswith("impossible:"):
            bound = float(row["note"].split()[-1].rstrip("."))
            assert reached <= bound < least, row
            assert bound - reached < (0.001 if front.shape[1] == 2 else 0.01), row
        else:
            assert least <= reached, row


def test_a_marked_igd_is_below_what_the_best_100_points_reach():
    marked = [row for row in printed("emcso.csv", "igd_raw", "mean") if row["note"].startswith("impossible:")]
    assert len(marked) == 2
    for row in marked:
        front = md.get_problem(row["problem"]).reference_front()
        length = np.hypot(*np.diff(front[front[:, 0].argsort()], axis=0).T).sum()
        assert f"{length:.3f} / 400" in row["note"]
        assert math.isclose(md.score("igd_raw", front[5::10], front), length / 400, rel_tol=0.01)
        assert float(row["value"]) < 0.9 * length / 400


def test_a_filled_in_front_follows_the_true_one_and_bridges_no_break():
    problem = md.get_problem("zdt3")
    reference = problem.reference_front()
    f1, f2 = accuracy.filled_in(reference).T
    assert len(f1) > 0.99 * accuracy.DENSE
    errors = np.abs(f2 - (1 - np.sqrt(f1) - f1 * np.sin(10 * np.pi * f1)))
    assert np.median(errors) < 1e-5
    assert np.count_nonzero(np.diff(np.sort(f1)) > 0.05) == 4
