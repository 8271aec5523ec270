"""A user's subclass changes one step, and nothing else."""

from dataclasses import dataclass

import numpy as np
import pytest

import moo_dist as md
from moo_dist import operators
from moo_dist.algorithms import GDE3, MOEAD, NSGA2, NSGA3, SMPSO, SMSEMOA, SPEA2
from moo_dist.testing import check_algorithm

STEPS = [
    (base, step)
    for base in (NSGA2, NSGA3, SMSEMOA, SPEA2, MOEAD, GDE3, SMPSO)
    for step in ("crossover", "mutate", "survive")
    if (base, step) not in ((MOEAD, "survive"), (SMPSO, "crossover"))
]


def variant(base, **steps):
    return type("Mine", (base,), {"__module__": __name__, **steps})


def run(algorithm, problem="dtlz2"):
    return md.minimize(problem, algorithm, 600, seed=2).solutions


@pytest.mark.parametrize("problem", ["zdt1", "dtlz2", "osyczka"])
@pytest.mark.parametrize(("base", "step"), STEPS)
def test_a_step_that_calls_the_default_and_spoils_its_argument_gives_the_same_bits(base, step, problem):
    def default(self, rng, a, b):
        answer = np.array(getattr(base, step)(self, rng, a, b))
        (a.f if step == "survive" else b)[:] = 0
        return answer.tolist()

    np.testing.assert_array_equal(run(variant(base, **{step: default})(11), problem), run(base(11), problem))


@pytest.mark.parametrize(("base", "step"), STEPS)
def test_every_step_takes_effect(base, step):
    def other(self, rng, a, b):
        return np.arange(len(a))[::-1] if step == "survive" else a.sample(rng, len(b))

    assert not np.array_equal(run(variant(base, **{step: other})(11)), run(base(11)))


class Cauchy:
    def mutate(self, rng, space, x):
        hit = rng.random(x.shape) < 1 / space.n_var
        return space.clip(x + hit * 0.05 * space.span * rng.standard_cauchy(x.shape))


class CauchyNSGA2(Cauchy, NSGA2):
    pass


class CauchyMOEAD(Cauchy, MOEAD):
    pass


class RandomWithinFronts(NSGA2):
    def survive(self, rng, pop, size):
        return np.concatenate([rng.permutation(rows) for rows in operators.fronts(pop)])


def test_variants_keep_the_contract():
    check_algorithm(CauchyNSGA2(), CauchyMOEAD(), RandomWithinFronts())


@pytest.mark.parametrize(
    ("step", "method", "words"),
    [
        ("mutate", lambda self, rng, space, x: x[0], r"shape \(10, 12\), as it was given, got shape \(12,\)"),
        ("mutate", lambda self, rng, space, x: None, "got None"),
        ("mutate", lambda self, rng, space, x: x + 5, "inside the bounds"),
        ("mutate", lambda self, rng, space, x: x * np.nan, "finite"),
        ("mutate", lambda self, x: x, r"takes \(self, rng, space, x\)"),
        ("crossover", lambda self, rng, space, x: x[:5], r"got shape \(5, 12\)"),
        ("survive", lambda self, rng, pop, size: pop[:size], "got a Population"),
        ("survive", lambda self, rng, pop, size: pop.cv <= 0, "array of bool"),
        ("survive", lambda self, rng, pop, size: pop.f[:, 0], "array of float64"),
        ("survive", lambda self, rng, pop, size: operators.fronts(pop), "got a list"),
        ("survive", lambda self, rng, pop, size: [0, 1], "got only 2"),
        ("survive", lambda self, rng, pop, size: [0] * size, "an index twice"),
        ("survive", lambda self, rng, pop, size: np.arange(size) - 1, "the index -1"),
    ],
)
def test_a_mistake_in_a_step_is_named(step, method, words):
    with pytest.raises(md.InputError, match=f"^Mine.{step}: .*{words}"):
        run(variant(NSGA2, **{step: method})(10))


def test_an_error_inside_a_step_stays_the_users_own():
    with pytest.raises(TypeError, match="has no len"):
        run(variant(NSGA2, mutate=lambda self, rng, space, x: len(5))())


@pytest.mark.parametrize(
    ("base", "name", "settings", "words"),
    [
        (MOEAD, "survive", {}, "It has the steps: crossover, mutate"),
        (MOEAD, "crossover", {"variation": "de"}, "It has the steps: mutate"),
        (SMPSO, "crossover", {}, "It has the steps: mutate, survive"),
        (NSGA2, "mutation", {}, "Did you mean mutate"),
        (NSGA2, "survival", {}, "Did you mean survive"),
    ],
)
def test_a_step_that_would_never_be_called_is_refused(base, name, settings, words):
    with pytest.raises(md.InputError, match=rf"{name}\(\) is never called. {words}"):
        variant(base, **{name: lambda self, rng, a, b: b})(**settings)


def test_a_helper_with_a_name_like_a_steps_is_no_mistake():
    @dataclass(frozen=True)
    class Helped(NSGA2):
        def crossover(self, rng, space, parents):
            return np.array([self.mutation(row) for row in parents])

        def mutation(self, row):
            return row

    assert len(run(Helped(10)))


def test_a_batch_carries_each_constraints_value_through_every_operation():
    seen = []

    def function(x):
        return np.c_[x[:, 0], np.where(x[:, 0] > 0.8, np.nan, 1 - x[:, 0])], x - 0.5

    def survive(self, rng, pop, size):
        pop[:1] = pop[1:2]
        seen.append((pop + pop[pop.cv > 0].copy())[::2])
        return operators.rank_and_crowd(pop, size)

    md.minimize(
        md.Problem("p", function, [0, 0], [1, 1], 2, n_con=2), variant(NSGA2, survive=survive)(20), 95
    )
    x, g = (np.concatenate([getattr(pop, name) for pop in seen]) for name in "xg")
    valid = np.concatenate([np.isfinite(pop.cv) for pop in seen])
    np.testing.assert_array_equal(g[valid], x[valid] - 0.5)
    assert (~valid).any() and np.isposinf(g[~valid]).all()
    run(variant(NSGA2, survive=survive)(10))
    assert seen[-1].g.shape == (len(seen[-1]), 0)


def test_a_new_default_that_would_be_ignored_is_refused():
    @dataclass(frozen=True)
    class Unannotated(NSGA2):
        mutation_eta = 2

    class Undecorated(NSGA2):
        mutation_eta: float = 2

    @dataclass(frozen=True)
    class Declared(NSGA2):
        mutation_eta: float = 2

    for kind in Unannotated, Undecorated:
        with pytest.raises(md.InputError, match="'mutation_eta = 2' has no effect"):
            kind()
    assert (Declared().mutation_eta, Declared(mutation_eta=20).mutation_eta) == (2, 20)
