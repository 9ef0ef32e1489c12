"""The formula of a step of the statement, under the label and symbol that the step declares."""

from sinkbook.book import Formula
from sinkbook.book.expression import Term, Words
from sinkbook.carbon.account import TCO2E
from sinkbook.carbon.steps import Step


def step_formula(step: Step, expr: Term, source: Words, whole: bool = False, optional: bool = False) -> Formula:
    return Formula(expr, step.label, TCO2E, source, optional=optional, whole=whole, symbol=step.symbol)
