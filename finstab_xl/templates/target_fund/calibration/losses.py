"""Section 3.1: the loss-distribution approach."""

from finstab_xl.layout import look
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.measures.fund.banks import DEFAULT_CONFIDENCE
from finstab_xl.templates import parts
from finstab_xl.templates.guards import blank_as_text
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.kit.settings import Setting, between
from finstab_xl.templates.target_fund.calibration.shared import (
    KEY_PERCENT,
    PERCENT,
    WORKING,
    data_sheet,
    gated,
    labels,
    start,
    wide_settings,
)

_YEARS = 100
_RESULTS = (
    ("Target, over deposits", KEY_PERCENT),
    ("95% interval, from", PERCENT),
    ("95% interval, to (capped at 100%)", PERCENT),
    ("Mean yearly loss", PERCENT),
    ("Worst yearly loss", PERCENT),
    ("Confidence that the worst year supports", PERCENT),
    ("Years", look.CELL),
    ("Years with a loss", look.CELL),
    ("Years in which to expect one such loss", look.CELL.but(number_format=look.COUNT)),
)
# DIF_LDA ends with both distributions' targets and then their log-likelihoods.
_LAST_ROWS = 4
_LEVELS = (0.9, 0.95, 0.99, 0.999, 0.9997)
_LAWS = ("lognormal", "gamma")


def sheets(book: Book) -> list[Sheet]:
    note = "Yearly losses over total deposits. Give every year, with 0 for a year without loss."
    data = data_sheet(
        book,
        "loss_history",
        "Losses",
        note,
        parts.example_table("dif_losses_invented.csv"),
        (_YEARS, 2),
        ["0", "0.000%"],
    )
    sheet = start(
        book,
        "Loss history",
        "Section 3.1: the target from a history of losses",
        [38, 16, 16, 14, 14, 14],
        "A year has a loss as often as in the history, and its size follows a fitted distribution. A few decades say "
        "little about one year in thousands: where the two differ, or the interval is wide, the assumption sets the "
        "target. Use it as a cross-check.",
        "losses_check",
        ["loss_history"],
    )
    sheet.print_area, sheet.heights[3] = sheet.area(0, 0, 29, 6), 72
    wide_settings(
        sheet,
        7,
        "Setting",
        [
            Setting(
                "Confidence",
                DEFAULT_CONFIDENCE,
                "Of covering a year's loss.",
                "0.000%",
                between(0, 1),
                "lda_confidence",
            )
        ],
    )
    given = f"loss_history_cells,{blank_as_text('lda_confidence')}"
    places = {"loss_ratios": "loss_history", "confidence": "lda_confidence"}
    book.check(
        "losses_check",
        "Loss history",
        f'FINSTAB_CHECK("DIF_LDA",{given})',
        needs=["loss_history"],
        optional=True,
        places=places,
    )
    sheet.header(10, 0, ["Distribution of a loss", *_LAWS])
    labels(sheet, 11, 0, [name for name, _ in _RESULTS] + ["Log-likelihood (higher fits better)"])
    sheet.header(22, 0, ["Target at a confidence of", *_LAWS])
    sheet.grid(23, 0, [[level] for level in _LEVELS], PERCENT.but(align="left"))
    for column, law in enumerate(_LAWS, 1):
        work = sheet.area(10, 18 + 2 * column, len(_RESULTS) + _LAST_ROWS + 1, 2)
        sheet.widths[work.column] = 22
        sheet.put(9, work.column, f"Workings: {law}", WORKING)
        sheet.array(
            work, gated("losses_check", f'DIF_LDA({given},"distribution={law}; output=all")'), WORKING
        )
        for index, (_, style) in enumerate(_RESULTS):
            sheet.put(11 + index, column, Expression(f"={work.cell(index + 1, 1).a1}"), style)
        likelihood = work.cell(len(_RESULTS) + len(_LAWS) + column, 1)
        sheet.put(20, column, Expression(f"={likelihood.a1}"), look.CELL.but(number_format="0.0"))
        for row in range(23, 23 + len(_LEVELS)):
            call = f'DIF_LDA(loss_history_cells,A{row + 1},"distribution={law}")'
            sheet.array(sheet.area(row, column), gated("losses_check", call), PERCENT)
    sheet.names["lda_results"] = sheet.area(11, 1, len(_RESULTS), 2)
    return [data, sheet]
