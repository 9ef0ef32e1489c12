"""Each stem's height in the book: as measured, or from a model that is fitted to the measured ones."""

import numpy as np

from sinkbook.book import Formula, Input, LinkTo, Names, Table
from sinkbook.book.expression import BLANK, Expr, bind, first_given, variables, where
from sinkbook.carbon.account import Account
from sinkbook.carbon.citations import TOOL14
from sinkbook.carbon.inventory import heights
from sinkbook.carbon.inventory.field_rows import Samples, joined
from sinkbook.carbon.inventory.height_groups import group_stems, rows_by_group
from sinkbook.carbon.periods import Periods
from sinkbook.core.language import _
from sinkbook.project.stems import equation_reads


def add_heights(account: Account, periods: Periods, trees: Table, samples: Samples) -> None:
    """Add each stem's height.

    A measured height is always used; the others come from a model for each monitoring and group.
    """
    # A link counts from 1, with 0 for no species. The roll moves the flag for no species from last to first.
    wanted = np.roll(equation_reads(account.project.species, "h"), 1)[trees.species.values]
    missing = wanted & np.isnan(trees.height_m.values)
    height: Expr = trees.height_m
    if missing.any():
        fits = _fit_heights(account, periods, trees, samples, missing)
        coefficients = {name: getattr(trees.height_fit, name) for name in "abcs" if name in fits}
        modelled = bind(heights.MODELS[account.settings.heights.model], coefficients | {"dbh": trees.dbh_cm})
        height = first_given(height, modelled if wanted.all() else where(trees.height_fit > 0, modelled, BLANK))
    elif not samples.has("height_m") or np.isnan(trees.height_m.values).any():
        height = first_given(height, BLANK)
    trees.height_used_m = Formula(
        height, _("Height, measured or modelled"), "m", TOOL14("Appendix 1"), optional=True, symbol="H_USED"
    )


def _groups(account: Account, periods: Periods, samples: Samples) -> tuple[np.ndarray, list[tuple[int, str]]]:
    """Number the groups through all monitorings. Return each stem's group, and each group's monitoring and name."""
    by, pieces = account.settings.heights.by, []
    groups: list[tuple[int, str]] = []
    for period in samples.periods:
        strata = [part.name for at, part in zip(periods.period_of, periods.parts, strict=True) if at == period]
        group, names = group_stems(account.project.inventories[period], by, strata if by == "stratum" else ())
        pieces.append(group + len(groups))
        groups += [(period, name) for name in names]
    return joined(pieces), groups


def _fit_heights(account: Account, periods: Periods, trees: Table, samples: Samples, missing: np.ndarray) -> Table:
    model, inventories = account.settings.heights.model, account.project.inventories
    group, groups = _groups(account, periods, samples)
    paired = rows_by_group(group, ~(np.isnan(trees.height_m.values) | np.isnan(trees.dbh_cm.values)), len(groups))
    needed = np.flatnonzero(np.bincount(group[missing]) if len(groups) > 1 else [True])
    fitted = []
    for at in needed:
        own = paired[at]
        try:
            fitted.append(heights.fit(model, trees.dbh_cm.values[own], trees.height_m.values[own]))
        except heights.FitError as error:
            fitted.append(heights.Fit(np.nan, np.nan, np.nan, np.nan, len(own), np.nan))
            message = error.message
            if name := groups[at][1]:
                message = _('{name}: {reason} Or fit one model to all, with by = "project".', name=name, reason=message)
            account.findings.error(
                "height-fit", message, **samples.at("height_m")(int((missing & (group == at)).argmax()))
            )
    fits = account.book.table("height_fits", _("Height models"), len(needed), index="h")
    fits.end = Names([inventories[groups[at][0]].monitoring.date for at in needed], _("End of the period"))
    fits.group = Names([groups[at][1] for at in needed], _("Group"))
    how = _("Least squares, model {model}, on the live stems that have a diameter and a height", model=model)
    columns = {
        "a": (_("Coefficient a"), ""),
        "b": (_("Coefficient b"), ""),
        "c": (_("Coefficient c"), ""),
        "s": (_("Residual deviation on the log scale"), ""),
        "pairs": (_("Stems with both values"), ""),
        "rse_m": (_("Residual deviation of the heights"), "m"),
    }
    used = variables(heights.MODELS[model]) | {"pairs", "rse_m"}
    for name, (label, unit) in columns.items():
        if name in used:
            fits[name] = Input(
                [getattr(fit, name) for fit in fitted],
                label,
                unit,
                how,
                symbol={"pairs": "n", "rse_m": "RSE"}.get(name, name),
            )
    position = np.full(len(groups), -1, np.int32)
    position[needed] = np.arange(len(needed))
    trees.height_fit = LinkTo(fits, position[group] if len(groups) > 1 else 0, _("Height model"))
    return fits
