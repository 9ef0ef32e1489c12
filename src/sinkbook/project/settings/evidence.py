"""The setting that lists the files of evidence, which many sections have."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from sinkbook.core.declaration import setting
from sinkbook.core.language import Text, _

Files = Annotated[
    list[Annotated[str, Field(min_length=1)]],
    BeforeValidator(lambda value: ([value] if value else []) if isinstance(value, str) else value),
    Field(max_length=200),
]
_IN_FOLDER = _("Files in the project folder.")


def evidence_setting(which: Text = _IN_FOLDER) -> Any:
    """`which` is the help that says what files to give."""
    return setting(_("Evidence"), default=[], help=which, holds="evidence")
