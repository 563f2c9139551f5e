"""Formats 1 and 2, and a bare table of banks, as the inputs of format 3."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import ClassVar

from finstab_xl.books.kit.declare import Book, BookPart, Setting
from finstab_xl.books.kit.inputs import PARTLY_KEPT, Inputs, whole_block
from finstab_xl.books.kit.older import OlderFormats, holds_default, kept_table
from finstab_xl.books.target_fund import inputs as declared
from finstab_xl.books.target_fund.change import CAUSES
from finstab_xl.books.target_fund.inputs import BANKS, FORMER_BASE_RATE, PREMIUM, PREMIUM_SOURCE
from finstab_xl.cells.values import Grid, label, name_key, show, transposed
from finstab_xl.jobs.examples import COPY_SUFFIX
from finstab_xl.jobs.workbook import Source
from finstab_xl.layout import look
from finstab_xl.layout.sheet import Sheet
from finstab_xl.measures.fund.banks import read_banks
from finstab_xl.notices import gathering

# Format 2 wrote these sheets whether they were used or not.
_ALWAYS_WRITTEN = ("change", "logit", "range", "outlook", "premiums", "coverage")


class OlderFunds(OlderFormats):
    option_lists: ClassVar[Mapping[str, Sequence[Setting]]] = {
        "options": declared.FUND_SETTINGS,
        "path_options": declared.PLAN_SETTINGS,
        "risk_options": declared.OUTLOOK_SETTINGS,
        "score_options": [*declared.SCORING_SETTINGS, declared.FORMER_SCORED_BASE],
        "logit_options": declared.LOGIT_SETTINGS,
        "ranges": declared.RANGE_ENDS,
    }
    # The former name would hide the formula BANK_RATIOS.
    former_names: ClassVar[Mapping[str, str]] = {declared.RATIOS.name: "bank_ratios"}
    new = (declared.PD_COVERS.name, declared.BASIS.name, declared.ASSUMED_ERROR.name)
    needed = (
        *("banks", "pd", "rho", "confidence", "options", "state", "horizon"),
        *("state_figures", "state_pd", "state_rho", "state_recovery"),
    )

    def read(self, book: Book, source: Source) -> Inputs:
        inputs = super().read(book, source)
        if area := source.locate(name := FORMER_BASE_RATE.name):
            inputs.places[name], inputs.cells[name] = area, whole_block(source, area)
        if limits := inputs.cells.get(declared.COVERAGE_LIMITS.name):
            inputs.cells[declared.COVERAGE_LIMITS.name] = transposed(limits)
        # What keeps these workbooks' figures as they were.
        inputs.cells |= {
            declared.PD_COVERS.name: [[declared.CREDIT_FAILURES]],
            declared.ASSUMED_ERROR.name: [[0.0]],
        }
        inputs.cells.setdefault(PREMIUM_SOURCE.name, [["rate"]])
        if inputs.format == 1 and not inputs.given(declared.LOGIT_SETTINGS[1]):
            inputs.cells[declared.LOGIT_SETTINGS[1].name] = [[False]]
        if inputs.format and not inputs.given(per_bank := book.settings["per_bank"]):
            inputs.cells[per_bank.name] = [[False]]
        return inputs

    def kept_inputs(self, book: Book, source: Source, number: int) -> Inputs:
        """Format 2 kept the banks, and the figures that the main case used."""
        names = ("banks", "pd", "rho", "confidence", "options")
        kept = {name: kept_table(source, number, name) for name in names}
        settings = {own.key: own.name for own in declared.FUND_SETTINGS}
        cells = {
            settings[label(key)]: [[value]] for key, value in kept.pop("options") if label(key) in settings
        } | kept
        by_bank = [name for name in ("pd", "rho") if len(kept[name]) > 1]
        with gathering():
            table = read_banks(kept["banks"])
        # A bank's own column counted only if the run's figures differ by bank, and those are then its own.
        for name in ("pd", "rho") if by_bank else ():
            column = table.columns.get(name, len(table.grid[0]))
            values = dict(
                zip(table.rows, kept[name] * (1 if name in by_bank else len(table)), strict=True)
            ) | {table.header_row: [name]}
            for row, line in enumerate(table.grid):
                line[column : column + 1] = values.get(row, [None])
            cells |= {"banks": table.grid, name: [[None]]}
        cells |= {
            PARTLY_KEPT: [[True]],
            "per_bank": [[bool(by_bank)]],
            declared.PD_COVERS.name: [[declared.CREDIT_FAILURES]],
        }
        for name in ("institution", "currency", "unit"):
            if area := source.locate(name):
                cells[name] = whole_block(source, area)
        return Inputs(book, cells, from_example=source.locate(BANKS.name + COPY_SUFFIX) is not None)

    def with_former_sheets(
        self, inputs: Inputs, sheets: dict[str, Sheet], unused: Callable[[str], Sheet]
    ) -> dict[str, Sheet]:
        """For programs that read the results of `run -o`: hidden sheets where format 2 had empty ones."""
        if inputs.format < 2:
            return sheets
        added = {key: unused(key) for key in _ALWAYS_WRITTEN if key not in sheets}
        if change := added.get("change"):
            target = sheets["results"].names["fund_results"].cell(1, 1)
            now = next(
                own.values[target.row - own.area.row][0]
                for own in sheets["results"].blocks
                if own.area.holds(target)
            )
            rows: Grid = [
                ["Cause", "Over total deposits"],
                *([name, None] for name in ("Earlier target", *CAUSES)),
                ["Target now", now],
            ]
            change.grid(4, 0, rows, look.PLAIN, "fund_change")
        return sheets | added

    def modernise(self, inputs: Inputs) -> Iterator[str]:
        cells = inputs.cells
        scored = name_key(inputs.cell(PREMIUM_SOURCE)) == "scorecard"
        base, scored_base = (
            cells.pop(FORMER_BASE_RATE.name, None),
            cells.pop(declared.FORMER_SCORED_BASE.name, None),
        )
        if scored and base:
            cells[PREMIUM.name] = base
            cells |= {declared.ASSESSED.name: scored_base} if scored_base else {}
            yield (
                f"there is now one premium: the scorecard's base rate of {show(base[0][0])} stands on Inputs, "
                "with its deposits that pay"
            )
        elif base and inputs.filled(declared.SCORECARD):
            yield (
                f"there is now one premium, so the scorecard's own base rate of {show(base[0][0])} is not carried; "
                "to charge by the scorecard, choose that on its sheet"
            )
        del cells[declared.ASSUMED_ERROR.name]
        yield (
            "the range now allows 25% either way for a figure that has no range of its own; "
            "the part Uncertainty changes that"
        )
        if inputs.cell(declared.AMOUNT_UNIT) == 1 and not inputs.filled(declared.SIZE_BANDS):
            del cells[declared.AMOUNT_UNIT.name]  # the former default
        if inputs.given(declared.PD):
            cells[declared.PD_COVERS.name] = [[None]]  # so that Checks asks
        yield from super().modernise(inputs)

    def is_used(self, inputs: Inputs, part: BookPart) -> bool:
        entries = (own for own in part.entries if own is not PREMIUM_SOURCE)
        filled = part.table and inputs.filled(part.table)
        return bool(filled) or not all(holds_default(inputs, own) for own in entries)
