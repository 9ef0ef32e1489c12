"""The command line: a thin front end over `sinkbook.jobs`. Each command imports its job only when it runs."""

import atexit
import gc
import os
import sys
from contextlib import suppress

from sinkbook.cli.interrupts import ending_quietly


def __getattr__(name: str) -> object:
    """`app` has every command. It is made only when it is asked for."""
    if name != "app":
        raise AttributeError(name)
    from sinkbook.cli.commands import app_with

    return app_with()


def main() -> None:
    # Idle BLAS threads, a search for plugins and collecting cycles during the imports only slow the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    # A run makes one large book, and mostly ends before any collection. Other commands may leave many books behind.
    gc.set_threshold(500_000 if sys.argv[1:2] == ["run"] else 200_000)
    # Polars hands back freed memory promptly, so that the text of a large table is gone before its book is made.
    os.environ.setdefault("_RJEM_MALLOC_CONF", "dirty_decay_ms:100,muzzy_decay_ms:0")
    # Registered first, it runs after all that the command's libraries have to do at exit.
    statuses: list[int] = []
    atexit.register(_leave_at_once, statuses)
    try:
        with ending_quietly():
            from sinkbook.cli.commands import COMMANDS, app_with
            from sinkbook.cli.streams import use_plain_signs_where_needed

            use_plain_signs_where_needed(sys.stdout, sys.stderr)
            # Making every command would slow the start of the one that is wanted.
            app_with([name for name in sys.argv[1:2] if name in COMMANDS] or COMMANDS)(prog_name="sinkbook")
    except SystemExit as stop:
        statuses += [stop.code] if isinstance(stop.code, int) else []
        raise


def _leave_at_once(statuses: list[int]) -> None:
    """End the process without freeing its modules and objects one by one, which takes a twentieth of a short run."""
    with suppress(OSError, ValueError, AttributeError):
        sys.stdout.flush()
        sys.stderr.flush()
        for status in statuses:
            os._exit(status)
