"""The command `equation`, which tests a biomass equation against felled trees."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sinkbook.cli.common import JsonOption, LangOption, lang_of, print_json, working

if TYPE_CHECKING:
    from sinkbook.cli.terminal import Terminal, Words
    from sinkbook.jobs.equation import Trial


def equation(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table of felled trees, with agb_kg and their sizes.")],
    test: Annotated[
        str | None, typer.Option(metavar="EQUATION", help="An equation, or a catalogue's name, to test.")
    ] = None,
    wood_density: Annotated[
        str | None, typer.Option(metavar="VALUE", help="A density in t/m³, or a table of them, for trees with none.")
    ] = None,
    species: Annotated[str | None, typer.Option(metavar="NAME", help="Use only this species' trees.")] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook.")] = None,
    column: Annotated[
        list[str] | None, typer.Option(metavar="NAME=HEADER", help="The file's header for a column.")
    ] = None,
    out: Annotated[Path, typer.Option("--out", metavar="OUT", help="Folder for the plot.")] = Path("out"),
    as_json: JsonOption = False,
    lang: LangOption = None,
) -> None:
    """Test a biomass equation against felled trees, and fit a local one."""
    if any("=" not in pair for pair in column or ()):
        raise typer.BadParameter("Write it as agb_kg=Peso.", param_hint="--column")
    shown = lang_of(lang) or "en"
    with working(as_json, lang):
        from sinkbook.jobs.equation import try_equation, write_equation_chart

        trial = try_equation(
            file, test, wood_density, species, sheet, dict(pair.split("=", 1) for pair in column or ())
        )
        if not as_json:
            write_equation_chart(trial, out / "equation.png", shown)
    if as_json:
        print_json(trial.results(shown))
        return
    from sinkbook.cli.terminal import Terminal
    from sinkbook.core.language import _

    terminal = Terminal(shown)
    _print_test(trial, terminal)
    _print_fits(trial, terminal)
    terminal.findings(trial.findings)
    terminal.say(_("Written to {folder}: {names}", folder=str(out), names=["equation.png"]))


def _print_test(trial: "Trial", terminal: "Terminal") -> None:
    from sinkbook.core.language import _
    from sinkbook.jobs.equation import verdict_in_words

    if (verdict := trial.verdict) is None:
        return
    terminal.say(_("Tested: {equation}", equation=trial.tested), "bold")
    totals, t_test, outcome = verdict_in_words(verdict, terminal.number(verdict.t, ".2f"))
    terminal.say(totals)
    terminal.say(t_test)
    terminal.say(outcome, "bold")
    terminal.say(_("Name this file as felled_table under the species in project.toml, and every run repeats the test."))
    terminal.say()


def _print_fits(trial: "Trial", terminal: "Terminal") -> None:
    from sinkbook.core.language import _

    if not trial.fits:
        return
    terminal.say(_("Local equations, corrected for the bias of the log scale, best first"), "bold")
    rows: list[list[Words]] = [
        [
            fit.agb_kg,
            *map(
                terminal.number,
                (fit.residual_sd, fit.r_squared, fit.aic, fit.verdict.bias),
                (".3f", ".3f", ".1f", "+.1%"),
            ),
            _("yes") if fit.verdict.passes else _("no"),
        ]
        for fit in trial.fits
    ]
    terminal.table(["agb_kg", "s", "R²", "AIC", _("Bias"), _("Passes")], rows)
    terminal.say()
    terminal.say(_("To use the first, put this under the species in project.toml, with its source:"))
    for key, value in trial.settings().items():
        terminal.say(f"{key} = {json.dumps(value)}")
    terminal.say()
