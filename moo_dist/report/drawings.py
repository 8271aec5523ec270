"""Draws figures on all cores, and keeps them with the report for as long as what they show is unchanged."""

import functools
import gc
import hashlib
import io
import json
import multiprocessing
import os
import signal
import sys
import threading
import warnings
import zipfile
from collections import deque
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import matplotlib
import moocore
import numpy as np
import PIL
from dask.system import CPU_COUNT

from moo_dist.core.memory import keep_freed_memory
from moo_dist.execution.client.children import deaf_to_interrupts, plain_children
from moo_dist.report.excerpts import Excerpt
from moo_dist.report.font import Font
from moo_dist.report.panel_grid import Picture, print_style

KEPT = ".moo-dist-figures.zip"
_PARTS = ".json", ".pdf", ".png"
_MOST_PROCESSES = 16
_WAITING_BYTES = 64 * 2**20
# A forked process starts at once. A spawned one first spends seconds on imports, so it needs more to do.
_START, _FEWEST = ("fork", 1) if sys.platform == "linux" else ("spawn", 30)
_style = ExitStack()


@dataclass(frozen=True)
class Drawing:
    """A figure to be drawn. `draw` gets the excerpt as a study and then the `arguments`, and sees nothing else."""

    draw: Callable[..., Picture]
    excerpt: Excerpt
    arguments: tuple[str, ...]
    note: str
    """What is added to the caption."""

    def __call__(self) -> Picture:
        picture = self.draw(self.excerpt.study(), *self.arguments)
        return replace(picture, caption=picture.caption + self.note)

    def key(self, font: Font) -> str:
        what = (
            _software(),
            font.characters,
            self.draw.__name__,
            self.arguments,
            self.note,
            self.excerpt.digest(),
        )
        return hashlib.sha256(repr(what).encode()).hexdigest()[:32]


class Drawings:
    """A `with` block for the figures of one report. `kept` is what `archive` gave for the one before, if any.

    `expected` is about how many there will be. Where no process can be started, or one dies, this one draws.
    """

    def __init__(self, font: Font, kept: bytes | None, expected: int) -> None:
        self._font, self._kept = font, _unpacked(kept) if kept else {}
        self._pictures: dict[str, Picture] = {}
        self._waiting: deque[tuple[str, Drawing, Future[Picture]]] = deque()
        self._waiting_bytes = 0
        self._processes = min(CPU_COUNT, _MOST_PROCESSES, expected // _FEWEST)
        self._pool: ProcessPoolExecutor | None = None

    def __enter__(self) -> "Drawings":
        return self

    def __exit__(self, *_: Any) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    def start(self, drawing: Drawing) -> str:
        """Begin a figure, and return its key among those that `finish` gives."""
        key = drawing.key(self._font)
        if key in self._kept:
            self._pictures[key] = self._kept[key]
        elif future := self._submit(drawing):
            self._waiting.append((key, drawing, future))
            self._waiting_bytes += drawing.excerpt.nbytes
            while self._waiting_bytes > _WAITING_BYTES and len(self._waiting) > self._processes:
                self._collect()
        else:
            self._pictures[key] = drawing()
        return key

    def finish(self) -> dict[str, Picture]:
        while self._waiting:
            self._collect()
        return self._pictures

    def archive(self) -> bytes:
        """The finished figures as one file. The same figures give the same bytes."""
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            for key, picture in sorted(self.finish().items()):
                words = json.dumps([picture.kind, picture.title, picture.caption, picture.share]).encode()
                for suffix, part in zip(_PARTS, (words, picture.pdf, picture.png), strict=True):
                    archive.writestr(zipfile.ZipInfo(key + suffix), part)
        return content.getvalue()

    def _collect(self) -> None:
        key, drawing, future = self._waiting.popleft()
        self._waiting_bytes -= drawing.excerpt.nbytes
        try:
            self._pictures[key] = future.result()
        except BrokenExecutor:
            self._pictures[key] = drawing()

    def _submit(self, drawing: Drawing) -> Future[Picture] | None:
        if self._processes < 2 or multiprocessing.current_process().daemon:
            return None
        try:
            with plain_children(), deaf_to_interrupts(), warnings.catch_warnings():
                # The other threads are Zarr's and Dask's, and a drawing process uses neither.
                warnings.filterwarnings("ignore", ".*use of fork", DeprecationWarning)
                if self._pool is None:
                    context = multiprocessing.get_context(_START)
                    self._pool = ProcessPoolExecutor(self._processes, context, _prepare, (self._font,))
                return self._pool.submit(_draw, drawing)
        except (BrokenExecutor, NotImplementedError, OSError):
            self._processes = 0
            return None


def _prepare(font: Font) -> None:
    """Set up a drawing process, which ends with its parent however that ends."""

    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
        os._exit(1)

    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=end_with_parent, daemon=True).start()
    _style.enter_context(print_style(font))
    keep_freed_memory()
    gc.freeze()
    gc.disable()


def _draw(drawing: Drawing) -> Picture:
    try:
        return drawing()
    finally:
        gc.collect()  # once for each figure, whose many objects would otherwise be walked again and again


def _unpacked(content: bytes) -> dict[str, Picture]:
    """What `archive` packed. It is nothing if another version packed it in another way."""
    pictures = {}
    unreadable = zipfile.BadZipFile, KeyError, TypeError, ValueError
    with suppress(*unreadable), zipfile.ZipFile(io.BytesIO(content)) as archive:
        for key in {name.partition(".")[0] for name in archive.namelist()}:
            words, pdf, png = (archive.read(key + suffix) for suffix in _PARTS)
            kind, title, caption, share = json.loads(words)
            pictures[key] = Picture(kind, title, caption, share, pdf, png)
    return pictures


@functools.cache
def _software() -> str:
    """A hash of all the code that a figure depends on."""
    found = hashlib.sha256(repr([each.__version__ for each in (matplotlib, moocore, np, PIL)]).encode())
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        found.update(path.read_bytes())
    return found.hexdigest()
