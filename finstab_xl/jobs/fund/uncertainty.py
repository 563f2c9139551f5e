"""The Range sheet: how far the target could be off, because PD, correlation and recoveries are uncertain."""

from collections.abc import Iterator
from typing import Any

from finstab_xl.cells.values import is_blank, label
from finstab_xl.jobs.fund.calls import call_formula, input_column, options_from
from finstab_xl.jobs.fund.counted import COUNTS, failure_fit
from finstab_xl.jobs.fund.inputs import Study
from finstab_xl.jobs.fund.optional import TOP, Unused, has_own, optional
from finstab_xl.jobs.fund.results import FINE_PERCENT, start_sheet
from finstab_xl.jobs.run import Progress, Run
from finstab_xl.layout import look
from finstab_xl.layout.chart import Axis, Chart, Series
from finstab_xl.layout.sheet import Sheet
from finstab_xl.measures.fund.target_range import range_of, range_table
from finstab_xl.notices import gathering

# Each source's label, and how its names in `ranges` start.
_SOURCES = {"PD": ("pd",), "Correlation": ("rho",), "Recoveries": ("lgd", "recovery")}
_CLOSURES = {
    "recovery_risk": ("risk_closures", "G Risk assets"),
    "recovery_investments": ("investment_closures", "G Investments"),
}
_HIGHEST = 0.999
_MEANING = (
    "The range puts every input at its best, then at its worst. It holds the true target if each input lies in its "
    "own range and the model is right; it is no 95% interval. "
    "The other rows move one source alone, and give its part in the whole."
)


def _from_data(run: Run, study: Study, typed: list[str]) -> Iterator[tuple[str, Any, str]]:
    """The name, value and origin of each end that the workbook's data gives for an input with no typed end."""

    def is_open(start: str) -> bool:
        return not any(name.startswith(start) for name in typed)

    if (is_open("pd") or is_open("rho")) and has_own(run, COUNTS):
        fit, banks = failure_fit(run), study.case.portfolio
        if is_open("pd"):
            low, centre, high = (1 - (1 - fit[name]) ** study.years for name in ("pd_low", "pd", "pd_high"))
            used = float(banks.pd.mean())
            yield "pd_low", low * min(used / centre, 1), "Failure fit"
            yield "pd_high", max(min(high * max(used / centre, 1), _HIGHEST), used), "Failure fit"
        if is_open("rho"):
            yield "rho_low", min(fit["rho_low"], float(banks.rho.mean())), "Failure fit"
            yield "rho_high", max(fit["rho_high"], float(banks.rho.mean())), "Failure fit"
    for name, (table, sheet) in _CLOSURES.items():
        if study.case.exposures.assets and is_open(name) and has_own(run, table):
            columns = (input_column(run.read_table(table), own, table) for own in ("recovered", "book_value"))
            with gathering():  # G Recovery reports the closures that are left out
                found = dict(
                    call_formula("DIF_RECOVERY", {}, *columns, options_from(run, max_rate="recovery_max"))
                )
            if isinstance(found["std_error"], float):
                yield f"{name}_std_error", found["std_error"], sheet


def range_sheet(run: Run, study: Study, progress: Progress) -> tuple[Sheet, dict[str, Any]]:
    """The sheet, and the figures for Summary."""
    sheet = start_sheet(run, "range", "Range", "How uncertain the target is", (31, *[13] * 5))
    sheet.purpose, figures = "The target's range, from the uncertainty of PD, correlation and recoveries", {}
    with optional(run, sheet):
        ends = [
            (label(name), value, "Uncertainty") for name, value in run.read("ranges") if not is_blank(value)
        ]
        ends += list(_from_data(run, study, [name for name, *_ in ends]))
        if not ends:
            raise Unused("it needs ranges on Uncertainty, or your counts on Failures")
        found = range_of(study.case, {name: value for name, value, _ in ends}, progress)
        certain = [
            text for text, starts in _SOURCES.items() if not any(own[0].startswith(starts) for own in ends)
        ]
        left_out = f" Taken as certain: {', '.join(certain)}." * bool(certain)
        sheet.paragraph(2, 0, 6, f"{_MEANING}{left_out} {study.basis}", look.NOTE)
        names = ["All together", *_SOURCES]
        rows = [[name, *row[2:]] for name, row in zip(names, range_table(found)[1:], strict=True)]
        header = [f"Around {found.target:.3%}", "Lowest target", "Highest target"]
        header += ["Part in the fall", "Part in the rise", "Share of the width"]
        formats = ["General", *[FINE_PERCENT] * 2, *["+0.000%;-0.000%;0.000%"] * 2, "0%"]
        table = sheet.table(TOP, 0, header, rows, formats, "fund_range")
        bars = tuple(
            Series(table.cell(0, at), table.body.columns(at), color)
            for at, color in ((3, look.BLUE), (4, look.RED))
        )
        place, axis = sheet.area(TOP + 6, 0, 14, 6), Axis("Points of total deposits", "+0.0%;-0.0%;0.0%")
        labels = table.body.columns(0)
        sheet.charts.append(
            Chart("Each source's part in the range", "bar", place, labels, bars, y=axis, overlap=True)
        )
        used = sheet.table(
            TOP + 21,
            0,
            ["Range used", "Value", "From"],
            ends,
            ["General", "0.0000", look.CELL.but(align="right")],
        )
        sheet.names["fund_range_inputs"] = used
        sources = ", ".join(
            text if text == "PD" else text.lower() for text in _SOURCES if text not in certain
        )
        figures = {
            "range_low": found.low,
            "range_high": found.high,
            "range_note": f"From the uncertainty of {sources}" + " only" * bool(certain),
        }
    return sheet, figures
