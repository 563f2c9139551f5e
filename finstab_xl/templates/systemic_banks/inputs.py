"""The Inputs sheet with its Checks, and the five sheets of data."""

from collections.abc import Mapping, Sequence

from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Sheet
from finstab_xl.measures.systemic.srisk import SRISK_OPTIONS
from finstab_xl.models.systemic.dsib import CATEGORIES, WEIGHTS
from finstab_xl.templates import parts
from finstab_xl.templates.market import INVENTED, dated_sheet
from finstab_xl.templates.parts import Setting, between, one_of
from finstab_xl.templates.systemic_banks.example import example
from finstab_xl.templates.systemic_banks.workings import BANKS, DAYS, MONTHS

_SHARE = between(0, 1)
_DATE = {"validate": "date", "criteria": ">", "value": 10_000, "error_message": "Enter a date."}
_RULES = {
    "method": one_of("mes", "beta", "simulated"),
    "surplus": one_of("unranked", "ranked"),
    "window": between(20, 100_000, "integer"),
    "level": between(0, 0.5),
    "min_tail_days": between(1, 100_000, "integer"),
    "factor": between(0, 1000),
    "lag_days": between(0, 730, "integer"),
    "max_age_days": between(0, 100_000, "integer"),
    "fit_window": between(250, 100_000, "integer"),
    "horizon": between(1, 756, "integer"),
    "paths": between(500, 10**7, "integer"),
    "seed": between(0, 10**15, "integer"),
}
_QUARTERS, _REPORTS = 160, 2400


def inputs_sheet(areas: Mapping[str, Area], calculators: Sequence[Area]) -> Sheet:
    sheet = Sheet("Inputs", landscape=False)
    sheet.title("Inputs", [26, 14, 92])
    sheet.subtitle(3, "Rates and weights are fractions or %. A blank option takes its default.")
    market = "=srisk_check"
    for name in ("liabilities", "market_values", "share_index", "prices"):
        market = parts.overflow(areas[name], market)
    waiting = '=IF(ISERROR(INDEX({},1,1)),"Waiting: mend the error above first.",{})'
    findings = [
        ("Market data", market),
        (
            "Indicators and weights",
            parts.overflow(areas["indicators"], waiting.format("srisk_table", "score_check")),
        ),
        ("Designation", waiting.format("score_table", "class_check")),
        *((area.sheet, f"={area.ref}") for area in calculators),
    ]
    rank = between(1, BANKS, "integer")
    general = [
        Setting(
            "Date",
            None,
            "The day of the assessment. Blank for the last day of Prices.",
            look.DATE,
            _DATE,
            "report_date",
        ),
        Setting(
            "Months",
            10,
            "Months ranked: that date and the month ends before it. The paper has 10.",
            rule=between(1, MONTHS, "integer"),
            name="months",
        ),
        Setting(
            "Top",
            8,
            "Designated: at this rank or better, both ways, in every month.",
            rule=rank,
            name="top_rank",
        ),
        Setting(
            "Watch",
            12,
            "Watch list: ever in the top, or always at this rank or better both ways.",
            rule=rank,
            name="watch_rank",
        ),
        Setting(
            "History from",
            None,
            "Run history starts here. Blank for the first month with a full window.",
            look.DATE,
            _DATE,
            "history_from",
        ),
        Setting(
            "History to",
            None,
            "Run history ends here. Blank for the last full month.",
            look.DATE,
            _DATE,
            "history_to",
        ),
    ]
    row = parts.settings(sheet, 3, "Assessment", general).last_row + 2
    block = sheet.names["checks"] = parts.checks(sheet, row, 3, findings, lines=5)
    sheet.names["main_checks"] = block.rows(0, 3)
    sheet.heights[block.row] = 100
    sheet.heights[block.last_row] = 30
    options = [
        Setting(
            name,
            option.default,
            option.help,
            rule=None if name == "skip_days" else _RULES.get(name, _SHARE),
            name=f"option_{name}",
        )
        for name, option in SRISK_OPTIONS.items()
    ]
    row = parts.settings(sheet, block.last_row + 2, "Market approach", options, "options").last_row + 2
    category = {column: name for name, columns in CATEGORIES.items() for column in columns}
    weights = [
        Setting(name, weight, f"Measures {category[column]}.", "0.0%", _SHARE)
        for column, (name, weight) in enumerate(WEIGHTS.items())
    ]
    parts.settings(sheet, row, "Indicator weights", weights, "weights")
    return sheet


def data_sheets() -> list[Sheet]:
    data = example()
    room = f"Room for {BANKS} banks and {DAYS:,} days."
    prices = (
        f"Daily closing prices, adjusted for splits. Blank before a listing, and 0 after a failure. {room}"
    )
    values = f"Market value of equity, daily or at month ends, in the unit of Liabilities. {room}"
    debts = "Book value of total liabilities at each quarter or month end, in the unit of Market values."
    return [
        dated_sheet("Prices", "Share prices", prices, data.prices, "prices", rows=DAYS)[0],
        dated_sheet(
            "Index", "Market index", "The index's daily level.", data.index, "share_index", rows=DAYS, firms=1
        )[0],
        dated_sheet("Market values", "Market values", values, data.market_values, "market_values", rows=DAYS)[
            0
        ],
        dated_sheet("Liabilities", "Liabilities", debts, data.liabilities, "liabilities", rows=_QUARTERS)[0],
        _indicators_sheet(),
    ]


def _indicators_sheet() -> Sheet:
    sheet = Sheet("Indicators", freeze=(4, 2))
    sheet.title("Supervisory indicators", [12, 24, *[19] * 6])
    note = (
        "One row for each bank at each month or quarter end, unlisted banks too. Amounts are in any one unit. "
        f"Enter 0 for none: a blank is missing. Room for {_REPORTS:,} rows; only the first are printed."
    )
    sheet.subtitle(8, note)
    sheet.paragraph(2, 0, 8, INVENTED, look.ALERT)
    formats = [
        f"{look.DATE}_W_W",
        "General",
        *["#,##0.0"] * 4,
        look.COUNT,
        look.COUNT,
    ]
    table = parts.input_table(sheet, 3, 0, example().indicators, _REPORTS, formats, "indicators")
    for columns in (table.body.columns(2), table.body.columns(4, 4)):
        sheet.validations.append((columns, between(0, 1e18)))
    sheet.print_area = sheet.area(0, 0, 34, 8)
    return sheet
