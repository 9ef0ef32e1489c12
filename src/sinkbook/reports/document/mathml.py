"""A set formula as MathML, which browsers show with no script."""

from functools import lru_cache

from markupsafe import escape

from sinkbook.book.math_layout import Arguments, Atom, Cases, Fenced, Fraction, Node, Root, Row, Scripted, Sum
from sinkbook.book.math_lines import lines
from sinkbook.core.printable import printable

_ATOMS = {"name": "mi", "sign": "mo", "word": "mtext"}


def mathml(node: Node) -> str:
    return f"<math>{_markup(node)}</math>"


def displayed(node: Node, letters_across: float, lang: str, has_cases: bool = True) -> str:
    """An equation on lines of its own."""
    broken = lines(node, letters_across, lang, has_cases)
    return '<div class="formula">' + "".join(f"<div>{mathml(line)}</div>" for line in broken) + "</div>"


def _tag(name: str, *children: Node) -> str:
    return f"<{name}>{''.join(map(_markup, children))}</{name}>"


@lru_cache(maxsize=4096)
def _atom(kind: str, text: str) -> str:
    if kind == "sign" and text.isalpha():
        return _atom("word", f" {text} ")
    # A browser drops plain spaces at the ends of a word.
    kept = escape(printable(text).replace(" ", "\u00a0"))
    return f"<{_ATOMS[kind]}>{kept}</{_ATOMS[kind]}>"


def _markup(node: Node) -> str:
    match node:
        case Atom():
            return f"<mn>{node.text}</mn>" if node.kind == "number" else _atom(node.kind, node.text)
        case Row(items):
            return _tag("mrow", *items)
        case Scripted(base, below, above):
            name = "msubsup" if below and above else "msub" if below else "msup"
            return _tag(name, base, *filter(None, (below, above)))
        case Arguments():
            return _markup(node.as_row)
        case Fraction(above, below):
            return _tag("mfrac", above, below)
        case Root(inside):
            return _tag("msqrt", inside)
        case Fenced(inside, left, right):
            # A browser would also stretch brackets around a mere subscript.
            within = _markup(inside)
            name = "mo" if "<mfrac>" in within or "<munder>" in within else "mtext"
            return f"<mrow><{name}>{left}</{name}>{within}<{name}>{right}</{name}></mrow>"
        case Sum(over, term):
            return f"<mrow><munder><mo>∑</mo>{_markup(over)}</munder>{_markup(term)}</mrow>"
        case Cases(rows):
            body = "".join(f"<mtr>{_tag('mtd', value)}{_tag('mtd', when)}</mtr>" for value, when in rows)
            return f"<mrow><mo>{{</mo><mtable>{body}</mtable></mrow>"
    raise TypeError(node)
