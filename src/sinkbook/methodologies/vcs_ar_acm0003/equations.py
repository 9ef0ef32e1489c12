"""AR-ACM0003's removals, turned into permanent credits with a reserve."""

from sinkbook.carbon.account import Account
from sinkbook.carbon.citations import Document
from sinkbook.carbon.crediting.credits import add_credits
from sinkbook.carbon.pools.growth import planted_species
from sinkbook.core.language import _
from sinkbook.methodologies.ar_acm0003.equations import add_creditable_removals

VCS = Document("VCS")


def add_equations(account: Account) -> None:
    periods = add_creditable_removals(account)
    account.findings.cite_interpretation("vcs-rules")
    if "long_term_average" in account.totals:
        account.capped = True
    if not account.settings.monitoring:
        return
    reserve = account.stated("crediting.reserve_percent")
    if not account.capped and (key := _first_harvest(account)):
        message = _(
            "Under VCS a project with harvests earns credits only up to its long-term average, which cannot be worked "
            "out yet. Give every species a growth curve, and give rotation_years to each one that is harvested."
        )
        account.findings.error("key-missing", message, key=key)
    if periods is not None:
        add_credits(account, periods, reserve, VCS)


def _first_harvest(account: Account) -> str | None:
    """Return the key of a planned rotation, a harvest on record or a residue fire. Thinnings do not count."""
    species, settings = account.project.species, account.settings
    planted = planted_species(account)
    keys = [f"species.{species.names[at]}.growth" for at in planted if species.entries[at].rotation_years]
    keys += [f"harvest.{row}" for row, cut in enumerate(settings.harvest) if cut.kind == "harvest"]
    keys += [f"fire.{row}" for row, fire in enumerate(settings.fire) if fire.kind == "residue"]
    return next(iter(keys), None)
