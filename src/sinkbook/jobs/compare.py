"""One project under every methodology, or with other values."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from sinkbook.book import Cell, Table
from sinkbook.book.tables import Words
from sinkbook.calculation.pipeline import Calculation, calculate
from sinkbook.core import progress
from sinkbook.core.files import Folder
from sinkbook.core.findings import Finding, InputError, refusal
from sinkbook.core.language import Text, _, show
from sinkbook.defaults.factors import parameters
from sinkbook.ledger.history import History
from sinkbook.methodologies.registry import METHODOLOGIES
from sinkbook.project.reading import key_parts
from sinkbook.project.validation import Path
from sinkbook.scenarios.causes import causes
from sinkbook.scenarios.outcomes import basis, compared_steps, side_by_side
from sinkbook.scenarios.sensitivity import sensitivity


@dataclass
class Difference:
    """One step's effect on the credits, against the project as it stands."""

    step: str
    label: Text
    tco2e: float
    causes: list[Text]


@dataclass
class Case:
    """`steps` are signed by their effect, and with `rest` they add up to `credits`."""

    id: str
    title: Words
    steps: dict[str, float | None]
    credits: float | None
    projection_net: float | None
    credits_gap: float | None
    failed: list[Finding]
    differences: list[Difference]


@dataclass
class Comparison:
    """The first case is the project as it stands. `measured` is False when only projections are compared."""

    lang: str
    measured: bool
    labels: dict[str, Text]
    cases: list[Case]
    refused: dict[str, list[Finding]] = field(default_factory=dict)

    @property
    def caption(self) -> Text:
        return _("All monitoring periods, in t CO2e") if self.measured else _("The projection, in t CO2e")

    @property
    def steps_to_show(self) -> list[str]:
        """The steps that have an amount in any case."""
        return [step for step in self.cases[0].steps if any(case.steps[step] for case in self.cases)]

    def results(self) -> dict[str, Any]:
        def of_case(case: Case) -> dict[str, Any]:
            differences = [
                {"step": one.step, "tco2e": one.tco2e, "causes": [show(cause, self.lang) for cause in one.causes]}
                for one in case.differences
            ]
            figures = {"credits": case.credits, "credits_gap": case.credits_gap, "projection_net": case.projection_net}
            failed = [finding.as_json(self.lang) for finding in case.failed]
            return {"case": case.id, **figures, "steps": case.steps, "differences": differences, "findings": failed}

        refused = [
            {"case": name, "findings": [finding.as_json(self.lang) for finding in errors]}
            for name, errors in self.refused.items()
        ]
        return {"measured": self.measured, "cases": [of_case(case) for case in self.cases], "refused": refused}


def compare_methodologies(folder: Folder, lang: str | None = None) -> Comparison:
    """Run the project under its own methodology, and then under each other one that can run it."""
    own = _unsealed(folder, lang)
    calculations, refused = [own], {}
    others = [name for name in METHODOLOGIES if name != own.methodology.id]
    with progress.step(_("Running each methodology"), len(others)) as step:
        for name in others:
            try:
                calculations.append(_unsealed(folder, lang, name))
            except InputError as error:
                refused[name] = [finding for finding in error.findings if finding.severity == "error"]
            step.advance()
    comparison = _compare([(one.methodology.id, one.methodology.title) for one in calculations], calculations)
    comparison.refused = refused
    return comparison


def what_if(folder: Folder, settings: Sequence[str], lang: str | None = None) -> Comparison:
    """Compare the project with itself under each KEY=VALUE. A key is one of project.toml, or the name of a default."""
    return with_changes(folder, dict(map(_change, settings)), lang)


def with_changes(folder: Folder, changes: Mapping[Path, Any], lang: str | None = None) -> Comparison:
    """Compare the project with itself under other values, each given by its path in project.toml."""
    changed = _unsealed(folder, lang, changes=changes)
    return _compare([("project", _("As it stands")), ("what-if", _("What if"))], [_unsealed(folder, lang), changed])


def what_matters(folder: Folder, lang: str | None = None) -> tuple[Table, str]:
    """The table of `sensitivity`, and the language to show it in."""
    calculation = _unsealed(folder, lang)
    return sensitivity(calculation), calculation.lang


def _unsealed(
    folder: Folder, lang: str | None, methodology: str | None = None, changes: Mapping[Path, Any] | None = None
) -> Calculation:
    """Calculate without the ledger. Its figures would apply to the first case only, and show as a false gap."""
    return calculate(folder, methodology, lang, changes, History(), stakes=False)


def _change(setting: str) -> tuple[Path, Any]:
    key, equals, text = (part.strip() for part in setting.partition("="))
    if not equals or not (path := tuple(key_parts(key))):
        raise refusal(
            "value-invalid", _("{setting} is not KEY=VALUE. Write it as crediting.risk_percent=12.", setting=setting)
        )
    try:
        value = tomllib.loads(f"value = {text}")["value"]
    except ValueError:
        value = text
    if key in parameters():
        return ("parameters", key), {"value": value, "source": "--set"}
    return path, value


def _compare(names: list[tuple[str, Words]], calculations: list[Calculation]) -> Comparison:
    table, own = side_by_side([title for _id, title in names], calculations), calculations[0]
    compared, declared = basis(own), compared_steps(calculations)
    steps = [*declared.names, "rest"]
    cases = []
    for row, ((name, title), other) in enumerate(zip(names, calculations, strict=True)):
        value = {column: Cell(table[column], row).value for column in table.columns}
        differences = [
            Difference(
                step,
                table[step].label,
                gap,
                causes(step, compared.name, own.book, other.book, declared) if compared and step != "rest" else [],
            )
            for step in steps
            if (gap := value[f"{step}_gap"]) and abs(gap) > 1e-6
        ]
        failed = [finding for finding in other.findings if finding.severity == "failed"]
        amounts = {step: value[step] for step in steps}
        cases.append(
            Case(
                name,
                title,
                amounts,
                value["credits"],
                value["projection_net"],
                value["credits_gap"],
                failed,
                differences,
            )
        )
    labels = {name: table[name].label for name in (*steps, "credits", "projection_net")}
    return Comparison(own.lang, "periods" in own.book, labels, cases)
