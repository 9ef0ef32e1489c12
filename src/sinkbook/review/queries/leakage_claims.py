"""Leakage that is listed, but whose date, activity or soil factors keep it from counting."""

from sinkbook.carbon.account import Account
from sinkbook.core.dates import anniversary
from sinkbook.core.language import Text, _
from sinkbook.core.queries import Cautious
from sinkbook.defaults.ranges import range_of
from sinkbook.review.queries.blanks import soil_turned_to_crops
from sinkbook.review.queries.strata_cells import was_all_cropland
from sinkbook.review.stated_values import owner_of

_GRAZING_STAYS_YR = 10


def check_leakage(account: Account) -> None:
    if "displacement" in account.book and "strata" in account.book:
        for row, exempt in enumerate(account.book["displacement"].exempt.values):
            if not exempt:
                _check_date(account, row)
                _check_soil(account, row)
                _check_activity(account, row)


def _check_date(account: Account, row: int) -> None:
    """Crops leave when the land is planted. Cattle may graze under the trees for years, and leave later."""
    moved, visits = account.settings.displacement[row], account.settings.monitoring
    planted = max(account.strata.values("planted"))
    if not visits or moved.date < visits[-1].date or planted >= visits[-1].date:
        return
    if moved.date <= anniversary(planted, _GRAZING_STAYS_YR if moved.activity == "grazing" else 1):
        return
    message = _(
        "The displacement of {area:,.1f} ha has the date {day}, so none of its leakage counts yet, but all the land "
        "was planted by {planted}. Give the date on which the farming left.",
        area=float(account.book["displacement"].area_ha.values[row]),
        day=moved.date,
        planted=planted,
    )
    account.findings.query(
        "displacement-late",
        message,
        kind="contradiction",
        subject=owner_of(moved),
        values={"date": moved.date, "planted": planted},
        compared_with=_("The last planting date"),
        cautious=Cautious(_("{key} at {ends}", key="date", ends=planted), {("displacement", row, "date"): planted}),
        key=f"displacement.{row}.date",
    )


def _check_soil(account: Account, row: int) -> None:
    """A factor of 1 or more is that of forest or sound grassland, whose soil loses carbon under crops."""
    moved = account.settings.displacement[row]
    before, after = moved.soil_factor_before, moved.soil_factor_after
    if moved.activity == "grazing" or before is None or after is None or not 1 <= before <= after:
        return
    published = range_of("f_land_use")
    message = _(
        "The crops displaced on {day} cost no soil carbon, as soil_factor_after is {after:g} and soil_factor_before "
        "{before:g}. But forest or grassland that is cropped for long keeps {low:g} to {high:g} of it. "
        "Check both factors.",
        day=moved.date,
        after=after,
        before=before,
        low=(ends := published.narrower["cropland_long_term"])[0],
        high=ends[1],
    )
    key = "soil_factor_after"
    account.findings.query(
        "leakage-soil-unchanged",
        message,
        kind="plausibility",
        subject=owner_of(moved),
        values={"soil_factor_before": before, key: after},
        compared_with=Text("{source}", source=published.source),
        cautious=Cautious(_("{key} at {ends}", key=key, ends=ends[0]), {("displacement", row, key): ends[0]}),
        key=f"displacement.{row}.{key}",
    )


def _check_activity(account: Account, row: int) -> None:
    moved, uses = account.settings.displacement[row], account.strata.values("land_use")
    if moved.activity != "grazing" or moved.soil_reference_tc_ha is not None or not was_all_cropland(account):
        return
    message = _(
        'The displacement of {day} loses no soil carbon because of activity = "grazing", but the land_use of every '
        "stratum was cropland. Mend one, and for crops give the soil values of the receiving land.",
        day=moved.date,
    )
    account.findings.query(
        "displacement-not-grazing",
        message,
        kind="contradiction",
        subject=owner_of(moved),
        values={"activity": moved.activity, "land_use": set(uses)},
        compared_with=_("The land use before the project"),
        cautious=soil_turned_to_crops(account, row),
        key=f"displacement.{row}.activity",
    )
