"""The hypervolume that each point of a front alone dominates, as points are removed.

Each class measures one point among those still present, and names the points that bounded it. Sets of points
are Python integers, with one bit for each.
"""

import math
import operator
from itertools import accumulate, islice

import numpy as np

from moo_dist.algorithms.genetic import skyline
from moo_dist.algorithms.genetic.truncation import least_first
from moo_dist.core import Floats, Indices, Mask

_GRID_ROWS = 1000  # past here, a grid of all pairs is slower than measuring each point


class Curve:
    """Two objectives, rows in order of the first: a rectangle between neighbours. The ends are infinite."""

    def __init__(self, f: Floats) -> None:
        self._x, self._y = f.T.tolist()

    def measure(self, p: int, others: int) -> tuple[float, int]:
        before, after = others & ((1 << p) - 1), others >> p
        if not (before and after):
            return math.inf, 0
        left, right = before.bit_length() - 1, p + (after & -after).bit_length() - 1
        return (self._x[right] - self._x[p]) * (self._y[left] - self._y[p]), 1 << left | 1 << right


class Surface:
    """Three objectives (x, y, z), rows in order of z, exactly, up to `corner` in each.

    Seen along z, the point's region starts as the rectangle from it to the corner. The lowest other point
    that reaches into a rectangle puts a roof on part of it, and leaves at most two smaller rectangles open.
    """

    def __init__(self, f: Floats, corner: float) -> None:
        self._corner = corner
        bits = [1 << row for row in range(len(f))]
        lower = []
        for order in f.T[:2].argsort(kind="stable").tolist():
            sets = [0] * len(f)
            for row, earlier in zip(
                order, accumulate(map(bits.__getitem__, order), operator.or_, initial=0), strict=False
            ):
                sets[row] = earlier
            lower.append(sets)
        self._points = list(zip(*f.T.tolist(), bits, *lower, strict=True))

    def measure(self, p: int, others: int) -> tuple[float, int]:
        points, corner = self._points, self._corner
        x0, y0, floor, bit, _, _ = points[p]
        x1 = y1 = corner
        beneath = bit - 1
        volume, bounding = 0.0, 0
        waiting = []
        while True:
            # Points beneath all leave no height, so the nearest is tried first: it tends to cut off the most.
            if under := others & beneath:
                x, y, _, bit, lower_x, lower_y = points[under.bit_length() - 1]
                height = 0.0
            elif others:
                x, y, z, bit, lower_x, lower_y = points[(others & -others).bit_length() - 1]
                height = z - floor
            else:
                x, y, bit, height = x0, y0, 0, corner - floor
            bounding |= bit
            if x > x0:
                if y > y0:
                    waiting.append((x, y0, x1, y, others & lower_y))
                else:
                    y = y0
                volume += (x1 - x) * (y1 - y) * height
                x1 = x
                others &= lower_x
            elif y > y0:
                volume += (x1 - x0) * (y1 - y) * height
                y1 = y
                others &= lower_y
            else:
                volume += (x1 - x0) * (y1 - y0) * height
                if not waiting:
                    return volume, bounding
                x0, y0, x1, y1, others = waiting.pop()


class Rays:
    """Any number of objectives, estimated from the lengths of random rays (Shang, Ishibuchi and Ni 2020).

    A ray runs from the point until it enters what another point dominates, or leaves the box up to `corner`.
    """

    def __init__(self, f: Floats, corner: float, rng: np.random.Generator, rays: int) -> None:
        self._n, self._m = f.shape
        directions = np.abs(rng.standard_normal((self._m, rays, 1))) + 1e-9
        slowness = np.sqrt((directions**2).sum(0)) / directions
        self._times = (slowness * f.T[:, None]).astype(np.float32, order="C")  # (objective, ray, point)
        self._walls = (slowness * (corner - f.T[:, None])).min(0).T
        self._ball = (math.pi / 4) ** (self._m / 2) / math.gamma(self._m / 2 + 1)  # one orthant's volume
        self._rays = np.arange(rays)

    def measure(self, p: int, others: int) -> tuple[float, int]:
        octets = np.frombuffer(others.to_bytes(-(-self._n // 8), "little"), np.uint8)
        present = np.unpackbits(octets, count=self._n, bitorder="little")
        entry = (self._times - self._times[:, :, p, None]).max(0)
        entry += np.where(present, np.float32(0), np.float32(np.inf))
        first = entry.argmin(1)
        lengths = np.minimum(entry[self._rays, first], self._walls[p])
        volume = self._ball * float((np.maximum(lengths, 0) ** self._m).mean())
        return volume, sum(1 << row for row in set(first.tolist()))


def _on_grid(f: Floats, corner: float) -> tuple[Floats, Mask]:
    """The skyline's contributions. One that may be only rounding is 0, and any removal may open its region."""
    volumes, touching = skyline.contributions(f, corner)
    empty = volumes < 1e-12
    volumes[empty], touching[empty] = 0, True
    return volumes, touching


def _from_grid(f: Floats, corner: float) -> list[tuple[float, int]]:
    """What `Surface.measure` gives for every row while all are present, to within rounding."""
    volumes, touching = _on_grid(f, corner)
    octets = np.packbits(touching, axis=1, bitorder="little")
    sets = octets.view(f"V{octets.shape[1]}").ravel().tolist()
    return [(v, int.from_bytes(bits, "little")) for v, bits in zip(volumes.tolist(), sets, strict=True)]


def thin_by_hypervolume(rng: np.random.Generator, f: Floats, size: int, corner: float, rays: int) -> Indices:
    """The `size` rows of a front left when the one that adds least hypervolume goes, repeatedly."""
    n, n_obj = f.shape
    order = f[:, 0 if n_obj == 2 else -1].argsort(kind="stable")
    f = f.take(order, 0)
    has_grid = n_obj == 3 and n <= _GRID_ROWS
    if size == n - 1 > 1 and (n_obj == 2 or has_grid):  # One removal needs no record of who bounds whom.
        if has_grid:
            least = _on_grid(f, corner)[0].argmin()
        else:
            x, y = f.T
            least = 1 + ((x[2:] - x[1:-1]) * (y[:-2] - y[1:-1])).argmin()
        return np.concatenate((order[:least], order[least + 1 :]))
    measure = (
        Curve(f) if n_obj == 2 else Surface(f, corner) if n_obj == 3 else Rays(f, corner, rng, rays)
    ).measure
    everyone, removed = (1 << n) - 1, 0
    known = _from_grid(f, corner) if has_grid else [measure(p, everyone ^ 1 << p) for p in range(n)]
    kept = [True] * n

    def key_of(p: int) -> float | None:
        if not kept[p]:
            return None
        if known[p][1] & removed:
            known[p] = measure(p, everyone ^ removed ^ 1 << p)
        return known[p][0]

    for p in islice(least_first([volume for volume, _ in known], key_of), n - size):
        kept[p] = False
        removed |= 1 << p
    return order.compress(kept)
