"""Appendix G: recovery rates and insured shares of past closures."""

from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates import parts
from finstab_xl.templates.guards import na_as_text, number_or_na
from finstab_xl.templates.parts import Setting, between, one_of
from finstab_xl.templates.target_fund.calibration.shared import (
    KEY_PERCENT,
    PERCENT,
    STATES,
    STUDY,
    WORKING,
    dated,
    labels,
    start,
)

_ROOM = 300
_PUBLISHED = ((0.16, 0.65, 0.12), (0.19, 0.80, 0.14), (0.12, 0.50, 0.09))
_CLASSES = ["Risk assets", "Physical assets", "Investments"]


def sheets() -> list[Sheet]:
    risk = dated("dif_table4g_risk_asset_recoveries.csv", 1)
    risk[0] = ["bank", "closed", "book value", "recovered"]
    investments = [
        [bank, None if book == "NA" else book, got]
        for bank, got, book in parts.example_table("dif_table5g_investment_recoveries.csv")
    ]
    investments[0] = ["bank", "book value", "recovered"]
    deposits = [
        [bank, "merchant" if "Merchant" in bank else "other", total / 1e6, insured / 1e6]
        for bank, _, total, _, insured in parts.example_table("dif_table6g_deposits_at_closure.csv")[1:]
    ]
    data = start(
        "G Closures",
        "Appendix G: past closures",
        [29, 11, 11, 11, 2, 8, 2, 26, 11, 11, 2, 8, 2, 29, 10, 11, 11, 2, 8],
        f"Real closures of Nigerian banks from 1994 to 2006, in NGN millions, from Tables 4G to 6G of {STUDY}. "
        f"Recoveries are net of "
        f"expenses. Merchant banks are those so named. Add closures below, or paste your own: there is room "
        f"for {_ROOM} in each table. A rate above the limit on G Recovery shows here, but is left out there.",
    )
    data.freeze = (4, 0)
    tables = []
    for column, title, rows, formats, name in (
        (0, "Table 4G: risk assets", risk, ["General", look.DATE], "risk_closures"),
        (7, "Table 5G: investments", investments, ["General"], "investment_closures"),
        (
            13,
            "Table 6G: deposits at closure",
            [["bank", "type", "total", "insured"], *deposits],
            ["General"] * 2,
            "closure_deposits",
        ),
    ):
        data.put(2, column, title, look.HEADING)
        table = parts.input_table(data, 3, column, rows, _ROOM, [*formats, look.AMOUNT, look.AMOUNT], name)
        data.validations.append((table.body.columns(table.width - 2), between(0, 1e18)))
        part, whole = (na_as_text(area.fixed) for area in _amounts(table))
        data.header(3, table.last_column + 2, ["rate"])
        rates = table.body.columns(table.width + 1)
        data.array(
            rates,
            f'=DIF_RECOVERY({part},{whole},"output=rates; pad_rows={_ROOM}")',
            look.PLAIN.but(number_format="0.0%", align="right"),
        )
        tables.append(table)
    data.print_area = data.area(0, 0, 52, 19)
    data.landscape = True
    data.names["closure_dates"] = tables[0].body.columns(1)
    data.names["closure_types"] = tables[2].body.columns(1)
    for table, names in zip(
        tables,
        (
            ("risk_recovered", "risk_book"),
            ("investment_recovered", "investment_book"),
            ("closure_insured", "closure_total"),
        ),
        strict=True,
    ):
        data.names.update(zip(names, _amounts(table), strict=True))
    return [data, _rates(tables)]


def _amounts(table: Area) -> tuple[Area, Area]:
    """A rate's numerator and denominator."""
    return table.body.columns(table.width - 1), table.body.columns(table.width - 2)


def _rates(tables: list[Area]) -> Sheet:
    sheet = start(
        "G Recovery",
        "Appendix G: recovery rates by state",
        [38, 14, 30, 14, 14, 14, 14],
        "Through the cycle is the rate over all closures. In a crisis, every class falls in the proportion "
        "that risk assets "
        "did. Current is midway between the two. The study rounds at each step, and this sheet does not.",
    )
    parts.settings(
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
    risk = f"{na_as_text('risk_recovered')},{na_as_text('risk_book')}"
    merchant = 'IF((closure_types="merchant")*ISNUMBER({0}),{0},"")'
    cases = {
        "Risk assets, all closures": f"{risk},{cap}",
        "Risk assets, crisis closures": f"{risk},{crisis},closure_dates",
        "Investments": f"{na_as_text('investment_recovered')},{na_as_text('investment_book')},{cap}",
        "Insured share of deposits, all banks": f"{na_as_text('closure_insured')},{na_as_text('closure_total')}",
        "Insured share, merchant banks": f"{merchant.format('closure_insured')},{merchant.format('closure_total')}",
    }
    sheet.put(16, 0, "From the closures", look.HEADING)
    sheet.header(17, 0, ["Sample", "Mean", "Pooled", "Median", "Error of mean", "Closures", "Left out"])
    labels(sheet, 18, 0, list(cases))
    for row, arguments in enumerate(cases.values(), 18):
        # One call gives a header and six rows of names and values; their values are laid across.
        call = f"DIF_RECOVERY({arguments})"
        if row == 22:
            call = f'IF(COUNTIF(closure_types,"merchant")=0,"",{call})'
        work = sheet.array(sheet.area(17, 2 * row - 16, 7, 2), f"={call}", WORKING)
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
        [f"=({column}28+{column}29)/2" for column in "BCD"],
        [f"={average(19)}", f"={number_or_na('physical_rate')}", f"={average(21)}"],
        [f"={average(20)}", "=C28*B29/B28", "=D28*B29/B28"],
    ]
    sheet.grid(
        26,
        1,
        [list(map(Expression, row)) for row in rows],
        KEY_PERCENT.but(number_format="0.0%"),
        "calibrated_recovery",
    )
    sheet.grid(26, 4, _PUBLISHED, PERCENT.but(number_format="0%"))
    findings = [
        (
            "Risk assets",
            parts.overflow(tables[0], f'FINSTAB_CHECK("DIF_RECOVERY",risk_recovered,risk_book,{cap})'),
        ),
        (
            "Investments",
            parts.overflow(
                tables[1], f'FINSTAB_CHECK("DIF_RECOVERY",investment_recovered,investment_book,{cap})'
            ),
        ),
        (
            "Deposits",
            parts.overflow(tables[2], 'FINSTAB_CHECK("DIF_RECOVERY",closure_insured,closure_total)'),
        ),
        (
            "Crisis",
            f'IF(ISERROR(B20),FINSTAB_CHECK("DIF_RECOVERY",risk_recovered,risk_book,{crisis},closure_dates),'
            'IF(ISERROR(C28),"Error: the rate on physical assets is missing.",IF(MAX(calibrated_recovery)>1,'
            '"Error: a calibrated rate is above 100%.",'
            'IF(B29>B28,"Warning: crisis closures recovered more than the rest.","OK"))))',
        ),
    ]
    parts.checks(sheet, 3, 7, findings, lines=2)
    sheet.print_area = sheet.area(0, 0, 30, 7)
    return sheet
