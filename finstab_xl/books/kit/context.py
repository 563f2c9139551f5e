"""What a study and its pages work with, during one run."""

import datetime as dt
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace

from finstab_xl import __version__
from finstab_xl.books.kit.findings import RunFinding, findings_of
from finstab_xl.books.kit.history import History, LoggedRun, without_noise
from finstab_xl.books.kit.identity import COMPARE_WITH, DATA_DATE, OFFICIAL, RUN_KIND, RUN_NAME
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.money import Money
from finstab_xl.cells.values import Cell, Grid
from finstab_xl.errors import FinstabError, Missing, Stopped
from finstab_xl.jobs.run import Progress, Run
from finstab_xl.notices import report, warn


@dataclass
class Context:
    """A run that is not `logged` leaves the history as it is. `repeat` is the kept run that it restores, if any.

    The study sets `money`, and calls `enter`, which sets `date`, `this_run`, its `baseline`, and the official run of
    the same date that it has `replaced`. `differing_answer` is the first table that such a run kept otherwise.
    """

    run: Run
    inputs: Inputs
    history: History
    logged: bool
    repeat: LoggedRun | None = None
    differing_answer: str = ""
    money: Money = field(default_factory=Money)
    formats: dict[str, str] = field(default_factory=dict)
    date: dt.date | None = None
    this_run: LoggedRun = field(init=False)
    baseline: LoggedRun | None = None
    replaced: LoggedRun | None = None

    @property
    def findings(self) -> list[RunFinding]:
        return findings_of(self.run.problems, self.inputs, self.history.accepted)

    def stage(self, start: float, end: float) -> Progress:
        return lambda share: self.run.progress(start * (1 - share) + end * share)

    def enter(
        self,
        figures: Mapping[str, tuple[Cell, str]],
        date: dt.date | None = None,
        results: Mapping[str, Grid] | None = None,
        answers: Collection[str] = (),
    ) -> None:
        """Settle what kind of run this is, from its figures for the log: each a value and a format, the answer first.

        `date` is the data date, where the data gives it. `results` are small tables to keep, for later runs to
        compare with. Those named in `answers` also make this run differ from one that kept them otherwise.
        """
        inputs, history = self.inputs, self.history
        self.date = date or inputs[DATA_DATE]
        self.formats = {heading: form for heading, (_, form) in figures.items()}
        values = {heading: value for heading, (value, _) in figures.items()}
        time, name = f"{self.run.time:%Y-%m-%d %H:%M}", inputs[RUN_NAME] or ""
        run = LoggedRun(
            history.last + 1,
            time,
            self.date,
            True,
            name,
            values,
            __version__,
            inputs.is_example,
            lambda: inputs,
            lambda: results or {},
        )
        standing = history.official_for(run)
        differs = standing is not None and not run.agrees_with(standing)
        if standing and results and answers:
            with suppress(Missing):
                kept = without_noise(standing.results(), results)
                changed = (name for name in answers if kept.get(name, results[name]) != results[name])
                self.differing_answer = next(changed, "")
        differs = differs or bool(self.differing_answer)
        if self.repeat:
            if not run.agrees_with(self.repeat):
                warn(
                    f"this release does not give the answer that release {self.repeat.release} logged for run "
                    f"{self.repeat.number}"
                )
            run = replace(
                run,
                number=self.repeat.number,
                time=self.repeat.time,
                official=self.repeat.official,
                name=self.repeat.name,
            )
        elif inputs[RUN_KIND] is None:
            # Format 2 knew no what-ifs, and its comparisons stay as they were.
            run = replace(run, official=not differs or inputs.format < 3)
        else:
            run = replace(run, official=inputs[RUN_KIND] == OFFICIAL)
        self.replaced = standing if run.official and differs and inputs.format >= 3 else None
        self.this_run, self.baseline = run, history.baseline(run, inputs[COMPARE_WITH])
        if (earlier := self.baseline) and results:
            self.baseline = replace(earlier, results=lambda: without_noise(earlier.results(), results))
        if (since := self.baseline) and since.date != run.date and inputs[COMPARE_WITH] is None:
            self._ask_about_what_if(since)

    def _ask_about_what_if(self, since: LoggedRun) -> None:
        if later := self.history.passed_over(since):
            warn(
                f"change is measured from {since.dated_title}, but run {later.number} of that date came later "
                "and differs; in Run log, set its Kind to official if it was a correction, or else give it a Name"
            )

    @contextmanager
    def optional(self, what: str) -> Iterator[None]:
        """An error in this block is listed on Checks, and the run goes on without `what`."""
        try:
            yield
        except Stopped:
            raise
        except FinstabError as failure:
            report(
                type(failure)(
                    f"{failure.cause}. So {what} is left out", failure.argument, failure.row, failure.column
                )
            )
