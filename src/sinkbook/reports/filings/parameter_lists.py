"""The parameters of a monitoring plan: those fixed at validation, from the book, and those monitored, as declared."""

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

import numpy as np

from sinkbook.book import Column, Link, Parameter
from sinkbook.book.notation import symbol
from sinkbook.book.text import unit_text
from sinkbook.book.trace import read_by
from sinkbook.core.declaration import MAIN
from sinkbook.core.language import Text, _
from sinkbook.project.declarations import Declared, declarations
from sinkbook.project.stems import equation_reads
from sinkbook.reports.document.chapters.common import distinct_label, joined
from sinkbook.reports.document.model import AS_GIVEN, Figure, Math, Words
from sinkbook.reports.filings.filing import Filing
from sinkbook.reports.filings.stated_values import filed_parameters, given_inputs, sources_of, values_of
from sinkbook.reports.filings.value_origins import ORIGIN, is_default
from sinkbook.review.catalogue import catalogue
from sinkbook.sheets.spec import ColumnSpec

HOW = {"measured": _("Measured"), "calculated": _("Calculated from other data"), "estimated": _("Estimated")}
_NONE, _PUBLISHED = "–", _("Estimated: a published default")


@dataclass(frozen=True)
class Described:
    """One parameter. `group` is its key in monitored.toml, and only a fixed one has a `value`."""

    label: Words
    symbol: Words
    unit: Words
    source: Words
    how: Text
    frequency: Text
    coverage: Words
    check: Text
    value: Words = ""
    group: str = ""


def _declared_files(filing: Filing) -> list[dict[str, Any]]:
    shared = tomllib.loads(files(__package__).joinpath("monitored.toml").read_text(encoding="utf-8"))
    return [shared, *(folder.data("monitored") for folder in catalogue(filing.calculation.methodology.id).checks_in)]


def _groups(filing: Filing) -> dict[str, dict[str, Any]]:
    return {name: group for file in _declared_files(filing) for name, group in file.get("group", {}).items()}


def _symbol(term: Column | Parameter, lang: str) -> Words:
    return Math(symbol(term, lang)) if term.symbol and not isinstance(term, Link) else _NONE


def _values_at(node: Any, pattern: str) -> list[Any]:
    """What the settings hold at a pattern such as `fire.*.area_ha`, without the blanks."""
    if not pattern or node is None:
        return [node] if node else []
    step, _dot, rest = pattern.partition(".")
    inner = (node.values() if isinstance(node, dict) else node) if step == "*" else [getattr(node, step, None)]
    return [value for one in inner for value in _values_at(one, rest)]


def monitored_parameters(filing: Filing) -> Iterator[Described]:
    identifiers: set[str] = set()
    for name, group in _groups(filing).items():
        if group.get("optional") and name.partition(".")[0] not in filing.calculation.methodology.keys:
            continue
        if not any(_values_at(filing.settings, pattern) for pattern in group["needs"]):
            continue
        words = {key: Text(group[key]["text"]) for key in ("source", "frequency", "coverage", "check")}
        for one in declarations().values():
            if not _is_member(filing, one, name, group):
                continue
            # Several tables repeat the name of the stratum or the plot.
            if isinstance(one.about, ColumnSpec) and one.about.kind == "id":
                if one.key in identifiers:
                    continue
                identifiers.add(one.key)
            label = _("{what}: {part}", what=Text(group["title"]), part=one.about.label)
            # Before the first monitoring the book has no such column, and the declaration gives the symbol.
            column = _in_book(filing, one)
            declared = Parameter(one.key, 0, one.about.label, "", "", symbol=one.about.symbol)
            mark = _symbol(column if column is not None and column.expr is None else declared, filing.lang)
            unit = unit_text(one.about.unit, filing.lang) or _NONE
            yield Described(label, mark, unit, how=HOW[group["how"]], group=name, **words)


def _in_book(filing: Filing, one: Declared) -> Column | None:
    table = filing.book.tables.get(one.pattern.partition(".")[0])
    return table.columns.get(one.key) if table else None


def _is_member(filing: Filing, one: Declared, name: str, group: dict[str, Any]) -> bool:
    if not one.pattern.startswith(f"{name}."):
        return one.pattern == name and one.is_numeric
    if one.key in group.get("also", ()):
        return True
    if not isinstance(one.about, ColumnSpec):
        is_main = one.about.place is MAIN and one.pattern == f"{name}.{one.key}"
        return one.is_numeric and (is_main or bool(_values_at(filing.settings, one.pattern)))
    if one.about.needed or one.about.preset:
        return True
    if one.key == "root_collar_cm" and equation_reads(filing.calculation.project.species, "rcd").any():
        return True
    column = _in_book(filing, one)
    return one.is_numeric and column is not None and column.expr is None and not np.isnan(column.values).all()


def fixed_parameters(filing: Filing) -> Iterator[Described]:
    """The stated values and the defaults that the removals, the credits or any other reported amount rest on."""
    book, lang = filing.book, filing.lang
    tables = [book[name] for name in ("years", "periods") if name in book]
    results = [table[name] for table in tables for name in filing.calculation.account.steps.present_in(table).names]
    used = read_by([*results, *book["totals"].columns.values()])
    about: dict[str, Any] = {
        "frequency": _("Once, at validation"),
        "check": _("Check it against its source. A change to the sealed design is listed in the monitoring report."),
    }
    stated, monitored = _("Stated by the project, or looked up from what it states"), _groups(filing)
    for name in (name for file in _declared_files(filing) for name in file.get("fixed_tables", ()) if name in book):
        for column, rows in given_inputs(book[name]):
            if column in used and f"{name}.{column.name}" not in monitored:
                unit, coverage = unit_text(column.unit, lang) or _NONE, book[name].title
                sources = sources_of(filing, column, rows)
                how = _PUBLISHED if sources == [column.source] else stated
                head = distinct_label(column), _symbol(column, lang), unit, sources, how
                yield Described(*head, coverage=coverage, value=values_of(filing, column, rows), **about)
    for one in (one for one in filed_parameters(filing) if one in used):
        found = ORIGIN.fullmatch(str(one.source))
        is_own = one.default is not None or found or one.name.startswith("species_")
        how = stated if is_own else _PUBLISHED
        if found and is_default(filing.settings, found["key"] or ""):
            how = HOW["estimated"]
        named = one.label, _symbol(one, lang), unit_text(one.unit, lang) or _NONE, one.source, how
        yield Described(*named, coverage=_("The whole project"), value=joined([Figure(one, AS_GIVEN)]), **about)
