"""A table whose rows each stand for a row of another table takes that row's names."""

import numpy as np
from numpy.typing import ArrayLike

from sinkbook.book import Names, Table


def copy_names(source: Table, rows: ArrayLike, into: Table) -> None:
    """`rows` gives, for each row of `into`, its position in `source`."""
    positions = np.asarray(rows).tolist()
    for name, names in source.names.items():
        into[name] = Names([names.values[row] for row in positions], names.label)
