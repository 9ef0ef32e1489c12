"""Turns the columns and units that were chosen on a table's page into that table's settings."""

from typing import Any

from sinkbook.core.findings import Finding
from sinkbook.core.language import _
from sinkbook.sheets.columns.units import units_for
from sinkbook.sheets.spec import ColumnSpec
from sinkbook.web.forms.field import Typed, Words
from sinkbook.web.forms.posting import Form
from sinkbook.web.forms.values import first
from sinkbook.web.table_preview import Header, Table


def unit_choices(column: ColumnSpec) -> dict[str, Words]:
    """The units that a column may be given in, or none if there is no choice."""
    units: dict[str, Words] = {unit.symbol: unit.symbol for unit in units_for(column)}
    if column.unit == "cm":
        units |= {f"girth {unit}": _("Girth, in {unit}", unit=unit) for unit in ("cm", "mm", "m", "in")}
    if column.unit == "m²":
        units["radius m"] = _("Radius, in {unit}", unit="m")
    return units if len(units) > 1 else {}


def with_columns(table: Table, form: Form, values: dict[str, Any]) -> dict[str, Any]:
    """The table's settings with the columns and units chosen. Only choices that change the reading are written."""
    columns, ignore, units = dict(table.source.columns), list(table.source.ignore), dict(table.source.units)
    chosen = _chosen(table, form.typed)
    for header, column, _unit in chosen:
        if column != header.column:
            columns = {ours: theirs for ours, theirs in columns.items() if theirs != header.name}
            ignore = [name for name in ignore if name != header.name] + ([] if column else [header.name])
            units.pop(header.column, None)
    # Saving says that a column in doubt is left unread on purpose.
    doubted = _doubted(table)
    ignore += [one.name for one, column, _unit in chosen if one.name in doubted - {*ignore} and not column]
    # A column that stops the reading is waved through only by its own tick.
    ticked = form.typed.get("ignore:ticked", [])
    ignore = [name for name in ignore if name in ticked or name not in form.typed.get("ignore:offered", [])]
    ignore += [one.name for one, column, _unit in chosen if one.name in {*ticked} - {*ignore} and not column]
    taken: dict[str, str] = {}
    for header, column, unit in chosen:
        if column and taken.setdefault(column, header.name) != header.name:
            message = _(
                "“{one}” and “{other}” cannot both be read as {label}. Leave one unread.",
                one=taken[column],
                other=header.name,
                label=table.spec[column].label,
            )
            form.refusals.append(Finding("value-invalid", "error", message))
        if column and column != header.column:
            columns[column] = header.name
        if column and unit in unit_choices(table.spec[column]):
            units[column] = unit
        elif unit != header.unit:
            units.pop(column, None)
    # A header that the file no longer has would keep the table unreadable, with no control to mend it.
    if table.seen.headers and any(finding.code == "column-missing" for finding in table.seen.findings):
        read = {reading.column for reading in table.seen.readings}
        columns = {ours: theirs for ours, theirs in columns.items() if ours in read or theirs in table.seen.headers}
    settings = values | {"columns": columns, "ignore": ignore, "units": units}
    return {key: value for key, value in settings.items() if value}


def _doubted(table: Table) -> set[str]:
    """The headers that a finding asks about, and the other headers that could be the same column."""
    names: set[str] = set()
    for finding in table.seen.findings:
        if finding.code == "column-unread":
            others = str(finding.message.fields.get("others", ""))
            names |= {name for name in table.seen.headers if name == finding.column or f", {name}," in f", {others},"}
    return names


def _chosen(table: Table, typed: Typed) -> list[tuple[Header, str, str]]:
    known = {"", *(column.name for column in table.spec.columns)}
    return [
        (header, column, first(typed, f"unit:{header.name}"))
        for header in table.headers
        if f"column:{header.name}" in typed and (column := first(typed, f"column:{header.name}")) in known
    ]
