"""Sets numbers, arithmetic and functions. An equation with symbols and its worked line share this."""

from math import floor, isfinite, log10

from sinkbook.book.expression import Expr, Number, Op
from sinkbook.book.infix import ATOM, BINDING, POWER, PRODUCT, SUM
from sinkbook.book.math_layout import Arguments, Atom, Fenced, Fraction, Node, Root, Row, Scripted, Sum, row
from sinkbook.core.language import Text, _, format_number

#: A set part of a formula, and the precedence of its outermost operator.
Piece = tuple[Node, int]
SIGNS = {"+": "+", "-": "−", "*": "×", "<": "<", "<=": "≤", ">": ">", ">=": "≥", "=": "="}
QUANTILES = {
    "student_t": Scripted(Atom("name", "t"), Atom("name", "VAL")),
    "normal_z": Scripted(Atom("name", "z"), Atom("name", "VAL")),
}
_FUNCTIONS = QUANTILES | {"log10": Scripted(Atom("word", "log"), Atom("number", "10"))}
_WORDS = {"floor": _("round down"), "round_up": _("round up"), "round": _("round"), "mod": _("remainder")}
#: Rounding to this many decimals, or more, only removes binary noise.
_NOISE_DECIMALS = 5
MOST_DIGITS = 12


def bracket(piece: Piece, least: int) -> Node:
    return piece[0] if piece[1] >= least else Fenced(piece[0])


def without_noise(expr: Expr) -> Expr:
    match expr:
        case Op("round", (inside, Number(decimals))) if decimals >= _NOISE_DECIMALS:
            return inside
    return expr


class Setter:
    """It sets a formula of numbers alone. One that also sets columns and conditions extends `set`."""

    def __init__(self, lang: str, comma: str = "; ") -> None:
        """`comma` separates a function's arguments. Among numbers, which hold commas, it is a semicolon."""
        self.lang, self.comma = lang, comma

    def word(self, words: Text, before: str = "", after: str = "") -> Atom:
        return Atom("word", before + words.render(self.lang) + after)

    def set(self, expr: Expr) -> Piece:
        if isinstance(expr := without_noise(expr), Number):
            return self.number(expr.value)
        assert isinstance(expr, Op), f"{expr!r} has no notation"
        return self.operator(expr) or self.function(expr)

    def number(self, value: float) -> Piece:
        if not isfinite(value):
            return self.word(_("blank")), ATOM
        text, _e, exponent = f"{value + 0.0:.{MOST_DIGITS}g}".partition("e")
        if exponent and not -9 < int(exponent) < 0:
            power = Scripted(Atom("number", "10"), None, self.number(int(exponent))[0])
            return row(self.number(float(text))[0], Atom("sign", "×"), power), SUM
        decimals = len(text.partition(".")[2]) - (floor(log10(abs(value))) if exponent else 0)
        written = format_number(value + 0.0, self.lang, f",.{decimals}f")
        return Atom("number", written.replace("-", "−")), SUM if value < 0 else ATOM

    def operator(self, expr: Op) -> Piece | None:
        if expr.name == "neg":
            return row(Atom("number", "−"), bracket(self.set(expr.args[0]), PRODUCT)), SUM
        if (binding := BINDING.get(expr.name)) is None:
            return None
        left, right = map(self.set, expr.args)
        if expr.name == "/":
            return Fraction(left[0], right[0]), POWER
        if expr.name == "^":
            base = bracket(left, ATOM)
            if isinstance(base, Scripted) and base.above is None:
                return Scripted(base.base, base.below, right[0]), POWER
            return Scripted(base, None, right[0]), POWER
        if expr.name == "*" and _starts_negative(expr):
            return row(_closed(left[0]), Atom("sign", "×"), bracket(right, PRODUCT)), SUM
        if expr.name == "*":
            return row(_closed(bracket(left, PRODUCT)), Atom("sign", "×"), bracket(right, PRODUCT)), PRODUCT
        return row(bracket(left, binding), Atom("sign", SIGNS[expr.name]), bracket(right, binding + 1)), binding

    def function(self, expr: Op) -> Piece:
        inside = [self.set(arg)[0] for arg in expr.args]
        match expr.name:
            case "pi":
                return Atom("name", "π"), ATOM
            case "sqrt":
                return Root(inside[0]), ATOM
            case "abs":
                return Fenced(inside[0], "|", "|"), ATOM
            case name if name in _WORDS:
                return self.call(self.word(_WORDS[name]), *inside)
        return self.call(_FUNCTIONS.get(expr.name, Atom("word", expr.name)), *inside)

    def call(self, name: Node, *inside: Node) -> Piece:
        return row(name, Fenced(Arguments(inside, self.comma))), POWER


def _starts_negative(expr: Expr) -> bool:
    """The first factor of a product needs no brackets for its minus sign."""
    match expr:
        case Op("*", (first, _second)):
            return _starts_negative(first)
        case Op("neg"):
            return True
    return isinstance(expr, Number) and expr.value < 0


def _closed(factors: Node) -> Node:
    """A sum takes in every factor after it, unless it is in brackets."""
    *earlier, last = factors.items if isinstance(factors, Row) else [factors]
    return row(*earlier, Fenced(last) if isinstance(last, Sum) else last)
