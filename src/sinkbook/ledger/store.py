"""Reading ledger.sqlite. Nothing here changes the file, and its folder may be read-only."""

import hashlib
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import BinaryIO

from pydantic import ValidationError

from sinkbook.core.findings import Finding, InputError, refusal
from sinkbook.core.language import Text, _, some
from sinkbook.ledger import LEDGER_FILE, schema
from sinkbook.ledger.entries import NO_ENTRY, RECORD, Adjustment, Entry, Issuance, Record, StoredFile, digest
from sinkbook.ledger.history import History

#: How long to wait for another seal to finish.
PATIENCE_S = 60
CHUNK = 1 << 20
_MAGIC = b"SQLite format 3\0"


def unusable(reason: Text | str) -> InputError:
    message = _(
        "This file cannot be used as a ledger: {reason}. It was left as it is. "
        "Put back a copy from a backup or a bundle.",
        reason=reason,
    )
    return refusal("ledger-unusable", message, file=LEDGER_FILE)


def _broken(message: Text) -> Finding:
    whole = _("{fault} Put back a copy of the ledger from a backup or a bundle.", fault=message)
    return Finding("ledger-broken", "error", whole, LEDGER_FILE)


def connect(path: Path, mode: str) -> sqlite3.Connection:
    address = path.absolute().as_uri()
    # SQLite takes no host in an address, so a network share goes in the path.
    address = address if address.startswith("file:///") else "file:////" + address.removeprefix("file://")
    connection = sqlite3.connect(f"{address}?mode={mode}", uri=True, timeout=PATIENCE_S, isolation_level=None)
    connection.text_factory = bytes
    return connection


def check_header(path: Path) -> None:
    """Refuse a file that is no ledger. Do so before SQLite opens it, which would take an empty file for a new one."""
    try:
        with path.open("rb") as stream:
            header = stream.read(100)
    except OSError as error:
        raise unusable(error.strerror or str(error)) from None
    if len(header) < 100 and _MAGIC.startswith(header[:16]):
        raise unusable(_("it is cut short"))
    if header[:16] != _MAGIC or int.from_bytes(header[68:72]) != schema.APPLICATION_ID:
        raise unusable(_("it is not a Sinkbook ledger"))
    if header[18:20] != b"\1\1":
        raise unusable(_("another program has changed its journal mode"))


def _size_bytes(connection: sqlite3.Connection) -> int:
    pages, page_size = (connection.execute(f"PRAGMA {name}").fetchone()[0] for name in ("page_count", "page_size"))
    return int(pages * page_size)


def check_schema(connection: sqlite3.Connection, path: Path) -> None:
    """Run it while holding a lock, so that the file's size is settled."""
    if (version := schema.version_of(connection)) > len(schema.MIGRATIONS):
        message = _(
            "This ledger has version {version}, and this Sinkbook reads up to {known}. Install a newer Sinkbook.",
            version=version,
            known=len(schema.MIGRATIONS),
        )
        raise refusal("ledger-later", message, file=LEDGER_FILE)
    if path.stat().st_size < _size_bytes(connection):
        raise unusable(_("it is cut short"))
    if version < 1 or not schema.is_as_written(connection):
        raise unusable(_("its tables are not a ledger's"))


def explain(error: Exception) -> InputError:
    """SQLite's error, in the user's terms."""
    if getattr(error, "sqlite_errorname", "").startswith("SQLITE_BUSY"):
        message = _("Another program is using the ledger. Let it finish, or close it, and try again.")
        return refusal("ledger-busy", message, file=LEDGER_FILE)
    return unusable(_("it is cut short or damaged ({detail})", detail=str(error)[:100]))


class Ledger:
    """An open ledger, as it was at one moment."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self.connection = connection

    @property
    def size_bytes(self) -> int:
        return _size_bytes(self.connection)

    def chain(self) -> tuple[History, list[Finding]]:
        """The entries up to the first that is not sound, and what is wrong with that one."""
        history = History()
        query = "SELECT number, period, CAST(record AS BLOB), CAST(hash AS BLOB) FROM entries ORDER BY number"
        for number, period, content, stated in self.connection.execute(query):
            due = len(history.entries) + 1
            if number != due:
                return history, [_broken(_("Entry {number} is missing.", number=due))]
            if content is None or digest(content).encode() != stated:
                return history, [_broken(_("Entry {number} does not match its hash: it was changed.", number=due))]
            try:
                record = RECORD.validate_json(content)
            except ValidationError:
                return history, [_broken(_("Entry {number} cannot be read.", number=due))]
            if record.previous != history.head or not _follows(record, period, history):
                return history, [_broken(_("Entry {number} is not chained to the entry before it.", number=due))]
            history = History((*history.entries, Entry(record, digest(content))))
        heads = self.connection.execute("SELECT CAST(hash AS BLOB) FROM head").fetchall()
        if heads != [(history.head.encode(),)] or history.head == NO_ENTRY:
            fault = _("The chain does not end where the ledger says: its last entry was removed or replaced.")
            return history, [_broken(fault)]
        return history, []

    def history(self) -> History:
        history, faults = self.chain()
        if faults:
            raise InputError(faults)
        return history

    def check_pages(self) -> None:
        if (found := self.connection.execute("PRAGMA integrity_check(1)").fetchone()[0]) != b"ok":
            raise explain(sqlite3.DatabaseError(found.decode(errors="replace").splitlines()[-1]))

    def damaged_files(self, history: History) -> list[Finding]:
        """Check every stored file against its hash, and return a finding for each that differs."""
        users: dict[tuple[str, int], list[tuple[int, StoredFile]]] = {}
        for snapshot in history.snapshots:
            for file in snapshot.contents:
                users.setdefault((file.sha256, file.size), []).append((snapshot.number, file))
        return [
            _damaged_file(own[0][1], [number for number, _file in own])
            for own in users.values()
            if not self._read(own[0][1], None)
        ]

    def extract(self, file: StoredFile, target: Path, entry: int) -> None:
        target.parent.mkdir(parents=True, exist_ok=True)
        with target.open("wb") as stream:
            if not self._read(file, stream):
                raise InputError([_damaged_file(file, [entry])])

    def _read(self, file: StoredFile, into: BinaryIO | None) -> bool:
        query = "SELECT rowid FROM files WHERE sha256 = ? AND typeof(content) = 'blob' AND length(content) = ?"
        if (row := self.connection.execute(query, (file.sha256, file.size)).fetchone()) is None:
            return False
        found = hashlib.sha256()
        with self.connection.blobopen("files", "content", row[0], readonly=True) as blob:
            while chunk := blob.read(CHUNK):
                found.update(chunk)
                if into:
                    into.write(chunk)
        return found.hexdigest() == file.sha256


def _damaged_file(file: StoredFile, entries: list[int]) -> Finding:
    return _broken(
        _(
            "The stored copy of {name} (entry {entries}) is missing or does not match its hash.",
            name=file.name,
            entries=some(dict.fromkeys(entries)),
        )
    )


def _follows(record: Record, period: object, history: History) -> bool:
    done = len(history.periods)
    if record.number != len(history.entries) + 1:
        return False
    if isinstance(record, Issuance):
        return period is None and record.of_period <= done
    if isinstance(record, Adjustment):
        return period is None and record.of_period <= done + (record.what == "made_good")
    if record.kind == "period":
        return record.period is not None and period == record.period.number == len(record.today) == done + 1
    first = record.kind == "design"
    return period is None and record.period is None and len(record.today) == done and first == (not history.entries)


@contextmanager
def reading(root: Path) -> Iterator[Ledger]:
    path = root / LEDGER_FILE
    if not path.exists():
        message = _("There is no ledger in {folder}. sinkbook seal starts one.", folder=str(root))
        raise refusal("ledger-missing", message, file=LEDGER_FILE)
    check_header(path)
    try:
        with ExitStack() as stack:
            yield Ledger(_open(path, stack))
    except sqlite3.Error as error:
        raise explain(error) from None


def _open(path: Path, stack: ExitStack) -> sqlite3.Connection:
    def scratch() -> Path:
        return Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="sinkbook-")), LEDGER_FILE)

    def begin(path: Path, mode: str) -> sqlite3.Connection:
        connection = stack.enter_context(closing(connect(path, mode)))
        connection.execute("BEGIN")
        try:
            check_schema(connection, path)
        except UnicodeDecodeError:  # SQLite's complaint quotes the damaged schema.
            raise unusable(_("its tables are not a ledger's")) from None
        return connection

    try:
        connection = begin(path, "ro")
    except sqlite3.OperationalError as error:
        if error.sqlite_errorname != "SQLITE_READONLY_ROLLBACK":
            raise
        # A seal was killed halfway. Undoing it is a write, so it is done on a copy; the next seal does it for good.
        copy = scratch()
        for suffix in "-journal", "":
            shutil.copyfile(f"{path}{suffix}", f"{copy}{suffix}")
        connection = begin(copy, "rw")
    if schema.version_of(connection) < len(schema.MIGRATIONS):
        newer = stack.enter_context(closing(connect(scratch(), "rwc")))
        connection.backup(newer)
        schema.migrate(newer)
        return newer
    return connection


def read_history(root: Path) -> History:
    """Return the entries of the folder's ledger. There are none where it has no ledger."""
    if not (root / LEDGER_FILE).exists():
        return History()
    with reading(root) as ledger:
        return History(ledger.history().entries, root)
