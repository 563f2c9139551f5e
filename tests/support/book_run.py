"""Any workbook, run with no spreadsheet."""

from finstab_xl.books.kit.history import History
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.whole import Whole, example_inputs
from finstab_xl.jobs.memory import LaidOut
from finstab_xl.layout.sheet import Expression


def book_inputs(book, example=False, **cells):
    inputs = example_inputs(book) if example else Inputs(book)
    inputs.cells |= {name: value if isinstance(value, list) else [[value]] for name, value in cells.items()}
    return inputs


class BookRun:
    """One logged run. `ran[name]` gives a named range, with each formula's stored result."""

    def __init__(self, book, example=False, *, after=None, progress=None, **cells):
        history = after.history if after else History()
        whole = Whole(
            book_inputs(book, example, **cells),
            History(list(history.runs), history.last, dict(history.accepted)),
        )
        self.sheets, self.report, self.context = whole.calculated(progress=progress)
        self.run = self.context.this_run
        self.history = History([*history.runs, self.run], self.run.number, history.accepted)
        self.tabs = {sheet.name: sheet for sheet in self.sheets}
        self.names = {name: area for sheet in self.sheets for name, area in sheet.names.items()}

    def __getitem__(self, name):
        area = self.names[name]
        grid = LaidOut("", self.sheets).read(area)
        for block in self.tabs[area.sheet].blocks:
            for down, line in enumerate(block.values, block.area.row - area.row):
                for across, cell in enumerate(line, block.area.column - area.column):
                    for row, results in enumerate(cell.result if isinstance(cell, Expression) else (), down):
                        for column, result in enumerate(results, across):
                            if 0 <= row < area.height and 0 <= column < area.width:
                                grid[row][column] = result
        return grid

    def value(self, name):
        return self[name][0][0]

    def rows(self, sheet):
        """The filled cells of each row, as far as the page prints."""
        width = self.tabs[sheet].print_area.width
        lines = (
            [cell for cell in line[:width] if cell not in (None, "")] for line in self.tabs[sheet].cells()
        )
        return list(filter(None, lines))

    def text(self, sheet):
        words = (cell for line in self.rows(sheet) for cell in line if isinstance(cell, str))
        return " ".join(words).replace("\N{NO-BREAK SPACE}", " ")

    def chart(self, sheet, title):
        """The categories and each series of the chart below a title that holds these words."""
        book = LaidOut("", self.sheets)
        (chart,) = (own for own in self.tabs[sheet].charts if title in book.read(own.place.cell(-2))[0][0])
        return [
            [
                cell.replace("\N{NO-BREAK SPACE}", " ") if type(cell) is str else cell
                for (cell,) in book.read(area)
            ]
            for area in (chart.categories, *(own.values for own in chart.series))
        ]

    def warned(self, words):
        return [text for text in self.report.warnings if words in text]
