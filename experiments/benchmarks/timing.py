"""Times rivals in turns, and words the result as a line of the table of targets."""

import statistics
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

Line = list[str]
HEADER = ["Work", "moo_dist", "Beside", "Result", "Target"]


@dataclass(frozen=True)
class Effort:
    """A quick run only shows that the benchmark works: each thing is done once, at a fraction of its size."""

    quick: bool

    def repeats(self, full: int) -> int:
        return 1 if self.quick else full

    def size(self, full: int, least: int = 1) -> int:
        return max(full // 25, least) if self.quick else full


@dataclass
class Side:
    """Something to time. `run` takes a seed, and `igd` judges what it returns, off the clock."""

    name: str
    run: Callable[[int], Any]
    repeats: int
    igd: Callable[[Any], float] | None = None
    clock: Callable[[Any], float] | None = None
    """Reads the seconds from what `run` returns, where that has timed itself."""
    times: list[float] = field(default_factory=list)
    igds: list[float] = field(default_factory=list)

    @property
    def seconds(self) -> float:
        return statistics.median(self.times)

    def __str__(self) -> str:
        quality = f", IGD {statistics.median(self.igds):.2e}" if self.igds else ""
        return f"{self.name} {duration(self.seconds)}{quality} (n={len(self.times)})".strip()


def in_turns(*sides: Side) -> None:
    """Time each side with seed 1, then each with seed 2, and so on, so that slow spells fall on all."""
    for seed in range(1, max(side.repeats for side in sides) + 1):
        for side in sides:
            if seed <= side.repeats:
                start = time.perf_counter()
                answer = side.run(seed)
                side.times.append(side.clock(answer) if side.clock else time.perf_counter() - start)
                if side.igd:
                    side.igds.append(side.igd(answer))


def duration(seconds: float) -> str:
    return f"{seconds * 1e3:.3g} ms" if seconds < 0.9995 else f"{seconds:.{3 if seconds < 999 else 5}g} s"


def at_least(texts: Sequence[object], value: float, target: float, unit: str = "× as fast") -> Line:
    """The line for `texts`, which are the work, our side and the other side."""
    return _line(texts, value, unit, f"≥ {target:g}", value >= target)


def at_most(texts: Sequence[object], value: float, target: float, unit: str = "× as long") -> Line:
    return _line(texts, value, unit, f"≤ {target:g}", value <= target)


def _line(texts: Sequence[object], value: float, unit: str, target: str, met: bool) -> Line:
    return [
        *map(str, texts),
        f"{value:.{2 if value < 10 or not met else 0}f}{unit}",  # a near miss must not round to its target
        target + ("" if met else " **missed**"),
    ]
