"""A ledger's entries, and what follows from them."""

from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import TypeVar

from sinkbook.carbon.sealed_record import SealedAdjustment
from sinkbook.carbon.steps import Step
from sinkbook.core.language import Text, _
from sinkbook.ledger.entries import ADJUSTMENTS, NO_ENTRY, Adjustment, Entry, Issuance, Period, Snapshot
from sinkbook.project.settings.earlier_verifications import Verified

#: Another machine or library may differ in the last bits. Figures agree within a kilogram, or this share of their size.
LEAST_TCO2E, RELATIVE = 0.001, 1e-8
_Counted = TypeVar("_Counted", Issuance, Adjustment)


def tolerance(size: float) -> float:
    return max(LEAST_TCO2E, RELATIVE * abs(size))


def verified_in(snapshot: Snapshot) -> Verified | None:
    """What the registry had issued for the period that an entry seals, before the project came to Sinkbook."""
    # A project without trees has periods but no monitorings.
    if snapshot.period is None or not (monitorings := snapshot.settings.get("monitoring")):
        return None
    stated = monitorings[snapshot.period.number - 1].get("verified")
    return Verified.model_validate(stated) if stated else None


def use_of_hash(entry: Entry) -> Text:
    """The words before a new entry's hash. Only the design and a period still to be verified have a report to file."""
    record = entry.record
    if isinstance(record, Snapshot) and record.kind != "correction" and not verified_in(record):
        return _("Quote this hash in the report that you file:")
    return _("Keep this hash. It proves the ledger up to this entry:")


@dataclass(frozen=True)
class History:
    entries: tuple[Entry, ...] = ()
    #: The folder whose ledger holds these entries' files, where a calculation may read them.
    root: Path | None = field(default=None, compare=False)

    def up_to(self, number: int) -> "History":
        return History(self.entries[:number], self.root)

    @property
    def head(self) -> str:
        return self.entries[-1].hash if self.entries else NO_ENTRY

    @property
    def snapshots(self) -> list[Snapshot]:
        return [entry.record for entry in self.entries if isinstance(entry.record, Snapshot)]

    @property
    def latest(self) -> Snapshot | None:
        """The last entry with inputs. The project folder must still agree with it."""
        return next(reversed(self.snapshots), None)

    @property
    def periods(self) -> list[Period]:
        return [snapshot.period for snapshot in self.snapshots if snapshot.period]

    @property
    def verified(self) -> list[Verified | None]:
        return [verified_in(snapshot) for snapshot in self.snapshots if snapshot.period]

    @property
    def sealed_to(self) -> date:
        """Events from this day on belong to later periods."""
        return self.periods[-1].end if self.periods else date.min

    @property
    def issuances(self) -> list[Issuance]:
        return self._in_force(Issuance)

    @property
    def adjustments(self) -> list[Adjustment]:
        return self._in_force(Adjustment)

    def _in_force(self, kind: type[_Counted]) -> list[_Counted]:
        """The records of one kind that no later entry has replaced or withdrawn."""
        listed = [entry.record for entry in self.entries if isinstance(entry.record, kind)]
        replaced = {record.replaces for record in listed}
        return [record for record in listed if record.number not in replaced and record.credits]

    @property
    def sealed_adjustments(self) -> list[SealedAdjustment]:
        """The adjustments, as the equations take them."""
        return [
            SealedAdjustment(each.number, each.of_period, ADJUSTMENTS[each.what].step.name, each.credits)
            for each in self.adjustments
        ]

    def adjusted(self, step: Step, period: int) -> int:
        return sum(one.credits for one in self.sealed_adjustments if (one.step, one.period) == (step.name, period))

    def unit_taken(self, without_entry: int | None = None) -> str | None:
        """A project takes tCERs or lCERs, never both, so the first credits that were issued show which."""
        units = [entry.unit for entry in self.verified if entry and entry.unit]
        return next(iter([*units, *(each.unit for each in self.issuances if each.number != without_entry)]), None)

    @property
    def corrections(self) -> dict[int, float]:
        return {each.number: each.correction_tco2e for each in self.snapshots if each.kind == "correction"}

    def settled_in(self, entry: int) -> int | None:
        """Return the number of the period that settled a correction: the first one sealed after it, if any."""
        return next((each.period.number for each in self.snapshots if each.period and each.number > entry), None)

    @property
    def tolerance_tco2e(self) -> float:
        """The least change that counts. Removals are differences of stocks, so rounding noise grows with the stocks."""
        sizes = [abs(period.figures.get(name) or 0) for period in self.periods for name in ("tree_stock", "net")]
        return tolerance(max(sizes, default=0))
