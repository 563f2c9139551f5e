"""The study's Charts 1 to 3, and the firms that moved most."""

from collections.abc import Sequence

from finstab_xl.cells.values import Cell
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.chart import Axis, Chart, Series
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates.distance_to_default.results import (
    AMOUNT,
    AVERAGES,
    DD,
    PD,
    TEXT,
    headed,
    rule_rows,
)
from finstab_xl.templates.distance_to_default.workings import (
    DATE_NAMES,
    FIRMS,
    Result,
    StackedWorkings,
    picked,
    text_or_empty,
)
from finstab_xl.templates.guards import number_or_na

CHARTED_SECTORS = 7
_MOVERS = 10
_CHART_ROWS = 14
_AXES = {"pd": Axis("Probability of default", "0.0%"), "dd": Axis("Distance to default", "0.0")}
_DATES = [Expression(f"={name}_used") for name in DATE_NAMES]


def point(cell: str) -> Expression:
    return Expression(f"={number_or_na(cell)}")


def sector_feed(
    workings: StackedWorkings, name: str, header: Sequence[Cell], series: Sequence[tuple[Result, str]]
) -> Area:
    """The first sectors of each result and column, then the whole system."""
    rows: list[list[Cell]] = [["Sector", *header]]
    first = series[0][0]
    for row in range(CHARTED_SECTORS):
        # The last slot shows the system, if the sectors have pushed it out of the others.
        place = str(row + 1) if row < CHARTED_SECTORS - 1 else f"MAX({row + 1},sector_count+1)"
        label, *cells = (
            f"INDEX({result.column(column).ref},{place})" for result, column in [(first, "sector"), *series]
        )
        rows.append([Expression(f"={text_or_empty(label)}"), *map(point, cells)])
    return workings.cells(f"Chart: {name.replace('_', ' ')}", rows, f"chart_{name}")


def columns_chart(
    title: str, place: Area, feed: Area, axis: Axis, colors: Sequence[str] = (look.BLUE, look.AMBER)
) -> Chart:
    series = (
        Series(feed.cell(0, column), feed.body.columns(column), color)
        for column, color in enumerate(colors, 1)
    )
    return Chart(title, "column", place, feed.body.columns(0), tuple(series), y=axis)


def charts_sheet(workings: StackedWorkings) -> Sheet:
    sheet = Sheet("Charts", landscape=False, role="paper", purpose="The study's Charts 1 to 3", one_page=True)
    sheet.title("Charts 1 to 3", [7.5] * 12)
    note = (
        "A higher probability of default, or a lower distance to default, means less stability. The charts show "
        f"the first {CHARTED_SECTORS - 1} sectors and the system; Sectors lists them all."
    )
    headed(workings, sheet, note)
    for side, (figure, axis) in enumerate(_AXES.items()):
        feeds = {
            f"Chart {number}: {kind} {figure.upper()} by sector": sector_feed(
                workings,
                f"{kind}_{figure}",
                _DATES,
                [(result, f"{kind}_{figure}") for result in workings.sectors],
            )
            for number, kind in enumerate(("mean", "weighted"), 1)
        }
        rows: list[list[Cell]] = [["Measure", *_DATES]]
        rows += [
            [kind.capitalize(), *(point(each.of_all(f"{kind}_{figure}")) for each in workings.sectors)]
            for kind in AVERAGES
        ]
        system = workings.cells(f"Chart: system {figure}", rows, f"chart_system_{figure}")
        feeds[f"Chart 3: {figure.upper()} of the system"] = system
        for level, (title, feed) in enumerate(feeds.items()):
            place = sheet.area(4 + level * (_CHART_ROWS + 1), 6 * side, _CHART_ROWS, 6)
            sheet.charts.append(columns_chart(title, place, feed, axis))
    return sheet


def _change(workings: StackedWorkings, row: int) -> str:
    """Minus the size of a firm's change in DD. One that has lost its result comes before all others."""
    first, second = (result.at(row, "dd") for result in workings.firms)
    return f"IF(ISNUMBER({first}),IF(ISNUMBER({second}),-ABS({second}-{first}),-10^5),NA())"


def movers_sheet(workings: StackedWorkings) -> Sheet:
    sheet = Sheet("Movers", purpose="The ten largest changes since the earlier date", one_page=True)
    sheet.title("The firms that moved most", [20, 20, *[11] * 5, 13, 13, 26])
    note = "By the size of the change in DD. A firm that has lost its result, as by failing, comes first."
    headed(workings, sheet, note)
    places = workings.lowest("Changes in DD", [_change(workings, row) for row in range(FIRMS)], _MOVERS)
    second = workings.firms[1]
    columns: list[tuple[Cell, Area | None, str]] = [
        ("Firm", second.column("firm"), TEXT),
        ("Sector", second.column("sector"), TEXT),
    ]
    for title, name, form in (("DD", "dd", DD), ("PD", "pd", PD), ("Put", "put", AMOUNT)):
        for date, result in zip(DATE_NAMES, workings.firms, strict=True):
            columns.append((Expression(f'="{title} "&{date}_used'), result.column(name), form))
    columns.insert(4, ("Change in DD", None, "+0.00;-0.00"))
    columns.append(("Flag now", second.column("flag"), TEXT))
    rows = [
        [
            Expression(f"={picked(place, area)}" if area else f'=IF(D{line}="","",D{line}-C{line})')
            for _, area, _ in columns
        ]
        for line, place in enumerate(places, 6)
    ]
    styles = [look.PLAIN.but(number_format=form) for *_, form in columns[:-1]] + [
        look.PLAIN.but(align="center")
    ]
    table = sheet.table(4, 0, [title for title, *_ in columns], rows, styles, "movers")
    sheet.heights[table.row] = 30
    rule_rows(sheet, table.body)
    points: list[list[Cell]] = [["Firm", *_DATES]]
    points += [
        [
            Expression(f"={table.body.cell(row).ref}"),
            *(point(table.body.cell(row, column).ref) for column in (2, 3)),
        ]
        for row in range(_MOVERS)
    ]
    feed = workings.cells("Chart: movers", points, "chart_movers")
    place = sheet.area(table.last_row + 2, 0, _CHART_ROWS, 10)
    sheet.charts.append(columns_chart("Distance to default at the two dates", place, feed, _AXES["dd"]))
    return sheet
