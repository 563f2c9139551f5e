"""A report's passages, one after another, in Word's styles."""

import io
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml.ns import qn
from docx.shared import Pt, RGBColor
from docx.text.paragraph import Paragraph as WordParagraph

from finstab_xl.files.write.word.base import empty_document, house_document, own_document
from finstab_xl.files.write.word.charts import add_word_chart
from finstab_xl.files.write.word.columns import (
    INDENT,
    fitted_widths,
    table_parts,
    wants_small_type,
)
from finstab_xl.files.write.word.footers import write_footers
from finstab_xl.files.write.word.markup import add_field, twips, word_element, writable
from finstab_xl.files.write.word.metrics import font_size, paragraph_height
from finstab_xl.files.write.word.styles import CELL_PADDING, paragraph_styles, table_style_id
from finstab_xl.layout import look
from finstab_xl.layout.flow import ChartRow, FlowTable, KeyFigures, Paragraph, Passage, TableCell

_ALIGNMENTS = {"center": WD_ALIGN_PARAGRAPH.CENTER, "right": WD_ALIGN_PARAGRAPH.RIGHT}
_MOST_KEPT_TOGETHER = {True: 16, False: 28}  # rows, by whether the table has a header
_GUTTER = 10  # points between two charts
# A house font is measured as Calibri times this, and a house table style is taken to have Word's own padding.
_WIDER_FONT, _WORDS_PADDING = 1.28, 5.4


class WordReport:
    """`template` is a document whose styles, page, header and footer the report takes. Sizes are in points."""

    def __init__(self, template: Path | None = None) -> None:
        self._is_house = template is not None
        self._document = document = house_document(template) if template else own_document()
        self._table_style = table_style_id(document)
        empty_document(document)
        self._styles = paragraph_styles(document, is_house=self._is_house)
        self._widening = _WIDER_FONT if self._is_house else 1
        self._padding = 2 * (CELL_PADDING if self._table_style == "FinStabTable" else _WORDS_PADDING)
        self._numbers: Counter[str] = Counter()
        page = document.sections[-1]
        sides, ends = (page.left_margin, page.right_margin), (page.top_margin, page.bottom_margin)
        self._width = (page.page_width or Pt(595)).pt - sum(abs((own or Pt(72)).pt) for own in sides)
        self._height = (page.page_height or Pt(842)).pt - sum(abs((own or Pt(72)).pt) for own in ends)

    def fits_one_page(self, passages: Iterable[Paragraph | FlowTable]) -> bool:
        """By an estimate, with room to spare."""
        return sum(map(self._height_of, passages)) <= self._height * (0.92 if self._is_house else 0.98)

    def to_bytes(self, passages: Iterable[Passage], title: str, warnings: Sequence[str] = ()) -> bytes:
        """The `warnings` stand at the foot of every page."""
        for passage in passages:
            if isinstance(passage, Paragraph):
                written = self._paragraph(passage.role, passage.text)
                written.paragraph_format.page_break_before = passage.starts_page or None
                written.paragraph_format.keep_with_next = passage.keeps_with_next or None
            elif isinstance(passage, KeyFigures):
                self._key_figures(passage)
            elif isinstance(passage, ChartRow):
                self._charts(passage)
            else:
                self._table(passage)
        write_footers(self._document, self._styles["footer"], self._width, title, warnings)
        about = self._document.core_properties
        about.title, about.last_modified_by = writable(title), "FinStab"
        self._document.save(stream := io.BytesIO())
        return stream.getvalue()

    def _text_height(self, role: str, text: str, width: float) -> float:
        return paragraph_height(self._styles[role], text, width / self._widening)

    def _height_of(self, passage: Paragraph | FlowTable) -> float:
        if isinstance(passage, Paragraph):
            return self._text_height(passage.role, passage.text, self._width)
        widths = fitted_widths(
            passage, self._width, font_size(self._styles["cell"]) * self._widening, self._padding
        )
        rows = (
            max(self._text_height("cell", cell.text, own) for cell, own in zip(row, widths, strict=False))
            for row in passage.rows
        )
        return (
            sum(rows)
            + self._text_height("caption", passage.caption, self._width)
            + font_size(self._styles["text"])
        )

    def _paragraph(self, role: str, text: str = "", cell: Any = None) -> Any:
        """At the end of the document, or of a table's cell."""
        paragraph = WordParagraph(
            (self._document.element.body if cell is None else cell).add_p(), self._document
        )
        paragraph._p.style = self._styles[role].style_id
        if text:
            paragraph.add_run(writable(text))
        return paragraph

    def _caption(self, kind: str, title: str, unit: str, cell: Any = None) -> None:
        self._numbers[kind] += 1
        caption = self._paragraph("caption", f"{kind} ", cell)
        add_field(caption, f"SEQ {kind} \\* ARABIC", str(self._numbers[kind]))
        caption.add_run(writable(f". {title}"))
        caption.paragraph_format.keep_with_next = True
        if self._is_house:  # Word's own Caption is spaced to stand below its figure, and ours stand above
            caption.paragraph_format.space_before, caption.paragraph_format.space_after = Pt(8), Pt(2)
        if unit:
            self._paragraph("unit", unit, cell)

    def _grid(self, widths: Sequence[float], style: str = "") -> Any:
        """An empty table. One with no `style` only places its contents side by side."""
        body = self._document.element.body
        if len(body) > 1 and body[-2].tag == qn("w:tbl"):  # Word would join the two
            self._gap()
        table = word_element(
            f'<w:tbl><w:tblPr><w:tblW w:w="{twips(sum(widths))}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
            + (
                '<w:tblLook w:val="0420" w:firstRow="1" w:noVBand="1"/>'
                if style
                else '<w:tblCellMar><w:left w:w="0" w:type="dxa"/><w:right w:w="0" w:type="dxa"/></w:tblCellMar>'
            )
            + "</w:tblPr><w:tblGrid>"
            + "".join(f'<w:gridCol w:w="{twips(own)}"/>' for own in widths)
            + "</w:tblGrid></w:tbl>"
        )
        table.tblStyle_val = style or None
        body.sectPr.addprevious(table)
        return table

    def _row(self, table: Any, cells: Sequence[TableCell], *, is_header: bool = False) -> list[Any]:
        """A row of empty cells with these spans and fills."""
        widths, parts = iter([own.w.pt for own in table.tblGrid.gridCol_lst]), []
        for cell in cells:
            width, fill = twips(sum(next(widths) for _ in range(cell.span))), cell.style.fill
            parts.append(
                f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>'
                + (f'<w:gridSpan w:val="{cell.span}"/>' if cell.span > 1 else "")
                + (f'<w:shd w:val="clear" w:color="auto" w:fill="{fill[1:]}"/>' if fill else "")
                + ('<w:vAlign w:val="bottom"/>' if is_header else "")
                + "</w:tcPr></w:tc>"
            )
        repeat = "<w:tblHeader/>" if is_header else ""
        table.append(
            row := word_element(f"<w:tr><w:trPr><w:cantSplit/>{repeat}</w:trPr>{''.join(parts)}</w:tr>")
        )
        return list(row.tc_lst)

    def _key_figures(self, tiles: KeyFigures) -> None:
        table = self._grid([self._width / len(tiles.figures)] * len(tiles.figures))
        places = self._row(table, [TableCell(None)] * len(tiles.figures))
        for place, figure, words in zip(places, tiles.figures, tiles.words, strict=True):
            for role, cell in (("key figure", figure), ("note", words)):
                self._paragraph(role, cell.text, place).alignment = WD_ALIGN_PARAGRAPH.CENTER

    def _charts(self, row: ChartRow) -> None:
        widths = [self._width * own.share_of_width for own in row.charts]
        several = len(widths) > 1
        places = self._row(self._grid(widths), [TableCell(None)] * len(widths)) if several else [None]
        for figure, width, place in zip(row.charts, widths, places, strict=True):
            self._caption("Figure", figure.title, figure.unit, place)
            paragraph = self._paragraph("chart", cell=place)
            paragraph.paragraph_format.line_spacing = 1  # a template's exact spacing would clip it
            add_word_chart(paragraph, figure, width - _GUTTER * several, self._numbers["Figure"])
            for written in place.p_lst if place is not None else ():
                # In a cell, keeping with the next would chain every row of charts to the text that follows.
                spacing = WordParagraph(written, self._document).paragraph_format
                spacing.keep_with_next, spacing.right_indent = False, Pt(_GUTTER)

    def _table(self, whole: FlowTable) -> None:
        if whole.caption:
            self._caption("Table", whole.caption, whole.unit)
        is_small = wants_small_type(
            whole, self._width, font_size(self._styles["cell"]) * self._widening, self._padding
        )
        role = "small cell" if is_small else "cell"
        measures = self._width, font_size(self._styles[role]) * self._widening, self._padding
        for part in table_parts(whole, *measures):
            table = self._grid(fitted_widths(part, *measures), self._table_style)
            last = len(part.rows) - 1
            kept = last if last <= _MOST_KEPT_TOGETHER[bool(part.header_rows)] else part.header_rows + 2
            for number, cells in enumerate(part.rows):
                is_header = number < part.header_rows
                for cell, place in zip(cells, self._row(table, cells, is_header=is_header), strict=True):
                    paragraph = self._cell(role, cell, place, is_header=is_header)
                    paragraph.paragraph_format.keep_with_next = number < kept or number == last - 1 or None
            self._gap()

    def _gap(self) -> None:
        self._paragraph("small cell").paragraph_format.line_spacing = Pt(4)

    def _cell(self, role: str, cell: TableCell, place: Any, *, is_header: bool) -> Any:
        paragraph, style = self._paragraph(role, cell.text, place), cell.style
        paragraph.alignment = _ALIGNMENTS.get(style.align or "")
        if style.indented:
            paragraph.paragraph_format.left_indent = Pt(INDENT)
        for run in paragraph.runs:
            run.bold = style.bold or is_header or None
            if style.color in (look.RED, look.DARK_AMBER):
                run.font.color.rgb = RGBColor.from_string(style.color[1:])
        return paragraph
