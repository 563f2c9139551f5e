"""Every figure of a report against its workbook, as LibreOffice displays that. Then the report is printed."""

import datetime as dt
import io
import re
import subprocess
from dataclasses import replace

import openpyxl
import pypdf
import pytest
from docx.table import Table
from support import us_market
from support.book_run import BookRun
from support.reports import parts_of, plain, reported, series_in
from support.workbooks import opened

from finstab_xl.books.kit.declare import book_of
from finstab_xl.commands import TEMPLATES
from finstab_xl.files.write.xlsx import to_bytes
from finstab_xl.layout.look import Style
from finstab_xl.layout.number_formats import as_displayed
from finstab_xl.layout.sheet import Sheet

US_NAMES = {"C": "Citigroup", "LEH": "Lehman Brothers", "FMCC": "Freddie Mac", "FNMA": "Fannie Mae"}


def displayed_rows(office, path, key):
    with opened(office, path) as book:
        tabs = [tab for tab in book_of(key).order.values() if tab in book.sheet_names()]
        areas = [book.used_area(tab) for tab in tabs]
        lines = [line for own in areas for line in book.shown(own.columns(0, min(own.width, 26)))]
    return [[plain(cell) for cell in line if cell.strip()] for line in lines]


def is_within(cells, row):
    rest = iter(row)
    return all(cell in rest for cell in cells)


def require_same_figures(office, report, title, path, key):
    rows = displayed_rows(office, path, key)
    cells = {cell for row in rows for cell in row}
    listed = [[cell for cell in row if cell] for table in report.tables(title) for row in table]
    assert [own for own in listed if not any(is_within(own, row) for row in rows)] == []
    loose = (own for own in report.chapters[title] if not (isinstance(own, Table) and own._tbl.tblStyle_val))
    texts = (own.text for item in loose for own in item._element.xpath("descendant-or-self::w:p"))
    said = [re.sub(r"^(Figure|Table) \d+\. ", "", plain(text)) for text in texts]
    unknown = [text for text in said if re.search(r"\d", text) and not any(text in cell for cell in cells)]
    assert [
        text for text in unknown if not text.startswith(("The first 15 of", "The workbook also has"))
    ] == []

    drawn = [
        series_in(data)
        for name, data in sorted(parts_of(path.read_bytes()).items())
        if "/charts/chart" in name
    ]
    ours = [series_in(chart.blob) for chart in report.charts(title)]

    def is_among(chart, charts):
        return any(chart == [pytest.approx(own, rel=1e-9, abs=1e-12) for own in other] for other in charts)

    assert len(ours) >= 3 and all(is_among(chart, drawn) for chart in ours)


def require_bank_column(report, heading, path, name, column, number_format):
    book = openpyxl.load_workbook(path, data_only=True)
    ((sheet, cells),) = book.defined_names[name].destinations
    header, *rows = ([cell.value for cell in row] for row in book[sheet][cells])
    titles, *lines = next(
        own for part in ("Annex", "") for own in report.tables(part) if heading in " ".join(own[0])
    )
    place = next(at for at, own in enumerate(titles) if own.startswith(heading))
    shown = {line[0]: line[place].replace("−", "-") for line in lines if line[place]}
    assert shown == {row[0]: number_format(row[header.index(column)]) for row in rows}


def printed(libreoffice, report):
    folder = report.path.parent
    private = replace(libreoffice, profile=folder / "profile")
    command = private.command("soffice", "--headless", "--convert-to", "pdf", "--outdir", folder, report.path)
    subprocess.run(command, check=True, capture_output=True, timeout=600)
    return [plain(page.extract_text()) for page in pypdf.PdfReader(report.path.with_suffix(".pdf")).pages]


@pytest.mark.libreoffice
@pytest.mark.parametrize("template", TEMPLATES, ids=lambda own: own.key)
def test_an_example_alone_with_all_its_pages(office, tmp_path, template):
    report = reported(tmp_path, template.path)
    assert len(report.tables(template.title)) >= 5 and "workbook also has" not in report.text(template.title)
    require_same_figures(office, report, template.title, template.path, template.key)


@pytest.mark.libreoffice
def test_the_examples_together(libreoffice, office, tmp_path):
    report, paths = (
        reported(tmp_path, *(own.path for own in TEMPLATES)),
        {own.key: own.path for own in TEMPLATES},
    )
    assert list(report.chapters) == ["", *(own.title for own in TEMPLATES), "Annex"]
    for template in TEMPLATES:
        require_same_figures(office, report, template.title, template.path, template.key)
        answer = openpyxl.load_workbook(template.path, read_only=True)["Summary"]["A4"].value
        assert plain(answer) in report.text()
    for heading, key, *column in (
        (
            "Share of the fund's tail",
            "target_fund",
            "fund_contributions",
            "Share of the tail",
            "{:.1%}".format,
        ),
        ("SRISK, NGN billion", "systemic_banks", "market_results", "SRISK", "{:.0f}".format),
        (
            "Distance to default",
            "distance_to_default",
            "firms_by_distance",
            "Distance to default",
            "{:.2f}".format,
        ),
        ("Capital after stress", "stress_test", "bank_results", "Ratio\nafter", "{:.1%}".format),
    ):
        require_bank_column(report, heading, paths[key], *column)
    assert "The shortfall has gone from NGN 756 billion to NGN 715 billion" in report.text()
    for title in report.chapters:
        for chart in report.charts(title):
            (link,) = chart.rels.values()
            (sheet,) = openpyxl.load_workbook(io.BytesIO(link.target_part.blob))
            columns = list(sheet.iter_cols(min_col=2, min_row=2, values_only=True))
            embedded = [{at: own for at, own in enumerate(cells) if own is not None} for cells in columns]
            assert embedded == [pytest.approx(own) for own in series_in(chart.blob)]

    first, second, *rest = printed(libreoffice, report)
    assert "The annex has the longer lists" in first and "Page 2 Deposit insurance target fund" in second
    # Writer has taken the dates of a chart for dates, and not for numbers.
    assert any("Shortfall at month ends" in page and "Jan 2024" in page for page in rest)


@pytest.mark.libreoffice
@pytest.mark.public_data
def test_the_united_states_in_august_2008(libreoffice, office, public_data, tmp_path):
    years = "2006", "2009"
    prices, tickers = (
        us_market.prices(public_data, *years),
        [own for group in us_market.SECTORS.values() for own in group],
    )
    shared = {
        "market_values": us_market.market_values(public_data, *years),
        "liabilities": us_market.quarterly(public_data, "liabilities", "2005", "2009"),
        "currency": "USD",
        "unit": "million",
    }
    named = [["firm", "name"], *([own, US_NAMES.get(own)] for own in tickers)]
    books = {
        "systemic_banks": {
            "prices": prices,
            "share_index": us_market.index(public_data, *years),
            "firms": named,
        },
        "distance_to_default": {"share_prices": prices, "rate": us_market.rate(public_data, *years)},
    }
    runs = []
    for key, cells in books.items():
        june = BookRun(book_of(key), **shared, **cells, data_date=dt.date(2008, 6, 30))
        runs.append(BookRun(book_of(key), after=june, **shared, **cells, data_date=dt.date(2008, 8, 29)))
    report = reported(tmp_path, *runs)
    for at, key in enumerate(books):
        require_same_figures(office, report, book_of(key).template.title, tmp_path / f"book {at}.xlsx", key)
    srisk = "market_results", "SRISK", lambda amount: f"{amount / 1e3:,.0f}"
    require_bank_column(report, "SRISK, USD billion", tmp_path / "book 0.xlsx", *srisk)
    (banks,) = report.tables()
    assert len(banks) == 21 and banks[1][0] == "Citigroup" and all(map(all, banks))
    first, second, *_ = printed(libreoffice, report)
    assert "Every name matches" in first and "Page 2 Systemically important banks" in second

    names = [*tickers, *US_NAMES.values()]
    assert report.found(names) == names
    assert reported(tmp_path, *runs, flags=["--anonymise"]).found(names) == []


@pytest.mark.libreoffice
def test_number_formats_show_as_in_libreoffice(office, tmp_path):
    formats = [
        *(
            "0",
            "0%",
            "0.00#",
            "#,##0.00",
            "0.000%;0.000%",
            "#,##0.0,,;−#,##0.0,,",
            "+0.0%;−0.0%;0%",
            "0.00E+00",
        ),
        *(";;;", '"* "0.0%;"* "−0.0%'),
    ]
    values = [0.0, 0.5, 2.5, -2.5, 1.005, 0.285, 999.9996, 9.995, -1234567.891, 0.00125, 1e14, "text"]
    sheet = Sheet("Formats")
    for at, own in enumerate(formats):
        sheet.grid(at, 0, [values], Style(own))
    (tmp_path / "formats.xlsx").write_bytes(to_bytes([sheet]))
    with opened(office, tmp_path / "formats.xlsx") as book:
        assert book.shown(sheet.extent) == [[as_displayed(value, own) for value in values] for own in formats]
    with pytest.raises(ValueError, match="not known"):
        as_displayed(0.5, "# ?/?")
