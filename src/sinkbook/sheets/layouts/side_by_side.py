"""Tables that stand side by side on one sheet: the one that is wanted, or all those that carry on one another."""

import re
from itertools import groupby

from sinkbook.core.language import _, some
from sinkbook.sheets.columns.cells import key
from sinkbook.sheets.formats.grid import column_at, letters_of
from sinkbook.sheets.layouts.block import Block, Reader
from sinkbook.sheets.layouts.header_rows import names_a_size


def _spans(block: Block) -> list[range]:
    """Return the runs of columns between empty ones, each cut again where its headers start over."""
    names, spans = block.header.names, []
    for used, run in groupby(range(block.width), lambda at: bool(names[at] or any(block.sample(at)))):
        columns = list(run)
        keys = [key(names[at]) for at in columns]
        step = keys.index(keys[0], 1) if keys[0] in keys[1:] else len(keys)
        if step < 2 or keys != keys[:step] * (len(keys) // step):
            step = len(keys)
        spans += [range(at, at + step) for at in columns[::step] if used]
    return spans


def tables_on(block: Block, reader: Reader) -> list[tuple[Block, range | None]]:
    """Return the tables of a sheet that are to be read, each with its columns if it is one of several."""
    if reader.source.range:
        first, last = sorted(map(column_at, re.findall("[A-Za-z]+", reader.source.range)))
        if first >= block.width:
            raise block.refusal("column-missing", _("The columns that `range` names are empty. Correct it."))
        spans = [range(first, min(last + 1, block.width))]
    elif not (spans := _wanted(block, reader)):
        return [(block, None)]
    block = block.loaded(reader.findings)
    layout = _("Tables stand side by side. These columns were read: {ranges}.", ranges=some(map(_range, spans)))
    return [(block.only(span).understood(layout), span) for span in spans]


def _range(span: range) -> str:
    return f"{letters_of(span[0])}:{letters_of(span[-1])}"


def _wanted(block: Block, reader: Reader) -> list[range]:
    """An empty column may only be a gap in one table. It parts two tables if a header stands on both sides of it."""
    names, spec = block.header.names, reader.matcher.spec
    if all(names) and len(set(names)) == len(names):
        return []
    found = {span: reader.columns_of([names[at] for at in span]) for span in _spans(block)}
    ids = [name for own in found.values() for name in own if name in ("plot", "stratum", "tree")]
    shapes = [tuple(key(names[at]) for at in span) for span, own in found.items() if own]
    if len(ids) == len(set(ids)) and (len(shapes) < 2 or len(set(shapes)) > 1 or len(shapes[0]) < 2):
        return []
    needed = {column.name for column in spec.columns if column.needed} - set(reader.source.constants)
    if reader.reads_trees:
        fitting = [span for span in found if names_a_size([names[at] for at in span], reader)]
        fitting = [span for span in fitting if needed <= set(found[span])] or fitting
    else:
        fitting = [span for span, own in found.items() if own and needed <= set(own)]
        most = max((len(found[span]) for span in fitting), default=0)
        fitting = [span for span in fitting if len(found[span]) == most]
    if len({frozenset(found[span]) for span in fitting}) > 1:
        message = _(
            "Different tables stand side by side here, in the columns {ranges}. If only one is this table, name it in "
            'the table\'s settings, as in range = "{first}". If all are, give them the same headers.',
            ranges=some(map(_range, fitting)),
            first=_range(fitting[0]),
        )
        raise block.refusal("tables-side-by-side", message)
    return fitting
