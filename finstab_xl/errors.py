"""Errors that a user can act on. Anything else that is raised is a fault of ours."""

from typing import ClassVar, Self


class FinstabError(Exception):
    """An error with a message in plain words, and the spreadsheet's error value that stands for it.

    `argument`, `row` and `column` say where the cause lies. Rows and columns count from 1 within the
    argument as it was passed, its header included, so a job can turn them into a cell address. `subject` is the firm or
    series that it is about, where that is known, and `reason` is the cause without that name.
    """

    code: ClassVar[str] = "#VALUE!"

    def __init__(
        self, cause: str, argument: str | None = None, row: int | None = None, column: int | None = None
    ) -> None:
        super().__init__(cause)
        self.cause = cause
        self.argument = argument
        self.row = row
        self.column = column
        self.subject, self.reason = "", cause

    def at(self, argument: str | None, row: int | None = None, column: int | None = None) -> Self:
        """The same error, with its place."""
        return self._changed(argument=argument, row=row, column=column)

    def about(self, subject: str) -> Self:
        """The same error, with its subject."""
        return self._changed(subject=subject)

    def named(self, subject: str) -> Self:
        """The same error, with its subject, whose name now starts its cause."""
        return self._changed(subject=subject, cause=f"{subject}: {self.cause}")

    def _changed(self, **parts: object) -> Self:
        changed = type(self)(str(parts.get("cause", self.cause)))
        vars(changed).update(vars(self) | parts)
        return changed

    @property
    def finding(self) -> str:
        """The cause without its cure, for a message that offers another."""
        return self.cause.partition(";")[0]

    def __str__(self) -> str:
        place = [self.argument, self.row and f"row {self.row}", self.column and f"column {self.column}"]
        where = ", ".join(part for part in place if part)
        return f"{where}: {self.cause}" if where else self.cause


class BadValue(FinstabError):
    """The wrong kind or shape of input."""


class OutOfRange(FinstabError):
    """A number outside its range, a limit passed, or a fit that did not converge."""

    code = "#NUM!"


class Missing(FinstabError):
    """Data that is needed and is not there."""

    code = "#N/A"


class Stopped(FinstabError):
    """The user stopped a run. A progress callback raises it."""


class Notice(FinstabError):
    """Something odd about the input that does not prevent a result. It is reported, never raised."""

    code = "warning"


class Note(Notice):
    """A warning that only says how a range was read, as that its title was passed over. It is listed last."""
