"""Stores as releases wrote them. They must open, whole, for ever: never write these archives again.

format_1.zip is from version 0.1.0. format_1_typed.zip is from 0.2.0, and has its experiment's files beside the store.
"""

import shutil
from pathlib import Path

import pytest

import moo_dist as md
from moo_dist.store import access, damage
from tests.support import fill, opened, small

PROBLEMS = [{"name": "zdt1", "n_var": 3}, {"name": "wfg3", "n_obj": 3, "n_var": 6}]


@pytest.fixture
def store(tmp_path):
    shutil.unpack_archive(Path(__file__).with_name("format_1.zip"), tmp_path / "old.zarr")
    return tmp_path / "old.zarr"


@pytest.fixture
def typed(tmp_path):
    """A store with every type of variable, a constraint, and recorded calls of which some failed."""
    shutil.unpack_archive(Path(__file__).with_name("format_1_typed.zip"), tmp_path)
    return tmp_path / "study.zarr"


def test_it_opens_whole(store):
    ds = md.load(store)
    assert ds.attrs["format_version"] == 1
    assert ds.algorithm.values.tolist() == ["nsga2", "amalgam_khan", "other"]
    assert ds.status.values.tolist() == [[[1, 2], [1, 1]], [[1, 0], [1, 1]], [[1, 0], [0, 0]]]
    assert ds.hv.sel(algorithm="nsga2", problem="wfg3").values.tolist() == [
        0.7480920280514867,
        0.6020031868182086,
    ]
    assert [ds.front.sum(), ds.solutions.sum()] == pytest.approx([228.3817305795163, 817.3923780769503])
    assert ds.error.values[0, 0, 1] == "ZeroDivisionError: division by zero\n"
    assert ds.reference_origin.values.tolist() == ["analytic", "pooled"]
    assert ds.origin.values[2, 0] == "imported from csv"
    assert damage.find(access.reading(store)) == []


def test_its_experiment_resumes_and_grows(store):
    before = opened(store)
    assert fill(small(algorithms=["nsga2", "amalgam_khan"], problems=PROBLEMS, seeds=3), store) == 5
    after = opened(store)
    assert after.checksum.where(before.status == 1).equals(before.checksum.where(before.status == 1))
    assert damage.find(access.reading(store)) == []


def test_typed_variables_and_recorded_calls_open_whole(typed):
    ds = md.load(typed)
    assert (ds.status == 1).all() and ds.status.shape == (2, 2, 2)
    assert ds.hv.sel(algorithm="auto", problem="pump").values.tolist() == [
        0.8458250558014409,
        0.7250356083500302,
    ]
    sums = [ds.front.sum(), ds.solutions.sum(), ds.constraint_values.sum()]
    assert sums == pytest.approx([204649.24752555334, 586.2564110035313, -21.493588996468667])
    assert damage.find(access.reading(typed)) == []

    calls, best = md.designs(typed, "pump", evaluated=True), md.designs(typed, "pump")
    assert (len(calls), len(best)) == (96, 16)
    failed = calls.error.str.startswith("ValueError: seven blades resonate")
    assert failed.sum() == 9 and failed.equals(calls.blades == 7)
    assert best.iloc[0, :13].tolist() == [0.1, 8, "steel", True, False, False, 2, 3, 0, 1, 310, 2.3, -1.15]
    assert md.designs(typed, "tsp").iloc[0, :8].tolist() == [3, 5, 2, 4, 0, 1, 9908, 9634]


def test_a_higher_budget_goes_on_from_its_recorded_calls(typed):
    before = md.designs(typed, "pump", evaluated=True)
    experiment = md.Experiment.from_file(typed.with_name("study.toml"))
    assert fill(experiment, typed) == 0
    more = {"evaluations": 32, "algorithms": experiment.algorithms[:1]}
    assert fill(experiment.model_copy(update=more), typed) == 2
    after = md.designs(typed, "pump", evaluated=True)
    assert 0 < len(after) - len(before) <= 2 * 8
    assert len(before.merge(after)) == len(before)  # with the seconds that each call took then
    assert damage.find(access.reading(typed)) == []
