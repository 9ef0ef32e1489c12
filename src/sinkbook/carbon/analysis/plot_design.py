"""How many plots each stratum needs (AR-TOOL03), and the precision to expect from them."""

from collections.abc import Sequence
from dataclasses import dataclass

from sinkbook.book import Book, Formula, Input, Names, Parameter, Table
from sinkbook.book.expression import Expr, maximum, normal_z, round_up, rounded, sqrt, student_t, total, where
from sinkbook.carbon.citations import OWN_RULE, TOOL14, Document
from sinkbook.core.language import Text, _
from sinkbook.project.settings.land import Sampling

TOOL03 = Document("AR-TOOL03 v02.1")
M2_PER_HA = 10_000
LEAST_PLOTS = 3
#: Below this many plots, the normal value understates Student's t.
SMALL_SAMPLE = 30


@dataclass(frozen=True)
class Expectation:
    """What a stratum's plots should show, in any one unit. A pilot needs neither `mean` nor `sd`."""

    stratum: str
    area_ha: float
    mean: float | None = None
    sd: float | None = None


def design_plots(
    expected: Sequence[Expectation],
    sampling: Sampling,
    confidence: float,
    alone: bool,
    origin: Text | None,
    pilot_source: str = OWN_RULE,
) -> Book:
    """A book of the tables `strata` and `design`. With no `origin` for the expected values, it is the pilot's."""
    assert sampling.plot_area_m2 is not None
    book = Book()
    strata, design = (
        book.table("strata", _("Strata"), len(expected), index="i"),
        book.table("design", _("Plot design"), None),
    )

    def setting(name: str, value: float, label: Text, unit: str = "", *, symbol: str) -> Parameter:
        return book.parameter(Parameter(name, value, label, unit, "project.toml", symbol=symbol))

    plot_area_m2 = setting("plot_area_m2", sampling.plot_area_m2, _("Plot area"), "m²", symbol="A_PLOT")
    intensity = setting("pilot_intensity", sampling.pilot_intensity, _("Intensity of the pilot"), symbol="f_PILOT")
    strata.stratum = Names([each.stratum for each in expected], _("Stratum"))
    strata.area_ha = Input([each.area_ha for each in expected], _("Area"), "ha", symbol="A")
    strata.room = Formula(
        strata.area_ha * M2_PER_HA / plot_area_m2, _("Plots that would cover the area"), "", TOOL03, symbol="N"
    )
    strata.pilot_plots = Formula(
        _whole(strata.room * intensity), _("Pilot plots"), "", pilot_source, whole=True, symbol="n_PILOT"
    )
    design.pilot_plots = Formula(total(strata.pilot_plots), _("Pilot plots"), "", pilot_source, whole=True)
    if origin is None:
        strata.plots = Formula(strata.pilot_plots, _("Plots"), "", pilot_source, whole=True, symbol="n")
        design.plots = Formula(total(strata.plots), _("Plots"), "", pilot_source, whole=True)
        return book
    level = setting("confidence", confidence, _("Confidence level"), symbol="CL")
    precision = setting("precision", sampling.precision, _("Precision sought"), symbol="u_MAX")
    strata.mean = Input([each.mean for each in expected], _("Expected mean"), "", origin, symbol="b")
    strata.sd = Input([each.sd for each in expected], _("Expected standard deviation"), "", origin, symbol="s")
    strata.weight = Formula(strata.area_ha / total(strata.area_ha), _("Share of the area"), "", TOOL03, symbol="w")
    strata.weighted_mean = Formula(strata.weight * strata.mean, _("Weighted mean"), "", TOOL03, symbol="b_W")
    if alone:
        share = _sample_size(strata, strata.room, strata.sd, strata.sd**2, precision * strata.mean, level)
    else:
        share = _share_of_sample(strata, design, precision, level)
    strata.plots = Formula(maximum(LEAST_PLOTS, _whole(share)), _("Plots"), "", TOOL03, whole=True, symbol="n")
    design.plots = Formula(total(strata.plots), _("Plots"), "", TOOL03, whole=True)
    _add_expected_precision(strata, design, level)
    return book


def _whole(plots: Expr) -> Expr:
    """Rounded up, once binary noise is gone: 0.5% of 200 is 1."""
    return round_up(rounded(plots, 9))


def _share_of_sample(strata: Table, design: Table, precision: Expr, level: Expr) -> Expr:
    strata.weighted_sd = Formula(strata.weight * strata.sd, _("Weighted standard deviation"), "", TOOL03, symbol="s_W")
    strata.weighted_variance = Formula(strata.weight * strata.sd**2, _("Weighted variance"), "", TOOL03, symbol="V_W")
    design.spread = Formula(total(strata.weighted_sd), _("Weighted standard deviation"), "", TOOL03)
    margin = precision * total(strata.weighted_mean)
    size = _sample_size(design, total(strata.room), design.spread, total(strata.weighted_variance), margin, level)
    return where(design.spread > 0, size * strata.weighted_sd / design.spread, 0)


def _sample_size(table: Table, room: Expr, spread: Expr, variance: Expr, margin: Expr, level: Expr) -> Expr:
    def size(t: Expr) -> Expr:
        return room * t**2 * spread**2 / (room * table.margin**2 + t**2 * variance)

    table.margin = Formula(margin, _("Margin of error sought"), "", TOOL03, symbol="E")
    table.first_size = Formula(
        _whole(size(normal_z(level))), _("Sample size with the normal value"), "", TOOL03, symbol="n_0"
    )
    small = student_t(level, maximum(1, table.first_size - 1))
    table.t = Formula(
        where(table.first_size < SMALL_SAMPLE, small, normal_z(level)), _("Value of t"), "", TOOL03, symbol="t_VAL"
    )
    table.sample_size = Formula(size(table.t), _("Sample size, unrounded"), "", TOOL03, symbol="n_1")
    return table["sample_size"]


def _add_expected_precision(strata: Table, design: Table, level: Expr) -> None:
    """As the monitoring will work it out: with Student's t, and no finite-population term."""
    source, label = TOOL14("eq. 15"), _("Expected uncertainty")
    own = student_t(level, strata.plots - 1) * strata.sd / sqrt(strata.plots)
    strata.uncertainty = Formula(where(strata.mean > 0, own / strata.mean, 0), label, "", source, symbol="u")
    variance = (strata.weight * strata.sd) ** 2 / strata.plots
    strata.variance = Formula(variance, _("Its part of the variance of the mean"), "", source, symbol="V")
    half_width = student_t(level, design.plots - strata.size) * sqrt(total(strata.variance))
    design.uncertainty = Formula(half_width / total(strata.weighted_mean), label, "", source, symbol="u")
