"""The equations that a project states for its species, set as equations and not as they were typed."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from sinkbook.book import Parameter
from sinkbook.book.expression import bind
from sinkbook.book.notation import of_parameters
from sinkbook.book.parse import parse
from sinkbook.core.language import Text, _, some
from sinkbook.defaults import growth_curves
from sinkbook.project import tables
from sinkbook.project.load import Project
from sinkbook.project.settings.trees import STEM_VARIABLES, Species
from sinkbook.project.species import DEFAULT
from sinkbook.reports.document.chapters.common import MOST_ROWS, cut_short, joined
from sinkbook.reports.document.chapters.equations import symbols_of
from sinkbook.reports.document.model import AS_GIVEN, Block, Equation, Figure, Paragraph, Words


def _quantity(label: Text, unit: str, symbol: str) -> Parameter:
    return Parameter(symbol, 0, label, unit, "", symbol=symbol)


OF_A_STEM = {
    "agb_kg": _quantity(_("Above-ground biomass of a stem"), "kg", "B_AG"),
    "volume_m3": _quantity(_("Volume of a stem"), "m³", "V"),
}
BY_AGE = {
    "growth.biomass_t_ha": _quantity(_("Biomass by age, with roots"), "t/ha", "G"),
    "growth.agb_t_ha": _quantity(_("Above-ground biomass by age"), "t/ha", "G"),
    "growth.volume_m3_ha": _quantity(_("Volume by age"), "m³/ha", "G"),
    "bef_by_age": _quantity(_("Biomass expansion factor by age"), "", "BEF_2"),
    "root_shoot_by_age": _quantity(_("Root to shoot ratio by age"), "", "R"),
}
_UNSOURCED = _("No source is given")
_RESULTS = OF_A_STEM | BY_AGE
_VARIABLES = {"age": _quantity(_("Age of the stand"), "yr", "AGE")} | {
    name: _quantity(spec.label, spec.unit, spec.symbol)
    for name, column in STEM_VARIABLES.items()
    for spec in [tables.TREES[column]]
}


@dataclass(frozen=True)
class _Stated:
    key: str
    text: str
    source: Text | str


def is_equation(value: object) -> bool:
    """A curve may instead be a list of points, or the name of a published one."""
    return isinstance(value, str) and growth_curves.named(value) is None


def as_stated(value: Any) -> Words:
    """A number, a name, or values by age."""
    if isinstance(value, list):
        return [
            _("Age {age}: {value}", age=Figure(age, AS_GIVEN), value=Figure(amount, AS_GIVEN))
            for age, amount, *_more in value
        ]
    return value if isinstance(value, str) else joined([Figure(value, AS_GIVEN)])


def values_by_key(entry: Species) -> dict[str, Any]:
    return dict(entry) | {f"growth.{key}": value for key, value in entry.growth}


def species_equations(project: Project, lang: str, keys: Iterable[str] = tuple(_RESULTS)) -> Iterator[Block]:
    """Species that take the same equation from the same source share it."""
    stated_species = project.settings.species
    users: dict[_Stated, list[Text | str]] = {}
    for position, (name, entry) in enumerate(zip(project.species.names, project.species.entries, strict=True)):
        values, own = values_by_key(entry), values_by_key(stated_species[name])
        for key in (key for key in keys if is_equation(values[key])):
            # A borrowed equation keeps the source of the entry that lends it.
            lender = name if own[key] else DEFAULT
            source = project.file.sources.get(f"species.{lender}.{key}") or stated_species[lender].source or _UNSOURCED
            users.setdefault(_Stated(key, values[key], source), []).append(project.species.label(position))
    for stated, names in list(users.items())[:MOST_ROWS]:
        result = _RESULTS[stated.key]
        notation = of_parameters(result, bind(parse(stated.text, _VARIABLES), _VARIABLES), lang)
        label = _("{what}: {part}", what=some(names), part=result.label)
        yield Equation(label, stated.source, notation.formula, symbols_of(notation, lang))
    if note := cut_short(len(users)):
        yield Paragraph(note)
