"""A result that holds values which no evaluation gave brings a warning, and no other does."""

from dataclasses import dataclass

import numpy as np
import pytest

import moo_dist as md
from moo_dist.core import audit
from moo_dist.inputs.errors import InputWarning
from tests.algorithms.test_typed_variables import TYPES, problem_of
from tests.support import command

pytestmark = pytest.mark.filterwarnings("error::moo_dist.inputs.errors.InputWarning")

CHANGES = {
    "nothing": lambda seen: None,
    "shifted": lambda seen: np.subtract(seen.f, seen.f.min(0), out=seen.f),
    "negated": lambda seen: np.negative(seen.f, out=seen.f),
    "moved": lambda seen: np.copyto(seen.x, seen.x[::-1].copy()),
    "pardoned": lambda seen: seen.cv.fill(0),
}


@dataclass(frozen=True)
class Changing(md.Algorithm):
    change: str = "nothing"

    def search(self, space, budget, rng):
        seen = yield space.sample(rng, 700), None
        while True:
            best = seen.copy()
            CHANGES[self.change](best)
            seen += yield space.sample(rng, 700), best


@pytest.mark.parametrize("change", list(CHANGES)[1:])
def test_a_changed_best_set_brings_a_warning(change):
    with pytest.warns(InputWarning, match="Changing holds points that no feasible evaluation gave"):
        md.minimize("tanaka", Changing(change), 2000)


def test_an_honest_one_brings_none_whatever_the_variables():
    def flat(x):
        return np.column_stack([x[:, 0], -x[:, 0]]) * 0.0

    def logs(design):
        return np.column_stack([design["a"], 1 / design["a"]])

    problems = [
        md.get_problem("tanaka"),
        md.get_problem("re91"),
        md.get_problem("re22"),
        problem_of({f"v{i}": each for i, each in enumerate(TYPES)}),
        md.Problem("flat", flat, [-1], [1], 2, maximize=[True, False]),
        md.Problem("logs", logs, variables={"a": md.Real(1e-6, 1, log=True)}, n_obj=2, initial=[{"a": 0.3}]),
    ]
    assert all(len(md.minimize(each, Changing(), 2000).front) for each in problems)


def test_past_its_capacity_it_accuses_no_one(monkeypatch):
    monkeypatch.setattr(audit, "_MOST_ROWS", 1500)
    assert len(md.minimize("zdt1", Changing(), 3000).front)


def test_a_run_prints_the_warning(tmp_path):
    (tmp_path / "mine.py").write_text(
        "class Mine:\n"
        "    def search(self, space, budget, rng):\n"
        "        seen = yield space.sample(rng, 10), None\n"
        "        seen.f[:] /= 2\n"
        "        yield seen.x, seen\n"
    )
    (tmp_path / "a.toml").write_text(
        'seeds = 1\nevaluations = 10\nproblems = ["zdt1"]\nalgorithms = [{ source = "mine.py:Mine" }]\n'
    )
    done = command("run", "a.toml", "--workers", 1, "--no-report", cwd=tmp_path)
    assert "warning: the result of Mine holds points that no feasible evaluation gave" in done.stderr
