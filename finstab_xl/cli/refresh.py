"""`refresh`."""

from collections.abc import Sequence
from pathlib import Path

from finstab_xl.actions.carry import Carried
from finstab_xl.actions.new import dataset_named
from finstab_xl.actions.next_date import date_in_files, needs_date
from finstab_xl.actions.refresh import Refresh, Refreshed
from finstab_xl.books.kit.draft import enter_setting
from finstab_xl.books.kit.identity import DATA_DATE, RUN_NAME
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.cli.choices import (
    FileFlags,
    downloads_for,
    file_and_column,
    flag_pair,
    tell_unit_doubts,
    with_cure,
)
from finstab_xl.cli.console import complain, progress_bar, say
from finstab_xl.cli.output import check_workbook_target
from finstab_xl.cli.run import tell_findings
from finstab_xl.errors import BadValue
from finstab_xl.files.read.input_file import read_file
from finstab_xl.files.write.output import write_whole
from finstab_xl.jobs.importing.choices import Choices
from finstab_xl.jobs.importing.new_file import NewFile
from finstab_xl.jobs.importing.plan import RefusedImport
from finstab_xl.jobs.importing.trial import ChangedShape
from finstab_xl.notices import gathering


def refresh_file(
    path: Path, texts: Sequence[str], output: Path, flags: FileFlags, settings: Sequence[str]
) -> None:
    """Each of `texts` is a file, or NAME=FILE for one that the user has matched herself."""
    typed = [
        text.partition("=")[::2] if "=" in text and not Path(text).exists() else ("", text) for text in texts
    ]
    sources = [(name, *file_and_column(text)) if name else ("", Path(text), None) for name, text in typed]
    paths = [path, *(own for _, own, _ in sources)]
    check_workbook_target(output, *paths)
    with gathering() as doubts:
        old = read_file(path)
        refresh = Refresh(old)
        done = _planned(refresh, sources, flags)
    for doubt in dict.fromkeys(map(str, doubts)):
        complain("Warning", doubt)
    _tell_changes(refresh, done)

    def revise(inputs: Inputs) -> None:
        inputs.cells |= {own.target.dataset.name: own.plan.cells for own in done}
        inputs.imports = refresh.memory_after(done)
        if refresh.has_last_runs_name:
            inputs.cells[RUN_NAME.name] = [[None]]
        entered = [enter_setting(inputs, *flag_pair("--set", own, "NAME=VALUE")) for own in settings]
        if DATA_DATE.name not in [own.name for own in entered]:
            _move_date(refresh, done, inputs)

    with progress_bar("Running") as progress, gathering():
        carried = Carried(refresh.book, path, old, revise, logged=True, progress=progress)
    if carried.report is None:
        raise BadValue(f"the new data cannot be run, so nothing is written: {carried.failure}")
    tell_findings(carried.report)
    for line in carried.left:
        complain("Warning", line)
    write_whole(output, carried.to_bytes(), never=paths)
    say(f"{carried.report.headline}\nWrote {output}")


def _planned(
    refresh: Refresh, sources: Sequence[tuple[str, Path, str | None]], flags: FileFlags
) -> list[Refreshed]:
    template, files = refresh.book.template, {path: NewFile(path) for _, path, _ in sources}
    typed = flags.by_input(template)
    amendments = {
        own.name: flags.for_all(own).amended(typed.get(own.name, Choices())) for own in refresh.book.tables
    }
    given = {}
    for dataset in dict.fromkeys(dataset_named(name, template) for name, _, _ in sources if name):
        own = [
            (files[path], column)
            for name, path, column in sources
            if name and dataset_named(name, template) is dataset
        ]
        sheet = flags.sheet_for(dataset, template)
        given[dataset.name] = refresh.with_last_choices(
            dataset.name, downloads_for(dataset, own, amendments[dataset.name], sheet)
        )
    try:
        done = refresh.planned(
            list(dict.fromkeys(files[path] for name, path, _ in sources if not name)), given, amendments
        )
    except ChangedShape as failure:
        raise BadValue(f"{failure}\nNothing is written. {_way_in(refresh, failure.dataset)}") from None
    except RefusedImport as failure:
        raise with_cure(failure) from None
    if idle := typed.keys() - {own.target.dataset.name for own in done}:
        raise BadValue(f"a flag names {min(idle)}, and no file is for that input")
    return done


def _way_in(refresh: Refresh, known: str) -> str:
    name = known or "NAME"
    text = (
        f"If the file is right, give it as {name}=FILE, "
        f"with --column {name}:ROLE=HEADING for a heading that has changed"
    )
    if not known:
        return f"{text}. NAME is one of {', '.join(refresh.memory)}."
    if dataset_named(name, refresh.book.template).takes_any_frequency:
        return f"{text}, or --resample {name}=PERIOD:HOW for shorter periods."
    return f"{text}."


def _tell_changes(refresh: Refresh, done: Sequence[Refreshed]) -> None:
    for own in done:
        say(own.headline)
        for line in own.changes:
            say(f"  {line}")
        for warning in own.warnings:
            complain("Warning", f"{own.target.dataset.title}: {warning}")
        tell_unit_doubts(own.plan)
    for target in refresh.passed_over(done):
        say(f"{target.dataset.title}: no new file, so it stays as it was.")


def _move_date(refresh: Refresh, done: Sequence[Refreshed], inputs: Inputs) -> None:
    typed = refresh.data_date
    date = date_in_files(typed, done)
    if date and date != typed:
        inputs.cells[DATA_DATE.name] = [[date]]
        say(f"The data date is now {date}.")
    elif date is None and needs_date(typed, done):
        complain(
            "Warning",
            f"the files do not give the data date, and it is still {typed or 'blank'}; "
            "for a new period, add --set data_date=YYYY-MM-DD",
        )
