"""From a blank workbook to Summary, and on through a second quarter, with real files and only the buttons.

Set FINSTAB_PRINT_TO to a folder to see each workbook as it ends, as a PDF.
"""

import csv
import os
from pathlib import Path

import pytest
from support.workbooks import named, opened, value

from finstab_xl.commands import TEMPLATES

pytestmark = pytest.mark.public_data
FIRST, SECOND = "2008-03-31", "2008-06-30"
PRICES, VALUES = "us_prices_2002_2010.csv", "us_marketcap_2002_2010.csv"
REPORTS, RATE = "us_balance_quarterly_2001_2010.csv", "us_rate_2002_2010.csv"


def blank(office, key):
    return opened(office, next(own for own in TEMPLATES if own.key == key).blank_path)


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def download(public_data, tmp_path):
    """A file as it would have been downloaded for these dates."""

    def download(name, start, end):
        header, *lines = (public_data / name).read_text(encoding="utf-8").splitlines(keepends=True)
        (tmp_path / name).write_text(header + "".join(own for own in lines if start <= own[:10] <= end))
        return tmp_path / name

    return download


def take(book, path, title=""):
    """Import a file. With no title, the input that is offered must be the right one."""
    (told,) = book.press("import", path, title, "Import")
    assert ": read " in told and "Warning" not in told, told
    return told


def refresh(book, paths, *replies):
    """Take the next quarter's files and run. Gives what the user was asked to accept."""
    assert book.press("refresh", "\n".join(map(str, paths)), *replies, "Yes") == []
    return book.link.root.questions()[-1]


def enter(book, **cells):
    for name, cell in cells.items():
        book.write(book.locate(name), [[cell]])


def logged_runs(book):
    header, *rows = named(book, "finstab_run_log")
    return [dict(zip(header, line, strict=True)) for line in rows]


def assert_fit_for_a_board(book, key):
    text = " ".join(cell for line in book.shown(book.used_area("Summary").columns(0, 12)) for cell in line)
    assert "run 1" in text.lower()
    assert not [word for word in ("EXAMPLE", "#", "Err:", "Errors:", "To fill in") if word in text], text
    assert not value(book, "finstab_run_status")
    if folder := os.environ.get("FINSTAB_PRINT_TO"):
        book.export_pdf(Path(folder) / f"{key}.pdf")


def test_systemic_banks(office, download, public_data):
    files = [
        (VALUES, "", "Market values"),
        (PRICES, "", "Share prices"),
        (PRICES, "Market index", "Market index"),
    ]
    with blank(office, "systemic_banks") as book:
        enter(book, institution="US financial firms", currency="USD", unit="million")
        for name, choice, title in (*files, (REPORTS, "", "Liabilities")):
            assert take(book, download(name, "2006", FIRST), choice).startswith(title)
        assert book.press("history") == []
        asked = refresh(book, [download(name, "2008-03-15", SECOND) for name in (REPORTS, VALUES, PRICES)])
        assert asked.count("65 periods added: 2008-04-01 to 2008-06-30") == 3 and "Warning" not in asked
        before, after = logged_runs(book)
        assert (before["Data date"], after["Data date"]) == (FIRST, SECOND)
        whole = [row for row in rows_of(public_data / PRICES) if "2006" <= row["date"] <= SECOND]
        header, *prices = named(book, "prices")
        assert [line[1:] for line in prices] == [[float(row[name]) for name in header[1:]] for row in whole]
        assert [line[1] for line in named(book, "share_index")[1:]] == [float(row["SP500"]) for row in whole]
        _, old, *parts, new = named(book, "srisk_change")[1]
        assert (old, new) == pytest.approx((before["Total shortfall"], after["Total shortfall"]))
        assert old + sum(parts) == pytest.approx(new) and parts[1] > 0  # equity fell in that quarter
        assert "30 June 2008" in value(book, "summary_facts")
        assert_fit_for_a_board(book, "systemic_banks")


def test_distance_to_default(office, download):
    with blank(office, "distance_to_default") as book:
        enter(book, institution="US financial firms", currency="USD", unit="million")
        for name, title in ((VALUES, "Market values"), (REPORTS, "Liabilities"), (RATE, "Rate")):
            assert take(book, download(name, "2006", FIRST)).startswith(title)
        enter(book, data_date=39538)
        assert book.press("history") == []
        asked = refresh(book, [download(name, "2008-03-15", SECOND) for name in (RATE, REPORTS, VALUES)])
        assert "The data date becomes 30 June 2008" in " ".join(asked.split()) and "Warning" not in asked
        before, after = logged_runs(book)
        assert (before["Data date"], after["Data date"]) == (FIRST, SECOND)
        assert before["Firms counted"] == after["Firms counted"] == 20
        assert after["Weighted DD"] < before["Weighted DD"]
        assert "30 June 2008" in value(book, "summary_facts")
        assert_fit_for_a_board(book, "distance_to_default")


def test_target_fund(office, public_data, tmp_path):
    """There is one quarter's return, so the earlier download is that file without its last three banks."""
    path, earlier = public_data / "fdic_23_banks_2022q4.csv", tmp_path / "earlier.csv"
    earlier.write_text("".join(path.read_text(encoding="utf-8").splitlines(keepends=True)[:-3]))
    with blank(office, "target_fund") as book:
        enter(book, institution="23 FDIC-insured banks", currency="USD", unit="thousand")
        enter(book, assumed_lgd=0.2, draws=50_000)
        assert take(book, earlier).startswith("Banks")
        enter(book, data_date=44834)
        assert book.press("monte_carlo") == []
        joined = [row["name"] for row in rows_of(path)[-3:]]
        assert f"In: {', '.join(joined)}." in refresh(book, [path], "")
        before, after = logged_runs(book)
        assert (before["Banks"], after["Banks"], after["Data date"]) == (20, 23, "2022-12-31")
        deposits = sum(float(row["total_deposits"]) for row in rows_of(path))
        assert after["Target, amount"] == pytest.approx(value(book, "summary_target") * deposits)
        old, banks, *settings, precision, _ = (line[1] for line in named(book, "fund_change")[1:])
        assert settings == [0] * 4
        assert old + banks + precision == pytest.approx(value(book, "summary_target"))
        assert [line[6] for line in named(book, "fund_change_by_bank")[1:5]] == ["Joined"] * 3 + [None]
        assert_fit_for_a_board(book, "target_fund")
