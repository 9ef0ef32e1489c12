"""Progress of long work, for the command line and the web app to show."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from sinkbook.core.language import Text


class Cancelled(BaseException):
    """Ends work that the user has stopped. Like KeyboardInterrupt, it passes every handler of faults."""


_stop: ContextVar[threading.Event | None] = ContextVar("stop", default=None)


def end_if_cancelled() -> None:
    if (stop := _stop.get()) and stop.is_set():
        raise Cancelled


@dataclass
class Step:
    title: Text
    total: float | None = None
    done: float = 0

    def advance(self, amount: float = 1) -> None:
        end_if_cancelled()
        self.done += amount


_steps: ContextVar[list[Step] | None] = ContextVar("steps", default=None)
#: A front end puts a function here, which is called with the project's language once project.toml has been read.
on_language: ContextVar[Callable[[str], None]] = ContextVar("on_language", default=lambda _lang: None)


@contextmanager
def step(title: Text, total: float | None = None) -> Iterator[Step]:
    """Report that a piece of work is running. It costs nothing when no front end shows progress."""
    end_if_cancelled()
    current, steps = Step(title, total), _steps.get()
    if steps is not None:
        steps.append(current)
    try:
        yield current
    finally:
        if steps is not None:
            steps.pop()


@contextmanager
def watching(stop: threading.Event | None = None) -> Iterator[Callable[[], Step | None]]:
    """Gives a function, safe to poll from another thread, that returns the step to show.

    That is the outermost one that knows how far it has come, or else the innermost.

    Once `stop` is set, the work raises `Cancelled` when it next reports progress.
    """
    steps: list[Step] = []
    token, stop_token = _steps.set(steps), _stop.set(stop)
    try:
        yield lambda: next(iter([*(one for one in steps[:] if one.total), *steps[-1:]]), None)
    finally:
        _steps.reset(token)
        _stop.reset(stop_token)
