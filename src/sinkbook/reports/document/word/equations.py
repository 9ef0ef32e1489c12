"""A set formula as one of Word's own equations, which the user can edit there."""

from markupsafe import escape

from sinkbook.book.math_layout import (
    Arguments,
    Atom,
    Cases,
    Fenced,
    Fraction,
    Node,
    Root,
    Row,
    Scripted,
    Sum,
    as_text,
    row,
)
from sinkbook.core.printable import printable

_NAMESPACE = 'xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math"'
_FONT = '<w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/>'
_SYMBOL, _SUBSCRIPT = '<w:i/><w:sz w:val="21"/>', '<w:vertAlign w:val="subscript"/>'
#: LibreOffice sets a line that starts with normal text flush left, so each half of a fraction starts with this.
_UNSEEN = Atom("sign", "\u200b")
_LEFT = '<m:mcs><m:mc><m:mcPr><m:count m:val="2"/><m:mcJc m:val="left"/></m:mcPr></m:mc></m:mcs>'


def word_symbol(node: Node) -> str:
    """A symbol among words. It is ordinary text, since thousands of equations would make a document slow to open."""
    return "".join(
        f"<w:r><w:rPr>{_SYMBOL}{look}</w:rPr><w:t>{escape(printable(as_text(part)))}</w:t></w:r>"
        for part, look in (((node.base, ""), (node.below, _SUBSCRIPT)) if isinstance(node, Scripted) else ((node, ""),))
    )


def word_equation(node: Node) -> str:
    """On a line of its own."""
    if isinstance(node, Row) and isinstance(first := node.items[0], Atom) and first.kind == "sign":
        node = row(Atom("word", " "), node)  # LibreOffice shows an error where a line starts with a sign.
    left = '<m:oMathParaPr><m:jc m:val="left"/></m:oMathParaPr>'
    return f"<m:oMathPara {_NAMESPACE}>{left}<m:oMath>{_markup(node)}</m:oMath></m:oMathPara>"


def _tag(name: str, node: Node | None) -> str:
    return f"<m:{name}>{_markup(node)}</m:{name}>" if node else ""


def _fenced(inside: str, left: str, right: str) -> str:
    return f'<m:d><m:dPr><m:begChr m:val="{left}"/><m:endChr m:val="{right}"/></m:dPr><m:e>{inside}</m:e></m:d>'


def _markup(node: Node) -> str:
    match node:
        case Atom("sign", text) if text.isalpha():
            return _markup(Atom("word", f" {text} "))
        case Atom(kind, text):
            # As normal text, a name such as "in" or a number with a comma is never taken for an operator.
            normal = "" if kind == "sign" else "<m:rPr><m:nor/></m:rPr>"
            look = f"<w:rPr>{_FONT}{'<w:i/>' if kind == 'name' else ''}</w:rPr>"
            return f'<m:r>{normal}{look}<m:t xml:space="preserve">{escape(printable(text))}</m:t></m:r>'
        case Row(items):
            return "".join(map(_markup, items))
        case Arguments():
            return _markup(node.as_row)
        case Scripted(base, below, above):
            name = "sSubSup" if below and above else "sSub" if below else "sSup"
            return f"<m:{name}>{_tag('e', base)}{_tag('sub', below)}{_tag('sup', above)}</m:{name}>"
        case Fraction(above, below):
            return f"<m:f>{_tag('num', row(_UNSEEN, above))}{_tag('den', row(_UNSEEN, below))}</m:f>"
        case Root(inside):
            return f'<m:rad><m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/>{_tag("e", inside)}</m:rad>'
        case Fenced(inside, left, right):
            return _fenced(_markup(inside), left, right)
        case Sum(over, term):
            sign = '<m:naryPr><m:chr m:val="∑"/><m:limLoc m:val="undOvr"/><m:supHide m:val="1"/></m:naryPr>'
            return f"<m:nary>{sign}{_tag('sub', over)}<m:sup/>{_tag('e', term)}</m:nary>"
        case Cases(rows):
            body = "".join(f"<m:mr>{_tag('e', value)}{_tag('e', when)}</m:mr>" for value, when in rows)
            return _fenced(f"<m:m><m:mPr>{_LEFT}</m:mPr>{body}</m:m>", "{", "")
    raise TypeError(node)
