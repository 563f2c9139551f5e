"""Which of the new files continues each file that a workbook remembers."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from finstab_xl.errors import BadValue, FinstabError
from finstab_xl.jobs.importing.choices import Choices, Download
from finstab_xl.jobs.importing.feeds import Remembered
from finstab_xl.jobs.importing.new_file import NewFile
from finstab_xl.jobs.importing.target import Target
from finstab_xl.jobs.importing.trial import ChangedShape, Slot, Trial, changed_shape

# In powers of ten. Firms' figures that are five times as large are another quantity, or in another unit.
_FAR, _CLEAR_LEAD = 0.7, 0.02
_LEAST_LIKENESS = 0.5


def _trials(file: NewFile, slot: Slot) -> Iterator[Trial]:
    try:
        content = file.opened(slot.feed.choices)
    except FinstabError:
        content = file.opened(Choices())  # the remembered encoding was for another kind of file
    for sheet in content.sheets_in_use():
        yield Trial(slot, file, slot.feed.download(file.name, sheet, content.grid(sheet)))


def _nearest_in_size(rivals: Sequence[Trial]) -> list[Trial]:
    """Inputs with the same headings, such as prices and market values, are told apart by their figures."""
    best = min(own.distance for own in rivals)
    if best > _FAR and any(own.slot.target.dataset.kind == "panel" for own in rivals):
        raise _other_size(rivals)
    near = [own for own in rivals if own.distance <= 2 * best + _CLEAR_LEAD]
    if len({own.slot.feed.file for own in near}) == 1 and all(own.distance == best for own in near):
        return near  # one file filled them all
    near = _preferring(near, lambda own: own.is_named_alike)
    if len(near) > 1:
        cause = f"{near[0].download.title} fits {_titles(near)} alike, by its headings and its figures"
        raise changed_shape(cause, near)
    return near


def _preferring(trials: Sequence[Trial], test: Callable[[Trial], bool]) -> list[Trial]:
    return list(filter(test, trials)) or list(trials)


def _titles(trials: Sequence[Trial]) -> str:
    return " and ".join(dict.fromkeys(own.title for own in trials))


def _other_size(rivals: Sequence[Trial]) -> ChangedShape:
    """Size says nothing here, so the file's name and the spacing of its dates tell which input is meant."""
    meant = _preferring(rivals, lambda own: own.is_named_alike)
    meant = _preferring(meant, lambda own: not own.spacing_change)
    factors = " and ".join(f"{10**own.distance:,.0f}" for own in meant)
    return changed_shape(
        f"{meant[0].download.title} has the headings of {_titles(meant)}, but its figures differ from those "
        f"by a factor of {factors}, so it holds another quantity or unit",
        meant,
    )


def _best_for_slot(trials: Sequence[Trial]) -> Trial:
    def rank(trial: Trial) -> tuple[float, bool]:
        return trial.likeness, trial.is_named_alike and bool(trial.slot.feed.sheet)

    best, *others = sorted(trials, key=rank, reverse=True)
    if others and rank(others[0]) == rank(best):
        files = f"{best.download.title} and {others[0].download.title}"
        raise BadValue(f"found two files for {best.title}, {files}; expected one")
    return best


def matched(files: Sequence[NewFile], slots: Sequence[Slot]) -> Mapping[Slot, Download]:
    """Each file must continue a slot, and may continue several. A slot that none continues is left out."""
    trials = [trial for file in files for slot in slots for trial in _trials(file, slot)]
    rivals: dict[tuple[object, ...], list[Trial]] = {}
    for trial in trials:
        if trial.likeness >= _LEAST_LIKENESS / 2 and not trial.differences:
            rivals.setdefault((trial.file, *trial.taken), []).append(trial)
    fitting = [trial for own in rivals.values() for trial in _nearest_in_size(own)]
    chosen = {
        slot: _best_for_slot(own)
        for slot in slots
        if (own := [trial for trial in fitting if trial.slot is slot])
    }
    for file in files:
        own = [trial for trial in trials if trial.file is file]
        _refuse_misfit(own, chosen)
        _refuse_spare(file, own, chosen)
    for trial in chosen.values():
        if trial.spacing_change:
            raise trial.refusal(trial.spacing_change)
    return {slot: trial.download for slot, trial in chosen.items()}


def as_last_time(file: NewFile, sheet: str, slots: Sequence[Slot]) -> dict[str, Download]:
    """The sheet with the choices of each input that it would continue, the likeliest first."""
    trials = [own for slot in slots for own in _trials(file, slot) if own.download.sheet == sheet]
    fitting = [own for own in trials if own.likeness >= _LEAST_LIKENESS and not own.differences]
    fitting.sort(key=lambda own: (own.distance, -own.likeness))
    return {own.slot.target.dataset.name: own.download for own in fitting if own.distance <= _FAR}


def slots_of(target: Target, known: Remembered, later: Choices) -> list[Slot]:
    """`later` amends the choices that are remembered."""
    amended = frozenset(role for role, _ in later.columns)
    feeds = [replace(feed, choices=feed.choices.amended(later)) for feed in known.feeds]
    return [Slot(target, feed, known.append, len(feeds) > 1, amended) for feed in feeds]


def _refuse_misfit(trials: Sequence[Trial], chosen: Mapping[Slot, Trial]) -> None:
    """A file must fit all the inputs that its forerunner filled. One that fits none is held against the likeliest."""
    forerunners = {own.slot.feed.file for own in trials if chosen.get(own.slot) is own}

    def was_meant(trial: Trial) -> bool:
        if not forerunners:
            return trial.likeness > 0 or trial.is_named_alike
        has_its_sheet = bool(trial.slot.feed.sheet) and trial.is_named_alike
        return trial.slot.feed.file in forerunners and (trial.likeness >= _LEAST_LIKENESS or has_its_sheet)

    def rank(trial: Trial) -> float:
        return trial.likeness + trial.is_named_alike / 2 - min(trial.distance, 1) / 4

    taken = {own.download.sheet for own in trials if chosen.get(own.slot) is own}
    misfits = [own for own in trials if own.slot not in chosen and own.differences and was_meant(own)]
    misfits = _preferring(misfits, lambda own: own.download.sheet not in taken)
    if misfits:
        best, *others = sorted(misfits, key=rank, reverse=True)
        refusal = best.refusal()
        alike = [own for own in others if rank(own) == rank(best)]
        raise changed_shape(str(refusal), [best, *alike]) if isinstance(refusal, ChangedShape) else refusal


def _refuse_spare(file: NewFile, trials: Sequence[Trial], chosen: Mapping[Slot, Trial]) -> None:
    if any(chosen.get(own.slot) is own for own in trials):
        return
    for own in trials:
        if own.slot in chosen and own.likeness > _LEAST_LIKENESS and not own.differences:
            files = f"{chosen[own.slot].download.title} and {file.name}"
            raise BadValue(f"found two files for {own.title}, {files}; expected one")
    raise ChangedShape(f"{file.name} has the headings of no file that this workbook remembers")
