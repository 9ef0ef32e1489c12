"""What a project lacks before it can have figures."""

from collections.abc import Iterator
from dataclasses import dataclass

from sinkbook.calculation.pipeline import Calculation
from sinkbook.core.language import Text, _
from sinkbook.web import steps
from sinkbook.web.cards import name_of
from sinkbook.web.forms.nodes import top_nodes
from sinkbook.web.forms.sections import Forms


@dataclass(frozen=True)
class Need:
    """Something that the project lacks, and the button that gives it."""

    words: Text
    action: Text
    url: str


def lacking(forms: Forms, calculation: Calculation | None) -> list[Need]:
    """What would give the project its first figures, or its first credits. It is empty once anything is measured."""
    if forms.document.at("monitoring") or (calculation and "reductions" in calculation.figures):
        return []
    if forms.rules.needs_strata or forms.strata:
        return list(_of_trees(forms, calculation))
    own = [node for node in steps.nodes_of(steps.BY_NAME["project"], forms) if node.is_collection]
    return [
        Need(_("If the project plants trees, give the areas that are planted."), _("Add a stratum"), "/stratum"),
        *(Need(_("Nothing is listed under “{name}”.", name=one.title), _("Add"), one.url()) for one in own),
    ]


def _of_trees(forms: Forms, calculation: Calculation | None) -> Iterator[Need]:
    species, monitorings = top_nodes()["species"], top_nodes()["monitoring"]
    entries = species.entries(forms.document.at("species"))
    if not entries:
        yield Need(_("No tree species is given, so no biomass can be worked out."), _("Add a species"), species.url())
    words = _("No trees have been measured. Credits come from a monitoring's plot table and tree table.")
    yield Need(words, _("Add a monitoring"), monitorings.url())
    if calculation is None or "projection" not in calculation.figures:
        named = [one for one in entries if one.key != "species.default"] or entries
        for entry in [one for one in named if not forms.document.at(*one.path, "growth")][:3]:
            words = _("There is no projection, because “{name}” has no growth curve.", name=name_of(entry, forms))
            yield Need(words, _("Give a growth curve"), f"{entry.url()}#field-growth")
