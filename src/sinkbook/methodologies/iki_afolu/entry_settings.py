"""The types and words that the sections of the IKI indicator share."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from sinkbook.core.declaration import Place, setting
from sinkbook.core.language import Text, _
from sinkbook.core.section import Amount

Mitigation = Literal["direct", "indirect"]
MITIGATIONS: dict[str, Text] = {"direct": _("Direct"), "indirect": _("Indirect")}
KINDS = {"reduction": _("Emission reduction"), "enhancement": _("Carbon stock enhancement")}
SCENARIOS = {"baseline": _("Baseline"), "project": _("Project"), "leakage": _("Leakage")}


def _listed(value: Any) -> Any:
    return [value] if type(value) in (int, float) else value


#: Lets one number stand for a list of one.
OR_ONE = BeforeValidator(_listed)
Yearly = Annotated[list[Amount], OR_ONE, Field(min_length=1)]
BY_PLANNED_YEAR = _("A list by project year. Its last value carries on.")
BY_REPORTED_YEAR = _("A list with one value for each project year so far.")
OWN_MITIGATION = _("Only where it differs from the project's.")


def own_mitigation(place: Place) -> Any:
    """The setting by which one entry is direct or indirect, whatever the project is."""
    return setting(_("Kind of mitigation"), default=None, help=OWN_MITIGATION, place=place, words=MITIGATIONS)
