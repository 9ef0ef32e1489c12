"""The analyses that change no credit, as blocks of a report."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from sinkbook.book import Cell, Table
from sinkbook.core.language import Text, _
from sinkbook.jobs.compare import Comparison
from sinkbook.jobs.equation import Trial, verdict_in_words, write_equation_chart
from sinkbook.jobs.heights import MOST_CHARTS, HeightComparison
from sinkbook.project.declarations import declaration
from sinkbook.reports.document.model import (
    Block,
    Figure,
    Grid,
    Heading,
    Headline,
    Headlines,
    Paragraph,
    Picture,
    Styled,
    Words,
)

_MOST_VALUES = 20


def ranking(table: Table) -> Iterator[Block]:
    if not table.size:
        yield Paragraph(_("This project has no figures yet."))
        return
    rows: list[list[Words]] = [
        [label, Figure(Cell(table.lower, row)), Figure(Cell(table.higher, row))]
        for row, label in enumerate(table.names["what"].values[:_MOST_VALUES])
    ]
    caption = _("Change in the credits, in t CO2e, when one value moves by a tenth")
    yield Grid(caption, [_("Value"), table.lower.label, table.higher.label], rows)


def two_cases(comparison: Comparison) -> Iterator[Block]:
    (own, other), labels = comparison.cases, comparison.labels
    headlines = [Headline(case.title, Figure(case.credits), labels["credits"]) for case in (other, own)]
    yield Headlines([*headlines, Headline(_("Difference"), Figure(other.credits_gap), "t CO2e")])
    rows: list[list[Words]] = [
        [labels[step], Figure(own.steps[step]), Figure(other.steps[step])] for step in comparison.steps_to_show
    ]
    result = len(rows)
    rows.append([labels["credits"], Figure(own.credits), Figure(other.credits)])
    if own.projection_net is not None:
        rows.append([labels["projection_net"], Figure(own.projection_net), Figure(other.projection_net)])
    rows.append([_("Requirements failed"), Figure(len(own.failed)), Figure(len(other.failed))])
    note = _("These figures are worked out afresh, without the ledger.")
    yield Grid(comparison.caption, [_("Step"), own.title, other.title], rows, note, [result])


def height_models(comparison: HeightComparison) -> Iterator[Block]:
    from sinkbook.reports.science_charts import height_chart

    names = declaration("heights.model").words
    for number, group in enumerate(comparison.groups):
        yield Heading(group.title)
        if group.best:
            yield Paragraph(
                _(
                    "Least error: {best}. The project uses {model}.",
                    best=names[group.best],
                    model=names[comparison.model],
                )
            )
            rows: list[list[Words]] = [
                [names[model], Figure(fit.rse_m, ",.2f"), Figure(group.bias_m(model), ",.2f")]
                for model, fit in group.fits.items()
            ]
            best = [list(group.fits).index(group.best)]
            yield Grid(_("Height models"), [_("Height model"), _("Error, m"), _("Bias, m")], rows, strong=best)
            if number < MOST_CHARTS:
                chart = partial(height_chart, group.title, group.dbh_cm, group.height_m, group.fits)
                yield Picture(_("Measured heights and fitted curves"), chart)
        yield from (Paragraph(reason, "open") for reason in dict.fromkeys(group.failures.values()))


def felled_trees(trial: Trial) -> Iterator[Block]:
    if verdict := trial.verdict:
        totals, t_test, outcome = verdict_in_words(verdict, Figure(verdict.t, ",.2f"))
        yield Paragraph([Styled("strong", outcome), totals, t_test], "good" if verdict.passes else "bad")
    yield from (Paragraph(finding.message, "open") for finding in trial.findings)
    if trial.fits:
        rows: list[list[Words]] = [
            [
                Styled("code", fit.agb_kg),
                Figure(fit.residual_sd, ",.3f"),
                Figure(fit.r_squared, ",.3f"),
                Figure(fit.verdict.bias, ",.1%"),
                _("yes") if fit.verdict.passes else _("no"),
            ]
            for fit in trial.fits
        ]
        headers: list[Words] = [_("Equation"), _("Standard deviation"), "R²", _("Bias"), _("Passes")]
        note: Text = _(
            "To use one, copy it into the species' form under Tree species, and name these trees as its source."
        )
        yield Grid(_("Local equations, corrected for the bias of the log scale, best first"), headers, rows, note)
    yield Picture(_("Predicted and weighed biomass"), partial(_equation_png, trial))


def _equation_png(trial: Trial, lang: str) -> bytes:
    with TemporaryDirectory() as scratch:
        write_equation_chart(trial, path := Path(scratch, "equation.png"), lang)
        return path.read_bytes()
