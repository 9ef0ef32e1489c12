"""How far each stem's diameter, height, density and equation may be out, and its biomass when they are."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from sinkbook.carbon.account import Account
from sinkbook.carbon.analysis.batch_recalculation import Array, Draws, Replay
from sinkbook.carbon.inventory.field_rows import joined
from sinkbook.carbon.inventory.trees import MOST_AGB_KG
from sinkbook.core.language import _, some
from sinkbook.defaults import published
from sinkbook.project import frames
from sinkbook.project.botany import binomial

#: Chave et al. 2004: a diameter's deviation in cm is a + b × dbh, but for gross errors in a few stems.
_TAPE_CM, _TAPE_SHARE = 0.0904, 0.0062
BLUNDER_CM, BLUNDER_SHARE = 4.64, 0.05
_LEAST_CM, _DENSITIES = 0.1, (0.05, 1.5)


@dataclass(frozen=True)
class Error:
    """`source` is what it is booked to. Stems of one `group` share a draw; without groups, each has its own."""

    source: str
    sd: Array
    group: Array | None = None


def stem_errors(account: Account) -> list[Error]:
    """Height and model errors are on the log scale, and the others in their columns' units."""
    trees, settings = account.book["trees"], account.settings.monte_carlo
    tape = np.full(trees.size, settings.diameter_sd_cm or 0.0)
    if settings.diameter_sd_cm is None:
        size = np.fmax(trees.dbh_cm.values, trees.root_collar_cm.values if "root_collar_cm" in trees else 0)
        tape = _TAPE_CM + _TAPE_SHARE * np.nan_to_num(size)
    errors = [Error("diameter", tape), *_height_errors(account), _density_error(account), *_model_errors(account)]
    return [error for error in errors if error.sd.any()]


def _height_errors(account: Account) -> list[Error]:
    trees = account.book["trees"]
    measured = np.full(trees.size, account.settings.monte_carlo.height_cv)
    if "height_fit" not in trees:
        return [Error("height", measured)]
    fits, fit = account.book["height_fits"], trees.height_fit.values - 1
    modelled = np.isnan(trees.height_m.values) & (fit >= 0) & (trees.height_used_m.values > 0)
    with np.errstate(all="ignore"):
        sd = (
            fits.s.values[fit]
            if "s" in fits
            else np.sqrt(np.log1p((fits.rse_m.values[fit] / trees.height_used_m.values) ** 2))
        )
    level = np.where(modelled, sd / np.sqrt(fits.pairs.values[fit]), 0)
    return [Error("height", np.where(modelled, sd, measured)), Error("height", level, np.maximum(fit, 0))]


def _density_error(account: Account) -> Error:
    settings = account.settings.monte_carlo
    tables = [inventory.trees for inventory in account.project.inventories if inventory.trees]
    sd = np.nan_to_num(joined([frames.numbers(one.frame, "density_sd") for one in tables]), nan=settings.density_sd)
    if settings.density_by == "stem":
        return Error("density", sd)
    known: dict[str, int] = {}
    codes = [np.array([known.setdefault(binomial(name or ""), len(known)) for name in one.names]) for one in tables]
    groups = [code[one.frame["name_at"].to_numpy()] for code, one in zip(codes, tables, strict=True)]
    return Error("density", sd, joined(groups).astype(np.intp))


def _model_errors(account: Account) -> list[Error]:
    """Each stem strays from its equation, and the equation's level is itself only as sure as its felled trees."""
    species, at = account.project.species, account.book["trees"].species.values - 1
    equations = list(dict.fromkeys(entry.equation for entry in species.entries))
    pantropical = published.equations()["chave2014"].residual_sd
    sds, counts, unstated = np.zeros(len(species.entries)), np.ones(len(species.entries)), []
    for position in np.unique(at):
        entry = species.entries[position]
        known = published.catalogued(entry.agb_kg or "")
        sd = known.residual_sd if known and entry.residual_sd is None else entry.residual_sd
        count = entry.felled_trees or (known and known.felled_trees)
        sds[position], counts[position] = pantropical if sd is None else sd, count or np.inf
        if sd is None or (sd and not count):
            unstated.append(species.names[position])
    if unstated:
        message = _(
            "The equation's error is not fully known for {names}. Monte Carlo takes a missing residual_sd as {sd}, and "
            "without felled_trees it leaves out the error that all stems share, often the largest. Give both.",
            names=some(unstated),
            sd=pantropical,
        )
        account.findings.warning("model-error-assumed", message, key=f"species.{unstated[0]}")
    shared = np.array([equations.index(entry.equation) for entry in species.entries], dtype=np.intp)
    return [Error("model", sds[at]), Error("model", (sds / np.sqrt(counts))[at], shared[at])]


class Block:
    """Some stems of one equation, few enough to stay in the processor's cache. Single precision is twice as quick."""

    def __init__(self, account: Account, rows: Array, errors: list[Error]) -> None:
        trees = self.trees = account.book["trees"]
        self.rows = rows
        diameters = [trees[name] for name in ("dbh_cm", "root_collar_cm") if name in trees]
        varied = [*diameters, trees.height_used_m, trees.density, trees.agb_kg]
        self.measured = {column: column.values[rows].astype(np.float32) for column in varied}
        self.diameters = diameters
        replay = Replay(varied, {trees: rows}, np.float32)
        self.height, self.agb_kg = (replay.plan(column.expr, trees) for column in (trees.height_used_m, trees.agb_kg))
        self.agb_t_ha = replay.column(trees.agb_t_ha)
        equation = trees.equation_kg.expr
        reads = set(equation.options[equation.picks[rows[0]]].walk())
        unread = {"height": trees.height_used_m not in reads, "density": trees.density not in reads}
        #: The errors that reach these stems, by their place in the list of all.
        self.errors = {
            place: Error(error.source, error.sd[rows].astype(np.float32), _groups(error, rows))
            for place, error in enumerate(errors)
            if not unread.get(error.source) and error.sd[rows].any()
        }
        # A factor exp(e) has the mean exp(sd²/2), which the equations already hold.
        self.bias = {
            source: sum(error.sd**2 / 2 for error in self.errors.values() if error.source == source)
            for source in ("height", "model")
        }

    def biomass_t_ha(self, shifts: dict[str, Array], draws: int) -> Array:
        """Each stem's biomass per hectare, a row for each draw, given how far each source is out."""
        trees, measured = self.trees, self.measured
        values: Draws = dict(measured)
        if "diameter" in shifts:
            values |= {one: np.maximum(measured[one] + shifts["diameter"], _LEAST_CM) for one in self.diameters}
        if "density" in shifts:
            values[trees.density] = np.clip(measured[trees.density] + shifts["density"], *_DENSITIES)
        values[trees.height_used_m] = self.height(values) * self._factor(shifts, "height")
        agb_kg = self.agb_kg(values)
        # A draw may leave the sizes for which an equation has a value. That stem then keeps its estimate.
        if not np.max(agb_kg) <= MOST_AGB_KG:
            agb_kg = np.where(agb_kg <= MOST_AGB_KG, agb_kg, measured[trees.agb_kg])
        values[trees.agb_kg] = agb_kg * self._factor(shifts, "model")
        return np.broadcast_to(self.agb_t_ha(values), (draws, len(self.rows)))

    def _factor(self, shifts: dict[str, Array], source: str) -> Any:
        return np.exp(shifts[source] - self.bias[source]) if source in shifts else 1


def _groups(error: Error, rows: Array) -> Array | None:
    """One group alone is given once, so that its draw spreads over the stems at no cost."""
    if error.group is None:
        return None
    groups = error.group[rows]
    return groups[:1] if (groups == groups[0]).all() else groups
