"""Breeding on bits, choices, integers and permutations."""

import dataclasses

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import moo_dist as md
from moo_dist.algorithms import ALGORITHMS, GDE3, MOEAD, NSGA2
from moo_dist.algorithms.breeding import Breeder
from moo_dist.analysis.configurations import configurations
from moo_dist.analysis.study import Study
from moo_dist.core import Population
from moo_dist.core.builtin import departures, resolved_settings
from moo_dist.experiment.planner import make_plan
from moo_dist.operators.dominance.sorting import dominance_table, fronts
from moo_dist.operators.selection.crowding import crowding
from moo_dist.operators.selection.mating import dominance_tournament
from moo_dist.operators.selection.survival import rank_and_crowd, ranked_with_crowding
from moo_dist.store.records import Record

BREEDERS = [(name, {}) for name in ALGORITHMS if issubclass(ALGORITHMS[name], Breeder)]
BREEDERS += [("moead", {"variation": "de"}), ("sms_emoa", {"batch": 1})]
DISCRETE = {
    "n": md.Integer(-2, 2),
    "c": md.Choice(["a", "b", "c"]),
    "b": md.Binary(2),
    "p": md.Permutation(3),
}
TYPES = [md.Real(-1, 3), md.Real(2, 2), md.Integer(4, 4), md.Choice(["only"]), md.Permutation(1)]
TYPES += [*DISCRETE.values(), md.Integer(0, 10**9, size=2), md.Permutation(2), md.Real(1e-6, 1, log=True)]


def rows_of(design):
    return np.column_stack(
        [
            np.char.equal(v, "b") + 2 * np.char.equal(v, "c") if v.dtype.kind == "U" else v
            for v in design.values()
        ]
    ).astype(float)


def problem_of(variables, calls=None, **options):
    def function(design):
        x = rows_of(design)
        if calls is not None:
            calls.append(x)
        return np.column_stack(
            [x @ np.cos(np.arange(x.shape[1])), np.abs(x - 1) @ np.arange(1, x.shape[1] + 1)]
        )

    return md.Problem("typed", function, variables=variables, n_obj=2, **options)


def repeats(algorithm, variables=DISCRETE, budget=150, **options):
    """How many evaluated designs were in the yielded set, or earlier in their own batch."""
    count, calls = 0, []

    class Watcher(md.Algorithm):
        def search(self, space, budget, rng):
            nonlocal count
            search = algorithm.search(space, budget, rng)
            step = next(search)
            while True:
                held = step[1]() if callable(step[1]) else step[1]
                members = set() if held is None else set(map(tuple, space.canonical(held.x).tolist()))
                batch = yield step
                count += len(calls[-1]) - len(set(map(tuple, calls[-1].tolist())) - members)
                step = search.send(batch)

    md.minimize(problem_of(variables, calls, **options), Watcher(), budget)
    return count


@pytest.mark.parametrize(
    ("name", "settings"), [each for each in BREEDERS if each[0] not in ("moga", "vega")], ids=str
)
def test_no_evaluation_is_spent_on_a_member(name, settings):
    assert repeats(md.get_algorithm(name, population=12, **settings)) == 0


@pytest.mark.parametrize("name", ["moga", "vega"])
def test_without_elitism_no_child_repeats_the_generation_before(name):
    calls = []
    md.minimize(problem_of(DISCRETE, calls), md.get_algorithm(name, population=12), 120)
    assert {len(np.unique(np.vstack(calls[i : i + 2]), axis=0)) for i in range(9)} == {24}


def test_a_swarm_does_repeat_members():
    assert repeats(md.get_algorithm("smpso", population=12)) > 0


@pytest.mark.parametrize("base", [NSGA2, MOEAD, GDE3])
def test_steps_that_only_copy_still_spend_nothing_on_a_member(base):
    class Copier(base):
        def mutate(self, rng, space, x):
            return x

        def crossover(self, rng, space, parents):
            return parents

    assert repeats(Copier(population=12)) == 0


def test_a_users_mutation_is_what_changes_a_repeat():
    class TwoFlips(NSGA2):
        def crossover(self, rng, space, parents):
            return parents

        def mutate(self, rng, space, x):
            flips = (rng.random(x.shape).argsort(1) < 2) & (rng.random((len(x), 1)) < 0.7)
            return np.abs(x - flips)

    calls = []
    md.minimize(problem_of({"b": md.Binary(12)}, calls), TwoFlips(population=1), 40)
    assert len(set(np.vstack(calls).sum(1) % 2)) == 1
    assert repeats(TwoFlips(population=10), {"b": md.Binary(12)}) == 0


def test_a_generation_shrinks_where_few_designs_are_left():
    assert repeats(NSGA2(population=12), {"b": md.Binary(4)}, 60) == 0


@pytest.mark.parametrize("name", [*dict(BREEDERS), "pls"])
def test_a_space_smaller_than_the_population_is_searched_whole_and_the_budget_spent(name):
    for variables, size in (({"b": md.Binary(2)}, 4), ({"p": md.Permutation(1), "n": md.Integer(3, 3)}, 1)):
        calls = []
        md.minimize(problem_of(variables, calls), md.get_algorithm(name, population=10), 40)
        assert (len(np.vstack(calls)), len(np.unique(np.vstack(calls), axis=0))) == (40, size)


@given(st.lists(st.sampled_from(TYPES), min_size=1, max_size=4), st.sampled_from(["tour", "schedule"]))
def test_children_are_valid_designs_and_the_parents_stay_as_they_were(types, moves):
    space = problem_of({"bit": md.Binary()} | {f"v{i}": each for i, each in enumerate(types)}).space
    rng, algorithm = np.random.default_rng(1), NSGA2(permutation=moves, mutation_probability=0.5)
    parents = space.sample(rng, 20)
    before = parents.copy()
    for step in (algorithm.crossover, algorithm.mutate):
        children = step(rng, space, parents)
        assert space.holds(children)
        assert np.array_equal(children, space.canonical(children))
        assert np.array_equal(parents, before)


def test_a_choice_has_no_order():
    space, rng = problem_of({"c": md.Choice(range(9))}).space, np.random.default_rng(1)
    crossed = NSGA2().crossover(rng, space, np.repeat([[1.0], [7.0]], 500, 0))
    assert set(crossed.ravel()) == {1, 7}
    assert (crossed[:500] + crossed[500:] == 8).all()
    counts = np.bincount(
        NSGA2(mutation_probability=1).mutate(rng, space, np.ones((8000, 1))).astype(int).ravel()
    )
    assert counts[1] == 0
    assert np.delete(counts, 1) == pytest.approx(1000, abs=120)


def test_bits_are_crossed_uniformly_and_flipped_at_the_given_rate():
    space, rng = problem_of({"b": md.Binary(40)}).space, np.random.default_rng(1)
    crossed = NSGA2(crossover_probability=0.5).crossover(
        rng, space, np.repeat([[0.0] * 40, [1.0] * 40], 2000, 0)
    )
    assert crossed[:2000].mean(0) == pytest.approx(0.25, abs=0.04)
    for given_rate, rate in ((0.1, 0.1), (None, 1 / 80)):
        flipped = NSGA2(mutation_probability=given_rate).mutate(rng, space, np.zeros((4000, 40)))
        assert flipped.mean() == pytest.approx(rate, rel=0.07)


@pytest.mark.parametrize(("start", "reached"), [(0, {1, 2}), (1, {0, 2}), (2, {0, 1})])
def test_a_mutated_integer_always_moves(start, reached):
    space, algorithm = (
        problem_of({"n": md.Integer(0, 2)}).space,
        NSGA2(mutation_probability=1, mutation_eta=2),
    )
    assert (
        set(algorithm.mutate(np.random.default_rng(1), space, np.full((500, 1), start, float)).ravel())
        == reached
    )


@pytest.mark.parametrize("name", ["nsga2", "gde3", "moead"])
def test_named_reals_are_searched_as_a_box_is(name):
    zdt1, algorithm = md.get_problem("zdt1", n_var=4), md.get_algorithm(name, population=10)
    named = md.Problem(
        "named", lambda d: zdt1.function(d["x"]), variables={"x": md.Real(0, 1, size=4)}, n_obj=2
    )
    assert np.array_equal(md.minimize(named, algorithm, 100).front, md.minimize(zdt1, algorithm, 100).front)


def test_a_subclass_that_changes_nothing_gives_the_same_bits():
    class Empty(NSGA2):
        pass

    problem = problem_of(DISCRETE | {"r": md.Real(0, 1)})
    first, second = (md.minimize(problem, kind(population=10), 200).solutions for kind in (NSGA2, Empty))
    assert np.array_equal(first, second)


@pytest.mark.parametrize(("name", "settings"), [*BREEDERS, ("pls", {})], ids=str)
def test_what_an_algorithm_says_of_its_settings_is_what_it_does(name, settings):
    problem, algorithm = (
        problem_of(DISCRETE | {"q": md.Permutation(6)}),
        md.get_algorithm(name, population=8, **settings),
    )
    resolved = resolved_settings(algorithm, problem.space, 50)
    plain, spelt_out, other = (
        md.minimize(problem, dataclasses.replace(algorithm, **changes), 50).solutions.tolist()
        for changes in ({}, resolved, {"permutation": "schedule"})
    )
    assert plain == spelt_out != other


def test_departures_follow_the_types():
    def words(variables):
        return [each.words for each in departures(md.get_algorithm("paes"), problem_of(variables).space)]

    assert words({"r": md.Real(0, 1)}) == ["real variables for bits"]
    assert words({"b": md.Binary(3)}) == ["operators by type, and no repeats"]


def test_a_binary_coding_of_reals_is_declined():
    with pytest.raises(md.InputError, match="'bits' is a coding of real variables"):
        md.minimize(problem_of(DISCRETE), md.get_algorithm("spea", bits=8), 10)


def test_leading_ones_and_trailing_zeros_does_not_stall():
    def lotz(design):
        bits = design["bits"]
        return np.column_stack([bits.cumprod(1).sum(1), (~bits)[:, ::-1].cumprod(1).sum(1)])

    problem = md.Problem("lotz", lotz, variables={"bits": md.Binary(30)}, n_obj=2, maximize=True)
    found = [md.minimize(problem, "nsga2", 10_000, seed).front for seed in (1, 2, 3)]
    volumes = [md.score("hv_raw", front, maximize=[True, True], corner=[-1, -1]) for front in found]
    assert np.median(volumes) >= 0.9 * 31 * 32 / 2


@given(st.integers(0, 99), st.integers(1, 30), st.integers(2, 3))
def test_tournaments_by_dominance_and_then_crowding(seed, size, n_obj):
    rng = np.random.default_rng(seed)
    pop = Population(
        np.zeros((30, 1)), rng.integers(5, size=(30, n_obj)) * 1.0, rng.integers(6, size=30) // 4 * 1.0
    )
    rows, room = ranked_with_crowding(pop, size)
    assert np.array_equal(rows, rank_and_crowd(pop, size))
    if n_obj == 3:
        expected = {
            row: d for front in fronts(pop) for row, d in zip(front, crowding(pop.f[front]), strict=True)
        }
        assert room.tolist() == [expected[row] for row in rows]
    beats, pairs = (
        np.vstack([*dominance_table(pop[rows]).blocks()]),
        (np.random.default_rng(1).random((2, 50)) * size).astype(int),
    )
    winners = dominance_tournament(np.random.default_rng(1), pop[rows], room, 50)
    for winner, loser in zip(winners, pairs.sum(0) - winners, strict=True):
        assert beats[winner, loser] or (not beats[loser, winner] and room[winner] >= room[loser])


def test_a_child_is_judged_as_the_repair_would_leave_it():
    def at_most_three(design):
        return {"b": design["b"] & (design["b"].cumsum(1) <= 3)}

    assert repeats(NSGA2(population=12), {"b": md.Binary(12)}, repair=at_most_three) == 0
    one_design = problem_of({"b": md.Binary(12)}, repair=lambda design: {"b": design["b"] & False})
    assert md.minimize(one_design, NSGA2(population=12), 50).evaluations == 50


def test_a_stored_study_tells_how_it_bred(scored):
    problem, ds = md.get_problem("flowshop"), scored(np.ones((1, 1, 1)), algorithms=["nsga2"])
    (entry,) = make_plan(
        md.Experiment(algorithms=["nsga2"], problems=[problem], seeds=1, evaluations=9)
    ).problems
    ds["algorithm_settings"].values[:] = Record({"name": "nsga2"}, {}).text()
    ds["problem_settings"].values[:] = entry.record.text()
    ds["problem_schema"] = "problem", [problem._design_schema().text()]
    found = configurations(Study(ds))["nsga2"]["p0"]
    assert [each.words for each in found.departures] == ["operators by type, and no repeats"]
    assert {"permutation": "both", "mutation_probability": 0.5}.items() <= found.record.settings.items()
