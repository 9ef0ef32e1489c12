"""Writes the manual's reference pages from the code. A test fails when they are stale."""

import inspect
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_origin

import tomlkit
from pydantic import BaseModel
from pydantic.fields import FieldInfo
from typer.testing import CliRunner

from sinkbook.cli import app
from sinkbook.core.declaration import Declaration, setting_of
from sinkbook.core.effect import ORIGINS, READING, Effect
from sinkbook.core.interpretations import register
from sinkbook.core.section import section_in
from sinkbook.defaults.factors import parameters
from sinkbook.defaults.published import Equation, equations
from sinkbook.defaults.ranges import Range, range_of
from sinkbook.project import tables
from sinkbook.project.all_settings import AllSettings
from sinkbook.project.declarations import Declared, declarations
from sinkbook.project.settings.land import ValueMap
from sinkbook.sheets.columns.units import units_for
from sinkbook.sheets.columns.vocabulary import HEADERS, MORE_HEADERS
from sinkbook.sheets.source import TableSource
from sinkbook.sheets.spec import ColumnSpec

DOCS = Path(__file__).resolve().parents[1] / "docs" / "reference"
NOTE = "<!-- Written by `make docs`. Change the code, not this page. -->"
_WAYS = {"higher": "Higher.", "lower": "Lower.", "either": "It depends on the project."}
KINDS = {
    "float": "number",
    "int": "whole number",
    "str": "text",
    "bool": "true or false",
    "date": "date",
    "Any": "value",
}
TABLES = {
    "strata": "Name this table under `[tables]`. A value under `[site]` fills the blanks of the column of that name. "
    "Leave `area_ha` blank to take the area from your parcels.",
    "baseline_strata": "Name this table under `[tables]`. Give a row for each kind of land in each stratum.",
    "plantings": "Name this table under `[[establishment]]`. Give a row for each species, stratum and planting date.",
    "survival": "Name this table under `[[establishment]]`. Give a row for each count.",
    "plots": "Each monitoring has a table of plots. List the empty plots too.",
    "trees": "Each monitoring has a table of trees, with a row for each stem.",
    "parts": "A monitoring has this table if it [splits or merges strata](project-life.md#split-and-merge-strata).",
    "dead_wood": "A monitoring has this table only if you measure dead wood.",
    "litter": "A monitoring has this table only if you measure litter.",
}
FIELD_COLUMNS = (
    *("plot", "stratum", "tree", "stem", "species", "dbh_cm", "height_m", "root_collar_cm", "status"),
    *("plot_area_m2", "slope_deg", "area_ha", "planted"),
)
BASES = {
    "quoted": "Another work that quotes the paper",
    "code": "Others' program code",
    "abstract": "The paper's abstract",
    "fitted": "Sinkbook's fit to the study's trees",
}


def table(headers: list[str], rows: Iterable[Iterable[object]]) -> str:
    lines = [headers, ["---"] * len(headers), *([str(cell).replace("|", "\\|") for cell in row] for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _kind(annotation: Any) -> str:
    origin, args = get_origin(annotation), [arg for arg in get_args(annotation) if arg is not type(None)]
    if origin is Annotated:
        return _kind(args[0])
    if origin is Literal:
        return ", ".join(f"`{choice}`" for choice in args)
    if origin is list:
        return f"list of {_kind(args[0])}"
    if origin is dict:
        return f"table of {_kind(args[1])}" + (f", by {_kind(args[0])}" if get_origin(args[0]) is Literal else "")
    if args:
        return " or ".join(dict.fromkeys(map(_kind, args)))
    return "[table](#a-table)" if annotation is TableSource else KINDS.get(annotation.__name__, "section")


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "needed"
    value = None if field.default_factory else field.default
    return "" if value is None or value in ("", [], {}) else f"`{tomlkit.item(value).as_string()}`"


def _meaning(about: Declaration, instead_of_help: str = "") -> str:
    label = f"{about.label}, {about.unit}" if about.unit else str(about.label)
    sentences = label + "." * (not label.endswith("?")), instead_of_help or about.help, about.file_help
    return " ".join(map(str, filter(None, sentences)))


def _sections(title: str, path: str, section: type[BaseModel], about: str | None) -> Iterator[str]:
    inner = {name: section_in(field.annotation) for name, field in section.model_fields.items()}
    inner = {name: found for name, found in inner.items() if found not in (None, TableSource)}
    rows = [
        (
            f"`{field.alias or name}`",
            _kind(field.annotation),
            _default(field),
            _meaning(setting_of(field)),
        )
        for name, field in section.model_fields.items()
        if name not in inner
    ]
    yield "\n\n".join(
        filter(None, [f"## {title}", about, rows and table(["Key", "Value", "Default", "Meaning"], rows)])
    )
    for name, found in inner.items():
        field = section.model_fields[name]
        origin = get_origin(field.annotation)
        key = f"{path}{name}{'.NAME' if origin is dict else ''}"
        about = _meaning(setting_of(field), "" if found is ValueMap else inspect.cleandoc(found.__doc__ or ""))
        yield from _sections(f"`[[{key}]]`" if origin is list else f"`[{key}]`", f"{key}.", found, about)


def project_file() -> list[str]:
    return [
        "# The project file",
        "A project is a folder with a file `project.toml`, of at most 2 MB. This page lists every key of that file, "
        "and [Tables](tables.md) lists the columns of the tables that it names. Give only the sections that you need: "
        "a projection needs `growth`, and credits need a monitoring. Paths start at the project folder. A key that "
        "Sinkbook does not know is an error.",
        "Write an equation as in `0.0673 * (rho * dbh^2 * h)^0.976`, in at most 500 characters. You may use numbers "
        "with a decimal point, `+ - * / ^`, brackets, `exp`, `ln`, `log10`, `sqrt`, `min`, `max` and `pi`. `-x^2` "
        "means `-(x^2)`. An equation is never run as program code.",
        *_sections("Top level", "", AllSettings, None),
        *_sections(
            "A table",
            "TABLE.",
            TableSource,
            "Name a table by its path alone, or with these keys. [Field sheets](field-sheets.md) explains them.",
        ),
    ]


def _allowed(column: ColumnSpec) -> str:
    if column.choices:
        return ", ".join(f"`{choice}`" for choice in column.choices)
    if column.high is None:
        return {"flag": "true or false"}.get(column.kind, column.kind)
    low = f"{column.low:,.10g}" if column.above is None else f"over {column.above:,.10g}, up"
    return f"{low} to {column.high:,.10g} {column.unit}".strip()


def table_columns() -> list[str]:
    parts = [
        "# Tables",
        "This page lists the columns that each table may have. Columns in bold are needed. You may keep your own "
        "[headers](#other-headers) and [units](#units), and [Field sheets](field-sheets.md) shows the formats and "
        "layouts that Sinkbook reads.",
    ]
    for name, about in TABLES.items():
        rows = [
            (
                f"**`{column.name}`**" if column.needed else f"`{column.name}`",
                f"{column.label}. {column.help}" if column.help else column.label,
                _allowed(column),
            )
            for column in getattr(tables, name.upper()).columns
        ]
        parts += [f"## {name}", about, table(["Column", "Meaning", "Values"], rows)]
    return parts + _headers_and_units()


def _headers(column: str) -> list[str]:
    """The shortest headers that are read as this column. "plot number" is left out, since "plot" is listed."""
    known = [names for names in (HEADERS.get(column), MORE_HEADERS.get(column)) if names]
    phrases = ",".join(f"{names.usual},{names.fallback}" for names in known).split(",")
    # A header such as "plots:area" holds in one table only.
    headers = dict.fromkeys(phrase.strip() for phrase in phrases if phrase.strip() and ":" not in phrase)
    return [one for one in headers if not any(other != one and f" {other} " in f" {one} " for other in headers)]


def _headers_and_units() -> list[str]:
    # One example serves for all the columns that take the same units.
    examples: dict[frozenset[str], tuple[str, str]] = {}
    for column in (*tables.TREES.columns, *tables.PLOTS.columns, *tables.STRATA.columns, *tables.LITTER.columns):
        if len(symbols := [unit.symbol for unit in units_for(column)]) > 1:
            examples.setdefault(frozenset(symbols), (f"`{column.name}`", ", ".join(symbols)))
    return [
        "## Other headers",
        "Sinkbook also reads these headers, and many longer forms such as `N° parcela` or `Altura total`. Case, "
        "accents and punctuation do not matter. For any other header, use "
        "[the setting `columns`](field-sheets.md#settling-what-is-open).",
        table(["Column", "Headers"], ((f"`{name}`", ", ".join(_headers(name))) for name in FIELD_COLUMNS)),
        "## Units",
        "[Write the unit in the header](field-sheets.md#units), and Sinkbook converts it. It also knows other "
        "spellings, such as g/cm³ and Mg/ha.",
        table(["In a column such as", "You may use"], examples.values()),
    ]


def defaults() -> list[str]:
    rows = [
        (
            f"`{name}`",
            one.label,
            f"{one.value:g} {one.unit}".strip(),
            one.source,
            ORIGINS["rule" if one.rule else "default"],
            _WAYS[one.earns],
            _range(range_of(one.published), one.unit) if one.published else "",
        )
        for name, one in parameters().items()
    ]
    return [
        "# Parameters",
        "These are the factors that Sinkbook uses unless you give your own. To replace one, give your value and its "
        "source. The report then shows both beside the default.",
        '```toml\n[parameters.carbon_fraction]\nvalue = 0.48\nsource = "Laboratory report of 2021, table 4"\n```',
        "Some methodologies have other defaults. ProClima reserves 15%, and AR-AM0010 uses carbon fractions of 0.5. "
        "IKI counts soil gains without a year's delay, and the CDM uses the warming potentials of the IPCC's second "
        "report. To replace a value that depends on the stratum, such as `soil_reference_tc_ha`, give it in the "
        "[strata table](tables.md#strata) and fill in the column `source`.",
        "A *rule* is a number that the methodology fixes. You may make it stricter, but a looser value fails a "
        "requirement, and no reason can close that. A *default* may be replaced. You get a [query](queries.md) if your "
        "value raises the credits and lies beyond the published range, or beyond the default if no range is listed. "
        "“Earns more” says whether a higher or a lower value gives more credits.",
        table(["Name", "Meaning", "Default", "Source", "Kind", "Earns more", "Published range"], rows),
        "## Published equations",
        'Use one by its name, as in `agb_kg = "chave2014"`. `sinkbook defaults NAME` prints its formula and full '
        "source. Confirm it in the paper before you file it, and see [how it does on felled "
        "trees](species.md#the-equations-on-felled-trees).",
        table(
            ["Name", "For", "Diameters", "Taken from"],
            ((f"`{name}`", one.label, _diameters(one), BASES[one.basis]) for name, one in equations().items()),
        ),
    ]


def _diameters(equation: Equation) -> str:
    if not (ends := equation.dbh_range_cm or equation.rcd_range_cm):
        return "Not given"
    return f"{ends[0]:g} to {ends[1]:g} cm" + ("" if equation.dbh_range_cm else " at the collar")


def _range(published: Range, unit: str) -> str:
    low, high = published.ends
    ends = f"{low:g} {unit}" if low == high else f"{low:g} to {high:g} {unit}"
    narrower = {"taxon": ", narrower by species or genus", "name": ", narrower by kind", None: ""}
    return f"{ends.strip()}{narrower.get(published.by, f', narrower by `{published.by}`')} ({published.source})."


def _bound(one: Declared, effect: Effect) -> str:
    sentences = [effect.range and _range(range_of(effect.range), one.about.unit), effect.checked]
    return " ".join(map(str, filter(None, [*sentences, effect.unbounded and f"**Unconfirmed:** {effect.unbounded}"])))


def inputs() -> list[str]:
    effects = [(one, one.about.effect) for one in declarations().values() if one.about.effect]
    moving, still = [], {}
    for one, effect in effects:
        if effect.earns == "neither":
            name = one.key if effect is READING else one.pattern
            still.setdefault(str(effect.why), {})[f"`{name}`"] = None
            continue
        blank = f"{effect.blank} Query `{effect.silence}`." if effect.silence else effect.blank
        earns = f"{_WAYS[effect.earns]} {effect.reversed_when or ''}".strip()
        moving.append((f"`{one.pattern}`", earns, ORIGINS[effect.origin], _bound(one, effect), blank))
    return [
        "# How each input moves the credits",
        "Use this page to see which way an input moves the credits, what Sinkbook compares it with, and what a blank "
        "means. For example, a lower `crediting.risk_percent` gives more credits, and Sinkbook cannot confirm it, so "
        "the report points it out to the verifier. A value that raises the credits and lies beyond its published "
        "range gets a [query](queries.md). [Parameters](parameters.md) have their own page.",
        "In a name, `*` stands for any entry of a section, and `strata.` or `plots.` marks a column of that table. "
        "“Higher” means true for a yes-or-no input, and later for a date.",
        table(["Input", "Earns more", "Kind", "Compared with", "A blank"], moving),
        "## Inputs that move no credit",
        table(["Why", "Inputs"], ((why, ", ".join(names)) for why, names in still.items())),
    ]


def interpretations() -> list[str]:
    rows = [(f"`{one.name}`", one.citation, one.reading, one.effect) for one in register().values()]
    return [
        "# Interpretations",
        "A published text is sometimes garbled, silent on a point, or at odds with another text. This page says how "
        "Sinkbook reads it in each case. The last column compares the credits with those of the other possible "
        "reading. Each report lists the interpretations that affect its project.",
        table(["Name", "Text", "Reading", "Effect"], rows),
    ]


def commands() -> list[str]:
    parts = [
        "# Commands",
        "This page gives the help of each command, which `sinkbook COMMAND --help` also prints.",
        "A command exits with status 0 when its job is done, and 2 when the input cannot be used. It exits with 1 when "
        "`check` finds a failed requirement, `seal` is stopped by a query or a requirement, `verify` finds a "
        "difference, or `portfolio` finds a fault. With `--json`, a command prints one JSON object and nothing else. "
        "On status 2, that object holds only `findings`.",
    ]
    for command in app.registered_commands:
        name = command.name or command.callback.__name__
        shown = CliRunner().invoke(app, [name, "--help"], prog_name="sinkbook", terminal_width=100).stdout
        parts += [f"## {name}", f"```text\n{shown.strip()}\n```"]
    return parts


def pages() -> dict[Path, str]:
    makers = {
        "project-file": project_file,
        "tables": table_columns,
        "parameters": defaults,
        "inputs": inputs,
        "interpretations": interpretations,
        "commands": commands,
    }
    return {DOCS / f"{name}.md": "\n\n".join([NOTE, *make()]) + "\n" for name, make in makers.items()}


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8", newline="\n")
