"""What a monitoring asks to be done with its strata: the rows of its table of parts, and the parcels that leave."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from sinkbook.core.findings import Findings, suggest
from sinkbook.core.language import Text, _, some
from sinkbook.project.parcel_list import ParcelList
from sinkbook.sheets.spec import Sheet

#: Areas are printed with two decimals, so two that are meant to be equal may differ by this much.
ROUNDING_HA = 0.01
NOISE_HA = 1e-6


@dataclass
class Piece:
    """Land that goes from one stratum to the stratum `name`.

    It is `area_ha` hectares, or else its `parcels`, or with neither all that the parent's other pieces leave over.
    """

    name: str
    left: bool
    place: dict[str, Any]
    area_ha: float | None = None
    parcels: set[int] = field(default_factory=set)

    @property
    def is_rest(self) -> bool:
        return self.area_ha is None and not self.parcels


@dataclass
class PieceReader:
    """Gathers each parent's pieces. `held` has the strata as they stand, each with the parcels that may lie in it."""

    held: Mapping[str, frozenset[int]]
    parcels: ParcelList
    findings: Findings
    pieces: dict[str, dict[str, Piece]] = field(default_factory=dict)
    named: set[int] = field(default_factory=set)

    def read_table(self, sheet: Sheet) -> None:
        rows = list(sheet.frame.drop_nulls(["stratum", "parent"]).iter_rows(named=True))
        kept = {row["stratum"] for row in rows if row["stratum"] == row["parent"]}
        leaves: dict[str, bool] = {}
        for row in rows:
            name, parent, left = row["stratum"], row["parent"], bool(row.get("left"))
            if parent not in self.held:
                hint = suggest(parent, self.held)
                message = _("{name} is not a stratum of the project. {hint}", name=parent, hint=hint)
                self.findings.error("stratum-unknown", message, **sheet.at(row["row"], "parent"))
            elif name in self.held and name not in kept:
                message = _(
                    "Another stratum is already called {name}. Give this part a new name. To merge it into {name}, "
                    "add a row with {name} as both stratum and parent.",
                    name=name,
                )
                self.findings.error("stratum-repeated", message, **sheet.at(row["row"], "stratum"))
            elif leaves.setdefault(name, left) != left:
                message = _("One row says that {name} has left, and another that it stays. Use two names.", name=name)
                self.findings.error("stratum-repeated", message, **sheet.at(row["row"], "left"))
            else:
                self._add_row(sheet, row)
        for parent, pieces in self.pieces.items():
            for piece in pieces.values():
                if piece.is_rest and piece.name != parent:
                    piece.parcels = self._mapped_as(piece.name, parent)
                    self.named |= piece.parcels

    def _mapped_as(self, name: str, parent: str) -> set[int]:
        return {at for at in self.held[parent] - self.named if name in self.parcels.lineage[at][:-1]}

    def _add_row(self, sheet: Sheet, row: dict[str, Any]) -> None:
        name, parent, parcel, area_ha = row["stratum"], row["parent"], row.get("parcel"), row.get("area_ha")
        pieces = self.pieces.setdefault(parent, {})
        if name in pieces and not (parcel and pieces[name].parcels):
            message = _(
                "{name} is listed more than once with the parent {parent}. Keep one row, or name a parcel in each.",
                name=name,
                parent=parent,
            )
            return self.findings.error("stratum-repeated", message, **sheet.at(row["row"], "stratum"))
        piece = Piece(name, bool(row.get("left")), sheet.at(row["row"], "area_ha"), None if parcel else area_ha)
        if parcel and not (found := self._find(parcel, parent, sheet.at(row["row"], "parcel"))):
            return None
        piece = pieces.setdefault(name, piece)
        if parcel:
            piece.parcels |= found
            mapped_ha = sum(self.parcels.area_ha[at] for at in found)
            if area_ha is not None and abs(area_ha - mapped_ha) > ROUNDING_HA + NOISE_HA:
                message = _(
                    "Parcel {name} counts for {mapped:,.2f} ha, and this row gives it {area} ha. Leave area_ha blank "
                    "to move the whole parcel, or leave `parcel` blank to move so many hectares.",
                    name=parcel,
                    mapped=mapped_ha,
                    area=area_ha,
                )
                self.findings.error("parts-area", message, **sheet.at(row["row"], "area_ha"))
        return None

    def read_leavers(self, names: list[str], key: str) -> None:
        """Each parcel that leaves becomes a piece of its own, so that each is charged with its own stock."""
        strata_of: dict[int, list[str]] = {}
        for stratum, own in self.held.items() if names else ():
            for at in own:
                strata_of.setdefault(at, []).append(stratum)
        for name in names:
            for at in sorted(self._find(name, None, {"key": key})):
                if len(strata := strata_of[at]) > 1:
                    message = _(
                        "The stratum of parcel {name} was split by hectares, so the parcel may lie in any of: "
                        "{strata}. List it in a table of parts instead, with its parent and left = true.",
                        name=name,
                        strata=some(strata),
                    )
                    self.findings.error("parcel-part-unknown", message, key=key)
                else:
                    label = f"{strata[0]}: {name}"
                    self.pieces.setdefault(strata[0], {})[label] = Piece(label, True, {"key": key}, parcels={at})

    def _find(self, name: str, parent: str | None, place: dict[str, Any]) -> set[int]:
        """The parcels of this name that are in the project, or in this stratum. With none, say why."""
        every = self.parcels.by_name.get(name, [])
        within = self.held.values() if parent is None else [self.held[parent]]
        found = {at for at in every if any(at in own for own in within)}
        if found and not found & self.named:
            self.named |= found
            return found
        self.findings.error("parcel-unknown", self._why_not(name, parent, found), **place)
        return set()

    def _why_not(self, name: str, parent: str | None, found: set[int]) -> Text:
        every = self.parcels.by_name.get(name)
        if not self.parcels.ids:
            return _("Parcel {name} cannot be found without the parcels' outlines. Name them under [land].", name=name)
        if every is None:
            return _(
                "{name} is not a parcel of the project. A parcel that leaves must stay in the parcels' file. {hint}",
                name=name,
                hint=suggest(name, self.parcels.by_name),
            )
        if found:
            return _("Parcel {name} is named twice in this monitoring. Keep one.", name=name)
        if all(self.parcels.stratum[at] < 0 for at in every):
            return _("Parcel {name} is in no stratum. Give it one in the parcels' file.", name=name)
        if strata := [stratum for stratum, own in self.held.items() if own.intersection(every)]:
            return _(
                "Parcel {name} is in {strata}, and not in {parent}. Mend the parent.",
                name=name,
                strata=some(strata),
                parent=parent,
            )
        return _("Parcel {name} left at an earlier monitoring. Name it only there.", name=name)
