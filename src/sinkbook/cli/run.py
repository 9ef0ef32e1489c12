"""The command `run`, which works out a project and writes its outputs."""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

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


def run(
    folder: FolderArgument,
    out: OutOption = None,
    as_json: JsonOption = False,
    methodology: MethodologyOption = None,
    lang: LangOption = None,
    monte_carlo: Annotated[
        int | None, typer.Option(metavar="N", help="Also simulate measurement and model error, in N draws.")
    ] = None,
    docx: Annotated[bool, typer.Option("--docx", help="Also write the report as a Word document.")] = False,
) -> None:
    """Work out the projection and the credits, and write the results, report and workbook."""
    with working(as_json, lang), ExitStack() as stack:
        second = None
        if not (as_json or docx) and monte_carlo is None:
            from sinkbook.jobs.report_process import report_process

            second = stack.enter_context(report_process(folder, methodology, lang_of(lang)))
        from sinkbook.sheets.formats.background_reading import start_reading_trees

        start_reading_trees(folder)
        from sinkbook.calculation.pipeline import calculate
        from sinkbook.core.files import Folder
        from sinkbook.core.findings import refusal
        from sinkbook.core.language import _

        if docx and as_json:
            raise refusal("option-conflict", _("--json writes no file, so it cannot go with --docx. Leave one out."))
        calculation = calculate(Folder(folder), methodology, lang_of(lang))
        if monte_carlo is not None:
            from sinkbook.jobs.run import add_monte_carlo

            add_monte_carlo(calculation, monte_carlo)
        if as_json:
            results = calculation.results()
        else:
            from sinkbook.cli.run_text import print_summary
            from sinkbook.cli.terminal import Terminal
            from sinkbook.jobs.run import write_outputs

            out = out or Path(folder, "out")
            written = write_outputs(calculation, out, docx, second=second)
    if as_json:
        print_json(results)
        return
    terminal = Terminal(calculation.lang)
    print_summary(calculation, terminal)
    if monte_carlo is not None:
        from sinkbook.cli.monte_carlo import print_monte_carlo

        print_monte_carlo(calculation.figures["monte_carlo"], terminal)
    terminal.say(_("Written to {folder}: {names}", folder=str(out), names=written))
    # The user may have edited an earlier report.docx, so it is neither replaced nor removed without --docx.
    if out and not docx and (out / "report.docx").exists():
        terminal.say(_("report.docx is from an earlier run, and may differ. Add --docx to write it again."))
