"""What moved: the change by indicator and by group, in parts that add up."""

import math
from collections.abc import Sequence
from dataclasses import replace

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure, Trace, axis_names, labelled_bars, stacked_bars
from finstab_xl.books.kit.page import TEXT_COLUMN, Page
from finstab_xl.books.kit.words import sentences, signed
from finstab_xl.books.stability_index.change import IndexMove, MovedPart, index_move_between
from finstab_xl.books.stability_index.pages.charts import as_shown, minus_format
from finstab_xl.books.stability_index.study import StabilityStudy, moved_words
from finstab_xl.cells.values import Cell, Grid
from finstab_xl.layout import look

_REVISION = "Revision of the earlier reading"
_PART_COLORS = (look.BLUE, look.PALE, look.AMBER, "#14707C", "#7B52AB", look.GREY)
_LONGEST_NAME = 60


def baseline_sentence(study: StabilityStudy, move: IndexMove) -> str:
    period, was = study.index.periods.names[move.since], signed(move.before, 2)
    if move.run is None:
        return f"Change is measured from {period}, which reads {was} on today's data."
    revised = (
        f"Today's data and settings revise that by {signed(move.revision, 3)}."
        if round(move.revision, 3)
        else ""
    )
    return sentences(f"Change is measured from {move.run.title}, which put {period} at {was}.", revised)


def contribution_figure(study: StabilityStudy, move: IndexMove, most: int) -> Figure | None:
    """The largest parts, the rest together, any revision, and their sum."""
    bars = [(own.name, own.change) for own in move.parts if abs(own.change) > 1e-12]
    if not (bars or move.revision):
        return None
    leader = bars[0] if bars and abs(bars[0][1]) >= abs(move.revision) else None
    if len(bars) > most:
        bars[most - 1 :] = [
            (f"The other {len(bars) - most + 1} indicators", sum(own for _, own in bars[most - 1 :]))
        ]
    down = look.PALE if study.plus_signs else look.RED
    colors = [down if change < 0 else look.BLUE for _, change in bars]
    if move.revision:
        bars, colors = [*bars, (_REVISION, move.revision)], [*colors, look.GREY]
    names, values = zip(*bars, ("Change in the index", move.change), strict=True)
    title = "Revisions moved the index most"
    if leader:
        title = f"{name_for_bar(leader[0])} {'pulled the index down' if leader[1] < 0 else 'lifted the index'} most"
    periods = study.index.periods.names
    span = f"from {periods[move.since]} to" if move.since != move.until else "between two runs for"
    unit = f"Contributions to the change {span} {periods[move.until]}; they add up to the last bar"
    figure = labelled_bars(
        title, unit, names, as_shown(values, 3), minus_format(3, "+"), [*colors, look.NAVY], across=True
    )
    return replace(figure, categories=list(map(name_for_bar, names)))


def contributions_height(figure: Figure, each: float) -> float:
    """In a lower chart than this, LibreOffice breaks a bar's figure over two lines."""
    return max(each * len(figure.categories) + 6, 84)


def name_for_bar(name: str) -> str:
    """Long names often differ only at their end, so the middle goes."""
    if len(name) <= _LONGEST_NAME:
        return name
    return f"{name[:36].rsplit(' ', 1)[0]} … {name[-21:].split(' ', 1)[-1]}"


def level_figure(study: StabilityStudy, until: int, count: int, most_labels: int) -> Figure | None:
    """Each group's part of the index in the latest periods, or each indicator's if there is one group."""
    index = study.index
    grouped = len(index.groups) > 1
    names = index.groups if grouped else index.indicators
    rows = [row for row in index.known if row <= until][-count:]
    parts = (index.group_contributions if grouped else index.named.result.contributions)[rows]
    if len(names) < 2 or len(rows) < 2:
        return None
    order = sorted(range(len(names)), key=lambda at: -round(float(abs(parts[:, at]).sum()), 9))
    shown = sorted(order if len(order) <= len(_PART_COLORS) else order[: len(_PART_COLORS) - 1])
    labels = axis_names(names)
    columns = [(labels[at], parts[:, at]) for at in shown]
    if rest := order[len(shown) :]:
        columns.append((f"The other {len(rest)}", parts[:, rest].sum(axis=1)))
    traces = [
        Trace(name, own.tolist(), color) for (name, own), color in zip(columns, _PART_COLORS, strict=False)
    ]
    largest = int(abs(parts[-1]).round(12).argmax())
    title = f"{name_for_bar(names[largest])} {'weighs most on' if parts[-1, largest] < 0 else 'adds most to'} the index"
    total = Trace("Index", index.values[rows].tolist(), look.NAVY)
    periods = [index.periods.names[row] for row in rows]
    unit = f"Contributions to its level, to {periods[-1]}"
    return stacked_bars(title, unit, periods, traces, total, minus_format(1), most_labels)


def _rows(parts: list[MovedPart], *, with_groups: bool) -> Grid:
    return [
        [own.name, own.group if with_groups else None, *as_shown((own.before, own.now, own.change), 3)]
        for own in parts
    ]


def what_moved_page(context: Context, study: StabilityStudy) -> Page | None:
    index, chained, move = study.index, study.chained, study.move
    if study.chosen is not None:
        move = index_move_between(index, index.known[index.known.index(study.chosen) - 1], study.chosen)
    if move is None:
        return None
    links = None
    if chained and move.since != move.until and {move.since, move.until} <= set(chained.known):
        links = index_move_between(chained, move.since, move.until)
    widths = (44, 20, 8, 8, 8, 8) if links else (48, 22, 9, 9, 9)
    page, names = Page(context, "moved", "What moved the index", widths), index.periods.names
    page.lead(
        f"The index {moved_words(move.change)}, to {signed(move.now, 2)} in {names[move.until]}. "
        + baseline_sentence(study, move)
    )
    if figure := contribution_figure(study, move, 5):
        page.charts(figure, height=contributions_height(figure, 14))
    if figure := level_figure(study, move.until, 12, 12):
        page.charts(figure, height=115)

    grouped = len(index.groups) > 1
    earlier = f"Run {move.run.number}" if move.run and move.since == move.until else names[move.since]
    header: list[Cell] = [earlier, names[move.until], "Change"]
    formats = [TEXT_COLUMN, TEXT_COLUMN, minus_format(3), minus_format(3), minus_format(3, "+")]
    revised = [_REVISION, None, *as_shown((-move.revision, math.nan, move.revision), 3)]
    total = ["Index", None, *as_shown((move.before, move.now, move.change), 3)]

    def write(header: list[Cell], rows: Grid, name: str, chained: Sequence[Cell] = ()) -> None:
        forms = [*formats, *[minus_format(4, "+")] * len(chained)]
        table = page.table(
            header, [*rows, *[[*revised, *[None] * len(chained)]] * bool(move.revision)], forms
        )
        page.rows([[*total, *chained]], forms, bold=True)
        page.sheet.names[name] = table.rows(0, table.height + 1)

    if grouped:
        page.gap()
        write(["Contribution by group", None, *header], _rows(move.groups, with_groups=False), "group_moves")
    page.gap()
    page.cut_if_long(len(move.parts), "indicators")
    rows = _rows(move.parts, with_groups=grouped)
    header = ["Contribution by indicator", "Group" if grouped else None, *header]
    if links:
        changes = {own.name: own.change for own in links.parts}
        rows = [[*row, *as_shown([changes[row[0]]], 4)] for row in rows]
        header.append("Change, chained")
    write(header, rows, "moves", as_shown([links.change], 4) if links else ())
    return page
