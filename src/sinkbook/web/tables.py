"""The tables that a project names, each with its settings and its columns."""

from collections.abc import Iterator
from typing import Any

from pydantic import ValidationError

from sinkbook.land.plots.moved_plots import DRAWN
from sinkbook.methodologies.ar_am0010 import survey_tables
from sinkbook.project import tables
from sinkbook.project.density import DENSITIES
from sinkbook.project.felled import FELLED
from sinkbook.project.toml_editing import Document, value_at
from sinkbook.review.additionality.cash_flows import CASH_FLOWS
from sinkbook.review.qa_comparison import RECORDS
from sinkbook.sheets.source import TableSource
from sinkbook.sheets.spec import TableSpec
from sinkbook.web.forms.nodes import Node, top_nodes

ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet")
#: By the key that names the table, or by its whole pattern where that key names another table elsewhere.
SPECS: dict[str | int, TableSpec] = {
    **{spec.name: spec for spec in vars(tables).values() if isinstance(spec, TableSpec)},
    "drawn": DRAWN,
    "cash_flows": CASH_FLOWS,
    "table": DENSITIES,
    "records": RECORDS,
    "remeasured": tables.TREES,
    "felled_table": FELLED,
    **{f"baseline_survey.*.{name}": getattr(survey_tables, name.upper()) for name in ("plots", "trees", "shrubs")},
}


def spec_of(node: Node) -> TableSpec | None:
    return SPECS.get(node.pattern) or SPECS.get(node.path[-1]) if node.section is TableSource else None


def source_of(stored: Any) -> TableSource | None:
    """A table's settings without the faulty ones, so that its file can still be looked at."""
    for attempt in stored, value_at(stored, ("file",)):
        try:
            return TableSource.model_validate(attempt)
        except ValidationError:
            continue
    return None


def named_tables(document: Document, under: Node | None = None) -> Iterator[tuple[Node, TableSource]]:
    if under is None:
        nodes = list(top_nodes().values())
    else:
        nodes = under.entries(document.at(*under.path)) if under.is_collection else list(under.children())
    for node in nodes:
        if (stored := document.at(*node.path)) is None:
            continue
        if node.section is not TableSource:
            yield from named_tables(document, node)
        elif spec_of(node) and (source := source_of(stored)):
            yield node, source
