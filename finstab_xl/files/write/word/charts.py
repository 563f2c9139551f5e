"""A native chart with a workbook of its own data. Its markup is the one that an xlsx file gets."""

import io
import zipfile
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.oxml import serialize_part_xml
from docx.opc.part import Part
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, nsmap, qn
from docx.shared import Pt

from finstab_xl.files.write.word.markup import writable
from finstab_xl.files.write.word.metrics import text_width
from finstab_xl.files.write.xlsx import to_bytes
from finstab_xl.layout import look
from finstab_xl.layout.flow import CHART_SHEET, FlowChart
from finstab_xl.layout.sheet import Sheet

_AXIS = "delete=0 axPos majorTickMark=out minorTickMark=none tickLblPos spPr txPr crossAx"
_LABEL = "showLegendKey=0 showVal=0 showCatName=0 showSerName=0 showPercent=0 showBubbleSize=0 separator"
# XlsxWriter leaves out what Excel 2007 took to be off, and a document of a later Word may take it to be on.
# For each kind of element: children in the schema's order, with the value of those that must be stated.
_STATED = {
    "/c:chartSpace": "roundedCorners=0 style chart",
    "//c:chart": "plotVisOnly=0 dispBlanksAs=gap",
    "//c:plotArea/*[c:ser]": "varyColors=0 ser",
    "//c:barChart/c:ser": "invertIfNegative=0 dPt dLbls cat val",
    "//c:barChart//c:dPt": "invertIfNegative=0 spPr",
    "//c:lineChart/c:ser|//c:scatterChart/c:ser": "smooth=0",
    "//c:catAx|//c:dateAx|//c:valAx": _AXIS,
    "//c:legend": "overlay=0 spPr txPr",
    "//c:dLbls[not(c:delete)]|//c:dLbl[not(c:delete)]": _LABEL,
}
# In 60,000ths of a degree.
_A_HAIR, _SLANTED = 600, -2_700_000
_LETTER_SIZE, _PLOT_SHARE = 9, 0.92
_INLINE = (
    f'<wp:inline {nsdecls("wp", "a", "c", "r")} distT="0" distB="0" distL="0" distR="0">'
    '<wp:extent cx="{width}" cy="{height}"/><wp:docPr id="{identity}" name="Chart {identity}"/>'
    f'<a:graphic><a:graphicData uri="{nsmap["c"]}">'
    '<c:chart r:id="{link}"/></a:graphicData></a:graphic></wp:inline>'
)


def add_word_chart(paragraph: Any, figure: FlowChart, width: float, number: int) -> None:
    """`width` is in points, and `number` counts the document's charts."""
    package, sheet = paragraph.part.package, _data_sheet(figure)
    chart = replace(
        figure.chart,
        series=tuple(replace(own, labels=tuple(map(writable, own.labels))) for own in figure.chart.series),
    )
    with zipfile.ZipFile(io.BytesIO(to_bytes([replace(sheet, charts=[chart])]))) as drawn:
        space = parse_xml(drawn.read("xl/charts/chart1.xml"))
    _state_defaults(space)
    for numbers in list(space.iterfind(".//c:cat/c:numRef", nsmap)):
        if chart.x.dates:  # with no cells to look at, LibreOffice knows dates by their format
            numbers.find(".//c:formatCode", nsmap).text = look.DATE
        elif isinstance(figure.data[1][0], str):
            _store_as_text(numbers, [line[0] for line in figure.data[1:]])
    for text in space.iterfind(".//a:bodyPr[@rot]", nsmap):
        text.set("rot", str(_label_turn(figure, width)))
    name = package.next_partname("/word/embeddings/Microsoft_Excel_Worksheet%d.xlsx")
    workbook = Part(name, CONTENT_TYPE.SML_SHEET, to_bytes([sheet]), package)
    part = Part(package.next_partname("/word/charts/chart%d.xml"), CONTENT_TYPE.DML_CHART, b"", package)
    source = OxmlElement("c:externalData", {qn("r:id"): part.relate_to(workbook, RELATIONSHIP_TYPE.PACKAGE)})
    source.append(OxmlElement("c:autoUpdate", {"val": "0"}))
    space.replace(space.find(qn("c:printSettings")), source)
    part._blob = serialize_part_xml(space)
    link = paragraph.part.relate_to(part, RELATIONSHIP_TYPE.CHART)
    # The pictures of a template's header have small numbers, and no two may share one.
    inline = parse_xml(
        _INLINE.format(width=Pt(width), height=Pt(figure.height), identity=10_000 + number, link=link)
    )
    inline.docPr.set("descr", writable(f"{figure.title}. {figure.unit}"))
    paragraph.add_run()._r.add_drawing(inline)


def _label_turn(figure: FlowChart, width: float) -> int:
    """Level labels are broken in mid-word if they lack room. LibreOffice leaves them whole if they turn a hair."""
    names = [line[0] for line in figure.data[1:] if isinstance(line[0], str)]
    widest = max((text_width(word, _LETTER_SIZE) for name in names for word in name.split()), default=0)
    is_crowded, is_thinned = widest * len(names) > _PLOT_SHARE * width, " " in names
    if figure.chart.kind == "bar" or (is_thinned and is_crowded):
        return _A_HAIR
    return _SLANTED if is_crowded else 0


def _data_sheet(figure: FlowChart) -> Sheet:
    sheet = Sheet(CHART_SHEET, widths={0: 24})
    data = [[writable(cell) if isinstance(cell, str) else cell for cell in line] for line in figure.data]
    sheet.grid(
        0, 0, [line[:1] for line in data], look.Style(look.DATE if figure.chart.x.dates else "General")
    )
    sheet.grid(0, 1, [line[1:] for line in data], look.PLAIN)
    return sheet


def _store_as_text(source: Any, names: Sequence[str]) -> None:
    """XlsxWriter takes names such as 007 for numbers."""
    cache = OxmlElement("c:strCache")
    cache.append(OxmlElement("c:ptCount", {"val": str(len(names))}))
    for at, name in enumerate(names):
        cache.append(point := OxmlElement("c:pt", {"idx": str(at)}))
        point.append(value := OxmlElement("c:v"))
        value.text = name
    source.tag, source[1:] = qn("c:strRef"), [cache]


def _state_defaults(space: Any) -> None:
    for path, children in _STATED.items():
        wanted = [child.partition("=")[::2] for child in children.split()]
        for parent in space.xpath(path, namespaces=nsmap):
            place = len(parent)
            for name, value in reversed(wanted):
                if (present := parent.find(qn(f"c:{name}"))) is not None:
                    place = parent.index(present)
                elif value:
                    parent.insert(place, OxmlElement(f"c:{name}", {"val": value}))
