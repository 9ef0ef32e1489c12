"""The tests on a project's data that only the IKI guidance asks for. requirements.toml names them."""

from sinkbook.core.language import _
from sinkbook.methodologies.iki_afolu.settings import APPROACHES, iki_of, own_settings
from sinkbook.review.facts import Facts
from sinkbook.review.outcome import UNANSWERED, Outcome, failed, met, unknown


def accounting_period(facts: Facts) -> Outcome:
    iki, years = iki_of(facts.settings), facts.account.years
    if iki.duration_years and iki.continued_years <= 5:
        return met(_("It is {years} years, at most five of them after the project.", years=years))
    return unknown(_("It is {years} years. Show that the measure lasts so long.", years=years))


def baseline_approach_chosen(facts: Facts) -> Outcome:
    iki = iki_of(facts.settings)
    if iki.baseline_approach and iki.baseline_justification.strip():
        return met(_("{approach}, with its reason under [iki].", approach=APPROACHES[iki.baseline_approach]))
    return unknown(_("Fill in baseline_approach and baseline_justification under [iki]."))


def accuracy_described(facts: Facts) -> Outcome:
    iki = iki_of(facts.settings)
    if iki.accuracy.strip() and iki.rebound_effects.strip():
        return met(_("Both are described under [iki]."))
    return unknown(_("Fill in `accuracy` and rebound_effects under [iki]."))


def direct_is_funded(facts: Facts) -> Outcome:
    settings, iki = own_settings(facts.settings), iki_of(facts.settings)
    if iki.funding_share > 0:
        return unknown(UNANSWERED)
    own = [*(each.mitigation for each in settings.rice), *(each.mitigation for each in settings.measure)]
    if strata := facts.project.strata:
        own += strata.values("mitigation")
    if any((each or iki.mitigation) == "direct" for each in own or [None]):
        reason = _("The mitigation is direct, but funding_share is 0. Give IKI's share, or call it indirect.")
        return failed(reason, key="iki.funding_share")
    return unknown(UNANSWERED)
