"""`auto` as a whole, on problems unlike those that it was tuned on."""

import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import moo_dist as md
from moo_dist.core import run_trial
from moo_dist.testing.watch import trade_off, watch
from tests.algorithms.sizes import AutoWithoutBayes
from tests.algorithms.test_extreme_values import CHANGES
from tests.algorithms.test_typed_variables import DISCRETE, TYPES, problem_of

AUTO = md.get_algorithm("auto")
BEST_VOLUME = 1.1**2 - 1 / 3  # of trade_off's front


def volume(front):
    return md.score("hv_raw", front, corner=[1.1, 1.1]) / BEST_VOLUME


def box(function, n=6, **options):
    return md.Problem("box", function, [0] * n, [1] * n, 2, **options)


def test_a_tiny_budget_goes_to_bayes_unless_the_variables_are_many():
    def same(problem):
        auto, bayes = (md.minimize(problem, name, 42).solutions for name in ("auto", "bayes"))
        return np.array_equal(auto, bayes)

    assert same(box(trade_off, 2)) and not same(box(trade_off, 41))
    assert md.minimize(problem_of({"c": md.Choice(range(1001))}), "auto", 20).evaluations == 20


def test_the_result_has_max_points_or_fifty_for_each_objective():
    sizes = [len(md.minimize(box(trade_off), "auto", 5000, max_points=size).front) for size in (None, 7, 180)]
    assert sizes == [100, 7, 180]


def test_taking_a_history_changes_no_bit_and_records_the_shares():
    plain, watched = (run_trial(box(trade_off), AUTO, 2000, 1, history=each) for each in (False, True))
    assert np.array_equal(plain.solutions, watched.solutions)
    middle = watched.checkpoints[10].shares
    assert list(middle) == ["decomposition", "descents", "strategies"]
    assert sum(middle.values()) == pytest.approx(1) and min(middle.values()) > 0.1


@pytest.mark.parametrize("change", CHANGES)
def test_nothing_overflows_and_no_penalty_is_in_the_result(change):
    front = watch(AUTO, lambda x: CHANGES[change](trade_off(x), x), budget=1000).result.front
    assert len(front) > 20 and front.max() < np.finfo(float).max


UNTIDY = {
    "a penalty on one objective": lambda x: trade_off(x) + (x[:, 1:2] > 0.31) * [0, 1e20],
    "a penalty on most of the box": lambda x: trade_off(x) + 1e9 * (x[:, 1:3] > 0.4).any(1, keepdims=True),
    "failures beside the front": lambda x: np.where(x[:, 1:2] > 0.31, np.nan, trade_off(x)),
    "failures nearly everywhere": lambda x: np.where(
        (abs(x[:, 1:3] - 0.3) < 0.04).all(1)[:, None], trade_off(x), np.nan
    ),
    "rounded answers": lambda x: np.round(trade_off(x), 2),
}


@pytest.mark.parametrize("name", UNTIDY)
def test_untidy_answers_still_give_the_front(name):
    assert volume(md.minimize(box(UNTIDY[name]), "auto", 4000).front) > 0.98


def test_constraints_in_unlike_units_are_all_met_and_change_no_bit():
    def result(units):
        def function(x):
            return trade_off(x), (np.abs(x[:, 1:4] - 0.32) - 0.03) * units

        return md.minimize(box(function, n_con=3), "auto", 4000)

    plain, scaled = result(1), result([2.0**40, 1, 2.0**-40])
    assert np.array_equal(plain.solutions, scaled.solutions) and volume(plain.front) > 0.98


def test_it_does_as_well_wherever_the_optimum_lies():
    def gap(optimum):
        def function(x):
            return trade_off(np.column_stack([x[:, 0], x[:, 1:] - optimum + 0.3]))

        return np.median(
            [1 - volume(md.minimize(box(function), "auto", 800, seed).front) for seed in range(5)]
        )

    gaps = [gap(optimum) for optimum in (0.5, 0.13, 0.91)]
    assert max(gaps) < 2 * min(gaps)


@pytest.mark.parametrize(
    "variables", [DISCRETE, DISCRETE | {"r": md.Real(0, 1)}, {"n": md.Integer(0, 9, size=4)}]
)
def test_no_design_is_evaluated_twice(variables):
    calls = []
    md.minimize(problem_of(variables, calls), AutoWithoutBayes(), 250)
    assert len(np.unique(np.vstack(calls), axis=0)) == 250


@settings(max_examples=25)
@given(st.lists(st.sampled_from(TYPES), min_size=1, max_size=4), st.integers(1, 400))
def test_any_mix_of_types_spends_any_budget(types, budget):
    problem = problem_of({f"v{i}": each for i, each in enumerate(types)})
    result = md.minimize(problem, AutoWithoutBayes(), budget)
    assert result.evaluations == budget and np.array_equal(
        result.solutions, problem.space.canonical(result.solutions)
    )


@pytest.mark.parametrize(
    ("name", "options", "rival"),
    [("zdt1", {"shift": True}, "nsga2"), ("dtlz4", {}, "nsga2"), ("dtlz2", {"n_obj": 15}, "nsga2")],
)
def test_it_beats_a_standard_algorithm(name, options, rival):
    problem = md.get_problem(name, **options)
    ours, theirs = (md.minimize(problem, each, 10_000, max_points=100).front for each in ("auto", rival))
    assert md.score("igd_plus", ours, problem) < 0.8 * md.score("igd_plus", theirs, problem)


def test_it_finds_tours_as_short_as_a_decomposition_does():
    ours, theirs = (md.minimize("tsp", each, 10_000).front for each in ("auto", "moead"))
    assert (ours.min(0) < theirs.min(0)).all()
    assert ours.sum(1).min() < 1.1 * theirs.sum(1).min()


def test_the_number_of_blas_threads_changes_no_bit():
    code = (
        "import hashlib, moo_dist as md\n"
        "for n_var, n_obj, budget in (40, 2, 2000), (60, 15, 6000):\n"
        "    found = md.minimize(md.get_problem('dtlz2', n_var=n_var, n_obj=n_obj), 'auto', budget)\n"
        "    print(hashlib.sha256(found.solutions.tobytes()).hexdigest())"
    )
    one, two = (
        subprocess.check_output(
            [sys.executable, "-c", code], env=os.environ | {"OPENBLAS_NUM_THREADS": threads}
        )
        for threads in "12"
    )
    assert one == two
