"""Push one declared input at a time far to the side that earns, or blank it. No credit may rise in silence.

The expected outcome is the declaration itself: its direction must be true, and a rise needs a query, a failure or
a refusal, unless the input is declared as one that nothing can confirm and is named to the verifier.
"""

import random

import pushed_inputs
import pytest
from pushed_inputs import edit, far, limits, parameter_end

from sinkbook.calculation.pipeline import calculate
from sinkbook.calculation.stakes import _earned, _rework
from sinkbook.core.files import Folder
from sinkbook.core.language import Text
from sinkbook.core.queries import Cautious
from sinkbook.defaults.factors import parameters
from sinkbook.project.declarations import declarations
from sinkbook.project.effects import DEFAULT_USED, NEEDED
from sinkbook.review.queries.all_checks import raise_queries
from sinkbook.review.stated_values import stated_values
from sinkbook.review.unbounded_inputs import unbounded_inputs

MOVING = [one for one in declarations().values() if one.is_numeric and one.effect and one.effect.earns != "neither"]


class Trial:
    """A sound project. Each push works its book and its queries out again, without reading unchanged sheets."""

    def __init__(self, project):
        self.folder = project.write().folder
        self.base = calculate(Folder(self.folder), stakes=False)
        self.earned, self.said = self.figures(self.base.account), self.objections(self.base.account)

    def figures(self, account):
        return [tonnes - owed for tonnes, owed in _earned(account, self.base.methodology).values()]

    @staticmethod
    def objections(account):
        return {
            (one.code, one.query and one.query.id) for one in account.findings if one.query or one.severity == "failed"
        }

    def outcome(self, changes):
        """Whether the credits rose, fell or stayed, whether anything new was said, and the new account."""
        cells = {path[1]: {"A": value} for path, value in changes.items() if path[0] == "site"}
        other = Cautious(Text(""), {} if cells else changes, cells)
        if (pushed := _rework(self.base.account, self.base.methodology, other)) is None:
            return "refused", True, None
        raise_queries(pushed)
        moves = [after - before for after, before in zip(self.figures(pushed), self.earned, strict=False)]
        way = "rose" if max(moves) > 1e-6 else "fell" if min(moves) < -1e-6 else "stayed"
        return way, bool(self.objections(pushed) - self.said), pushed

    def changes(self, one, way, factor):
        """The changes that push an input one way, or blank it when `way` is None. None if it is not stated."""
        table = one.pattern.partition(".")[0]
        if one.field is None and table != "strata":
            return self._in_sheet(one, table, way, factor)
        stated = stated_values(self.base.account, one)
        if table == "strata" and (value := self.base.project.settings.site.get(one.key)) is not None:
            return {("site", one.key): way and far(float(value), way, limits(one), factor)}
        if not stated or table == "strata" or one.pattern == "parameters.*.value":
            return None
        # More stock at an earlier monitoring is only taken off the next period.
        given = stated[-1 if table == "monitoring" else 0]
        path = given.path
        whole = path[: len(one.pattern.split("."))]
        return {path: far(given.value, way, limits(one), factor)} if way else {whole: None}

    def _in_sheet(self, one, table, way, factor):
        settings = self.base.project.settings
        place = ("tables",) if hasattr(settings.tables, table) else ("monitoring", len(settings.monitoring) - 1)
        holders = settings.monitoring[-1:] if place[1:] else [settings.tables]
        source = getattr(holders[0], table, None) if holders else None
        if source is None or one.key not in (self.folder / source.file).read_text().partition("\n")[0].split(","):
            return None
        moved = {one.key: lambda cell: far(float(cell), way, limits(one), factor) if way and cell else ""}
        edit(self.folder / source.file, self.folder / "pushed.csv", **moved)
        return {(*place, table): "pushed.csv"}


@pytest.fixture(scope="module")
def trials(tmp_path_factory):
    return [Trial(make(tmp_path_factory.mktemp(make.__name__))) for make in pushed_inputs.PROJECTS]


def ways(earns):
    return ("higher", "lower") if earns == "either" else (earns,)


def test_the_projects_are_sound(trials):
    # One project has published figures that no registry has verified, so that they set its credits. Another
    # reports rice by its area alone, so that this input is pushed too.
    assert {one.code for trial in trials for one in trial.base.queries} == {"published-unverified", "rice-as-planned"}
    assert all(min(trial.earned) > 0 for trial in trials)


def test_no_setting_or_column_earns_in_silence(trials):
    rng, faults, unstated, rises = random.Random(13), [], set(), 0
    for one in MOVING:
        effect, factor, stated = one.effect, rng.uniform(9, 15), False
        for trial in trials:
            if trial.changes(one, None, factor) is None:
                continue
            stated, moved = True, False
            # A published default is what a blank is meant to give.
            may_be_blank = effect.blank not in (NEEDED, DEFAULT_USED)
            for way in (*ways(effect.earns), *[None] * may_be_blank):
                went, said, pushed = trial.outcome(trial.changes(one, way, factor))
                moved |= went != "stayed" and way is not None
                rises += went == "rose"
                if went == "fell" and way == effect.earns and not effect.reversed_when:
                    faults.append(f"{one.pattern}: a {way} value earns less")
                if went != "rose" or said:
                    continue
                if not effect.unbounded or (effect.range if way else effect.silence):
                    faults.append(f"{one.pattern}: a {way or 'blank'} value earns in silence")
                elif (way, one.key) == (None, "tree_agb_t_ha"):
                    continue  # The cover stands in, as AR-TOOL14 allows, and the verifier is told of the cover.
                elif not any(str(one.about.label) in str(row[0]) for row in unbounded_inputs(pushed)):
                    faults.append(f"{one.pattern}, {way or 'blank'}, is not named to the verifier")
            if moved:
                break
        unstated |= set() if stated else {one.pattern}
    assert not faults, "\n".join(faults)
    # The next test pushes the parameters.
    assert unstated == {"parameters.*.value"}, "State each of these in a project of pushed_inputs.py"
    assert rises > 70


def test_no_parameter_earns_in_silence_and_a_looser_rule_fails(trials):
    faults, rises = [], 0
    for name, about in parameters().items():
        for trial in [trial for trial in trials if name in trial.base.book.parameters][:1]:
            for way in ways(about.earns):
                changes = {("parameters", name): {"value": parameter_end(name, way), "source": "Invented"}}
                went, said, pushed = trial.outcome(changes)
                rises += went == "rose"
                if went == "fell" and way == about.earns:
                    faults.append(f"{name}: a {way} value earns less")
                if went == "rose" and about.rule:
                    said = any(code.endswith("rule-loosened") for code, _id in trial.objections(pushed))
                if went == "rose" and not said:
                    faults.append(f"{name}: a {way} value earns in silence")
    assert not faults, "\n".join(faults)
    assert rises > 25


def other_choices(trial, one):
    """The changes that give a flag, or a choice that the project states, each of its other values."""
    is_flag = one.about.kind == "flag" if one.field is None else one.field.annotation is bool
    values = (True, False) if is_flag else one.about.words
    if one.pattern.startswith("strata."):
        stated = trial.base.project.settings.site.get(one.key)
        paths = [("site", one.key)] if is_flag or stated is not None else []
    else:
        found = stated_values(trial.base.account, one) if one.field else []
        paths = [stated.path for stated in found if isinstance(stated.value, bool | str)]
    return [{path: value} for path in paths[:2] for value in values]


def test_no_flag_or_choice_earns_in_silence(trials):
    faults, risen = [], set()
    for one in declarations().values():
        # The older wording only adds debits that the methodology itself no longer asks for.
        for trial in () if one.is_numeric or one.pattern.startswith("older_wording") else trials[:3]:
            for change in other_choices(trial, one):
                went, said, pushed = trial.outcome(change)
                if went != "rose":
                    continue
                risen.add(one.pattern)
                if not said and not any(str(one.about.label) in str(row[0]) for row in unbounded_inputs(pushed)):
                    faults.append(f"{change} earns in silence")
            if one.pattern in risen:
                break
    assert not faults, "\n".join(faults)
    assert {"strata.trees_retained", "strata.management", "fire.*.kind", "rice.*.project_water"} <= risen
