"""The defaults that the equations apply unless the user overrides them."""

from functools import cache
from typing import Any, NamedTuple

from sinkbook.core.effect import Earns
from sinkbook.core.language import Citation, Text
from sinkbook.core.methodology_folders import with_own_entries
from sinkbook.defaults.data_files import read_toml


class Default(NamedTuple):
    value: float
    label: Text
    unit: str
    source: str
    low: float
    high: float
    earns: Earns
    #: For a number that the methodology fixes: what the rule is about.
    rule: str | None
    #: Its entry in ranges.toml.
    published: str | None
    symbol: str


class Factors(NamedTuple):
    values: dict[str, Any]
    unit: str
    source: str


@cache
def _read(name: str) -> dict[str, Any]:
    shared = read_toml(f"{name}.toml")
    return with_own_entries(shared, name)


@cache
def parameters() -> dict[str, Default]:
    return {
        name: Default(
            float(row["value"]),
            Text(row["label"]),
            row.get("unit", ""),
            Citation(row["source"]),
            row["range"][0],
            row["range"][1],
            row["earns"],
            row.get("rule"),
            row.get("published"),
            row["symbol"],
        )
        for name, row in _read("parameters").items()
    }


def factors(table: str) -> Factors:
    entry = _read("factors")[table]
    return Factors(**entry | {"source": Citation(entry["source"])})
