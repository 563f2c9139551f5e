"""Each firm's status at a date. The words that prices alone decide are in `models.equity.status`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from finstab_xl.arrays import Bools
from finstab_xl.errors import FinstabError, Notice
from finstab_xl.models.equity.status import FAILED, NOT_LISTED, OK, SHORT

# A cell that cannot be read: the word of the Merton formulas, and that of SRISK.
BAD_DATA, BAD_INPUT = "bad data", "bad input"
MISSING_DATA = "missing data"
FEW_TAIL_DAYS = "too few tail days"
NO_FIT = "no fit"
# A firm with one of these is not in the market's ranking, so its lack of a result leaves no doubt about others.
OUTSIDE = (FAILED, NOT_LISTED, SHORT)
# Cautions of the screens. A firm with one keeps its result, and its place in ranks and classes.
JUMP, INDEX_JUMP, REPORT_JUMP = "jump", "index jump", "report jump"
NOT_DAILY, MIXED_FREQUENCY = "not daily", "mixed frequency"
OUT_OF_STEP, FILLED_WEEKENDS = "out of step", "filled weekends"
DOUBTFUL_UNITS, DOUBTFUL_RATE, SWAPPED = "doubtful units", "doubtful rate", "looks swapped"
FLAT_GARCH, DOUBTFUL_FIT = "flat GARCH", "doubtful fit"


class FirmFinding(NamedTuple):
    """What a screen found about one firm, or about all (None), and the word for its flag, if it earns one."""

    firm: int | None
    flag: str | None
    notice: Notice

    def with_subject(self, names: Sequence[str]) -> Notice:
        """The notice, about the event that it names, or else its firm, or else its flag."""
        subject = self.flag or "" if self.firm is None else names[self.firm]
        return self.notice.about(self.notice.subject or subject)


@dataclass
class Statuses:
    """Each firm's status word, whether it gets a result, and why not or what is odd about it."""

    names: list[str]
    flags: list[str]
    usable: Bools
    causes: list[FinstabError | None]
    cautions: list[Notice] = field(default_factory=list)

    @classmethod
    def all_ok(cls, names: list[str]) -> "Statuses":
        return cls(names, [OK] * len(names), np.ones(len(names), dtype=bool), [None] * len(names))

    def withhold(self, firm: int, flag: str, cause: FinstabError) -> None:
        """Give a firm no result. The first cause stands."""
        if self.usable[firm]:
            self.flags[firm], self.usable[firm] = flag, False
            self.causes[firm] = cause.about(cause.subject or self.names[firm])

    def caution(self, findings: Iterable[FirmFinding]) -> None:
        """Add the screens' words to the flags of the firms that have a result. Call it after every `withhold`."""
        for finding in findings:
            firm, flag, _ = finding
            firms = np.flatnonzero(self.usable).tolist() if firm is None else [firm] * int(self.usable[firm])
            if firms or firm is None:
                self.cautions.append(finding.with_subject(self.names))
            for each in firms if flag else ():
                words = [word for word in self.flags[each].split("; ") if word not in (OK, flag)]
                self.flags[each] = "; ".join([*words, str(flag)])

    def doubt(self, firm: int, cause: str, argument: str) -> None:
        """Let a firm keep its result, with a warning, unless it has one already."""
        self.causes[firm] = self.causes[firm] or Notice(cause, argument).named(self.names[firm])
