"""Scores by Basel's scheme for G-SIBs or the EBA's for O-SIIs, with outside denominators and caps."""

from collections.abc import Sequence

import numpy as np

from finstab_xl.cells.values import Grid
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.models.systemic.schemes import BASIS_POINTS, SCHEMES
from finstab_xl.templates.guards import blank_as_text
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.kit.settings import between, one_of
from finstab_xl.templates.systemic_banks.example import NAMES, example
from finstab_xl.templates.systemic_banks.results import AMOUNT, RANK, WORDS, headline_formula, titled_sheet
from finstab_xl.templates.systemic_banks.sorting import in_order, sorted_listing
from finstab_xl.templates.systemic_banks.workings import BANKS

_TITLES = {"eba": "EBA", "basel": "Basel", "basel_2013": "Basel, 2013"}
_CHOSEN = 'MATCH(scheme&"",{"' + '","'.join(_TITLES) + '"},0)'
_INDICATORS = list(dict.fromkeys(name for scheme in _TITLES for name in SCHEMES[scheme].weights))
_CATEGORIES = list(dict.fromkeys(name for scheme in SCHEMES.values() for name in scheme.categories))
_MOST_CATEGORIES = max(len(scheme.categories) for scheme in SCHEMES.values())
# Invented: each indicator's usual size, over liabilities, and how much faster than they it grows.
_HABITS = {
    "total_assets": (1.12, 0),
    "total_exposures": (1.25, 0),
    "private_deposits": (0.7, 0),
    "private_loans": (0.55, 0),
    "payments": (9, 0.3),
}
_OTHER_HABIT = 0.06, 0.5


def _example() -> Grid:
    owed = np.array(example().liabilities[-1][1:], dtype=float)[:, None]
    size, tilt = np.array([_HABITS.get(name, _OTHER_HABIT) for name in _INDICATORS]).T
    noise = np.random.RandomState(9).normal(0, 0.02 + 0.6 * tilt, (len(NAMES), len(_INDICATORS)))
    figures = (owed * size * (owed / owed.mean()) ** tilt * np.exp(noise)).round(1).tolist()
    return [["bank", *_INDICATORS], *([name, *line] for name, line in zip(NAMES, figures, strict=True))]


def sheets(book: Book) -> list[Sheet]:
    data = book.input_sheet(
        "scheme_indicators",
        "Scheme indicators",
        "One row for each bank, at one date and in one unit. Fill the columns that have a weight on Scheme settings.",
        _example(),
        ask="the sheet Scheme indicators is empty.",
        room=(BANKS, len(_INDICATORS) + 4),
        formats=["General", AMOUNT],
        widths=[24, 25],
    )
    data.role, data.purpose = "optional", "Indicators for Basel's or the EBA's score"
    front = _settings_sheet()
    work = Sheet("Scheme workings", hidden=True, role="workings")
    work.title("DSIB_SCORE, and the chosen scheme's settings as it takes them", [28, 14, 3])
    return [data, front, _results(book, work, _call(work, front)), work]


def _settings_sheet() -> Sheet:
    title = "The scheme, its denominators and its caps"
    sheet = Sheet("Scheme settings", role="optional", purpose=title, landscape=False)
    sheet.title(title, [30, 12, 12, 12, 22, 22])
    sheet.subtitle(
        6,
        "Basel's weights of 2013 reproduce published scores. Its later ones and the EBA's are not confirmed against "
        "the official texts: check them before a designation.",
    )
    single = [
        ("Scheme", "eba", "scheme", one_of(*_TITLES), "The EBA's for O-SIIs, or Basel's for G-SIBs."),
        (
            "Threshold",
            None,
            "scheme_threshold",
            between(0, BASIS_POINTS),
            "In basis points, from your own rules.",
        ),
    ]
    for row, (label, value, name, rule, meaning) in enumerate(single, 3):
        sheet.put(row, 0, label, look.KEY_FIGURE)
        sheet.validations.append((sheet.put(row, 1, value, look.INPUT.but(align="right"), name), rule))
        sheet.paragraph(row, 2, 4, meaning, look.MEANING)
    note = "Denominators are in the unit of the indicators. Basel's are global. Leave all blank for the table's totals."
    sheet.paragraph(6, 0, 6, note, look.NOTE)
    rows = [[name, *(SCHEMES[own].weights.get(name) for own in _TITLES), None, None] for name in _INDICATORS]
    header = [
        "Indicator",
        *(f"Weight: {own}" for own in _TITLES.values()),
        "EBA denominator",
        "Basel denominator",
    ]
    typed = look.INPUT.but(number_format=AMOUNT)
    body = sheet.table(7, 0, header, rows, ["General", *[look.PERCENT] * 3, typed, typed]).body
    sheet.names["scheme_denominators"] = body.columns(4, 2)
    row = body.last_row + 2
    note = "A cap is in basis points. Blank keeps the scheme's, and none lifts it. Only the scheme's categories count."
    sheet.paragraph(row, 0, 6, note, look.NOTE)
    rows = [
        [
            name,
            *(
                SCHEMES[own].caps.get(name, "none") if name in SCHEMES[own].categories else None
                for own in _TITLES
            ),
            None,
        ]
        for name in _CATEGORIES
    ]
    header = ["Category", *(f"Cap: {own}" for own in _TITLES.values()), "Your cap"]
    formats: list[str | look.Style] = [
        "General",
        *[look.CELL.but(align="right")] * 3,
        look.INPUT.but(align="right"),
    ]
    sheet.names["scheme_caps"] = sheet.table(row + 1, 0, header, rows, formats).body.columns(4)
    return sheet


def _by_scheme(work: Sheet, row: int, name: str, pairs: dict[str, Sequence[tuple[str, Area]]]) -> int:
    """The chosen scheme's names beside their typed values. It returns the next free row."""
    rows: Grid = []
    for line in range(max(map(len, pairs.values()))):
        own = [
            (f'"{each[line][0]}"', blank_as_text(each[line][1].ref)) if line < len(each) else ('""', '""')
            for each in pairs.values()
        ]
        rows.append(
            [Expression(f"=CHOOSE(scheme_number,{','.join(side)})") for side in zip(*own, strict=True)]
        )
    return work.grid(row, 0, rows, look.PLAIN, name).last_row + 2


def _call(work: Sheet, front: Sheet) -> str:
    """The arguments of DSIB_SCORE."""
    work.put(2, 0, "scheme_number")
    work.put(2, 1, Expression(f"=IFERROR({_CHOSEN},1)"), name="scheme_number")
    options: Grid = [["scheme", Expression('=scheme&""')], ["output", "category_scores"]]
    options += [["pad_rows", BANKS + 1], ["pad_columns", _MOST_CATEGORIES + 3]]
    row = work.grid(4, 0, options, look.PLAIN, "scheme_options").last_row + 2
    totals, caps = front.names["scheme_denominators"], front.names["scheme_caps"]
    denominators: dict[str, Sequence[tuple[str, Area]]] = {
        own: [
            (name, totals.cell(_INDICATORS.index(name), int(own != "eba"))) for name in SCHEMES[own].weights
        ]
        for own in _TITLES
    }
    row = _by_scheme(work, row, "used_denominators", denominators)
    capped: dict[str, Sequence[tuple[str, Area]]] = {
        own: [(name, caps.cell(_CATEGORIES.index(name))) for name in SCHEMES[own].categories]
        for own in _TITLES
    }
    _by_scheme(work, row, "used_caps", capped)
    work.formulas["_dn"] = '=IF(SUMPRODUCT(LEN(INDEX(used_denominators,0,2)))=0,"",used_denominators)'
    return 'scheme_indicators_cells,"",scheme_options,_dn,used_caps'


def _results(book: Book, work: Sheet, arguments: str) -> Sheet:
    note = (
        "In basis points. Each category is shown before any cap; the score is their mean after the caps. It feeds no "
        "other sheet. Choose the scheme on Scheme settings."
    )
    widths = [26, 9, 7, *[19] * _MOST_CATEGORIES]
    sheet = titled_sheet(
        book, "Scheme scores", "Basel's or the EBA's scores", note, widths, ["scheme_indicators"], 26
    )
    ready = book.check(
        "scheme_check",
        "Basel or EBA scores",
        f'FINSTAB_CHECK("DSIB_SCORE",{arguments})',
        needs=["scheme_indicators"],
        optional=True,
        places={"indicators": "scheme_indicators"},
        unless=[(f"ISNA({_CHOSEN})", "To fill in: the scheme on Scheme settings.")],
    )
    given = work.array(
        work.area(2, 3, BANKS + 1, _MOST_CATEGORIES + 3), f'=IF({ready},DSIB_SCORE({arguments}),"")'
    )
    # The EBA has one category fewer, so its score and rank lie a column further left.
    fifth, sixth, seventh = (given.columns(_MOST_CATEGORIES + at).fixed for at in range(3))
    table = given.columns(0, given.width + 3)
    for at, (eba, basel) in enumerate(((fifth, sixth), (sixth, seventh), ('""', fifth)), given.width):
        work.array(table.columns(at), f'=IF(scheme="eba",{eba},{basel})')
    places = [*range(1, _MOST_CATEGORIES), given.width + 2]
    titles = [
        Expression(f'=IFERROR(PROPER(SUBSTITUTE({table.cell(0, at).ref},"_"," ")),"")') for at in places
    ]
    columns = [(0, "Bank", WORDS), (given.width, "Score", AMOUNT), (given.width + 1, "Rank", RANK)]
    order = in_order(work, table, table.body.columns(given.width).fixed)
    parts = [(at, title, AMOUNT) for at, title in zip(places, titles, strict=True)]
    body = sorted_listing(sheet, 0, table, order, [*columns, *parts], "scheme_results").body
    scores, first = body.columns(1), body.cell(0, 1).a1
    reached = f"=AND(ISNUMBER({first}),ISNUMBER(scheme_threshold),{first}>=scheme_threshold)"
    sheet.highlights.insert(
        0, (scores, {"type": "formula", "criteria": reached, "format": {"bg_color": "#F6D5D1"}})
    )
    sentence = (
        f'"Scheme "&scheme&": "&{body.cell(0).fixed}&" has the highest score."&IF(ISNUMBER(scheme_threshold),'
        f'" At or above "&scheme_threshold&": "&COUNTIF({scores.fixed},">="&scheme_threshold)&" of "&'
        f'COUNT({scores.fixed})&" banks.","")'
    )
    headline_formula(sheet, "scheme_check", f"COUNT({scores.fixed})>0", sentence)
    sheet.role = "optional"
    return sheet
