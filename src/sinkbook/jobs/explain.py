"""How one figure came about."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from sinkbook.book import Cell, Parameter
from sinkbook.calculation.pipeline import Calculation, calculate
from sinkbook.core.files import Folder
from sinkbook.core.findings import InputError
from sinkbook.jobs.outlook import work_out
from sinkbook.reports import explain as explaining
from sinkbook.reports.figure_paths import find


def explain(
    folder: str | Path,
    figure: str,
    *,
    depth: int = 2,
    rows: int = explaining.MOST_ROWS,
    methodology: str | None = None,
    lang: str | None = None,
) -> dict[str, Any]:
    """Return what `sinkbook explain --json` prints: a figure, such as "periods.0.net", and `depth` levels below it.

    Of a long list, the `rows` largest are shown. Raises `InputError` when the input cannot be used, or when
    there is no such figure.
    """
    found, calculation = locate(folder, figure, methodology, lang)
    return explaining.explain(found, depth, calculation.lang, rows).as_json()


def locate(
    folder: str | Path, figure: str, methodology: str | None, lang: str | None
) -> tuple[Cell | Parameter, Calculation]:
    """Find a figure in the project's book, or else among those that the outlook adds to it."""

    def in_outlook() -> tuple[Cell | Parameter, Calculation]:
        calculation = work_out(Folder(folder), methodology, lang).calculation
        return find(calculation, figure), calculation

    if figure.strip().startswith("outlook"):
        return in_outlook()
    try:
        calculation = calculate(Folder(folder), methodology, lang, stakes=False)
        return find(calculation, figure), calculation
    except InputError:
        with suppress(InputError):
            return in_outlook()
        raise
