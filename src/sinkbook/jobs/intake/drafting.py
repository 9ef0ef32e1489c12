"""Writes a project from what the files show and what the user answers."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from sinkbook.core.files import Folder
from sinkbook.core.findings import Findings
from sinkbook.core.language import Text, _, some
from sinkbook.jobs.intake import maps, species
from sinkbook.jobs.intake.contents import Contents
from sinkbook.jobs.intake.copying import FOLDER, as_given
from sinkbook.jobs.intake.covers import cover_entries
from sinkbook.jobs.intake.questions import YES_NO, Interview, Question
from sinkbook.jobs.intake.strata import Strata, first_planting, from_field_tables, from_outlines
from sinkbook.jobs.intake.tables import Table, Visit, visits_of
from sinkbook.land.formats.corner_tables import is_table
from sinkbook.project import tables
from sinkbook.project.declarations import declaration
from sinkbook.project.species import DEFAULT
from sinkbook.sheets import read_table
from sinkbook.sheets.formats.csv_writing import write_csv
from sinkbook.sheets.source import TableSource

STRATA_FILE = "strata.csv"
_TABLES = {
    "trees": _("Trees"),
    "plots": _("Plots"),
    "strata": _("Strata"),
    "dead_wood": _("Dead wood"),
    "litter": _("Litter"),
}


@dataclass(frozen=True)
class Given:
    """What the user says of the whole project. Someone who has only measured has no use for a `growth_curve`."""

    species: str | None = None
    planted: date | None = None
    area_ha: float | None = None
    growth_curve: bool = True


@dataclass
class Draft:
    """`settings` becomes project.toml. `files` says what each file is."""

    folder: Folder
    interview: Interview
    settings: dict[str, Any]
    files: dict[str, list[Text]] = field(default_factory=dict)
    remarks: list[Text] = field(default_factory=list)

    def tell(self, file: str, words: Text) -> None:
        self.files.setdefault(file, []).append(words)

    def fill(self, found: Contents, given: Given) -> None:
        for file, words in found.others.items():
            self.tell(file, words)
        visits, strata = visits_of(found.tables), Strata(remarks=self.remarks)
        own = self._own_strata(found.tables, strata)
        from_field_tables(
            strata,
            self.folder,
            [table for visit in visits for table in visit.tables.values() if table.kind in ("trees", "plots")],
        )
        self._outlines(found.outlines, strata, given, bool(visits or own))
        if listed := own and own.values("stratum"):
            # A stratum that the user's own table lacks is a fault of the files, which the calculation names.
            strata.rows = {name: strata.rows[name] for name in listed}
        if not strata.rows:
            strata.rows["1"] = {}
        start = self._dates(strata, given)
        self._species(strata, visits, given)
        self._areas(strata, given)
        self._write_strata(strata, own)
        for file in found.legends:
            self.tell(file, _("The legend of a land cover map."))
        for file, legend in found.class_lists.items():
            self.tell(file, _("The classes of a land cover map. They are those of the legend {name}.", name=legend))
        for cover in found.covers:
            self._cover(cover, list(dict.fromkeys([*found.legends, *found.class_lists.values()])), start)
        if visits:
            self.settings["monitoring"] = [self._monitoring(at, visits, list(strata.rows)) for at in range(len(visits))]
        for table in found.tables:
            self._tell_of_table(table, visits, own)

    def _own_strata(self, found: Sequence[Table], strata: Strata) -> Table | None:
        own = next((table for table in found if table.kind == "strata"), None)
        for row in own.sheet.frame.drop_nulls("stratum").drop("row").to_dicts() if own and own.sheet else ():
            strata.rows[row.pop("stratum")] = {column: value for column, value in row.items() if value is not None}
        return own

    def _outlines(self, outlines: list[str], strata: Strata, given: Given, measured: bool) -> None:
        sure, later = maps.sure_parcels(outlines), _("If they are, put them in one file or zip with the other parcels.")

        def are_parcels(file: str) -> bool:
            label = _("Are the outlines of {file} parcels of the project?", file=as_given(file))
            return bool(
                self.interview.answer(Question(f"parcels.{file}", label, "choice", later, YES_NO, False)) == "yes"
            )

        parcels = [file for file in outlines if file in sure or are_parcels(file)]
        if len(parcels) > 1:
            # A table of corners cannot be a layer of the zip.
            parcels = [file for file in parcels if not is_table(self.folder, file)] or parcels[:1]
        for file in outlines:
            self.tell(
                file,
                _("Outlines of parcels.")
                if file in parcels
                else _("Outlines that were not taken as parcels. They can be added later as land to leave out."),
            )
        if parcels:
            skipped = {name for name in ("species", "planted") if getattr(given, name)}
            only = next(iter(strata.rows), "1") if measured else None
            from_outlines(strata, self.folder, maps.as_one_file(self.folder, parcels, FOLDER), skipped, only)
            self.settings["land"] = strata.land

    def _dates(self, strata: Strata, given: Given) -> date | None:
        undated = [row for row in strata.rows.values() if "planted" not in row]
        later = _("Give start under [project], and planted in the strata table for any stratum that was planted later.")
        planted = given.planted or (
            self.interview.answer(Question("planted", _("In which year are the trees planted?"), "year", later))
            if undated
            else None
        )
        for row in undated if planted else ():
            row["planted"] = planted
        if start := first_planting(strata):
            self.settings["project"]["start"] = start
            self.remarks.append(_("The project starts on {day}, with its first planting.", day=start))
        return start

    def _species(self, strata: Strata, visits: Sequence[Visit], given: Given) -> None:
        of_trees = list(dict.fromkeys(name for visit in visits for name in visit.values("species")))
        for visit in visits:
            if (trees := visit.tables.get("trees")) and trees.sheet and "species" in trees.sheet.frame:
                if "stratum" in trees.sheet.frame:
                    strata.note(
                        "species", trees.sheet.frame.select("stratum", "species").drop_nulls("stratum").unique().rows()
                    )
                elif len(of_trees) == 1:
                    strata.note("species", ((name, of_trees[0]) for name in list(strata.rows)))
        name, unnamed = given.species, [row for row in strata.rows.values() if "species" not in row]
        if unnamed and not name and not of_trees:
            later = species.accepting("…", DEFAULT, self.interview)
            name = self.interview.answer(Question("species", _("Which species is planted?"), "text", later))
        for row in unnamed if name else ():
            row["species"] = name
        in_files = [*of_trees, *(row["species"] for row in strata.rows.values() if row.get("species", name) != name)]
        wants = species.Wants(given.growth_curve, bool(visits), not all(one.values("wood_density") for one in visits))
        if entries := species.entries(name, list(dict.fromkeys(in_files)), wants, self.interview, self.remarks):
            self.settings["species"] = entries

    def _areas(self, strata: Strata, given: Given) -> None:
        unsized = [name for name, row in strata.rows.items() if "area_ha" not in row and name not in strata.mapped]
        if given.area_ha and len(strata.rows) == 1:
            unsized, next(iter(strata.rows.values()))["area_ha"] = [], given.area_ha
        for name in unsized:
            label = (
                _("How many hectares has stratum {name}?", name=name)
                if len(strata.rows) > 1
                else _("How many hectares are planted?")
            )
            later = _("Give area_ha in the strata table, or outlines under [land].")
            if area_ha := self.interview.answer(Question(f"area_ha.{name}", label, "size", later)):
                strata.rows[name]["area_ha"] = area_ha

    def _write_strata(self, strata: Strata, own: Table | None) -> None:
        """The user's own table is used as it is, unless it is sound and other files add to it."""
        columns = list(dict.fromkeys(["area_ha", *(column for row in strata.rows.values() for column in row)]))
        if own:
            sheet = read_table(self.folder, TableSource(**own.source), tables.STRATA, faults := Findings())
            added = [column for column in columns if sheet and column not in sheet.frame]
            shared = {
                column: values.pop()
                for column in added
                if len(values := {row.get(column) for row in strata.rows.values()}) == 1 and None not in values
            }
            is_plain = sheet and not (
                list(faults) or sheet.layouts or any(one.column is None for one in sheet.readings)
            )
            if not is_plain or len(shared) == len(added):
                self.settings |= {"tables": {"strata": _source(own.source)}} | ({"site": shared} if shared else {})
                if lost := [column for column in added if column not in shared and column != "area_ha"]:
                    label = _("These columns of the strata table, which other files give: {names}.", names=lost)
                    self.interview.lacking.append(
                        Question("strata", label, "text", _("Add them to {file}.", file=own.file))
                    )
                return
        rows = strata.rows.values()
        cells = {column: [None if row.get(column) is None else str(row[column]) for row in rows] for column in columns}
        write_csv(self.folder.root / STRATA_FILE, {"stratum": list(strata.rows)} | cells)
        self.settings["tables"] = {"strata": STRATA_FILE}

    def _cover(self, cover: maps.CoverMap, own_legends: list[str], start: date | None) -> None:
        if "land" in self.settings and (entries := cover_entries(cover, own_legends, start, self.interview)):
            self.settings["land"].setdefault("cover", []).extend(entries)
            self.tell(cover.file, _("A land cover map of {years}.", years=[entry["date"].year for entry in entries]))
        else:
            self.tell(cover.file, _("A land cover map. It is not used until it has outlines, a date and a legend."))

    def _monitoring(self, at: int, visits: Sequence[Visit], strata: Sequence[str]) -> dict[str, Any]:
        visit = visits[at]
        main = next(iter(visit.tables.values()))
        file = as_given(main.file)
        name = Text("{file} ({year})", file=file, year=visit.year) if visit.year else file
        later = _("Give date in [[monitoring]] number {number}.", number=at + 1)
        label = _("On which day did the fieldwork of {name} end?", name=name)
        day = visit.last_day or self.interview.answer(Question(f"monitoring.{at}.date", label, "day", later))
        listing, constants = visit.tables.get("plots", main), {}
        if listing.sheet and len(strata) == 1 and "plots" in visit.tables and not listing.values("stratum"):
            constants["stratum"] = strata[0]
        sizes = ("plot_area_m2", "baf_m2_ha", "expansion_per_ha", "agb_t_ha", "volume_m3_ha")
        if listing.sheet and not any(map(visit.values, sizes)):
            label = _("How many square metres has each plot of {name}?", name=name)
            later = _("Give constants = {{ plot_area_m2 = … }} with that table in project.toml, or add the column.")
            if area_m2 := self.interview.answer(Question(f"monitoring.{at}.plot_area_m2", label, "size", later)):
                constants["plot_area_m2"] = area_m2
        listing.source |= {"constants": constants} if constants else {}
        entry: dict[str, Any] = {"date": day} if day else {}
        entry |= {kind: _source(table.source) for kind, table in visit.tables.items()}
        if at and (plots := set(visit.values("plot"))) and plots == set(visits[at - 1].values("plot")):
            label = _("Are the plots of {name} the same ground as last time, or new?", name=name)
            later = _(
                'If they are the same, give change = "remeasured" in [[monitoring]] number {number}.', number=at + 1
            )
            if change := self.interview.answer(
                Question(
                    f"monitoring.{at}.change", label, "choice", later, declaration("monitoring.*.change").words, False
                )
            ):
                entry["change"] = change
        return entry

    def _tell_of_table(self, table: Table, visits: Sequence[Visit], own_strata: Table | None) -> None:
        used = [one for visit in visits for one in visit.tables.values() if one.kind == table.kind]
        is_used = table is own_strata or any(
            table.file in (one.file, *one.source.get("more_files", ()))
            and one.source.get("sheet") == table.source.get("sheet")
            for one in used
        )
        what = _TABLES[table.kind]
        if sheet := table.source.get("sheet"):
            what = _("{what}, in the sheet {name}", what=what, name=sheet)
        if not is_used:
            self.tell(
                table.file,
                _("{what}. It is not used until you add it to a monitoring, as it is not clear to which.", what=what),
            )
        elif table.sheet is None:
            self.tell(table.file, _("{what}. It cannot be read yet.", what=what))
        else:
            columns = some(dict.fromkeys(one.header for one in table.sheet.readings if one.column and one.header), 12)
            self.tell(
                table.file,
                _(
                    "{what}: {count:,} rows. Columns read: {names}.",
                    what=what,
                    count=table.sheet.frame.height,
                    names=columns,
                ),
            )


def _source(settings: dict[str, Any]) -> str | dict[str, Any]:
    return settings if len(settings) > 1 else str(settings["file"])
