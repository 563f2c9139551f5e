"""Whether a range is a plain block under its descriptions, which can look like the header of another layout."""

from finstab_xl.cells.number_text import is_words
from finstab_xl.cells.region.described.ends import first_data
from finstab_xl.cells.region.described.flags import flag_columns
from finstab_xl.cells.region.described.words import Topic, topic_of
from finstab_xl.cells.values import Grid, is_blank, transposed


def is_described_block(grid: Grid, left: int) -> bool:
    """Periods run down column `left` beside figures and flags alone, and there are flags or rows about the series.

    A row of publication dates is then no header of periods across, and Frequency, Quarter heads no columns.
    """
    if not grid or (data := first_data(grid, 0, left)) is None:
        return False
    head, figures = [line[left:] for line in grid[: data.row]], data.sample.figure_columns
    columns = transposed(data.sample.lines)
    flags = flag_columns(head, columns, range(1, len(columns)))
    others = set(range(1, len(columns))) - {*figures, *flags}
    if any(any(map(is_words, columns[at])) for at in others):
        return False
    return bool(flags) or _describes_each(head, figures)


def _describes_each(head: Grid, figures: list[int]) -> bool:
    """Two full rows may be one header, unless a label such as Source shows otherwise. Three are not."""
    full = [line for line in head if not any(is_blank(line[at]) for at in figures)]
    known = any(topic_of(line[0]) is Topic.DETAIL for line in full)
    return bool(figures) and len(full) >= (2 if known else 3)
