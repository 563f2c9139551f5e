"""Released workbooks of format 1, edited and then upgraded."""

import io
import json
import re
import zipfile

import openpyxl
import pytest
from support.as_released import FOLDER, described
from support.workbooks import named, opened

from finstab_xl.actions.left_behind import RELEASED
from finstab_xl.actions.upgrade import SHEET, upgrade
from finstab_xl.books.kit.declare import book_of
from finstab_xl.cli import main
from finstab_xl.commands import TEMPLATES
from finstab_xl.errors import BadValue
from finstab_xl.files.read.input_file import read_file
from finstab_xl.hosts.calc.document import Document
from finstab_xl.jobs.run import run_job


def scaled(key, path, edits):
    """A released file with some numbers multiplied, and its stored results as they were."""
    source = FOLDER / f"{key}-format1.xlsx"
    book = read_file(source)
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(path, "w") as new:
        parts = {name: old.read(name) for name in old.namelist()}
        for (name, row, column), factor in edits.items():
            cell = book.locate(name).cell(row, column)
            part = f"xl/worksheets/sheet{book.sheet_names().index(cell.sheet) + 1}.xml"
            number = b"%r" % (book.read(cell)[0][0] * factor)
            pattern = rb'(<c r="%b"[^>]*><v>)[^<]*' % cell.a1.encode()
            parts[part], count = re.subn(pattern, rb"\g<1>" + number, parts[part])
            assert count == 1
        for name, content in parts.items():
            new.writestr(name, content)
    return path


@pytest.mark.parametrize("edition", ["country_comparison-1", "country_comparison-2", "target_fund-2"])
def test_the_record_of_a_format_is_that_of_its_files(edition):
    assert json.loads(RELEASED.read_text(encoding="utf-8"))[edition] == described(edition)


@pytest.mark.parametrize(
    ("key", "edits", "headline"),
    [
        ("target_fund", {("banks", 1, 1): 1.5, ("confidence", 0, 0): 0.999}, "target_ratio"),
        ("systemic_banks", {("option_k", 0, 0): 1.25, ("liabilities", 2, 1): 1.1}, "total_srisk"),
        ("distance_to_default", {("liabilities", -1, 1): 1.2}, "weighted_dd"),
    ],
)
def test_an_upgraded_workbook_runs_to_the_same_figures(tmp_path, capsys, key, edits, headline):
    released = read_file(FOLDER / f"{key}-format1.xlsx")
    last = {name: sum(bool(line[0]) for line in released.read(released.locate(name))) for name, _, _ in edits}
    edits = {(name, row % last[name], column): factor for (name, row, column), factor in edits.items()}
    old, new = scaled(key, tmp_path / "old.xlsx", edits), tmp_path / "new.xlsx"
    content = old.read_bytes()
    with pytest.raises(SystemExit, match=r"^0$"):
        main(["upgrade", str(old), "-o", str(new)])
    assert capsys.readouterr().err == "" and old.read_bytes() == content
    job = next(template.job for template in TEMPLATES if template.key == key)
    unedited, before, after = (
        run_job(job, book, live=False) for book in (released, read_file(old), read_file(new))
    )
    for name, figure in before.summary.items():
        assert after.summary[name] == (pytest.approx(figure, rel=1e-9) if type(figure) is float else figure)
    assert before.summary[headline] != pytest.approx(unedited.summary[headline])
    assert book_of(key).tables[0].name in after.example_inputs


@pytest.mark.parametrize(
    ("key", "data", "results"),
    [
        ("stability_index", "data", ("zscore_index", "chained_index")),
        ("country_comparison", "country_data", ("standings",)),
    ],
)
def test_the_button_opens_a_workbook_with_the_same_figures(office, key, data, results):
    def figures(book):
        """An index, or each country's sum of ranks. Format 2 lists the newest period first, so order does not count."""
        if book.locate("index_table"):
            history = run_job("stability", book, live=False).summary["history"]
            return [sorted(history[name]) for name in ("index", "chained_index")]
        rows = (
            [[cell for cell in line if type(cell) is float] for line in named(book, name)] for name in results
        )
        return [sorted(max(line[:2]) for line in own if line) for own in rows]

    with opened(office, FOLDER / f"{key}-format1.xlsx") as old:
        unedited, cell = figures(old), old.locate(data).cell(3, 2)
        old.write(cell, [[old.read(cell)[0][0] * (3 if key == "stability_index" else -100)]])
        before = figures(old)
        assert before != unedited
        (told,) = old.press("upgrade")
        assert "is carried" in told and "Not carried" not in told, told
        desktop = office.link.root.service("frame.Desktop").getComponents().createEnumeration()
        models = []
        while desktop.hasMoreElements():
            models.append(Document(office.link, desktop.nextElement()))
        new = next(book for book in models if SHEET in book.sheet_names())
        try:
            assert figures(new) == [pytest.approx(own) for own in before]
        finally:
            new.discard()


def test_what_is_not_carried_is_listed(tmp_path):
    book = openpyxl.load_workbook(FOLDER / "country_comparison-format1.xlsx")
    book.create_sheet("My notes")["A1"] = "Mine"
    book["Data"]["B6"].comment = openpyxl.comments.Comment("Revised in May", "")
    book["Data"]["C7"] = "=B7*2"
    book["About"]["H3"] = "Ask about this"
    book["Data"].title = "Our data"
    for name in book.defined_names.values():
        name.attr_text = re.sub(r"^'?Data'?!", "'Our data'!", name.attr_text)
    book.save(tmp_path / "old.xlsx")
    result = upgrade(tmp_path / "old.xlsx")
    expected = [
        'Our data!B6 is not carried: "Revised in May"',
        "C7 (=B7*2)",
        'H3 ("Ask about this")',
    ]
    assert [sum(text in line for line in result.left) for text in expected] == [1] * 3 and len(
        result.left
    ) == 3
    new = openpyxl.load_workbook(io.BytesIO(result.content), read_only=True)
    assert new["My notes"]["A1"].value == "Mine"
    assert [line[0].lower() for line in new[SHEET].iter_rows(5, 7, values_only=True)] == [
        own.lower() for own in result.left
    ]


def test_a_table_longer_than_any_earlier_room_is_carried(tmp_path):
    book = openpyxl.load_workbook(FOLDER / "country_comparison-format1.xlsx")
    book.defined_names["country_data"].attr_text = "Data!$A$4:$AO$900"
    for row in range(30, 901):
        book["Data"].cell(row, 1, f"Country {row}")
    book.save(tmp_path / "old.xlsx")
    (tmp_path / "new.xlsx").write_bytes(upgrade(tmp_path / "old.xlsx").content)
    new = read_file(tmp_path / "new.xlsx")
    assert new.read(new.locate("country_data"))[-1][0] == "Country 900"


def test_only_an_older_workbook_is_upgraded(tmp_path):
    (tmp_path / "banks.csv").write_text("bank\nA\n")
    for path, cause in (
        (tmp_path / "banks.csv", "not a FinStab workbook"),
        (TEMPLATES[-1].blank_path, "already"),
    ):
        with pytest.raises(BadValue, match=cause):
            upgrade(path)
