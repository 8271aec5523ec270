"""Puts into words all that a revision erases from a store, or replaces in it."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from moo_dist.core import Mask
from moo_dist.experiment.differences import ChangedLabel
from moo_dist.experiment.plan import Plan
from moo_dist.inputs.ranges import ranges
from moo_dist.inputs.words import counted, plural
from moo_dist.store import layout
from moo_dist.store.contents import Contents
from moo_dist.store.outcome import DONE, PENDING
from moo_dist.store.revision import Revision


def trials(stored: Contents, erasures: Mapping[str, Mask], planned: Mask | None = None) -> Iterator[str]:
    """The trials that are erased, by reason. Those outside the plan come apart, since nothing takes their place."""
    planned = np.ones(stored.status.shape, bool) if planned is None else planned
    for reason, erased in erasures.items():
        if erased.any():
            yield f"To erase: {counted(erased.sum(), 'trial')} {reason}."
            yield from trial_lines(stored, erased & planned, "  ")
        if (outside := erased & ~planned).any():
            yield f"  This run does not compute {outside.sum():,} of them again:"
            yield from trial_lines(stored, outside, "    ")


def calls(stored: Contents, problems: Iterable[int]) -> Iterator[str]:
    for p in problems:
        made = sum(not call.reused for call in stored.calls[p])
        yield f"To erase: {counted(made, 'recorded call')} of '{stored.labels[1][p]}'."


def reused_calls(stored: Contents, problems: Collection[int], extended: Collection[str]) -> Iterator[str]:
    """The records that answer for the `problems` with trials to run. Those `extended` have a higher budget."""
    for p in sorted(stored.calls.keys() & problems):
        made, label = sum(not call.reused for call in stored.calls[p]), stored.labels[1][p]
        yield f"To reuse where they fit: {counted(made, 'recorded call')} of '{label}'."
        if label in extended:
            yield (
                "  An algorithm that plans by the budget takes another path and needs new calls. "
                "Most swarms do so, and `auto` past 300 evaluations."
            )


def scores(stored: Contents, revision: Revision) -> Iterator[str]:
    for name in (indicator.name for indicator in revision.unscored_indicators):
        if name in stored.indicators and (n := (stored.scored(name) & _kept(stored, revision)).sum()):
            yield f"To erase: {counted(n, 'score')} of '{name}', to be computed again from the stored fronts."


def references(
    stored: Contents, revision: Revision, gaining: Collection[int], computable: Collection[str]
) -> Iterator[str]:
    """The reference fronts and pool rules that are replaced, and the scores that rest on them.

    The problems in `gaining` get new trials. Only the `computable` indicators can score a front again.
    """
    kept, done = _kept(stored, revision), stored.status == DONE
    rescored = np.zeros_like(kept)
    for p, label in enumerate(stored.labels[1]):
        n = kept[:, p].sum()
        pool_moves = p in gaining or (n and (done[:, p] != kept[:, p]).any())
        if what := _replacement(stored, revision, p, bool(pool_moves and done[:, p].any()), bool(n)):
            rescored[:, p] = kept[:, p]
            again = f", and with it the scores of {counted(n, 'stored trial')}" if n else ""
            yield f"To replace: the {what} of '{label}'{again}."
    for name in stored.indicators if rescored.any() else ():
        if name not in computable and (n := (stored.scored(name) & rescored).sum()):
            yield f"To erase: {counted(n, 'score')} of '{name}', which this experiment cannot compute again."


def _replacement(stored: Contents, revision: Revision, p: int, pool_moves: bool, keeps_trials: bool) -> str:
    """What is replaced of the things that a problem's trials are scored against."""
    is_replaced = p in revision.replaced_references
    stays_pooled = stored.is_pooled[p] and (
        p not in revision.problems or revision.problems[p].reference_origin == "pooled"
    )
    if stays_pooled:
        if p in revision.present_pool_rule and not stored.has_pool_rule(p) and len(stored.reference(p)):
            return "pooled reference front and the version 0.1 rule for the scale"
        is_lost = is_replaced and (keeps_trials or len(stored.reference(p)))
        return "pooled reference front" if pool_moves or is_lost else ""
    if not is_replaced:
        return ""
    old, new = stored.reference(p), revision.problems[p].reference_front()
    if len(old) and (new is None or not np.array_equal(old, new)):
        return "reference front"
    return "scale" if keeps_trials else ""


def published(stored: Contents, rows: Iterable[Mapping[str, Any]]) -> Iterator[str]:
    """The printed values that leave the store, or give way to others, if it is to hold `rows`."""
    staying = set(map(_printed, rows))
    going = Counter(
        (row["algorithm"], row["problem"]) for row in stored.published if _printed(row) not in staying
    )
    if going:
        yield f"To erase: {counted(going.total(), 'published value')}."
    for algorithm in dict.fromkeys(algorithm for algorithm, _ in going):
        yield f"  {algorithm} on {', '.join(problem for other, problem in going if other == algorithm)}"


def redone(changed: Iterable[ChangedLabel]) -> Iterator[str]:
    for each in changed:
        yield f"To redo: {each.kind} '{each.label}' ({each.words})."


def surplus(stored: Contents, plan: Plan, erased: Mask) -> str:
    """Names the labels and seeds that have results in the store and are not in the plan's experiment."""
    finished, found = (stored.status != PENDING) & ~erased, []
    wanted = plan.labels["algorithm"], plan.labels["problem"], plan.seeds + plan.later_seeds
    for axis, (kind, along, listed) in enumerate(zip(layout.T, stored.labels, map(set, wanted), strict=True)):
        used = finished.any(tuple({0, 1, 2} - {axis}))
        if extra := [label for label, has in zip(along, used, strict=True) if has and label not in listed]:
            shown = ranges(extra) if kind == "seed" else ", ".join(extra[:8] + ["..."] * (len(extra) > 8))
            found.append(f"{plural(len(extra), kind)} {shown}")
    return f"{stored.location} holds more than this experiment: {'; '.join(found)}." if found else ""


def edits(accepted: Iterable[ChangedLabel]) -> Iterator[str]:
    for each in accepted:
        yield f"To replace: the record of {each.kind} '{each.label}', which keeps its results ({each.words})."


def _kept(stored: Contents, revision: Revision) -> Mask:
    return (stored.status == DONE) & ~revision.erased


def _printed(row: Mapping[str, Any]) -> tuple[str, ...]:
    return tuple(
        str(row[key]) for key in ("algorithm", "problem", "indicator", "statistic", "source", "value")
    )


def trial_lines(stored: Contents, chosen: Mask, indent: str) -> Iterator[str]:
    """A line for each algorithm, or several if its seeds differ from problem to problem. No label is left out."""
    algorithms, problems, seeds = stored.labels
    lines = defaultdict(list)
    for a, p in np.argwhere(chosen.any(2)).tolist():
        lines[a, tuple(np.flatnonzero(chosen[a, p]).tolist())].append(problems[p])
    for (a, positions), labels in lines.items():
        which = f"{plural(len(positions), 'seed')} {ranges(seeds[s] for s in positions)}"
        yield f"{indent}{algorithms[a]} on {', '.join(labels)}: {which}"
