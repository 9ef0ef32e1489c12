"""Makes Ctrl-C end a command quietly, at whatever moment it comes. This module imports nothing that is slow."""

import _thread
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

#: The status with which a shell reports Ctrl-C.
STATUS = 130
_AGAIN_AFTER_S = 0.02
_received: list[int] = []


def was_interrupted() -> bool:
    """Whether Ctrl-C has been pressed. A library may report that as an error of its own."""
    return bool(_received)


@contextmanager
def ending_quietly() -> Iterator[None]:
    """Run a whole command. If it is interrupted, it tidies up, and exits with `STATUS` and no traceback."""
    # A job that is stopped, or whose terminal is closed, clears its scratch folders as it does on Ctrl-C.
    for name in "SIGTERM", "SIGHUP":
        if (stop := getattr(signal, name, None)) and signal.getsignal(stop) == signal.SIG_DFL:
            signal.signal(stop, lambda number, _frame: sys.exit(128 + number))
    if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield  # A shell's background job is meant to ignore Ctrl-C.
        return
    sys.unraisablehook = _on_ignored_error
    signal.signal(signal.SIGINT, _on_interrupt)
    try:
        try:
            yield
        finally:
            # Python still has to join its threads and exit. Ctrl-C now ends it outright.
            signal.signal(signal.SIGINT, signal.SIG_DFL)
    except BaseException as error:
        if isinstance(error, SystemExit) or not (_received or isinstance(error, KeyboardInterrupt)):
            raise
        sys.exit(STATUS)


def _on_interrupt(number: int, frame: FrameType | None) -> None:
    _received.append(number)
    if not _is_importing_a_library(frame):
        raise KeyboardInterrupt
    # A library that is interrupted while it is imported may print an error, swallow the interrupt or crash.
    _interrupt_again()


def _is_importing_a_library(frame: FrameType | None) -> bool:
    while frame:
        package = frame.f_globals.get("__name__", "").partition(".")[0]
        if frame.f_code.co_name == "<module>" and package not in ("sinkbook", "__main__"):
            return True
        frame = frame.f_back
    return False


def _on_ignored_error(ignored: "sys.UnraisableHookArgs") -> None:
    """Python cannot raise an error from a finaliser or a library's callback. It would print it and carry on."""
    if _received:
        if ignored.exc_type is KeyboardInterrupt:
            _interrupt_again()
    else:
        sys.__unraisablehook__(ignored)


def _interrupt_again() -> None:
    def wait_and_interrupt() -> None:
        time.sleep(_AGAIN_AFTER_S)
        _thread.interrupt_main()

    # The module `threading` takes locks, which the interrupted code may be holding.
    _thread.start_new_thread(wait_and_interrupt, ())
