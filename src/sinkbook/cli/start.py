"""The commands that start a project: `init` for an empty one, and `demo` for an example."""

from pathlib import Path
from typing import Annotated

import typer

from sinkbook.cli.common import FolderArgument, LangOption, lang_of, working
from sinkbook.cli.run import run
from sinkbook.core.methodology_folders import folders

# Read from the data files, since importing the methodologies would make --help slow.
_FILES = {folder.data("requirements")["methodology"]: folder.data("requirements") for folder in folders()}
_DEFAULT: str = next(name for name, data in _FILES.items() if data.get("default"))
_Methodology = Annotated[str, typer.Option(metavar="ID", help=f"One of {', '.join(sorted(_FILES))}.")]


def demo(folder: FolderArgument, methodology: _Methodology = _DEFAULT, lang: LangOption = None) -> None:
    """Write an invented example project to DIR, and run it."""
    with working(lang=lang):
        from sinkbook.jobs import start

        start.demo(folder, methodology, lang or "en")
    run(folder, methodology=methodology, lang=lang)


def init(
    folder: FolderArgument,
    more_files: Annotated[
        list[Path] | None, typer.Argument(metavar="[FILE]...", help="More files, after --from FILE.")
    ] = None,
    files: Annotated[
        list[Path] | None,
        typer.Option(
            "--from", metavar="FILE...", help="Your outlines, field sheets and maps, or a zip or folder of them."
        ),
    ] = None,
    species: Annotated[str | None, typer.Option(metavar="NAME", help="The species, where the files name none.")] = None,
    planted: Annotated[str | None, typer.Option(metavar="YEAR", help="The year, or the day, of planting.")] = None,
    area: Annotated[
        float | None, typer.Option(metavar="HA", min=0.01, max=1e8, help="The area, if you have no outline.")
    ] = None,
    methodology: _Methodology = _DEFAULT,
    lang: LangOption = None,
) -> None:
    """Start a project in DIR: from your own files, or else as a commented project.toml and empty tables."""
    if more_files and not files:
        raise typer.BadParameter("Put --from before the files.")
    if files or species or planted or area:
        from sinkbook.cli.intake import start_from_files

        start_from_files(folder, [*(files or ()), *(more_files or ())], species, planted, area, methodology, lang)
        return
    with working(lang=lang):
        from sinkbook.jobs import start

        start.init(folder, methodology, lang_of(lang) or "en")
    from sinkbook.cli.terminal import Terminal
    from sinkbook.core.language import _

    message = _(
        "Fill in project.toml and the tables in {folder}, then run: sinkbook check {folder}", folder=str(folder)
    )
    Terminal(lang_of(lang) or "en").say(message)
