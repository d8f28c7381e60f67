"""The `cutlab` process: its signals, its streams and its end.

This module imports next to nothing, so that Ctrl-C is handled from the first moments.
"""

import contextlib
import gc
import os
import signal
import sys
import threading
import time
from typing import NoReturn

from cutlab.cli.exit_codes import INTERRUPTED

_REPEAT_SECONDS = 1.0
_ALLOCATIONS_A_COLLECTION = 10_000  # at the default, collecting is a tenth of a short run


class _Interrupts:
    """Raises KeyboardInterrupt, but not for a quick repeat, which would lose the best so far.

    People press twice, and `timeout` and other wrappers send the signal twice.
    """

    def __init__(self) -> None:
        self.last: float | None = None

    def __call__(self, *_: object) -> None:
        if self.last is None or time.monotonic() - self.last > _REPEAT_SECONDS:
            self.last = time.monotonic()
            raise KeyboardInterrupt


def main() -> NoReturn:
    gc.set_threshold(_ALLOCATIONS_A_COLLECTION)
    interrupts = _Interrupts()
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, interrupts)
    try:
        if hasattr(sys.stdout, "reconfigure"):  # a label that the terminal lacks is spelled out
            sys.stdout.reconfigure(errors="backslashreplace")
        from cutlab.cli.application import run

        code = run(sys.argv[1:])
    except BaseException:
        if interrupts.last is None:  # otherwise it is Ctrl-C, which an import may have disguised
            raise
        print("cutlab: interrupted", file=sys.stderr)
        code = INTERRUPTED
    _leave(code)


def _leave(code: int) -> NoReturn:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    flushed = False
    with contextlib.suppress(OSError):
        for stream in filter(None, (sys.stdout, sys.stderr)):
            stream.flush()
        flushed = True
    # An orderly exit would wait for abandoned work, and complain of a closed pipe.
    # After an interrupt inside `exec`, it would also end by the signal and not with our code.
    if threading.active_count() > 1 or not flushed or code == INTERRUPTED:
        os._exit(code)
    gc.freeze()  # or the exit spends a noticeable time on taking the libraries apart
    sys.exit(code)
