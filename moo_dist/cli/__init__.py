"""The `moo-dist` command: arguments in, text out.

This file imports next to nothing, so that Ctrl-C is heard quietly from the first moment.
"""

import _thread
import gc
import os
import signal
import sys
import time
from typing import Any

from moo_dist.execution.loading import lasting

_INTERRUPTED = 130


def main() -> None:
    heard: list[int] = []

    def interrupt(number: int, _: Any) -> None:
        heard.append(number)
        if logging := sys.modules.get("logging"):  # Dask logs the tracebacks of what is cut short.
            logging.root.manager.disable = logging.CRITICAL
        raise KeyboardInterrupt

    def again() -> None:
        time.sleep(0.01)
        _thread.interrupt_main(signal.Signals(heard[-1]))

    def unraisable(what: Any) -> None:
        if not heard:
            sys.__unraisablehook__(what)
        elif what.exc_type is KeyboardInterrupt:  # It fell in a finaliser, where Python drops it.
            _thread.start_new_thread(again, ())

    # A batch system's notice is a Ctrl-C. A shell has its background jobs ignore the real one.
    numbers = [signal.SIGTERM, *[signal.SIGINT] * (signal.getsignal(signal.SIGINT) != signal.SIG_IGN)]
    sys.unraisablehook = unraisable
    try:
        try:
            for number in numbers:
                signal.signal(number, interrupt)
            with lasting():
                from moo_dist.cli.commands import dispatch

            dispatch()
        finally:
            for number in numbers:  # Only exit handlers are left.
                signal.signal(number, lambda *_: os._exit(_INTERRUPTED))
            gc.freeze()  # Python would spend half a second on collecting what the system is about to take back.
    except BaseException:
        if heard:  # Code that is interrupted may raise anything, as an import does ImportError.
            sys.exit(_INTERRUPTED)
        raise
