"""The Checks sheet: every finding of a workbook, in words that name the cell."""

from collections.abc import Sequence
from dataclasses import dataclass

from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Expression, Sheet

OK, TO_FILL, UNUSED = "OK", "To fill in:", "Not used:"
_FALLBACK = "Error: cannot check. An input holds an error value, or the FinStab add-in is not loaded."
_COLOURS = {OK: look.GREEN, "Warning": look.DARK_AMBER, TO_FILL: look.BLUE, UNUSED: look.GREY}


@dataclass(frozen=True)
class Check:
    """`finding` is a formula for the text. `gate` is one for what stands in its way, or for empty text.

    `places` has the defined name of the range behind each argument that the text may name.
    """

    name: str
    label: str
    gate: str
    finding: str
    places: dict[str, str]

    @property
    def optional(self) -> bool:
        return UNUSED in self.gate or UNUSED in self.finding


def colour_findings(sheet: Sheet, area: Area) -> None:
    for start, colour in _COLOURS.items():
        sheet.highlight(area, f'LEFT({area.cell(0).a1},{len(start)})="{start}"', {"font_color": colour})


def checks_sheets(checks: Sequence[Check], names: dict[str, Area]) -> list[Sheet]:
    """The sheet that users read, and the hidden one that calls the formulas."""
    sheet, work = Sheet("Checks", role="checks"), Sheet("Check workings", hidden=True, role="workings")
    sheet.title("Checks", [30, 110])
    sheet.subtitle(2, "An error withholds the figures that depend on it. A warning does not, so read it.")
    work.title("What each check calls", [30, 30, 30, 30])
    sheet.header(3, 0, ["Part", "Finding"])
    for row, check in enumerate(checks, 4):
        work.put(row, 0, check.label)
        gate = work.put(row, 1, Expression(f"={check.gate}"), name=f"{check.name}_gate")
        work.put(row, 4, Expression(f'={gate.a1}=""'), name=f"{check.name}_ready")
        raw = work.array(work.area(row, 2), f"=IF({check.name}_ready,{check.finding},{gate.a1})", look.PLAIN)
        text = raw.ref
        if check.places:
            parts = (
                f'"{argument}={names[name].sheet}!"&ADDRESS(ROW(INDEX({name},1,1)),COLUMN(INDEX({name},1,1)),4)'
                + (f'&":{names[name].a1.partition(":")[2]}"' if ":" in names[name].a1 else "")
                for argument, name in check.places.items()
            )
            places = work.put(row, 3, Expression("=" + '&";"&'.join(parts)))
            located = f"FINSTAB_LOCATE({raw.ref},{places.ref})"
            text = f'IF(AND({check.name}_ready,{raw.ref}&""<>"{OK}"),{located},{raw.ref}&"")'
        sheet.put(row, 0, check.label, look.TEXT.but(ruled=True))
        finding = Expression(f'=IFERROR({text},"{_FALLBACK}")')
        lines = 3 if not check.places else 6 if check.optional else 9
        sheet.names[check.name] = sheet.paragraph(
            row, 1, 1, finding, look.ALERT.but(bold=False, ruled=True), lines
        )
    sheet.names["checks"] = found = sheet.area(4, 1, len(checks))
    colour_findings(sheet, found)
    return [sheet, work]


def checks_formula(checks: Sequence[Check]) -> str:
    """A formula that names the checks which failed. It quotes no finding, since that may hold a bank's figures."""

    def listed(start: str, title: str) -> str:
        labels = "&".join(f'IF(LEFT({own.name},{len(start)})="{start}","; {own.label}","")' for own in checks)
        return f'IF(COUNTIF(checks,"{start}*")=0,"","{title} "&MID({labels},3,999)&". ")'

    failed = f"{listed('Error', 'Errors:')}&{listed('Warning', 'Warnings:')}&{listed(TO_FILL, TO_FILL)}"
    count = "+".join(f'COUNTIF(checks,"{start}*")' for start in ("Error", "Warning", TO_FILL))
    return f'=IF({count}=0,"{OK}: no check found anything.",{failed}&"The sheet Checks says more.")'
