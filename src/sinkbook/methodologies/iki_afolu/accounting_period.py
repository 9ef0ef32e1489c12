"""The years for which mitigation is counted (IKI AFOLU guidance, §4.4)."""

from datetime import date

from sinkbook.carbon.account import Account
from sinkbook.core.language import _
from sinkbook.methodologies.iki_afolu.settings import iki_of


def accounting_years(account: Account) -> int | None:
    iki, findings = iki_of(account.settings), account.findings
    if iki.lifetime_years and iki.duration_years:
        message = _("{keys} say the same thing in different ways. Keep one.", keys=["lifetime_years", "duration_years"])
        findings.error("value-invalid", message, key="iki.lifetime_years")
    if iki.continued_years > 5 and not iki.justification.strip():
        message = _(
            "{years} years is over 5, which needs a justification. Give one, or count fewer.", years=iki.continued_years
        )
        findings.error("value-invalid", message, key="iki.continued_years")
    if iki.lifetime_years and iki.continued_years:
        message = _("continued_years is not added to lifetime_years, which is the whole accounting period. Remove it.")
        findings.warning("setting-unused", message, key="iki.continued_years")
    if years := iki.lifetime_years or (iki.duration_years and iki.duration_years + iki.continued_years):
        return years
    if stand_in := account.settings.project.crediting_years:
        message = _(
            "crediting_years stands in for the accounting period. Give lifetime_years or duration_years under [iki]."
        )
        findings.open("accounting-period", message, key="iki")
        return stand_in
    findings.error("key-missing", _("Give lifetime_years or duration_years under [iki]."), key="iki.duration_years")
    return None


def is_within_accounting_period(account: Account, day: date, key: str) -> bool:
    """Say whether a reported day counts, and refuse one that does not."""
    start, end = account.settings.project.start, account.day(account.years)
    if not (within := start <= day < end):
        message = _(
            "{day} is outside the accounting period, from {start} to {end}. Mend the date.",
            day=day,
            start=start,
            end=end,
        )
        account.findings.error("date-order", message, key=key)
    return within
