"""Sectors: the averages of each sector and of the system, at the data date and the earlier date."""

from finstab_xl.books.distance_to_default.pages.charts import system_averages_figures
from finstab_xl.books.distance_to_default.pages.formats import (
    AVERAGES,
    DD,
    PD,
    balance_money,
    distance_text,
    write_column_groups,
)
from finstab_xl.books.distance_to_default.readings import MertonReading
from finstab_xl.books.distance_to_default.study import DistanceStudy
from finstab_xl.books.kit.calls import records
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.money import amounts_format
from finstab_xl.books.kit.page import TEXT_COLUMN, Page, table_aside
from finstab_xl.books.kit.words import date_in_words
from finstab_xl.layout import look

_COLUMNS = {
    "sector": ("Sector", TEXT_COLUMN),
    "firms": ("Firms", look.COUNT),
    "left_out": ("Left out", look.COUNT),
    **{
        f"{key}_{figure}": (title, form)
        for figure, form in (("dd", DD), ("pd", PD))
        for key, title in AVERAGES.items()
    },
}
_AMOUNTS = {"expected_loss": "Expected loss", "assets": "Assets"}
_MOST_ON_A_PAGE = 11


def _write_date(page: Page, reading: MertonReading, name: str, amounts: list[str]) -> None:
    found = records(table := reading.sector_table())
    page.section(f"At {date_in_words(reading.date)}")
    write_column_groups(page, ["Distance to default", "Chance of default"], (3, 4, 4))
    formats = [*(form for _, form in _COLUMNS.values()), *amounts]
    *rows, system = ([own[key] for key in (*_COLUMNS, *_AMOUNTS)] for own in found)
    page.table([*(title for title, _ in _COLUMNS.values()), *_AMOUNTS.values()], rows, formats)
    page.rows([system], formats, bold=True)
    table_aside(page, f"At {reading.date}, as MERTON_SYSTEM gives it", table, name)


def distance_sectors_page(context: Context, study: DistanceStudy) -> Page:
    title = "Sectors and the system" if study.sectors else "The system"
    widths = (32, 6, 7, *[8.5] * 8, 12, 9)
    page = Page(context, "sectors", title, widths, landscape=True, money=balance_money(context, study.now))
    page.sheet.one_page = len(study.sectors) <= _MOST_ON_A_PAGE
    system = study.now.system
    page.lead(
        f"Weighted by assets, the firms' distance to default is {distance_text(system['weighted_dd'])}, and their "
        f"median is {distance_text(system['median_dd'])}."
    )
    page.note(
        "The portfolio treats a group as one firm, so its members' risks partly cancel. Expected loss is the sum of "
        "the creditors' implicit puts. A firm without a result is left out, so a failure can lift the averages."
    )
    both = list(filter(None, (study.now, study.earlier)))
    amounts = [amounts_format(page.money, (own.system[key] for own in both), 5) for key in _AMOUNTS]
    _write_date(page, study.now, "second_date_sectors", amounts)
    if study.earlier:
        _write_date(page, study.earlier, "first_date_sectors", amounts)
    if not study.sectors:
        page.charts(*system_averages_figures(study, ""), split=6)
    return page
