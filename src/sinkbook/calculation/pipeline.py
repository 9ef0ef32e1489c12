"""One project, worked out once. Every output is made from this."""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from typing import TYPE_CHECKING, Any

from sinkbook.book import Book
from sinkbook.calculation import figures
from sinkbook.calculation.inputs import new_account, open_project, read_field_data
from sinkbook.calculation.stakes import add_stakes
from sinkbook.calculation.stray_reasons import warn_of_stray_reasons
from sinkbook.carbon.account import Account
from sinkbook.carbon.analysis.full_interval_advice import advise_on_full_interval
from sinkbook.carbon.analysis.more_plots import advise_on_plots
from sinkbook.carbon.citations import without_other_methodologies
from sinkbook.carbon.crediting.shares import add_shares
from sinkbook.carbon.crediting.totals import add_totals
from sinkbook.carbon.inventory.establishment import add_establishment
from sinkbook.carbon.inventory.full_interval import add_full_half_width
from sinkbook.carbon.inventory.stand_table import add_stand_table
from sinkbook.core.files import Folder
from sinkbook.core.findings import Finding, InputError
from sinkbook.core.interpretations import Interpretation, register
from sinkbook.core.language import Text, _
from sinkbook.ledger import LEDGER_FILE
from sinkbook.methodologies.base import Methodology
from sinkbook.methodologies.registry import METHODOLOGIES
from sinkbook.project.default_species import default_species
from sinkbook.project.load import Project
from sinkbook.project.narratives import use_narratives
from sinkbook.project.settings import FORMAT
from sinkbook.project.stems import Unused
from sinkbook.project.validation import Path, without_echoes
from sinkbook.review.assessment import Review, assess
from sinkbook.review.qa import Control, check_quality
from sinkbook.review.queries.all_checks import raise_queries
from sinkbook.review.queries.published_growth import warn_of_distant_sites

if TYPE_CHECKING:
    from sinkbook.land.survey import Survey
    from sinkbook.ledger.history import History
    from sinkbook.ledger.sealed_check import Keeper
    from sinkbook.ledger.statement import Statement


@dataclass
class Calculation:
    """`figures` is the results' tree, with cells of the book for numbers."""

    methodology: Methodology
    account: Account
    figures: dict[str, Any]
    review: Review
    land: "Survey | None" = None
    controls: list[Control] = field(default_factory=list)
    ledger: "Statement | None" = None
    #: Further work on this calculation that several outputs show, by name, so that each is done once.
    studies: dict[str, Any] = field(default_factory=dict, repr=False)

    @property
    def project(self) -> Project:
        return self.account.project

    @property
    def book(self) -> Book:
        return self.account.book

    @property
    def lang(self) -> str:
        return self.project.settings.project.lang

    @property
    def findings(self) -> list[Finding]:
        return self.project.file.with_rows(self.project.findings)

    @property
    def queries(self) -> list[Finding]:
        """The open queries, largest first, and then those that a reason explains."""
        return self.project.file.with_rows(self.project.findings.queries)

    @property
    def open_queries(self) -> list[Finding]:
        return [one for one in self.queries if one.query and not one.query.reason]

    @property
    def query_tally(self) -> Text:
        still_open = len(self.open_queries)
        explained = len(self.queries) - still_open
        return _("Queries open: {open:,}. Explained by a reason: {explained:,}.", open=still_open, explained=explained)

    @property
    def tally(self) -> dict[str, int]:
        """How many failures, open requirements and warnings there are, apart from the queries."""
        counts = Counter(finding.severity for finding in self.project.findings if not finding.query)
        # One finding lists many open requirements, so the requirements themselves are counted.
        still_open = sum(one.status == "open" for one in self.review.requirements)
        return {"failed": counts["failed"], "open": still_open or counts["open"], "warnings": counts["warning"]}

    @property
    def interpretations(self) -> list[Interpretation]:
        """Those that touch this project, each citing only what its methodology rests on."""
        return [
            replace(entry, citation=without_other_methodologies(entry.citation, self.methodology.texts))
            for name, entry in register().items()
            if name in self.project.findings.readings
        ]

    @property
    def unused(self) -> list[Unused]:
        return [rows for one in self.project.inventories for rows in one.unused] + self.account.unused_rows

    def results(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "format": FORMAT,
            "methodology": self.methodology.id,
            **figures.plain(self.figures, self.lang),
            **({"land": self.land.summary()} if self.land else {}),
            **({"ledger": self.ledger.as_json()} if self.ledger else {}),
            "unused_rows": [
                {"file": file, "sheet": sheet, "reason": unused.reason, "rows": rows.tolist()}
                for unused in self.unused
                for file, sheet, rows in unused.by_sheet()
            ],
            "unused_data": [one.as_json() for one in self.account.unused_data],
            "default_species": [asdict(one) for one in default_species(self.project)],
            "interpretations": sorted(self.project.findings.readings),
            "queries": [query.as_json(self.lang) for query in self.queries],
            "findings": [finding.as_json(self.lang) for finding in self.findings],
        }


@contextmanager
def all_faults(project: Project) -> Iterator[None]:
    """Work in this block ends in one InputError if there is any error, with all findings so far."""
    try:
        yield
    except InputError as error:
        project.findings.extend(error.findings)
    except Exception:
        # Checking goes on past an error to find the others, and may then trip over the gap that it left.
        if not project.findings.errors:
            raise
    if project.findings.errors:
        raise InputError(without_echoes(project.file.with_rows(project.findings)), project.settings.project.lang)


def calculate(
    folder: Folder,
    methodology: str | None = None,
    lang: str | None = None,
    changes: Mapping[Path, Any] | None = None,
    history: "History | None" = None,
    stakes: bool = True,
    queried: bool = True,
) -> Calculation:
    """Raises InputError, with every fault, when the input cannot be used.

    The folder's ledger holds, unless `methodology` or `changes` make this a what-if. `history` stands in for it.
    Without `stakes`, the credits that hang on each query are not worked out. Unless it is `queried`, the checks
    of `raise_queries` are left out. Its figures and its errors are then the same, but a requirement may look met.
    """
    project = open_project(folder, methodology, lang, changes)
    with all_faults(project):
        rules = METHODOLOGIES.get(project.settings.project.methodology)
        land = read_field_data(project, rules)
        assert rules is not None
        account = new_account(project, rules)
        keeper = _keeper(account, bool(changes), history)
        rules.equations(account)
        add_totals(account)
        if not project.findings.errors:
            add_shares(account, land)
        add_establishment(account)
        _check_book(account)
        if not project.findings.errors:
            add_stand_table(account)
            advise_on_full_interval(account, add_full_half_width(account))
        statement = keeper.close() if keeper else None
        use_narratives(folder, project.settings)
        controls = check_quality(project)
        if queried and not project.findings.errors:
            raise_queries(account)
            warn_of_distant_sites(account, land)
        review = assess(account, rules.id, land)
        project.findings.stop_on_errors()
        found = figures.gather(account, rules) | review.figures()
        calculation = Calculation(rules, account, found, review, land, controls, statement)
        advise_on_plots(account)
        _note_unused(account, rules)
        # A what-if lacks some of the project's queries, and their reasons are not stray.
        if not changes and methodology is None:
            warn_of_stray_reasons(project, {one.query for _entry, one in statement.reasons} if statement else ())
        if stakes:
            add_stakes(account, rules)
    return calculation


def _keeper(account: Account, changed: bool, history: "History | None") -> "Keeper | None":
    if history is None and not (account.project.folder.root / LEDGER_FILE).exists():
        return None
    from sinkbook.ledger.sealed_check import Keeper

    return Keeper.open(account, changed, history)


def _check_book(account: Account) -> None:
    """The last guard: a formula with no number that no check has explained."""
    if account.book.faults and not account.findings.errors:
        column, row = account.book.faults[0].column, int(account.book.faults[0].rows[0])
        place = column.table.place(row) if column.table.place else column.table.row_name(row)
        message = _(
            "{what} ({name}) has no finite value for {place}. Check the values and equations that it is made from.",
            what=column.label,
            name=repr(column),
            place=place or column.table.title,
        )
        account.findings.error("not-finite", message, file="project.toml")
    account.book.faults = None


def _note_unused(account: Account, rules: Methodology) -> None:
    """Say what the project states and this methodology does not count."""
    settings, book = account.settings, account.book
    unused = [f"parameters.{name}" for name in settings.parameters if name not in book.parameters]
    if set(settings.project.pools) - account.pools:
        unused.append("project.pools")
    # Lists of events or measures that only other methodologies count. Their other settings pass without a word.
    of_others = dict.fromkeys(key for other in METHODOLOGIES.values() for key in other.keys if key not in rules.keys)
    listed = [key for key in of_others if isinstance(entries := getattr(settings, key, None), list) and entries]
    unused += [key for key in listed if key not in book]
    if len(settings.emission) > (book["emission"].size if "emission" in book else 0):
        unused.append("emission")
    for key in unused:
        message = _(
            "{methodology} does not use this, or all of it, in this project. It changes no figure.",
            methodology=rules.title,
        )
        account.findings.warning("setting-unused", message, key=key)
    if "gwp_ch4" in book.parameters and settings.project.gwp is None and rules.gwp == "ar5":
        account.findings.cite_interpretation("gwp")
