"""The States sheet: the typed figures, the calibrated ones, and those in use."""

from finstab_xl.jobs.fund.results import RECOVERY_LABELS
from finstab_xl.layout import look
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.measures.fund.cases import STATES
from finstab_xl.templates.parts import between

# O'Keefe and Ufier (2016): PD over one to three years, correlation, and the three recovery rates.
_PUBLISHED = (
    (0.0182, 0.0261, 0.0859, 0.4542, 0.16, 0.65, 0.12),
    (0.0177, 0.0366, 0.0561, 0.5103, 0.19, 0.80, 0.14),
    (0.0492, 0.0729, 0.0770, 0.4678, 0.12, 0.50, 0.09),
)
_HEADER = ["State", "PD, 1 year", "PD, 2 years", "PD, 3 years", "Correlation", *RECOVERY_LABELS.values()]
_FORMATS = [*[look.PERCENT] * 3, "0.0000", *["0.0%"] * 3]
# The end of each range's name, with its first column and width in the tables.
_PARTS = {"pd": (1, 3), "rho": (4, 1), "recovery": (5, 3)}


def state_inputs_sheet() -> Sheet:
    sheet = Sheet("States", landscape=False)
    sheet.title("States of the economy", [24, *[14] * 7])
    sheet.subtitle(
        8,
        "The typed figures are those of O'Keefe and Ufier (2016) for Nigeria. Type your own over them, or set "
        "Figures of the states to calibrated on Inputs to use those of the calibration sheets. PDs are cumulative.",
    )
    sheet.put(3, 0, "Typed", look.HEADING)
    inputs = [look.CELL, *(look.INPUT.but(number_format=form) for form in _FORMATS)]
    rows = [[state, *figures] for state, figures in zip(STATES, _PUBLISHED, strict=True)]
    typed = sheet.table(4, 0, _HEADER, rows, inputs).body
    sheet.validations.append((typed.columns(1, 7), between(0, 1)))
    sheet.names["state_names"] = typed.columns(0)

    places = [(part, column + 1) for part, (_, width) in _PARTS.items() for column in range(width)]

    def each(formula: str) -> list[list[object]]:
        return [
            [state, *(Expression(formula.format(f"{part},{row},{column}")) for part, column in places)]
            for row, state in enumerate(STATES, 1)
        ]

    sheet.put(9, 0, "Calibrated", look.HEADING)
    sheet.table(10, 0, _HEADER, each("=INDEX(calibrated_{0})"), ["General", *_FORMATS])
    sheet.put(15, 0, Expression('="In use: "&state_figures'), look.HEADING)
    choice = (
        '=CHOOSE(MATCH(state_figures,{{"typed","calibrated"}},0),'
        'IF(INDEX(state_{0})="",NA(),INDEX(state_{0})),INDEX(calibrated_{0}))'
    )
    used = sheet.table(16, 0, _HEADER, each(choice), ["General", *_FORMATS], style=look.KEY_FIGURE).body
    for part, (first, width) in _PARTS.items():
        sheet.names[f"state_{part}"] = typed.columns(first, width)
    sheet.names["used_states"] = used.columns(1, 7)
    return sheet
