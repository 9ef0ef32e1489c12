"""The user's written reasons, which close queries."""

from collections.abc import Iterable

from sinkbook.core.declaration import setting
from sinkbook.core.files import Folder
from sinkbook.core.language import _
from sinkbook.core.queries import Explanation
from sinkbook.core.section import Section
from sinkbook.project.settings.evidence import Files, evidence_setting


class Reason(Section):
    query: str = setting(_("Query"), help=_("The query's id, as sinkbook check shows it."), min_length=1)
    values: str = setting(
        _("Values that it explains"),
        help=_("The query's values, as sinkbook check shows them. The reason lapses when they change."),
    )
    text: str = setting(_("Reason"), default="", help=_("Why these values are right."), holds="prose")
    evidence: Files = evidence_setting()


def by_query(reasons: Iterable[Reason], folder: Folder) -> dict[str, list[Explanation]]:
    """An entry whose text is still blank explains nothing. Evidence files join the inputs, to be hashed and sealed."""
    found: dict[str, list[Explanation]] = {}
    for one in reasons:
        if one.text.strip():
            missing = tuple(name for name in one.evidence if folder.evidence_fault(name))
            written = Explanation(one.values, one.text.strip(), tuple(one.evidence), missing)
            found.setdefault(one.query, []).append(written)
    return found
