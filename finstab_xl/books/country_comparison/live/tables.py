"""The run's figures and ranks, laid out as the paper's Tables 3 and 4."""

import numpy as np

from finstab_xl.books.country_comparison.live.ranks import NO_RANK, once_each, write_ranks
from finstab_xl.books.country_comparison.pages.layout import (
    PRINTED_COUNTRIES,
    indicator_format,
    let_run_on,
    make_room_for_countries,
    rows_in_own_formats,
)
from finstab_xl.books.country_comparison.paper import PAPER
from finstab_xl.books.country_comparison.standing import Standing
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.live import CHANGEABLE, LiveSheet
from finstab_xl.books.kit.page import TEXT_COLUMN, Formats
from finstab_xl.layout import look
from finstab_xl.layout.area import Area

_WIDTHS, _COUNTRY_WIDTH = (23, 38, 7), 11
_SIGN_WORDS = {(1.0, False): "higher", (-1.0, False): "lower", (-1.0, True): "zero"}


def tables_3_and_4_sheet(context: Context, standing: Standing) -> LiveSheet:
    """The home country comes first, and the indicators go by category."""
    field = standing.ranked
    listed, ranked, values = field.listed, field.ranked, field.values
    order = sorted(range(len(ranked.names)), key=lambda row: row != standing.home_row)
    countries = [standing.names(ranked.names[row]) for row in order]
    categories = [listed.text(column, "group") for column in ranked.columns]
    grouped = sorted(range(len(categories)), key=lambda at: categories.index(categories[at]))
    columns = [ranked.columns[at] for at in grouped]
    widths = (*_WIDTHS, *[_COUNTRY_WIDTH] * min(len(order), PRINTED_COUNTRIES))
    sheet = LiveSheet(context, "tables", "Tables 3 and 4: indicators and ranks by country", widths)
    sheet.sheet.landscape = len(order) > 2
    sheet.explain(f"Laid out as in {PAPER}. 1 is best.")
    make_room_for_countries(sheet, len(_WIDTHS), len(order))
    heading_forms: Formats = [*[TEXT_COLUMN] * len(_WIDTHS), *["General"] * len(order)]

    def labels(shown: list[int]) -> list[list[str | None]]:
        groups = once_each([listed.text(at, "group") for at in shown])
        return [
            [group, standing.described(listed.block.names[at])]
            for group, at in zip(groups, shown, strict=True)
        ]

    def write_figures(shown: list[int], signs: list[str], style: look.Style) -> Area:
        lines = values[np.ix_(order, shown)].T.tolist()
        forms: list[Formats] = [
            [
                TEXT_COLUMN,
                TEXT_COLUMN,
                style.but(align="left"),
                *[style.but(number_format=indicator_format(own))] * len(own),
            ]
            for own in lines
        ]
        rows = [[*words, sign, *own] for words, sign, own in zip(labels(shown), signs, lines, strict=True)]
        return rows_in_own_formats(sheet, rows, forms).columns(len(_WIDTHS), len(order))

    sheet.section("Table 3: the indicators")
    header = sheet.table(["Category", "Indicator", "Better", *countries], [], heading_forms)
    figures = write_figures(columns, [_SIGN_WORDS[field.direction(at)] for at in columns], CHANGEABLE)
    if excluded := [at for at, row in enumerate(listed.rows) if row is not None and at not in columns]:
        write_figures(excluded, ["neither"] * len(excluded), look.Style(align="right"))

    sheet.section(f"Table 4: each country's {'quantile group' if standing.by_quantile else 'rank'}")
    sheet.table(["Category", "Indicator", None, *countries], [], heading_forms)
    ranking = ranked.ranking
    scores = np.column_stack([ranking.ranks[:, grouped], ranking.sums, ranking.overall])[order].T
    ranks = [[NO_RANK if np.isnan(cell) else cell for cell in line] for line in scores.tolist()]
    rescaled = standing.rules["missing"] == "rescale" and ranked.gaps.any()
    table = write_ranks(
        sheet, labels(columns), figures, ranks, standing.rules, "0.0" if rescaled else "General"
    )
    sheet.sheet.names |= {"country_figures": figures, "country_ranks": table}
    let_run_on(sheet, header)
    return sheet
