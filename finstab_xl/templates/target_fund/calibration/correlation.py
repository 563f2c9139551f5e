"""Appendices B and C: the correlation of share returns in each state."""

from finstab_xl.layout import look
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.target_fund.calibration.shared import (
    STATES,
    WORKING,
    data_sheet,
    dated,
    labels,
    start,
    worst_of,
)
from finstab_xl.templates.target_fund.inputs import sound

_TABLE_6 = ((0.4542, "2013 to 2014"), (0.5103, "2008 to 2014"), (0.4678, "2002 to 2009"))


def sheets(book: Book) -> list[Sheet]:
    note = "Banks' share returns, as fractions. Dates down, one bank to a column. For prices, see EQUITY_RETURNS."
    data = data_sheet(
        book,
        "share_returns",
        "B Returns",
        note,
        dated("dif_returns_invented.csv", 0),
        (6000, 200),
        [look.DATE, look.PERCENT],
        ["date"],
    )
    sheet = start(
        book,
        "C Correlation",
        "Appendices B and C: asset correlation by state",
        [22, 11, 11, 15, 15, 15, 15, 17],
        "rho is the mean correlation over all pairs of banks on B Returns, within each state's years from E States. "
        "Its square root is the weight of the common factor (equation 9C). The study's figures are for Nigeria.",
        "correlation_check",
        ["share_returns", "macro_data"],
    )
    sheet.header(
        9, 0, ["State", "From", "To", "rho", "Common weight", "Own weight", "Study, Table 6", "Study's years"]
    )
    labels(sheet, 10, 0, STATES)
    style = look.CELL.but(number_format="0.0000")
    for index in range(len(STATES)):
        row, line = 10 + index, 11 + index
        sheet.grid(row, 1, [[Expression(f"=INDEX(state_years,{index + 1},{end})") for end in (1, 2)]])
        window = f'"from="&B{line}&"-01-01; to="&C{line}&"-12-31"'
        check = f'=IF(correlation_check_ready,FINSTAB_CHECK("EQUITY_CORRELATION",share_returns_cells,{window}),"")'
        found = sheet.array(sheet.area(row, 10), check, WORKING).a1
        rho = (
            f'=IF(OR({found}="",LEFT({found},5)="Error"),"",EQUITY_CORRELATION(share_returns_cells,{window}))'
        )
        sheet.array(sheet.area(row, 3), rho, look.KEY_FIGURE.but(number_format="0.0000"))
        sheet.grid(
            row, 4, [[Expression(f'=IF(N(D{line})>0,SQRT({own}D{line}),"")') for own in ("", "1-")]], style
        )
        sheet.grid(row, 6, [_TABLE_6[index]], style.but(align="right"))
    sheet.names["calibrated_rho"] = sheet.area(10, 3, 3)
    last = "MAX(INDEX(share_returns,0,1))"
    stale = '"Warning: the returns and the series on E Macro, which set the years, end in different years."'
    finding = f'IF({last}>10000,IF(YEAR({last})=C11,"OK",{stale}),"OK")'
    finding = worst_of(("K11", "K12", "K13"), finding)
    finding = f'=IF(MIN(calibrated_rho)<0,"Error: the model needs a correlation of 0 or more.",{finding})'
    sheet.put(9, 10, Expression(finding), WORKING, "correlation_finding")
    waits = [(f"NOT({sound('macro_check')})", "Not used: it waits for the years on E States.")]
    book.check(
        "correlation_check",
        "Correlation",
        "correlation_finding",
        needs=["share_returns"],
        optional=True,
        places={"returns": "share_returns"},
        unless=waits,
    )
    sheet.print_area = sheet.area(0, 0, 14, 8)
    return [data, sheet]
