"""What the outlook assumed or left out, in words for a landowner."""

from collections.abc import Iterator

from sinkbook.calculation.outlook.cases import Outlook, published_curves
from sinkbook.carbon.credit_kinds import LCER, TCER
from sinkbook.carbon.outlook.terms import EXAMPLES
from sinkbook.core.language import Text, _, some
from sinkbook.project.declarations import declaration
from sinkbook.project.settings.outlook import CREDIT_KEYS

#: A note's code, and its words.
Note = tuple[str, Text]
_MOST_CURVES = 2


def notes(outlook: Outlook) -> list[Note]:
    return [*_growth(outlook), *_land(outlook), *_credits(outlook), *_money(outlook)]


def _growth(outlook: Outlook) -> Iterator[Note]:
    account = outlook.calculation.account
    if sources := [Text("{a} ({b})", a=curve.label, b=curve.source) for _at, curve in published_curves(account)]:
        words = _(
            "Growth comes from published figures: {curves}. One site in ten grows less than the low level, and one in "
            "ten more than the high. Local figures should replace them before the project is filed.",
            curves=some(sources, _MOST_CURVES),
        )
        yield "published-growth", words
    else:
        yield "own-growth", _("Growth follows the project's own curves. The stands may grow less than they say.")
    far = [one.message for one in account.findings if one.code == "curve-far-from-sites"]
    if far:
        more = _("{note} Other curves with such a warning: {count}.", note=far[0], count=len(far) - 1)
        yield "curve-far-from-sites", more if far[1:] else far[0]
    if outlook.measured:
        words = _(
            "Past verifications stand as measured. A stratum that is behind its curve is taken to stay behind by the "
            "same share, and one that is ahead to gain only what its curve gains."
        )
        yield "measured-pace", words
    if "long_term_average" not in account.totals:
        words = _(
            "No stand is ever cut. If you plan to harvest, give the species its rotation_years. The credits then fall."
        )
        yield "no-harvest", words
    elif outlook.unit:
        words = _(
            "Stands are cut and replanted, so credits stop at the long-term average of the carbon stored. Any above "
            "it would be lost at the harvest."
        )
        yield "long-term-average", words


def _land(outlook: Outlook) -> Iterator[Note]:
    calculation, account = outlook.calculation, outlook.calculation.account
    if "tables.strata" in outlook.assumed:
        yield "whole-outline", _("The whole outline is planted on the start date.")
    if not (calculation.land and calculation.land.land.cover):
        words = _("The land was not checked against maps. Land that was forest or wetland not long ago may not count.")
        yield "land-unchecked", words
    else:
        totals = calculation.land.book["land_totals"]
        words = _(
            "By the maps, {eligible:,.1f} of the {whole:,.1f} ha in the outlines are eligible. Only they earn credits.",
            eligible=float(totals.eligible_ha.values[0]),
            whole=float(totals.area_ha.values[0]),
        )
        yield "land-eligible", words
    if any(one.code == "baseline-unstated" for one in calculation.findings):
        words = _(
            "Not all is known of the trees and shrubs that stood on the land. What is unknown counts as none, and "
            "any that are cleared lower the result."
        )
        yield "old-vegetation-unknown", words
    if "project.crediting_years" in outlook.assumed and account.years == account.settings.project.crediting_years:
        words = _("No crediting_years is given, so {years} years are taken as an example.", years=account.years)
        yield "years-assumed", words


def _credits(outlook: Outlook) -> Iterator[Note]:
    unstated, (more, less) = outlook.main.plan.rates.unstated, EXAMPLES
    if keys := [key for key in unstated if key != "data_quality"]:
        words = _(
            "The programme's reserve is not known yet ({keys}). A whole reserve of {less}% and one of {more}% are "
            "shown only as examples.",
            keys=keys,
            less=less,
            more=more,
        )
        yield "reserve-example", words
    if "data_quality" in unstated:
        words = _(
            "The deduction for the quality of the data is not known yet (data_quality). {less}% and {more}% are shown "
            "only as examples: it can be from 0 to 40%.",
            less=less,
            more=more,
        )
        yield "quality-example", words
    table = outlook.main.plan.verifications
    if "reserve" in table and (reversed_t := outlook.main.column(table.reversal).values).any():
        words = _(
            "The verification of {year} finds less carbon than was credited, and {count:,.0f} credits are reversed. "
            "The programme may ask you to replace any that the reserve does not cover. That cost is not counted.",
            year=table.names["date"].values[reversed_t.argmax()].year,
            count=float(reversed_t.max()),
        )
        yield "reversal", words
    if outlook.unit == TCER.name:
        words = _(
            "tCERs expire, and each verification issues them anew for the same carbon. Their sum is not tonnes "
            "removed, and each is worth far less than a permanent credit."
        )
        yield "temporary", words
    elif outlook.unit == LCER.name:
        yield "temporary", _("lCERs expire with the crediting period. A loss of carbon means buying replacements.")
    words = _(
        "Nothing is taken off for future fire, pests or drought, nor for imprecise plots. Farming that moves "
        "elsewhere counts only where the project lists it."
    )
    yield "no-losses", words


def lacking_costs(outlook: Outlook) -> list[str]:
    """The costs without which no verdict can be given. A table of cash flows is taken as complete."""
    if outlook.money is None or outlook.money.appraisal.flows.works is None:
        return []
    needed = ("planting_cost_ha", "upkeep_cost_ha")
    return [key for key in needed if key not in outlook.calculation.account.settings.outlook.given(needed)]


def _money(outlook: Outlook) -> Iterator[Note]:
    if (money := outlook.money) is None:
        return
    account, analysis = outlook.calculation.account, outlook.calculation.review.additionality
    wanted = [*CREDIT_KEYS[1:]] if outlook.unit else []
    if money.appraisal.flows.works:
        wanted += ["timber_revenue_ha"] if "long_term_average" in account.totals else []
        wanted += ["thinning_revenue_ha"] if any(one.thinnings for one in account.project.species.entries) else []
    else:
        yield "cash-flow-table", _("The land's costs and revenue are those of the project's table of cash flows.")
        if money.appraisal.flows.year[money.appraisal.flows.alternative == money.project].max() < account.years:
            yield "cash-flows-short", _("That table ends before the crediting period does, so later costs are missing.")
    blank = [*lacking_costs(outlook), *(key for key in wanted if not account.settings.outlook.given((key,)))]
    if blank:
        labels = [declaration(f"outlook.{key}").label for key in blank]
        yield "money-blank", _("Not given, and so counted as 0: {items}.", items=labels)
    words = _(
        "Prices stay the same each year and at every level of growth, and credits are sold as soon as they are "
        "verified. What the land earns today is not taken off."
    )
    yield "prices", words
    if analysis and analysis.break_even_price and (price := analysis.break_even_price.value) is not None:
        fields = {"price": price, "currency": money.prices.currency}
        words = _(
            "The test of additionality needs {price:,.2f} {currency} a credit, on the plan's own curves, to match the "
            "best other use or its benchmark.",
            **fields,
        )
        if analysis.plan is None:
            yearly = _("It sells each tonne in its own year, until [outlook] gives verify_every_years.")
            words = Text("{a} {b}", a=words, b=yearly)
        yield "additionality-price", words
