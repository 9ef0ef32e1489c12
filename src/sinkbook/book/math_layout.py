"""A formula as it stands on a page: symbols, fractions, sums and cases. MathML and Word's equations come from it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Atom:
    """A `name` is set in italics. A `word`, such as "if" or "max", is set upright. A line may break at a `sign`."""

    kind: Literal["name", "number", "sign", "word"]
    text: str


@dataclass(frozen=True)
class Row:
    items: Sequence[Node]


@dataclass(frozen=True)
class Arguments:
    """What stands between a function's brackets, with a `mark` between each two."""

    items: Sequence[Node]
    mark: str

    @property
    def as_row(self) -> Node:
        return between(self.items, Atom("word", self.mark))


@dataclass(frozen=True)
class Scripted:
    """A base with a subscript, a superscript, or both."""

    base: Node
    below: Node | None = None
    above: Node | None = None


@dataclass(frozen=True)
class Fraction:
    above: Node
    below: Node


@dataclass(frozen=True)
class Root:
    inside: Node


@dataclass(frozen=True)
class Fenced:
    inside: Node
    left: str = "("
    right: str = ")"


@dataclass(frozen=True)
class Sum:
    over: Node
    term: Node


@dataclass(frozen=True)
class Cases:
    """Each value, with the condition under which it holds."""

    rows: Sequence[tuple[Node, Node]]


Node = Atom | Row | Arguments | Scripted | Fraction | Root | Fenced | Sum | Cases
_SCRIPT_SIZE = 0.7


def row(*items: Node) -> Node:
    """Nodes side by side. Rows among them are opened out, so that a long line can break inside them."""
    flat = [inner for item in items for inner in (item.items if isinstance(item, Row) else [item])]
    return flat[0] if len(flat) == 1 else Row(flat)


def between(nodes: Sequence[Node], mark: Node) -> Node:
    return row(*[part for node in nodes for part in (mark, node)][1:])


def width(node: Node | None) -> float:
    """About how many letters wide it is."""
    match node:
        case Atom(kind, text):
            return len(text) * (1.2 if kind == "name" else 1) + (1.5 if kind == "sign" else 0)
        case Row(items):
            return sum(map(width, items))
        case Arguments():
            return width(node.as_row)
        case Scripted(base, below, above):
            return width(base) + _SCRIPT_SIZE * max(width(below), width(above))
        case Fraction(above, below):
            return max(width(above), width(below)) + 1
        case Root(inside) | Fenced(inside):
            return width(inside) + 2
        case Sum(over, term):
            return max(3, _SCRIPT_SIZE * width(over)) + width(term)
        case Cases(rows):
            return max(width(value) for value, _when in rows) + max(width(when) for _value, when in rows) + 4
    return 0


def as_text(node: Node | None) -> str:
    """The formula on one line, for a reader that cannot show it set."""
    match node:
        case Atom(kind, text):
            return f" {text} " if kind == "sign" else text
        case Row(items):
            return "".join(map(as_text, items))
        case Arguments():
            return as_text(node.as_row)
        case Scripted(base, below, above):
            return as_text(base) + (f"[{as_text(below)}]" if below else "") + (f"^({as_text(above)})" if above else "")
        case Fraction(above, below):
            return f"({as_text(above)}) / ({as_text(below)})"
        case Root(inside):
            return f"√({as_text(inside)})"
        case Fenced(inside, left, right):
            return left + as_text(inside) + right
        case Sum(over, term):
            return f"Σ[{as_text(over)}] {as_text(term)}"
        case Cases(rows):
            return "{" + "; ".join(f"{as_text(value)} {as_text(when)}" for value, when in rows) + "}"
    return ""
