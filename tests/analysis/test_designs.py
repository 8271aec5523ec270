"""From typed variables, through a store, to the table of designs."""

import itertools
import shutil
from pathlib import Path

import moocore
import numpy as np
import pandas as pd
import pytest

import moo_dist as md
from moo_dist.analysis.designs import knee
from moo_dist.store import access, damage
from tests.support import assert_same, fill, opened, small

VARIABLES = {
    "t": md.Real(1e-6, 1, log=True),
    "material": md.Choice(["steel", "007", None, 2.5]),
    "vents": md.Binary(2),
    "order": md.Permutation(2),
    "seed": md.Integer(2, 9),
}


def answer(d):
    return {"cost": d["t"], "life": d["t"] ** 0.5 * d["seed"], "stress": 3 - d["seed"], "gap": d["t"] - 2}


def damper(name="damper", **arguments):
    usual = {"variables": VARIABLES, "objectives": ["cost", "life"], "maximize": [False, True]}
    usual |= {"constraints": ["stress"], "equalities": {"gap": 2}, "vectorized": False}
    return md.Problem(name, answer, **usual | arguments)


IMPOSSIBLE = damper("impossible", equalities={"gap": 0.5})
GRID = {"algorithms": ["nsga2", "smpso"], "problems": [damper(), IMPOSSIBLE, "zdt1"]}


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    store = tmp_path_factory.mktemp("designs") / "s.zarr"
    fill(small(**GRID), store)
    return store


@pytest.mark.parametrize("problem", [damper(), IMPOSSIBLE, md.get_problem("zdt1")], ids=repr)
def test_a_store_gives_the_table_that_the_result_gives(store, problem):
    direct = md.designs(md.minimize(problem, md.get_algorithm("smpso", population=10), 60, 2))
    stored = md.designs(md.load(store), problem.name, "smpso", 2)
    assert len(stored)
    pd.testing.assert_frame_equal(stored.drop(columns="algorithm"), direct.drop(columns="algorithm"))
    selected = md.load(store).sel(algorithm="smpso", problem=problem.name, seed=2)
    pd.testing.assert_frame_equal(md.designs(selected), stored)


def test_the_table_pools_the_trials(store):
    ds = md.load(store)
    table = md.designs(ds, "damper")
    assert " ".join(table) == (
        "t material vents[0] vents[1] order[0] order[1] seed cost life stress gap feasible algorithm "
        "seed (design) knee"
    )
    every = pd.concat(md.designs(ds, "damper", *at) for at in itertools.product(GRID["algorithms"], (1, 2)))
    best = every[moocore.is_nondominated(every[["cost", "life"]], maximise=[False, True], keep_weakly=True)]
    assert sorted(table.t) == sorted(best.drop_duplicates(list(table)[:9]).t)
    assert table.gap.tolist() == (table.t - 2).tolist()
    assert table.knee.sum() == 1
    assert set(table.material) <= {"steel", "007", None, 2.5}
    for arguments in {"seed": 3}, {"algorithm": "x"}, {"evaluated": True}:
        with pytest.raises(md.InputError):
            md.designs(ds, "damper", **arguments)


def test_with_nothing_feasible_it_shows_the_least_violating_designs_and_what_they_break(store):
    ds = md.load(store)
    table = md.designs(ds, "impossible")
    assert table.violation[0] == ds.least_violation.sel(problem="impossible").min()
    assert table.violation.is_monotonic_increasing
    assert table.violates.tolist() == ["stress, gap" if value > 0 else "gap" for value in table.stress]
    assert len(table) == 10
    assert not (table.feasible | table.knee).any()


def test_different_designs_with_equal_objectives_all_stay_and_no_valid_one_gives_no_row(tmp_path):
    flat = md.Problem(
        "flat", lambda d: [0, 0], variables={"c": md.Choice(["a", "b"])}, n_obj=2, vectorized=False
    )
    void = md.Problem("void", lambda x: np.nan, [0], [1], 2, n_con=1)
    fill(small(problems=[flat, void], seeds=9, evaluations=1), tmp_path / "s")
    assert sorted(md.designs(tmp_path / "s", "flat").c) == ["a", "b"]
    assert md.designs(tmp_path / "s", "void").empty
    assert md.designs(md.minimize(void, "nsga2", 5)).empty


@pytest.mark.parametrize(("power", "at"), [(0.5, 0.25), (1, 0.5), (2, 0.62)])
@pytest.mark.parametrize("units", [(1, 1), (1e-9, 7e12), (3.3, 1e308)])
def test_units_do_not_decide_the_knee(power, at, units):
    x = np.linspace(0, 1, 101)
    assert x[knee(np.column_stack([x + 5, 1 - x**power]) * units)] == pytest.approx(at)


@pytest.mark.parametrize("power", [1, 0.5], ids=["plane", "sphere"])
@pytest.mark.parametrize("seed", range(5))
def test_the_knee_of_a_sampled_front_with_no_bulge_is_near_its_middle(power, seed):
    rng = np.random.default_rng(seed)
    f = rng.dirichlet(np.ones(3), 3000) ** power * rng.uniform(1, 1.005, (3000, 1))
    assert np.ptp(f[knee(f)]) < 0.15


def test_a_store_of_the_first_release_gives_designs_and_takes_typed_problems(tmp_path):
    store = tmp_path / "old.zarr"
    shutil.unpack_archive(Path(__file__).parents[1] / "store/format_1.zip", store)
    before = md.designs(store, "zdt1", "nsga2")
    assert np.array_equal(before.x1, before.f1)
    fill(small(problems=[damper(), IMPOSSIBLE], seeds=1), store)
    pd.testing.assert_frame_equal(md.designs(store, "zdt1", "nsga2"), before)
    assert md.designs(store, "damper").stress.max() <= 0
    assert damage.find(access.reading(store)) == []
    assert opened(store).constraint_values.dims[-1] == "constraint"


def test_merge_and_remove_carry_the_designs(store, tmp_path):
    fill(small(algorithms=GRID["algorithms"]), tmp_path / "plain")
    merged = md.merge([store, tmp_path / "plain"], tmp_path / "merged")
    assert_same(merged.load(), md.load(store).load())
    md.remove(tmp_path / "merged", "damper", yes=True)
    pd.testing.assert_frame_equal(
        md.designs(tmp_path / "merged", "impossible"), md.designs(store, "impossible")
    )
    assert damage.find(access.reading(tmp_path / "merged")) == []


@pytest.mark.parametrize("name", ["constraint_values", "infeasible_solutions", "problem_schema"])
def test_verify_finds_a_lost_chunk_and_a_run_brings_it_back(store, tmp_path, name):
    copy = shutil.copytree(store, tmp_path / "copy")
    next((copy / name).glob("c.*")).unlink()
    with access.writing(copy) as group:
        found = damage.find(group)
        assert found
        damage.repair(group, found)
    fill(small(**GRID), copy)
    assert_same(md.load(copy).load(), md.load(store).load())


FIRST = {"t": 0.5, "material": None, "vents": [0, 1], "order": [0, 1], "seed": 3}


@pytest.mark.parametrize(
    ("before", "after", "words"),
    [
        ({}, {"variables": VARIABLES | {"t": md.Real(1e-6, 1)}}, "variable t was"),
        (
            {},
            {"variables": VARIABLES | {"material": md.Choice(["007", "steel", None, 2.5])}},
            "variable material",
        ),
        ({}, {"variables": dict(reversed(VARIABLES.items()))}, "variable names"),
        ({}, {"objectives": ["life", "cost"]}, "objective names"),
        ({}, {"constraints": ["gap"], "equalities": {"stress": 2}}, "constraint names"),
        ({}, {"equalities": {"gap": 3}}, "tolerance of gap was 2.0 and is now 3.0"),
        ({}, {"repair": dict}, "repair function"),
        ({"repair": lambda d: d}, {"repair": lambda d: d | {"seed": 4}}, "code has changed"),
        ({"initial": FIRST}, {"initial": FIRST | {"t": 0.4}}, "initial designs"),
        (
            {"variables": VARIABLES | {"material": md.Choice([lambda: 1])}},
            {"variables": VARIABLES | {"material": md.Choice([lambda: 2])}},
            "code has changed",
        ),
    ],
)
def test_a_changed_declaration_is_noticed(before, after, words):
    from moo_dist import api
    from moo_dist.experiment.differences import between

    old, same, new = (
        api.prepare(small(problems=[damper(**each)]))[0].problems[0].record
        for each in (before, before, after)
    )
    assert between(old.parse(old.text()), same) == []
    assert words in "; ".join(each.words for each in between(old, new))


def test_a_problem_written_in_the_released_way_holds_what_it_held():
    assert " ".join(vars(md.Problem("p", len, [0], [1], 2, n_con=1))) == (
        "name function settings n_obj n_con vectorized lower upper integer n_var maximize objectives ideal nadir "
        "_reference"
    )


@pytest.mark.system
def test_a_typed_problem_in_a_file_runs_on_a_cluster(tmp_path):
    (tmp_path / "start.csv").write_text("x,law\n1,falling\n")
    (tmp_path / "rules.py").write_text("def snap(d):\n    return d | {'x': round(8 * d['x']) / 8}\n")
    (tmp_path / "model.py").write_text(
        "import moo_dist as md\nfrom rules import snap\n"
        "def falling(x): return 1 - x\n"
        "def high(x): return 2\n"
        "p = md.Problem('p', lambda d: {'a': d['x'], 'b': d['law'](d['x'])}, objectives=['a', 'b'], repair=snap,\n"
        "    variables={'x': md.Real(0, 1), 'law': md.Choice([high, falling])}, vectorized=False,\n"
        "    initial='start.csv')\n"
    )
    (tmp_path / "e.toml").write_text(
        'seeds = 1\nevaluations = 200\nalgorithms = ["nsga2"]\nproblems = [{source = "model.py:p"}]\n'
    )
    table = md.designs(md.run(tmp_path / "e.toml", tmp_path / "s", workers=1))
    assert table.x.tolist() == [i / 8 for i in range(9)]
    assert set(table.law) == {"falling"}


@pytest.mark.parametrize("penalty", [1e6, 1e30, 1e308])
def test_a_penalty_does_not_move_the_knee(penalty):
    x = np.linspace(0.05, 1, 40)
    f = np.column_stack([x, (1 - x) ** 4])
    assert knee(np.vstack([[0, penalty], f])) == 1 + knee(f)
    assert x[knee(f)] == pytest.approx(0.4, abs=0.02)
