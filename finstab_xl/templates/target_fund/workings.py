"""A hidden sheet: the options as the live formulas receive them, and the tables that those return."""

from collections.abc import Mapping

from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.measures.fund.banks import FUND_OPTIONS
from finstab_xl.measures.fund.cases import RECOVERIES
from finstab_xl.templates.guards import unless_empty
from finstab_xl.templates.target_fund.inputs import ARGUMENTS, ROOM, result_of, typed_option
from finstab_xl.templates.target_fund.path import PATH_ARGUMENTS, TYPED_OPTIONS, YEARS


def _as_typed(name: str, options: str) -> Expression:
    return Expression(f"={unless_empty(typed_option(name, options))}")


def workings_sheet() -> Sheet:
    sheet = Sheet("Fund workings", hidden=True)
    sheet.title("Workings of the live formulas", [22] * 21)

    def options(row: int, values: Mapping[str, object], name: str) -> Area:
        """All but the last option serve as `name`."""
        area = sheet.grid(row, 0, [[option, value] for option, value in values.items()], look.PLAIN)
        sheet.names[name] = area.rows(0, area.height - 1)
        return area

    fund = {name: _as_typed(name, "options") for name in FUND_OPTIONS}
    fund |= {name: Expression(f"=used_{name}") for name in RECOVERIES}
    padded = options(2, {**fund, "pad_rows": ROOM + 1}, "used_options")

    path = {name: _as_typed(name, "path_options") for name in TYPED_OPTIONS}
    path["loss_ratio"] = Expression("=path_loss")
    summary = options(padded.last_row + 2, {**path, "years": YEARS, "output": "summary"}, "used_path_options")
    sheet.names["used_summary_options"] = summary
    for row, name in enumerate(
        ("expected_loss_ratio", "credit_share", "liquidity_share"), summary.last_row + 2
    ):
        sheet.put(row, 0, name)
        sheet.array(sheet.area(row, 1), f"={result_of(name)}", look.PLAIN, f"live_{name}")

    for name, area, call in (
        ("closed_form_table", sheet.area(2, 3, 4, 4), f"DIF_CLOSED_FORM({ARGUMENTS})"),
        (
            "path_summary_table",
            sheet.area(7, 3, 7, 2),
            f"DIF_FUND_PATH({PATH_ARGUMENTS},used_summary_options)",
        ),
        (
            "path_table",
            sheet.area(15, 3, YEARS + 2, 11),
            f"DIF_FUND_PATH({PATH_ARGUMENTS},used_path_options)",
        ),
        ("bank_loss_table", sheet.area(2, 15, ROOM + 1, 5), f"DIF_LOSS(banks,{padded.fixed})"),
    ):
        sheet.array(area, f"={call}", look.PLAIN, name)
    return sheet
