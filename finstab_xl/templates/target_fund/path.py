"""The Fund path sheet: from today's fund to the target, under a premium."""

from finstab_xl.layout import look
from finstab_xl.layout.chart import Axis, Chart, Series
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.measures.fund.path import PATH_OPTIONS
from finstab_xl.templates import parts
from finstab_xl.templates.parts import Setting, between, one_of
from finstab_xl.templates.target_fund.losses import NO_DECIMALS_IF_LARGE

YEARS = 20
# LibreOffice passes a lone blank cell as 0, so a blank goes in as empty text.
PATH_ARGUMENTS = (
    'banks,IF(ISBLANK(todays_fund),"",todays_fund),path_target,IF(ISBLANK(premium_rate),"",premium_rate)'
)
_FINE = "0.000%"
# The example's value, the number format and the rule. Growth, return and costs are invented.
TYPED_OPTIONS = {
    "premium": ("flat", "General", one_of("flat", "risk_based")),
    "assessment_base": ("total", "General", one_of("total", "insured")),
    "deposit_growth": (0.05, look.PERCENT, between(-0.99, 1)),
    "investment_return": (0.08, look.PERCENT, between(-0.99, 1)),
    "cost_ratio": (0.0005, _FINE, between(0, 1)),
    "remitted_share": (0.8, "0.0%", between(0, 1)),
    "surplus": ("operating", "General", one_of("operating", "total")),
    "target_year": (10, "0", between(1, 100, "integer")),
}
_WIDTH = 11
_COLUMNS = {
    "Year": "0",
    **dict.fromkeys(
        ("Total deposits", "Premiums", "Investment income", "Costs", "Losses", "Remitted", "Fund"),
        look.AMOUNT,
    ),
    "Fund ratio": _FINE,
    "Target": _FINE,
    "Gap to the target": look.AMOUNT,
}


def path_sheet(workings: Sheet) -> Sheet:
    sheet = Sheet("Fund path", landscape=False)
    sheet.title("The path to the target", [26, *[13] * (_WIDTH - 1)])
    sheet.paragraph(
        1,
        0,
        _WIDTH,
        "Growth, return and costs are invented. In the study, premiums run from 0.3% to 0.6% of total deposits and "
        "80% of the operating surplus is remitted. Today's fund is on Inputs, and add-ons are on Banks.",
        look.ALERT,
    )
    summary = workings.names["path_summary_table"].body.columns(1)
    loss = '=IF(own_loss="",live_expected_loss_ratio/horizon,own_loss)'
    figures = [
        (
            "Years to the target",
            f"={summary.cell(0).ref}",
            "0",
            "years_to_target",
            "The first year that ends at or above it.",
        ),
        (
            "Rate that reaches it in time",
            f"={summary.cell(1).ref}",
            _FINE,
            "required_rate",
            "The flat or base rate, for target_year.",
        ),
        ("Today's fund ratio", f"={summary.cell(3).ref}", _FINE, None, "Over total deposits."),
        (
            "Target in use",
            '=IF(own_target="",live_target,own_target)',
            _FINE,
            "path_target",
            "The live target, unless you type one below.",
        ),
        (
            "Yearly loss in use",
            loss,
            _FINE,
            "path_loss",
            "The expected loss over the horizon in years, unless you type one below.",
        ),
    ]
    for row, (text, formula, form, name, note) in enumerate(figures, 3):
        sheet.put(row, 0, text, look.KEY_FIGURE)
        sheet.put(row, 1, Expression(formula), look.KEY_FIGURE.but(number_format=form, align="right"), name)
        sheet.paragraph(row, 2, _WIDTH - 2, note, look.MEANING)
    check = f'=FINSTAB_CHECK("DIF_FUND_PATH",{PATH_ARGUMENTS},used_summary_options)'
    sheet.names["path_check"] = parts.checks(sheet, 9, _WIDTH, [("Path", check)], lines=2)

    share = between(0, 1)
    own = [
        Setting(
            "Premium rate",
            0.006,
            "Yearly: the flat rate, or the base rate under add-ons.",
            _FINE,
            share,
            "premium_rate",
        ),
        Setting(
            "Your own target",
            None,
            "Over total deposits. Blank for the live target.",
            _FINE,
            share,
            "own_target",
        ),
        Setting(
            "Your own yearly loss",
            None,
            "Over total deposits. Blank for the expected loss.",
            _FINE,
            share,
            "own_loss",
        ),
    ]
    options = [
        Setting(name, value, PATH_OPTIONS[name].help, form, rule)
        for name, (value, form, rule) in TYPED_OPTIONS.items()
    ]
    sheet.header(12, 0, ["Assumption", "Value"])
    for row, item in enumerate([*own, *options], 13):
        sheet.put(row, 0, item.label, look.CELL)
        cell = sheet.put(
            row, 1, item.value, look.INPUT.but(number_format=item.number_format, align="right"), item.name
        )
        sheet.validations.append((cell, item.rule or {}))
        sheet.paragraph(row, 2, _WIDTH - 2, item.note, look.MEANING)
    typed = sheet.names["path_options"] = sheet.area(13 + len(own), 0, len(options), 2)

    place = sheet.area(typed.last_row + 2, 0, 18, _WIDTH)
    header = sheet.header(place.last_row + 2, 0, list(_COLUMNS))
    table = sheet.names["fund_path"] = sheet.area(header.row + 1, 0, YEARS + 1, _WIDTH)
    source = workings.names["path_table"].body
    for column, form in enumerate(_COLUMNS.values()):
        style = look.CELL.but(number_format=form, align="right" if column else "center")
        sheet.array(table.columns(column), f"={source.columns(column).ref}", style)
    sheet.highlights.append((table, NO_DECIMALS_IF_LARGE))
    sheet.charts.append(
        Chart(
            "The fund and its target",
            "line",
            place,
            table.columns(0),
            (
                Series(header.cell(0, 8), table.columns(8), look.BLUE, markers=True),
                Series(header.cell(0, 9), table.columns(9), look.RED, dashed=True),
            ),
            x=Axis("Years from today", "0"),
            y=Axis("Over total deposits", "0.0%"),
        )
    )
    return sheet
