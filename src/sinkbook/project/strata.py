"""The strata table, with [site] filled in and its dates checked."""

from dataclasses import dataclass, field, fields
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from sinkbook.core.dates import anniversary
from sinkbook.core.findings import PROJECT_FILE, Findings, suggest
from sinkbook.core.language import Text, _
from sinkbook.defaults.climate import climate_hint
from sinkbook.project import frames
from sinkbook.project.misplaced_keys import hint_for_key
from sinkbook.project.reading import ProjectFile
from sinkbook.project.soil_classes import soil_class
from sinkbook.project.tables import STRATA
from sinkbook.sheets.spec import ColumnSpec, Sheet

MOST_STRATA = 50_000
_TYPES: dict[str, Any] = {"number": pl.Float64, "date": pl.Date, "flag": pl.Boolean}


@dataclass
class Strata:
    """The strata of a project.

    `frame` has every column of the strata table. `filled` says where the values that the table lacked came from.
    """

    sheet: Sheet
    frame: pl.DataFrame
    stated: pl.DataFrame
    filled: dict[str, Text] = field(default_factory=dict)

    def __len__(self) -> int:
        return self.frame.height

    def __getstate__(self) -> dict[str, Any]:
        """Leave out the cached properties, which would make equal tables look different to `reusable`."""
        return {one.name: getattr(self, one.name) for one in fields(self)}

    @cached_property
    def names(self) -> list[str]:
        return self.frame["stratum"].to_list()

    @cached_property
    def positions(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self.names)}

    def numbers(self, column: str) -> NDArray[np.float64]:
        return frames.numbers(self.frame, column)

    def values(self, column: str) -> list[Any]:
        return self.frame[column].to_list()

    def joined_before(self, day: date) -> list[bool]:
        """Whether each stratum counts in the period whose monitoring has this date."""
        return [included is None or included < day for included in self.values("included")]

    def has(self, column: str) -> bool:
        return self.frame[column].null_count() < len(self)

    def fill(self, column: str, values: Any, origin: Text) -> None:
        """Fill a column's blanks with one value, or from a series."""
        filling = pl.lit(values).cast(self.frame[column].dtype)
        self.frame = self.frame.with_columns(pl.col(column).fill_null(filling))
        self.filled.setdefault(column, origin)

    def at(self, position: int, column: str | None = None) -> dict[str, Any]:
        return self.sheet.at(self.frame["row"][int(position)], column)

    def origin(self, position: int, column: str | None = None) -> Text:
        """Where one value, or one row, came from."""
        if column is None or (column in self.stated.columns and self.stated[column][int(position)] is not None):
            return self.sheet.cite(self.frame["row"][int(position)])
        return self.filled.get(column) or _("not given")

    def require(self, findings: Findings, column: str, lacking: NDArray[np.bool_], purpose: Text) -> None:
        """An error for each stratum that is `lacking` a value."""

        def message(position: int) -> Text:
            lack = _(
                "Stratum {name} has no {column}, which is needed for {purpose}. "
                "Give it in this column or under [site].",
                name=self.names[position],
                column=column,
                purpose=purpose,
            )
            if column != "climate":
                return lack
            site = self.frame.row(position, named=True)
            return Text("{lack} {hint}", lack=lack, hint=climate_hint(site["elevation_m"], site["rainfall_mm"]))

        faulty = np.flatnonzero(lacking & self.frame[column].is_null().to_numpy())
        if not len(faulty) or findings.faulty(PROJECT_FILE, f"site.{column}"):
            return
        known = findings.faulty(self.sheet.file, self.sheet.header(column))
        faulty = faulty[[row not in known for row in self.frame["row"].gather(faulty)]]
        frames.row_errors(findings, "value-missing", faulty, message, lambda position: self.at(position, column))

    def refuse_others(self, sheet: Sheet, findings: Findings) -> None:
        """An error for each row of another table whose `stratum` is none of these."""
        names = sheet.frame["stratum"].to_list()
        frames.row_errors(
            findings,
            "stratum-unknown",
            [at for at, name in enumerate(names) if name is not None and name not in self.positions],
            lambda at: _(
                "{name} is not a stratum of the project. {hint}", name=names[at], hint=suggest(names[at], self.names)
            ),
            frames.places(sheet, sheet.frame, "stratum"),
        )


def check_strata(sheet: Sheet | None, file: ProjectFile, findings: Findings) -> Strata | None:
    site = _site_values(file.settings.site, findings)
    if sheet is None:
        return None
    stated = frames.without_repeats(sheet, "stratum", findings)
    if not 0 < stated.height <= MOST_STRATA:
        message = _("The table has {count:,} strata. List from 1 to {most:,}.", count=stated.height, most=MOST_STRATA)
        findings.error("strata-count", message, **sheet.at())
        return None
    columns = [
        (pl.col(spec.name) if spec.name in stated.columns else pl.lit(None))
        .cast(_TYPES.get(spec.kind, pl.String))
        .alias(spec.name)
        for spec in STRATA.columns
    ]
    strata = Strata(sheet, stated.select("row", *columns), stated)
    for name, value in site.items():
        cited = file.sources.get(f"site.{name}")
        strata.fill(
            name, value, _("project.toml, [site]: {source}", source=cited) if cited else _("project.toml, [site]")
        )
    strata.fill("planted", file.settings.project.start, _("the project's start"))
    strata.fill("prepared", strata.frame["planted"], _("the planting date"))
    _check_dates(strata, file.settings.project.start, findings)
    _fill_soil(strata, findings)
    return strata


def _fill_soil(strata: Strata, findings: Findings) -> None:
    if not strata.has("soil_name") and not strata.has("sand_fraction"):
        return
    frames.row_errors(
        findings,
        "value-invalid",
        np.flatnonzero(strata.numbers("sand_fraction") + strata.numbers("clay_fraction") > 1.005),
        lambda _position: _("Sand and clay add up to more than the whole soil. Mend one."),
        lambda position: strata.at(position, "sand_fraction"),
    )
    classes = [soil_class(*row) for row in strata.frame["soil_name", "sand_fraction", "clay_fraction"].rows()]
    strata.fill("soil", pl.Series(classes, dtype=pl.String), _("the soil's name or texture"))


def _site_values(site: dict[str, Any], findings: Findings) -> dict[str, Any]:
    specs = {spec.name: spec for spec in STRATA.columns if spec.name != "stratum"}
    sound = {}
    for name, value in site.items():
        if name not in specs:
            message = _("{key} is not a key here. {hint}", key=name, hint=hint_for_key(name, specs))
            findings.error("key-unknown", message, key=f"site.{name}")
        elif remedy := _remedy(specs[name], value):
            message = _("{value} cannot be used here. {remedy}", value=str(value)[:80], remedy=remedy)
            findings.error("value-invalid", message, key=f"site.{name}")
        else:
            sound[name] = value
    return sound


def _remedy(spec: ColumnSpec, value: Any) -> Text | None:
    match spec.kind:
        case "number":
            low = spec.low if spec.above is None else spec.above
            assert low is not None and spec.high is not None
            if type(value) not in (int, float) or not low <= value <= spec.high or value == spec.above:
                return _(
                    "Write a number between {low} and {high}, with no quotes.", low=float(low), high=float(spec.high)
                )
        case "choice" if value not in spec.choices:
            return suggest(str(value), spec.choices)
        case "date" if type(value) is not date:
            return _("Write a date as 2020-12-31, with no quotes.")
        case "flag" if type(value) is not bool:
            return _("Write true or false, with no quotes.")
        case "text" if type(value) is not str:
            return _("Put the text in quotes.")
    return None


def _check_dates(strata: Strata, start: date, findings: Findings) -> None:
    for position, (planted, prepared, included) in enumerate(strata.frame["planted", "prepared", "included"].rows()):
        for column, day in {"planted": planted, "prepared": prepared, "included": included}.items():
            if day is None or (column == "prepared" and day == planted):
                continue
            if not start <= day <= anniversary(start, 200):
                message = _(
                    "{day} is not in the project's time, which starts on {start}. Mend one.", day=day, start=start
                )
            elif column == "prepared" and day > planted:
                message = _("{day} is after the planting, on {planted}. Mend one.", day=day, planted=planted)
            elif column == "prepared" and anniversary(day, 1) < planted:
                message = _(
                    "{day} is over a year before the planting, on {planted}. Mend one.", day=day, planted=planted
                )
            else:
                continue
            findings.error("date-order", message, **strata.at(position, column))
