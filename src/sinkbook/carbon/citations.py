"""The published documents that equations cite."""

from collections.abc import Collection
from typing import Literal

from sinkbook.core.language import N_, Citation, translate


class Document(Citation):
    """`TOOL14("eq. 12")` is a citation."""

    def __call__(self, part: str) -> str:
        return Citation(f"{self}, {part}")


class _InWords(Citation):
    """A source that is no published text, and so is translated whole."""

    def render(self, lang: str) -> str:
        return translate(str(self), lang)


#: The shared equations that only some methodologies ask for. Each of those cites its own text for them.
SharedRule = Literal[
    "age_factors",
    "baseline_soil",
    "baseline_strata",
    "biomass_map",
    "establishment",
    "leakage_upper_bound",
    "least_diameter",
    "organic_soil",
    "pilot_plots",
    "quality_classes",
]
#: Their source under every other methodology.
OWN_RULE = _InWords(N_("Sinkbook's own rule"))

TOOL08 = Document("AR-TOOL08 v04.0.0")
TOOL12 = Document("AR-TOOL12 v03.1")
TOOL14 = Document("AR-TOOL14 v04.2")
TOOL15 = Document("AR-TOOL15 v02.0")
TOOL16 = Document("AR-TOOL16 v01.1.0")
ACM0003 = Document("AR-ACM0003 v02.0")
AM0010 = Document("AR-AM0010 v04")
BCR5 = Document("BCR0001 v5.0")
BCR3 = Document("BCR0001 v3.0")
PROCLIMA = Document("ProClima v2.2")
IKI = Document("IKI AFOLU guidance")
IPCC2019 = Document("IPCC 2019 Refinement, vol. 4")
_METHODOLOGIES = ACM0003, AM0010, BCR5, BCR3, PROCLIMA, IKI


def without_other_methodologies(citation: str, own: Collection[Document]) -> Citation:
    """Of several places with semicolons between them, keep those in the `own` texts, in a tool or in any other source.

    If none is left, the rule is Sinkbook's own.
    """
    others = tuple(text for text in _METHODOLOGIES if text not in own)
    kept = [place for place in citation.split("; ") if not place.startswith(others)]
    return Citation("; ".join(kept)) if kept else OWN_RULE
