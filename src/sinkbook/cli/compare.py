"""The command that runs one project under other methodologies or other values."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from sinkbook.cli.common import FolderArgument, JsonOption, LangOption, lang_of, print_json, working

if TYPE_CHECKING:
    from sinkbook.book import Table
    from sinkbook.jobs.compare import Comparison

_MOST_VALUES = 15


def compare(
    folder: FolderArgument,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="What if this key of project.toml, or this default, were so?"),
    ] = None,
    sensitivity: Annotated[
        bool, typer.Option("--sensitivity", help="Rank the values by how much they matter.")
    ] = False,
    as_json: JsonOption = False,
    lang: LangOption = None,
) -> None:
    """Set the project's credits under every methodology side by side, or try other values."""
    if settings and sensitivity:
        raise typer.BadParameter("Use --set or --sensitivity, not both.")
    with working(as_json, lang):
        from sinkbook.core.files import Folder
        from sinkbook.jobs import compare as job

        if sensitivity:
            ranking, shown = job.what_matters(Folder(folder), lang_of(lang))
        elif settings:
            comparison = job.what_if(Folder(folder), settings, lang_of(lang))
        else:
            comparison = job.compare_methodologies(Folder(folder), lang_of(lang))
    if sensitivity:
        _print_ranking(ranking, shown, as_json)
    elif as_json:
        print_json(comparison.results())
    else:
        _print_comparison(comparison)


def _print_ranking(table: Table, lang: str, as_json: bool) -> None:
    from sinkbook.book import Cell
    from sinkbook.cli.terminal import Terminal
    from sinkbook.core.language import _

    names, labels = table.names["name"].values, table.names["what"].values
    changes = [(Cell(table.lower, row).value, Cell(table.higher, row).value) for row in range(table.size)]
    if as_json:
        print_json(
            {
                "sensitivity": [
                    {"name": name, "lower": low, "higher": high}
                    for name, (low, high) in zip(names, changes, strict=True)
                ]
            }
        )
        return
    terminal = Terminal(lang)
    terminal.say(_("Change in the credits, in t CO2e, when one value moves by a tenth"), "bold")
    rows = [
        (labels[row], names[row], *(terminal.number(one, "+,.0f") for one in pair))
        for row, pair in enumerate(changes[:_MOST_VALUES])
    ]
    terminal.table([_("Value"), _("Name"), table.lower.label, table.higher.label], rows, left=2)


def _print_comparison(comparison: Comparison) -> None:
    from sinkbook.cli.terminal import Terminal, Words
    from sinkbook.core.language import _

    terminal, cases, labels = Terminal(comparison.lang), comparison.cases, comparison.labels
    terminal.say(comparison.caption, "bold")
    steps = comparison.steps_to_show
    rows: list[list[Words]] = [[labels[step], *(terminal.number(case.steps[step]) for case in cases)] for step in steps]
    rows.append([labels["credits"], *(terminal.number(case.credits) for case in cases)])
    rows.append([labels["projection_net"], *(terminal.number(case.projection_net) for case in cases)])
    rows.append([_("Requirements failed"), *(str(len(case.failed)) for case in cases)])
    terminal.table(
        ["", *(case.id.replace("-", "\n", 1) if len(cases) > 3 else case.id for case in cases)], rows, bold=[len(steps)]
    )
    terminal.say(_("These figures are worked out afresh, without the ledger."), "dim")
    for case in cases[1:]:
        terminal.say()
        terminal.say(
            _("{title}: {gap} t CO2e", title=case.title, gap=terminal.number(case.credits_gap, "+,.0f")), "bold"
        )
        for difference in case.differences:
            terminal.say(
                f"{terminal.number(difference.tco2e, '+,.1f'):>12}  {difference.label.render(comparison.lang)}"
            )
            for cause in difference.causes:
                terminal.say(" " * 16 + cause.render(comparison.lang), "dim")
    for name, errors in comparison.refused.items():
        terminal.say()
        terminal.say(_("{name} cannot run this project:", name=name), "bold")
        terminal.findings(errors[:3])
