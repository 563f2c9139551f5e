"""A workbook in memory with one input of each kind, and a host that gives prepared answers."""

from finstab_xl.cells.names import CLOSE
from finstab_xl.cells.values import trimmed
from finstab_xl.files.read.input_file import read_file
from finstab_xl.jobs.importing.choices import Download
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.jobs.importing.plan import plan_import
from finstab_xl.jobs.importing.target import Target
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Expression

DATASETS = (
    Dataset("banks", "Banks", "table", ["total_deposits"], ["lgd"], {"total_deposits": ["deposits"]}, "bank"),
    Dataset("reports", "Reports", "table", ["date", "bank", "assets"], key="bank"),
    Dataset("prices", "Prices", "panel", fields=CLOSE, firms_of="values"),
    Dataset("share_index", "Index", "series", fields=CLOSE),
    Dataset("values", "Market values", "panel", fields=["market_cap"]),
    Dataset("liabilities", "Liabilities", "panel", fields=["liabilities"], firms_of="values"),
    Dataset("rate", "Rate", "series", fields=["rate"]),
    Dataset("macro", "Macro", "periods"),
    Dataset("countries", "Countries", "block"),
)


class SmallBook:
    """Each input has a sheet of its own, with room for 40 rows and 6 columns from A5."""

    name = "small.xlsx"

    def __init__(self, **grids):
        self.cells, self.names = {}, {own.name: Area(own.title, 4, 0, 41, 6) for own in DATASETS}
        self.formulas, self.remarks = {}, {}  # by sheet, row and column, like the cells; remarks are comments
        for name, grid in ({"banks": [["bank", "total_deposits", "lgd"]]} | grids).items():
            self.write(self.names.setdefault(name, Area(name, 0, 0, len(grid), len(grid[0]))), grid)

    def locate(self, name):
        return self.names.get(name)

    def sheet_names(self):
        return list(dict.fromkeys(area.sheet for area in self.names.values()))

    def read(self, area):
        rows, columns = range(area.row, area.last_row + 1), range(area.column, area.last_column + 1)
        return [[self.cells.get((area.sheet, row, column)) for column in columns] for row in rows]

    def write(self, area, grid):
        for row, line in enumerate(grid, area.row):
            self.cells |= {(area.sheet, row, column): cell for column, cell in enumerate(line, area.column)}

    def used_area(self, sheet):
        return Area(sheet, 0, 0, 100, 20)

    def entries(self, area):
        formulas = {
            (row, column): text for (sheet, row, column), text in self.formulas.items() if sheet == area.sheet
        }
        return [
            [
                Expression(formulas[at]) if (at := (row, column)) in formulas else cell
                for column, cell in enumerate(line, area.column)
            ]
            for row, line in enumerate(self.read(area), area.row)
        ]

    def comments(self, sheet):
        return [Area(*place) for place in self.remarks if place[0] == sheet]

    def fill(self, changes, insertions=None, uncomment=()):
        for axis, areas in enumerate(insertions or (), 1):
            for area in areas:
                self._insert(area, axis)
        for area in uncomment:
            del self.remarks[area.sheet, area.row, area.column]
        for area, blocks in changes:
            self.formulas = {at: text for at, text in self.formulas.items() if not area.holds(Area(*at))}
            self.write(area, [[None] * area.width] * area.height)
            for block in blocks:
                self.write(block.area, block.values)

    def _insert(self, area, axis):
        first, count = (area.row, area.height) if axis == 1 else (area.column, area.width)

        def moved(place):
            by = count * (place[0] == area.sheet and place[axis] >= first)
            return tuple(own + by if index == axis else own for index, own in enumerate(place))

        self.cells, self.formulas, self.remarks = (
            {moved(place): own for place, own in part.items()}
            for part in (self.cells, self.formulas, self.remarks)
        )

    def __getitem__(self, name):
        return trimmed(self.read(self.names[name]))

    def take(self, name, path, column=None, decimal=None, **how):
        """Import a file, and return the plan."""
        target = Target(self, next(own for own in DATASETS if own.name == name), DATASETS)
        target.inspect(self)
        plan = plan_import(
            target, Download(path.name, *read_file(path, decimal=decimal).table(), column), **how
        )
        self.fill(plan.changes, plan.insertions)
        return plan


class Asked:
    """A host. Each reply is an answer's first words, "" for the one offered, or None (or no more) to cancel."""

    def __init__(self, book, path, *replies):
        self.book, self.path, self.replies = book, path, list(replies)
        self.questions, self.offered, self.told = [], [], []

    def workbook(self):
        return self.book

    def choose_file(self, title):
        return self.path

    def choose(self, question, answers, usual):
        self.questions.append(question)
        self.offered.append(list(answers))
        if not (reply := self.replies.pop(0) if self.replies else None):
            return None if reply is None else usual
        return next(at for at, answer in enumerate(answers) if answer.startswith(reply))

    def tell(self, text, *, failed=False):
        self.told.append(text)

    def end_progress(self):
        pass
