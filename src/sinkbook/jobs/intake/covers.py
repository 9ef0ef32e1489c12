"""The entries of [[land.cover]] for one map. It asks for the legend and the date where the map does not give them."""

from collections.abc import Mapping
from datetime import date
from typing import Any, Literal

from sinkbook.core.language import Text, _
from sinkbook.jobs.intake.copying import as_given
from sinkbook.jobs.intake.maps import CoverMap
from sinkbook.jobs.intake.questions import Interview, Question
from sinkbook.project.declarations import declaration

#: A stack of many years is used only near the dates that most methodologies test.
_YEARS_BEFORE_START = (0, 5)


def is_about_a_map(question_id: str) -> bool:
    return question_id.startswith(("legend.", "grass.", "date."))


def cover_entries(
    cover: CoverMap, own_legends: list[str], start: date | None, interview: Interview
) -> list[dict[str, Any]]:
    """There are none while an answer is lacking."""

    def answer(key: str, label: Text, kind: Literal["day", "choice"], choices: Mapping[str, Text | str]) -> Any:
        later = _("Add the map under [[land.cover]], with its date and legend.")
        return interview.answer(Question(f"{key}.{cover.file}", label, kind, later, choices, needed=False))

    name = as_given(cover.file)
    published = declaration("land.cover.*.legend").words
    legends = {**published, **{file: as_given(file) for file in own_legends if file not in published}}
    legend = cover.legend or (own_legends[0] if len(own_legends) == 1 else None)
    entry = {
        "file": cover.file,
        "legend": legend or answer("legend", _("Which legend has the map {file}?", file=name), "choice", legends),
    }
    if entry["legend"] in ("worldcover", "dynamic-world") or (interview.asks_ahead and not entry["legend"]):
        label = _("Is the grass of the map {file} pasture, or natural?", file=name)
        entry["grass"] = answer("grass", label, "choice", declaration("land.cover.*.grass").words)
    if not (all(entry.values()) or interview.asks_ahead):
        return []
    days = cover.days or [answer("date", _("Which day does the map {file} show?", file=name), "day", {})]
    if start and len(days) > len(_YEARS_BEFORE_START):
        days = sorted({_nearest(cover, start.year - years) for years in _YEARS_BEFORE_START})
    return [{"date": day} | entry for day in days if day and all(entry.values())]


def _nearest(cover: CoverMap, year: int) -> date:
    return min(cover.days, key=lambda day: abs(day.year - year))
