"""What must hold for every file in workbooks/. Each also has a test module that edits its inputs."""

import io
import math
import re
import zipfile
from collections import Counter
from pathlib import Path

import pytest
from support.fake_excel_formulas import in_r1c1
from support.office import arrays_in, define_by_hand
from support.workbooks import WORKBOOKS, assert_values_only, differences, live_values, opened, stored_values

from finstab_xl.books.kit.declare import book_of, parts_table
from finstab_xl.books.kit.whole import blank_sheets, example_sheets
from finstab_xl.cells.values import CellError
from finstab_xl.commands import TEMPLATES
from finstab_xl.files.freeze.formulas import calls_finstab
from finstab_xl.files.freeze.workbook import freeze
from finstab_xl.files.write.xlsx import to_bytes
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Expression, Sheet

every_file = pytest.mark.parametrize(
    ("key", "variant", "path"),
    [(t.key, *own) for t in TEMPLATES for own in (("example", t.path), ("blank", t.blank_path))],
    ids=lambda part: part if isinstance(part, str) else "",
)


def parts(data):
    """Each part of a package as its text without values, and those values."""
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        texts = {name: package.read(name).decode() for name in package.namelist()}
    number = re.compile(r"(?<=v>)-?\d[\d.]*(?:[eE][-+]?\d+)?(?=</)")
    return {
        name: (number.sub("", text), [float(n) for n in number.findall(text)]) for name, text in texts.items()
    }


def contrast(*colours):
    """The ratio of WCAG 2."""
    parts = [[byte / 255 for byte in bytes.fromhex(colour[1:])] for colour in colours]
    linear = [[c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in own] for own in parts]
    dark, light = sorted(0.2126 * red + 0.7152 * green + 0.0722 * blue for red, green, blue in linear)
    return (light + 0.05) / (dark + 0.05)


def test_every_file_is_a_template():
    for folder in (WORKBOOKS, WORKBOOKS / "blank"):
        assert sorted(path.name for path in folder.glob("*.xlsx")) == sorted(t.file for t in TEMPLATES)


@every_file
def test_the_file_is_what_its_builder_gives(key, variant, path):
    sheets = (example_sheets if variant == "example" else blank_sheets)(book_of(key))
    built = parts(to_bytes(sheets))
    shipped = parts(path.read_bytes())
    stale = [
        name
        for name in built.keys() | shipped.keys()
        if name not in built
        or name not in shipped
        or built[name][0] != shipped[name][0]
        or built[name][1] != pytest.approx(shipped[name][1], rel=1e-6, abs=1e-12)
    ]
    assert stale == [], f"run python -m finstab_xl.rebuild {key}"
    for sheet in sheets:
        cells = Counter(
            (row, column)
            for area in (block.area for block in sheet.blocks)
            for row in range(area.row, area.last_row + 1)
            for column in range(area.column, area.last_column + 1)
        )
        assert [cell for cell, count in cells.items() if count > 1] == [], f"blocks overlap on {sheet.name}"
        assert sheet.name.casefold() != "history", "Excel reserves that name"
        arrays = {b.area: b.values[0][0].text for b in sheet.blocks if b.array}
        assert [area for area, text in arrays.items() if len(text) > 255] == []
        # The add-in enters its own calls again through FormulaArray, which counts them in R1C1.
        ours = {at: in_r1c1(text, at.row, at.column) for at, text in arrays.items() if calls_finstab(text)}
        assert [area for area, text in ours.items() if len(text) > 255] == []
        styles = {(b.style.color, b.style.fill or "#FFFFFF") for b in sheet.blocks if not sheet.hidden}
        assert [pair for pair in styles if contrast(*pair) < 4.5] == [], sheet.name
        formulas = [
            cell.text
            for b in sheet.blocks
            for line in b.values
            for cell in line
            if isinstance(cell, Expression)
        ]
        assert [text for text in formulas if len(text) > 255] == []
        assert sheet.role == "paper" or not any(map(calls_finstab, formulas)), sheet.name
    assert sheets[0].name == "Summary"
    assert variant == "example" or sum(not sheet.hidden for sheet in sheets) <= 9


@pytest.mark.parametrize("template", TEMPLATES, ids=lambda template: template.key)
def test_the_manual_lists_the_parts(template):
    page = Path(__file__).parents[2] / "docs" / "workbooks" / f"{template.key.replace('_', '-')}.md"
    assert parts_table(book_of(template.key)) in page.read_text(encoding="utf-8")


@every_file
def test_no_error_is_stored(key, variant, path):
    assert {
        place: value for place, value in stored_values(path).items() if isinstance(value, CellError)
    } == {}
    summary = [str(value) for (name, *_), value in stored_values(path).items() if name == "Summary"]
    assert any("EXAMPLE DATA" in text for text in summary) == (variant == "example")
    assert any(text.startswith("Nothing is calculated yet") for text in summary) == (variant == "blank")


@pytest.fixture(scope="module", params=TEMPLATES, ids=lambda template: template.key)
def live(request, office):
    """A template, its open workbook and that workbook's values. The tests that share it change nothing."""
    with opened(office, request.param.key) as document:
        yield request.param, document, live_values(document)


def test_opening_replaces_stored_values(office, tmp_path):
    """Otherwise the tests below would compare the stored values with themselves."""
    sheet = Sheet("A")
    sheet.grid(0, 0, [[Expression("=SRISK(100,10,0,0.5)"), Expression("=1+1")]])
    sheet.array(sheet.area(0, 2), "=SRISK(200,10,0,0.5)")
    (tmp_path / "stale.xlsx").write_bytes(to_bytes([sheet], {("A", 0, column): 7.0 for column in range(3)}))
    with opened(office, tmp_path / "stale.xlsx") as document:
        assert document.read(sheet.area(0, 0, 1, 3)) == [[45, 2, 95]]


def test_libreoffice_calculates_the_stored_values(live):
    template, _, values = live
    assert differences(values, stored_values(template.path)) == {}
    alarms = ("Error:", "Cannot check", "OUT OF DATE", "Err:")
    assert [text for text in values.values() if str(text).startswith(alarms)] == []


def test_no_formula_compares_the_text_of_an_array_result(office, live):
    assert office.link.root.text_warning(live[1].model) == ""


def test_summary_prints_on_one_page_and_everything_prints_legibly(live, tmp_path):
    from pypdf import PdfReader

    template, document, _ = live
    document.export_pdf(tmp_path / "printed.pdf")
    pages, smallest = [], {}

    def note_size(text, page_matrix, text_matrix, font, size):
        if text.strip():
            points = size * math.hypot(*page_matrix[:2]) * math.hypot(*text_matrix[:2])
            smallest[len(pages)] = min(points, smallest.get(len(pages), points))

    for page in PdfReader(tmp_path / "printed.pdf").pages:
        pages.append(page.extract_text(visitor_text=note_size))
    assert template.title in pages[0]
    assert re.search("finding|[Cc]hecks", pages[0])
    assert len(pages) == sum(document.page(own).IsVisible for own in document.sheet_names())
    assert [text.splitlines()[0] for text in pages if "###" in text] == []
    assert {
        pages[page].splitlines()[0]: round(size, 1) for page, size in smallest.items() if size < 7.95
    } == {}


def test_it_freezes_as_libreoffice_saves_it(office, live, tmp_path):
    _, document, values = live
    saved, copy = tmp_path / "saved.xlsx", tmp_path / "copy.xlsx"
    document.save_copy(saved)
    frozen = freeze(saved)
    copy.write_bytes(frozen.content)
    assert frozen.cells and not frozen.warnings
    assert_values_only(copy, saved)
    with opened(office, copy) as reopened:
        assert not differences(live_values(reopened), values, rel=1e-12)


@pytest.mark.parametrize("template", TEMPLATES, ids=lambda template: template.key)
def test_no_array_is_shorter_than_its_result(office, template):
    with opened(office, template.key) as document:
        document.model.getSheets().insertNewByName("Control", 0)
        document.write_array(control := Area("Control", 0, 0, 2), "=ROW(B1:B3)*finstab_format")
        define_by_hand(document, "mine")
        assert [area for area in (control, *arrays_in(template.path)) if not document.is_array(area)] == [
            control
        ]
