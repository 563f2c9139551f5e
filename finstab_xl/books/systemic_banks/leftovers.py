"""The example's tables that have too few figures for the kit to know them by."""

from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.jobs.importing.dataset import Dataset


def is_in_play(inputs: Inputs, table: Dataset) -> bool:
    """As `Inputs.in_use`: a table left just as the example has it does not go with the user's own data."""
    if not inputs.in_use(table):
        return False
    if inputs.is_example or not inputs.from_example:
        return True
    return inputs.cells[table.name] != inputs.book.example().runs[-1].get(table.name)
