"""Writes defaults/common_names.toml: the Peruvian common names of the species that Sinkbook offers.

    common_names.py NAMES.csv

The file is not part of Sinkbook. It is the list of the R package perutimber, with one common_name and one
accepted_name in each row.
"""

import csv
import sys
from collections import defaultdict
from pathlib import Path

import tomlkit

from sinkbook.defaults import published
from sinkbook.defaults.data_files import read_toml

TARGET = Path(__file__).resolve().parents[1] / "src/sinkbook/defaults/common_names.toml"
HEAD = """\
# Made by scripts/common_names.py. Do not edit. Each common name, with every species that it means in Peru.
# From Vásquez & Rojas 2022, Revista Forestal del Perú 37(3), through the R package perutimber.
# perutimber is by Paul Santos, under the MIT licence.

"""


def main(source: Path) -> None:
    offered, meanings = read_toml("species.toml")["species"], defaultdict(set)
    own_names = {published.plain(name) for entry in offered.values() for name in entry["common_names"]}
    with source.open(encoding="utf-8", newline="") as stream:
        for row in csv.DictReader(stream):
            meanings[row["common_name"]].add(row["accepted_name"])
    kept = {
        name: sorted(species)
        for name, species in sorted(meanings.items())
        if not species.isdisjoint(offered) or published.plain(name) in own_names
    }
    TARGET.write_text(HEAD + tomlkit.dumps(kept), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
