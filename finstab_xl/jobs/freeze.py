"""Values-only copy: the active workbook without its formulas, opened as a new one."""

import re
import tempfile
from pathlib import Path

from finstab_xl.files.freeze.workbook import freeze
from finstab_xl.jobs.workbook import Host, Workbook


def open_values_copy(host: Host, workbook: Workbook, *, summary: bool = False) -> None:
    name = workbook.name
    stem = re.sub(r"[^\w -]", "_", re.sub(r"\.\w{3,4}$", "", name))[:60]
    with tempfile.TemporaryDirectory(prefix="FinStab-", ignore_cleanup_errors=True) as folder:
        saved, copy = (
            Path(folder) / "with formulas.xlsx",
            Path(folder) / f"{stem} {'summary' if summary else 'values'}.xlsx",
        )
        workbook.save_copy(saved)
        frozen = freeze(saved, name, summary=summary)
        copy.write_bytes(frozen.content)
        host.open_as_new(copy)
    what = f"the Summary of {name}" if summary else name
    done = (
        f"A values-only copy of {what} is now open as a new workbook. Save it under a name of your own. "
        "The original keeps its formulas."
    )
    host.tell("\n\n".join([done, *(f"Warning: {warning}." for warning in frozen.warnings)]))
