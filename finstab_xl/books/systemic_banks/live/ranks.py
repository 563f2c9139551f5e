"""The paper's Tables 2 and 3: ranks and shares, month by month."""

from finstab_xl.books.kit.calls import Given, records
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.listing import RANK, SHARE
from finstab_xl.books.kit.live import LiveSheet
from finstab_xl.books.kit.page import TEXT_COLUMN
from finstab_xl.books.systemic_banks import inputs as declared
from finstab_xl.books.systemic_banks.study import SystemicStudy
from finstab_xl.cells.results import NOT_AVAILABLE
from finstab_xl.cells.values import CellError, Grid
from finstab_xl.notices import gathering

_PRINTED_MONTHS, _WIDTH, _NAME_WIDTHS = 10, 6, (17, 29)
# Each view's title, the columns of SRISK_BANKS that it needs, and its defined name.
_VIEWS = {
    "ranks": ("Table 2: ranks by SRISK and by supervisory score", ("srisk",), "by_month"),
    "shares": ("Table 2: shares of SRISK, and supervisory scores", ("srisk",), "shares_by_month"),
    "beta and value": (
        "Table 3: ranks by beta and by market value",
        ("srisk", "beta", "market_value"),
        "market_by_month",
    ),
}


def _long_table(study: SystemicStudy, table: Grid, columns: tuple[str, ...]) -> Grid:
    rows = (
        [own["date"], study.roster.name(own["bank"]), *(own[key] for key in columns)]
        for own in records(table)
    )
    return [
        ["date", "bank", *columns],
        *([None if isinstance(cell, CellError) else cell for cell in row] for row in rows),
    ]


def monthly_ranks_sheet(context: Context, study: SystemicStudy, key: str, view: str) -> LiveSheet | None:
    market, scores = study.market, study.scores
    dates = study.ranked or (scores.dates if scores and not market else [])
    if (
        not dates
        or context.inputs[declared.VIEW] not in (declared.ALL_VIEWS, view)
        or (key == "table_3" and not market)
    ):
        return None
    title, columns, name = _VIEWS[view]
    srisk = _long_table(study, market.table(dates), columns) if market else []
    scored = _long_table(study, scores.table, ("score",)) if scores else []
    # Long names take the room of a month.
    is_long = max(len(row[1]) for row in (*srisk, *scored)) > _NAME_WIDTHS[0]
    width = 2 * min(max(len(dates), 6), _PRINTED_MONTHS - is_long)
    sheet = LiveSheet(context, key, title, (_NAME_WIDTHS[is_long], *[_WIDTH] * width))
    sheet.sheet.landscape = True
    # DSIB_RANKS takes both approaches. One that is lacking has no figures, and its columns are left out.
    tables = [
        own or [["date", "bank", heading], *([*row[:2], NOT_AVAILABLE] for row in (srisk or scored)[1:])]
        for own, heading in ((srisk, "srisk"), (scored, "score"))
    ]
    is_whole = bool(srisk and scored) or key == "table_3"
    if not scored and is_whole:
        tables[1] = [["date", "bank", "score"], *([*row[:2], 0.0] for row in srisk[1:])]
    given = [Given(own) for own in tables]
    if is_whole and len(dates) <= _PRINTED_MONTHS:
        given = [sheet.copy(caption, own)[0] for caption, own in zip(("SRISK", "Scores"), given, strict=True)]
    surplus = context.inputs[declared.SRISK_SETTINGS["surplus"]]
    with gathering():  # the designation has given these warnings
        content, result = sheet.call(
            "DSIB_RANKS", *given, f"output={declared.VIEWS[view]}; surplus={surplus}"
        )
    if isinstance(content, list):
        step = slice(1, None) if is_whole else slice(1 if srisk else 2, None, 2)
        content = [[row[0], *row[step]] for row in content]
        sheet.note("The latest month comes first. The rank none means no shortfall, and a blank no result.")
    else:
        sheet.explain("The latest month comes first. The rank none means no shortfall.")
    count = len(content[0] if isinstance(content, list) else result[0]) - 1
    sheet.sheet.widths |= dict.fromkeys(range(width + 1, count + 1), _WIDTH) if count > width else {}
    sheet.note(f"The page prints the first {width} columns." if count > width else "")
    sheet.cut_if_long(len(result) - 1, "banks")
    sheet.sheet.heights[sheet.row] = 27
    sheet.array(content, [TEXT_COLUMN, *[SHARE if view == "shares" else RANK] * count], name=name)
    return sheet
