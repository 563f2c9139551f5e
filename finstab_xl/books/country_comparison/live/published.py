"""Tables 3 and 4 as published, and the checks of one against the other."""

from collections.abc import Sequence

from finstab_xl.books.country_comparison.live.ranks import once_each, write_ranks
from finstab_xl.books.country_comparison.paper import CATEGORIES, PAPER, published_table_3, published_table_4
from finstab_xl.books.kit.calls import Given, call_formula
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.live import CHANGEABLE, YES_OR_NO, LiveSheet
from finstab_xl.books.kit.page import TEXT_COLUMN, Formats
from finstab_xl.books.kit.text import BODY
from finstab_xl.books.kit.words import MINUS
from finstab_xl.cells.values import Cell, Grid, transposed
from finstab_xl.layout.area import Area

_WIDTHS = (22, 36, 7, *[4.6] * 7)
_FIRST_COUNTRY = 3
# Whether as many countries are ahead of each in one row as in the other.
_SAME_ORDER = 'IF(SUMPRODUCT(--(COUNTIF({0},"<"&{0})<>COUNTIF({1},"<"&{1})))=0,1,0)'


def _labels(names: list[Cell]) -> Grid:
    category = dict(zip(published_table_3()[0][0][1:], CATEGORIES, strict=True))
    return transposed([once_each([category[name] for name in names]), names])


def _header(sheet: LiveSheet, title: str, third: str | None, countries: list[Cell]) -> None:
    sheet.section(title)
    sheet.table(
        ["Category", "Indicator", third, *countries], [], [*[TEXT_COLUMN] * 3, *["0"] * len(countries)]
    )


def _same_order(sheet: LiveSheet, first: Area, second: Area, lines: Sequence[Sequence[float]]) -> Cell:
    ahead = [[sum(other < own for other in line) for own in line] for line in lines]
    ranges = (Given([], address=own.a1) for own in (first, second))
    return sheet.formula(_SAME_ORDER, float(ahead[0] == ahead[1]), *ranges)


def published_tables_sheet(context: Context) -> LiveSheet:
    sheet = LiveSheet(context, "published", "The paper's Tables 3 and 4, checked", _WIDTHS)
    sheet.explain(f"From {PAPER}, who rank 25 countries but print the figures of five.")
    table_3, signs = published_table_3()
    (_, *five), *lines = transposed(table_3)
    (_, *seven), *table_4, (_, *overall) = published_table_4()

    # The indicator that the paper does not rank comes last, outside the formula's range.
    lines = sorted(
        ([name, sign, *own] for (name, *own), sign in zip(lines, signs, strict=True)),
        key=lambda line: line[1] == "exclude",
    )
    _header(sheet, "Table 3: core indicators in 2005, per cent", "Better", five)
    forms: Formats = [TEXT_COLUMN, TEXT_COLUMN, CHANGEABLE.but(align="left")]
    forms += [CHANGEABLE.but(number_format=f"0.0;{MINUS}0.0")] * len(five)
    rows = [
        [*words, *line[1:]] for words, line in zip(_labels([own[0] for own in lines]), lines, strict=True)
    ]
    figures = sheet.rows(rows, forms).columns(_FIRST_COUNTRY, len(five))

    labels = _labels([line[0] for line in table_4])
    _header(sheet, "Table 4: ranks among 25 EU countries", None, seven)
    rows = [[*words, None, *line[1:]] for words, line in zip(labels, table_4, strict=True)]
    theirs = sheet.rows(rows, [*[TEXT_COLUMN] * 3, *[CHANGEABLE] * len(seven)]).columns(
        _FIRST_COUNTRY, len(seven)
    )
    sums = [sum(column) for column in transposed(table_4)[1:]]
    added = [
        sheet.formula("SUM({})", own, Given([], address=theirs.columns(at).a1)) for at, own in enumerate(sums)
    ]
    totals = sheet.rows(
        [
            ["Overall ranking", "Sum of the ranks above (our addition)", None, *added],
            [None, "Published rank", None, *overall],
        ],
        [*[TEXT_COLUMN] * 3, *["0"] * len(seven)],
        bold=True,
    ).columns(_FIRST_COUNTRY, len(seven))

    _header(sheet, "Ranks among the five, by FSI_RANK on Table 3", None, [*five, None, "Same"])
    ranked = lines[: len(table_4)]
    result = call_formula(
        "FSI_RANK", transposed([line[2:] for line in ranked]), [[line[1] for line in ranked]]
    )
    ranks = transposed(result[1:])
    ours = write_ranks(sheet, labels, figures.rows(0, len(ranked)), ranks, {}, "General")
    pairs = [(at, theirs.rows(at), line[1:]) for at, line in enumerate(table_4)] + [
        (len(ranks) - 1, totals.rows(1), overall)
    ]
    verdicts: Grid = [[None] for _ in ranks]
    for at, area, line in pairs:
        verdicts[at] = [
            _same_order(sheet, ours.rows(at), area.columns(0, len(five)), (ranks[at], line[: len(five)]))
        ]
    sheet.row = ours.row
    same = sheet.rows(verdicts, [YES_OR_NO], len(_WIDTHS) - 1)
    sheet.note("Same says whether Table 4 has the five countries in this order.")
    follows = _same_order(sheet, totals.rows(0), totals.rows(1), (sums, overall))
    sheet.spanned(["Do the seven sums of Table 4 follow its published ranks?"], [BODY], [len(_WIDTHS) - 1])
    sheet.row -= 1
    sheet.sheet.names |= {
        "published_table_3": figures,
        "published_ranks": theirs,
        "published_sums": totals.rows(0),
        "published_same_order": same,
        "published_sums_follow": sheet.rows([[follows]], [YES_OR_NO], len(_WIDTHS) - 1),
    }
    return sheet
