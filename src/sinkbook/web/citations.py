"""The figures that a narrative may cite, by label. The editor shows the labels, and the file keeps the paths."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from sinkbook.book import Cell
from sinkbook.calculation.pipeline import Calculation
from sinkbook.carbon.crediting import reporting_periods
from sinkbook.core.findings import Finding
from sinkbook.core.language import LANGUAGES, Text, _
from sinkbook.reports.filings.cited_figures import PLACEHOLDER

_WITH_DECIMALS = re.compile(r"(.*?)(\s*:\s*\d)?")
_PROJECT = _("Project")
_FACTS = {"project.name": _("Name"), "project.start": _("Start date"), "project.methodology": _("Methodology")}
_DATES = {"start": _("Start of the period"), "end": _("End of the period")}


@dataclass(frozen=True)
class Citations:
    """`groups` has the label of each figure by its path, under a title such as that of its period."""

    groups: dict[Text, dict[str, Text]]

    @classmethod
    def of(cls, calculation: Calculation, own_period: bool) -> "Citations":
        """With `own_period`, for a monitoring report, whose own period can be cited without its number."""
        figures = dict(calculation.figures)
        periods, projection = figures.pop("periods"), figures.pop("projection", {})
        groups = {
            _PROJECT: _FACTS | dict(_labels(figures, "")),
            _("Projection"): dict(_labels(projection, "projection.")),
        }
        if own_period and calculation.project.settings.monitoring:
            own = (periods[-1] if periods else {}) | _reported(calculation)
            groups[_("This period")] = _of_period(own, "period.")
        for at, period in enumerate(periods):
            groups[_("Period {number}", number=at + 1)] = _of_period(period, f"periods.{at}.")
        return cls({title: own for title, own in groups.items() if own})

    def names(self, lang: str) -> dict[str, str]:
        """What the editor shows for each path. Of two figures with one label, the second is left out."""
        paths: dict[str, str] = {}
        for title, own in self.groups.items():
            for path, label in own.items():
                paths.setdefault(f"{title.render(lang)} › {label.render(lang)}", path)
        return {path: name for name, path in paths.items()}

    def shown(self, text: str, lang: str) -> str:
        return _swapped(text, self.names(lang))

    def stored(self, text: str) -> str:
        """The language may have been changed while the text was being written."""
        return _swapped(text, {name: path for lang in LANGUAGES for path, name in self.names(lang).items()})


def _labels(figures: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Text]]:
    for key, held in figures.items():
        if isinstance(held, Cell):
            yield prefix + key, held.column.label
        elif isinstance(held, dict):
            yield from _labels(held, f"{prefix}{key}.")


def _reported(calculation: Calculation) -> dict[str, Cell]:
    """What a methodology reports for a period beside trees, such as rice."""
    if (table := calculation.book.tables.get(reporting_periods.TABLE)) is None:
        return {}
    steps = reporting_periods.statement_steps(calculation.methodology.reported).present_in(table)
    return {name: Cell(table[name], 0) for name in steps.names}


def _of_period(figures: Mapping[str, Any], prefix: str) -> dict[str, Text]:
    return {prefix + key: label for key, label in _DATES.items()} | dict(_labels(figures, prefix))


def _swapped(text: str, others: Mapping[str, str]) -> str:
    def swap(found: re.Match[str]) -> str:
        given = _WITH_DECIMALS.fullmatch(found[1])
        return f"{{{{{others[given[1]]}{given[2] or ''}}}}}" if given and given[1] in others else found[0]

    return PLACEHOLDER.sub(swap, text)


def beside_the_list(fault: Finding) -> Finding:
    """A cited figure's fault, for the editor. The job's own message offers paths to type."""
    wording = fault.message.message
    if wording.startswith("{name} is not a figure"):
        message = _(
            "“{cited}” is not a figure of this project. Remove it, and choose one under “Insert a figure”.",
            cited=fault.message.fields["name"],
        )
    elif wording.startswith("This period has no such"):
        message = _("This period has no such figure. Remove it, and choose one under “Insert a figure”.")
    elif wording.startswith("Only a monitoring report"):
        message = _("Only a monitoring report has a period of its own. Choose a numbered one under “Insert a figure”.")
    else:
        message = fault.message
    return replace(fault, message=message)
