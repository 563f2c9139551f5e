"""Formats 1 and 2 give the figures that they stored, and are carried into format 3."""

import json

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName
from support.as_released import FOLDER
from support.command_line import exit_code
from support.distance_book import DEBT, FIRMS, column, values
from support.workbooks import named, opened, value

from finstab_xl import udfs
from finstab_xl.actions.upgrade import upgrade
from finstab_xl.books.distance_to_default import BOOK
from finstab_xl.cells.values import trimmed
from finstab_xl.errors import FinstabError
from finstab_xl.files.read.input_file import read_file
from finstab_xl.jobs.memory import LaidOut, Overridden
from finstab_xl.jobs.run import run_job

KEY = BOOK.key
TABLES = "first_date_firms", "second_date_firms", "first_date_sectors", "second_date_sectors"
HISTORY = [*(f"history_chart_{n}" for n in range(1, 6)), *(f"history_table_{n}" for n in (5, 6, 7))]


def table(file, name):
    return [[None if cell == "" else cell for cell in line] for line in trimmed(file.read(file.locate(name)))]


def flat(grid, start=0):
    return [cell for line in grid[1:] for cell in line[start:] if cell is not None]


@pytest.fixture(scope="module")
def second():
    return read_file(FOLDER / f"{KEY}-format2.xlsx")


@pytest.mark.parametrize("number", [1, 2])
def test_an_upgrade_has_the_stored_figures(tmp_path, second, number):
    old = read_file(path := FOLDER / f"{KEY}-format{number}.xlsx")
    result = upgrade(path)
    (tmp_path / "new.xlsx").write_bytes(result.content)
    new = read_file(tmp_path / "new.xlsx")
    for name in (*TABLES, "second_date_ratings", "first_date_ratings", "market_value_table"):
        assert flat(table(new, name)) == pytest.approx(flat(table(old, name))), name
    assert flat(table(new, "altman_table")) == pytest.approx(flat(table(second, "altman_table")))
    assert flat(table(new, "stress_by_sector")) == pytest.approx(flat(table(old, "stress_sectors")))
    if number == 1:
        assert result.left == []
        return
    assert [row[0] for row in table(new, "finstab_run_log")[1:]] == [1, 2]
    assert "official run 1 (30 September 2013)" in table(new, "summary_change")[0][0]
    for at, stored in enumerate(table(old, "run_change"), 1):
        assert [row[at] for row in table(new, "distance_change")[1:]] == pytest.approx(stored)


def test_a_run_keeps_its_keys_sheets_and_names(second):
    report = run_job("merton", second, live=False)
    stored = dict(zip(*table(second, "second_date_sectors")[::6], strict=True))
    del stored["sector"]
    stored |= {
        "date": "2013-12-31",
        "quarters": 7,
        "lowest_date": "2013-12-31",
        "lowest_weighted_dd": stored["weighted_dd"],
    }
    assert report.summary == pytest.approx(stored)
    titles = [sheet.name for sheet in report.sheets]
    assert titles[0] == "Summary" and {
        "Run history",
        "DD by firm",
        "PD by firm",
        "Firms counted",
        "Run record",
    } <= set(titles)
    book = LaidOut("", report.sheets)
    for name in HISTORY:
        assert table(book, name)[0] == table(second, name)[0]
        assert flat(table(book, name), 1) == pytest.approx(flat(table(second, name), 1)), name


@pytest.mark.parametrize(("typed", "quarters"), [("2013-06-30", 5), ("2013-05-15", 5), ("2011-12-30", 1)])
def test_a_run_ends_on_the_formulas_figures_at_the_data_date(second, typed, quarters):
    inputs = (table(second, name) for name in ("firms", "market_values", "liabilities", "rate"))
    system = udfs.MERTON_SYSTEM(*inputs, typed, None, "min_returns=60")
    summary = run_job("merton", Overridden(second, {"data_date": [[typed]]}), live=False).summary
    assert (summary["date"], summary["quarters"]) == (typed, quarters)
    for name in ("firms", "weighted_dd", "portfolio_dd", "expected_loss"):
        assert summary[name] == pytest.approx(column(system, name)["All"])


def test_format_1_ends_at_the_last_quarter_whatever_its_second_date():
    old = Overridden(read_file(FOLDER / f"{KEY}-format1.xlsx"), {"second_date": [["2013-06-30"]]})
    assert run_job("merton", old, live=False).summary["date"] == "2013-12-31"


def test_the_users_own_prices_and_headings_are_carried(tmp_path, second):
    book = openpyxl.load_workbook(FOLDER / f"{KEY}-format2.xlsx", data_only=True)
    mine, prices = book.create_sheet("Mine"), table(second, "market_values")
    for at, row in enumerate(prices):
        mine.append([row[0], *(own if not at else own * (1 + at % 2 / 20) for own in row[1:3])])
    book.defined_names["share_prices"] = DefinedName("share_prices", attr_text=f"Mine!$A$1:$C${len(prices)}")
    book["Ratings"]["B5"] = "Ab einer Wahrscheinlichkeit von"
    book.save(path := tmp_path / "old.xlsx")
    before = run_job("merton", read_file(path), live=False).summary["weighted_dd"]
    (tmp_path / "new.xlsx").write_bytes(upgrade(path).content)
    new = read_file(tmp_path / "new.xlsx")
    assert (
        table(new, "system_dd") == [[pytest.approx(before)]]
        and before < table(second, "system_dd")[0][0] - 0.01
    )
    assert new.locate("share_prices").sheet == "Share prices" and new.locate("second_date_ratings")


def test_a_blank_of_format_2_asks_for_data_and_upgrades_with_no_optional_part(tmp_path):
    with pytest.raises(FinstabError, match="found no market values"):
        run_job("merton", read_file(path := FOLDER / f"{KEY}-format2-blank.xlsx"), live=False)
    (tmp_path / "new.xlsx").write_bytes(upgrade(path).content)
    new = read_file(tmp_path / "new.xlsx")
    assert [own.name for own in BOOK.tables if new.locate(own.name)] == [
        "market_values",
        "liabilities",
        "rate",
    ]


def test_new_takes_a_file_for_every_table(tmp_path, capsys):
    example = BOOK.example().runs[-1]
    tables = {
        "market_values": values(),
        "liabilities": DEBT,
        "rate": [["date", "rate"], ["2024-01-02", 0.03]],
    }
    tables |= {"prices": values(), "firms": FIRMS, "ratings": example["ratings"], "long_term": DEBT}
    tables |= {"shocks": [example["shocks"][0], ["Industry", -0.5, "", "", ""]]}
    tables |= {"exposures": [["Lender", "Industry", "N"], ["Banks", 0.5, ""], ["S", "", 0.1]]}
    tables |= {
        "accounts": [
            ["firm", "date", *example["accounts"][0][2:]],
            *(["E", own, 1, 2, 3, 4, 5, 6, 7] for own in ("first", "second")),
        ]
    }
    for name, grid in tables.items():
        (tmp_path / f"{name}.csv").write_text("\n".join(",".join(map(str, row)) for row in grid))
    data = (f"--data={name}={tmp_path / name}.csv" for name in tables)
    assert exit_code("new", KEY, *data, "--run", "-o", tmp_path / "new.xlsx") == 0
    new = read_file(tmp_path / "new.xlsx")
    assert column(table(new, "stress_by_firm"), "Loss on loans")["North Bank"] > 0
    assert table(new, "altman_table")[1][:2] == ["Industry", 1] and new.locate("second_date_ratings")
    capsys.readouterr()
    assert exit_code("run", tmp_path / "new.xlsx", "--json", "--options", "horizon=2") == 0
    expected = udfs.MERTON_SYSTEM(
        "", values(), DEBT, tables["rate"], "2024-06-30", None, "horizon=2", values()
    )
    assert json.loads(capsys.readouterr().out)["weighted_dd"] == pytest.approx(
        column(expected, "weighted_dd")["All"]
    )


@pytest.mark.libreoffice
def test_import_fills_the_firms_of_format_2_from_a_file_with_names(office, tmp_path):
    (tmp_path / "firms.csv").write_text("\n".join(map(",".join, FIRMS)))
    with opened(office, FOLDER / f"{KEY}-format2-blank.xlsx") as book:
        told = book.press("import", tmp_path / "firms.csv", "Firms", "")
        assert named(book, "firms")[1:] == [[row[0], row[2]] for row in FIRMS[1:]], told


@pytest.mark.libreoffice
def test_the_live_sheet_follows_an_edit_and_the_button_runs(office):
    with opened(office, KEY) as book:
        _, first, *_ = named(book, "merton_by_firm")
        assert first[6] == pytest.approx(first[8])
        book.write(book.locate("merton_by_firm").cell(1, 5), [[0.5]])
        assert named(book, "merton_by_firm")[1][6] == pytest.approx(
            udfs.MERTON_DD(first[1], 0.5, *first[2:4])
        )
        before = value(book, "system_dd")
        book.write(book.locate("barrier"), [["half_long_term"]])
        assert value(book, "finstab_run_status").startswith("OUT OF DATE")
        book.press("history")
        assert value(book, "system_dd") > before and not value(book, "finstab_run_status")
        assert "default barrier from total to half long-term" in value(book, "summary_change")
