"""What a methodology declares. Its folder holds these files, of which the first and second are needed:

methodology.py      METHODOLOGY, with its land rules
requirements.toml   what must be true, by section, and the steps of additionality
equations.py        the function that writes the project's book, with further modules as it needs
settings.py         its own sections of project.toml and columns of the strata table
checks.py           its own tests of requirements, and its own procedure for additionality
queries.py          its own queries on the inputs, as `BLANKS` and `CHECKS`
results.py          its own parts of the results; report.py and workbook.py hold those of the other outputs
readings.toml       how Sinkbook reads the text where it is unclear
parameters.toml     default values that only it uses; factors.toml holds its published tables
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from types import ModuleType
from typing import Literal

from sinkbook.carbon.account import Account
from sinkbook.carbon.citations import Document, SharedRule
from sinkbook.carbon.credit_kinds import CreditKind, Terms
from sinkbook.carbon.steps import USUAL_STEPS, Steps
from sinkbook.core.language import Text, _
from sinkbook.core.methodology_folders import MethodologyFolder
from sinkbook.land.rules import LandRules
from sinkbook.project.settings import own_keys
from sinkbook.review.catalogue import catalogue

ALL_POOLS = frozenset({"dead_wood", "litter", "soil"})


def crediting_years(account: Account) -> int | None:
    if (years := account.settings.project.crediting_years) is None:
        account.findings.error(
            "key-missing", _("{key} is missing. Add it.", key="crediting_years"), key="project.crediting_years"
        )
    return years


@dataclass(frozen=True)
class Methodology:
    """`equations` writes the project's book.

    `shared_keys` are the shared sections and keys of project.toml that only some methodologies read, and this one does.
    `defaults` gives its own values for the shared parameters, each with a citation.
    `steps` lead from the carbon pools to creditable removals, and `credits` is the kind of credit that follows.
    `reported` are further amounts that each period reports and seals: see `carbon.crediting.reporting_periods`.
    `renewed_years` are those that renewals of the crediting period add to `years`.
    `texts` are its published text and any other methodology that it calls. No output cites another as its authority.
    `citations` are the places where its text asks for a shared equation that not every methodology has.
    `caveats` stand on the first page of every report. `rank` places it in lists, the lowest first.
    """

    id: str
    title: Text
    equations: Callable[[Account], None]
    land: LandRules
    gwp: str
    credits: CreditKind
    shared_keys: tuple[str, ...] = ()
    pools: frozenset[str] = ALL_POOLS
    years: Callable[[Account], int | None] = crediting_years
    defaults: Callable[[Account], Mapping[str, tuple[float, str]]] = field(default=lambda _account: {})
    renewed_years: Callable[[Account], int] = field(default=lambda _account: 0)
    needs_strata: bool = True
    example: str = "plantation"
    caveats: tuple[Text, ...] = ()
    rank: int = 100
    steps: Steps = USUAL_STEPS
    reported: Steps = field(default_factory=lambda: Steps(()))
    terms: Terms = field(default_factory=Terms)
    texts: tuple[Document, ...] = ()
    citations: Mapping[SharedRule, str] = field(default_factory=dict)

    @property
    def folder(self) -> MethodologyFolder:
        return catalogue(self.id).folder

    def module(self, name: Literal["results", "report", "workbook", "documents"]) -> ModuleType | None:
        """Import the folder's optional module for one output. Return None when the folder has no such module.

        - `results` gives `figures(account)`, their keys as `PARTS`, `headlines(account)` and `projections(account)`.
        - `report` gives `CHAPTERS`, `headlines(calculation)` and `summary_notes(calculation)`.
        - `workbook` gives `plan_sheets(calculation, pages, places)` and `curves(calculation)`.
        - `documents` gives the parts that its outlines name as `own.NAME`.
        """
        return self.folder.module(name)

    @cached_property
    def keys(self) -> tuple[str, ...]:
        """All that it reads of the sections and keys that not every methodology does."""
        return (*own_keys(self.folder), *self.shared_keys)
