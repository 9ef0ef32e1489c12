"""`init --from` in a terminal: its questions, and what it says of each file."""

import sys
from pathlib import Path

import typer

from sinkbook.cli.common import Language, lang_of, working
from sinkbook.cli.terminal import Terminal
from sinkbook.core.language import Text, _
from sinkbook.jobs.intake import Started, as_typed, start_from
from sinkbook.jobs.intake.drafting import Given
from sinkbook.jobs.intake.questions import Question, day_or_year


def start_from_files(
    folder: Path,
    files: list[Path],
    species: str | None,
    planted: str | None,
    area_ha: float | None,
    methodology: str,
    lang: Language | None,
) -> None:
    if planted and day_or_year(planted) is None:
        raise typer.BadParameter("Give a year, or a date as 2020-12-31.", param_hint="--planted")
    terminal, can_ask = Terminal(lang_of(lang) or "en"), sys.stdin.isatty() and sys.stdout.isatty()

    def ask(question: Question, fault: Text | None) -> str:
        if not can_ask:
            return ""
        terminal.say(fault or question.label, "bold")
        if question.help and not fault:
            terminal.say(question.help)
        for number, choice in enumerate(() if fault else question.choices.values(), 1):
            terminal.say(Text("  {number}. {choice}", number=number, choice=choice))
        answer = str(
            typer.prompt(_("Answer, or Enter to leave it for later").render(terminal.lang), "", show_default=False)
        )
        by_number = {str(number): choice for number, choice in enumerate(question.choices, 1)}
        return by_number.get(answer.strip(), answer)

    given = Given(species and " ".join(species.split()), day_or_year(planted) if planted else None, area_ha)
    # A progress bar would write over the questions.
    with working(lang=lang, progress=not can_ask):
        started = start_from(folder, files, methodology, terminal.lang, given, ask)
    _tell(started, folder, terminal)


def _tell(started: Started, folder: Path, terminal: Terminal) -> None:
    for file, lines in started.files.items():
        terminal.say(file, "bold")
        for line in lines:
            terminal.say(Text("  {line}", line=line))
    for remark in started.remarks:
        terminal.say(remark)
    needed = [one for one in started.lacking if one.needed]
    optional = [one for one in started.lacking if not one.needed]
    for title, questions in (_("Still lacking:"), needed), (_("You can add later:"), optional):
        if questions:
            terminal.say()
            terminal.say(title, "bold")
        for one in questions:
            terminal.say(Text("- {reminder}", reminder=one.reminder))
    terminal.findings(started.faults)
    command = f"sinkbook {'run' if started.is_measured else 'outlook'} {as_typed(folder)}"
    terminal.say()
    if needed or started.faults:
        terminal.say(
            _(
                "The project is in {folder}. Add what is lacking, and then run: {command}",
                folder=str(folder),
                command=command,
            )
        )
    else:
        terminal.say(_("The project is in {folder}. Now run: {command}", folder=str(folder), command=command))
