"""Values-only copies, read back by openpyxl. Data are invented.

The files in Excel's form follow ECMA-376. Excel wrote none of them.
"""

import io
import posixpath
import re
import zipfile
from xml.etree import ElementTree

import openpyxl
import pytest
import xlsxwriter

from finstab_xl.errors import FinstabError
from finstab_xl.files.freeze.workbook import freeze

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
BOOK, SHEET, RELS, TYPES = (
    "xl/workbook.xml",
    "xl/worksheets/sheet1.xml",
    "xl/_rels/workbook.xml.rels",
    "[Content_Types].xml",
)
HEAD = (
    f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\r\n<worksheet xmlns="{MAIN}" '
    'xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" mc:Ignorable="x14ac xr2" '
    'xmlns:x14ac="http://schemas.microsoft.com/office/spreadsheetml/2009/9/ac" '
    'xmlns:xr2="http://schemas.microsoft.com/office/spreadsheetml/2015/revision2"><sheetData>'
)


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def written(fill=lambda book, sheet: None, *, calculated=True):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        fill(book, book.add_worksheet("Data"))
    parts = unzipped(stream.getvalue())
    if calculated:
        parts[BOOK] = parts[BOOK].replace(' fullCalcOnLoad="1"', "")
    return parts


def with_rows(rows, after=""):
    return written() | {SHEET: f"{HEAD}{rows}</sheetData>{after}</worksheet>"}


def attach(parts, kind, name, content):
    key = f"rId{100 + len(parts)}"
    relation = f'<Relationship Id="{key}" Type="{RELATION}/{kind}" Target="{name}"/>'
    parts[RELS] = parts[RELS].replace("</Relationships>", f"{relation}</Relationships>")
    parts[TYPES] = parts[TYPES].replace(
        "</Types>", f'<Override PartName="/xl/{name}" ContentType="a/b"/></Types>'
    )
    parts[f"xl/{name}"] = content
    return key


def link(parts, targets, names=""):
    references = ""
    for number, target in enumerate(targets, 1):
        content = (
            f'<externalLink xmlns="{MAIN}" xmlns:r="{RELATION}"><externalBook r:id="rId1"/></externalLink>'
        )
        key = attach(parts, "externalLink", f"externalLinks/externalLink{number}.xml", content)
        references += f'<externalReference r:id="{key}"/>'
        parts[f"xl/externalLinks/_rels/externalLink{number}.xml.rels"] = (
            '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
            f'<Relationship Id="rId1" Type="{RELATION}/externalLinkPath" Target="{target}" TargetMode="External"/>'
            "</Relationships>"
        )
    parts[BOOK] = parts[BOOK].replace(
        "</sheets>", f"</sheets><externalReferences>{references}</externalReferences>{names}"
    )
    return parts


@pytest.fixture
def frozen(tmp_path):
    """The copy's parts, its first sheet and the warnings, once the package is shown to hang together."""

    def frozen(parts):
        with zipfile.ZipFile(tmp_path / "in.xlsx", "w") as archive:
            for name, content in parts.items():
                archive.writestr(name, content)
        result = freeze(tmp_path / "in.xlsx")
        copy = unzipped(result.content)
        for name, content in copy.items():
            for node in ElementTree.fromstring(content.encode()).iter():
                assert node.tag != f"{{{MAIN}}}f"
                if node.get("PartName"):
                    assert node.get("PartName")[1:] in copy
                if node.get("Target") and not node.get("TargetMode"):
                    folder = posixpath.dirname(posixpath.dirname(name))
                    assert posixpath.normpath(posixpath.join(folder, node.get("Target"))) in copy
        assert all(f'Id="{key}"' in copy[RELS] for key in re.findall(r'r:id="(\w+)"', copy[BOOK]))
        return copy, openpyxl.load_workbook(io.BytesIO(result.content)).worksheets[0], result.warnings

    return frozen


def test_each_kind_of_result_keeps_its_kind(frozen):
    rows = (
        '<row r="1" x14ac:dyDescent="0.25"><c r="A1"><f>1/3</f><v>0.33333333333333331</v></c>'
        '<c r="B1" t="str"><f>"=1+1"</f><v>=1+1</v></c><c r="C1" t="e"><f>NA()</f><v>#N/A</v></c>'
        '<c r="D1" t="str"><f>"#N/A"</f><v>#N/A</v></c><c r="E1" t="b"><f>1&gt;2</f><v>0</v></c>'
        '<c r="F1" s="0" t="str"><f>""</f><v/></c><c r="G1"><f>1-1</f><v>0</v></c>'
        '<c r="H1" t="str"><f>Z1</f><v> 007 &lt;₦&gt; &amp;\n</v></c></row>'
    )
    copy, sheet, warnings = frozen(with_rows(rows))
    assert [(cell.value, cell.data_type) for cell in sheet[1]] == [
        (1 / 3, "n"),
        ("=1+1", "s"),
        ("#N/A", "e"),
        ("#N/A", "s"),
        (False, "b"),
        (None, "n"),
        (0, "n"),
        (" 007 <₦> &\n", "s"),
    ]
    assert copy[SHEET].startswith(f'{HEAD}<row r="1" x14ac:dyDescent="0.25">')
    assert '<c r="F1" s="0"/>' in copy[SHEET] and not warnings


def test_shared_array_dynamic_and_data_table_formulas_go(frozen):
    parts = with_rows(
        '<row r="1"><c r="A1"><f t="shared" ref="A1:A2" si="0">ROW()</f><v>1</v></c>'
        '<c r="B1"><f t="array" ref="B1:B2">A1:A2*2</f><v>2</v></c>'
        '<c r="C1" cm="1"><f t="array" ref="C1:C2">[1]!SRISK(A1:A2,1,1)</f><v>3</v></c>'
        '<c r="D1"><f t="dataTable" ref="D1:D2" dt2D="0" dtr="0" r1="A1"/><v>4</v></c></row>'
        '<row><c><f t="shared" si="0"/><v>2</v></c><c><v>4</v></c><c t="str"><v>text</v></c><c><v>8</v></c></row>'
    )
    attach(parts, "calcChain", "calcChain.xml", f'<calcChain xmlns="{MAIN}"><c r="A1" i="1"/></calcChain>')
    attach(parts, "sheetMetadata", "metadata.xml", f'<metadata xmlns="{MAIN}"><cellMetadata/></metadata>')
    copy, sheet, _ = frozen(link(parts, ["file:///C:\\Users\\ada\\XLSTART\\FinStab.xlam"]))
    assert list(sheet.values) == [(1, 2, 3, 4), (2, 4, "text", 8)]
    assert copy.keys() == written().keys()
    assert not re.search("cm=|calcChain|external|metadata.xml|XLSTART", "".join(copy.values()))


def test_all_else_keeps_its_bytes(frozen):
    def fill(book, sheet):
        sheet.write_formula("A1", "=2+3", book.add_format({"num_format": "0.0%"}), 5)
        sheet.data_validation("B1", {"validate": "list", "source": "=$A$1:$A$2"})
        sheet.conditional_format(
            "A1", {"type": "formula", "criteria": "=$A$1>1", "format": book.add_format()}
        )
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": "=Data!$A$1:$A$2"})
        sheet.insert_chart("D1", chart)
        book.define_name("total", "=Data!$A$1")

    parts = written(fill, calculated=False)
    copy, _, _ = frozen(parts)
    assert copy == parts | {
        SHEET: parts[SHEET].replace("<f>2+3</f>", ""),
        BOOK: parts[BOOK].replace(' fullCalcOnLoad="1"', ""),
    }


def test_a_table_loses_its_column_and_total_formulas(frozen):
    def fill(book, sheet):
        columns = [
            {"header": "a", "total_string": "Total"},
            {"header": "b", "formula": "=[@a]*2", "total_function": "sum"},
        ]
        sheet.add_table("A1:B3", {"columns": columns, "total_row": True, "data": [[2]]})
        sheet.write_formula("B2", "=A2*2", None, 4)
        sheet.write_formula("B3", "=SUBTOTAL(109,[b])", None, 4)

    copy, sheet, _ = frozen(written(fill))
    assert list(sheet.values) == [("a", "b"), (2, 4), ("Total", 4)]
    assert not re.search("Formula|totalsRow[CFL]", copy["xl/tables/table1.xml"])
    assert sheet.tables["Table1"].ref == sheet.tables["Table1"].autoFilter.ref == "A1:B2"


def test_links_that_names_need_are_renumbered(frozen):
    texts = {"far": "'[3]My data'!$A$1+[3]Data!$A$1&amp;\"[3]x!\"&amp;Loans[3]", "ours": "[1]!LRMES(0.02)"}
    names = "".join(f'<definedName name="{name}">{text}</definedName>' for name, text in texts.items())
    parts = link(
        written(), ["FinStab.xlam", "unused.xlsx", "used.xlsx"], f"<definedNames>{names}</definedNames>"
    )
    _, sheet, warnings = frozen(parts)
    assert sheet.parent.defined_names["far"].value == "'[1]My data'!$A$1+[1]Data!$A$1&\"[3]x!\"&Loans[3]"
    assert sheet.parent.defined_names["ours"].value == "LRMES(0.02)"
    assert [one.file_link.Target for one in sheet.parent._external_links] == ["used.xlsx"]
    assert "name ours calls a FinStab formula" in warnings[0] and "another workbook" in warnings[1]


def test_a_sheet_with_a_prefix_on_every_element(frozen):
    rows = '<x:row r="1"><x:c r="A1" t="str"><x:f>"a"</x:f><x:v>a</x:v></x:c></x:row>'
    content = f'<x:worksheet xmlns:x="{MAIN}"><x:sheetData>{rows}</x:sheetData></x:worksheet>'
    assert frozen(written() | {SHEET: content})[1]["A1"].value == "a"


def test_macros_go_and_stale_values_are_warned_of(frozen):
    parts = with_rows('<row r="1"><c r="A1"><f>1</f><v>1</v></c></row>')
    attach(parts, "vbaProject", "vbaProject.bin", "binary")
    parts[TYPES] = re.sub('[^"]*sheet.main', "application/vnd.ms-excel.sheet.macroEnabled.main", parts[TYPES])
    parts[BOOK] = parts[BOOK].replace("<calcPr", '<calcPr calcMode="manual" calcOnSave="0"')
    copy, _, warnings = frozen(parts)
    assert copy[TYPES] == written()[TYPES]
    assert "out of date" in warnings[0] and "macros" in warnings[1]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ('<c r="B1"><f>1+1</f></c>', "Data!B1 has no stored value"),
        ('<c r="B1"><f>1+1</f><v></v></c><c r="C1"><f>2</f></c>', r"Data!B1 \(and 1 more\) has no"),
        ('<c r="A1"><f t="array" ref="A1:A2">{1;2}</f><v>1</v></c>', "Data!A2 has no stored value"),
        ('<c r="A1"><f t="array" ref="A1:B1">{1,2}</f><v>1</v></c><c r="B1" s="0"/>', "Data!B1 has no"),
        ('<c r="A1" t="e"><f>_xludf.SRISK(1,2,3)</f><v>#NAME?</v></c>', "Data!A1 stored #NAME"),
        ('<c r="A1" t="e"><f>2*lrmes(1)</f><v>#NAME?</v></c>', "Data!A1 stored #NAME"),
        (
            '<c r="A1"><f t="shared" si="4" ref="A1:B1">[1]!LRMES(C1)</f><v>1</v></c>'
            '<c r="B1" t="e"><f t="shared" si="4"/><v>#NAME?</v></c>',
            "Data!B1 stored #NAME",
        ),
    ],
)
def test_refusals_name_the_cell(frozen, cells, message):
    with pytest.raises(FinstabError, match=f"{message}.*recalculate, and save"):
        frozen(with_rows(f'<row r="1">{cells}</row>'))


def test_a_writers_placeholder_is_refused(frozen):
    with pytest.raises(FinstabError, match="Data!C2 has no stored value, only the 0"):
        frozen(written(lambda book, sheet: sheet.write_formula("C2", "=1+1"), calculated=False))


def test_a_writers_blanks_and_zeros_are_believed_beside_results(frozen):
    def fill(book, sheet):
        for column, value in enumerate([5, "", 0]):
            sheet.write_formula(0, column, "=Z9", None, value)

    _, sheet, (warning,) = frozen(written(fill, calculated=False))
    assert list(sheet.values) == [(5, None, 0)] and "0 stored in Data!C1" in warning


def test_a_file_that_openpyxl_saved_is_refused(frozen):
    rows = '<row r="1"><c r="A1"><f t="array" ref="A1:B1">{1,2}</f><v>1</v></c><c r="B1"><v>2</v></c></row>'
    stream, saved = io.BytesIO(), io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in with_rows(rows).items():
            archive.writestr(name, content)
    openpyxl.load_workbook(stream).save(saved)
    with pytest.raises(FinstabError, match="Data!A1 has no stored value"):
        frozen(unzipped(saved.getvalue()))


def test_the_users_own_name_error_is_kept(frozen):
    rows = '<row r="1"><c r="A1" t="e"><f>MY_SRISK("SRISK(")</f><v>#NAME?</v></c></row>'
    assert frozen(with_rows(rows))[1]["A1"].value == "#NAME?"


@pytest.mark.parametrize(
    ("content", "message"), [(b"a,b\n1,2", "not an xlsx"), (b"PK\x03\x04cut", "damaged")]
)
def test_other_files_are_refused(tmp_path, content, message):
    (tmp_path / "in.xlsx").write_bytes(content)
    with pytest.raises(FinstabError, match=message):
        freeze(tmp_path / "in.xlsx")
