"""A map of the year of forest loss, which brings a map of percent tree cover up to a later date."""

import re
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import date

import numpy as np

from sinkbook.core.files import Folder
from sinkbook.core.findings import PROJECT_FILE, Findings, refusal
from sinkbook.core.language import _
from sinkbook.land.eligibility.categories import CODES, UNKNOWN, WOODED
from sinkbook.land.eligibility.legends import Legend
from sinkbook.land.eligibility.pixel_cutting import Classes
from sinkbook.land.formats.bands import Wanted
from sinkbook.land.formats.rasters import Raster, open_raster
from sinkbook.land.geometry import Array
from sinkbook.project.settings.land import Cover

#: Hansen's maps count the years of loss from this one, which their tree cover shows.
BASE_YEAR = 2000
#: Hansen's other layers hold 0, 1 and 2, which would be read as losses in 2001 and 2002.
_NOT_YEARS = re.compile("loss|gain|datamask", re.IGNORECASE)
_NOT_YEARS_FILE = re.compile(rf"Hansen_GFC.*_({_NOT_YEARS.pattern})_", re.IGNORECASE)


@dataclass(frozen=True)
class LossYears:
    """`shift` takes a column and row of the tree cover to this raster. `cleared` is the category of 0% tree cover.

    With `since`, the map shows only the losses after that day, as `cleared`, and has no data for other ground.
    """

    raster: Raster
    shift: tuple[int, int]
    day: date
    cleared: int
    #: The project's start. Trees that were lost by the end of its year cannot have been the project's own.
    start: date
    since: date | None = None

    def applied(self, tree_cover: Classes, left: int, top: int, width: int, height: int) -> Classes:
        stored, valid = self.raster.read(left + self.shift[0], top + self.shift[1], width, height)

        def categories(columns: Array, rows: Array) -> Array:
            # Earth Engine masks the ground that had no loss.
            years = np.nan_to_num(self.raster.meaning(stored[rows, columns]))
            years = years if valid is None else years * valid[rows, columns]
            years = np.where((years > 0) & (years < 100), years + BASE_YEAR, years)
            if self.since is not None:
                lost = (years > self.since.year) & (years <= self.day.year)
                return np.where(lost, self.cleared, UNKNOWN).astype(np.uint8)
            # Forest that was lost in the map's own year may still have stood on its date.
            last = self.day.year - ((self.day.month, self.day.day) != (12, 31))
            found = tree_cover(columns, rows)
            found[(years > BASE_YEAR) & (years <= last) & np.isin(found, WOODED)] = self.cleared
            # A later loss shows that trees stood there, even if they grew after the tree cover was mapped.
            found[(years > last) & (years <= max(last + 1, self.start.year)) & (found != UNKNOWN)] = CODES["forest"]
            return found

        return categories


def open_loss_years(
    folder: Folder,
    cover: Cover,
    key: str,
    tree_cover: Raster,
    legend: Legend,
    start: date,
    stack: ExitStack,
    findings: Findings,
) -> LossYears:
    assert cover.loss_year is not None
    wanted = Wanted(cover.loss_year_band, None, r"loss_?year\w*", "loss_year_band")
    raster = stack.enter_context(open_raster(folder, cover.loss_year, wanted, cover.crs, findings))
    width, height = tree_cover.dataset.width, tree_cover.dataset.height
    corners = np.array([[0, width, 0], [0, 0, height]])
    shifts = np.array(raster.to_cells(*tree_cover.from_cells(*corners), tree_cover.crs)) - corners
    place = {"file": PROJECT_FILE, "column": f"{key}.loss_year"}
    right, down = np.nan_to_num(shifts[:, 0].round(), posinf=0, neginf=0)
    apart = not (-width < right < raster.dataset.width and -height < down < raster.dataset.height)
    if apart or not np.allclose(shifts, [[right], [down]], rtol=0, atol=0.01):
        message = _(
            "The pixels of {loss} do not lie on those of {cover}. Get both for the same tile, or export them together.",
            loss=cover.loss_year,
            cover=cover.file,
        )
        raise refusal("loss-year-grid", message, **place)
    if raster.source.path == tree_cover.source.path and raster.band == tree_cover.band:
        message = _("The tree cover and the years of loss are the same band. Give `band` and loss_year_band.")
        raise refusal("loss-year-grid", message, **place)
    other_band = cover.loss_year_band is None and _NOT_YEARS.fullmatch(raster.band.name)
    if other_band or _NOT_YEARS_FILE.match(raster.source.name.name):
        message = _(
            "{loss} is another layer of Hansen's maps, and holds no years. Give lossyear.", loss=cover.loss_year
        )
        raise refusal("loss-year-grid", message, **place)
    if (cleared := CODES[legend.category("0")]) in (UNKNOWN, *WOODED):
        message = _(
            'Cleared ground takes the category of 0% tree cover. Give it one in `classes`, as "0-29" = "pasture".'
        )
        raise refusal("loss-year-legend", message, **place)
    return LossYears(raster, (int(right), int(down)), cover.date, cleared, start)
