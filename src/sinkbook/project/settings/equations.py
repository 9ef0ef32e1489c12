"""Checks the equations and the [age, value] pairs that a user writes in project.toml."""

from itertools import pairwise
from typing import Annotated, Any

from pydantic import (
    Field,
    ValidatorFunctionWrapHandler,
    WrapValidator,
)

from sinkbook.book.parse import BadEquation, parse
from sinkbook.core.language import _
from sinkbook.core.section import Amount, BadSetting
from sinkbook.defaults import growth_curves

Pair = Annotated[list[Amount], Field(min_length=2, max_length=2)]


def checked_equation(text: str, *names: str) -> str:
    try:
        parse(text, names)
    except BadEquation as error:
        raise BadSetting(error.message) from None
    return text


def rising_ages(pairs: list[list[float]]) -> list[list[float]]:
    for (earlier, _a), (later, _b) in pairwise(pairs):
        if later <= earlier:
            raise BadSetting(
                _("Age {later} follows age {earlier}. List the ages rising.", later=later, earlier=earlier)
            )
    if pairs and pairs[-1][0] > 500:
        raise BadSetting(_("{age} is not a stand's age in years. Put the age first in each pair.", age=pairs[-1][0]))
    return pairs


def _curve(value: Any, as_pairs: ValidatorFunctionWrapHandler) -> Any:
    if isinstance(value, str):
        return value if growth_curves.named(value) else checked_equation(value, "age")
    try:
        pairs = as_pairs(value)
    except ValueError:
        pairs = []
    if not pairs:
        message = _(
            "{value} is not a growth curve. Write an equation in age, in quotes, or [age, value] pairs "
            "with no negative number, such as [[5, 40], [10, 150]].",
            value=str(value),
        )
        raise BadSetting(message)
    if pairs[0][0] == 0 and pairs[0][1]:
        raise BadSetting(_("A stand holds nothing at age 0. Remove that pair, or give it the value 0."))
    return rising_ages(pairs)


def factor_by_age(limits: tuple[int, int], value: Any, as_pairs: ValidatorFunctionWrapHandler) -> Any:
    if isinstance(value, str):
        return checked_equation(value, "age")
    low, high = limits
    try:
        pairs = as_pairs(value)
    except ValueError:
        pairs = []
    if not 0 < len(pairs) <= 20 or not all(low <= factor <= high for _age, factor in pairs):
        message = _(
            "{value} is not a factor by age. Write an equation in age, in quotes, or up to 20 [age, value] pairs "
            "with values from {low} to {high}.",
            value=str(value),
            low=low,
            high=high,
        )
        raise BadSetting(message)
    return rising_ages(pairs)


Curve = Annotated[list[Pair] | str, WrapValidator(_curve)]
