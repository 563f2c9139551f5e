"""Which of the new files continues each file that a workbook remembers."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from finstab_xl.errors import BadValue, FinstabError
from finstab_xl.jobs.importing.choices import Choices, Download
from finstab_xl.jobs.importing.feeds import Remembered
from finstab_xl.jobs.importing.new_file import NewFile
from finstab_xl.jobs.importing.target import Target
from finstab_xl.jobs.importing.trial import ChangedShape, Slot, Trial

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
    near = [own for own in rivals if own.distance <= (best if best > _FAR else 2 * best + _CLEAR_LEAD)]
    if len({own.slot.feed.file for own in near}) == 1 and all(own.distance == best for own in near):
        return near  # one file filled them all
    if len(named := [own for own in near if own.is_named_alike]) == 1 or len(near) == 1:
        return named or near
    titles = " and ".join(own.slot.target.dataset.title for own in near)
    doubt = ChangedShape(f"{near[0].download.title} fits {titles} alike, by its headings and its figures")
    doubt.dataset = near[0].slot.target.dataset.name
    raise doubt


def _best_for_slot(trials: Sequence[Trial]) -> Trial:
    def rank(trial: Trial) -> tuple[float, bool]:
        return trial.likeness, trial.is_named_alike and bool(trial.slot.feed.sheet)

    best, *others = sorted(trials, key=rank, reverse=True)
    if others and rank(others[0]) == rank(best):
        files = f"{best.download.title} and {others[0].download.title}"
        raise BadValue(f"found two files for {best.slot.target.dataset.title}, {files}; expected one")
    return best


def _refuse_other_size(trial: Trial) -> None:
    dataset = trial.slot.target.dataset
    if dataset.kind == "panel" and trial.distance > _FAR:
        far = ChangedShape(
            f"{trial.download.title} has the headings of {dataset.title}, but its figures differ from those "
            f"by a factor of {10**trial.distance:,.0f}, so it holds another quantity or unit"
        )
        far.dataset = dataset.name
        raise far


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
        _refuse_misfit(file, own, [trial for trial in chosen.values() if trial.file is file], chosen)
    for trial in chosen.values():
        _refuse_other_size(trial)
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


def _refuse_misfit(
    file: NewFile, trials: Sequence[Trial], fitting: Sequence[Trial], chosen: Mapping[Slot, Trial]
) -> None:
    """A file must fit some input, and all those that its forerunner filled."""
    forerunners = {trial.slot.feed.file for trial in fitting}
    near = [
        trial
        for trial in trials
        if trial.slot not in chosen
        and (not fitting or (trial.slot.feed.file in forerunners and trial.likeness >= _LEAST_LIKENESS))
        and (trial.likeness > 0 or trial.is_named_alike)
        and trial.differences
    ]
    if near:
        raise max(near, key=lambda trial: trial.likeness + trial.is_named_alike / 2).refusal()
    if not fitting:
        twin = next(
            (
                chosen[own.slot]
                for own in trials
                if own.slot in chosen and own.likeness > _LEAST_LIKENESS and not own.differences
            ),
            None,
        )
        if twin:
            raise BadValue(
                f"found two files for {twin.slot.target.dataset.title}, "
                f"{twin.download.title} and {file.name}; expected one"
            )
        raise ChangedShape(f"{file.name} has the headings of no file that this workbook remembers")
