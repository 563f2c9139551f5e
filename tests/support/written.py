"""What a command wrote."""

import openpyxl


def read_back(*names, path="out.xlsx"):
    """The filled rows of named ranges, by another library than ours."""
    book = openpyxl.load_workbook(path, read_only=True)
    grids = []
    for ((sheet, cells),) in (book.defined_names[name].destinations for name in names):
        first_column, first_row, last_column, last_row = openpyxl.utils.range_boundaries(cells)
        rows = list(book[sheet].iter_rows(first_row, last_row, first_column, last_column))
        assert not [cell for row in rows for cell in row if cell.data_type == "f"]
        grids.append([own for row in rows if (own := [cell.value for cell in row if cell.value is not None])])
    book.close()
    return grids
