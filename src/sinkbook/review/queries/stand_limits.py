"""Queries sizes that no stand has: diameters against heights, and stems and basal area per hectare.

They catch a girth, a wrong unit or a wrong plot area whatever the header says.
"""

import math

import numpy as np

from sinkbook.core.language import Text, _, some
from sinkbook.core.queries import Cautious
from sinkbook.project.cautious_plots import Array, times
from sinkbook.review.queries.samples import Sample, Visit, scaled_samples
from sinkbook.sheets.spec import Sheet

#: Metres of height for each cm of diameter. At the 61 sites of Chave et al. (2014) that have heights, the median stem
#: of 5 cm or more has from 0.32 to 1.44, and under 0.4 at only two, both in Tanzania.
STOUTEST, SLENDEREST = 0.4, 2.2
_SLENDERNESS = _("0.4 to 2.2 m of height for each cm of diameter, around the felled trees of Chave et al. (2014)")
#: Stands commonly hold 10 to 60 m²/ha, and in rare cases 150. A stratum's mean may be a quarter above the common range.
COMMON_M2_HA, MOST_M2_HA = 60, 75
_BASAL_AREA = _("10 to 60 m²/ha, the common range in the Code of Forest Mensuration Practice, section 3.3")
#: Of 1,435 records of Bukoski et al. (2022) with a planting density, the densest has 27,777 stems/ha.
MOST_STEMS_HA = 30_000
_STEMS = _("30,000 stems/ha, above the densest of 1,435 plantation records of Bukoski et al. (2022)")
_SAMPLED = 5000


def odd_slenderness(dbh_cm: Array, height_m: Array) -> float | None:
    """Return the typical stem's metres of height for each cm of diameter, if that is outside what stands have."""
    paired = np.flatnonzero((dbh_cm > 0) & (height_m > 0))
    sample = paired[:: len(paired) // _SAMPLED + 1]
    # Saplings are far more slender than trees, as their diameter is taken near the tip.
    grown = sample[(height_m[sample] >= 6) | (dbh_cm[sample] >= 10)]
    if len(grown) < 5:
        return None
    slenderness = float(np.median(height_m[grown] / dbh_cm[grown]))
    return None if STOUTEST <= slenderness <= SLENDEREST else slenderness


def check_stand_limits(visit: Visit) -> None:
    if visit.inventory.trees is None or not visit.has_stems:
        return
    sheet, dbh_cm = visit.inventory.trees.sheet, visit.of_stems("dbh_cm")
    _check_slenderness(visit, sheet)
    # Seedlings that have no diameter at breast height may stand far closer than trees.
    sized = dbh_cm > 0
    stems_ha = visit.of_stems("stems_per_ha")
    if not sized.all():
        stems_ha, dbh_cm = np.where(sized, stems_ha, 0), np.where(sized, dbh_cm, 0)
    basal_m2_ha = visit.by_plot(stems_ha * dbh_cm * dbh_cm) * (math.pi / 40_000)
    if over := _means_over(visit, basal_m2_ha, MOST_M2_HA):
        message = _(
            "The plots' mean basal area in m²/ha is high in these strata: {strata}. Stands commonly hold 10 to 60. "
            "Check whether “{header}” holds girths or mm, whether the plot areas are in m², and whether several plots "
            "or censuses share one name.",
            strata=_listed(over),
            header=sheet.header("dbh_cm"),
        )
        _query(visit, sheet, "basal-area-high", message, over, _BASAL_AREA, COMMON_M2_HA)
    if over := _means_over(visit, visit.by_plot(stems_ha), MOST_STEMS_HA):
        message = _(
            "The plots' mean number of stems per hectare is high in these strata: {strata}. The densest plantations "
            "have under 30,000. Check whether the plot areas are in m², and whether several plots or censuses share "
            "one name.",
            strata=_listed(over),
        )
        _query(visit, sheet, "stems-too-many", message, over, _STEMS, MOST_STEMS_HA)


def _means_over(visit: Visit, by_plot: Array, most: float) -> dict[Sample, float]:
    return {sample: mean for sample in visit.samples if (mean := float(by_plot[sample.plots].mean())) > most}


def _listed(means: dict[Sample, float]) -> Text:
    return some(Text("{name} ({mean:,.0f})", name=sample.name, mean=mean) for sample, mean in means.items())


def _query(
    visit: Visit, sheet: Sheet, code: str, message: Text, means: dict[Sample, float], source: Text, bound: float
) -> None:
    factors = {sample: bound / mean for sample, mean in means.items()}
    cautious = scaled_samples(_("those strata scaled down to that bound"), factors)
    values = {sample.name: round(mean) for sample, mean in means.items()}
    visit.query(code, message, values, source, cautious, "plausibility", **sheet.at(None, "dbh_cm"))


def _scaled(visit: Visit, words: Text, column: str, factor: float) -> Cautious:
    return Cautious(words, columns={f"trees.{column}": times(visit.stems, factor)})


def _check_slenderness(visit: Visit, sheet: Sheet) -> None:
    if (ratio := odd_slenderness(visit.of_stems("dbh_cm"), visit.of_stems("height_m"))) is None:
        return
    cause = _("If this column holds girths or mm, say so in its header: girth_cm or dbh_mm.")
    if ratio > SLENDEREST:
        cause = _("If diameters are in inches or metres, or heights in feet, put the unit in the header.")
        cautious = _scaled(visit, _("the heights taken as feet"), "height_used_m", 0.3048)
    elif ratio * math.pi < STOUTEST:
        cautious = _scaled(visit, _("the diameters taken as mm"), "dbh_cm", 0.1)
    else:
        cautious = _scaled(visit, _("the diameters taken as girths"), "dbh_cm", 1 / math.pi)
    message = _(
        "The typical stem has {ratio:.2g} m of height for each cm of diameter, where 0.5 to 1.5 is usual. {cause}",
        ratio=ratio,
        cause=cause,
    )
    values = {"m per cm": round(ratio, 2)}
    visit.query("unit-doubtful", message, values, _SLENDERNESS, cautious, "plausibility", **sheet.at(None, "dbh_cm"))
