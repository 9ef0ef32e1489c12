"""An equation against felled trees, and a local one fitted to them."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from sinkbook.book.expression import variables
from sinkbook.book.parse import BadEquation, parse
from sinkbook.carbon.analysis import felled_trees
from sinkbook.carbon.analysis.felled_trees import Array, LocalEquation, Verdict
from sinkbook.core.files import Folder, write_whole
from sinkbook.core.findings import Findings, InputError, refusal, suggest
from sinkbook.core.language import Text, _, some
from sinkbook.defaults import published
from sinkbook.project import density, frames
from sinkbook.project.botany import binomial
from sinkbook.project.felled import FELLED
from sinkbook.project.named_defaults import resolve_names
from sinkbook.project.settings.trees import STEM_VARIABLES
from sinkbook.project.stems import full_names
from sinkbook.sheets import read_table
from sinkbook.sheets.source import TableSource
from sinkbook.sheets.spec import Sheet

#: A size enters the local fits when this share of the trees have it. The other trees are then left out of all.
_USUALLY_MEASURED = 0.9


@dataclass(frozen=True)
class Trial:
    """`sizes` and `weighed_kg` hold all the trees, with NaN for blanks. `fits` are best first."""

    file: str
    sizes: dict[str, Array]
    weighed_kg: Array
    tested: str | None
    verdict: Verdict | None
    fits: list[LocalEquation]
    fitted_rows: NDArray[np.bool_]
    findings: Findings

    def settings(self) -> dict[str, Any]:
        """The best local equation, as keys of a species in project.toml."""
        best = self.fits[0]
        keys: dict[str, Any] = {"agb_kg": best.agb_kg}
        if "dbh" in best.agb_kg:
            dbh_cm = self.sizes["dbh"][self.fitted_rows]
            keys["dbh_range_cm"] = [round(float(dbh_cm.min()), 2), round(float(dbh_cm.max()), 2)]
        return keys | {"residual_sd": round(best.residual_sd, 3), "felled_trees": best.verdict.trees}

    def results(self, lang: str) -> dict[str, Any]:
        return {
            "trees": len(self.weighed_kg),
            "test": self.verdict and {"agb_kg": self.tested, **asdict(self.verdict), "passes": self.verdict.passes},
            "fits": [asdict(fit) | {"passes": fit.verdict.passes} for fit in self.fits],
            "settings": self.settings() if self.fits else None,
            "findings": [finding.as_json(lang) for finding in self.findings],
        }


def verdict_in_words(verdict: Verdict, t: object) -> tuple[Text, Text, Text]:
    """The totals, the t-test, and whether the equation passes. `t` is its statistic, as the caller shows numbers."""
    totals = _(
        "{trees:,} trees weigh {weighed:,.1f} kg, and it predicts {predicted:,.1f} kg: {bias:+.1%}. The limit is ±10%.",
        trees=verdict.trees,
        weighed=verdict.weighed_kg,
        predicted=verdict.predicted_kg,
        bias=verdict.bias,
    )
    t_test = _("Paired t = {t}. Above {critical:.2f} it overestimates, at 90%.", t=t, critical=verdict.t_critical)
    passes, fails = _("It passes (AR-AM0010 §III.5.1.1)."), _("It fails (AR-AM0010 §III.5.1.1). Use another.")
    return totals, t_test, passes if verdict.passes else fails


def try_equation(
    file: Path,
    equation: str | None = None,
    wood_density: str | None = None,
    species: str | None = None,
    sheet_name: str | None = None,
    columns: Mapping[str, str] | None = None,
) -> Trial:
    """`equation` is an expression or a catalogue's name. `wood_density`, for blanks, is a number or a table's path."""
    findings = Findings()
    tested, limits = _resolved(equation) if equation else (None, None)
    source = TableSource(file=str(file), sheet=sheet_name, columns=dict(columns or {}))
    sheet = read_table(Folder("."), source, FELLED, findings)
    findings.stop_on_errors()
    assert sheet is not None
    frame = _of_species(sheet, species)
    sizes = {name: frames.numbers(frame, column) for name, column in STEM_VARIABLES.items()}
    if wood_density:
        sizes["rho"] = np.where(np.isnan(sizes["rho"]), _densities(wood_density, frame, findings), sizes["rho"])
    weighed_kg, verdict = frames.numbers(frame, "agb_kg"), None
    if tested:
        verdict = _test(tested, sheet, frame, sizes, findings)
        if limits and (outside := (sizes["dbh"] < limits[0]) | (sizes["dbh"] > limits[1])).any():
            message = _(
                "Trees outside the equation's range of {low} to {high} cm are in the test too: {count:,}.",
                low=limits[0],
                high=limits[1],
                count=int(outside.sum()),
            )
            findings.warning("outside-range", message, **sheet.at(frame["row"][int(outside.argmax())], "dbh_cm"))
    usual = [name for name, values in sizes.items() if len(values) and (values > 0).mean() >= _USUALLY_MEASURED]
    rows = _complete(sheet, frame, sizes, usual, _("the local fits"), findings)
    fits = []
    if rows.sum() >= felled_trees.LEAST_TO_FIT:
        fits = felled_trees.fit_forms({name: sizes[name][rows] for name in usual}, weighed_kg[rows])
    if not fits:
        message = _(
            "No local equation was fitted. It takes {least} trees with a diameter or a height, whose "
            "weight rises with size.",
            least=felled_trees.LEAST_TO_FIT,
        )
        findings.add("warning" if tested else "error", "too-few-trees", message, **sheet.at())
    findings.stop_on_errors()
    return Trial(file.name, sizes, weighed_kg, tested, verdict, fits, rows, findings)


def _resolved(equation: str) -> tuple[str, list[float] | None]:
    findings, entry = Findings(), {"agb_kg": equation}
    resolve_names({"species": {"tested": entry}}, findings)
    for finding in findings:
        raise refusal(finding.code, finding.message)
    try:
        parse(entry["agb_kg"], STEM_VARIABLES)
    except BadEquation as error:
        raise refusal("value-invalid", error.message) from None
    known = published.catalogued(entry["agb_kg"])
    return entry["agb_kg"], known.dbh_range_cm if known else None


def _of_species(sheet: Sheet, species: str | None) -> pl.DataFrame:
    frame = full_names(sheet.frame)
    if species is None:
        return frame
    names = [binomial(name or "") for name in frames.listed(frame, "species")]
    if binomial(species) not in names:
        message = _("No tree here is {name}. {hint}", name=species, hint=suggest(species, sorted(set(names) - {""})))
        raise refusal("value-invalid", message, **sheet.at(None, "species"))
    return frame.filter(pl.Series(names) == binomial(species))


def _densities(given: str, frame: pl.DataFrame, findings: Findings) -> Array:
    try:
        value = float(given.replace(",", "."))
    except ValueError:
        sheet = read_table(Folder("."), TableSource(file=given), density.DENSITIES, findings)
        if sheet is None:
            raise InputError(findings) from None
        table = density.from_sheet(sheet, findings)
        names = zip(frames.listed(frame, "species"), frames.listed(frame, "family"), strict=True)
        matches = [table.match(name, family) for name, family in names]
        if loose := sum(level > 0 for _value, level in matches):
            message = _("Trees that take the wood density of their genus or family: {count:,}.", count=loose)
            findings.warning("density-inexact", message, file=given)
        return np.array([value for value, _level in matches])
    if not 0.05 <= value <= 1.5:
        raise refusal(
            "value-invalid", _("{value} is not a wood density in t/m³. Give one from 0.05 to 1.5.", value=given)
        )
    return np.full(frame.height, value)


def _complete(
    sheet: Sheet, frame: pl.DataFrame, sizes: dict[str, Array], names: list[str], use: Text, findings: Findings
) -> NDArray[np.bool_]:
    """Which trees have all of these sizes."""
    rows = np.ones(frame.height, dtype=bool)
    for name in names:
        rows &= sizes[name] > 0
    if rows.any() and not rows.all():
        message = _(
            "Trees that lack one of {columns} are left out of {use}: rows {rows}.",
            columns=[STEM_VARIABLES[name] for name in names],
            use=use,
            rows=some(frame["row"].filter(~rows)),
        )
        findings.warning("value-missing", message, **sheet.at(frame["row"][int(rows.argmin())]))
    return rows


def _test(equation: str, sheet: Sheet, frame: pl.DataFrame, sizes: dict[str, Array], findings: Findings) -> Verdict:
    names = sorted(variables(parse(equation, STEM_VARIABLES)))
    rows = _complete(sheet, frame, sizes, names, _("the test"), findings)
    if rows.sum() < felled_trees.LEAST_TO_TEST:
        message = _(
            "The test needs {least} trees with {columns}, and there are {count}. "
            "Name the columns with --column, and give a density with --wood-density.",
            least=felled_trees.LEAST_TO_TEST,
            columns=["agb_kg", *(STEM_VARIABLES[name] for name in names)],
            count=int(rows.sum()),
        )
        raise refusal("too-few-trees", message, **sheet.at())
    predicted_kg = np.broadcast_to(felled_trees.predict(equation, sizes), frame.height)
    if (faulty := rows & ~(np.abs(predicted_kg) < 1e12)).any():
        message = _("The equation gives no finite, possible biomass for this tree. Mend it.")
        raise refusal("equation-not-finite", message, **sheet.at(frame["row"][int(faulty.argmax())]))
    # As in a project, a negative result counts as 0.
    return felled_trees.judge(np.maximum(predicted_kg[rows], 0), frames.numbers(frame, "agb_kg")[rows])


def write_equation_chart(trial: Trial, path: Path, lang: str) -> None:
    from sinkbook.reports.science_charts import equation_chart

    shown = [(_("Tested: {equation}", equation=trial.tested), trial.tested)] if trial.tested else []
    shown += [(_("Local: {equation}", equation=fit.agb_kg), fit.agb_kg) for fit in trial.fits[:1]]
    sizes = {name: np.where(values > 0, values, np.nan) for name, values in trial.sizes.items()}
    predictions = [
        (label, np.broadcast_to(felled_trees.predict(text, sizes), len(trial.weighed_kg))) for label, text in shown
    ]
    title = _("{file}: {count:,} felled trees", file=trial.file, count=len(trial.weighed_kg))
    write_whole(path, equation_chart(title, trial.weighed_kg, predictions, lang))
