"""What the user declares: answers to requirements, risks and disturbances."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from sinkbook.core.declaration import RARE, setting
from sinkbook.core.language import Text, _
from sinkbook.core.section import Day, Id, Name, Positive, Section
from sinkbook.project.settings.evidence import Files, evidence_setting

Level = Literal["low", "medium", "high"]
LEVELS: dict[str, Text] = {"low": _("Low"), "medium": _("Medium"), "high": _("High")}


def _yes_or_no(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        word = value.strip().lower()
        return {"sí": "yes", "si": "yes", "no aplica": "not_applicable"}.get(word, word.replace(" ", "_"))
    return value


class Answer(Section):
    answer: Annotated[Literal["", "yes", "no", "not_applicable"], BeforeValidator(_yes_or_no)] = setting(
        _("Is the requirement met?"),
        default="",
        help=_("Yes needs evidence. If it does not apply, say why in the note."),
        words={"yes": _("Yes"), "no": _("No"), "not_applicable": _("It does not apply")},
    )
    note: str = setting(_("Note"), default="", holds="prose")
    evidence: Files = evidence_setting()


class Risk(Section):
    """One way in which the stored carbon could be lost."""

    name: Name = setting(_("Risk"))
    kind: Literal["natural", "human", "regulatory"] = setting(
        _("Kind of risk"), words={"natural": _("Natural"), "human": _("Human"), "regulatory": _("Regulatory")}
    )
    likelihood: Level | None = setting(_("Likelihood"), default=None, words=LEVELS)
    impact: Level | None = setting(_("Impact"), default=None, words=LEVELS)
    measures: str = setting(_("Measures"), default="", holds="prose")
    responsible: str = setting(_("Who is responsible"), default="")
    due: Day | None = setting(_("Deadline"), default=None)
    reviewed: Day | None = setting(_("Last reviewed"), default=None)
    evidence: Files = evidence_setting()


DISTURBANCES = {
    "fire": _("Fire"),
    "pests": _("Pests"),
    "disease": _("Disease"),
    "windthrow": _("Windthrow"),
    "flood": _("Flood"),
    "drought": _("Drought"),
    "landslide": _("Landslide"),
    "clearing": _("Clearing"),
    "other": _("Other"),
}


class Disturbance(Section):
    """It changes no figure: the loss shows in the next inventory, and a fire's gases come from the list of fires."""

    date: Day = setting(_("Date"))
    stratum: Id = setting(_("Stratum"), holds="stratum")
    kind: Literal["fire", "pests", "disease", "windthrow", "flood", "drought", "landslide", "clearing", "other"] = (
        setting(_("Kind of disturbance"), words=DISTURBANCES)
    )
    area_ha: Positive = setting(_("Area affected"), unit="ha")
    lat: float | None = setting(_("Latitude"), unit="°", default=None, ge=-90, le=90, place=RARE)
    lon: float | None = setting(_("Longitude"), unit="°", default=None, ge=-180, le=180, place=RARE)
    species: list[str] = setting(_("Species affected"), default=[], place=RARE)
    measures: str = setting(_("Action taken"), default="", holds="prose")
    boundary_change: str = setting(_("Any change to the project's boundary"), default="", place=RARE, holds="prose")
    evidence: Files = evidence_setting()
