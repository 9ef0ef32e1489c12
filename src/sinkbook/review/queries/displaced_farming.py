"""Whether the displaced farming fits on the project's land, and whether each exemption for grazing is borne out."""

from sinkbook.core.language import Text, _
from sinkbook.core.queries import Cautious
from sinkbook.project.settings.leakage import Displacement
from sinkbook.review.facts import Facts
from sinkbook.review.queries.strata_cells import was_all_cropland
from sinkbook.review.stated_values import owner_of

#: A rough outline may stray this far beyond the parcels.
_OUTSIDE_SHARE = 0.1


def area_vacated(facts: Facts) -> None:
    if "displacement" not in facts.book:
        return
    each_ha = facts.book["displacement"].area_ha.values
    vacated_ha, area_ha = float(each_ha.sum()), float(facts.account.strata.numbers("area_ha").sum())
    if vacated_ha <= 1.01 * area_ha:
        return
    compared = _("the project's {area:,.1f} ha", area=area_ha)
    message = _(
        "The area_ha of [[displacement]] adds up to {vacated:,.1f} ha vacated, which is more than {whole}. "
        "Give the area that the farming leaves, and check the unit.",
        vacated=vacated_ha,
        whole=compared,
    )
    facts.findings.query(
        "displacement-above-area",
        message,
        kind="contradiction",
        subject="",
        values={"area_ha": vacated_ha},
        compared_with=compared,
        cautious=None,
        key=f"displacement.{each_ha.argmax()}.area_ha",
    )


def drawn_outside(facts: Facts) -> None:
    """A map of the land that receives the farming, given by mistake, would understate the area vacated."""
    for at, moved in enumerate(facts.settings.displacement):
        if moved.polygon is None or facts.land is None:
            continue
        from sinkbook.land.vacated_land import outside_ha

        mapped_ha = float(facts.book["displacement"].mapped_ha.values[at])
        if (beyond_ha := outside_ha(facts.project, moved, facts.land.parcels.shapes)) <= _OUTSIDE_SHARE * mapped_ha:
            continue
        message = _(
            "{outside:,.1f} of the {area:,.1f} ha in {file} lie outside the parcels. Draw the project's land that the "
            "farming leaves, and not the land that receives it.",
            outside=beyond_ha,
            area=mapped_ha,
            file=moved.polygon,
        )
        facts.findings.query(
            "displacement-outside",
            message,
            kind="contradiction",
            subject=owner_of(moved),
            values={"polygon": moved.polygon, "outside_ha": round(beyond_ha, 1)},
            compared_with=_("the project's parcels"),
            cautious=None,
            key=f"displacement.{at}.polygon",
        )


def _against(facts: Facts, moved: Displacement) -> Text | None:
    if moved.exempt in ("grazing_land", "grassland") and not (moved.herd and moved.carrying_capacity):
        return _("no `herd` and carrying_capacity show that the land can carry the animals")
    if (moved.herd or 0) > (moved.carrying_capacity or 0) and moved.exempt != "zero_grazing":
        return _("the herd is larger than the carrying_capacity")
    if "strata" in facts.book and was_all_cropland(facts.account):
        return _("the land_use of every stratum was cropland, and only grazing can be exempt")
    if (moved.soil_factor_after or 0) < (moved.soil_factor_before or 0):
        return _("its soil factors say that the receiving land loses carbon")
    return None


def exemptions(facts: Facts) -> None:
    for at, moved in enumerate(facts.settings.displacement if "displacement" in facts.book else ()):
        if not facts.book["displacement"].exempt.values[at] or (against := _against(facts, moved)) is None:
            continue
        area_ha = float(facts.book["displacement"].area_ha.values[at])
        message = _(
            'The grazing displaced from {area:,.1f} ha on {day} counts no leakage because of exempt = "{exempt}", '
            "but {against}. Mend the entry, or remove the exemption.",
            area=area_ha,
            day=moved.date,
            exempt=moved.exempt,
            against=against,
        )
        facts.findings.query(
            "grazing-exemption-unproved",
            message,
            kind="contradiction",
            subject=f"{moved.date}:{moved.exempt}:{area_ha:g}",
            values={
                "exempt": moved.exempt,
                "area_ha": area_ha,
                "herd": moved.herd,
                "carrying_capacity": moved.carrying_capacity,
            },
            compared_with=_("the conditions of AR-TOOL15 for that exemption"),
            cautious=Cautious(_("the leakage counted"), settings={("displacement", at, "exempt"): None}),
            key=f"displacement.{at}.exempt",
        )


CHECKS = {
    "displacement-above-area": area_vacated,
    "displacement-outside": drawn_outside,
    "grazing-exemption-unproved": exemptions,
}
