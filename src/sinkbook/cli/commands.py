"""The list of commands, and the application that is made from it."""

from collections.abc import Iterable
from importlib import import_module

import typer

from sinkbook.version import __version__

#: Each command, in the order of --help, with the module of `sinkbook.cli` that has a function of that name.
COMMANDS = {
    "demo": "start",
    "init": "start",
    "outlook": "outlook",
    "run": "run",
    "check": "check",
    "explain": "explain",
    "documents": "documents",
    "summary": "public_summary",
    "compare": "compare",
    "portfolio": "portfolio",
    "land": "land",
    "plots": "plots",
    "species": "species",
    "defaults": "defaults",
    "equation": "equation",
    "heights": "heights",
    "qa": "qa",
    "seal": "ledger",
    "verify": "ledger",
    "diff": "ledger",
    "ledger": "ledger",
    "issued": "ledger",
    "record": "ledger",
    "bundle": "ledger",
    "restore": "ledger",
    "serve": "serve",
}


def app_with(names: Iterable[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)
    app.callback()(_options)
    for name in names:
        app.command()(getattr(import_module(f"sinkbook.cli.{COMMANDS[name]}"), name))
    return app


def _version(wanted: bool) -> None:
    if wanted:
        print(__version__)
        raise typer.Exit


def _options(
    version: bool = typer.Option(False, "--version", callback=_version, is_eager=True, help="Show the version."),
) -> None:
    """Carbon accounting for land projects: from field sheets to credits."""
