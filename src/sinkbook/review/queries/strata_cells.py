"""What the queries on the strata table share: its cautious cells, the region's forest, and raising one query."""

from typing import Any, Literal

import numpy as np

from sinkbook.carbon.account import Account
from sinkbook.core.language import Text
from sinkbook.core.queries import Cautious, Kind
from sinkbook.defaults.ranges import range_of


def forest_t_ha(account: Account, end: Literal["low", "high"]) -> np.ndarray:
    """Each stratum's regional forest as stated, or else one end of what is published for its climate."""
    if account.project.strata is None:
        return np.array([range_of("forest_agb").ends[end == "high"]])
    published, stated = range_of("forest_agb"), account.strata.numbers("forest_agb_t_ha")
    ends = [published.narrower.get(zone, published.ends)[end == "high"] for zone in account.strata.values("climate")]
    return np.where(np.isnan(stated), ends, stated)


def was_all_cropland(account: Account) -> bool:
    return all(use and use.startswith("cropland") for use in account.strata.values("land_use"))


def with_cells(account: Account, words: Text, rows: np.ndarray, **columns: Any) -> Cautious:
    """Other values for the chosen strata. Each column is one value, or an array with one for every stratum."""
    names = [account.strata.names[row] for row in np.flatnonzero(rows)]
    cells = {column: np.broadcast_to(values, rows.shape)[rows].tolist() for column, values in columns.items()}
    return Cautious(words, strata={column: dict(zip(names, own, strict=True)) for column, own in cells.items()})


def query_strata(
    account: Account,
    code: str,
    kind: Kind,
    message: Text,
    rows: np.ndarray,
    columns: list[str],
    compared_with: Text,
    cautious: Cautious | None,
) -> None:
    """One query for the chosen strata, on the first of `columns`. Its reason holds while those cells stay the same."""
    strata = account.strata
    cells = strata.frame.filter(rows).select("stratum", *columns).sort("stratum").rows()
    account.findings.query(
        code,
        message,
        kind=kind,
        subject=columns[0],
        values={", ".join(columns): {name: own for name, *own in cells}},
        compared_with=compared_with,
        cautious=cautious,
        **strata.at(int(rows.argmax()), columns[0]),
    )
