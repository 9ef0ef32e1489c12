"""A form with what was typed in it, its uploaded files and its mistakes."""

from dataclasses import dataclass, field
from typing import Any, BinaryIO

from starlette.datastructures import FormData, UploadFile

from sinkbook.core.declaration import RARE
from sinkbook.core.files import Folder
from sinkbook.core.findings import Finding, InputError, refusal
from sinkbook.core.language import Text, _
from sinkbook.project.toml_editing import changed_elsewhere
from sinkbook.web import parcel_files, uploaded_files
from sinkbook.web.forms.field import Field, Typed, flattened
from sinkbook.web.forms.values import PICK, first, from_typed

UPLOAD = ":upload"
#: A form's hidden field. The colon keeps it apart from every key of project.toml.
VERSION = ":version"


def uploads(posted: FormData, name: str) -> list[tuple[str, BinaryIO]]:
    return [(one.filename, one.file) for one in posted.getlist(name) if isinstance(one, UploadFile) and one.filename]


def typed_in(posted: FormData) -> Typed:
    return {name: [one for one in posted.getlist(name) if isinstance(one, str)] for name in posted}


def only_upload(posted: FormData) -> tuple[str, BinaryIO]:
    if len(given := uploads(posted, UPLOAD)) != 1:
        raise refusal("file-missing", _("Choose a file."))
    return given[0]


def version_in(posted: FormData) -> str:
    """The version of the project that the form was opened on."""
    return first(typed_in(posted), VERSION)


def refuse_stale(posted: FormData, version: str) -> None:
    """Refuse a form that was opened before the project reached this `version`."""
    if version_in(posted) != version:
        raise InputError([changed_elsewhere()])


#: The maps that come with side files.
_MAIN_MAPS = (".shp", ".tif", ".tiff", ".img", ".asc")


@dataclass
class Form:
    """A form as shown or as posted. `mistakes` are shown beside their fields, and `refusals` above the whole form."""

    fields: list[Field]
    typed: Typed
    version: str
    mistakes: dict[str, Text] = field(default_factory=dict)
    refusals: list[Finding] = field(default_factory=list)

    @classmethod
    def posted(cls, fields: list[Field], posted: FormData, folder: Folder) -> "Form":
        """The form as the browser sent it. Files are stored at once, so that a mistake does not lose them."""
        typed = typed_in(posted)
        form = cls(fields, typed, first(typed, VERSION))
        for one in flattened(fields):
            if one.kind in ("file", "files") and (given := uploads(posted, one.name + UPLOAD)):
                try:
                    form._take(one, folder, uploaded_files.add(folder, one.subfolder, given))
                except InputError as error:
                    form.mistakes[one.name] = error.findings[0].message
        return form

    def _take(self, one: Field, folder: Folder, names: list[str]) -> None:
        one.options = one.options | {name: name for name in names}
        if one.kind == "files":
            self.typed.setdefault(one.name, []).extend(names)
            return
        if one.key == "parcels":
            self.typed[one.name] = [parcel_files.gathered(folder, names)]
            return
        main = names if len(names) == 1 else [name for name in names if name.lower().endswith(_MAIN_MAPS)]
        if len(main) == 1:
            self.typed[one.name] = main
        else:
            self.mistakes[one.name] = _("This takes one file. Choose it from the list.")

    def read(self, stored: Any, lang: str) -> dict[str, Any]:
        values, mistakes = from_typed(self.fields, self.typed, stored, lang)
        self.mistakes = mistakes | self.mistakes
        return values

    def check_version(self, version: str) -> None:
        """Add a refusal if the project has changed since the form was opened. What was typed is kept."""
        if self.version != version:
            self.refusals.append(changed_elsewhere())

    @property
    def status(self) -> int:
        stale = any(finding.code == "changed-elsewhere" for finding in self.refusals)
        return 409 if stale else 422 if self.mistakes or self.refusals else 200

    def groups(self) -> list[tuple[Text | None, Text | None, list[Field]]]:
        """The fields by heading and by fold, with the folded ones last."""
        groups: dict[tuple[Text | None, Text | None], list[Field]] = {}
        for one in sorted(self.fields, key=lambda one: (one.fold is not None, one.fold is RARE.title)):
            groups.setdefault((one.heading, one.fold), []).append(one)
        return [(*titles, fields) for titles, fields in groups.items()]

    def starts_open(self, fields: list[Field]) -> bool:
        """A fold is open when it holds a mistake, or is about one subject and has values."""
        mistaken = any(one.name in self.mistakes for one in flattened(fields))
        return mistaken or (fields[0].fold is not RARE.title and self.given(fields) > 0)

    def given(self, fields: list[Field]) -> int:
        """How many of these hold something other than their default."""

        def holds(one: Field) -> bool:
            names = [one.name, one.name + PICK, *(part.name for part in one.parts if one.kind != "group")]
            return any(text not in ("", str(one.default)) for name in names for text in self.typed.get(name, []))

        return sum(map(holds, flattened(fields)))

    def listed_mistakes(self) -> list[tuple[Field, Text]]:
        return [(one, self.mistakes[one.name]) for one in flattened(self.fields) if one.name in self.mistakes]
