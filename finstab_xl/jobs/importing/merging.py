"""Several files in one input: a table's columns joined on the bank, or further series and periods."""

from collections import Counter
from collections.abc import Sequence

from finstab_xl.cells.names import IDENTIFIER, means_date
from finstab_xl.cells.roles import PERIOD, UNUSED
from finstab_xl.cells.units import same_unit
from finstab_xl.cells.values import Cell, label, name_key, show
from finstab_xl.errors import BadValue
from finstab_xl.jobs.importing.append import is_same_figure, join
from finstab_xl.jobs.importing.clean import Clean, is_gap, row_key
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.jobs.importing.reading import FileReading
from finstab_xl.jobs.importing.scope import report_day
from finstab_xl.notices import first_few, note, warn
from finstab_xl.panel import firm_key

_MOST_RENAMED = 0.05


class TwoFigures(BadValue):
    """Two files differ in a column that both have."""


def joins_on_rows(dataset: Dataset) -> bool:
    """Whether each row is a bank or a country, which two files can have in common."""
    return dataset.kind == "block" or (dataset.kind == "table" and dataset.key is not None)


def merged(dataset: Dataset, readings: Sequence[FileReading]) -> Clean:
    first, *others = readings
    clean = first.clean
    for other in others:
        files = first.download.title, other.download.title
        if joins_on_rows(dataset):
            same_unit(*zip(files, (first.clean.units, other.clean.units), strict=True))
            _compare_days(dataset, first, other)
            clean = _beside(clean, other.clean, files, [*other.headings(PERIOD), *other.headings(UNUSED)])
            continue
        if not (clean.dated and other.clean.dated):
            raise BadValue(
                f"{dataset.title} has neither names nor periods to join two files on; give one file"
            )
        joined = join(clean, other.clean, dataset.kind, overwrite=False, formulas=(), quiet=True)
        if joined.conflicts:
            found = joined.conflicts[0]
            raise TwoFigures(_differs(found.name, found.where, (found.was, found.now), files))
        clean = joined.clean
    return clean


def _compare_days(dataset: Dataset, *readings: FileReading) -> None:
    """Countries' indicators are often of different years. A bank's figures are of one day."""
    days = [report_day(own) for own in readings]
    if not all(days) or len(set(days)) == 1:
        return
    found = " and ".join(f"{day} in {own.download.title}" for day, own in zip(days, readings, strict=True))
    if dataset.kind == "table":
        raise BadValue(f"found figures of {found}, expected one date; if both are meant, leave the dates out")
    warn(f"figures of {found} are set side by side")


def _differs(name: str, where: str, cells: tuple[Cell, Cell], files: tuple[str, str]) -> str:
    found = " and ".join(f"{show(cell)} in {file}" for cell, file in zip(cells, files, strict=True))
    return f"{name} of {where}: found {found}, expected one figure; leave that column out of one file"


def _filled(clean: Clean) -> dict[str, int]:
    columns = enumerate(clean.header)
    return {name_key(name): at for at, name in columns if any(not is_gap(line[at]) for line in clean.rows)}


def _join_columns(first: Clean, second: Clean, files: tuple[str, str]) -> list[tuple[int, int]]:
    """The period, if both have one, and an identifier that both have, or else the name."""
    ours, theirs = _filled(first), _filled(second)
    periods = [(first.keys[0], second.keys[0])] if first.dated and second.dated else []
    names = [own.keys[own.dated :][:1] for own in (first, second)]
    shared = [(ours[key], theirs[key]) for key in IDENTIFIER if key in ours and key in theirs]
    if not shared and all(names):
        pair = names[0][0], names[1][0]
        codes = [
            name_key(own.header[at]) in IDENTIFIER for own, at in zip((first, second), pair, strict=True)
        ]
        shared = [pair] if codes[0] == codes[1] else []
    if not shared:
        raise BadValue(
            f"found no column to join {files[0]} and {files[1]} on; "
            "expected the banks' names, or one identifier, in both"
        )
    return [*periods, shared[0]]


def _row_keys(clean: Clean, columns: Sequence[int], file: str) -> list[tuple[str, ...] | None]:
    """None for a row with no name, which matches nothing."""
    keys = [tuple(row_key(line[at]) for at in columns) for line in clean.rows]
    counts = Counter(keys)
    for key, line in zip(keys, clean.rows, strict=True):
        if key[-1] and counts[key] > 1:
            raise BadValue(
                f"{file}: found {show(line[columns[-1]])} twice, expected each once to join on; "
                "give both files one identifier"
            )
    return [key if key[-1] else None for key in keys]


def _beside(first: Clean, second: Clean, files: tuple[str, str], aside: Sequence[str]) -> Clean:
    """The first file's rows, with the second's columns. Those `aside` give no figure that is read."""
    pairs = _join_columns(first, second, files)
    ours, theirs = (
        _row_keys(own, columns, file)
        for own, columns, file in zip((first, second), zip(*pairs, strict=True), files, strict=True)
    )
    lines = {key: line for key, line in zip(theirs, second.rows, strict=True) if key}
    partners = [lines.get(key or ()) for key in ours]
    by = " and ".join(first.header[at] for at, _ in pairs)
    if not any(partners):
        raise BadValue(f"found no {by} that is in both {files[0]} and {files[1]}, expected rows to join")
    _check_names(first, second, partners, files, by)
    # A name or a date may be spelled otherwise in the second.
    labels = {*second.keys, *(at for _, at in pairs)}
    labels |= {at for at, heading in enumerate(second.header) if heading in aside or means_date(heading)}
    header, places = _joined_header(first, second, labels)
    rows = [[*line, *[None] * (len(header) - len(line))] for line in first.rows]
    for line, partner in zip(rows, partners, strict=True):
        for place, cell in ((place, partner[at]) for at, place in places.items() if partner):
            if is_gap(line[place]):
                line[place] = cell
            elif not (is_gap(cell) or is_same_figure(line[place], cell)):
                raise TwoFigures(_differs(header[place], _name(first, line), (line[place], cell), files))
    note(f"{files[0]} and {files[1]} are joined on {by}")
    if lacking := [_name(first, line) for line, own in zip(rows, partners, strict=True) if not own]:
        warn(f"{files[1]} has no row for {first_few(lacking)}, so its columns are blank there")
    taken = set(map(id, partners))
    if spare := [_name(second, line) for line in second.rows if id(line) not in taken]:
        warn(f"left out, since {files[0]} has no such row: {first_few(spare)}")
    return Clean(header, rows, first.keys, first.dated, units=first.units or second.units)


def _joined_header(first: Clean, second: Clean, labels: set[int]) -> tuple[list[str], dict[int, int]]:
    """With the place of each column of the second, but for those of its `labels` that the first has."""
    header, filled, places = list(first.header), _filled(first), {}
    for key, at in _filled(second).items():
        if key in filled and at in labels:
            continue
        known = list(map(name_key, header))
        places[at] = known.index(key) if key in known else len(header)
        if key not in filled:
            header[places[at] : places[at] + 1] = [second.header[at]]
    return header, places


def _check_names(
    first: Clean, second: Clean, partners: Sequence[Sequence[Cell] | None], files: tuple[str, str], by: str
) -> None:
    """Serial numbers look like identifiers, and pair a bank with another. A merger may hand on a few names."""
    names = {firm_key(_name(first, line)) for line in first.rows}
    pairs = [
        (_name(first, line), _name(second, own))
        for line, own in zip(first.rows, partners, strict=True)
        if own
    ]
    crossed = [(one, other) for one, other in pairs if firm_key(one) != firm_key(other) in names]
    if not crossed:
        return
    one, other = crossed[0]
    found = f'the same {by} beside "{one}" in {files[0]} and "{other}" in {files[1]}'
    if len(crossed) > _MOST_RENAMED * len(pairs):
        raise BadValue(f"found {found}, expected one bank; leave that column out, to join on the names")
    warn(
        f"found {found}, which is another row's name (rows like it: {len(crossed):,}); see that they are one bank"
    )


def _name(clean: Clean, line: Sequence[Cell]) -> str:
    return next(
        (label(line[at]) for at in clean.keys[clean.dated :] if label(line[at])), "a row with no name"
    )
