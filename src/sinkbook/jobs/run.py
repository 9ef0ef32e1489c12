"""Works a project out, and writes its results, report and workbook."""

import shutil
from pathlib import Path
from typing import Any

from sinkbook.calculation.pipeline import Calculation, all_faults, calculate
from sinkbook.core import progress
from sinkbook.core.edited_files import is_edited, unedited_name
from sinkbook.core.files import Folder, as_json, staged
from sinkbook.core.language import _
from sinkbook.jobs.report_process import ReportProcess, fingerprint


def run(
    folder: str | Path,
    *,
    methodology: str | None = None,
    lang: str | None = None,
    out: str | Path | None = None,
    docx: bool = False,
) -> dict[str, Any]:
    """Work out a project folder, and return what `sinkbook run --json` prints.

    With `out`, also write the results, the report, the workbook and any holders' statements there; with `docx`, the
    report for Word too.
    Raises `InputError`, with every fault, when the input cannot be used.
    """
    if docx and out is None:
        raise ValueError("docx=True writes a file, so it needs out.")
    calculation = calculate(Folder(folder), methodology, lang)
    if out is not None:
        write_outputs(calculation, Path(out), docx)
    return calculation.results()


def add_monte_carlo(calculation: Calculation, draws: int) -> None:
    """Give the results a `monte_carlo` part. No other figure changes."""
    from sinkbook.carbon.analysis.monte_carlo import simulate

    with all_faults(calculation.project):
        calculation.figures["monte_carlo"] = simulate(calculation.account, draws)


def write_outputs(
    calculation: Calculation,
    out: Path,
    docx: bool = False,
    statements: bool = True,
    second: ReportProcess | None = None,
) -> list[str]:
    """Write every output or none, and return their names. With `statements`, each holder gets one.

    A `second` process may be writing the report meanwhile.
    """
    from sinkbook.reports import statement_files
    from sinkbook.reports.workbook import long_tables, write_workbook

    with staged(out) as scratch:
        (scratch / "results.json").write_bytes(as_json(calculation.results()))
        write_workbook(calculation, scratch)
        if statements and "holders" in calculation.book:
            from sinkbook.reports.holder_statements import write_statements

            write_statements(calculation, scratch / statement_files.FOLDER)
        with progress.step(_("Writing the report")):
            if second and (page := second.report(fingerprint(calculation))):
                (scratch / "report.html").write_bytes(page)
            else:
                _write_report(calculation, scratch, docx)
        if docx and is_edited(out / "report.docx"):
            # Programs rely on the name of the new report, so it is the user's edits that move aside.
            shutil.copyfile(out / "report.docx", scratch / unedited_name(out, "report-edited.docx"))
        written = sorted(path.name for path in scratch.iterdir())
        current = {path.name for path in scratch.glob(f"{statement_files.FOLDER}/*")}
    long_tables.remove_stale(out, written)
    statement_files.remove_stale(out / statement_files.FOLDER, current)
    return written


def _write_report(calculation: Calculation, folder: Path, docx: bool) -> None:
    from sinkbook.reports.document.chapters import compose
    from sinkbook.reports.document.html import report_html

    report = compose(calculation)
    (folder / "report.html").write_bytes(report_html(calculation, report))
    if docx:
        from sinkbook.reports.document.word import report_docx

        (folder / "report.docx").write_bytes(report_docx(report))
