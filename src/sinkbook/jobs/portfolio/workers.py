"""Where the projects run: in this process, in several on this machine, or on a Dask cluster."""

import multiprocessing
import signal
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from pathlib import Path

from sinkbook.core.findings import refusal
from sinkbook.core.language import _
from sinkbook.jobs.portfolio.entry import Entry, examine, lost
from sinkbook.version import __version__

PATIENCE_S = 30
_HAS_MASKS = hasattr(signal, "pthread_sigmask")
Finished = Iterator[tuple[Path, Entry]]


def in_turn(paths: list[Path], verifying: bool) -> Finished:
    return ((path, examine(path, verifying)) for path in paths)


def in_processes(paths: list[Path], verifying: bool, workers: int) -> Finished:
    left = dict.fromkeys(paths)
    while left:
        try:
            for path, entry in _pool(list(left), verifying, workers):
                del left[path]
                yield path, entry
        except BrokenProcessPool:
            # A process died, perhaps for want of memory. The projects that may have been running are tried alone.
            for path in list(left)[:workers]:
                del left[path]
                try:
                    yield from _pool([path], verifying, 1)
                except BrokenProcessPool:
                    yield path, lost("its process died")


def _pool(paths: list[Path], verifying: bool, workers: int) -> Finished:
    # Polars' threads do not survive a fork.
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(min(workers, len(paths)), context, _heed_interrupts)
    others = set(multiprocessing.active_children())
    try:
        with _interrupts_held():
            futures = {pool.submit(examine, path, verifying): path for path in paths}
        for future in as_completed(futures):
            yield futures[future], future.result()
    except (KeyboardInterrupt, GeneratorExit):
        # A worker that is still starting, or that started after Ctrl-C, would keep the user waiting.
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A worker that is started in this block keeps Ctrl-C waiting until it is ready for it. Windows cannot do that."""
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT]) if _HAS_MASKS else None
    try:
        yield
    finally:
        if before is not None:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _heed_interrupts() -> None:
    """Ctrl-C ends a worker outright, with no traceback."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if _HAS_MASKS:
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])


def on_cluster(paths: list[Path], verifying: bool, scheduler: str) -> Finished:
    """The scheduler gives a dead worker's projects to the others."""
    try:
        import distributed
    except ImportError:
        message = _('Dask is not installed. Add it, in the checkout, with: pip install ".[cluster]"')
        raise refusal("cluster", message) from None
    try:
        client = distributed.Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        message = _(
            "No scheduler answers at {address}: {reason}. Check the address.", address=scheduler, reason=str(error)
        )
        raise refusal("cluster", message) from None
    with client:
        pending = {client.submit(_same_version, __version__, path, verifying, pure=False): path for path in paths}
        staffed_at = time.monotonic()
        while pending:
            for future in [future for future in pending if future.done()]:
                try:
                    entry = future.result(timeout=PATIENCE_S)
                except TimeoutError:
                    continue
                except Exception as error:
                    entry = lost(f"{type(error).__name__}: {error}")
                yield pending.pop(future), entry
            if client.status == "running" and client.nthreads():
                staffed_at = time.monotonic()
            elif pending and time.monotonic() - staffed_at > PATIENCE_S:
                raise refusal("cluster", _("The cluster at {address} has no worker. Start one.", address=scheduler))
            time.sleep(0.1)


def _same_version(version: str, path: Path, verifying: bool) -> Entry:
    if version != __version__:
        return lost(f"a worker has Sinkbook {__version__}, not {version}")
    return examine(path, verifying)
