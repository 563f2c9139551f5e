"""The inputs of the early-warning sheets, and their invented example."""

import math

from finstab_xl.cells.values import Grid
from finstab_xl.layout.sheet import Sheet
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.kit.settings import WIDTHS, Setting, between, one_of, settings
from finstab_xl.templates.stability_index.inputs import PERIODS

_CRISES = 30
_INVENTED = " These are INVENTED, and are no country's."


def _quarter(count: int) -> str:
    return f"{count // 4}Q{count % 4 + 1}"


def _bump(count: int, year: float, before: float, after: float) -> float:
    """1 in that year, fading over so many years on either side."""
    return math.exp(-(((count / 4 - year) / (before if count / 4 < year else after)) ** 2))


def _quarters(first_year: int) -> range:
    return range(4 * first_year, 4 * 2012 + 2)


def credit_sheet(book: Book) -> Sheet:
    rows: Grid = [["Period", "Credit to GDP"]]
    for n in _quarters(1975):
        booms = 11 * _bump(n, 1994.5, 3, 2) + 15 * _bump(n, 2010.25, 3, 3.5)
        rows.append([_quarter(n), round(30 + 0.6 * (n / 4 - 1975) + booms + 0.4 * math.sin(n * n), 2)])
    note = (
        "Optional: credit to the private non-financial sector over a year's GDP, for every period, from as early as "
        "you can. The first gap comes after ten years."
    )
    ask = "for the credit-to-GDP gap, fill in the sheet Credit."
    return _series_sheet(book, "credit", "Credit", note, rows, ask, "Credit over GDP, for the gap")


def growth_sheet(book: Book) -> Sheet:
    rows: Grid = [["Period", "GDP growth"]]
    rows += [
        [_quarter(n), round(4.5 - 6 * _bump(n, 2010.75, 0.6, 0.6) + math.sin(n * n), 2)]
        for n in _quarters(2007)
    ]
    note = (
        "Optional: real GDP growth from one period to the next, in any unit. Its periods must be as long as those on "
        "Data, and are matched to them by date."
    )
    ask = "for growth-at-risk, fill in the sheet Growth."
    return _series_sheet(book, "growth", "Growth", note, rows, ask, "GDP growth, for growth-at-risk")


def _series_sheet(book: Book, name: str, title: str, note: str, rows: Grid, ask: str, purpose: str) -> Sheet:
    note += _INVENTED * book.example
    sheet = book.input_sheet(
        name, title, note, rows, ask=ask, room=(PERIODS, 2), formats=["General", "0.00"], widths=[12, 16]
    )
    sheet.purpose = purpose
    return sheet


def crises_sheet(book: Book) -> Sheet:
    sheet = book.input_sheet(
        "crises",
        "Crises",
        "Optional: every banking crisis since your data begin, with its start and end as dates, quarters or years. "
        "All other periods count as calm. Leave the end of a present crisis blank."
        + _INVENTED
        * book.example,
        [["Crisis", "Start", "End"], ["Invented A", "1995Q1", "1996Q4"], ["Invented B", "2010Q3", "2011Q1"]],
        ask="to test the warnings, list past crises on the sheet Crises.",
        room=(_CRISES, 3),
        formats=["General"],
        widths=[26, 14],
    )
    sheet.purpose = "The dates of past crises"
    return sheet


def settings_sheet(book: Book) -> Sheet:
    """The example has only 22 quarters, so it waits and looks ahead less than a blank workbook does."""
    sheet = Sheet(
        "Warning settings", purpose="Settings of the credit gap, the test of warnings and growth-at-risk"
    )
    sheet.title("Warning settings", WIDTHS)
    short = book.example

    def periods(label: str, value: int | None, note: str, least: int, name: str, option: str) -> Setting:
        return Setting(label, value, note, "0", between(least, PERIODS, "integer"), name, option)

    gap = [
        Setting(
            "Unit of the ratio",
            "auto",
            "percent: 150 means 150% of GDP. fraction: 1.5 does. auto decides by size.",
            rule=one_of("auto", "percent", "fraction"),
            name="gap_unit",
            option="unit",
        ),
        Setting(
            "Smoothing",
            None,
            "Blank: Basel's 400,000 for quarters, scaled for months or years.",
            rule=between(1, 10**12),
            name="gap_lambda",
            option="lambda",
        ),
        periods("Periods before the first gap", None, "Blank: ten years.", 0, "gap_history", "min_periods"),
    ]
    test = [
        periods(
            "Values for a first z-score",
            4 if short else 8,
            "The real-time index uses only the periods up to each date. Heat map and Growth at risk use it too.",
            2,
            "index_history",
            "min_periods",
        ),
        Setting(
            "The index warns when",
            "low",
            "low: weak banks come before a crisis. high: a boom does. Choose before you see the result.",
            rule=one_of("low", "high"),
            name="warning_side",
            option="direction",
        ),
        Setting(
            "Lead, in years",
            1 if short else 3,
            "A signal is right if a crisis starts within this time.",
            rule=between(0.01, 20),
            name="lead_years",
            option="lead_years",
        ),
        Setting(
            "Least lead, in years",
            0,
            "Periods nearer to a crisis are dropped, as too late to act on.",
            rule=between(0, 20),
            name="min_lead_years",
            option="min_lead_years",
        ),
    ]
    growth = [
        Setting(
            "Quantile",
            0.1 if short else 0.05,
            "The chance that growth falls below growth-at-risk.",
            "0.0%",
            between(0.001, 0.999),
            "growth_level",
        ),
        periods(
            "Periods ahead",
            2 if short else 4,
            "Growth is averaged over these.",
            1,
            "growth_horizon",
            "horizon",
        ),
        periods(
            "Outcomes for a first forecast",
            10 if short else 40,
            "A real-time value needs this many earlier outcomes.",
            1,
            "growth_history",
            "min_periods",
        ),
    ]
    row = 2
    for heading, items in (("Credit gap", gap), ("Does it warn?", test), ("Growth-at-risk", growth)):
        row = settings(sheet, row, heading, items).last_row + 2
    return sheet
