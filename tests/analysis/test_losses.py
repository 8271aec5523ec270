"""Rounding makes no difference, and failing makes none for the better."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import moo_dist as md
from moo_dist import analysis

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def constant(scored, one, other, name="hv", **variables):
    ds = scored(np.broadcast_to(np.array([one, other])[:, None, None], (2, 8, 11)), **variables)
    return ds.rename(hv=name).assign_attrs(indicators=[name])


@pytest.mark.parametrize(
    ("one", "other", "name"),
    [(0.42, 0.42 + 1e-16, "hv"), (0, 3e-17, "igd"), (0, 1e-17, "hv"), (3e20 * 0.1, 3e19 + 5e3, "own")],
)
def test_scores_that_differ_by_rounding_are_ties_everywhere(scored, one, other, name):
    ds = constant(scored, one, other, name)
    assert one != other
    assert analysis.compare(ds)[["p", "a12"]].drop_duplicates().to_numpy().tolist() == [[1, 0.5]]
    assert analysis.leaders(ds)["best"].tolist() == [["a", "b"]] * 8
    assert analysis.mean_ranks(ds)[name].tolist() == [1.5, 1.5]
    assert analysis.signed_rank(ds)["ties"].item() == analysis.sign_test(ds)["ties"].item() == 8


@pytest.mark.parametrize(
    ("one", "other", "name"),
    [
        (0.42, 0.42 + 1e-10, "hv"),
        (1e-20, 2e-20, "hv"),
        (0, 1e-12, "igd"),
        (0, 1e-30, "own"),
        (0, 1e-20, "igd_raw"),
    ],
)
def test_small_real_differences_stay(scored, one, other, name):
    assert set(analysis.compare(constant(scored, one, other, name))["mark"]) == {"+"}


@pytest.mark.parametrize(("name", "noise", "real"), [("igd", 1e-10, 1e-6), ("igd_raw", 1e-10, 1e-6)])
def test_objectives_far_from_zero_round_more_coarsely(scored, name, noise, real):
    reference = {"reference_front": [[1e6, 1], [1e6 + 1, 0]]}
    assert set(analysis.compare(constant(scored, 0, noise, name, **reference))["mark"]) == {"="}
    assert set(analysis.compare(constant(scored, 0, real, name, **reference))["mark"]) == {"+"}


def test_an_outlier_does_not_make_other_scores_ties(scored):
    scores = np.array([[np.arange(11) * 1e-6], [np.arange(11) * 1e-6 + 1e-4]])
    scores[1, 0, 0] = 1e300
    assert analysis.compare(scored(scores))["a12"].item() == 1


def test_margins_that_differ_by_rounding_share_their_rank(scored):
    base = np.arange(7)[:, None] * 1.1
    ds = scored([base + 0.1 * np.array([1, 1, 1, 1, 1, 1, -1])[:, None], base])
    assert analysis.signed_rank(ds)["p"].item() == analysis.sign_test(ds)["p"].item() == pytest.approx(0.125)


@given(st.integers(0, 1000), st.sampled_from(["maximize", "minimize"]))
def test_failing_never_improves_a_rank_an_effect_or_a_record(scored, seed, direction):
    rng = np.random.default_rng(seed)
    scores = rng.normal(size=(3, 4, 8)).round(1)
    worst_first = np.argsort(scores if direction == "maximize" else -scores)
    status = np.ones(scores.shape, int)
    status[1] += worst_first[1].argsort() < rng.integers(0, 9, (4, 1))
    before, after = scored(scores, direction), scored(scores, direction, status=status)
    assert analysis.mean_ranks(after).loc["b", "hv"] >= analysis.mean_ranks(before).loc["b", "hv"]
    then, now = (analysis.compare(ds).xs("b", level="algorithm")["a12"] for ds in (before, after))
    assert (now <= then).all()
    then, now = (analysis.leaders(ds)["best"].map(lambda best: "b" in best) for ds in (before, after))
    assert (now <= then).all()


def test_a_problem_on_which_one_algorithm_always_fails_is_its_loss(scored):
    ds = scored([[[1], [1], [1]], [[2], [2], [2]]], status=[[[1], [1], [1]], [[1], [2], [2]]])
    assert analysis.mean_ranks(ds)["hv"].tolist() == pytest.approx([4 / 3, 5 / 3])
    assert analysis.summary(ds)["n"].tolist() == [1, 1, 1, 1, 0, 0]


def test_a_failed_trial_covers_nothing(scored):
    ds = scored(
        np.ones((2, 1, 2)), status=[[[1, 1]], [[1, 2]]], front=np.array([1.0, 0])[:, None, None, None, None]
    )
    assert analysis.coverage(ds, "p0").fillna(0).to_numpy().tolist() == [[0, 0.5], [0.5, 0]]


@pytest.mark.parametrize("attrs", [{"direction": "max"}, {"direction": "maximise"}, {}])
def test_a_direction_is_never_guessed(scored, attrs):
    ds = constant(scored, 1, 2, "own")
    ds.own.attrs = attrs
    with pytest.raises(md.InputError, match="'direction' of 'own' to be 'minimize' or 'maximize'"):
        analysis.mean_ranks(ds)


def test_a_dataset_masked_as_a_whole_is_refused_in_words(scored):
    ds = constant(scored, 1, 2)
    with pytest.raises(md.InputError, match="pass it unmasked"):
        analysis.compare(ds.where(ds.status == 1))
