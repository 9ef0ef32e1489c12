"""The example projects. Everything in them is invented."""

import tomllib
from collections.abc import Collection
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path

from sinkbook.example import field_data, review
from sinkbook.example.second_crew import write_checks
from sinkbook.example.wording import packaged
from sinkbook.methodologies.registry import METHODOLOGIES
from sinkbook.project import narratives
from sinkbook.reports.filings.outline import KINDS, outline


def _copy(source: Traversable, target: Path, sections: Collection[str]) -> None:
    """Only the contents are copied, since the files of an installed package may be read-only."""
    target.mkdir(exist_ok=True)
    for entry in source.iterdir():
        if entry.is_dir():
            _copy(entry, target / entry.name, sections)
        elif entry.name.partition(".")[0] in sections:
            (target / entry.name).write_bytes(entry.read_bytes())


def is_in(project_file: Path, name: str) -> bool:
    """Whether a project file is this example's, going by its opening comment."""
    return project_file.is_file() and project_file.read_bytes().startswith(packaged(name).partition("\n")[0].encode())


def write(folder: Path, name: str = "plantation", methodology: str | None = None, lang: str = "en") -> None:
    """In any `lang` the figures are the same, and only the holder's own words differ."""
    settings = packaged(name, lang)
    drawn_for = METHODOLOGIES[tomllib.loads(settings)["project"]["methodology"]]
    methodology = methodology or drawn_for.id
    chosen = f'methodology = "{methodology}"' + ("" if lang == "en" else f'\nlang = "{lang}"')
    settings = settings.replace(f'methodology = "{drawn_for.id}"', chosen)
    (folder / "project.toml").write_text(settings, encoding="utf-8", newline="\n")
    field_data.WRITERS[name](folder, lang)
    review.write(folder, name, methodology, lang)
    for checked in tomllib.loads(settings).get("qa", ()):
        write_checks(folder / str(checked["monitoring"].year), checked["monitoring"])
    if name == "plantation":
        sections = {one.name for kind in KINDS for one in outline(kind, methodology).placed_narratives}
        _copy(files("sinkbook.example").joinpath(narratives.FOLDER), folder / narratives.FOLDER, sections)
    if "[land]" in settings:
        from sinkbook.example.land import write_land

        write_land(folder, drawn_for.land)
