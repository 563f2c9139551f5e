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
    iso_date,
    rule_rows,
)
from finstab_xl.templates.distance_to_default.workings import DATE_NAMES, FIRMS, Result, Workings
from finstab_xl.templates.guards import number_or_na

CHARTED_SECTORS = 7
_MOVERS = 10
_CHART_ROWS = 17
_AXES = {"pd": Axis("Probability of default", "0.0%"), "dd": Axis("Distance to default", "0.0")}
_DATES = [Expression(f"={iso_date(name)}") for name in DATE_NAMES]


def point(cell: str) -> Expression:
    return Expression(f"={number_or_na(cell)}")


def sector_feed(
    workings: Workings, name: str, header: Sequence[Cell], series: Sequence[tuple[Result, str]]
) -> Area:
    """The first sectors of each result and column, then the whole system."""
    rows: list[list[Cell]] = [["Sector", *header]]
    first = series[0][0]
    for row in range(CHARTED_SECTORS):
        # The last slot shows the system, if the sectors have pushed it out of the others.
        place = str(row + 1) if row < CHARTED_SECTORS - 1 else f"MAX({row + 1},{first.last})"
        label, *cells = (
            f"INDEX({result.column(column).ref},{place})" for result, column in [(first, "sector"), *series]
        )
        rows.append([Expression(f"={label}"), *map(point, cells)])
    return workings.cells(f"Chart: {name.replace('_', ' ')}", rows, f"chart_{name}", "0.0000")


def columns_chart(
    title: str, place: Area, feed: Area, axis: Axis, colors: Sequence[str] = (look.BLUE, look.AMBER)
) -> Chart:
    series = (
        Series(feed.cell(0, column), feed.body.columns(column), color)
        for column, color in enumerate(colors, 1)
    )
    return Chart(title, "column", place, feed.body.columns(0), tuple(series), y=axis)


def charts_sheet(workings: Workings) -> Sheet:
    sheet = Sheet("Charts", freeze=(2, 0), landscape=False)
    sheet.title("Charts 1 to 3", [12] * 12)
    note = (
        "A higher probability of default, or a lower distance to default, means less stability. The charts show "
        f"the first {CHARTED_SECTORS - 1} sectors and the system; Sectors lists them all."
    )
    sheet.subtitle(12, note)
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
        system = workings.cells(f"Chart: system {figure}", rows, f"chart_system_{figure}", "0.0000")
        feeds[f"Chart 3: {figure.upper()} of the system"] = system
        for level, (title, feed) in enumerate(feeds.items()):
            place = sheet.area(3 + level * (_CHART_ROWS + 1), 6 * side, _CHART_ROWS, 6)
            sheet.charts.append(columns_chart(title, place, feed, axis))
    return sheet


def _ranking(workings: Workings) -> Area:
    """Each firm's change in DD, its size, and its rank. A firm that has lost its result ranks first."""
    area = workings.place("Change in DD, its size and its rank", FIRMS, 3)
    rows = []
    for row in range(FIRMS):
        first, second = (result.at(row, "dd") for result in workings.firms)
        change, size, sizes = area.cell(row).a1, area.cell(row, 1).a1, area.columns(1)
        ties = f"SUMPRODUCT(--({sizes.rows(0, row + 1).fixed}={size}))"
        formulas = (
            f'=IF(AND(ISNUMBER({first}),ISNUMBER({second})),{second}-{first},"")',
            f'=IF({change}<>"",ROUND(ABS({change}),9),IF(ISNUMBER({first}),1000000,""))',
            f'=IF({size}="","",RANK({size},{sizes.fixed})+{ties}-1)',
        )
        rows.append(list(map(Expression, formulas)))
    return workings.sheet.grid(area.row, 0, rows)


def movers_sheet(workings: Workings) -> Sheet:
    sheet = Sheet("Movers", freeze=(2, 0))
    sheet.title("The firms that moved most", [20, 20, *[11] * 5, 13, 13, 26])
    note = "By the size of the change in DD. A firm that has lost its result, as by failing, comes first."
    sheet.subtitle(10, note)
    ranking, (first, second) = _ranking(workings), workings.firms
    columns = {
        "Firm": (second.column("firm"), TEXT),
        "Sector": (second.column("sector"), TEXT),
        "DD, first date": (first.column("dd"), DD),
        "DD, second date": (second.column("dd"), DD),
        "Change in DD": (ranking.columns(0), "+0.00;-0.00"),
        "PD, first date": (first.column("pd"), PD),
        "PD, second date": (second.column("pd"), PD),
        "Put, first date": (first.column("put"), AMOUNT),
        "Put, second date": (second.column("put"), AMOUNT),
        "Flag, second date": (second.column("flag"), TEXT),
    }
    ranks = ranking.columns(2).ref
    rows = [
        [
            Expression(f'=IF(COUNT({ranks})<{rank},"",INDEX({area.ref},MATCH({rank},{ranks},0)))')
            for area, _ in columns.values()
        ]
        for rank in range(1, _MOVERS + 1)
    ]
    styles = [look.PLAIN.but(number_format=form) for _, form in columns.values()]
    table = sheet.table(3, 0, list(columns), rows, [*styles[:-1], look.PLAIN.but(align="center")], "movers")
    rule_rows(sheet, table.body)
    points: list[list[Cell]] = [["Firm", *_DATES]]
    points += [
        [
            Expression(f"={table.body.cell(row).ref}"),
            *(point(table.body.cell(row, column).ref) for column in (2, 3)),
        ]
        for row in range(_MOVERS)
    ]
    feed = workings.cells("Chart: movers", points, "chart_movers", "0.0000")
    place = sheet.area(table.last_row + 2, 0, _CHART_ROWS, 10)
    sheet.charts.append(columns_chart("Distance to default at the two dates", place, feed, _AXES["dd"]))
    return sheet
