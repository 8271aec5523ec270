"""Cutting a set down one point at a time: by nearest neighbours (SPEA2) and by clustering (SPEA)."""

import heapq
from collections.abc import Callable, Iterable, Iterator
from itertools import count, islice
from typing import TypeVar

import numpy as np

from moo_dist.core import Floats, Indices
from moo_dist.operators.blocks import PairTable

Key = TypeVar("Key", float, bytes)


def least_first(bounds: Iterable[Key], key_of: Callable[[int], Key | None]) -> Iterator[int]:
    """The item of least key, again and again, while the caller removes each one that it is given.

    A removal may only raise keys, so an old key is a lower bound, as `bounds` are at the start, and only the
    item that seems least needs a new one. `key_of` answers None for an item that is gone.
    """
    heap = sorted(zip(bounds, count()))
    while heap:
        item = heap[0][1]
        key = key_of(item)
        if key is None:
            heapq.heappop(heap)
            continue
        heapq.heapreplace(heap, (key, item))
        if heap[0][1] == item:
            yield item


def thin_by_neighbours(distances: PairTable, size: int) -> Indices:
    """The `size` rows left when the one whose sorted distances are lexicographically least goes, repeatedly.

    `distances` may be squared or not. Its diagonal is 0.
    """
    # Equal points have equal keys, so the first stands for them all.
    copies: list[list[int]] = [[] for _ in range(len(distances))]
    firsts, keys, gone = [], [], np.zeros(len(distances))
    for block in distances.blocks():
        firsts += block.argmin(1).tolist()
        bounds = np.sort(block, axis=1)[:, :3].astype(">f8")
        keys += bounds.view(f"V{bounds[0].nbytes}").ravel().tolist()
    for row, first in enumerate(firsts):
        copies[first].append(row)

    def key_of(row: int) -> bytes | None:
        if not copies[row]:
            return None
        ordered = distances.row(row) + gone
        ordered.sort()
        return ordered.astype(">f8").tobytes()  # big-endian, non-negative floats compare as their bytes do

    for row in islice(least_first(keys, key_of), len(distances) - size):
        gone[copies[row].pop()] = np.inf
    return (gone == 0).nonzero()[0]


def cluster_centres(distances: Floats, size: int) -> Indices:
    """The most central row of each of the `size` clusters of average linkage; of equals, the first."""
    n = len(distances)
    between = distances.copy()
    between.ravel()[:: n + 1] = np.inf
    clusters = {row: [row] for row in range(n)}
    for _ in range(n - size):
        i, j = divmod(int(between.argmin()), n)
        joining = clusters.pop(j)
        clusters[i] += joining
        share = len(joining) / len(clusters[i])
        between[i] = between[:, i] = (1 - share) * between[i] + share * between[j]
        between[j] = between[:, j] = np.inf

    def centre(rows: list[int]) -> int:
        rows.sort()
        return rows[0 if len(rows) < 3 else distances.take(rows, 0).take(rows, 1).sum(1).argmin()]

    return np.array([centre(rows) for rows in clusters.values()])
