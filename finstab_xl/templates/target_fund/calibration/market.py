"""Appendix B: each bank's correlation with the market, which is its weight on the common factor."""

from finstab_xl.layout import look
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.target_fund.calibration.shared import (
    STATES,
    WORKING,
    data_sheet,
    dated,
    gated,
    labels,
    start,
    worst_of,
)
from finstab_xl.templates.target_fund.inputs import sound

_BANKS, _PRINTED = 199, 20
_FIGURE = look.CELL.but(number_format="0.0000", align="right")


def sheets(book: Book) -> list[Sheet]:
    note = "The market's returns, as fractions. Give them for the dates of B Returns."
    example = dated("dif_market_invented.csv", 0)
    data = data_sheet(book, "market_returns", "B Market", note, example, (6000, 2), [look.DATE, look.PERCENT])
    sheet = start(
        book,
        "B Loadings",
        "Appendix B: correlation with the market",
        [44, 18, 18, 18],
        "If the market is the common factor, a bank's correlation with it is the factor's weight (equation 12B), and "
        "its square is that bank's rho. This is a cross-check: the states use the mean over pairs, from C Correlation. "
        "Banks that are a large part of the index overstate their correlation with it.",
        "market_check",
        ["share_returns", "market_returns", "macro_data"],
    )
    sheet.header(5, 0, ["Mean over the banks", *STATES])
    labels(
        sheet, 6, 0, ["Correlation with the market", "Its square: the rho that it implies", "rho from pairs"]
    )
    sheet.header(10, 0, ["Each bank's correlation with the market", *STATES])
    firms = f"TRANSPOSE(INDEX(share_returns,1,2):INDEX(share_returns,1,{_BANKS + 1}))"
    sheet.array(sheet.area(11, 0, _BANKS), gated("market_check", f'{firms}&""'), look.PLAIN)
    findings = []
    for column in range(1, len(STATES) + 1):
        first, last = (f"INDEX(state_years,{column},{end})" for end in (1, 2))
        text = f'="output=correlation; pad_columns={_BANKS}; from="&{first}&"-01-01; to="&{last}&"-12-31"'
        given = (
            f"share_returns_cells,market_returns_cells,{sheet.put(column, 8, Expression(text), WORKING).a1}"
        )
        check = f'=IF(market_check_ready,FINSTAB_CHECK("EQUITY_BETA",{given}),"")'
        findings.append(found := sheet.array(sheet.area(column, 9), check, WORKING).a1)
        call = f'=IF(OR({found}="",LEFT({found},5)="Error"),"",EQUITY_BETA({given}))'
        row = sheet.array(sheet.area(column, 10, 1, _BANKS), call, WORKING).a1
        shown = f'=TRANSPOSE(IF(ISNUMBER({row}),{row},""))'
        own = sheet.array(sheet.area(11, column, _BANKS), shown, _FIGURE.but(ruled=False)).a1
        means = [f"AVERAGE({own})", f"SUMSQ({own})/COUNT({own})", f"INDEX(calibrated_rho,{column},1)"]
        sheet.grid(6, column, [[Expression(f'=IF(COUNT({own})=0,"",{mean})')] for mean in means], _FIGURE)
    sheet.names["market_correlation"] = sheet.area(6, 1, 2, 3)
    sheet.put(4, 9, Expression(f"={worst_of(findings)}"), WORKING, "market_finding")
    book.check(
        "market_check",
        "Correlation with the market",
        "market_finding",
        needs=["market_returns", "share_returns"],
        optional=True,
        places={"returns": "share_returns", "market": "market_returns"},
        unless=[(f"NOT({sound('macro_check')})", "Not used: it waits for the years on E States.")],
    )
    sheet.print_area, sheet.landscape = sheet.area(0, 0, 11 + _PRINTED, 4), False
    return [data, sheet]
