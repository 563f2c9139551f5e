"""The report's styles. An institution's template keeps every one of them that it has."""

from dataclasses import dataclass
from typing import Any

from docx.enum.style import WD_STYLE_TYPE
from docx.shared import Pt, RGBColor

from finstab_xl.files.write.word.markup import twips, word_element
from finstab_xl.layout import look

TABLE_STYLE = "FinStab Table"
CELL_PADDING, _BAND_PADDING = 2.5, 5


@dataclass(frozen=True)
class _ParagraphStyle:
    """Sizes and the space `before` and `after` are in points. With no `size` it has that of Normal."""

    name: str
    size: float | None
    color: str | None
    before: float
    after: float
    bold: bool = False
    keeps_with_next: bool = False
    outline_level: int | None = None
    band: str | None = None


_STYLES = {
    "title": _ParagraphStyle("Title", 20, look.NAVY, 0, 0, bold=True),
    "facts": _ParagraphStyle("Subtitle", 10, look.GREY, 0, 6, keeps_with_next=True),
    "chapter": _ParagraphStyle("Heading 1", 18, look.NAVY, 12, 2, True, True, 0),
    "page": _ParagraphStyle("Heading 2", 13, look.NAVY, 16, 4, True, True, 1),
    "section": _ParagraphStyle("Heading 3", 11, look.NAVY, 8, 2, True, True, 2),
    "answer": _ParagraphStyle("FinStab Answer", 12, "#FFFFFF", 4, 8, band=look.NAVY),
    "lead": _ParagraphStyle("FinStab Lead", None, look.NAVY, 0, 3, bold=True),
    "text": _ParagraphStyle("Body Text", None, None, 0, 4),
    "note": _ParagraphStyle("FinStab Note", 9, look.GREY, 2, 2),
    "caution": _ParagraphStyle("FinStab Caution", 9, look.RED, 2, 2, bold=True),
    "caption": _ParagraphStyle("Caption", 10, look.NAVY, 10, 1, True, True),
    "unit": _ParagraphStyle("FinStab Unit", 9, look.GREY, 0, 2, keeps_with_next=True),
    "chart": _ParagraphStyle("FinStab Chart", None, None, 0, 4),
    "key figure": _ParagraphStyle("FinStab Key Figure", 17, look.NAVY, 0, 0, bold=True),
    "cell": _ParagraphStyle("FinStab Table Text", 9, None, 1, 1),
    "small cell": _ParagraphStyle("FinStab Table Text Small", 8, None, 1, 1),
    "footer": _ParagraphStyle("FinStab Footer", 8, look.GREY, 0, 0),
}
_LINE = f'w:val="single" w:sz="4" w:space="0" w:color="{look.PALE[1:]}"'
_FAINT_LINE = f'w:val="single" w:sz="2" w:space="0" w:color="{look.SHADE[1:]}"'
_PADDING = f'w:w="{twips(CELL_PADDING)}" w:type="dxa"'
_TABLE = (
    f'<w:style w:type="table" w:customStyle="1" w:styleId="FinStabTable"><w:name w:val="{TABLE_STYLE}"/>'
    f"<w:tblPr><w:tblBorders><w:bottom {_LINE}/><w:insideH {_FAINT_LINE}/></w:tblBorders>"
    f"<w:tblCellMar><w:left {_PADDING}/><w:right {_PADDING}/></w:tblCellMar></w:tblPr>"
    '<w:tblStylePr w:type="firstRow"><w:rPr><w:b/></w:rPr>'
    f'<w:tcPr><w:shd w:val="clear" w:color="auto" w:fill="{look.MIST[1:]}"/></w:tcPr></w:tblStylePr></w:style>'
)


def paragraph_styles(document: Any, *, is_house: bool) -> dict[str, Any]:
    """Each role's style. One that a house template lacks is added with its font, and without our colours."""
    styles = document.styles
    known = {own.name.casefold(): own for own in styles if own.type == WD_STYLE_TYPE.PARAGRAPH and own.name}
    other_kinds, found = {own.name.casefold() for own in styles if own.name} - known.keys(), {}
    for role, wanted in _STYLES.items():
        name = f"FinStab {wanted.name}" if wanted.name.casefold() in other_kinds else wanted.name
        if (style := known.get(name.casefold())) is None:
            taken = set(styles.element.xpath("w:style/@w:styleId"))
            style = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin=not name.startswith("FinStab"))
            while style.style_id in taken:  # a style that was renamed keeps its id
                style.style_id += "0"
            style.base_style, style.quick_style = styles.default(WD_STYLE_TYPE.PARAGRAPH), True
            _define(style, wanted, colored=not is_house or role == "caution")
        found[role] = style
    return found


def _define(style: Any, wanted: _ParagraphStyle, *, colored: bool) -> None:
    font, spacing = style.font, style.paragraph_format
    font.size, font.bold = wanted.size and Pt(wanted.size), wanted.bold or None
    if wanted.color and colored:
        font.color.rgb = RGBColor.from_string(wanted.color[1:])
    if wanted.band and colored:
        fill = wanted.band[1:]
        edge = f'w:val="single" w:sz="4" w:space="{_BAND_PADDING}" w:color="{fill}"'
        sides = "".join(f"<w:{side} {edge}/>" for side in ("top", "left", "bottom", "right"))
        style.element.get_or_add_pPr().extend(
            map(
                word_element,
                (f"<w:pBdr>{sides}</w:pBdr>", f'<w:shd w:val="clear" w:color="auto" w:fill="{fill}"/>'),
            )
        )
        spacing.left_indent = spacing.right_indent = Pt(_BAND_PADDING)
    spacing.space_before, spacing.space_after = Pt(wanted.before), Pt(wanted.after)
    spacing.keep_with_next = wanted.keeps_with_next or None
    if wanted.size:
        spacing.line_spacing, spacing.first_line_indent, spacing.alignment = 1, 0, 0
    if wanted.outline_level is not None:
        style.element.pPr.append(word_element(f'<w:outlineLvl w:val="{wanted.outline_level}"/>'))


def table_style_id(document: Any) -> str:
    """That of the style named for our tables, or else of the document's first styled table, or else ours."""
    tables = {own.style_id: own.name for own in document.styles if own.type == WD_STYLE_TYPE.TABLE}
    named = [key for key, name in tables.items() if name == TABLE_STYLE]
    used = [own for own in document.element.xpath("//w:tblStyle/@w:val") if own in tables]
    if not named + used:
        document.styles.element.append(word_element(_TABLE))
    return str([*named, *used, "FinStabTable"][0])
