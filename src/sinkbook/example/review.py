"""The examples' answers, evidence, land uses and cash flows. All of it is invented."""

import tomllib
from pathlib import Path

from sinkbook.core.language import _
from sinkbook.example.field_data import write_table
from sinkbook.example.reserve_outline import BOUNDARIES, write_outline
from sinkbook.example.wording import packaged
from sinkbook.review.catalogue import Entry, catalogue

#: Conditions that no example meets, so that the requirements under them need no answer.
_NEVER_MET = ("areas_added", "strata_carried", "double_sampled", "dead_matter_measured")
_STAND_IN = _("Invented for Sinkbook's example. A real project keeps its own documents here, which show that:")
_STUDY = _(
    "Invented for Sinkbook's example. A real project keeps its own study here: the uses of nearby land and the law on "
    "each, the sources of its costs, prices and discount rate, letters from lenders, and a survey of plantings in the "
    "region."
)
#: The documents show these names, so they are translated too.
_STUDY_FILE = _("evidence/study.txt")
_EVIDENCE_FILES = {
    "applicability": _("evidence/applicability.txt"),
    "programme": _("evidence/programme.txt"),
    "baseline": _("evidence/baseline.txt"),
    "quantification": _("evidence/quantification.txt"),
    "leakage": _("evidence/leakage.txt"),
    "permanence": _("evidence/permanence.txt"),
    "monitoring": _("evidence/monitoring.txt"),
    "quality": _("evidence/quality.txt"),
}
#: Land use, item, years, and each year's cost and revenue in US dollars.
_PLANTATION_FLOWS = (
    (_("Plantation"), _("Seedlings and planting"), [0], 430_000, 0),
    (_("Plantation"), _("Weeding and replanting"), [1, 2, 3], 62_000, 0),
    (_("Plantation"), _("Upkeep and fire control"), range(1, 31), 17_500, 0),
    (_("Plantation"), _("Pine thinnings"), [11, 29], 0, 150_000),
    (_("Plantation"), _("Pine harvest"), [18], 0, 1_750_000),
    (_("Plantation"), _("Seedlings and planting"), [18], 190_000, 0),
    (_("Plantation"), _("Timber standing at the end"), [30], 0, 4_600_000),
    (_("Cattle"), _("Herd and fences"), [0], 95_000, 0),
    (_("Cattle"), _("Running costs"), range(1, 31), 21_000, 0),
    (_("Cattle"), _("Beef"), range(1, 31), 0, 36_500),
)
_RESERVE_FLOWS = (
    (_("Planting"), _("Seedlings and planting"), [0], 260_000, 0),
    (_("Planting"), _("Upkeep and fire control"), range(1, 31), 9_000, 0),
)
_FLOWS = {"plantation": _PLANTATION_FLOWS, "reserve": _RESERVE_FLOWS}


def write(folder: Path, name: str, methodology: str, lang: str) -> None:
    """Add to an example's project.toml, and write the files that it then names."""
    if name == "reserve":
        write_outline(folder)
    sections = [_answers(folder, name, methodology, lang)]
    if name in _FLOWS:
        sections.insert(0, packaged(f"{name}_review", lang))
        _write_lines(folder / _STUDY_FILE.render(lang), [_STUDY.render(lang)])
        rows = [
            (use.render(lang), year, item.render(lang), cost or "", revenue or "")
            for use, item, years, cost, revenue in _FLOWS[name]
            for year in years
        ]
        write_table(folder / "cash_flows.csv", [("alternative", "year", "item", "cost", "revenue"), *rows])
    with (folder / "project.toml").open("a", encoding="utf-8", newline="\n") as stream:
        stream.write("".join(f"\n{section}" for section in sections))


def _write_lines(path: Path, lines: list[str]) -> None:
    path.parent.mkdir(exist_ok=True)
    path.write_text("\n".join([*lines, ""]), encoding="utf-8", newline="\n")


def _answers(folder: Path, name: str, methodology: str, lang: str) -> str:
    asked = [entry for entry in catalogue(methodology).entries if _is_answered(entry)]
    for subject, file in _EVIDENCE_FILES.items():
        if claims := [
            f"- {entry.text.render(lang)}" for entry in asked if entry.subject == subject and _applies(entry)
        ]:
            _write_lines(folder / file.render(lang), [_STAND_IN.render(lang), *claims])
    notes = tomllib.loads(packaged("notes", lang))[name]
    lines = ["# What the data cannot settle. `sinkbook check` shows the wording of each.", "[answers]"]
    for entry in asked:
        is_map = entry.id == "boundaries-mapped" and (folder / BOUNDARIES).exists()
        evidence = BOUNDARIES if is_map else _EVIDENCE_FILES[entry.subject].render(lang)
        answer = f'"yes", evidence = ["{evidence}"]' if _applies(entry) else '"not_applicable"'
        lines.append(f'{entry.id} = {{ answer = {answer}, note = "{notes[entry.id]["note"]}" }}')
    return "\n".join([*lines, ""])


def _is_answered(entry: Entry) -> bool:
    return (entry.rule is None or entry.in_example is not None) and entry.when not in _NEVER_MET


def _applies(entry: Entry) -> bool:
    return not entry.conditional or entry.in_example == "applies"
