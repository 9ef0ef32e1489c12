"""Fits a set formula to a page, as a printer does: it breaks lines before signs, and gives long parts a letter."""

from dataclasses import replace

from sinkbook.book.math_layout import Arguments, Atom, Cases, Fenced, Fraction, Node, Root, Row, Scripted, row, width
from sinkbook.core.language import _

#: A line breaks before "and" or "or", then before a comparison, and before these only where that is not enough.
_LATER_BREAKS = {"+": 2, "−": 2, "×": 3}
_NOTHING = Atom("word", "")
#: The widths of a letter that stands for a part, and of what stands around the two columns of cases.
_LETTER, _BRACE = 3, 4


def lines(node: Node, most: float, lang: str, has_cases: bool = True) -> list[Node]:
    """Lines of about `most` letters. A part that is given a letter follows on lines of its own.

    A worked line never `has_cases`, and saying so spares the search for them.
    """
    fitter = _Fitter()
    found = fitter.broken(fitter.flattened(node, outermost=True) if has_cases else node, most)
    for at, part in enumerate(fitter.parts):  # A part may add further parts.
        start = row(Atom("word", _("where").render(lang) + " "), _letter(at), Atom("sign", "="))
        found += fitter.broken(fitter.flattened(row(start, part), outermost=True), most)
    return found


def _letter(position: int) -> Node:
    return Scripted(Atom("name", "X"), Atom("number", str(position + 1)))


class _Fitter:
    def __init__(self) -> None:
        self.parts: list[Node] = []

    def named(self, part: Node) -> Node:
        if part not in self.parts:
            self.parts.append(part)
        return _letter(self.parts.index(part))

    def flattened(self, node: Node, outermost: bool = False) -> Node:
        """Cases are hard to read inside anything else, so only those that are a whole right-hand side stay."""
        match node:
            case Row([*left, Atom("sign", "=") as equals, Cases(rows)]) if outermost:
                return row(*left, equals, Cases([(self.flattened(one), self.flattened(when)) for one, when in rows]))
            case (Cases() as cases) | Fenced(Cases() as cases, "("):
                return self.named(cases)
            case Row(items) | Arguments(items):
                return replace(node, items=[self.flattened(item) for item in items])
            case Fenced(inside) | Root(inside):
                return replace(node, inside=self.flattened(inside))
            case Fraction(above, below):
                return Fraction(self.flattened(above), self.flattened(below))
            case Scripted(base, below, above) if above:
                return Scripted(self.flattened(base), below, self.flattened(above))
        return node

    def broken(self, node: Node, most: float) -> list[Node]:
        if width(node) <= most:
            return [node]
        if isinstance(node, Row) and isinstance(cases := node.items[-1], Cases):
            left = row(*node.items[:-1])
            return [row(left, self.narrow_cases(cases, most - width(left) - _BRACE))]
        filled: list[Node] = []
        for piece in _pieces(node, most):
            piece = self.narrowed(piece, most)
            if filled and width(filled[-1]) + width(piece) <= most:
                filled[-1] = row(filled[-1], piece)
            else:
                filled.append(piece)
        return filled

    def narrow_cases(self, cases: Cases, room: float) -> Cases:
        """A long condition runs on over further rows. A long value is given a letter."""
        for_tests = max(room / 2, room - max(width(value) for value, _when in cases.rows))
        tests = [self.broken(when, for_tests) for _value, when in cases.rows]
        for_values = room - max(width(line) for test in tests for line in test)
        rows: list[tuple[Node, Node]] = []
        for (value, _when), (first, *rest) in zip(cases.rows, tests, strict=True):
            rows.append((value if width(value) <= max(for_values, _LETTER) else self.named(value), first))
            rows += [(_NOTHING, line) for line in rest]
        return Cases(rows)

    def narrowed(self, node: Node, room: float, may_name: bool = False) -> Node:
        """Give a letter to what is inside the widest brackets, root or fraction, until the rest fits."""
        if width(node) <= max(room, _LETTER):
            return node
        match node:
            case Fenced(Row() as inside, "("):
                return self.named(inside)
            case Fenced(inside) | Root(inside):
                return replace(node, inside=self.narrowed(inside, room - 2, True))
            case Fraction(above, below):
                return Fraction(self.narrowed(above, room - 1, True), self.narrowed(below, room - 1, True))
            case Scripted(base, below, above) if above:
                return Scripted(self.narrowed(base, room - width(above)), below, self.narrowed(above, room / 2, True))
            case Row() if may_name:
                return self.named(node)
            case Row(items) | Arguments(items):
                kept = list(items)
                for at in sorted(range(len(kept)), key=lambda at: -width(items[at])):
                    over = width(replace(node, items=kept)) - room
                    kept[at] = self.narrowed(kept[at], width(kept[at]) - over, isinstance(node, Arguments))
                return replace(node, items=kept)
        return node


def _pieces(node: Node, most: float, rank: int = 0) -> list[Node]:
    if width(node) <= most or not isinstance(node, Row) or rank > max(_LATER_BREAKS.values()):
        return [node]
    groups: list[list[Node]] = [[]]
    for item in node.items:
        sign = item.text if isinstance(item, Atom) and item.kind == "sign" else ""
        # A result's symbol does not stand alone before its equals sign.
        is_first = sign == "=" and not any(isinstance(one, Atom) and one.kind == "sign" for one in groups[-1])
        if sign and groups[-1] and not is_first and _LATER_BREAKS.get(sign, 0 if sign.isalpha() else 1) == rank:
            groups.append([])
        groups[-1].append(item)
    return [piece for group in groups for piece in _pieces(row(*group), most, rank + 1)]
