"""The approach by which the baseline is determined."""

from typing import Literal

from sinkbook.core.declaration import setting
from sinkbook.core.language import _
from sinkbook.core.section import Section
from sinkbook.project.settings.evidence import Files, evidence_setting

APPROACHES = {
    "historical": _("(a) The existing or historical changes in carbon stocks"),
    "attractive_use": _("(b) A land use that is attractive, given the barriers to investment"),
    "likely_use": _("(c) The most likely land use when the project starts"),
}


class Baseline(Section):
    approach: Literal["historical", "attractive_use", "likely_use"] | None = setting(
        _("Approach to the baseline"),
        default=None,
        help=_("BCR0001 v3.0 and ProClima recommend (c)."),
        words=APPROACHES,
    )
    justification: str = setting(_("Why this approach suits the project"), default="", holds="prose")
    evidence: Files = evidence_setting(
        _("Files on past and present land use, its trends, and the sources of each assumption.")
    )
