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
from sinkbook.defaults.ranges import Range, range_of
from sinkbook.project import tables
from sinkbook.project.all_settings import AllSettings
from sinkbook.project.declarations import Declared, declarations
from sinkbook.project.settings.land import ValueMap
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
    "strata": "Named under `[tables]`. `[site]` fills any column's blanks. `area_ha` may come from mapped parcels.",
    "baseline_strata": "Named under `[tables]`. One row for each baseline stratum in each stratum that it lies in.",
    "plantings": "Named under `[[establishment]]`. One row for each species, stratum and date of planting.",
    "survival": "Named under `[[establishment]]`. One row for each count.",
    "plots": "One for each monitoring. List the empty plots too.",
    "trees": "One for each monitoring, with a row for each stem.",
    "parts": "[Splits or merges strata](project-life.md#split-and-merge-strata) from a monitoring on.",
    "dead_wood": "Only where dead wood is measured.",
    "litter": "Only where litter is measured.",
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
        "A project is a folder with a `project.toml` of at most 2 MB. It needs only the parts that a command uses: "
        "with no `growth` there is no projection, and with no monitoring there are no periods. An unknown key is an "
        "error. Paths start at the folder. [Tables](tables.md) lists the columns.",
        "An equation has numbers with a decimal point, `+ - * / ^`, brackets, `exp`, `ln`, `log10`, `sqrt`, `min`, "
        "`max` and `pi`, in at most 500 characters. `^` binds tighter than a sign. It is parsed and never run as code.",
        *_sections("Top level", "", AllSettings, None),
        *_sections(
            "A table", "TABLE.", TableSource, "A path, or these keys. [Field sheets](field-sheets.md) explains them."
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
        "Columns in bold are needed. Other columns are [examined](unused-data.md). Ids are text: `01` and `1` differ. "
        "[Field sheets](field-sheets.md) lists the formats, and the other headers and units that are understood.",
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
    return parts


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
        "The equations use these defaults. Override one with its source; the report then shows the value, the default "
        "and the source.",
        '```toml\n[parameters.carbon_fraction]\nvalue = 0.48\nsource = "Laboratory report of 2021, table 4"\n```',
        "A methodology may have its own default: ProClima reserves 15%, AR-AM0010 takes carbon fractions of 0.5, the "
        "IKI guidance has no delay for soil, and the CDM takes the warming potentials of the second IPCC report. "
        "Values looked up by stratum, such as `soil_reference_tc_ha`, are overridden in the "
        "[strata table](tables.md#strata), with its column `source`.",
        "A *rule* is a number that the methodology fixes. It may be made stricter, and a looser value is a failed "
        "requirement that no reason closes. A *default* may be replaced. The new value raises a [query](queries.md) "
        "when it lies beyond the published range on the side that earns, or beyond the default where no range "
        "is listed.",
        table(["Name", "Meaning", "Default", "Source", "Kind", "Earns more", "Published range"], rows),
    ]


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
        "A `*` stands for any entry of a section, and a column's name starts with that of its table. For a flag, "
        "higher means true; for a date, later. A value beyond its range, on the side that earns, raises a "
        "[query](queries.md). Where the project's data cannot confirm an input, the report names it to the verifier. "
        "[Parameters](parameters.md) have their own page.",
        table(["Input", "Earns more", "Kind", "Compared with", "A blank"], moving),
        "## Inputs that move no credit",
        table(["Why", "Inputs"], ((why, ", ".join(names)) for why, names in still.items())),
    ]


def interpretations() -> list[str]:
    rows = [(f"`{one.name}`", one.citation, one.reading, one.effect) for one in register().values()]
    return [
        "# Interpretations",
        "Where a published text is garbled, silent or at odds with another, Sinkbook reads it as below. The effect is "
        "against the other way to read it. Each report lists those that touched its project.",
        table(["Name", "Text", "Reading", "Effect"], rows),
    ]


def commands() -> list[str]:
    parts = [
        "# Commands",
        "The exit status is 0 when the job was done and 2 when the input cannot be used. It is 1 when `check` "
        "or `seal` meets a failed requirement, `verify` a difference, or `portfolio` a fault. With "
        "`--json`, standard output holds one JSON object and nothing else; on status 2 that is `findings` alone.",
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
