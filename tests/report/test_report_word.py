"""The document itself: styles, templates, native charts, and tables that fit their page."""

import io
import zipfile

import docx
import openpyxl
import pytest
from docx.enum.style import WD_STYLE_TYPE
from docx.oxml.ns import qn
from docx.shared import Mm, Pt
from lxml import etree
from support.command_line import exit_code
from support.reports import CHART, NAMES, ReadReport, fund_run, reported, saved, stress_run

from finstab_xl.files.write.word.document import WordReport
from finstab_xl.layout.flow import FlowTable, TableCell


def test_headings_captions_and_tables_have_styles_and_names_stay_text(tmp_path):
    names = ("=SUM(1,2)", "<w:b/> & Co", "007", "{0}\\1")
    report = reported(tmp_path, fund_run(names))
    used = {own.style.name for own in report.document.paragraphs}
    assert {"Title", "Heading 1", "Heading 2", "Caption", "Body Text"} <= used and "Normal" not in used
    assert [row[0] for row in report.tables()[0][1:]] == list(names)
    captions = report.document.element.xpath("//w:p[w:r/w:instrText[contains(., 'SEQ Figure')]]")
    charts = report.charts("Deposit insurance target fund")
    assert [own.text.partition(".")[0] for own in captions] == [
        f"Figure {at + 1}" for at in range(len(charts))
    ]
    sheets = [
        openpyxl.load_workbook(io.BytesIO(link.target_part.blob)).active
        for own in charts
        for link in own.rels.values()
    ]
    assert any((sheet["A2"].value, sheet["A2"].data_type) == (names[0], "s") for sheet in sheets)
    assert not [name for name in report.parts if "media" in name]


def test_names_of_digits_stay_text_in_a_chart(tmp_path):
    charts = reported(tmp_path, fund_run(("007", "1e3", "0042"))).charts("Deposit insurance target fund")
    stored = [
        etree.fromstring(own.blob).xpath("(//c:cat)[1]/c:strRef//c:v/text()", namespaces=CHART)
        for own in charts
    ]
    assert ["007", "1e3", "0042"] in stored


def test_a_chart_states_what_a_later_word_would_take_to_be_on(tmp_path):
    for chart in reported(tmp_path, fund_run()).charts("Deposit insurance target fund"):
        space = etree.fromstring(chart.blob)
        for silent in (
            "//c:barChart[not(c:varyColors[@val=0])]",
            "//c:barChart/c:ser[not(c:invertIfNegative[@val=0])]",
            "//c:catAx[not(c:delete/following-sibling::c:axPos)]",
            "//c:dLbls[not(c:showLegendKey/following-sibling::c:showVal/following-sibling::c:showBubbleSize)]",
        ):
            assert space.xpath(silent, namespaces=CHART) == []
        assert space[-1].tag.endswith("externalData")


def test_a_table_wider_than_the_page_comes_in_parts_with_every_cell(tmp_path):
    rows = [[TableCell(f"{row}-{column}" * 3) for column in range(23)] for row in "abc"]
    (tmp_path / "wide.docx").write_bytes(WordReport().to_bytes([FlowTable(rows, caption="Wide")], ""))
    parts = ReadReport(tmp_path / "wide.docx").tables()
    assert len(parts) > 1 and {part[2][0] for part in parts} == {"c-0" * 3}
    assert [cell for part in parts for cell in part[2][1:]] == [cell.value for cell in rows[2][1:]]


@pytest.fixture
def house(tmp_path):
    document = docx.Document()
    document.styles["Heading 1"].font.name, document.styles["Heading 1"].font.size = "Georgia", Pt(23)
    document.styles["Caption"].delete()
    document.styles.add_style("House table", WD_STYLE_TYPE.TABLE)
    document.sections[0].header.paragraphs[0].text = "Central Bank letterhead"
    document.add_comment(
        document.add_paragraph(f"Last quarter {NAMES[0]} led").runs, f"Ask {NAMES[1]}", "Analyst"
    )
    document.add_table(1, 1, "House table")
    document.styles["Body Text"].name = "Running text"
    document.styles["Subtitle"].delete()
    document.styles.add_style("Subtitle", WD_STYLE_TYPE.CHARACTER)
    document.sections[0].footer.paragraphs[0].text = "Restricted"
    (page := document.add_section()).left_margin = Mm(60)
    page._sectPr.pgMar.set(qn("w:top"), "1133.858")
    page._sectPr.xpath("w:cols")[0].set(qn("w:num"), "2")
    document.core_properties.subject = NAMES[2]
    document.save(tmp_path / "house.docx")
    return tmp_path / "house.docx"


@pytest.mark.parametrize("suffix", [".docx", ".dotx"])
def test_a_template_gives_its_styles_page_and_header_and_nothing_else(tmp_path, house, suffix):
    template = tmp_path / f"styles{suffix}"
    with zipfile.ZipFile(house) as source, zipfile.ZipFile(template, "w") as copy:
        for name in source.namelist():
            kind = b"template.main" if suffix == ".dotx" else b"document.main"
            copy.writestr(name, source.read(name).replace(b"document.main", kind))
    report = reported(tmp_path, stress_run(run_kind="what-if"), flags=["--template", template, "--anonymise"])
    document, (page,) = report.document, report.document.sections
    assert (document.styles["Heading 1"].font.name, document.styles["Heading 1"].font.size) == (
        "Georgia",
        Pt(23),
    )
    assert (
        document.styles["Caption"].font.color.rgb is None and document.tables[0].style.name == "House table"
    )
    assert page.header.paragraphs[0].text == "Central Bank letterhead"
    assert [own.text for own in page.footer.paragraphs] == ["Restricted", "Has a what-if\tPage 1"]
    ids = document.styles.element.xpath("w:style/@w:styleId")
    assert len(ids) == len(set(ids)) and not page._sectPr.xpath("w:cols")
    room = page.page_width - page.left_margin - page.right_margin
    assert 0.95 * room < max(own.cx for own in document.element.xpath("//wp:extent")) <= room
    assert report.found(NAMES) == [] and b"template.main" not in report.parts["[Content_Types].xml"]


def test_an_earlier_report_serves_as_a_template_and_leaves_no_chart_behind(tmp_path):
    earlier = reported(tmp_path, fund_run(run_kind="what-if")).path.rename(tmp_path / "earlier.docx")
    report = reported(tmp_path, stress_run(["Uno", "Dos Bank"]), flags=["--template", earlier])
    assert report.found([*NAMES, "Has a what-if"]) == []
    assert sum("/charts/chart" in name for name in report.parts) == len(report.charts("Bank stress test"))


def test_a_template_that_is_none_is_refused_and_none_is_replaced(tmp_path, house, capsys):
    book, content = saved(stress_run(), tmp_path / "stress.xlsx"), house.read_bytes()
    for template, words in ((book, "expected a Word document"), (tmp_path / "absent.docx", "no such file")):
        assert exit_code("report", book, "-o", tmp_path / "report.docx", "--template", template) == 1
        assert words in capsys.readouterr().err
    assert exit_code("report", book, "-o", house, "--template", house) == 1
    assert house.read_bytes() == content and not (tmp_path / "report.docx").exists()
