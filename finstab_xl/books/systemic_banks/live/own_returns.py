"""Beta, MES and LRMES from returns that the user already has."""

from finstab_xl.books.kit.calls import Given, option_text
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.listing import FINE_SHARE, SHARE
from finstab_xl.books.kit.live import LiveSheet
from finstab_xl.books.kit.page import TEXT_COLUMN
from finstab_xl.books.systemic_banks import inputs as declared
from finstab_xl.books.systemic_banks.study import SystemicStudy
from finstab_xl.cells.names import means_date
from finstab_xl.cells.values import label
from finstab_xl.errors import Missing
from finstab_xl.jobs.importing.tables import table_in


def own_returns_sheet(context: Context, study: SystemicStudy) -> LiveSheet | None:
    inputs, source = context.inputs, declared.OWN_RETURNS.name
    if not inputs.in_use(declared.OWN_RETURNS):
        return None
    table = table_in(inputs.grid(declared.OWN_RETURNS), declared.OWN_RETURNS)
    header, at_market = table.grid[table.header_row], table.columns["market"]
    places = [at for at, own in enumerate(header) if at != at_market and label(own) and not means_date(own)]
    if not places:
        raise Missing("found only the market, expected a column of returns for each bank", source)
    # Reading a table takes the last rows for a footer if they lack the market.
    for row in range(table.rows[-1] + 1, len(table.grid)):
        if any(isinstance(table.grid[row][at], int | float) for at in places):
            raise Missing(
                "the series have different lengths: the market ends here, before the banks do; "
                "fill it, or delete the rows from here",
                source,
                row + 1,
                at_market + 1,
            )
    lines, rows = (
        [table.grid[row] for row in (table.header_row, *table.rows)],
        [row + 1 for row in (table.header_row, *table.rows)],
    )
    sheet = LiveSheet(context, "own_beta", "Beta and MES from your own returns", (34, 18, 18, 18))
    market, *banks = sheet.copy(
        "The returns",
        *(Given([[line[at]] for line in lines], source, rows, at + 1) for at in (at_market, *places)),
    )
    sheet.explain("It takes the tail and the crisis factor on Inputs, and feeds no other sheet.")
    level, factor = (
        sheet.figure(own.label, inputs[own], "General", own.name)
        for own in map(declared.SRISK_SETTINGS.__getitem__, ("level", "factor"))
    )
    tail = option_text({key: inputs[declared.SRISK_SETTINGS[key]] for key in ("threshold", "min_tail_days")})
    sheet.gap()
    sheet.cut_if_long(len(banks), "banks")
    found = []
    for row, bank in enumerate(banks, sheet.row + 1):
        mes, value = sheet.call("EQUITY_MES", bank, market, level, tail)
        loss = sheet.value("LRMES", sheet.given(sheet.sheet.area(row, 2), value, source), factor)
        found.append(
            [study.roster.name(label(bank.cells[0][0])), sheet.value("EQUITY_BETA", bank, market), mes, loss]
        )
    body = sheet.table(["Bank", "Beta", "MES", "LRMES"], found, [TEXT_COLUMN, "0.00", FINE_SHARE, SHARE]).body
    sheet.sheet.names |= {
        name: body.columns(at) for at, name in enumerate(("own_beta", "own_tail_loss", "own_lrmes"), 1)
    }
    return sheet
