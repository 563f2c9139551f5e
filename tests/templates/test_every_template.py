"""What must hold for every file in workbooks/. Each also has a test module that edits its inputs."""

import io
import re
import zipfile
from collections import Counter
from pathlib import Path

import openpyxl
import pytest
from openpyxl.utils import range_boundaries
from support.workbooks import WORKBOOKS, assert_values_only, differences, live_values, opened, stored_values

from finstab_xl.cells.values import CellError
from finstab_xl.commands import TEMPLATES
from finstab_xl.files.freeze.workbook import freeze
from finstab_xl.files.write.xlsx import to_bytes
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates.build import formula_places
from finstab_xl.templates.variants import layout

every_template = pytest.mark.parametrize("template", TEMPLATES, ids=lambda template: template.key)
# A chart skips a point only if it is #N/A, so ranges named like this may hold that error.
CHART_FEED = "chart_"


def parts(data):
    """Each part of a package as its text without values, and those values."""
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        texts = {name: package.read(name).decode() for name in package.namelist()}
    number = re.compile(r"(?<=v>)-?\d[\d.]*(?:[eE][-+]?\d+)?(?=</)")
    return {
        name: (number.sub("", text), [float(n) for n in number.findall(text)]) for name, text in texts.items()
    }


def test_every_file_is_a_template_with_its_own_tests():
    assert sorted(path.name for path in WORKBOOKS.glob("*.xlsx")) == sorted(t.file for t in TEMPLATES)
    assert all((Path(__file__).parent / f"test_{template.key}.py").is_file() for template in TEMPLATES)


@every_template
def test_the_file_is_what_its_builder_gives(template):
    sheets = layout(template.key)
    empty = {(sheet.name, *cell): "" for sheet in sheets for cell in formula_places(sheet)}
    built = parts(to_bytes(sheets, empty | stored_values(template.path)))
    shipped = parts(template.path.read_bytes())
    stale = [
        name
        for name in built.keys() | shipped.keys()
        if name not in built
        or name not in shipped
        or built[name][0] != shipped[name][0]
        or built[name][1] != pytest.approx(shipped[name][1], rel=1e-6, abs=1e-12)
    ]
    assert stale == [], f"run python -m finstab_xl.templates {template.key}"
    for sheet in sheets:
        cells = Counter(
            (row, column)
            for area in (block.area for block in sheet.blocks)
            for row in range(area.row, area.last_row + 1)
            for column in range(area.column, area.last_column + 1)
        )
        assert [cell for cell, count in cells.items() if count > 1] == [], f"blocks overlap on {sheet.name}"


@every_template
def test_no_stray_error_is_stored(template):
    book = openpyxl.load_workbook(template.path, read_only=True)
    feeds = [
        (sheet.replace("''", "'"), *range_boundaries(cells))
        for name, defined in book.defined_names.items()
        if name.startswith(CHART_FEED)
        for sheet, cells in defined.destinations
    ]
    book.close()
    stray = {
        (name, row, column): value
        for (name, row, column), value in stored_values(template.path).items()
        if isinstance(value, CellError)
        and not any(
            value == "#N/A" and name == sheet and left <= column + 1 <= right and top <= row + 1 <= bottom
            for sheet, left, top, right, bottom in feeds
        )
    }
    assert stray == {}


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


def test_it_prints_briefly_and_no_cell_is_too_narrow_for_its_number(live, tmp_path):
    from pypdf import PdfReader

    template, document, _ = live
    document.export_pdf(tmp_path / "printed.pdf")
    pages = [page.extract_text() for page in PdfReader(tmp_path / "printed.pdf").pages]
    assert template.title in pages[0]
    assert [text.splitlines()[0] for text in pages if "###" in text] == []
    assert sum("Run recordPage" in text.replace(" Page", "Page") for text in pages) == bool(template.job)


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
