"""The book with one thing changed, as when a cell of the workbook is edited."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

from sinkbook.book.expression import Column, Parameter, TableOwner
from sinkbook.book.trace import read_by
from sinkbook.book.values import Deferred, evaluate


@contextmanager
def changed(
    book: TableOwner, target: Parameter | Column, value: Any, only_for: Collection[Column] | None = None
) -> Iterator[None]:
    """Give `target` another value within the block, and work out again every formula that depends on it.

    With `only_for`, just those columns and what they rest on are worked out, and no others may be read in the block.
    No check is run again.
    """
    field = "value" if isinstance(target, Parameter) else "values"
    old_value, moved = getattr(target, field), {target}
    before: dict[Column, Any] = {}
    needed = set(book.order) if only_for is None else {*only_for, *read_by(only_for)}
    for column in book.order:
        if column in needed and column is not target and not column.reads.isdisjoint(moved):
            moved.add(column)
            # A deferred column that has not been read has no values yet.
            before[column] = vars(column).get("values")
    try:
        setattr(target, field, value)
        for column, old in before.items():
            assert column.expr is not None
            if isinstance(column, Deferred):
                column.forget()
            else:
                column.values = evaluate(column.expr, column.table).astype(old.dtype, copy=False)
        yield
    finally:
        setattr(target, field, old_value)
        for column, old in before.items():
            if isinstance(column, Deferred):
                column.forget()
            else:
                column.values = old
