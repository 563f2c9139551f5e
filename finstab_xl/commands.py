"""The buttons and the templates. Each host builds its ribbon or menu from these lists."""

from dataclasses import dataclass
from pathlib import Path

from finstab_xl import resources


@dataclass(frozen=True)
class Command:
    """`icon` is an Office imageMso. `in_formula_process` marks a command that needs the formulas' memory."""

    key: str
    label: str
    tip: str
    icon: str
    in_formula_process: bool = False


@dataclass(frozen=True)
class Template:
    """A workbook, which `finstab_xl.books` declares under `key`.

    `job` is what `run_job` calls its run, and `format` is the newest layout of it that the release knows.
    """

    key: str
    title: str
    job: str
    format: int = 3

    @property
    def file(self) -> str:
        return f"{self.key}.xlsx"

    @property
    def path(self) -> Path:
        """The example."""
        return resources.folder("workbooks") / self.file

    @property
    def blank_path(self) -> Path:
        return resources.folder("workbooks") / "blank" / self.file


COMMANDS = (
    Command(
        "import",
        "Import data",
        "Read a file as it was downloaded, see how it is understood, and fill one of this workbook's inputs.",
        "ImportTextFile",
    ),
    Command(
        "refresh",
        "Refresh",
        "Take all of a new period's files as the last ones were taken, see what changed, and run.",
        "RefreshAll",
    ),
    Command(
        "add_part",
        "Add a part",
        "Add the sheet for an optional part of this workbook, with its settings and room for its data.",
        "SheetInsert",
    ),
    Command(
        "history",  # the key that installed add-ins send
        "Run",
        "Check this workbook's inputs, calculate, and draw Summary and the pages behind it.",
        "ChartTypeLineInsertGallery",
    ),
    Command(
        "monte_carlo",
        "Run Monte Carlo",
        "Run the target fund's workbook: simulate the fund's losses, and draw their histogram with its other pages.",
        "ChartTypeColumnInsertGallery",
    ),
    Command(
        "report",
        "Report",
        "Write one Word report from the last runs of this workbook and others, with charts that you can edit.",
        "ExportWord",
    ),
    Command(
        "restore",
        "Restore a run",
        "Open a run from Run log as a new workbook, with the inputs that it had.",
        "Undo",
    ),
    Command(
        "explain_errors",
        "Explain errors",
        "Say in words why FinStab formulas failed.",
        "ErrorChecking",
        in_formula_process=True,
    ),
    Command(
        "freeze",
        "Values-only copy",
        "Make a copy without formulas, for readers who do not have FinStab.",
        "PasteValues",
    ),
    Command(
        "upgrade",
        "Upgrade workbook",
        "Carry an earlier release's workbook into a new one, with its inputs and runs. The old one is not changed.",
        "UpgradeWorkbook",
    ),
    Command(
        "summary",
        "Summary copy",
        "Make a values-only copy of Summary alone, without the input sheets.",
        "Copy",
    ),
    Command(
        "selftest",
        "Self-test",
        "Check every formula and the Monte Carlo job in this installation, and show a report to send us.",
        "AcceptInvitation",
    ),
    Command("help", "Help", "Open the list of formulas, with their arguments and examples.", "Help"),
)

FUND = Template("target_fund", "Deposit insurance target fund", "fund")
TEMPLATES = (
    FUND,
    Template("stability_index", "Banking stability index", "stability"),
    Template("country_comparison", "Country comparison", "comparison"),
    Template("distance_to_default", "Distance to default", "merton"),
    Template("systemic_banks", "Systemically important banks", "systemic"),
    Template("stress_test", "Bank stress test", "stress"),
)


def new_workbooks() -> dict[str, dict[str, Template]]:
    """The two lists of New from template, each with its templates by the key that a host sends."""
    return {
        "Blank workbook": {f"new:blank:{template.key}": template for template in TEMPLATES},
        "Example": {f"new:{template.key}": template for template in TEMPLATES},
    }


def keys() -> dict[str, bool]:
    """Each key that a ribbon or menu can send, and whether it must run in the formulas' process."""
    new = {key: False for templates in new_workbooks().values() for key in templates}
    return {command.key: command.in_formula_process for command in COMMANDS} | new
