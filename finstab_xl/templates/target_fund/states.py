"""The States sheet: the typed figures, the calibrated ones, and those in use."""

from finstab_xl.jobs.fund.counted import COUNTED_TWICE
from finstab_xl.jobs.fund.results import RECOVERY_LABELS
from finstab_xl.layout import look
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.measures.fund.cases import PUBLISHED_STATES, RECOVERIES, STATES
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.kit.settings import between
from finstab_xl.templates.target_fund.inputs import CALIBRATED, COUNTED, typed_option

_HEADER = ["State", "PD, 1 year", "PD, 2 years", "PD, 3 years", "Correlation", *RECOVERY_LABELS.values()]
_FORMATS = [*[look.PERCENT] * 3, "0.0000", *["0.0%"] * 3]
# The end of each range's name, with its first column and width in the tables.
_PARTS = {"pd": (1, 3), "rho": (4, 1), "recovery": (5, 3)}


def state_inputs_sheet(book: Book) -> Sheet:
    sheet = Sheet("States", role="input", purpose="PD, correlation and recoveries in each state")
    sheet.title("States of the economy", [20, *[14] * 7])
    sheet.subtitle(
        8,
        "The typed figures are those of O'Keefe and Ufier (2016) for Nigeria in 2014. Type your own over them, or set "
        "Figures of the states to calibrated on Inputs to use those of the lettered sheets, or to counted for the "
        "PDs and correlation of Failure fit. PDs are cumulative.",
    )
    sheet.put(3, 0, "Typed", look.HEADING)
    inputs = [look.CELL, *(look.INPUT.but(number_format=form) for form in _FORMATS)]
    rows = [[state, *figures] for state, figures in zip(STATES, PUBLISHED_STATES, strict=True)]
    typed = sheet.table(4, 0, _HEADER, rows, inputs).body
    sheet.validations.append((typed.columns(1, 7), between(0, 1)))
    sheet.names["state_names"] = typed.columns(0)

    places = [(part, column + 1) for part, (_, width) in _PARTS.items() for column in range(width)]
    when = CALIBRATED | {"recovery": CALIBRATED[RECOVERIES[0]]}

    def each(formula: str, counted: bool = False) -> list[list[object]]:
        def cell(part: str, row: int, at: int) -> Expression:
            own = formula.format(place := f"{part},{row},{at}", when[part])
            if counted and part != "recovery":
                own = f"=IF({COUNTED},INDEX(counted_{place}),{own[1:]})"
            return Expression(own)

        return [[state, *(cell(part, row, at) for part, at in places)] for row, state in enumerate(STATES, 1)]

    sheet.put(9, 0, "Calibrated", look.HEADING)
    sheet.table(10, 0, _HEADER, each("=INDEX(calibrated_{0})"), ["General", *_FORMATS])
    book.banner(
        sheet,
        14,
        8,
        ["share_returns", "macro_data", "risk_closures", "investment_closures"],
        "feeds the calibrated figures",
    )
    sheet.put(15, 0, Expression('="In use: "&state_figures'), look.HEADING)
    choice = '=IF({1},INDEX(calibrated_{0}),IF(INDEX(state_{0})="","",INDEX(state_{0})))'
    used = sheet.table(
        16, 0, _HEADER, each(choice, counted=True), ["General", *_FORMATS], style=look.KEY_FIGURE
    ).body
    for part, (first, width) in _PARTS.items():
        sheet.names[f"state_{part}"] = typed.columns(first, width)
    sheet.names["used_states"] = used.columns(1, 7)

    findings = [
        ("ISNA(MATCH(state,state_names,0))", '"Error: choose a state on Inputs."'),
        ("ISNA(MATCH(horizon,{1,2,3},0))", '"Error: choose a horizon of 1, 2 or 3 years on Inputs."'),
        (
            'AND(state_figures<>"typed",state_figures<>"calibrated",state_figures<>"counted")',
            '"Error: choose typed, calibrated or counted figures on Inputs."',
        ),
        (
            f"AND({COUNTED},COUNT(counted_rho)<3)",
            '"Error: counted figures need a PD and a correlation on Failure fit."',
        ),
    ]
    swaps = []
    for row, state in enumerate(STATES):
        line, pds, rho = (
            used.rows(row).columns(1, 7).a1,
            used.rows(row).columns(1, 3).a1,
            used.cell(row, 4).a1,
        )
        place = f'States!"&ADDRESS(ROW({typed.cell(row, 1).a1}),2,4)&" ({state})'
        wrong = f'"Error: the row of {place} or its calibration needs seven figures from 0 to 1."'
        findings.append((f"OR(COUNT({line})<7,MIN({line})<0,MAX({line})>1)", wrong))
        swapped = f'"Warning: in the row of {place}, PD and correlation look swapped or mistyped."'
        swaps.append((f'FINSTAB_CHECK("VASICEK_PD",MAX({pds}),{rho})&""<>"OK"', swapped))
    partly = f"AND({when['pd']},NOT(AND({when['rho']},{when['recovery']})))"
    findings += [*swaps, (partly, '"Warning: a calibration has no data, so its typed figures stay in use."')]
    off = f'ISNUMBER(MATCH(LOWER({typed_option("systemic")}&""),{{"false","0","no","off"}},0))'
    twice = f"AND({COUNTED},NOT(AND({typed_option('liquidity_band')}=1,{off})))"
    findings.append((twice, f'"Warning: {COUNTED_TWICE}."'))
    verdict = "".join(f"IF({test},{text}," for test, text in findings) + '"OK"' + ")" * len(findings)
    sheet.names["states_finding"] = sheet.paragraph(21, 0, 8, Expression(f"={verdict}"), look.NOTE)
    book.check("states_check", "States of the economy", "states_finding")
    return sheet
