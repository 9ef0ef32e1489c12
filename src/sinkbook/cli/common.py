"""What all commands share: their options, printing JSON, and reporting input that cannot be used."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from sinkbook.cli.interrupts import was_interrupted
from sinkbook.cli.streams import discard


class Language(StrEnum):
    en = "en"
    es = "es"


FolderArgument = Annotated[Path, typer.Argument(metavar="DIR", help="The project folder.", show_default=False)]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object, and write no file.")]
LangOption = Annotated[Language | None, typer.Option(help="Language of the output. Default: the project's.")]
MethodologyOption = Annotated[
    str | None, typer.Option(metavar="ID", help="Use this methodology instead of the project's.")
]
OutOption = Annotated[
    Path | None, typer.Option("--out", metavar="OUT", help="Folder for the outputs. Default: DIR/out.")
]


def lang_of(option: Language | None) -> str | None:
    return option.value if option else None


def print_json(content: dict[str, Any]) -> None:
    """Print in UTF-8, as the JSON standard asks, whatever the console's code page."""
    from sinkbook.core.files import as_json

    try:
        sys.stdout.flush()
        sys.stdout.buffer.write(as_json(content))
        sys.stdout.buffer.flush()
    except OSError as error:
        discard(sys.stdout)
        if not isinstance(error, BrokenPipeError):
            print(f"sinkbook: {error.strerror}", file=sys.stderr)
            raise typer.Exit(2) from None


@contextmanager
def working(as_json: bool = False, lang: Language | None = None, progress: bool = True) -> Iterator[None]:
    """Show progress while the block runs. If the input cannot be used, say why and exit with status 2."""
    from sinkbook.cli.progress_bar import showing_progress
    from sinkbook.core.findings import InputError, refusal
    from sinkbook.core.language import _

    try:
        with showing_progress(lang_of(lang)) if progress else nullcontext():
            yield
        return
    except InputError as error:
        refused = error
    except (typer.Exit, typer.Abort, typer.BadParameter, BrokenPipeError):
        raise
    except Exception as error:
        if os.environ.get("SINKBOOK_DEBUG"):
            raise
        message = _(
            "Sinkbook itself failed, and gives no figure: {reason}. "
            "Set SINKBOOK_DEBUG=1, run it again and report what it prints.",
            reason=f"{type(error).__name__}: {error}"[:300],
        )
        refused = refusal("internal", message)
    if was_interrupted():
        raise KeyboardInterrupt
    shown = lang_of(lang) or refused.lang
    if as_json:
        print_json({"findings": [finding.as_json(shown) for finding in refused.findings]})
    else:
        from sinkbook.cli.terminal import Terminal

        Terminal(shown, stderr=True).refusal(refused.findings)
    raise typer.Exit(2)
