"""project.toml as typed sections."""

from typing import Any, Literal

from pydantic import model_validator

from sinkbook.core.declaration import setting
from sinkbook.core.effect import NO_CREDIT
from sinkbook.core.language import _
from sinkbook.core.methodology_folders import MethodologyFolder
from sinkbook.core.monitoring_dates import date_meant
from sinkbook.core.section import Rare, Section
from sinkbook.project.effects import FOR_REQUIREMENTS
from sinkbook.project.settings.additionality import Additionality
from sinkbook.project.settings.baseline import Baseline
from sinkbook.project.settings.density_and_errors import MonteCarlo, QualityControl, WoodDensity
from sinkbook.project.settings.establishment import Establishment
from sinkbook.project.settings.events import Emission, Fire, Harvest
from sinkbook.project.settings.general import Crediting, General, Override, Tables
from sinkbook.project.settings.land import Land, Sampling
from sinkbook.project.settings.leakage import Displacement, OtherLeakage
from sinkbook.project.settings.monitoring import Monitoring
from sinkbook.project.settings.outlook import Outlook
from sinkbook.project.settings.reasons import Reason
from sinkbook.project.settings.review import Answer, Disturbance, Risk
from sinkbook.project.settings.shares import Shares
from sinkbook.project.settings.trees import Heights, Species
from sinkbook.sheets.spec import ColumnSpec

FORMAT = 1


class Settings(Section):
    """The sections that methodologies share. A project is read as `AllSettings`, which adds each one's own."""

    format: Literal[1] = setting(_("Format version"), example="1", preset=True)
    project: General = setting(_("Project"))
    crediting: Crediting = setting(_("Crediting"), default_factory=Crediting.model_construct)
    site: dict[str, Any] = setting(
        _("Values that all strata share"),
        default={},
        help=_("These values apply to each stratum that has none of its own."),
        file_help=_("Any column of the strata table may stand here."),
    )
    tables: Tables = setting(
        _("Strata table"),
        default_factory=Tables.model_construct,
        file_help=_("One row for each stratum. CSV, xlsx, xls, ods and Parquet all do."),
    )
    species: dict[str, Species] = setting(
        _("Tree species"),
        default={},
        help=_("Each species needs an equation that turns a stem's measurements into biomass."),
        file_help=_(
            "One entry for each species; [species.default] serves all others. `sinkbook defaults` lists published "
            "values."
        ),
        add=_("Add a species"),
        example='"Tectona grandis"',
    )
    heights: Heights = setting(
        _("Heights"),
        default_factory=Heights.model_construct,
        file_help=_("The model for heights that were not measured."),
    )
    wood_density: Rare[WoodDensity] = setting(_("Wood density look-up"), default_factory=WoodDensity.model_construct)
    monitoring: list[Monitoring] = setting(
        _("Monitorings"),
        default=[],
        max_length=200,
        file_help=_("One entry for each inventory. List every plot in the plot table, the empty ones too."),
        add=_("Add a monitoring"),
    )
    establishment: Rare[list[Establishment]] = setting(
        _("Planting and survival records"),
        default=[],
        max_length=200,
        help=_("They change no figure. Sinkbook holds them against the strata and the plots."),
        effect=FOR_REQUIREMENTS,
    )
    fire: Rare[list[Fire]] = setting(
        _("Fires"),
        default=[],
        help=_("Each fire larger than the country's smallest forest, and any burning to prepare the site."),
    )
    harvest: Rare[list[Harvest]] = setting(
        _("Thinnings and harvests"),
        default=[],
        help=_("Cuts that took place. The carbon lost shows in the next monitoring."),
    )
    displacement: Rare[list[Displacement]] = setting(
        _("Displaced farming"), default=[], help=_("Cattle or crops that moved elsewhere because of the project.")
    )
    other_leakage: Rare[list[OtherLeakage]] = setting(
        _("Other leakage"),
        default=[],
        help=_("Any other emission that the project causes outside its land, or why there is none."),
    )
    qa: Rare[list[QualityControl]] = setting(
        _("Quality control"),
        default=[],
        max_length=200,
        help=_("A second crew's measurements, or records typed again, to check a monitoring."),
        effect=NO_CREDIT,
    )
    monte_carlo: Rare[MonteCarlo] = setting(
        _("Error model for Monte Carlo"), default_factory=MonteCarlo.model_construct, effect=NO_CREDIT
    )
    emission: Rare[list[Emission]] = setting(_("Fuel, fertiliser, transport and roads"), default=[])
    land: Rare[Land | None] = setting(
        _("Land"),
        default=None,
        help=_("Give the outlines of the parcels, and then land cover maps. Without them, type each stratum's area."),
        add=_("Add the parcels"),
    )
    shares: Rare[Shares] = setting(
        _("Holders and their shares"),
        default_factory=Shares.model_construct,
        help=_("Who holds each parcel, and how the credits are shared. Each holder gets a statement."),
        effect=NO_CREDIT,
    )
    sampling: Rare[Sampling] = setting(_("Plot design"), default_factory=Sampling.model_construct, effect=NO_CREDIT)
    outlook: Rare[Outlook] = setting(
        _("Outlook"),
        default_factory=Outlook.model_construct,
        help=_("Your own prices and costs, to see whether the project pays. Without them it shows the credits alone."),
        effect=NO_CREDIT,
    )
    baseline: Rare[Baseline] = setting(
        _("Approach to the baseline"), default_factory=Baseline.model_construct, effect=FOR_REQUIREMENTS
    )
    additionality: Rare[Additionality] = setting(
        _("Baseline and additionality"), default_factory=Additionality.model_construct, effect=FOR_REQUIREMENTS
    )
    risk: Rare[list[Risk]] = setting(
        _("Risks of reversal"), default=[], help=_("Fire, pests, a change of owner or of law: each with its measures.")
    )
    disturbance: Rare[list[Disturbance]] = setting(
        _("Disturbance log"),
        default=[],
        help=_("A record of damage. It changes no figure: the loss shows in the next monitoring."),
        effect=FOR_REQUIREMENTS,
    )
    answers: Rare[dict[str, Answer]] = setting(_("Answers"), default={}, help=_("Your answers to the requirements."))
    reason: Rare[list[Reason]] = setting(
        _("Reasons for queries"), default=[], help=_("A written reason closes a query while its values stay the same.")
    )
    parameters: Rare[dict[str, Override]] = setting(
        _("Parameters"), default={}, help=_("Your own value for any published default, with its source.")
    )

    @model_validator(mode="after")
    def _name_checked_monitorings_by_date(self) -> "Settings":
        """A [[qa]] entry may name its monitoring by the last day. From here on it holds the date."""
        dates = {monitoring.date for monitoring in self.monitoring}
        for entry in self.qa:
            entry.monitoring = date_meant(entry.monitoring, dates)
        return self


def own_keys(folder: MethodologyFolder) -> list[str]:
    """The sections and the keys of [crediting] that a methodology's folder declares."""
    own = folder.module("settings")
    sections, crediting = (getattr(own, name, Section).model_fields for name in ("Sections", "Crediting"))
    return [*sections, *(f"crediting.{key}" for key in crediting)]


def own_columns(folder: MethodologyFolder) -> tuple[ColumnSpec, ...]:
    """The columns of the strata table that a methodology's folder declares."""
    return getattr(folder.module("settings"), "STRATA_COLUMNS", ())
