"""Keeps what was read and measured in memory, so that a process that works one project out many times does it once.

A `reusable` function is known by the hash of its arguments, and of the bytes of each file that it opens. Nothing is
written to disk, and outside `keeping` the function simply runs.
"""

import copy
import copyreg
import hashlib
import io
import pickle
import threading
import weakref
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import is_dataclass
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar

from sinkbook.core.files import Folder, sha256
from sinkbook.core.findings import Findings, InputError

if TYPE_CHECKING:
    from polars import DataFrame

P = ParamSpec("P")
T = TypeVar("T")
MOST_BYTES = 400_000_000
#: Work on a larger file is not kept. Hashing a national map can take longer than reading one corner of it.
LARGEST_FILE_BYTES = 64_000_000


class _RecordingFolder(Folder):
    """Passes each request on to the real folder, and notes what the answer depended on."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        #: Whether each file that was looked for was there.
        self.present: dict[str, bool] = {}
        #: The hash of each file that was opened, in order.
        self.hashes: dict[str, str | None] = {}
        self.is_complete = True

    def has(self, name: str) -> bool:
        found = self._folder.has(name)
        self.present.setdefault(name, found)
        return found

    def use(self, name: str) -> Path:
        self.has(name)
        path = self._folder.use(name)
        if name not in self.hashes:
            self.hashes[name] = _hash_of(path)
        return path

    def locate(self, name: str) -> Path:
        self.is_complete &= name in self.hashes
        return self._folder.locate(name)

    def __getattr__(self, name: str) -> Any:
        # With the folder's own path, the work could read anything.
        self.is_complete = False
        return getattr(self._folder, name)


def _hash_of(path: Path) -> str | None:
    try:
        return sha256(path) if path.stat().st_size <= LARGEST_FILE_BYTES else None
    except OSError:
        return None


class _Result:
    """What one call gave, found and read."""

    def __init__(self, value: Any, arguments: list[Any], findings: Findings, files: _RecordingFolder) -> None:
        self.findings, self.present, self.hashes = findings, files.present, files.hashes
        # The value may refer to an argument, as an inventory does to its sheets. Each caller gets its own there.
        self._arguments = {at: one for at, one in enumerate(arguments) if is_dataclass(one)}
        frames: list[DataFrame] = []
        self.size_bytes = len(_pickled([value, self._arguments], frames.append))
        self._frames = {id(frame): frame for frame in frames}
        self.size_bytes += sum(int(frame.estimated_size()) for frame in self._frames.values())
        self._value = self._copy(value, arguments)

    def value_for(self, arguments: list[Any]) -> Any:
        """Return a copy that the caller may change. Only its tables are shared."""
        return self._copy(self._value, arguments)

    def _copy(self, value: Any, arguments: list[Any]) -> Any:
        return copy.deepcopy(value, self._frames | {id(old): arguments[at] for at, old in self._arguments.items()})

    def holds_in(self, folder: Folder | None) -> bool:
        """Whether this folder has the very files that the result was made from. Those are then recorded as used.

        They are compared in the order in which the work opened them, so the work would use each that is compared.
        """
        if folder is None:
            return True
        try:
            return all(folder.has(name) == found for name, found in self.present.items()) and all(
                _hash_of(folder.use(name)) == known for name, known in self.hashes.items()
            )
        except InputError:
            return False


class Store:
    """The results that are kept. Past `most_bytes`, those that were used longest ago are dropped."""

    def __init__(self, most_bytes: int = MOST_BYTES) -> None:
        self.most_bytes, self.size_bytes = most_bytes, 0
        self._results: OrderedDict[bytes, _Result] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: bytes) -> _Result | None:
        with self._lock:
            if key in self._results:
                self._results.move_to_end(key)
            return self._results.get(key)

    def put(self, key: bytes, result: _Result) -> None:
        with self._lock:
            if outdated := self._results.pop(key, None):
                self.size_bytes -= outdated.size_bytes
            self._results[key] = result
            self.size_bytes += result.size_bytes
            while self.size_bytes > self.most_bytes:
                self.size_bytes -= self._results.popitem(last=False)[1].size_bytes


_store: ContextVar[Store | None] = ContextVar("store", default=None)


@contextmanager
def keeping(store: Store | None) -> Iterator[None]:
    """Reusable work in this block uses this store and no other. With None, nothing is kept or reused."""
    token = _store.set(store)
    try:
        yield
    finally:
        _store.reset(token)


def reusable(work: Callable[P, T]) -> Callable[P, T]:
    """Mark a function that reads nothing but its arguments, changes none of them, and can have its result pickled.

    One argument may be the `Folder`, and one the `Findings`. When a result is reused, its files are recorded as used
    and its findings are added again, and the caller gets a copy of its own.
    """

    @wraps(work)
    def reuse_or_run(*args: P.args, **named: P.kwargs) -> T:
        if (store := _store.get()) is None:
            return work(*args, **named)
        arguments = [*args, *named.values()]
        folder = next((one for one in arguments if isinstance(one, Folder)), None)
        findings = next((one for one in arguments if isinstance(one, Findings)), Findings())
        if findings.errors:
            # A check may leave out what an earlier error has already said.
            return work(*args, **named)
        inputs = [None if one is folder or one is findings else one for one in arguments]
        key = _key(call := [work.__module__, work.__qualname__, list(named), inputs])
        if (known := store.get(key)) and known.holds_in(folder):
            findings.add_all_of(known.findings)
            return known.value_for(arguments)

        files, found = _RecordingFolder(folder or Folder("")), Findings()
        given = [files if isinstance(one, Folder) else found if one is findings else one for one in arguments]
        try:
            value = work(*given[: len(args)], **dict(zip(named, given[len(args) :], strict=True)))  # type: ignore[arg-type]
        finally:
            findings.add_all_of(found)
        # Work that has changed one of its arguments could not be skipped.
        if files.is_complete and None not in files.hashes.values() and not found.errors and _key(call) == key:
            result = _Result(value, inputs, found, files)
            # The files are hashed again, since someone may have saved one while it was being read.
            if result.holds_in(folder):
                store.put(key, result)
        return value

    return reuse_or_run


def _key(call: list[Any]) -> bytes:
    return hashlib.sha256(_pickled(call, _hash_of_frame)).digest()


def _pickled(value: Any, stand_in: Callable[["DataFrame"], bytes | None]) -> bytes:
    """Return bytes that differ whenever the value differs in anything. They are never loaded.

    Each table is written as what `stand_in` gives for it.
    """
    from polars import DataFrame

    pickler = pickle.Pickler(stream := io.BytesIO(), pickle.HIGHEST_PROTOCOL)
    pickler.dispatch_table = copyreg.dispatch_table | {DataFrame: lambda frame: (DataFrame, (stand_in(frame),))}
    # Otherwise equal values would give other bytes, according to which of their parts are the same object.
    pickler.fast = True
    pickler.dump(value)
    return stream.getvalue()


_frame_hashes: dict[int, bytes] = {}


def _hash_of_frame(frame: "DataFrame") -> bytes:
    """No table is ever changed in place, so each is hashed once."""
    if id(frame) not in _frame_hashes:
        _frame_hashes[id(frame)] = hashlib.sha256(pickle.dumps(frame)).digest()
        weakref.finalize(frame, _frame_hashes.pop, id(frame), None)
    return _frame_hashes[id(frame)]
