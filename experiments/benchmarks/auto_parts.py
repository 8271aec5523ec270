"""Ways to run `auto` without one of its parts."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import Any
from unittest.mock import patch

from moo_dist.algorithms.auto import auto, decomposition, jumps
from moo_dist.algorithms.auto.shares import Shares
from moo_dist.core.thinning import spread_subset

Change = Callable[[], AbstractContextManager[Any]]


def _without_rival(name: str) -> Change:
    rounds = auto._Run._rounds
    return lambda: patch.object(
        auto._Run, "_rounds", lambda run, parts: rounds(run, {k: v for k, v in parts.items() if k != name})
    )


def _set(module: Any, name: str, value: Any) -> Change:
    return lambda: patch.object(module, name, value)


WITHOUT: dict[str, Change] = {
    "nothing": nullcontext,
    "the quadratic start": _set(auto, "_MOST_MODELLED", 0),
    "the descents": _without_rival("descents"),
    "their scouts": _set(jumps, "_SCOUT_LIFE", 0),
    "the strategies": _without_rival("strategies"),
    "the planes": _set(decomposition, "_SLACK", 0),
    "effort by gains": _set(decomposition, "_EFFORT", 0),
    "finite prices of violation": _set(decomposition, "_SOFT", 0),
    "shares by gains": _set(Shares, "credit", lambda *arguments: None),
    "its own choice of the result": _set(auto, "representatives", spread_subset),
}
