"""Reads the files of published figures that lie beside this module."""

import tomllib
from importlib.resources import files
from typing import Any


def read_text(name: str) -> str:
    return files("sinkbook.defaults").joinpath(name).read_text(encoding="utf-8")


def read_toml(name: str) -> dict[str, Any]:
    return tomllib.loads(read_text(name))
