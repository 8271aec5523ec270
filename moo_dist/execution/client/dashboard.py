"""Dask's dashboard: loading it, and naming tasks and holding their results so that its bars count them."""

import re
from collections import deque
from typing import Any

from distributed import Future
from tornado.web import Application

_MOST = 2000


def load_on_first_visit(scheduler: Any) -> None:
    """Give a scheduler in this process its dashboard when a page is first asked for. Bokeh takes half a second."""
    pages = scheduler.http_application

    class Unvisited(Application):
        def find_handler(self, *_: Any, **__: Any) -> Any:
            """Finds none, so Dask asks the next application, which is the one added here."""
            if pages.applications[-1] is self:
                from distributed.dashboard.scheduler import connect

                connect(pages, scheduler.http_server, scheduler, prefix="/")  # type: ignore[no-untyped-call]

    pages.add_application(Unvisited())


def group_name(label: str, run_id: str) -> str:
    """The dashboard names a bar by a key up to its first dash. The id keeps two runs' results apart."""
    return f"{re.sub(r'[^0-9A-Za-z_.=/+]+', '_', label).strip('_') or 'trial'}-{run_id}"


class Shown:
    """The bars count only results that a client still holds, so the latest are held, up to `room` bytes."""

    def __init__(self, room: int) -> None:
        self._room = room
        self._held: deque[tuple[Future, int]] = deque()

    def add(self, future: Future, size: int) -> None:
        self._held.append((future, size))

    def trim(self, everything: bool = False) -> None:
        """All are let go when a worker takes some with it, or Dask would compute those again."""
        everything = everything or any(future.status != "finished" for future, _ in self._held)
        held = sum(size for _, size in self._held)
        while self._held and (everything or len(self._held) > _MOST or held > self._room):
            future, size = self._held.popleft()
            held -= size
            future.release()
