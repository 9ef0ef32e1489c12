"""Finds a second column of diameters or heights, such as that of another census."""

import math
import string
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sinkbook.core.language import Text, _, some
from sinkbook.sheets.columns.units import Scale, names_girth
from sinkbook.sheets.layouts.stem_evidence import can_only_be_stems
from sinkbook.sheets.unused import hints
from sinkbook.sheets.unused.evidence import SAMPLED_ROWS, Doubt, Table, Unread, is_of_another_day, year_in

_UNITS = (1, 10, 100, 0.1, 0.01, 1 / 2.54, 1 / 0.3048)
#: The same size in another unit, or as a girth or a radius.
_CONVERSIONS = [*(unit * shape for unit in _UNITS for shape in (1, math.pi)), 0.5]
_LEAST_PAIRS = 8


@dataclass
class _Pairs:
    """The rows that have both a size that was read and a number in the unread column."""

    ours: NDArray[np.float64]
    theirs: NDArray[np.float64]

    @classmethod
    def of(cls, table: Table, column: Unread, name: str) -> "_Pairs":
        ours, theirs = table.column(name), column.numbers
        if ours is None or theirs is None:
            return cls(np.zeros(0), np.zeros(0))
        both = ((ours > 0) & (theirs > 0)).fill_null(False).arg_true()
        both = both.gather_every(len(both) // SAMPLED_ROWS + 1)
        return cls(ours.gather(both).to_numpy(), theirs.gather(both).to_numpy())

    def are_the_same(self) -> bool:
        """Whether the unread column is the same measurement: converted, rounded, or taken twice with no bias."""
        if not len(self.ours):
            return False
        for factor in _CONVERSIONS:
            exact = self.ours * factor
            if np.mean(np.abs(self.theirs - exact) <= 0.051 * (1 + factor) * min(1, factor * 3)) >= 0.98:
                return True
            if (self.theirs == np.round(exact)).all():
                return True
        gaps = self.theirs - self.ours
        return bool(abs(gaps.sum()) <= 0.005 * self.ours.sum() and np.median(np.abs(gaps) / self.ours) < 0.1)

    @property
    def correlation(self) -> float:
        ours, theirs = np.log(self.ours), np.log(self.theirs)
        if len(ours) < _LEAST_PAIRS or ours.std() < 1e-9 or theirs.std() < 1e-9:
            return 0
        return float(np.corrcoef(ours, theirs)[0, 1])

    def are_classes(self) -> bool:
        """Whether the unread column is the size put in classes."""
        in_order = self.theirs[np.lexsort((self.theirs, self.ours))]
        return bool((np.diff(in_order) >= 0).all()) and 2 * len(set(self.theirs)) <= len(set(self.ours))

    def rise_together(self, ratios: tuple[float, float], powers: tuple[float, float]) -> bool:
        """Whether theirs is close to a power of ours. A basal area has a power of 2, and a volume a higher one."""
        if self.correlation < 0.8:
            return False
        ours, theirs = np.log(self.ours), np.log(self.theirs)
        ratio, power = math.exp(np.median(theirs - ours)), float(theirs.std() / ours.std())
        return ratios[0] <= ratio <= ratios[1] and powers[0] <= power <= powers[1]

    def differ_one_way(self) -> bool:
        """Between two censuses nearly every stem grows."""
        return bool(max(np.mean(self.theirs >= self.ours), np.mean(self.theirs <= self.ours)) >= 0.85)

    def are_censuses(self) -> bool:
        return self.rise_together((0.3, 3), (0.6, 1.5)) and self.differ_one_way() and not self.are_classes()


def _is_settled(table: Table, column: Unread, pairs: _Pairs, name: str) -> bool:
    is_smaller = pairs.theirs.sum() <= pairs.ours.sum() * (math.pi if names_girth(column.header) else 1)
    is_dated_now = table.day is not None and year_in(table.sheet.header(name)) == table.day.year
    is_earlier = column.says(hints.EARLIER) or (is_dated_now and year_in(column.header) is None)
    return (
        (is_earlier and is_smaller and pairs.correlation > 0.5)
        or pairs.are_the_same()
        or is_of_another_day(table, column, name)
    )


def _may_be_a_diameter(column: Unread) -> bool:
    if column.numbers is None or column.says(hints.OTHER_SIZE) or column.says(hints.HEIGHT):
        return False
    return column.words[:1] != ("h",) and bool((column.numbers > 0).any())


def _may_hold_stems(table: Table, column: Unread, name: str) -> bool:
    """Whether only some trees have a value, and its header or its size goes with their diameter."""
    if not _may_be_a_diameter(column) or column.says(hints.EARLIER) or year_in(column.header):
        return False
    pairs = _Pairs.of(table, column, name)
    if len(pairs.ours) == 0 or pairs.are_the_same() or not 0.3 <= np.median(pairs.theirs / pairs.ours) <= 40:
        return False
    is_named = not column.header or column.says(hints.DIAMETER) or column.says(hints.FURTHER_STEM)
    return is_named or pairs.are_censuses()


def _further_stems(table: Table, column: Unread, name: str) -> list[Unread]:
    """Return the unread columns that, with the one in use, hold what can only be the stems of each tree."""
    if (kept := table.sheet.leftovers) is None or not _may_hold_stems(table, column, name):
        return []
    used = table.sheet.header(name)
    scale = Scale.named_in(kept.source.units.get(name, used), kept.spec[name])
    # A third stem is too rare to show what it is, so a header that differs only by its number speaks for it.
    series = column.header.rstrip(string.digits)
    alike = [one for one in table.unread if one.header.rstrip(string.digits) == series and _may_be_a_diameter(one)]
    alike = [one for one in alike if one.filled <= column.filled and not year_in(one.header)]
    found = [one for one in table.unread if one in alike or _may_hold_stems(table, one, name)]
    sizes = [
        (used, table.frame[name]),
        *((one.header, scale.convert(one.numbers)) for one in found if one.numbers is not None),
    ]
    places = {reading.header: at for at, reading in enumerate(table.sheet.readings)}
    sizes.sort(key=lambda pair: places.get(pair[0], len(places)))
    rows = [
        list(row) for row in zip(*(values.head(SAMPLED_ROWS) for _header, values in sizes), strict=True) if any(row)
    ]
    # With a value in nearly every row, a column is more likely another measure of the same stem.
    return found if sum(map(all, rows)) < 0.8 * len(rows) and can_only_be_stems(rows) else []


def _stems_left_out(table: Table, column: Unread, further: list[Unread], name: str) -> Doubt:
    assert table.sheet.leftovers is not None and column.numbers is not None
    used = table.sheet.header(name)
    headers = [*(table.sheet.leftovers.source.stem_columns or [used]), *(one.header for one in further)]
    if all(headers):
        message = _(
            "The column “{header}” was not read, and it looks like further stems of the trees under “{used}”. If each "
            "stem has a column, put stem_columns = [{quoted}] in this table's settings. If it holds no stem of this "
            "monitoring, list it under ignore.",
            header=column.header,
            used=used,
            quoted=some((f'"{header}"' for header in headers), 50),
        )
    else:
        message = _(
            "A column with no header was not read, and it looks like further stems of the trees under “{used}”. Give "
            "each such column a header. If each stem has a column, list them all under stem_columns in this table's "
            "settings.",
            used=used,
        )
    return Doubt(
        message,
        {"mean": column.numbers.mean()},
        _("the column “{header}”", header=used),
        settings={"stem_columns": headers} if all(headers) else {},
    )


def second_diameter(table: Table, column: Unread) -> Doubt | None:
    name = "dbh_cm" if table.column("dbh_cm") is not None else "root_collar_cm"
    if table.column(name) is None or column.numbers is None or not _may_be_a_diameter(column):
        return None
    if column in (further := _further_stems(table, column, name)):
        return _stems_left_out(table, column, further, name)
    pairs = _Pairs.of(table, column, name)
    # `Día` is a day in Spanish, and `Dia` a diameter in English.
    is_named = column.says(hints.DIAMETER) and not (
        column.words == ("dia",) and table.is_of_whole_plots(column.numbers)
    )
    if not (is_named or pairs.are_censuses()) or _is_settled(table, column, pairs, name):
        return None
    if not is_named and _Pairs.of(table, column, "height_m").correlation > pairs.correlation:
        return None
    message = _(
        "The column “{header}” was not read, and it looks like a second diameter beside “{used}”. {means} If it is "
        "this monitoring's diameter, put columns = {{ {name} = \"{header}\" }} in this table's settings. If it "
        'holds further stems, put stem_columns = ["{used}", "{header}"]. If it is another census, '
        "list it under ignore.",
        header=column.header,
        used=table.sheet.header(name),
        means=_means(table, column, name),
        name=name,
    )
    return _doubt(message, table, column, name)


def second_height(table: Table, column: Unread) -> Doubt | None:
    if not table.heights_matter or column.numbers is None or column.says(hints.OTHER_SIZE):
        return None
    if column.says(hints.DIAMETER) or table.is_of_whole_plots(column.numbers):
        return None
    pairs, with_dbh = _Pairs.of(table, column, "height_m"), _Pairs.of(table, column, "dbh_cm")
    is_named = column.says(hints.HEIGHT) or column.words[:1] == ("h",)
    if table.column("height_m") is None:
        looks_so = with_dbh.rise_together((0.3, 2.2), (0.25, 1)) and not with_dbh.are_classes()
    else:
        looks_so = pairs.are_censuses()
    if not (is_named or (looks_so and not with_dbh.are_the_same())) or _is_settled(table, column, pairs, "height_m"):
        return None
    if pairs.correlation > 0.5 and abs(pairs.theirs.sum() / pairs.ours.sum() - 1) < 0.03 and not pairs.differ_one_way():
        return None  # Heights from a fitted model lie on both sides of the measured ones.
    message = _(
        "The column “{header}” was not read, and it looks like tree heights. {means} If it is this monitoring's total "
        'height, put columns = {{ height_m = "{header}" }} in this table\'s settings. If not, list it under ignore.',
        header=column.header,
        means=_means(table, column, "height_m"),
    )
    return _doubt(message, table, column, "height_m")


def _means(table: Table, column: Unread, name: str) -> Text:
    assert column.numbers is not None
    if (ours := table.column(name)) is None:
        return _("Its mean is {theirs:.3g}.", theirs=column.numbers.mean())
    return _("Its mean is {theirs:.3g}, against {ours:.3g} as read.", theirs=column.numbers.mean(), ours=ours.mean())


def _doubt(message: Text, table: Table, column: Unread, name: str) -> Doubt:
    assert column.numbers is not None
    compared = _("the column “{header}”", header=table.sheet.header(name))
    return Doubt(message, {"mean": column.numbers.mean()}, compared, settings=column.read_as(name))
