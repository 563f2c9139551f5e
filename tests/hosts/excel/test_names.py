"""Names of sheets and ranges, against a fake that refuses those which Excel does."""

import pytest
from support.fake_excel import Workbook
from support.fake_excel_com import through_xlwings
from support.fake_excel_names import is_defined_name, is_sheet_name

from finstab_xl.books.kit.declare import book_of
from finstab_xl.books.kit.whole import example_sheets
from finstab_xl.commands import TEMPLATES
from finstab_xl.errors import FinstabError
from finstab_xl.layout.sheet import Sheet


def publish(excel, sheet):
    from finstab_xl.hosts.excel.workbook import ExcelWorkbook

    ExcelWorkbook(excel.xlwings()).publish([sheet])


@through_xlwings
def test_a_refused_name_is_an_error_and_changes_nothing():
    sheets = [(name, "fine") for name in ("History", "hISTORY", "a/b", "[a]", "'a", "a'", "x" * 32)]
    for title, name in sheets + [("Fine", name) for name in ("cet1", "R", "r2c3", "1st", "a b")]:
        excel, sheet = Workbook("Mine"), Sheet(title)
        sheet.put(0, 0, 1.0, name=name)
        before = excel.state()
        with pytest.raises(FinstabError, match="not valid"):
            publish(excel, sheet)
        assert excel.state() == before


@pytest.mark.parametrize("template", TEMPLATES, ids=lambda template: template.key)
def test_excel_takes_every_name_in_a_template(template):
    sheets = example_sheets(book_of(template.key))
    names = [name.rpartition("!")[2] for sheet in sheets for name in (*sheet.names, *sheet.formulas)]
    assert [sheet.name for sheet in sheets if not is_sheet_name(sheet.name)] == []
    assert names and [name for name in names if not is_defined_name(name)] == []
