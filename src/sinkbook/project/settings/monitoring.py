"""The settings of a monitoring: its date, its tables and maps, and how its change is measured."""

from typing import Any, Literal

from pydantic import (
    ValidationInfo,
    field_validator,
    model_validator,
)

from sinkbook.core.declaration import RARE, Place, setting
from sinkbook.core.effect import Effect
from sinkbook.core.language import _
from sinkbook.core.monitoring_dates import ONE_DAY, monitoring_date
from sinkbook.core.section import BadSetting, Day, Fraction, Id, Positive, Section
from sinkbook.project.effects import (
    FIELD_AREA,
    FIELD_MEASURE,
    OWN_RECORD,
    ZERO,
)
from sinkbook.project.settings.earlier_verifications import PublishedStratum, Verified
from sinkbook.project.settings.land import ValueMap
from sinkbook.project.settings.review import Answer
from sinkbook.sheets.source import FORMATS, TableSource


class Subplot(Section):
    below_dbh_cm: Positive = setting(_("Stems under this diameter"), unit="cm", effect=FIELD_MEASURE)
    area_m2: Positive = setting(_("Are counted on this area"), unit="m²", effect=FIELD_AREA)


_REDRAWN = Place(_("Farms that leave, and strata that are split or merged"))
_WAYS_OF_CHANGE = {"independent": _("First monitoring, or new plots"), "remeasured": _("The same plots as last time")}


class Monitoring(Section):
    date: Day = setting(
        _("Date"),
        help=_("The day on which the fieldwork ended. It closes a period."),
        file_help=_("The first day after the period. The last day may be given in its place."),
        or_else="last_day",
        example="{later}",
    )
    last_day: Day | None = setting(
        _("Last day of the period"),
        default=None,
        help=_("The day before the date, as registries state it. Either of the two is enough."),
    )
    plots: TableSource | None = setting(
        _("Plot table"),
        default=None,
        help=_("One row for each plot, the empty ones too, with its stratum and its area. {formats}", formats=FORMATS),
        file_help=_("Without one, plots that have no trees cannot be seen."),
        example='"monitoring-1/plots.csv"',
    )
    trees: TableSource | None = setting(
        _("Tree table"),
        default=None,
        help=_("One row for each stem, with its plot and its diameter. It may be in the same workbook."),
        example='"monitoring-1/trees.csv"',
    )
    change: Literal["independent", "remeasured"] = setting(
        _("How change is measured"),
        default="independent",
        help=_("Measuring the same plots as last time usually gives a smaller error."),
        words=_WAYS_OF_CHANGE,
    )
    change_by_stratum: dict[str, Literal["independent", "remeasured"]] = setting(
        _("Strata whose change is measured the other way"),
        default={},
        help=_("For a stratum that has new plots while the others keep theirs, or the other way round."),
        place=RARE,
        holds="stratum",
        headings=(_("Stratum"), _("How change is measured")),
        words=_WAYS_OF_CHANGE,
    )
    lost_plots: dict[str, str] = setting(
        _("Permanent plots that could not be reached"),
        default={},
        help=_("They are left out of the change. A plot whose trees were lost is not one of these: it counts as 0."),
        place=RARE,
        headings=(_("Plot"), _("Why it could not be reached")),
    )
    shrub_cover: dict[str, Fraction] = setting(
        _("Measured shrub cover"),
        default={},
        place=RARE,
        holds="stratum",
        headings=(_("Stratum"), _("Cover")),
        effect=Effect("higher", range="project_shrub_cover", unbounded=OWN_RECORD, blank=ZERO),
        symbol="CC_SHRUB",
    )
    no_decrease: list[Id] = setting(
        _("Strata not measured this time"),
        default=[],
        help=_(
            "Their last stock is carried forward. Refused after a fire, thinning or harvest. A stratum that was never "
            "measured gains nothing until its first plots."
        ),
        place=RARE,
        holds="stratum",
    )
    no_decrease_evidence: str = setting(
        _("Evidence that their cover has not fallen"),
        default="",
        help=_("A file in the project folder."),
        place=RARE,
        holds="evidence",
    )
    parts: TableSource | None = setting(
        _("Table of split and merged strata"),
        default=None,
        help=_(
            "Splits or merges strata from this monitoring on, or takes hectares out of the project. Give a sheet with "
            "the columns “stratum”, for the new name, and “parent”, for the stratum that the land comes from. To "
            "merge, give several parents one new name. To split, add the column “area (ha)” or “parcel”. For land "
            "that leaves, write yes in the column “left”."
        ),
        place=_REDRAWN,
    )
    left_parcels: list[Id] = setting(
        _("Parcels that have left the project"),
        default=[],
        help=_("Name each once, at the first monitoring after it left. Keep its outline in the parcels' file."),
        place=_REDRAWN,
    )
    drawn: TableSource | None = setting(
        _("Table of the plots as drawn"),
        default=None,
        help=_("From sinkbook plots. It shows which plots moved or were never measured."),
        place=RARE,
    )
    biomass_map: ValueMap | None = setting(
        _("Map of above-ground biomass"),
        unit="t/ha",
        default=None,
        help=_("A GeoTIFF for continuous monitoring. Each stratum is credited the lower of map and plots."),
        place=RARE,
    )
    auxiliary_map: ValueMap | None = setting(
        _("Map for double sampling"),
        default=None,
        help=_("A GeoTIFF of biomass or canopy height. It gives each plot its auxiliary value."),
        place=RARE,
    )
    subplots: list[Subplot] = setting(_("Nested subplots"), default=[], place=RARE)
    dead_wood: TableSource | None = setting(_("Table of measured dead wood"), default=None, place=RARE)
    litter: TableSource | None = setting(_("Table of measured litter"), default=None, place=RARE)
    published: list[PublishedStratum] = setting(
        _("Published figures"),
        default=[],
        help=_("For an earlier verification whose field sheets you do not have. They take the place of plots."),
        add=_("Add a stratum's published figures"),
    )
    verified: Verified | None = setting(
        _("What the registry issued"),
        default=None,
        help=_("For a period that was verified before you came to Sinkbook. Its credits then stand as if sealed."),
        add=_("Enter what the registry issued"),
    )
    answers: dict[str, Answer] = setting(
        _("Answers for this period"),
        default={},
        help=_("From the second verification on, the conditions that must hold in every period are confirmed here."),
    )

    @property
    def stated_day(self) -> Day:
        """The day as the user gave it. A period that ends on 31 December must not take the next year's census."""
        return self.last_day or self.date

    @model_validator(mode="before")
    @classmethod
    def _date_from_last_day(cls, entry: Any) -> Any:
        day = monitoring_date(entry)
        return {"date": day, **entry} if day else entry

    @model_validator(mode="before")
    @classmethod
    def _change_given_by_stratum(cls, entry: Any) -> Any:
        """`change` may itself be the table by stratum. The strata that it does not name are then independent."""
        if isinstance(entry, dict) and isinstance(entry.get("change"), dict) and "change_by_stratum" not in entry:
            return entry | {"change": "independent", "change_by_stratum": entry["change"]}
        return entry

    @field_validator("last_day")
    @classmethod
    def _is_day_before_date(cls, last_day: Day | None, earlier: ValidationInfo) -> Day | None:
        if last_day and (day := earlier.data.get("date")) and last_day + ONE_DAY != day:
            message = _(
                "The last day of the period, {last_day}, is not the day before its date, {day}. Keep one of the two.",
                last_day=last_day,
                day=day,
            )
            raise BadSetting(message)
        return last_day
