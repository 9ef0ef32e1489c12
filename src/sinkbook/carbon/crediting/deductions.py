"""What uncertainty and poor data take off the net removals."""

from sinkbook.book import Formula, Input, Parameter, Table
from sinkbook.book.expression import (
    BLANK,
    Expr,
    Running,
    Term,
    absolute,
    equal,
    first_given,
    maximum,
    minimum,
    rounded,
    total,
    where,
)
from sinkbook.carbon.account import TCO2E, TCO2E_HA, Account
from sinkbook.carbon.citations import TOOL14
from sinkbook.carbon.crediting.sealed_periods import add_corrections
from sinkbook.carbon.step_formulas import step_formula
from sinkbook.carbon.steps import CREDITABLE, DEAD_WOOD, LITTER, QUALITY_DEDUCTION, SAMPLING_DEDUCTION
from sinkbook.core.language import Text, _
from sinkbook.defaults.factors import factors
from sinkbook.project.declarations import declaration

_DISCOUNT = TOOL14("Appendix 2")
#: The largest uncertainty of each band after the first, and the share of the half-width that it deducts.
_BANDS = ((0.15, 0.25), (0.20, 0.50), (0.30, 0.75))


def _rounded_for_limits(uncertainty: Expr) -> Expr:
    """Round the uncertainty, so that exactly 15% falls in the band up to 15%. A blank counts as 100%."""
    return rounded(first_given(uncertainty, 1), 12)


def discount_share(account: Account, uncertainty: Expr) -> Expr:
    share: Term = 1
    for limit, deducted in reversed(_BANDS):
        share = where(_rounded_for_limits(uncertainty) <= limit, deducted, share)
    return where(_rounded_for_limits(uncertainty) <= account.default("precision"), 0, share)


def band_limits(account: Account) -> list[float]:
    """The largest uncertainty of each band, from the one that has no deduction."""
    return sorted([account.default("precision").value, *(limit for limit, _deducted in _BANDS)])


def add_uncertainty(account: Account, periods: Table, of_net: str | None = None) -> None:
    """Add the uncertainty of the change in trees. With `of_net`, a citation, it is that of the net removals."""
    rows = account.book["stratum_periods"]
    rows.dead_matter_stock = Formula(
        rows.area_ha * rows.dead_matter_tco2e_ha, _("Stock of dead wood and litter"), TCO2E, _DISCOUNT, symbol="C_DOM"
    )
    share = where(periods.tree_stock > 0, total(rows.dead_matter_stock, rows.interval) / periods.tree_stock, 0)
    periods.error_factor = Formula(
        1 + share, _("Trees, dead wood and litter over trees"), "", _DISCOUNT, symbol="f_DOM"
    )
    periods.error = Formula(
        periods.error_factor * periods.half_width,
        _("Half-width with dead wood and litter"),
        TCO2E,
        _DISCOUNT,
        symbol="HW_ALL",
    )
    error, estimate = (periods.error, periods.net) if of_net else (periods.half_width, periods.trees)
    periods.uncertainty = Formula(
        where(equal(error, 0), 0, where(equal(estimate, 0), BLANK, error / absolute(estimate))),
        _("Uncertainty"),
        "",
        of_net or TOOL14("eq. 2"),
        optional=True,
        symbol="u_ΔC",
    )
    if account.pools & {DEAD_WOOD.name, LITTER.name}:
        account.findings.cite_interpretation("pools-carry-error")


def banded(account: Account, periods: Table) -> Expr:
    """Return the deduction of AR-TOOL14: a share of the half-width that grows in bands with the uncertainty."""
    periods.discount_share = Formula(
        discount_share(account, periods.uncertainty),
        _("Share of the half-width that is deducted"),
        "",
        _DISCOUNT,
        symbol="f_UNC",
    )
    return periods.discount_share * periods.error


def above_precision(account: Account, periods: Table, deduction: Expr) -> Expr:
    return where(_rounded_for_limits(periods.uncertainty) > account.default("precision"), deduction, 0)


def quality(account: Account, periods: Table, less: Term, source: str) -> Expr:
    """Return the quality deduction: its rate times the change in trees, dead wood and litter, after taking off `less`.

    When those pools shrink the deduction is negative, but it gives back no more than was deducted so far.
    """
    by_species = "quality_rate" in account.book["species"]
    rate = _weighted_rate(account, periods, source) if by_species else account.book.parameters["quality_rate"]
    account.findings.cite_interpretation("quality-base")
    if {"ipcc_density_own_ratio", "ipcc_density"} & set(quality_classes(account)):
        account.findings.cite_interpretation("quality-density-rows")
    return quality_at_rate(periods, rate, less, source)


def quality_at_rate(periods: Table, rate: Expr, less: Term, source: str) -> Expr:
    """The formula of `quality`, for any table with the pools' changes and a link to the row before."""
    base = periods.trees + periods.dead_wood + periods.litter - less
    periods.quality_unbounded = Formula(
        rate * base, _("Quality discount before its bound"), TCO2E, source, symbol="D_Q0"
    )
    periods.quality_sum = Formula(Running("sum", periods.quality_unbounded), _("Sum of those so far"), TCO2E, source)
    # A running total that is never let below 0 equals the free total less its lowest point below 0.
    bounded = periods.quality_sum - minimum(0, Running("min", periods.quality_sum))
    periods.quality_so_far = Formula(
        maximum(0, bounded), _("Quality deductions so far"), TCO2E, source, symbol="D_Q,CUM"
    )
    return maximum(periods.quality_unbounded, -periods.previous.quality_so_far.otherwise(0))


def _weighted_rate(account: Account, periods: Table, source: str) -> Expr:
    """Each species' rate, weighted by its share of the tree stock at the period's end."""
    trees, plots, rows = (account.book[name] for name in ("trees", "plots", "stratum_periods"))
    label = _("Stock times its quality discount")
    trees.discounted_tco2e_ha = Formula(
        trees.tco2e_ha * trees.species.quality_rate, label, TCO2E_HA, source, symbol="c_Q"
    )
    discounted = total(trees.discounted_tco2e_ha, trees.plot)
    if "whole_agb_t_ha" in plots:
        discounted = where(plots.whole_agb_t_ha > 0, plots.tco2e_ha * plots.species.quality_rate, discounted)
    plots.discounted_tco2e_ha = Formula(discounted, label, TCO2E_HA, source, symbol="c_Q")
    stock = total(plots.tco2e_ha, plots.part)
    # Published figures do not tell the species apart, so they take the highest rate.
    unknown = account.book.parameters["quality_rate"] if "published_plots" in rows else 0
    rows.quality_rate = Formula(
        where(stock > 0, total(plots.discounted_tco2e_ha, plots.part) / stock, unknown),
        _("Quality discount of this monitoring's plots"),
        "",
        source,
        symbol="q",
    )
    rows.discounted_stock = Formula(
        rows.tree_stock * rows.sample.quality_rate.otherwise(0), label, TCO2E, source, symbol="C_Q"
    )
    stands = periods.tree_stock > 0
    periods.stock_quality_rate = Formula(
        where(stands, total(rows.discounted_stock, rows.interval) / periods.tree_stock, 0),
        _("Quality discount, weighted by each species' stock"),
        "",
        source,
        symbol="q",
    )
    # With no stock left there is nothing to weight by, so a total loss takes the rate of the stock that was lost.
    return where(stands, periods.stock_quality_rate, periods.previous.stock_quality_rate.otherwise(0))


def quality_classes(account: Account) -> list[str | None]:
    """Each species' own class of data quality, or else the project's."""
    usual = account.settings.crediting.data_quality
    return [entry.data_quality or usual for entry in account.project.species.entries]


def add_quality_rate(account: Account) -> None:
    """The parameter `quality_rate`. Where species differ it is their highest, and each has its own in its table."""
    levels, published = (
        quality_classes(account) or [account.settings.crediting.data_quality],
        factors("quality_discount"),
    )
    if None in levels:
        account.stated("crediting.data_quality", name="quality_rate")
        return
    rates = [published.values[str(level)] for level in levels]
    worst = declaration("crediting.data_quality").words[str(levels[rates.index(max(rates))])]
    label = _("{what}: {part}", what=_("Quality discount"), part=worst)
    source = account.cite_rule("quality_classes")
    account.book.parameter(Parameter("quality_rate", max(rates), label, "", source, symbol="q"))
    if len(set(rates)) > 1:
        account.book["species"].quality_rate = Input(
            rates,
            _("Quality discount"),
            "",
            source,
            lambda row: Text("{source}: {key}", source=source, key=levels[row]),
            symbol="q",
        )


def set_sampling_deduction(periods: Table, expr: Term, source: str = _DISCOUNT) -> None:
    periods.sampling_deduction = step_formula(SAMPLING_DEDUCTION, expr, source)


def set_quality_deduction(periods: Table, expr: Term, source: str) -> None:
    periods.quality_deduction = step_formula(QUALITY_DEDUCTION, expr, source)


def add_creditable(account: Account, periods: Table, source: str) -> None:
    """Take every declared deduction off the net removals, and then apply the ledger's corrections.

    The sampling and quality deductions are 0 unless they were set. Any other declared deduction must have its formula.
    """
    for step in SAMPLING_DEDUCTION, QUALITY_DEDUCTION:
        if step.name not in periods:
            periods[step.name] = step_formula(step, 0, source)
    creditable = account.steps.of("net", "deduction").signed_sum(periods)
    periods.creditable = step_formula(CREDITABLE, creditable, source)
    add_corrections(account, periods)


def require_precision(account: Account, periods: Table) -> None:
    limit = account.default("precision").value
    for inventory, uncertainty in zip(account.project.inventories, periods.uncertainty.values.tolist(), strict=True):
        if not round(uncertainty, 12) <= limit:
            message = _(
                "The uncertainty of the period to {day} is {found}, and at most {limit:.0%} is allowed. "
                "Measure more plots.",
                day=inventory.monitoring.date,
                found=_("{share:.1%}", share=uncertainty) if uncertainty == uncertainty else _("unbounded"),
                limit=limit,
            )
            account.findings.failed("precision", message, key=inventory.key)
