"""The Inputs and Banks sheets."""

from finstab_xl import limits
from finstab_xl.jobs.fund.inputs import FIGURES
from finstab_xl.jobs.fund.results import RECOVERY_LABELS
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.measures.fund.banks import DEFAULT_CONFIDENCE, FUND_OPTIONS
from finstab_xl.measures.fund.cases import RECOVERIES, STATES
from finstab_xl.templates import parts
from finstab_xl.templates.guards import blank_as_text
from finstab_xl.templates.parts import Setting, between, one_of

ROOM = 1000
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
ARGUMENTS = f"banks,used_pd,used_rho,{CONFIDENCE},used_options"
_STATE_CHECK = (
    '=IF(ISNA(MATCH(state,state_names,0)),"Error: choose a state from the list.",'
    'IF(ISNA(MATCH(horizon,{1,2,3},0)),"Error: choose a horizon of 1, 2 or 3 years.",'
    'IF(AND(state_figures<>"typed",state_figures<>"calibrated"),"Error: choose typed or calibrated figures.",'
    'IF(COUNT(used_states)<21,"Error: some of the "&state_figures&" figures on States are missing.",'
    'IF(OR(MIN(used_states)<0,MAX(used_states)>1),"Error: the figures on States must be from 0 to 1.","OK")))))'
)


def typed_option(name: str, options: str = "options") -> str:
    return f'VLOOKUP("{name}",{options},2,FALSE)'


def result_of(name: str) -> str:
    """One figure of DIF_RESULTS, as part of an array formula."""
    # By position, because LibreOffice's VLOOKUP does not find text in an add-in's result.
    row = {"expected_loss_ratio": 6, "credit_share": 8, "liquidity_share": 9, "exhaustion_probability": 13}[
        name
    ]
    return f"INDEX(DIF_RESULTS({ARGUMENTS}),{row},2)"


def inputs_sheet(banks: Area) -> Sheet:
    sheet = Sheet("Inputs", landscape=False)
    sheet.title("Inputs", [32, 18, 76])
    sheet.subtitle(
        3, "Pick a state and a horizon, or type your own PD and correlation. Rates are fractions or %."
    )
    figure = look.KEY_FIGURE.but(number_format="0.000%", align="right")
    sheet.put(3, 0, "Target fund, over total deposits", look.KEY_FIGURE)
    sheet.put(3, 1, Expression(f"=DIF_TARGET({ARGUMENTS})"), figure, "live_target")
    sheet.paragraph(
        3, 2, 1, "Live: it follows every input. Run Monte Carlo writes the rest of the study.", look.MEANING
    )
    sheet.put(4, 0, "Chance that today's fund runs out", look.KEY_FIGURE)
    runs_out = f'=IF(todays_fund="","no fund given",{result_of("exhaustion_probability")})'
    sheet.array(sheet.area(4, 1), runs_out, figure, "live_exhaustion")
    sheet.paragraph(4, 2, 1, "Over the horizon. Today's fund is the last option below.", look.MEANING)

    findings = [
        ("State and horizon", _STATE_CHECK),
        ("Banks and settings", parts.overflow(banks, f'=FINSTAB_CHECK("DIF_TARGET",{ARGUMENTS})')),
    ]
    sheet.names["input_checks"] = checks = parts.checks(sheet, 6, 3, findings, lines=5)
    del sheet.heights[checks.row]
    parts.settings(sheet, 10, "Scenario", _scenario())
    _figures_in_use(sheet, 18)

    values = {name: option.default for name, option in FUND_OPTIONS.items()}
    values |= {"per_bank": True, "fund": _EXAMPLE_FUND} | dict.fromkeys(RECOVERIES)
    notes = dict.fromkeys(RECOVERIES, " Blank for the state's.") | {
        "fund": " The example is invented: 3.4% of them."
    }
    options = [
        Setting(
            name,
            values[name],
            option.help + notes.get(name, ""),
            rule=_RULES.get(name, _SHARE),
            name="todays_fund" if name == "fund" else None,
        )
        for name, option in FUND_OPTIONS.items()
    ]
    parts.settings(sheet, 25, "Option", options, "options")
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
            "typed: the table on States, which starts as the paper's. calibrated: from the calibration sheets.",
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
    sheet.header(top, 0, ["Figures in use", "Value", "Taken from"])
    for row, (name, (text, typed, column, form, exceptions)) in enumerate(figures.items(), top + 1):
        value = f'=IF({typed}="",INDEX(used_states,MATCH(state,state_names,0),{column}),{typed})'
        years = '&", "&horizon&IF(horizon=1," year"," years")' if name == "pd" else ""
        source = f'=IF({typed}="",state{years}&" ("&state_figures&" states)","Your own figure"){exceptions}'
        sheet.put(row, 0, text, look.KEY_FIGURE)
        sheet.put(row, 1, Expression(value), look.KEY_FIGURE.but(number_format=form), f"used_{name}")
        sheet.put(
            row,
            2,
            Expression(source),
            look.TEXT.but(ruled=True, indented=True, wrap=False),
            f"source_of_{name}",
        )


def banks_sheet() -> Sheet:
    sheet = Sheet("Banks", freeze=(4, 1))
    sheet.title("Banks", [26, *[18] * 8, 9, 9, 9, 9])
    sheet.paragraph(
        1,
        0,
        13,
        "Invented banks, in NGN billions. Paste your own over them, and clear any left below.",
        look.ALERT,
    )
    sheet.paragraph(
        2,
        0,
        13,
        "Columns are found by name, in any order. Give each bank its four asset classes, or an lgd (loss over insured "
        "deposits), which then takes precedence. pd (over the whole horizon) and rho are optional. To use the "
        "one-year PDs on F Banks, paste them as values under pd, in the same order of banks. "
        "add_on is the yearly add-on of a risk-based premium. There is room for 1,000 banks.",
        look.NOTE,
    )
    header, *rows = parts.example_table("dif_banks_illustrative.csv")
    formats = ["General", *[look.AMOUNT] * 8, look.PERCENT, look.PERCENT, "0.0000", "0.000%"]
    table = parts.input_table(
        sheet, 3, 0, [[*header, "lgd", "pd", "rho", "add_on"], *rows], ROOM, formats, "banks"
    )
    sheet.validations.append((table.body.columns(1, 8), between(0, 1e18)))
    sheet.validations.append((table.body.columns(9, 4), _SHARE))
    return sheet
