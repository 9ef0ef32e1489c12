"""The open project, and the work on it that runs behind the pages."""

import logging
import secrets
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, Generic, TypeVar

from sinkbook.calculation.pipeline import Calculation, calculate
from sinkbook.core import progress
from sinkbook.core.files import Folder
from sinkbook.core.findings import Finding, InputError
from sinkbook.core.language import _
from sinkbook.core.reuse import Store, keeping
from sinkbook.ledger import LEDGER_FILE

T = TypeVar("T")
#: How long a page waits for its figures before it shows progress instead.
PATIENCE_S = 1.5
#: And how long any page waits for the marks beside the steps.
GLANCE_S = 0.8


def _stamp(path: Path) -> tuple[int, ...] | None:
    try:
        found = path.stat()
    except (OSError, ValueError):
        return None
    return found.st_ino, found.st_size, found.st_mtime_ns


class WatchedFolder(Folder):
    """A confined folder that knows when any file that was looked for, found or not, has changed since."""

    def __init__(self, root: Path) -> None:
        super().__init__(root, confined=True)
        self._seen: dict[Path, tuple[int, ...] | None] = {}

    def locate(self, name: str) -> Path:
        self._watch(self.root / name.replace("\\", "/"))
        return super().locate(name)

    def _watch(self, path: Path) -> None:
        self._seen.setdefault(path, _stamp(path))

    @property
    def changed(self) -> bool:
        return any(_stamp(path) != stamp for path, stamp in list(self._seen.items()))


class Task(Generic[T]):
    """When it is `done`, it has a `value`, or else the `faults` that stopped it."""

    def __init__(
        self, folder: WatchedFolder, work: Callable[[Folder], T], turn: threading.Lock, can_stop: bool
    ) -> None:
        self.stop = threading.Event() if can_stop else None
        self.folder, self.id = folder, secrets.token_hex(8)
        self.value: T | None = None
        self.faults: list[Finding] = []
        self.step: Callable[[], progress.Step | None] = lambda: None
        self._done = threading.Event()
        threading.Thread(target=self._run, args=(work, turn), daemon=True).start()

    def _run(self, work: Callable[[Folder], T], turn: threading.Lock) -> None:
        try:
            with turn, progress.watching(self.stop) as self.step:
                progress.end_if_cancelled()
                # The jobs open the ledger by its path, so it is watched and confined here.
                self.folder.locate(LEDGER_FILE)
                self.value = work(self.folder)
        except InputError as error:
            self.faults = error.findings
        except (progress.Cancelled, KeyboardInterrupt):  # Polars raises Ctrl-C in whichever thread it works for.
            self.faults = [Finding("cancelled", "error", _("The work was cancelled."))]
        except BaseException as error:  # Polars panics with a BaseException.
            logging.getLogger(__name__).exception("A job failed")
            self.faults = [internal_fault(error)]
        finally:
            self._done.set()

    @property
    def done(self) -> bool:
        return self._done.is_set()

    def join(self) -> None:
        # Windows does not let Ctrl-C end a wait that has no time limit.
        while not self.wait():
            pass

    def wait(self) -> bool:
        return self._done.wait(PATIENCE_S)

    def glance(self) -> None:
        self._done.wait(GLANCE_S)


def internal_fault(error: BaseException) -> Finding:
    message = _(
        "Sinkbook itself failed, and gives no figure: {reason}. Please report what its window shows.",
        reason=f"{type(error).__name__}: {error}"[:300],
    )
    return Finding("internal", "error", message)


class Workspace:
    """Jobs take turns, since the charts' library is not safe in threads. `saving` is held around every write."""

    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        self.lang: str | None = None
        self.saving = threading.RLock()
        self.tasks: dict[str, Task[Any]] = {}
        #: The kind of the last entry that was asked for, and its form as typed.
        self.sealing: tuple[str, dict[str, list[str]]] = ("period", {})
        #: While the folder has no project: the way in that was chosen, and the answers so far.
        self.starting: dict[str, str] = {}
        #: What was read and measured, so that after an edit only what it touches is done again.
        self.store = Store()
        self._sources: dict[str, object] = {}
        self._turn, self._listing = threading.Lock(), threading.Lock()

    def folder(self) -> Folder:
        return Folder(self.root, confined=True)

    def task(self, name: str, work: Callable[[Folder], T], source: object = None) -> Task[T]:
        """The task of this name. It starts anew if a file that it read has changed, or its `source` is another."""
        with self._listing:
            known = self.tasks.get(name)
            if known is None or self._sources[name] != source or known.folder.changed:
                known, self._sources[name] = self.start(name, keeping(self.store)(work), can_stop=True), source
            return known

    def start(self, name: str, work: Callable[[Folder], T], can_stop: bool = False) -> Task[T]:
        """Start a task that must run exactly once, such as a seal."""
        task = self.tasks[name] = Task(WatchedFolder(self.root), work, self._turn, can_stop)
        return task

    def forget(self, task: Task[Any]) -> None:
        """Drop a task's result, so that it runs again when it is next asked for."""
        with self._listing:
            self.tasks = {name: known for name, known in self.tasks.items() if known is not task}

    def cancel(self) -> bool:
        """Stop and forget all unfinished work. Return False if some goes on, because it writes to the ledger."""
        running = [task for task in list(self.tasks.values()) if not task.done]
        for task in running:
            if task.stop:
                task.stop.set()
                self.forget(task)
        return all(task.stop for task in running)

    def close(self) -> None:
        """Stop all unfinished work, and wait until it has tidied up. A seal is finished first."""
        tasks = list(self.tasks.values())
        self.cancel()
        for task in tasks:
            task.join()

    def calculation(self, lang: str) -> Task[Calculation]:
        return self.task("calculation", lambda folder: calculate(folder, lang=lang), lang)

    def busy(self) -> Task[Any] | None:
        """The task to report on: the one that is running, if it has said what it does."""
        waiting = [task for task in list(self.tasks.values()) if not task.done]
        return next((task for task in waiting if task.step()), next(iter(waiting), None))
