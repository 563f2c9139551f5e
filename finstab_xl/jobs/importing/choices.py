"""What the user says about a file, where Import's own reading is not the one meant."""

from dataclasses import dataclass, replace

from finstab_xl.cells.names import means_date, means_firm
from finstab_xl.cells.roles import FIGURES, NAMES, PERIOD, UNUSED
from finstab_xl.cells.tables import spellings_of
from finstab_xl.cells.values import Grid, name_key
from finstab_xl.errors import BadValue
from finstab_xl.jobs.importing.dataset import Dataset

LATEST = "latest"
# In place of a value to keep, "not Reed" and "not blank" leave rows out.
NOT, BLANK = "not ", "blank"
ID, COUNTRY, DATE = "id", "country", "date"
PERCENT, FRACTION = RATE_UNITS = "percent", "fraction"
MEAN, LAST = AVERAGES = "mean", "last"
_WORDS = {
    UNUSED: ("unused", "notused", "none"),
    NAMES: ("names", "series", "indicator", "variable"),
    FIGURES: ("figures", "figure", "value", "values"),
}


@dataclass(frozen=True)
class Choices:
    """`columns` has roles with their headings, and `where` headings with the values of the rows to keep.

    `every` and `by` take the figures to longer periods. `unit` is that of a rate.
    """

    columns: tuple[tuple[str, str], ...] = ()
    where: tuple[tuple[str, str], ...] = ()
    every: str = ""
    by: str = ""
    unit: str = ""
    decimal: str | None = None
    encoding: str | None = None

    def amended(self, later: "Choices") -> "Choices":
        """These, but for what `later` says of the same role, heading or matter."""

        def pairs(
            old: tuple[tuple[str, str], ...], new: tuple[tuple[str, str], ...]
        ) -> tuple[tuple[str, str], ...]:
            said = {name_key(first) for first, _ in new}
            return (*(pair for pair in old if name_key(pair[0]) not in said), *new)

        merged = replace(self, **{name: value for name, value in vars(later).items() if value})
        return replace(
            merged, columns=pairs(self.columns, later.columns), where=pairs(self.where, later.where)
        )


@dataclass(frozen=True)
class Download:
    """A sheet of a file. `column` names the one series or field to take."""

    file: str
    sheet: str
    grid: Grid
    column: str | None = None
    choices: Choices = Choices()

    @property
    def title(self) -> str:
        return self.file if self.sheet == self.file else f"[{self.file}]{self.sheet}"

    def choosing(self, later: Choices) -> "Download":
        return replace(self, choices=self.choices.amended(later))


def roles_to_give(dataset: Dataset) -> list[str]:
    """Those that a column of a file can be given."""
    if dataset.kind == "table":
        return [*dataset.columns, *([ID] if dataset.key else [])]
    return [*([COUNTRY] if dataset.kind == "block" else []), PERIOD, NAMES, FIGURES]


def role_named(word: str, dataset: Dataset) -> str:
    """The role that a user's word stands for. Among series any other word is a name to give to one."""
    key = name_key(word)
    if key in _WORDS[UNUSED]:
        return UNUSED
    if dataset.kind == "table":
        return _column_named(word, dataset)
    if means_date(word):
        return PERIOD
    if dataset.kind == "block" and (key == COUNTRY or means_firm(word)):
        return COUNTRY
    if key in _WORDS[NAMES] or key == COUNTRY or means_firm(word):
        return NAMES
    is_figure = key in (*_WORDS[FIGURES], *map(name_key, (dataset.name, *dataset.fields)))
    return FIGURES if is_figure else word


def _column_named(word: str, dataset: Dataset) -> str:
    roles, key = roles_to_give(dataset), name_key(word)
    named = [role for role in roles if name_key(role) == key]
    named += [role for role in roles if key in spellings_of(role, dataset.aliases)]
    if key in _WORDS[NAMES] or means_firm(word):
        named += filter(None, [dataset.key, *filter(means_firm, roles)])
    if means_date(word):
        named += [*filter(means_date, roles), DATE]
    if not (named or dataset.open_ended):
        raise BadValue(f"{dataset.title} has no column {word}; it has {', '.join(roles)}")
    return named[0] if named else word
