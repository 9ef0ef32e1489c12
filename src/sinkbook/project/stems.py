"""Sorts the rows of a tree table into live stems that count, and rows that are listed as unused with the reason."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from sinkbook.book.expression import variables
from sinkbook.book.parse import parse
from sinkbook.core.findings import PROJECT_FILE, Findings, suggest
from sinkbook.core.language import Text, _
from sinkbook.project import frames
from sinkbook.project.settings.trees import STEM_VARIABLES
from sinkbook.project.species import SpeciesList
from sinkbook.sheets.origins import STRIDE, row_number
from sinkbook.sheets.spec import Sheet

REASONS = {
    "dead": _("dead"),
    "missing": _("missing"),
    "preproject": _("stood before the project"),
    "no_size": _("alive, but not measured"),
    "too_thin": _("under the least diameter"),
    "plot_left_out": _("its plot is left out"),
}


@dataclass
class Unused:
    sheet: Sheet
    reason: str
    rows: NDArray[np.int64]
    #: The rows themselves, as in `Stems.frame`, where they are of the tree table.
    frame: pl.DataFrame | None = None

    def by_sheet(self) -> list[tuple[str, str | None, NDArray[np.int64]]]:
        """Return each file and sheet with its own row numbers. A row of several stems is listed once."""
        if len(self.sheet.origins) == 1:
            return [(self.sheet.file, self.sheet.sheet, self.rows)]
        used = self.sheet.sheets_used
        sheet_at = np.array([used.index((one.file, one.sheet)) for one in self.sheet.origins])[self.rows // STRIDE]
        return [(*used[at], np.unique(row_number(self.rows[sheet_at == at]))) for at in np.unique(sheet_at)]


@dataclass
class Stems:
    """The rows that count. `frame` gains positions: `plot_at`, `species_at` (the entry) and `name_at` (in `names`)."""

    sheet: Sheet
    frame: pl.DataFrame
    names: list[str | None]


def full_names(frame: pl.DataFrame) -> pl.DataFrame:
    """With a genus column, `species` becomes the genus and the epithet."""
    if "genus" in frame.columns:
        genus = pl.col("genus").cast(pl.String)
        epithet = pl.col("species").cast(pl.String) if "species" in frame.columns else pl.lit(None, pl.String)
        whole = epithet.str.to_lowercase().str.starts_with(genus.str.to_lowercase() + " ")
        joined = pl.concat_str(genus, epithet, separator=" ", ignore_nulls=True).replace("", None)
        frame = frame.with_columns(species=pl.when(whole).then(epithet).otherwise(joined))
    return frame


def name_species(
    sheet: Sheet, plot_at: NDArray[np.intp], plot_species: list[str | None], species: SpeciesList
) -> Stems:
    """All of a sheet's rows with their plot and species. A blank species is the stratum's."""
    frame = full_names(sheet.frame)
    name_at, names = frames.coded(frame, "species")
    if (blank := name_at == len(names) - 1).any():
        of_strata = {name: len(names) + offset for offset, name in enumerate(dict.fromkeys(plot_species))}
        by_plot = np.array([*(of_strata[name] for name in plot_species), len(names) - 1])
        name_at, names = np.where(blank, by_plot[plot_at], name_at), [*names, *of_strata]
    species_at = np.array([species.position(name) for name in names], dtype=np.int32)[name_at]
    positions = {"plot_at": plot_at, "name_at": name_at, "species_at": species_at}
    return Stems(
        sheet,
        frame.with_columns(pl.Series(name, values.astype(np.int32, copy=False)) for name, values in positions.items()),
        names,
    )


def equation_reads(species: SpeciesList, variable: str) -> NDArray[np.bool_]:
    """Whether each species entry's equation uses a variable. The last item is for stems that have no entry."""
    equations = [entry.equation for entry in species.entries]
    return np.array([bool(text and variable in variables(parse(text, STEM_VARIABLES))) for text in [*equations, None]])


def live_stems(
    stems: Stems, plot_names: list[str], species: SpeciesList, findings: Findings
) -> tuple[Stems, list[Unused]]:
    sheet, frame = stems.sheet, stems.frame
    rows, species_at = frame["row"].to_numpy(), frame["species_at"].to_numpy()
    status, statuses = frames.coded(frame, "status")
    reasons = {name: status == at for at, name in enumerate(statuses) if name in REASONS}
    reasons["plot_left_out"] = frame["plot_at"].to_numpy() < 0
    reasons["no_size"] = ~_sized(frame, species, species_at)
    counts, unused = np.ones(frame.height, dtype=bool), []
    for reason, applies in reasons.items():
        if (passed := applies & counts).any():
            unused.append(Unused(sheet, reason, rows[passed], frame[np.flatnonzero(passed)]))
            counts &= ~passed
    if unused and unused[-1].reason == "no_size":
        _report_unsized(sheet, unused[-1].rows, bool(counts.any()), findings)
    counts &= has_equation(stems, counts, species, findings)
    # The names come back from their positions, as categories. A blank species is then its stratum's.
    live = pl.DataFrame([column for column in frame if column.name not in ("plot", "species", "status")])
    live = live if counts.all() else live.filter(counts)
    named: dict[str, tuple[list[Any], str]] = {"plot": (plot_names, "plot_at"), "species": (stems.names, "name_at")}
    texts = (pl.Series(name, names, pl.Categorical).gather(live[at]) for name, (names, at) in named.items())
    return Stems(sheet, live.with_columns(texts), stems.names), unused


def _sized(frame: pl.DataFrame, species: SpeciesList, species_at: NDArray[np.intp]) -> NDArray[np.bool_]:
    """Whether a row has the measurements that its equation reads. A diameter can stand in for a height."""
    dbh, height, collar = (equation_reads(species, name) for name in ("dbh", "h", "rcd"))
    has_dbh = frames.numbers(frame, "dbh_cm") > 0
    if dbh[:-1].all() and not collar.any():
        return has_dbh
    return (
        (has_dbh | ~(dbh | ~(height | collar))[species_at])
        & (has_dbh | (frames.numbers(frame, "height_m") > 0) | ~height[species_at])
        & ((frames.numbers(frame, "root_collar_cm") > 0) | ~collar[species_at])
    )


def _report_unsized(sheet: Sheet, rows: NDArray[np.int64], others_count: bool, findings: Findings) -> None:
    if findings.faulty(sheet.file, sheet.header("dbh_cm")):
        return
    if not others_count and "dbh_cm" not in sheet.frame.columns:
        message = _('No column holds the diameter. Name it dbh_cm, or map it with columns = { dbh_cm = "…" }.')
        message = _("{message} If each stem has a column, list them all under stem_columns.", message=message)
        findings.error("column-missing", message, **sheet.at(None, "dbh_cm"))
        return
    message = _(
        "Live rows with no diameter, or without the size that their equation reads, count for nothing: "
        "{count:,} (rows {rows}). Fill them in, or give their status.",
        count=len(rows),
        rows=sheet.list_rows(rows.tolist()),
    )
    findings.warning("diameter-missing", message, **sheet.at(int(rows[0]), "dbh_cm"))


def has_equation(
    stems: Stems, wanted: NDArray[np.bool_], species: SpeciesList, findings: Findings
) -> NDArray[np.bool_]:
    """Whether each row has an equation. Lacking one is an error in the `wanted` rows."""
    frame = stems.frame
    has = np.array([*(bool(entry.equation) for entry in species.entries), False])[frame["species_at"].to_numpy()]
    lacking = np.flatnonzero(wanted & ~has)
    if len(lacking):
        mistyped = [bool(findings.faulty(PROJECT_FILE, f"species.{name}")) for name in species.names]
        lacking = lacking[~np.array([*mistyped, False])[frame["species_at"].to_numpy()[lacking]]]
    first_of_each = lacking[frame["name_at"].gather(lacking).is_first_distinct().to_numpy()]

    def message(position: int) -> Text:
        if (name := stems.names[frame["name_at"][position]]) is None:
            return _("This tree and its stratum name no species. Name one, or give [species.default] an equation.")
        hint = suggest(name, species.names) if species.own_position(name) is None and species.names else ""
        return _(
            '{name} has no equation. Give agb_kg or volume_m3 under [species."{name}"] or [species.default]. {hint}',
            name=name,
            hint=hint,
        )

    frames.row_errors(
        findings, "equation-missing", first_of_each, message, frames.places(stems.sheet, frame, "species")
    )
    return has
