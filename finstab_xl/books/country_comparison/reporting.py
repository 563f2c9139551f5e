"""The country comparison in a report."""

from finstab_xl.books.kit.reporting import CZECH_PAPER, IMF_GUIDE, Reporting

REPORTING = Reporting({"summary": (CZECH_PAPER,), "core": (IMF_GUIDE,)})
