"""The command `documents`, which writes the documents to file."""

from pathlib import Path
from typing import Annotated

import typer

from sinkbook.cli.common import FolderArgument, LangOption, OutOption, lang_of, working


def documents(
    folder: FolderArgument,
    out: OutOption = None,
    period: Annotated[
        int | None, typer.Option(metavar="N", help="The period of the monitoring report, from 1. Default: the latest.")
    ] = None,
    template: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE", help="Your own Word file, for each document whose placeholders it has. It may be repeated."
        ),
    ] = None,
    placeholders: Annotated[
        bool, typer.Option("--placeholders", help="List what a template may name, and write no file.")
    ] = False,
    lang: LangOption = None,
) -> None:
    """Write the project document, the monitoring plan and a monitoring report, in Word."""
    from sinkbook.cli.terminal import Terminal
    from sinkbook.core.language import _

    out = out or Path(folder, "out")
    with working(lang=lang):
        from sinkbook.calculation.pipeline import calculate
        from sinkbook.core.files import Folder
        from sinkbook.jobs.documents import list_placeholders, write_documents

        calculation = calculate(Folder(folder), lang=lang_of(lang))
        if placeholders:
            listed = list_placeholders(calculation, period)
        else:
            written = write_documents(calculation, out, period, template or ())
    terminal = Terminal(calculation.lang)
    if placeholders:
        for title, named in listed.items():
            terminal.table([title, ""], [(f"{{{{{name}}}}}", means) for name, means in named.items()])
        return
    for name, unwritten in written.unwritten_in.items():
        terminal.say(name, "bold")
        terminal.table([_("Still to be written"), _("File")], [(one.title, file) for file, one in unwritten.items()])
        terminal.say()
    places = sorted({file.rpartition("/")[0] for file in written.unwritten})
    if absent := [place for place in places if not Path(folder, place).is_dir()]:
        terminal.say(_("For these files, first create in the project's folder: {folders}", folders=absent))
    terminal.findings(written.warnings)
    terminal.say(_("Written to {folder}: {names}", folder=str(out), names=written.names))
