"""Appendix G: recovery rates and insured shares of past closures."""

from finstab_xl.layout import look
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates import parts
from finstab_xl.templates.guards import blank_as_text, number_or_na
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.kit.settings import Setting, between, one_of
from finstab_xl.templates.target_fund.calibration.shared import (
    KEY_PERCENT,
    PERCENT,
    STATES,
    STUDY,
    WORKING,
    data_sheet,
    dated,
    filled_column,
    gated,
    labels,
    start,
    wide_settings,
)

_ROOM = 5000
_PUBLISHED = ((0.16, 0.65, 0.12), (0.19, 0.80, 0.14), (0.12, 0.50, 0.09))
_CLASSES = ["Risk assets", "Physical assets", "Investments"]


def sheets(book: Book) -> list[Sheet]:
    risk = dated("dif_table4g_risk_asset_recoveries.csv", 1)
    risk[0] = ["bank", "closed", "book_value", "recovered"]
    investments = [
        [bank, None if value == "NA" else value, got]
        for bank, got, value in parts.example_table("dif_table5g_investment_recoveries.csv")
    ]
    investments[0] = ["bank", "book_value", "recovered"]
    deposits = [
        [bank, "merchant" if "Merchant" in bank else "other", total / 1e6, insured / 1e6]
        for bank, _, total, _, insured in parts.example_table("dif_table6g_deposits_at_closure.csv")[1:]
    ]
    source = f"The example has real closures in Nigeria from 1994 to 2006, in NGN millions, from {STUDY}."
    tables = (
        (
            "risk_closures",
            "G Risk assets",
            "Risk assets of closed banks, and recoveries net of expenses",
            risk,
        ),
        (
            "investment_closures",
            "G Investments",
            "Investments of closed banks, and recoveries net of expenses",
            investments,
        ),
        (
            "closure_deposits",
            "G Deposits",
            "Deposits of closed banks",
            [["bank", "type", "total", "insured"], *deposits],
        ),
    )
    data = [
        data_sheet(
            book,
            name,
            title,
            f"{note}. {source}",
            rows,
            (_ROOM, 6),
            ["General", look.DATE if rows is risk else "General", "General"],
        )
        for name, title, note, rows in tables
    ]
    return [*data, _rates(book)]


def _rates(book: Book) -> Sheet:
    sheet = start(
        book,
        "G Recovery",
        "Appendix G: recovery rates by state",
        [38, *[15] * 6],
        "Through the cycle is the rate over all closures. In a crisis, every class falls in the proportion that risk "
        "assets did. Current is midway between the two. The study, of Nigeria in 2014, rounds at each step.",
        "risk_check",
        ["risk_closures", "investment_closures", "closure_deposits"],
    )
    for name, table, heading in (
        ("risk_recovered", "risk_closures", "recovered"),
        ("risk_book", "risk_closures", "book*"),
        ("closure_dates", "risk_closures", "closed"),
        ("investment_recovered", "investment_closures", "recovered"),
        ("investment_book", "investment_closures", "book*"),
        ("closure_insured", "closure_deposits", "insured"),
        ("closure_total", "closure_deposits", "total"),
        ("closure_types", "closure_deposits", "type"),
    ):
        sheet.formulas[name] = f"={filled_column(table, heading)}"
    wide_settings(
        sheet,
        9,
        "Setting",
        [
            Setting(
                "Crisis closures from",
                2000,
                "A year. The study takes 2000.",
                rule=between(1900, 2200, "integer"),
                name="recovery_from",
            ),
            Setting(
                "Crisis closures to",
                2009,
                "The study's crisis ends in 2009.",
                rule=between(1900, 2200, "integer"),
                name="recovery_to",
            ),
            Setting(
                "Highest believable rate",
                1,
                "Higher rates are left out.",
                "0%",
                between(0.01, 100),
                "recovery_max",
            ),
            Setting(
                "Physical assets, through the cycle",
                0.8,
                "The study's assumption.",
                "0%",
                between(0, 1),
                "physical_rate",
            ),
            Setting(
                "Average",
                "mean",
                "pooled weighs by book value.",
                rule=one_of("mean", "pooled"),
                name="recovery_average",
            ),
        ],
    )
    cap = '"max_rate="&recovery_max'
    crisis = f'{cap}&"; from="&recovery_from&"; to="&recovery_to'
    risk = f"{blank_as_text('risk_recovered')},{blank_as_text('risk_book')}"
    merchant = 'IF((closure_types="merchant")*ISNUMBER({0}),{0},"")'
    cases = {
        "Risk assets, all closures": f"{risk},{cap}",
        "Risk assets, crisis closures": f"{risk},{crisis},closure_dates",
        "Investments": f"{blank_as_text('investment_recovered')},{blank_as_text('investment_book')},{cap}",
        "Insured share of deposits, all banks": f"{blank_as_text('closure_insured')},{blank_as_text('closure_total')}",
        "Insured share, merchant banks": f"{merchant.format('closure_insured')},{merchant.format('closure_total')}",
    }
    sheet.put(16, 0, "From the closures", look.HEADING)
    sheet.header(17, 0, ["Sample", "Mean", "Pooled", "Median", "Error of mean", "Closures", "Left out"])
    labels(sheet, 18, 0, list(cases))
    checks = ("risk_check", "crisis_check", "investments_check", "deposits_check", "deposits_check")
    tables = ("risk_closures", "risk_closures", "investment_closures", "closure_deposits")
    for check, table, (text, arguments) in zip(checks, tables, cases.items(), strict=False):
        book.check(check, text, f'FINSTAB_CHECK("DIF_RECOVERY",{arguments})', needs=[table], optional=True)
    for row, (check, arguments) in enumerate(zip(checks, cases.values(), strict=True), 18):
        # One call gives a header and six rows of names and values; their values are laid across.
        call = gated(check, f"DIF_RECOVERY({arguments})")
        if row == 22:
            call = f'=IF(SUM(IFERROR(--(closure_types="merchant"),0))=0,"",DIF_RECOVERY({arguments}))'
        work = sheet.array(sheet.area(17, 2 * row - 16, 7, 2), call, WORKING)
        cells = [Expression(f"={work.cell(index + 1, 1).a1}") for index in range(6)]
        sheet.grid(row, 1, [cells[:4]], PERCENT.but(number_format="0.0%"))
        sheet.grid(row, 5, [cells[4:]])
    sheet.names["closure_rates"] = sheet.area(18, 1, 5, 6)
    sheet.put(16, 20, "Workings of the five samples", WORKING)

    def average(line: int) -> str:
        return f'INDEX(B{line}:C{line},MATCH(recovery_average,{{"mean","pooled"}},0))'

    sheet.put(24, 0, "Calibrated recovery rates", look.HEADING)
    sheet.header(25, 0, ["State", *_CLASSES, *(f"Study: {name.lower()}" for name in _CLASSES)])
    labels(sheet, 26, 0, STATES)
    rows = [
        [f"=IF(COUNT({column}28:{column}29)=2,AVERAGE({column}28:{column}29),NA())" for column in "BCD"],
        [f"={average(19)}", f"={number_or_na('physical_rate')}", f"={average(21)}"],
        [
            f"={average(20)}",
            "=IF(COUNT(C28,B29)=2,C28*B29/B28,NA())",
            "=IF(COUNT(D28,B29)=2,D28*B29/B28,NA())",
        ],
    ]
    sheet.grid(
        26,
        1,
        [[Expression(f'=IFERROR({own[1:]},"")') for own in row] for row in rows],
        KEY_PERCENT.but(number_format="0.0%"),
        "calibrated_recovery",
    )
    sheet.grid(26, 4, _PUBLISHED, PERCENT.but(number_format="0%"))
    finding = (
        'IF(COUNT(calibrated_recovery)<9,"Error: a rate on G Recovery is missing.",IF(MAX(calibrated_recovery)>1,'
        '"Error: a calibrated rate is above 100%.",IF(INDEX(calibrated_recovery,3,1)>INDEX(calibrated_recovery,2,1),'
        '"Warning: crisis closures recovered more than the rest.","OK")))'
    )
    sheet.put(15, 20, Expression(f"={finding}"), WORKING, "recovery_finding")
    book.check(
        "recovery_check",
        "Recovery rates",
        "recovery_finding",
        needs=["risk_closures", "investment_closures"],
        optional=True,
    )
    sheet.print_area = sheet.area(0, 0, 30, 7)
    return sheet
