"""A report as a reader of its file finds it, and small workbooks to make one from. Their banks are invented."""

import datetime as dt
import io
import re
import zipfile

import docx
import numpy as np
from docx.table import Table
from lxml import etree

from finstab_xl.books.kit.declare import book_of
from finstab_xl.files.write.xlsx import to_bytes
from support.book_run import BookRun
from support.command_line import exit_code

CHART = {"c": "http://schemas.openxmlformats.org/drawingml/2006/chart"}
JUNE, SEPTEMBER = dt.date(2026, 6, 30), dt.date(2026, 9, 30)
NAMES = ("Alderbrook Bank", "Birchfield Savings", "Cedarholm Trust", "Dunmore Credit")


def plain(text):
    return " ".join(text.split())


def parts_of(content, prefix=""):
    """Every part by its name, those of embedded workbooks too."""
    parts = {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for name in archive.namelist():
            data = archive.read(name)
            parts |= parts_of(data, f"{name}/") if data.startswith(b"PK") else {prefix + name: data}
    return parts


def series_in(chart):
    """The values that a chart part has stored for each series, by their places."""
    return [
        {int(point.get("idx")): float(point[0].text) for point in values.iterfind(".//c:pt", CHART)}
        for values in etree.fromstring(chart).xpath("//c:val|//c:yVal", namespaces=CHART)
    ]


class ReadReport:
    """`chapters` has the paragraphs and tables under each first-level heading. The first page's key is empty."""

    def __init__(self, path):
        self.path, self.document, self.parts = path, docx.Document(path), parts_of(path.read_bytes())
        self.chapters, title = {"": []}, ""
        for item in self.document.iter_inner_content():
            if not isinstance(item, Table) and item.style.name == "Heading 1":
                title = item.text
            self.chapters.setdefault(title, []).append(item)

    def text(self, chapter=""):
        paragraphs = (
            own for item in self.chapters[chapter] for own in item._element.xpath("descendant-or-self::w:p")
        )
        return plain(" ".join(own.text for own in paragraphs))

    def tables(self, chapter=""):
        """Those with a style. The others only place charts and key figures side by side."""
        styled = (own for own in self.chapters[chapter] if isinstance(own, Table) and own._tbl.tblStyle_val)
        return [
            [[plain(cell.p_lst[0].text) for cell in row.tc_lst] for row in own._tbl.tr_lst] for own in styled
        ]

    def charts(self, chapter):
        links = (own for item in self.chapters[chapter] for own in item._element.xpath(".//c:chart/@r:id"))
        return [self.document.part.related_parts[link] for link in links]

    def all_words(self):
        """The text of every part, and all attributes that hold more than one word. Runs are joined."""
        texts = list(self.parts)
        for data in self.parts.values():
            root = etree.fromstring(data)
            texts += ["".join(own.itertext()) for own in root.xpath("//*[local-name()='p']")]
            texts += [*root.itertext(), *(own for own in root.xpath("//@*") if " " in own)]
        return "\n".join(map(plain, texts))

    def found(self, names):
        words = self.all_words()
        return [name for name in names if re.search(rf"(?<![\w$]){re.escape(plain(name))}(?![\w$])", words)]


def reported(folder, *workbooks, flags=()):
    """From paths, or from runs that are first saved."""
    paths = [
        saved(own, folder / f"book {at}.xlsx") if isinstance(own, BookRun) else own
        for at, own in enumerate(workbooks)
    ]
    assert exit_code("report", *paths, "-o", folder / "report.docx", *flags) == 0
    return ReadReport(folder / "report.docx")


def saved(ran, path):
    path.write_bytes(to_bytes(ran.sheets))
    return path


def fund_run(names=NAMES, **cells):
    rows = zip(names, (9173.0, 6419.0, 3851.0, 1297.0), (2711.0, 1933.0, 877.0, 613.0), strict=False)
    banks = [["bank", "total_deposits", "insured_deposits", "lgd"], *([*row, 0.4] for row in rows)]
    usual = {"banks": banks, "draws": 20_000, "data_date": SEPTEMBER, "currency": "USD", "unit": "units"}
    return BookRun(book_of("target_fund"), **usual | cells)


def stress_run(names=NAMES, scenario="Deep", **cells):
    """A tenth of the loans is lost, which leaves capital ratios of 1.25%, 10%, 20% and 30%."""
    rows = (
        (9, 80, 100, 80, 80, 43),
        (20, 100, 200, 100, 150, 61),
        (30, 100, 300, 100, 200, 90),
        (110, 300, 400, 200, 280, 99),
    )
    header = ["bank", "capital", "rwa", "assets", "loans", "total_deposits", "insured_deposits"]
    usual = {
        "banks": [header, *([name, *map(float, row)] for name, row in zip(names, rows, strict=False))],
        "shocks": [["scenario", "cause", "column", "loss_rate"], [scenario, "Credit", "loans", 0.1]],
        "data_date": SEPTEMBER,
    }
    return BookRun(book_of("stress_test"), **usual | cells)


def market_run(key, headings, **cells):
    days = np.busday_offset("2025-01-02", np.arange(456)).astype(dt.date).tolist()
    shocks = np.random.default_rng(1).normal(0, 0.012, (len(days), 6))
    paths = (
        np.exp(np.cumsum(shocks[:, :1] + shocks[:, 1:], axis=0))[:, : len(headings)]
        * [410, 330, 270, 190, 150][: len(headings)]
    )
    values = [["Date", *headings], *([day, *line] for day, line in zip(days, paths.tolist(), strict=True))]
    ends = [
        dt.date(year, month, 30 + (month in (3, 12)))
        for year in (2024, 2025, 2026)
        for month in (3, 6, 9, 12)
    ]
    debts = [7919.0, 6133.0, 4801.0, 3517.0, 2203.0][: len(headings)]
    usual = {
        "market_values": values,
        "liabilities": [values[0], *([end, *debts] for end in ends[3:-1])],
        "data_date": SEPTEMBER,
    }
    if key == "systemic_banks":
        index = (1000 * np.exp(np.cumsum(shocks[:, 0]))).tolist()
        usual |= {
            "prices": values,
            "share_index": [["Date", "Index"], *map(list, zip(days, index, strict=True))],
        }
    else:
        usual["rate"] = [["Date", "Rate"], *([day, 0.03] for day in days)]
    return BookRun(book_of(key), **usual | cells)
