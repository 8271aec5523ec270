"""Expensive problems with no cluster: `md.minimize`, and the life of a record in a store."""

import json
import os
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

import moo_dist as md
from moo_dist import api
from moo_dist.cli.commands import app
from moo_dist.core.calls import Answer, CallRecord
from moo_dist.execution.client.requests import Requests
from moo_dist.execution.client.runner import frozen_noise
from moo_dist.execution.errors import CallError
from moo_dist.experiment.comparison import Resume, compare
from moo_dist.store import access, damage
from moo_dist.store.contents import Contents
from moo_dist.store.outcome import Trial
from tests.support import fill, opened, points, small

VARIABLES = {"t": md.Integer(1, 12), "ribs": md.Integer(2, 9), "metal": md.Choice(["steel", "tin"])}
REST = ["t", "ribs", "metal", "mass", "life", "stress", "error", "algorithm", "seed", "evaluation"]


def solve(d):
    """It reports through the environment, which is no part of its hash."""
    with open(os.environ["CALL_LOG"], "a") as log:
        print(json.dumps(d), file=log)
    if d["t"] == 12 and "MESHER_FIXED" not in os.environ or "NO_LICENCE" in os.environ:  # noqa: RUF021
        raise ValueError("the mesh is torn")
    weight = 3 if d["metal"] == "steel" else 1
    return {
        "mass": d["t"] * d["ribs"] * weight,
        "life": d["t"] ** 2 + d["ribs"] + weight,
        "stress": 2 - d["t"],
    }


def beam(function=solve, **keys):
    given = {"variables": VARIABLES, "objectives": ["mass", "life"], "constraints": ["stress"]}
    given |= {"maximize": [False, True], "vectorized": False, "expensive": True}
    return md.Problem("beam", function, **given | keys)


def study(problem=None, **keys):
    return small(**{"problems": [problem or beam()], "seeds": 1} | keys)


@pytest.fixture(autouse=True)
def made(tmp_path, monkeypatch):
    """Gives the designs that the function was called with since this was last asked."""
    log = tmp_path / "calls.log"
    log.touch()
    monkeypatch.setenv("CALL_LOG", str(log))

    def since():
        lines = log.read_text().splitlines()
        log.write_text("")
        return lines

    return since


def nsga2():
    return md.get_algorithm("nsga2", population=10)


def notices(experiment, store, **resume):
    return "\n".join(
        compare(api.prepare(experiment)[0], Contents(access.reading(store)), Resume(**resume)).notices
    )


def test_the_result_is_the_best_of_all_calls_and_no_design_is_called_twice(made):
    result = md.minimize(beam(), md.get_algorithm("mopso_cdr", population=6, archive=3), 150)
    called, table = made(), md.designs(result, evaluated=True)
    assert result.evaluations == 150 > len(called) == len(set(called)) == len(table)
    assert table[["t", "ribs", "metal"]].to_dict("records") == list(map(json.loads, called))
    usable = {(row.mass, row.life) for row in table.itertuples() if 2 <= row.t < 12}
    best = {a for a in usable if not any(b != a and b[0] <= a[0] and b[1] >= a[1] for b in usable)}
    assert set(map(tuple, result.front.tolist())) == best and len(best) > 3
    torn = table[table.t == 12]
    assert torn.index.equals(table.index[table.error != ""]) and len(torn) and torn.mass.isna().all()
    assert torn.error.iloc[0].startswith("ValueError: the mesh is torn (at test_expensive.py, line")
    assert table.feasible.equals(table.t.between(2, 11)) and table[table.knee].feasible.tolist() == [True]


def test_a_noisy_problem_has_a_call_and_a_draw_for_each_evaluation():
    def problem(noisy):
        noise = lambda x: x + np.random.normal(size=x.shape)  # noqa: E731, NPY002
        return md.Problem("dice", noise, [1, 1], [2, 2], 2, integer=True, expensive=True, noisy=noisy)

    first, again, other = (
        md.designs(md.minimize(problem(True), "random_search", 30, seed), evaluated=True)
        for seed in (1, 1, 2)
    )
    assert first.f1.nunique() == 30 and first.f1.equals(again.f1) and set(first.f1).isdisjoint(other.f1)
    one, two = (
        md.designs(md.minimize(problem(False), "random_search", 60, s), evaluated=True) for s in (1, 2)
    )
    assert len(one) == 4 and set(one.f1) == set(two.f1)


@pytest.mark.parametrize(
    "answer, said",
    [
        (lambda d: 1 / 0, "ZeroDivisionError"),
        (lambda d: {"weight": 1}, "expected the answer to have 'mass'"),
        (lambda d: {"mass": np.nan, "life": 1, "stress": 0}, "not finite: mass = nan"),
        (lambda d: exit(2), "SystemExit: 2"),
    ],
)
def test_a_trial_whose_first_calls_all_fail_stops_and_says_why(answer, said):
    with pytest.raises(CallError, match=f"The first 20 calls failed.*{said}"):
        md.minimize(beam(answer), "nsga2", 300)


def test_a_noisy_function_that_holds_its_generator_is_warned_of():
    held, shared = np.random.default_rng(), np.random.normal
    for draw, warned in (held.normal, True), (shared, False):
        plan = api.prepare(study(beam(lambda d, draw=draw: [draw(), 1], noisy=True)))[0]
        assert any("draws the same numbers" in line for line in frozen_noise(plan)) == warned


def test_minimize_warns_of_a_function_that_keeps_state():
    wear = []
    with pytest.warns(UserWarning, match="changed values that its function reads"):
        md.minimize(beam(lambda d: solve(d) | {"life": wear.append(1) or len(wear)}), nsga2(), 20)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        md.minimize(beam(), nsga2(), 20)


@pytest.mark.parametrize("keys", [{"call_timeout": 5}, {"noisy": True}])
def test_the_settings_of_calls_need_an_expensive_problem(keys):
    with pytest.raises(md.InputError, match=f"'{next(iter(keys))}' needs expensive=True"):
        beam(expensive=False, **keys)


def test_evaluated_needs_an_expensive_problem(tmp_path):
    fill(small(), tmp_path / "s")
    for source in tmp_path / "s", md.minimize("zdt1", "nsga2", 10):
        with pytest.raises(md.InputError, match="expensive=True"):
            md.designs(source, evaluated=True)


def test_trials_share_calls_and_each_has_the_front_and_the_table_of_minimize(tmp_path, made):
    fill(study(algorithms=["nsga2", "gde3"], seeds=2), tmp_path / "s")
    called, ds = made(), md.load(tmp_path / "s")
    assert len(called) == len(set(called)) == len(md.designs(ds, evaluated=True))
    result = md.minimize(beam(), md.get_algorithm("gde3", population=10), 60, 2)
    assert np.array_equal(points(ds.front.sel(algorithm="gde3", problem="beam", seed=2)), result.front)
    alone = md.designs(result, evaluated=True).assign(algorithm="gde3")[REST]
    assert md.designs(ds, algorithm="gde3", seed=2, evaluated=True)[REST].equals(alone)
    assert md.designs(ds.sel(algorithm="gde3", seed=2), evaluated=True)[REST].equals(alone)
    assert not damage.find(access.reading(tmp_path / "s")) and "call_record" in opened(tmp_path / "s")


def test_a_raised_budget_goes_on_from_the_record_and_a_lowered_one_is_refused(tmp_path, made):
    store = tmp_path / "s"
    fill(study(evaluations=45), store)
    before = made()
    assert "to go on from the recorded calls" in notices(study(evaluations=90), store)
    with pytest.raises(md.InputError, match="population was 10 and is now 12"):
        fill(study(evaluations=90, population=12), store)
    assert fill(study(evaluations=90), store) == 1
    after, result = made(), md.minimize(beam(), nsga2(), 90)
    assert sorted(before + after) == sorted(made())
    assert np.array_equal(points(md.load(store).front.squeeze(drop=True)), result.front)
    with pytest.raises(md.InputError, match="the second reuses them"):
        fill(study(evaluations=30), store)
    assert fill(study(evaluations=30), store, redo_changed=True) == 1 and not made()
    assert len(md.designs(store, evaluated=True)) == len(before + after)


SOURCE = """
import moo_dist as md

def rod(call_timeout=10, names=("mass", "sag")):
    solve = lambda x: {"mass": x[0], "sag": 2 - x[0] + x[1]}
    return md.Problem("rod", solve, [0, 0], [1, 1], objectives=names, vectorized=False, initial="today.csv",
                      expensive=True, call_timeout=call_timeout)
"""


def test_what_no_answer_depends_on_may_change_and_the_order_of_objectives_may_not(tmp_path):
    (tmp_path / "rod.py").write_text(SOURCE)
    (tmp_path / "today.csv").write_text("x1,x2\n0.5,0.5\n")
    store, entry = tmp_path / "s", {"source": f"{tmp_path / 'rod.py'}:rod"}
    fill(study(entry, evaluations=10), store)
    assert fill(study(entry | {"call_timeout": 20}, evaluations=10), store) == 0
    (tmp_path / "today.csv").write_text("x1,x2\n0.5,0.25\n")
    assert fill(study(entry, evaluations=10), store, redo_changed=True) == 1
    assert len(md.designs(store, evaluated=True)) == 11
    (tmp_path / "rod.py").write_text(SOURCE.replace("objectives=names", "objectives=names[::-1]"))
    with pytest.raises(md.InputError, match="objective names was"):
        fill(study(entry, evaluations=20), store, accept_edits=True)


def test_the_best_designs_include_those_of_a_path_that_was_left(tmp_path):
    line = md.Problem("line", lambda x: np.c_[x[:, 0], -x[:, 0]], [0], [1], 2, expensive=True)
    for budget in 40, 50:
        fill(study(line, algorithms=["mopso_cdr"], evaluations=budget), tmp_path / "s")
    every, ds = md.designs(tmp_path / "s", evaluated=True), md.load(tmp_path / "s")
    assert set(md.designs(ds).x1) == set(every.x1) and len(every) > ds.n_points.item()


def test_calls_are_results_though_no_trial_is_done(tmp_path, made):
    store, edited = tmp_path / "s", beam(lambda d: solve(d) | {"mass": 1})
    fill(study(), store, finish=0)
    paid = len(made())
    assert (
        md.designs(store)
        .drop(columns="algorithm")
        .merge(md.designs(md.minimize(beam(), nsga2(), 60)).drop(columns="algorithm"), how="right")
        .notna()
        .all(axis=None)
    )
    made()
    page = md.report(store, tmp_path / "report").read_text()
    assert "calls answered so far" in page and (tmp_path / "report" / "designs-beam.csv").exists()
    assert f"60/60        {paid}" in CliRunner().invoke(app, ["status", str(store)]).output
    with pytest.raises(md.InputError, match=r"code has changed.*Either erases its recorded calls"):
        fill(study(edited), store)
    assert fill(study(), store) == 1 and not made()
    assert fill(study(), store, redo=["nsga2"]) == 1 and not made()
    assert f"To erase: {paid} recorded calls of 'beam'" in notices(study(edited), store, redo_changed=True)
    fill(study(edited), store, redo_changed=True)
    table = md.designs(store, evaluated=True)
    assert len(table) == len(made()) and set(table.mass.dropna()) == {1}


def test_a_failed_start_costs_few_calls_and_is_retried_only_when_asked(tmp_path, made, monkeypatch):
    store, experiment = tmp_path / "s", study(seeds=6, evaluations=200, population=100)
    monkeypatch.setenv("NO_LICENCE", "")
    fill(experiment, store)
    ds = md.load(store)
    assert len(made()) <= 40 and (ds.status == 2).all()
    assert all("the mesh is torn" in error for error in ds.error.values.flat)
    monkeypatch.delenv("NO_LICENCE")
    assert fill(experiment, store) == 0
    assert fill(experiment, store, max_seeds=1, retry_failed=True) == 1
    expected = md.minimize(beam(), "nsga2", 200).front
    assert np.array_equal(points(md.load(store).front[0, 0, 0]), expected)


def test_retrying_makes_failed_calls_again_and_keeps_every_call(tmp_path, made, monkeypatch):
    fill(study(), tmp_path / "s")
    before = made()
    monkeypatch.setenv("MESHER_FIXED", "")
    assert fill(study(), tmp_path / "s", retry_failed=True) == 1
    after = made()
    assert {json.loads(each)["t"] for each in set(before) & set(after)} == {12}
    assert len(md.designs(tmp_path / "s", evaluated=True)) == len(before + after)
    assert np.array_equal(
        points(md.load(tmp_path / "s").front[0, 0, 0]), md.minimize(beam(), nsga2(), 60).front
    )


def test_rename_remove_and_merge_keep_the_calls(tmp_path, made):
    one, two, both = (tmp_path / name for name in ("one", "two", "both"))
    fill(study(problems=["zdt1", beam()], algorithms=["nsga2", "gde3"]), one)
    fill(study(seeds=[2]), two, finish=0)
    paid = len(made())
    assert len(md.designs(md.merge([one, two, one], both), "beam", evaluated=True)) == paid
    md.rename(both, "nsga2", "mine")
    md.remove(both, "zdt1", yes=True)
    md.remove(both, "gde3", yes=True)
    table = md.designs(both, evaluated=True)
    assert len(table) == paid and table.algorithm.unique().tolist() == ["mine", "gde3"]
    assert not damage.find(access.reading(both))
    assert fill(study(algorithms=[{"name": "nsga2", "label": "mine"}], seeds=2), both) == 1 and not made()
    fill(study(beam(lambda d: solve(d) | {"mass": 1}), seeds=[3]), tmp_path / "other", finish=0)
    with pytest.raises(md.InputError, match="problem 'beam' differs"):
        md.merge([two, tmp_path / "other"], tmp_path / "mixed")


@pytest.mark.parametrize("harm", [os.remove, lambda path: path.write_bytes(b"noise")])
def test_a_lost_chunk_of_calls_is_found_and_only_its_calls_are_made_again(tmp_path, made, harm):
    store, experiment = tmp_path / "s", study(beam(noisy=True), seeds=2)
    fill(experiment, store)
    before = md.load(store).front.values
    made()
    harm(store / "call_record" / "c.0.1")
    with access.writing(store) as group:
        (found,) = damage.find(group)
        assert found.trials.tolist() == [[[False, True]]]
        damage.repair(group, [found])
    assert fill(experiment, store) == 1 and len(made()) == 120 - 64
    assert np.array_equal(md.load(store).front, before, equal_nan=True) and not damage.find(
        access.reading(store)
    )


@given(st.lists(st.lists(st.integers(0, 5), min_size=1, max_size=6), min_size=1, max_size=3), st.randoms())
def test_replies_do_not_depend_on_the_order_of_answers_or_on_repeated_requests(batches, random):
    trials = [Trial(0, 0, s) for s in range(len(batches))]
    labels = {"algorithm": ["a"], "problem": ["p"], "seed": [1, 2, 3]}
    requests = Requests(trials, {0: CallRecord((), noisy=False)}, {0: 100}, labels)
    flying, called, replies = {}, [], {}
    while len(replies) < len(trials):
        trial = random.choice([each for each in trials if each not in replies])
        requests.hear(trial, trial, 0, [(float(x),) for x in batches[trial.seed]])
        for order in requests.orders(threads=1):
            flying.setdefault(order.key, order)
        if flying:
            order = flying.pop(random.choice(list(flying)))
            called.append(order.design[0])
            requests.settle(order, Answer((order.design[0], 1.0), (), "", 0.0, len(called)))
        replies |= {sender: reply[0][:, 0].tolist() for sender, reply in requests.replies()}
    assert [replies[trial] for trial in trials] == batches
    assert sorted(called) == sorted({x for batch in batches for x in batch})
    assert (requests.counts.answered, requests.counts.made) == (sum(map(len, batches)), len(called))


def test_status_counts_the_failed_calls_of_every_path_until_they_are_made_again(tmp_path, monkeypatch):
    def counts():
        said = CliRunner().invoke(app, ["status", str(store)]).output
        row = next(line.split() for line in said.splitlines() if "/" in line)
        return int(row[4]), f"{row[4]} calls of beam failed" in said

    store = tmp_path / "store"
    for budget in 100, 130:
        fill(study(algorithms=["mopso_cdr"], evaluations=budget), store)
    failed = (md.designs(store, evaluated=True).error != "").sum()
    assert failed > 1 and counts() == (failed, True)
    monkeypatch.setenv("MESHER_FIXED", "1")
    fill(study(algorithms=["mopso_cdr"], evaluations=130), store, retry_failed=True)
    assert counts()[0] < failed
