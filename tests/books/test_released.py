"""Workbooks as earlier releases shipped them must still calculate and run. Never rebuild these files."""

from pathlib import Path

import pytest
from support.workbooks import CORRECTED, differences, live_values, named, opened, stored_values

from finstab_xl.commands import TEMPLATES
from finstab_xl.jobs.run import format_of, template_of

RELEASED = Path(__file__).parents[1] / "data" / "released"
every_file = pytest.mark.parametrize("path", sorted(RELEASED.glob("*.xlsx")), ids=lambda path: path.stem)


def test_each_current_format_has_a_copy():
    assert [t.key for t in TEMPLATES if not list(RELEASED.glob(f"{t.key}-format{t.format}*.xlsx"))] == []


@every_file
def test_it_gives_its_stored_values_and_its_button_works(office, path):
    with opened(office, path) as book:
        changed = differences(live_values(book), stored_values(path))
        assert changed.keys() == CORRECTED.get(path.stem, set())
        template = template_of(book)
        if format_of(book) < template.format:
            assert "choose Upgrade workbook" in book.press("history")[0]
        elif not path.stem.endswith("blank"):
            sheets, before = book.sheet_names(), named(book, "finstab_output_record")
            number = len(named(book, "finstab_run_log"))
            assert book.press("history") == []
            assert book.sheet_names() == [*sheets, f"Run {number} inputs"]
            assert named(book, "finstab_output_record") == before
            assert differences(live_values(book), stored_values(path)) != changed, (
                "the run's time was not recorded"
            )
            assert named(book, "finstab_run_status") == []
