"""The stress test: its shocks and exposures, and its results by sector and by firm."""

from finstab_xl.cells.values import Grid
from finstab_xl.layout import look
from finstab_xl.layout.chart import Axis
from finstab_xl.layout.sheet import Sheet
from finstab_xl.templates import parts
from finstab_xl.templates.distance_to_default.charts import columns_chart, sector_feed
from finstab_xl.templates.distance_to_default.results import AMOUNT, DD, PD, TEXT, heading, shown
from finstab_xl.templates.distance_to_default.workings import DATE_NAMES, FIRMS, SECTORS, Workings

_SHOCK_ROOM, _LENDER_ROOM, _BORROWER_ROOM = 8, 8, 10
_SHOCKS: Grid = [
    ["Applies to", "Share price", "Volatility", "Liabilities", "Rate"],
    ["All", -0.1, None, None, 0.02],
    ["Oil and gas", -0.4, 0.5, 0.1],
    ["Manufacturing", -0.35, 0.5, 0.1],
    ["Bank 03", -0.2, 0.25],
]
_BORROWERS = ["Banks", "Oil and gas", "Manufacturing", "Financial services", "General services"]
_EXPOSURES: Grid = [
    ["Lender", *_BORROWERS, *[None] * (_BORROWER_ROOM - len(_BORROWERS))],
    ["Banks", 0.05, 0.7, 0.55, 0.3, 0.6],
    ["Financial services", 0.002, 0.02, 0.005, None, 0.05],
]
_STAGES = {"": "before", "_shocked": "after shocks", "_stressed": "after transmission"}
_FIGURES = [
    *(
        (f"{title} {stage}", name + suffix, form)
        for title, name, form in (("DD", "dd", DD), ("PD", "pd", PD), ("Put", "put", AMOUNT))
        for suffix, stage in _STAGES.items()
    ),
    ("Loss from borrowers", "passed_loss", AMOUNT),
]
_WIDTH = len(_FIGURES) + 1


def stress_sheet(workings: Workings) -> Sheet:
    sheet = Sheet("Stress", freeze=(1, 0), landscape=False)
    sheet.title("Stress test", [20, *[13] * (_WIDTH - 1)])
    sheet.paragraph(
        1, 0, _WIDTH, "INVENTED SHOCKS AND EXPOSURES: replace them with your own, or clear them.", look.ALERT
    )

    sheet.put(6, 0, "Shocks", look.HEADING)
    note = (
        "Name a firm, a sector or All. Share price, asset volatility and liabilities change by that percentage, and "
        "the rate by that many points. Rows that reach the same firm compound. A blank is no shock. "
        "A rate shock alone moves little, since share prices are held: pair it with a fall in prices."
    )
    sheet.paragraph(7, 0, _WIDTH, note, look.NOTE)
    shocks = parts.input_table(sheet, 8, 0, _SHOCKS, _SHOCK_ROOM, [TEXT, *["+0.0%;-0.0%;0.0%"] * 4], "shocks")
    sheet.validations.append((shocks.body.columns(1, 3), parts.between(-0.9999, 4.9999)))
    sheet.validations.append((shocks.body.columns(4), parts.between(-0.25, 0.25)))

    row = shocks.last_row + 2
    sheet.put(row, 0, "Exposures", look.HEADING)
    note = (
        "The share of each borrower's liabilities (across) that each lender (down) holds. Name sectors or firms. "
        "The rise in a borrower's implicit put, times that share, comes off the lender's assets, once."
    )
    sheet.paragraph(row + 1, 0, _WIDTH, note, look.NOTE)
    borrowers, *lenders = _EXPOSURES
    sheet.header(row + 2, 0, borrowers, look.INPUT.but(bold=True, align="center", wrap=True))
    lenders = [
        [*line, *[None] * (_WIDTH - len(line))] for line in [*lenders, *[[]] * (_LENDER_ROOM - len(lenders))]
    ]
    sheet.grid(row + 3, 0, [line[:1] for line in lenders], look.INPUT.but(bold=True))
    shares = sheet.grid(row + 3, 1, [line[1:] for line in lenders], look.INPUT.but(number_format="0.0%"))
    sheet.validations.append((shares, parts.between(0, 1)))
    exposures = sheet.names["exposures"] = sheet.area(row + 2, 0, _LENDER_ROOM + 1, _WIDTH)

    finding = parts.overflow(shocks, parts.overflow(exposures, f"={workings.stress_finding}"))
    parts.checks(sheet, 3, _WIDTH, [("Shocks and exposures", finding)], lines=3)

    result, row = workings.stressed_sectors, exposures.last_row + 2
    feed = sector_feed(
        workings,
        "stress",
        [stage.capitalize() for stage in _STAGES.values()],
        [(result, f"dd{end}") for end in _STAGES],
    )
    axis, colors = Axis("Distance to default", "0.0"), (look.BLUE, look.AMBER, look.RED)
    sheet.charts.append(
        columns_chart("Weighted DD under stress", sheet.area(row, 0, 16, _WIDTH), feed, axis, colors)
    )
    heading(sheet, row + 17, "Sectors, weighted by assets before the shocks, at", DATE_NAMES[1])
    shown(sheet, row + 18, result, [("Sector", "sector", TEXT), *_FIGURES], SECTORS + 1)
    return sheet


def stressed_firms_sheet(workings: Workings) -> Sheet:
    sheet = Sheet("Stress by firm", freeze=(3, 1), landscape=False)
    sheet.title("Stress test by firm", [22, 22, *[13] * len(_FIGURES)])
    heading(sheet, 1, "At", DATE_NAMES[1])
    shown(
        sheet,
        2,
        workings.stressed_firms,
        [("Firm", "firm", TEXT), ("Sector", "sector", TEXT), *_FIGURES],
        FIRMS,
    )
    return sheet
