"""The field data as the checks walk it: each monitoring, and in it the plots of each measured stratum."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np

from sinkbook.book import Table
from sinkbook.book.values import sums_by
from sinkbook.carbon.account import Account
from sinkbook.carbon.inventory.published import PUBLISHED
from sinkbook.core.dates import years_since
from sinkbook.core.language import Text, _
from sinkbook.core.queries import Cautious, Kind
from sinkbook.project.cautious_plots import Array, scaled_plots, spans
from sinkbook.project.load import Inventory
from sinkbook.project.split_strata import Part, by_name
from sinkbook.review.tags import some_rows


@dataclass(frozen=True)
class PublishedStock:
    """One stratum's published figures at one monitoring. `row` is in the book's table of them."""

    day: date
    row: int
    area_ha: float
    mean_t_ha: float
    sd_t_ha: float
    plots: int
    species: str | None
    age_yr: float
    before: "Sample | PublishedStock | None"


@dataclass(eq=False)
class Sample:
    """One stratum's plots at one monitoring. `row` is in the book's `stratum_periods`, and `plots` in its `plots`.

    `earlier` is the last sample of the same land, which may have been larger before a split. For a newly merged
    stratum it is its members' last samples taken together. `part` has the area of the whole stratum, merged or not.
    """

    account: Account
    day: date
    part: Part
    row: int
    plots: Array
    earlier: "Sample | None"
    #: When the oldest stand on this land began: its planting, or its replanting after a cut of all of it.
    stand_start: date
    #: The land's last stock, if that was a published figure.
    published_before: PublishedStock | None = None

    @property
    def before(self) -> "Sample | PublishedStock | None":
        return self.published_before or self.earlier

    @property
    def species(self) -> str | None:
        return self.stated("species")

    @property
    def name(self) -> str:
        return self.part.name

    def __len__(self) -> int:
        return len(self.plots)

    def of_plots(self, column: str) -> Array:
        return np.asarray(self.account.book["plots"][column].values[self.plots])

    def of_stratum(self, column: str) -> float:
        return float(self.account.book["stratum_periods"][column].values[self.row])

    def stated(self, column: str) -> Any:
        """A cell of the strata table."""
        frame = self.account.strata.frame
        return frame[column][self.part.stratum] if column in frame.columns else None

    @cached_property
    def agb_t_ha(self) -> Array:
        return self.of_plots("agb_t_ha")

    @cached_property
    def mean_t_ha(self) -> float:
        return float(self.agb_t_ha.mean())

    @cached_property
    def age_yr(self) -> float:
        return years_since(self.stand_start, self.day)

    @cached_property
    def row_of(self) -> dict[str, int]:
        """Each plot's row in the book, by its name."""
        names = self.account.book["plots"].names["plot"].values
        return {names[row]: row for row in self.plots.tolist()}

    @cached_property
    def pairs(self) -> tuple[Array, Array]:
        """The earlier and the present rows of the plots that have the same name both times."""
        before = self.earlier.row_of if self.earlier else {}
        both = [(before[name], row) for name, row in self.row_of.items() if name in before]
        earlier, now = np.array(both, dtype=np.intp).reshape(-1, 2).T
        return earlier, now

    @cached_property
    def permanent(self) -> bool:
        """Whether plots of the same name are the same plots, and not new ones that were numbered from 1 again."""
        plots = self.account.book["plots"]
        before, now = (plots.agb_t_ha.values[side] for side in self.pairs)
        if self.part.remeasured:
            return bool(len(now))
        if 2 * len(now) < min(len(self), len(self.earlier or self)) or len(now) < 2:
            return False
        return not (before.std() and now.std()) or bool(np.corrcoef(before, now)[0, 1] > min(0.9, 2 / len(now) ** 0.5))


@dataclass(eq=False)
class Visit:
    """One monitoring. `plots` and `stems` are its rows in the book's tables of plots and of trees."""

    account: Account
    inventory: Inventory
    plots: slice
    stems: slice
    earlier: "Visit | None"
    samples: list[Sample] = field(default_factory=list)
    #: For each of the inventory's parts, the sample that gives its stock, which is an older one if it is carried.
    sample_of: list[Sample | None] = field(default_factory=list)
    #: For each of them, the published figures that give its stock in place of a sample.
    published_of: list[PublishedStock | None] = field(default_factory=list)

    @property
    def day(self) -> date:
        return self.inventory.monitoring.date

    @property
    def has_stems(self) -> bool:
        return bool(self.stems.stop > self.stems.start)

    @property
    def plot_table(self) -> Table:
        return self.account.book["plots"]

    def of_stems(self, column: str) -> Array:
        return np.asarray(self.account.book["trees"][column].values[self.stems])

    @cached_property
    def plot_of_stem(self) -> Array:
        """Each stem's row in the book's table of plots."""
        return self.of_stems("plot") - 1

    def by_plot(self, weights: Array | None = None) -> Array:
        """A sum over each plot's stems, or their count. It has an item for every row of the book's table of plots."""
        return sums_by(self.plot_of_stem, weights, self.plot_table.size)

    @cached_property
    def stem_counts(self) -> Array:
        return self.by_plot()

    def successors(self, remeasured_only: bool = False) -> dict[Sample, list[Sample]]:
        """Each earlier sample, with this monitoring's samples of the same land. After a split there are several."""
        found: dict[Sample, list[Sample]] = {}
        for sample in self.samples:
            if sample.earlier and (sample.part.remeasured or not remeasured_only):
                found.setdefault(sample.earlier, []).append(sample)
        return found

    def names(self, plots: Iterable[int]) -> list[str]:
        names = self.plot_table.names["plot"].values
        return sorted(names[row] for row in plots)

    def at_plot(self, plot: int, column: str = "plot") -> dict[str, Any]:
        plots = self.inventory.plots
        return plots.sheet.at(plots.measured["row"][int(plot - self.plots.start)], column)

    def query(
        self,
        code: str,
        message: Text,
        values: Mapping[str, object],
        compared_with: Text,
        cautious: Cautious | None,
        kind: Kind = "sample",
        **place: Any,
    ) -> None:
        """One query of a code covers the whole monitoring. With no `place`, it points at the plot table."""
        self.account.findings.query(
            code,
            message,
            kind=kind,
            subject=str(self.day),
            values=dict(sorted(values.items())),
            compared_with=compared_with,
            cautious=cautious,
            **(place or self.inventory.plots.sheet.at()),
        )

    def about_stems(self, stems: Array, column: str, what: Text) -> tuple[Text, dict[str, Any]]:
        """A message that lists the stems' rows, and the place of the first. `stems` count from this monitoring's."""
        assert self.inventory.trees is not None
        frame = self.inventory.trees.frame
        rows = frame["row"].gather(stems)
        message = _(
            "{what} Rows ({count:,}): {rows}.",
            what=what,
            count=len(stems),
            rows=some_rows(rows, self.inventory.trees.sheet),
        )
        if column in frame.columns and isinstance(value := frame[column][int(stems[0])], float):
            message = _("{message} The first has {value:.4g}.", message=message, value=value)
        return message, self.inventory.trees.sheet.at(rows[0], column)

    def query_stems(
        self, code: str, stems: Array, column: str, what: Text, compared_with: Text, cautious: Cautious, kind: Kind
    ) -> None:
        if len(stems):
            message, place = self.about_stems(stems, column, what)
            values = {
                "count": len(stems),
                "diameters in all": round(float(np.nansum(self.of_stems("dbh_cm")[stems])), 3),
                "plots": self.names(np.unique(self.plot_of_stem[stems])),
            }
            self.query(code, message, values, compared_with, cautious, kind, **place)


def scaled_samples(words: Text, factors: Mapping[Sample, Array | float]) -> Cautious:
    each = [np.broadcast_to(factor, len(sample)) for sample, factor in factors.items()]
    return scaled_plots(words, np.concatenate([sample.plots for sample in factors]), np.concatenate(each))


def visits(account: Account) -> list[Visit]:
    if "plots" not in account.book or "trees" not in account.book:
        return []
    part = account.book["plots"].part.values - 1
    order = np.argsort(part, kind="stable")
    bounds = np.searchsorted(part[order], np.arange(account.book["stratum_periods"].size + 1))
    found: list[Visit] = []
    row, history, planted = 0, account.project.land_history, account.strata.values("planted")
    table = account.book.tables.get(PUBLISHED)
    figures = {own - 1: at for at, own in enumerate(table.part.values.tolist())} if table is not None else {}
    for inventory in account.project.inventories:
        visit = Visit(account, inventory, *spans(account.project, inventory), found[-1] if found else None)
        parts = inventory.parts
        last = [visit.earlier.sample_of[one.previous] if visit.earlier else None for one in parts]
        visit.sample_of = [None if one.left else sample for one, sample in zip(parts, last, strict=True)]
        published = [visit.earlier.published_of[one.previous] if visit.earlier else None for one in parts]
        visit.published_of = [None if one.left else stock for one, stock in zip(parts, published, strict=True)]
        for own in by_name(parts).values():
            lead = next(at for at in own if parts[at].follows is None)
            if not len(plots := order[bounds[row + lead] : bounds[row + lead + 1]]) and row + lead not in figures:
                continue
            whole = replace(parts[lead], area_ha=sum(parts[at].area_ha for at in own)) if own[1:] else parts[lead]
            starts = (history.stand_start(len(found) + 1, at, visit.day) or planted[parts[at].stratum] for at in own)
            earlier = _together([sample for at in own if (sample := last[at])])
            sample = Sample(account, visit.day, whole, row + lead, plots, earlier, min(starts), published[lead])
            stock = None if len(plots) else _published(sample, figures[row + lead])
            visit.samples += [] if stock else [sample]
            for at in own:
                visit.published_of[at], visit.sample_of[at] = stock, last[at] if stock else sample
        visit.samples.sort(key=lambda sample: sample.row)
        row += len(parts)
        found.append(visit)
    return found


def _published(stratum: Sample, row: int) -> PublishedStock:
    """`stratum` is a sample with no plots."""
    mean_t_ha = stratum.of_stratum("agb_t_ha")
    sd_t_ha = mean_t_ha * stratum.of_stratum("sd_tco2e_ha") / (stratum.of_stratum("mean_tco2e_ha") or 1)
    figures = mean_t_ha, sd_t_ha, int(stratum.of_stratum("plots"))
    return PublishedStock(
        stratum.day, row, stratum.part.area_ha, *figures, stratum.species, stratum.age_yr, stratum.before
    )


def _together(samples: list[Sample]) -> Sample | None:
    if len(samples := list(dict.fromkeys(samples))) < 2:
        return samples[0] if samples else None
    oldest = min(samples, key=lambda sample: sample.day)
    return replace(
        oldest,
        part=replace(oldest.part, area_ha=sum(sample.part.area_ha for sample in samples)),
        plots=np.concatenate([sample.plots for sample in samples]),
        stand_start=min(sample.stand_start for sample in samples),
    )
