"""The records of what was planted, and of how much of it lives."""

from pydantic import model_validator

from sinkbook.core.declaration import setting
from sinkbook.core.language import _
from sinkbook.core.section import BadSetting, Section
from sinkbook.sheets.source import TableSource


class Establishment(Section):
    """A sealed file must stay as it is, so records made after a seal go in a further entry."""

    plantings: TableSource | None = setting(
        _("Table of plantings"), default=None, help=_("One row for each species, stratum and date of planting.")
    )
    survival: TableSource | None = setting(
        _("Table of survival counts"),
        default=None,
        help=_("One row for each count: three months after planting, and then every year."),
    )

    @model_validator(mode="after")
    def _names_a_table(self) -> "Establishment":
        if self.plantings is None and self.survival is None:
            raise BadSetting(_("The entry names no table. Give `plantings`, `survival` or both."))
        return self
