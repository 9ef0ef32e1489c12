"""The command `plots`, which sizes the sample and draws the plots."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from sinkbook.cli.common import (
    FolderArgument,
    JsonOption,
    LangOption,
    MethodologyOption,
    OutOption,
    lang_of,
    print_json,
    working,
)

if TYPE_CHECKING:
    from sinkbook.cli.terminal import Terminal


def plots(
    folder: FolderArgument,
    out: OutOption = None,
    as_json: JsonOption = False,
    methodology: MethodologyOption = None,
    lang: LangOption = None,
) -> None:
    """Say how many plots each stratum needs, and write their positions, a field sheet and a phone form."""
    with working(as_json, lang):
        from sinkbook.core.files import Folder
        from sinkbook.jobs.plots import design_folder, write_plots

        design, out = design_folder(Folder(folder), methodology, lang_of(lang)), out or Path(folder, "out")
        written = [] if as_json else write_plots(design, out)
        results = design.results()
    if as_json:
        print_json(results)
        return
    from sinkbook.cli.terminal import Terminal
    from sinkbook.core.language import _

    terminal = Terminal(design.project.settings.project.lang)
    _print_design(results, terminal)
    terminal.findings_and_remedy(design.findings)
    terminal.say(_("Written to {folder}: {names}", folder=str(out), names=written))
    if design.survey is None:
        terminal.say(_("For positions, name the parcels under [land]."))
    terminal.say(
        _("Copy the field sheet into the project, fill it in, and name it as a monitoring's plots, trees and drawn.")
    )
    terminal.say(_("For phones, upload phone_form.xlsx to KoboToolbox or ODK Central, and name its export as trees."))


def _print_design(results: dict[str, Any], terminal: "Terminal") -> None:
    from sinkbook.calculation.plot_plan import BASES
    from sinkbook.core.language import _

    kept, new = (sum(row[key] for row in results["strata"]) for key in ("kept_plots", "new_plots"))
    if differs := kept and kept + new != results["plots"]:
        to_measure = _(
            "{total:,} plots to measure: {kept:,} kept from the last monitoring and {new:,} new.",
            total=kept + new,
            kept=kept,
            new=new,
        )
        terminal.say(to_measure, "bold")
        terminal.say(_("For comparison, the smallest sample that would do:"))
    if basis := BASES[results["basis"]]:
        headline = _(
            "{count:,} plots, sized from {basis}. Expect an uncertainty of {uncertainty:.1%} in the stock.",
            count=results["plots"],
            basis=basis,
            uncertainty=results["uncertainty"],
        )
    else:
        headline = _(
            "{count:,} pilot plots. Their results, or expected values, will size the sample.", count=results["plots"]
        )
    terminal.say(headline, "" if differs else "bold")
    columns = {"area_ha": (_("Area, ha"), ",.1f")}
    if results["basis"] != "monitoring":
        columns |= {"pilot_plots": (_("Pilot plots"), ",.0f")}
    if basis:
        columns |= {"plots": (_("Plots"), ",.0f"), "uncertainty": (_("Uncertainty"), ".1%")}
    if kept:
        columns |= {"kept_plots": (_("Kept"), ",.0f"), "new_plots": (_("New"), ",.0f")}
    rows = [
        [row["stratum"], *(terminal.number(row[key], spec) for key, (_label, spec) in columns.items())]
        for row in results["strata"]
    ]
    terminal.say()
    terminal.table([_("Stratum"), *(label for label, _spec in columns.values())], rows)
    terminal.say()
