"""The case for additionality: the possible uses of the land, barriers, investment and common practice."""

from typing import Literal

from pydantic import model_validator

from sinkbook.core.declaration import setting
from sinkbook.core.findings import suggest
from sinkbook.core.language import _
from sinkbook.core.section import Amount, BadSetting, Fraction, Id, Name, Positive, Section
from sinkbook.project.settings.evidence import Files, evidence_setting
from sinkbook.sheets.source import TableSource


class Alternative(Section):
    """One use that the land could have without income from credits."""

    name: Name = setting(_("Name"))
    kind: Literal["continuation", "project", "forestry", "other"] = setting(
        _("Kind of land use"),
        default="other",
        help=_("The present use going on, the project without credits, slower planting, or something else."),
        words={
            "continuation": _("The present use goes on"),
            "project": _("The project, without income from credits"),
            "forestry": _("Slower or partial planting"),
            "other": _("Other"),
        },
    )
    lawful: bool | None = setting(_("It complies with the law"), default=None)
    noncompliance_share: Fraction | None = setting(
        _("Share of the district that breaks that law"),
        default=None,
        help=_("For an unlawful use: the share of the area of the smallest administrative unit."),
    )
    removals_tco2e: Amount | None = setting(
        _("Removals under this use"),
        unit="t CO2e",
        default=None,
        help=_("AR-ACM0003: a rough figure, to rank the uses when money does not decide."),
    )
    evidence: Files = evidence_setting(_("Files that show that this use is credible, and whether it is lawful."))


class Barrier(Section):
    kind: Literal[
        "investment",
        "institutional",
        "technological",
        "market",
        "tradition",
        "prevailing_practice",
        "ecological",
        "social",
        "tenure",
    ] = setting(
        _("Kind of barrier"),
        words={
            "investment": _("Investment"),
            "institutional": _("Institutional"),
            "technological": _("Technological"),
            "market": _("Market"),
            "tradition": _("Local tradition"),
            "prevailing_practice": _("Prevailing practice"),
            "ecological": _("Ecological conditions"),
            "social": _("Social conditions"),
            "tenure": _("Land tenure"),
        },
    )
    description: str = setting(_("Description"), min_length=1, holds="prose")
    prevents: list[Id] = setting(_("The land uses that it prevents"), min_length=1, holds="land_use")
    lifted_by: str = setting(_("How registration or income from credits lifts it"), default="", holds="prose")
    evidence: Files = evidence_setting()

    @property
    def name(self) -> str:
        """Its description, to stand inside a sentence."""
        return self.description.strip().removesuffix(".")


BENCHMARK_BASES = {
    "government_bonds": _("Government bond rates, with a risk premium that an independent expert supports"),
    "cost_of_financing": _("The cost of financing and the return that lenders and investors ask of like projects"),
    "company": _("The company's own cost of capital, used before, where it is the only possible developer"),
    "sector": _("The return required of investments in farming or forestry"),
    "deposits": _("The bank deposit rate, corrected for the project's risk or the land's opportunity cost"),
}


class Investment(Section):
    analysis: Literal["simple_cost", "comparison", "benchmark"] = setting(
        _("Kind of analysis"),
        words={
            "simple_cost": _("Simple cost analysis"),
            "comparison": _("Comparison of investments"),
            "benchmark": _("Comparison with a benchmark"),
        },
    )
    indicator: Literal["npv", "irr", "payback", "benefit_cost", "unit_cost"] | None = setting(
        _("Indicator that decides"),
        default=None,
        help=_("Left blank, it is net present value."),
        words={
            "npv": _("Net present value"),
            "irr": _("Internal rate of return"),
            "payback": _("Year of payback"),
            "benefit_cost": _("Benefit to cost"),
            "unit_cost": _("Cost of a unit of output"),
        },
    )
    benchmark: Positive | None = setting(
        _("Benchmark"),
        default=None,
        help=_(
            "What the indicator must reach. Left blank, it is the discount rate for the rate of return, and 1 for "
            "benefit to cost."
        ),
    )
    benchmark_basis: Literal["government_bonds", "cost_of_financing", "company", "sector", "deposits"] | None = setting(
        _("Basis of the benchmark"),
        default=None,
        help=_("It must stand for the market's usual return on such a project, not for what you hope to earn."),
        words=BENCHMARK_BASES,
    )
    cash_flows: TableSource | None = setting(
        _("Table of cash flows"),
        default=None,
        help=_("For the whole project area, with subsidies and without income from credits."),
        file_help=_("Leave out the project's own rows where [outlook] gives its costs by the hectare."),
    )
    currency: str = setting(_("Currency"), min_length=1, max_length=20)
    discount_rate: float = setting(
        _("Discount rate"),
        gt=0,
        lt=1,
        help=_("It is the benchmark too, unless you give another."),
        file_help=_("A fraction, such as 0.12."),
    )
    sensitivity: float = setting(
        _("Range of the sensitivity analysis"), default=0.1, ge=0.1, le=0.9, help=_("0.1 is 10% either way.")
    )
    carbon_price: Amount | None = setting(
        _("Expected price of a credit"), default=None, help=_("In the same currency, less the costs of selling.")
    )
    evidence: Files = evidence_setting(_("Files that support the discount rate, the costs and the prices."))

    @model_validator(mode="after")
    def _benchmark_suits(self) -> "Investment":
        chosen = self.indicator or "npv"
        if self.analysis == "simple_cost" and chosen != "npv":
            raise BadSetting(_("Simple cost analysis has no indicator. Remove `indicator`, or use another analysis."))
        if self.benchmark is None:
            if self.analysis == "benchmark" and chosen in ("payback", "unit_cost"):
                raise BadSetting(
                    _("The indicator {name} has no usual benchmark. Give one in `benchmark`.", name=chosen)
                )
        elif self.analysis != "benchmark":
            raise BadSetting(
                _('`benchmark` is only used with analysis = "benchmark". Remove it, or change `analysis`.')
            )
        elif chosen == "npv":
            raise BadSetting(
                _("Net present value must reach 0 at discount_rate. Remove `benchmark`, or give `indicator`.")
            )
        elif chosen == "irr" and self.benchmark >= 1:
            raise BadSetting(_("The benchmark of a rate of return is a fraction. Write 12% as 0.12."))
        return self


class SimilarActivity(Section):
    name: Name = setting(_("Name"))
    registered: bool = setting(_("It is a registered carbon project"), default=False)
    distinction: str = setting(_("What sets the project apart from it"), default="", holds="prose")


class CommonPractice(Section):
    similar: list[SimilarActivity] = setting(_("Similar plantings in the region"), default=[])
    evidence: Files = evidence_setting(_("The survey of the region, also when it found nothing."))


class Registration(Section):
    effect: str = setting(_("How registration lets the project go ahead"), default="", holds="prose")
    evidence: Files = evidence_setting()


class Additionality(Section):
    alternative: list[Alternative] = setting(
        _("Possible uses of the land"),
        default=[],
        max_length=20,
        help=_("List at least the present use going on, and the project without credits."),
    )
    baseline: Id | None = setting(
        _("The most likely use"), default=None, help=_("Needed when the steps leave more than one."), holds="land_use"
    )
    required_by_law: bool | None = setting(_("The law requires the project's activities"), default=None)
    community_evidence: Files = setting(
        _("Evidence of a community project"),
        default=[],
        help=_("ProClima: an organised indigenous, Afro-descendant or peasant community runs it on its land."),
        holds="evidence",
    )
    investment: Investment | None = setting(
        _("Investment analysis"), default=None, help=_("Cash flows that show whether the project pays without credits.")
    )
    barrier: list[Barrier] = setting(
        _("Barriers"),
        default=[],
        max_length=100,
        help=_("Whatever else would stop the project, or another use of the land."),
    )
    common_practice: CommonPractice | None = setting(
        _("Common practice"),
        default=None,
        help=_("Whether others in the region already plant like this without credits."),
    )
    registration: Registration | None = setting(
        _("Effect of registration"), default=None, help=_("How the income from credits changes the decision.")
    )

    @model_validator(mode="after")
    def _names_agree(self) -> "Additionality":
        names = [alternative.name for alternative in self.alternative]
        if twice := [name for name in names if names.count(name) > 1]:
            raise BadSetting(_("Two land uses are called {name}. Rename one.", name=twice[0]))
        for kind in ("project", "continuation"):
            if sum(alternative.kind == kind for alternative in self.alternative) > 1:
                raise BadSetting(_("Only one land use can have the kind {kind}. Make the rest `other`.", kind=kind))
        for name in (self.baseline, *(name for barrier in self.barrier for name in barrier.prevents)):
            if name is not None and name not in names:
                hint = suggest(name, names)
                raise BadSetting(_("{name} is not among the land uses. {hint}", name=name, hint=hint))
        return self
