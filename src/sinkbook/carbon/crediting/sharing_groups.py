"""Which parcels share one stratum's credits in each period."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from sinkbook.carbon.account import Account
from sinkbook.core.language import _, some
from sinkbook.project.load import Inventory

if TYPE_CHECKING:
    from sinkbook.land.survey import Survey


@dataclass(frozen=True)
class Group:
    """Parcels that share credits: those of one part, or of a whole stratum if its parts are not mapped.

    `rows` are in the book's `stratum_periods`, and `parcels` are positions among the survey's.
    """

    name: str
    period: int
    rows: list[int]
    parcels: list[int]


def sharing_groups(account: Account, survey: Survey) -> list[Group]:
    stratum_of, in_project = survey.among(account.strata.names), survey.eligibility.eligible_ha > 0
    groups: list[Group] = []
    start = 0
    for period, inventory in enumerate(account.project.inventories):
        parts = inventory.parts
        part_of = survey.parts_of(inventory)
        left = [at for at, part in enumerate(parts) if part.left]
        _query_unmapped_leavers(account, inventory, [at for at in left if not (part_of == at).any()])
        in_project = in_project & ~np.isin(part_of, left)
        joined = account.strata.joined_before(inventory.monitoring.date)
        staying: dict[int, list[int]] = {}
        for at, part in enumerate(parts):
            if joined[part.stratum] and not part.left:
                staying.setdefault(part.stratum, []).append(at)
        of_stratum, of_part = _positions(stratum_of, in_project), _positions(part_of, in_project)
        for stratum, own in staying.items():
            parcels = of_stratum.get(stratum, [])
            if all(at in of_part for at in own) and sum(len(of_part[at]) for at in own) == len(parcels):
                groups += [Group(parts[at].name, period, [start + at], of_part[at]) for at in own]
            else:
                groups.append(Group(account.strata.names[stratum], period, [start + at for at in own], parcels))
        start += len(parts)
    # The members of a merged stratum have one sample, so their parcels share as one.
    merged: dict[tuple[int, str], Group] = {}
    for group in groups:
        whole = merged.setdefault((group.period, group.name), Group(group.name, group.period, [], []))
        whole.rows.extend(group.rows)
        whole.parcels.extend(group.parcels)
    return list(merged.values())


def _positions(keys: NDArray[np.intp], chosen: NDArray[np.bool_]) -> dict[int, list[int]]:
    found: dict[int, list[int]] = {}
    for position, key in zip(np.flatnonzero(chosen).tolist(), keys[chosen].tolist(), strict=True):
        found.setdefault(key, []).append(position)
    return found


def _query_unmapped_leavers(account: Account, inventory: Inventory, unmapped: list[int]) -> None:
    if unmapped:
        message = _(
            "No parcel names {names}, which left the project, so its parcels still get shares of the credits. "
            "Name them in the monitoring's left_parcels, in place of giving their hectares.",
            names=some(inventory.parts[at].name for at in unmapped),
        )
        account.findings.query(
            "left-parcels-unknown",
            message,
            kind="record",
            subject=str(inventory.monitoring.date),
            values={"ha": round(sum(inventory.parts[at].area_ha for at in unmapped), 2)},
            compared_with=_("The parcels that share the credits"),
            cautious=None,
            key=f"{inventory.key}.parts",
        )
