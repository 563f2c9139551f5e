"""The Inputs and Banks sheets."""

import datetime as dt

from finstab_xl import limits
from finstab_xl.jobs.fund.inputs import FIGURES
from finstab_xl.jobs.fund.results import RECOVERY_LABELS
from finstab_xl.layout import look
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.measures.fund.banks import DEFAULT_CONFIDENCE, FUND_OPTIONS
from finstab_xl.measures.fund.cases import RECOVERIES, STATES
from finstab_xl.templates import parts
from finstab_xl.templates.guards import blank_as_text
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.kit.checks import colour_findings
from finstab_xl.templates.kit.settings import WIDTHS, Setting, between, one_of, settings

ROOM = 5000
_SHARE = between(0, 1)
_RULES = {
    "systemic": one_of("TRUE", "FALSE"),
    "per_bank": one_of("TRUE", "FALSE"),
    "sampling": one_of("importance", "plain"),
    "factor_mean": between(-10, 10),
    "factor_sd": between(0, 10),
    "copula_df": between(1, 1000),
    "draws": between(100, limits.DRAWS, "integer"),
    "seed": between(0, 10**15, "integer"),
    "fund": between(0, 1e18),
}
# The fund was 3.4% of total deposits in December 2014; this is that share of the invented banks' deposits.
_EXAMPLE_FUND = 612
# LibreOffice passes a lone blank cell as 0, so a blank goes in as empty text.
CONFIDENCE = blank_as_text("confidence")
ARGUMENTS = f"banks_cells,used_pd,used_rho,{CONFIDENCE},used_options"
# When each figure comes from its calibration. A part without data leaves the typed figure in use.
CALIBRATED = {
    "pd": 'state_figures="calibrated"',
    "rho": 'AND(state_figures="calibrated",share_returns_state<>"empty",macro_data_state<>"empty")',
    RECOVERIES[
        0
    ]: 'AND(state_figures="calibrated",risk_closures_state<>"empty",investment_closures_state<>"empty")',
}
COUNTED = 'state_figures="counted"'
FEEDS = [
    "banks",
    "todays_fund",
    f"failure_counts if {COUNTED}",
    *(f"{name} if {CALIBRATED['rho']}" for name in ("share_returns", "macro_data")),
    *(f"{name} if {CALIBRATED[RECOVERIES[0]]}" for name in ("risk_closures", "investment_closures")),
]
_LABELS = RECOVERY_LABELS | {
    "recovery_cash": "Recovery on cash",
    "claim_rate": "Share of insured deposits claimed",
    "liquidity_band": "Band of liquidity failures",
    "systemic": "Systemic failures",
    "freeze_trigger": "Trigger of an interbank freeze",
    "freeze_dependence": "Borrowing that fails in a freeze",
    "factor_mean": "Mean of the common factor",
    "factor_sd": "Its standard deviation",
    "copula_df": "Student t copula",
    "sampling": "Sampling",
    "draws": "Draws",
    "seed": "Seed",
    "per_bank": "Banks' own PD and correlation",
    "fund": "Today's fund",
    "assumed_lgd": "Assumed loss given failure",
}


def sound(check: str) -> str:
    """A condition: the part has its data, and its check found no error."""
    return f'AND({check}_ready,LEFT({check},5)<>"Error")'


def typed_option(name: str, options: str = "options") -> str:
    return f'VLOOKUP("{name}",{options},2,FALSE)'


def inputs_sheet(book: Book) -> Sheet:
    sheet = Sheet(
        "Inputs", role="input", purpose="The scenario, today's fund and the options, with the live target"
    )
    sheet.title("Inputs", WIDTHS)
    identity = book.identity(dt.date(2026, 9, 30), "The date of the banks' figures.", ("NGN", "billion"))
    used = settings(sheet, 5, "Workbook", identity)
    used = settings(sheet, used.last_row + 2, "Scenario", _scenario())
    _figures_in_use(sheet, used.last_row + 2)
    values = {name: option.default for name, option in FUND_OPTIONS.items()} | dict.fromkeys(RECOVERIES)
    values |= {"per_bank": True, "fund": book.given("todays_fund", "today's fund", _EXAMPLE_FUND)}
    options = [
        Setting(
            _LABELS[name],
            values[name],
            option.help + " Blank for the state's." * (name in RECOVERIES),
            rule=_RULES.get(name, _SHARE),
            name={"fund": "todays_fund", "assumed_lgd": "assumed_lgd"}.get(name),
            option=name,
        )
        for name, option in FUND_OPTIONS.items()
    ]
    settings(sheet, used.last_row + 9, "Fund and model", options, "options")
    book.check(
        "fund_check",
        "Banks and settings",
        f'FINSTAB_CHECK("DIF_TARGET",{ARGUMENTS})',
        needs=["banks"],
        places={
            "banks": "banks",
            "pd": "used_pd",
            "rho": "used_rho",
            "confidence": "confidence",
            "options": "options",
        },
        unless=[('LEFT(states_check,5)="Error"', "Error: mend the states of the economy first. See Checks.")],
    )
    book.banner(sheet, 1, 4, FEEDS)
    sheet.put(2, 0, "Live target, over total deposits", look.KEY_FIGURE)
    figure = look.KEY_FIGURE.but(number_format="0.000%", align="right")
    sheet.put(2, 1, Expression("=INDEX(live_results,2,2)"), figure, "live_target")
    colour_findings(sheet, sheet.paragraph(3, 0, 4, Expression("=fund_check"), look.ALERT.but(bold=False), 3))
    return sheet


def _scenario() -> list[Setting]:
    return [
        Setting(
            "State of the economy",
            STATES[0],
            "Its figures are on States.",
            rule=one_of(*STATES),
            name="state",
        ),
        Setting("Horizon, years", 1, "1, 2 or 3.", "0", between(1, 3, "integer"), "horizon"),
        Setting(
            "Figures of the states",
            FIGURES[0],
            "typed: the table on States, which starts as Nigeria's in 2014. calibrated: from the lettered sheets. "
            "counted: from Failure fit.",
            rule=one_of(*FIGURES),
            name="state_figures",
        ),
        Setting("Your own PD", None, "Over the horizon. Blank for the state's.", look.PERCENT, _SHARE, "pd"),
        Setting("Your own asset correlation", None, "Blank for the state's.", "0.0000", _SHARE, "rho"),
        Setting(
            "Confidence",
            DEFAULT_CONFIDENCE,
            "The chance that the fund covers the loss.",
            "0.000%",
            _SHARE,
            "confidence",
        ),
    ]


def _figures_in_use(sheet: Sheet, top: int) -> None:
    def own(column: str) -> str:
        """Words about the banks that have this column filled in."""
        count = f'IFERROR(COUNT(INDEX(banks,0,MATCH("{column}",INDEX(banks,1,0),0))),0)'
        if column != "lgd":
            count = (
                f'{count}*ISNUMBER(MATCH(LOWER({typed_option("per_bank")}&""),{{"true","1","yes","on"}},0))'
            )
        return f'&IF({count}>0,"; not for the "&{count}&" with their own {column} on Banks","")'

    # The label, what is typed, the column of the states table, the number format, and the exceptions.
    figures = {
        "pd": ("Probability of default", "pd", "MATCH(horizon,{1,2,3},0)", look.PERCENT, own("pd")),
        "rho": ("Asset correlation", "rho", "4", "0.0000", own("rho")),
    } | {
        name: (RECOVERY_LABELS[name], typed_option(name), str(column), "0.0%", own("lgd"))
        for column, name in enumerate(RECOVERIES, 5)
    }
    sheet.header(top, 0, ["Figures in use", None, "Value", "Taken from"])
    for row, (name, (text, typed, column, form, exceptions)) in enumerate(figures.items(), top + 1):
        value = f'=IF({typed}="",IFERROR(INDEX(used_states,MATCH(state,state_names,0),{column}),""),{typed})'
        years = '&", "&horizon&IF(horizon=1," year"," years")' if name == "pd" else ""
        kind = f'IF({CALIBRATED.get(name, CALIBRATED[RECOVERIES[0]])},"calibrated","typed")'
        if name in ("pd", "rho"):
            kind = f'IF({COUNTED},"counted",{kind})'
        source = f'=IF({typed}="",state{years}&" ("&{kind}&" states)","Your own figure"){exceptions}'
        sheet.put(row, 0, text, look.KEY_FIGURE)
        sheet.put(row, 2, Expression(value), look.KEY_FIGURE.but(number_format=form), f"used_{name}")
        sheet.put(
            row,
            3,
            Expression(source),
            look.TEXT.but(ruled=True, indented=True, wrap=False),
            f"source_of_{name}",
        )


def banks_sheet(book: Book) -> Sheet:
    note = (
        "Columns are found by name, in any order. Give each bank its four asset classes, or an lgd (loss over insured "
        "deposits), which comes first; for banks with neither, enter the assumed loss given failure on Inputs. "
        "pd (over the whole horizon), rho and add_on (the yearly add-on of a risk-based premium) are optional. "
        "Add a column for each indicator on Scorecard."
    )
    header, *rows = parts.example_table("dif_banks_illustrative.csv")
    header = [*header, "lgd", "pd", "rho", "add_on"]
    indicators = parts.example_table("dif_indicators_invented.csv")
    lines = [header, *([*row, *[None] * 4] for row in rows)]
    table = [[*line, *own[1:]] for line, own in zip(lines, indicators, strict=True)]
    ask = "your banks, on Banks."
    widths = [26, *[17] * 8, *[9] * 4, 15]
    sheet = book.input_sheet(
        "banks",
        "Banks",
        note,
        table,
        ask=ask,
        room=(ROOM, 24),
        formats=["General"],
        widths=widths,
        header=header,
    )
    sheet.purpose = "Each bank's deposits and assets"
    return sheet
