"""The published ranges that inputs are compared with."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache

from sinkbook.core.language import Citation, Text, _
from sinkbook.defaults.data_files import read_toml
from sinkbook.defaults.factors import parameters


@dataclass(frozen=True)
class Range:
    """`narrower` gives closer ends for each value of the neighbouring input `by`."""

    ends: tuple[float, float]
    source: Text | Citation
    by: str | None = None
    narrower: Mapping[str, tuple[float, float]] = field(default_factory=dict)


@cache
def ranges() -> dict[str, Range]:
    entries = read_toml("ranges.toml")
    return {
        name: Range(
            tuple(entry["ends"]),
            Text(entry["text"]) if "text" in entry else Citation(entry["source"]),
            entry.get("by"),
            entry.get("narrower", {}),
        )
        for name, entry in entries.items()
    }


def only_default(value: float, source: object) -> Range:
    return Range((value, value), _("{source}, which gives only this default", source=source))


def range_of(name: str) -> Range:
    """An entry of ranges.toml, or else the default of the parameter of that name."""
    return ranges().get(name) or only_default(parameters()[name].value, parameters()[name].source)
