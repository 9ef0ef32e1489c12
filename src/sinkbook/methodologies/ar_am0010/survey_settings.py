"""The settings of a survey of the old vegetation."""

from typing import Annotated

from pydantic import AfterValidator, model_validator

from sinkbook.core.declaration import RARE, setting
from sinkbook.core.effect import Effect
from sinkbook.core.language import _
from sinkbook.core.section import BadSetting, Day, Section
from sinkbook.project.effects import NEEDED, OWN_RECORD
from sinkbook.project.settings.equations import checked_equation
from sinkbook.sheets.source import TableSource

#: Each variable of a shrub's equation, and the column that it reads.
SHRUB_VARIABLES = {"crown": "crown_area_m2", "h": "height_m", "rcd": "root_collar_cm", "stems": "stem_count"}


class BaselineSurvey(Section):
    date: Day = setting(
        _("Date"),
        help=_("Before planting, it gives the stock that is lost. Repeated, it gives the growth in the baseline."),
        effect=Effect("either", unbounded=OWN_RECORD, blank=NEEDED),
    )
    control: bool = setting(
        _("These are control plots outside the project"),
        default=False,
        help=_("On comparable protected land that borders the project. Each names the stratum that it stands for."),
    )
    plots: TableSource = setting(
        _("Plot table"), help=_("One row for each plot, the empty ones too, with its stratum and its area.")
    )
    trees: TableSource | None = setting(
        _("Table of the old trees"), default=None, help=_("One row for each stem. Its species' equation weighs it.")
    )
    shrubs: TableSource | None = setting(
        _("Table of the shrubs"),
        default=None,
        help=_("One row for each frame that was cut and weighed, or for each shrub that was measured."),
    )
    shrub_agb_kg: Annotated[str, AfterValidator(lambda text: checked_equation(text, *SHRUB_VARIABLES))] | None = (
        setting(
            _("Equation for the above-ground biomass of a shrub"),
            unit="kg",
            default=None,
            help=_(
                "It may use crown (area, m²), h (height, m), rcd (diameter at the base, cm) and stems (their number)."
            ),
            holds="equation",
            place=RARE,
        )
    )
    source: str = setting(_("Source of that equation"), default="", place=RARE)

    @model_validator(mode="after")
    def _measures_something(self) -> "BaselineSurvey":
        if self.trees is None and self.shrubs is None:
            raise BadSetting(_("This survey measures nothing. Name its table of trees, of shrubs, or both."))
        return self
