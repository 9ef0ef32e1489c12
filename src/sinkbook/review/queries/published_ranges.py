"""Compares every input that declares a published range with it, on the side that earns."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from sinkbook.carbon.account import Account
from sinkbook.carbon.baseline_strata import before_project
from sinkbook.core.effect import Earns, Effect
from sinkbook.core.language import Text, _, some
from sinkbook.core.queries import Cautious
from sinkbook.defaults.factors import parameters
from sinkbook.defaults.ranges import Range, only_default, range_of
from sinkbook.defaults.wood_densities import DENSITY_SOURCE, taxon
from sinkbook.project.declarations import Declared, declarations
from sinkbook.review.stated_values import Stated, stated_values
from sinkbook.review.what_earns import earns_more_than

CODE = "outside-published-range"


class Beyond(NamedTuple):
    """A value past the `end` of a range."""

    stated: Stated
    end: float
    source: Text | str

    @property
    def side(self) -> Earns:
        return "higher" if self.stated.value > self.end else "lower"


def check_ranges(account: Account) -> None:
    for one in declarations().values():
        if one.effect and one.effect.range:
            _check_input(account, one, one.effect, range_of(one.effect.range))
    for name in account.settings.parameters:
        _check_parameter(account, name)


def beyond(stated: Stated, published: Range) -> Beyond | None:
    (low, high), source = published.narrower.get(stated.beside, published.ends), published.source
    if published.by == "taxon" and (known := taxon(stated.owner)):
        high, source = known.highest_density, Text("{source}: {name}", source=DENSITY_SOURCE, name=known.name)
    elif stated.beside in published.narrower:
        source = Text("{source}, {name}", source=source, name=stated.beside)
    return None if low <= stated.value <= high else Beyond(stated, float(min(max(stated.value, low), high)), source)


def _check_input(account: Account, one: Declared, effect: Effect, published: Range) -> None:
    """The strata share one query for each column. Each entry of project.toml has its own."""
    groups: dict[str, list[Beyond]] = defaultdict(list)
    # A column that only the baseline strata bring into the book is checked on each of them.
    if one.pattern.startswith("strata.") and one.key in account.book.tables.get("baseline_strata", ()):
        account = account if one.key in account.book["strata"] else before_project(account)
    for stated in stated_values(account, one, None if published.by == "taxon" else published.by):
        if found := beyond(stated, published):
            groups[stated.owner if stated.row is None else ""].append(found)
    for owner, group in groups.items():
        reverse = [found for found in group if found.side != effect.earns]
        if not (reverse and effect.reversed_when and _earns_in_strata(account, one.key, reverse)):
            group = [found for found in group if found.side == effect.earns]
        if group:
            _query(account, one.key, ":".join(filter(None, [one.pattern.replace(".*", ""), owner])), group)


def _earns_in_strata(account: Account, key: str, group: list[Beyond]) -> bool:
    if group[0].stated.row is None or key not in (table := account.book["strata"]):
        return False
    ends = table[key].values.copy()
    ends[np.array([found.stated.row for found in group])] = [found.end for found in group]
    return earns_more_than(account.book, {table[key]: ends})


def _check_parameter(account: Account, name: str) -> None:
    about, used = parameters()[name], account.book.parameters.get(name)
    if about.rule or used is None or used.default is None:
        return
    source = account.defaults[name][1] if name in account.defaults else about.source
    published = range_of(about.published) if about.published else only_default(used.default, source)
    found = beyond(Stated("", used.value, path=("parameters", name, "value")), published)
    if found and (
        earns_more_than(account.book, {used: found.end}) if about.earns == "either" else found.side == about.earns
    ):
        _query(account, name, f"parameters.{name}", [found])


def _query(account: Account, key: str, subject: str, group: list[Beyond]) -> None:
    alike: dict[tuple[float, float], list[Beyond]] = defaultdict(list)
    for found in sorted(group, key=lambda found: found.stated.owner):
        alike[found.stated.value, found.end].append(found)
    sources = some(dict.fromkeys(found.source for found in group[:20]), 3)
    message = _(
        "{key} lies outside the published range, on the side that earns: {values}. The range is from {source}. "
        "Check the value and its unit, or give a reason with the measurements behind it.",
        key=key,
        values=some(map(_in_words, alike.values()), 4),
        source=sources,
    )
    account.findings.query(
        CODE,
        message,
        kind="plausibility",
        subject=subject,
        values={key: _values(group)},
        compared_with=sources,
        cautious=_cautious(key, group),
        **group[0].stated.place(account, key),
    )


def _values(group: list[Beyond]) -> object:
    if group[0].stated.row is not None:
        return dict(sorted((found.stated.owner, found.stated.value) for found in group))
    values = sorted(found.stated.value for found in group)
    return values if values[1:] else values[0]


def _in_words(alike: list[Beyond]) -> Text:
    first = alike[0]
    value: Text | float = float(f"{first.stated.value:.6g}")
    if owners := [found.stated.owner for found in alike if found.stated.owner]:
        value = _("{value} for {owners}", value=value, owners=some(owners, 3))
    if first.side == "higher":
        return _("{value}, against at most {end}", value=value, end=first.end)
    return _("{value}, against at least {end}", value=value, end=first.end)


def _cautious(key: str, group: list[Beyond]) -> Cautious:
    first = group[0]
    words = _("{key} at {ends}", key=key, ends=some(sorted({found.end for found in group}), 3))
    if first.stated.row is not None:
        return Cautious(words, strata={key: {found.stated.owner: found.end for found in group}})
    if first.stated.column is not None:
        clip = np.minimum if first.side == "higher" else np.maximum
        return Cautious(words, columns={repr(first.stated.column): lambda values: clip(values, first.end)})
    return Cautious(words, settings={found.stated.path: found.end for found in group})
