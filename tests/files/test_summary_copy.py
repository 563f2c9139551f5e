"""The copy of Summary holds nothing from the rest of the workbook. All data are invented."""

import io
import zipfile

import openpyxl
import pytest
import xlsxwriter
from support.workbooks import opened

from finstab_xl.errors import Missing
from finstab_xl.files.freeze.workbook import freeze

NAME, FIGURE = "Zanzibar", 987654321


def planted(path, title="Summary"):
    with xlsxwriter.Workbook(path) as book:
        book.set_properties({"title": NAME})
        data, page = book.add_worksheet(NAME), book.add_worksheet(title)
        data.write_row("A1", [f"{NAME} Bank", FIGURE], book.add_format({"num_format": f'"{NAME}"0'}))
        book.define_name(f"{NAME}_deposits", f"={FIGURE}")
        page.write_row("A1", ["R&D <b>", 2])
        page.write_formula("A2", f"=COUNT({NAME}!B1)", None, 1)
        page.write_comment("A1", NAME)
        page.write_url("A3", f"internal:{NAME}!A1", string="link")
        page.data_validation("B1", {"validate": "list", "source": [NAME]})
        rule = {
            "type": "formula",
            "criteria": f"={NAME}_deposits>0",
            "format": book.add_format({"bold": True}),
        }
        page.conditional_format("B1", rule)
        for place, sheet in (("D1", title), ("D20", NAME)):
            chart = book.add_chart({"type": "column"})
            chart.add_series({"categories": f"={sheet}!$A$1", "values": f"={sheet}!$B$1"})
            page.insert_chart(place, chart)
    return path


def assert_clean(path):
    frozen = freeze(path, summary=True)
    with zipfile.ZipFile(io.BytesIO(frozen.content)) as archive:
        for name in archive.namelist():
            content = name.encode() + archive.read(name)
            assert NAME.encode() not in content and str(FIGURE).encode() not in content, name
    (page,) = openpyxl.load_workbook(io.BytesIO(frozen.content))
    assert list(page.values)[:3] == [("R&D <b>", 2), (1, None), ("link", None)] and len(page._charts) == 1
    assert any("left out: 1" in warning for warning in frozen.warnings)


def test_nothing_planted_is_in_any_part(tmp_path):
    assert_clean(planted(tmp_path / "book.xlsx"))


def test_nor_after_libreoffice_has_saved_the_file(office, tmp_path):
    with opened(office, planted(tmp_path / "book.xlsx")) as book:
        book.save_copy(tmp_path / "saved.xlsx")
    assert_clean(tmp_path / "saved.xlsx")


def test_a_workbook_without_summary_is_refused(tmp_path):
    with pytest.raises(Missing, match="no sheet named Summary"):
        freeze(planted(tmp_path / "book.xlsx", "Other"), summary=True)
