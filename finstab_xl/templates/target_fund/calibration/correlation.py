"""Appendices B and C: the correlation of share returns in each state."""

from finstab_xl.layout import look
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates import parts
from finstab_xl.templates.guards import na_as_text
from finstab_xl.templates.target_fund.calibration.shared import STATES, dated, labels, start

_MONTHS, _BANKS = 600, 30
_TABLE_6 = ((0.4542, "2013 to 2014"), (0.5103, "2008 to 2014"), (0.4678, "2002 to 2009"))


def sheets() -> list[Sheet]:
    data = start(
        "B Returns",
        "Appendix B: banks' share returns",
        [13, *[9] * _BANKS],
        "Monthly returns as fractions, one bank to a column. Leave a month without a return blank. "
        f"EQUITY_RETURNS turns prices into returns. There is room for {_MONTHS} dates and {_BANKS} banks.",
        "Invented returns. Paste your own over them, and clear any that are left.",
        span=13,
    )
    data.freeze = (4, 1)
    header, *rows = dated("dif_returns_invented.csv", 0)
    header += [None] * (_BANKS + 1 - len(header))
    returns = parts.input_table(
        data, 3, 0, [header, *rows], _MONTHS, [look.DATE, *[look.PERCENT] * _BANKS], "share_returns"
    )
    data.validations.append((returns.body.columns(1, _BANKS), parts.between(-1, 100)))
    data.print_titles = data.area(3, 0)
    data.print_area = data.area(0, 0, len(rows) + 4, 13)

    sheet = start(
        "C Correlation",
        "Appendices B and C: asset correlation by state",
        [22, 11, 11, 15, 15, 15, 15, 17],
        "rho is the mean correlation over all pairs of banks on B Returns, within each state's years from E States. "
        "Its square root is the weight of the common factor (equation 9C).",
        "The example's returns are invented, so its correlations differ from the study's.",
    )
    sheet.header(
        9, 0, ["State", "From", "To", "rho", "Common weight", "Own weight", "Study, Table 6", "Study's years"]
    )
    labels(sheet, 10, 0, STATES)
    style = look.CELL.but(number_format="0.0000")
    findings = []
    for index, state in enumerate(STATES):
        row, line = 10 + index, 11 + index
        sheet.grid(row, 1, [[Expression(f"=INDEX(state_years,{index + 1},{end})") for end in (1, 2)]])
        window = f'"from="&B{line}&"-01-01; to="&C{line}&"-12-31"'
        formula = f"=EQUITY_CORRELATION({na_as_text('share_returns')},{window})"
        sheet.array(sheet.area(row, 3), formula, look.KEY_FIGURE.but(number_format="0.0000"))
        sheet.grid(row, 4, [[Expression(f"=SQRT(D{line})"), Expression(f"=SQRT(1-D{line})")]], style)
        sheet.grid(row, 6, [_TABLE_6[index]], style.but(align="right"))
        check = f'FINSTAB_CHECK("EQUITY_CORRELATION",share_returns,{window})'
        negative = '"Error: the model needs a correlation of 0 or more."'
        sign = f'IF(COUNTIF(D{line},"<0")>0,{negative},{check})'
        findings.append((state, parts.overflow(returns, sign) if index == 0 else sign))
    sheet.names["calibrated_rho"] = sheet.area(10, 3, 3)
    last = f"MAX({returns.body.columns(0).ref})"
    stale = '"Warning: the returns and the series on E Macro, which set the years, end in different years."'
    findings.append(("Last year", f'=IF({last}>10000,IF(YEAR({last})=C11,"OK",{stale}),"OK")'))
    parts.checks(sheet, 3, 8, findings, lines=3)
    return [data, sheet]
