"""An empty Word document with the report's page, styles and numbering."""

import docx
from docx.document import Document
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import parse_xml
from docx.shared import Mm

NAMESPACE = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
_TEXT_MM, TEXT_TWIPS = 166, 9411
TABLE_PT, SMALL_TABLE_PT, QUIET_PT = 9, 7.5, 8
WASH, _INK, _MUTED, _RULE, _GREEN = "F1F5F2", "1C2622", "5A6761", "D5DCD8", "1B5E3B"
#: Each tone's ink and tint.
_TONES = {
    "good": (_GREEN, "E7F3EB"),
    "bad": ("A3271B", "FCEBE8"),
    "open": ("805300", "FDF3DC"),
    "note": ("44566B", "EDF1F6"),
}
_LOCALES = {"en": "en-GB", "es": "es-CO"}
_CHAPTERS, _ANNEXES = 1, 2


def of_run(style: str) -> str:
    """The character style for a style of the model."""
    return f"Status{style.title()}" if style in _TONES else style.title()


def styled_document(lang: str) -> Document:
    document = docx.Document()
    page = document.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm((210 - _TEXT_MM) / 2)
    page.different_first_page_header_footer = True
    for part, xml in (
        (document.styles.element, style_definitions(lang)),
        (document.part.numbering_part.element, _numbering()),
    ):
        part[:] = list(parse_xml(f"<w:all {NAMESPACE}>{xml}</w:all>"))
    # The library's template is of an older Word, with a second set of styles and a preview of its own.
    for holder in document.part, document.part.package:
        for key, link in list(holder.rels.items()):
            if link.reltype == RELATIONSHIP_TYPE.THUMBNAIL or link.reltype.endswith("stylesWithEffects"):
                del holder.rels[key]
    for mode in document.settings.element.xpath(".//w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(mode.tag.replace("compatSetting", "val"), "15")
    return document


def _type(points: float = 0, colour: str = "", bold: bool = False) -> str:
    size = f'<w:sz w:val="{points * 2:.0f}"/>' if points else ""
    ink = f'<w:color w:val="{colour}"/>' if colour else ""
    return ("<w:b/>" if bold else "") + ink + size


def _space(before_pt: int, after_pt: int, line: int = 240) -> str:
    return f'<w:spacing w:before="{before_pt * 20}" w:after="{after_pt * 20}" w:line="{line}" w:lineRule="auto"/>'


def _rule(side: str, colour: str, eighths: int, space: int = 0) -> str:
    return f'<w:{side} w:val="single" w:sz="{eighths}" w:space="{space}" w:color="{colour}"/>'


def _fill(colour: str) -> str:
    return f'<w:shd w:val="clear" w:color="auto" w:fill="{colour}"/>'


def _paragraph(name: str, layout: str, letters: str = "", parent: str = "Normal") -> str:
    key = name.replace("toc", "TOC").replace(" ", "")
    return (
        f'<w:style w:type="paragraph" w:styleId="{key[0].upper()}{key[1:]}"><w:name w:val="{name}"/>'
        f'<w:basedOn w:val="{parent}"/><w:qFormat/><w:pPr>{layout}</w:pPr><w:rPr>{letters}</w:rPr></w:style>'
    )


def _character(key: str, letters: str) -> str:
    return f'<w:style w:type="character" w:styleId="{key}"><w:name w:val="{key}"/><w:rPr>{letters}</w:rPr></w:style>'


def _table(key: str, look: str, top_pt: int, side_pt: int, rest: str = "") -> str:
    margins = zip(("top", "left", "bottom", "right"), (top_pt, side_pt) * 2, strict=True)
    padding = "".join(f'<w:{side} w:w="{points * 20}" w:type="dxa"/>' for side, points in margins)
    return (
        f'<w:style w:type="table" w:styleId="{key}"><w:name w:val="{key}"/>'
        f"<w:tblPr>{look}<w:tblCellMar>{padding}</w:tblCellMar></w:tblPr>{rest}</w:style>"
    )


def _heading(numbering: int, level: int) -> str:
    number = f'<w:keepNext/><w:keepLines/><w:numPr><w:ilvl w:val="{level}"/><w:numId w:val="{numbering}"/></w:numPr>'
    look = _space(14, 5) if level else f"<w:pBdr>{_rule('bottom', _GREEN, 10, 3)}</w:pBdr>{_space(22, 9)}"
    return f'{number}{look}<w:outlineLvl w:val="{level}"/>'


def style_definitions(lang: str) -> str:
    font = '<w:rFonts w:ascii="{0}" w:hAnsi="{0}" w:cs="{0}"/>'
    underlined = f"<w:tcPr><w:tcBorders>{_rule('bottom', _INK, 8)}</w:tcBorders></w:tcPr>"
    head = f'<w:tblStylePr w:type="firstRow">{underlined}</w:tblStylePr>'
    lines = _rule("bottom", _RULE, 4) + _rule("insideH", _RULE, 4)
    styles = [
        f"<w:docDefaults><w:rPrDefault><w:rPr>{font.format('Calibri')}{_type(10.5)}"
        f'<w:lang w:val="{_LOCALES[lang]}"/></w:rPr></w:rPrDefault></w:docDefaults>',
        '<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/><w:qFormat/></w:style>',
        _paragraph("Body Text", "<w:widowControl/>" + _space(0, 7, 264)),
        _paragraph("Kind", _space(70, 4), "<w:b/><w:caps/>" + _type(12, _GREEN)),
        _paragraph("Title", f"<w:pBdr>{_rule('bottom', _GREEN, 18, 8)}</w:pBdr>{_space(0, 10)}", _type(28, _INK, True)),
        _paragraph("Subtitle", _space(0, 44, 290), _type(13, _MUTED)),
        _paragraph("TOC Heading", _space(0, 8), _type(14, _GREEN, True)),
        _paragraph("toc 1", _tabs(("left", 480)) + _space(0, 5), _type(11.5)),
        _paragraph("heading 1", _heading(_CHAPTERS, 0), _type(16, _INK, True)),
        _paragraph("heading 2", _heading(_CHAPTERS, 1), _type(12.5, _GREEN, True)),
        _paragraph(
            "heading 3",
            "<w:keepNext/><w:keepLines/>" + _space(10, 3) + '<w:outlineLvl w:val="2"/>',
            _type(11, _INK, True),
        ),
        _paragraph("List Item", "<w:widowControl/>" + _space(0, 4, 264) + '<w:ind w:left="454" w:hanging="227"/>'),
        _paragraph("Equation", _space(2, 4) + '<w:ind w:left="340"/>'),
        _paragraph("Equation Continued", '<w:ind w:left="1020"/>', parent="Equation"),
        _paragraph("Annex", _heading(_ANNEXES, 0), parent="Heading1"),
        _paragraph("Annex Heading", _heading(_ANNEXES, 1), parent="Heading2"),
        _paragraph("caption", "<w:keepNext/><w:keepLines/>" + _space(8, 4), _type(10, _GREEN, True)),
        _paragraph("Picture", _space(0, 6) + '<w:jc w:val="center"/>'),
        _paragraph("Note", "<w:keepLines/>" + _space(3, 3), _type(8.5, _MUTED)),
        _paragraph("Table Text", _space(0, 0), _type(TABLE_PT)),
        _paragraph("Table Text Small", "", _type(SMALL_TABLE_PT), "TableText"),
        _paragraph("Table Strong Small", "", _type(bold=True), "TableTextSmall"),
        _paragraph("Table Strong", "", _type(bold=True), "TableText"),
        _paragraph("Headline", _space(0, 0), _type(21, _GREEN, True)),
        _paragraph("footer", _tabs(("right", TEXT_TWIPS)), _type(8.5, _MUTED)),
        _character("Strong", _type(bold=True)),
        _character("Quiet", '<w:b w:val="0"/>' + _type(QUIET_PT, _MUTED)),
        _character("Code", font.format("Consolas") + "<w:noProof/>" + _type(QUIET_PT)),
        _table("Figures", f"<w:tblBorders>{lines}</w:tblBorders>", 2, 4, head),
        _table("Symbols", f"<w:tblBorders>{_rule('left', _RULE, 12)}</w:tblBorders>", 0, 4),
        _table("Headlines", f"<w:tblBorders>{_rule('insideV', 'FFFFFF', 36)}</w:tblBorders>", 3, 8, _tint(WASH)),
    ]
    for tone, (ink, tint) in _TONES.items():
        frame = _rule("top", tint, 4, 4) + _rule("left", ink, 24, 6) + _rule("bottom", tint, 4, 4)
        box = f'<w:keepLines/><w:pBdr>{frame}</w:pBdr>{_fill(tint)}{_space(4, 9)}<w:ind w:left="170"/>'
        styles += [_paragraph(f"Notice {tone.title()}", box), _character(of_run(tone), _type(0, ink, True))]
    return "".join(styles)


def _tint(colour: str) -> str:
    return f"<w:tcPr>{_fill(colour)}</w:tcPr>"


def _tabs(*stops: tuple[str, int]) -> str:
    return "<w:tabs>" + "".join(f'<w:tab w:val="{side}" w:pos="{at}"/>' for side, at in stops) + "</w:tabs>"


def _numbering() -> str:
    schemes = {_CHAPTERS: ("decimal", "Heading1", "Heading2"), _ANNEXES: ("upperLetter", "Annex", "AnnexHeading")}

    def level(depth: int, form: str, style: str, text: str) -> str:
        return (
            f'<w:lvl w:ilvl="{depth}"><w:start w:val="1"/><w:numFmt w:val="{form}"/><w:pStyle w:val="{style}"/>'
            f'<w:lvlText w:val="{text}"/><w:pPr><w:ind w:left="794" w:hanging="794"/></w:pPr></w:lvl>'
        )

    return "".join(
        f'<w:abstractNum w:abstractNumId="{key}"><w:multiLevelType w:val="multilevel"/>'
        f"{level(0, form, first, '%1')}{level(1, 'decimal', second, '%1.%2')}</w:abstractNum>"
        for key, (form, first, second) in schemes.items()
    ) + "".join(f'<w:num w:numId="{key}"><w:abstractNumId w:val="{key}"/></w:num>' for key in schemes)
