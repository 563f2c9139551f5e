"""Soundness: the indicators before any shock, for the system and across its banks."""

import re

import numpy as np

from finstab_xl.books.kit.calls import figure_or_blank
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.listing import SHARE, list_banks
from finstab_xl.books.kit.money import Money
from finstab_xl.books.kit.page import TEXT_COLUMN, Page, table_aside
from finstab_xl.books.kit.words import in_a_list
from finstab_xl.books.stress_test.answer import ratio_text
from finstab_xl.books.stress_test.study import StressStudy
from finstab_xl.cells.values import transposed
from finstab_xl.layout import look
from finstab_xl.measures.stress.core_ratios import SECTOR_LOANS

_LABELS = {
    "capital_to_rwa": "Capital to risk-weighted assets",
    "tier1_to_rwa": "Tier 1 to risk-weighted assets",
    "cet1_to_rwa": "CET1 to risk-weighted assets",
    "capital_to_assets": "Capital to assets",
    "tier1_to_assets": "Tier 1 to assets",
    "cet1_to_assets": "CET1 to assets",
    "npl_to_loans": "Bad loans to all loans",
    "net_npl_to_capital": "Bad loans less provisions, to capital",
    "provisions_to_npl": "Provisions to bad loans",
    "return_on_assets": "Return on assets",
    "return_on_equity": "Return on equity",
    "margin_to_income": "Interest margin to gross income",
    "expenses_to_income": "Non-interest expenses to gross income",
    "liquid_to_assets": "Liquid assets to assets",
    "liquid_to_short_term": "Liquid assets to short-term liabilities",
    "fx_to_capital": "Net open currency position to capital",
    **{f"{sector}_share": f"{label}, to all loans" for sector, label in SECTOR_LOANS.items()},
}
# The first of these that Banks allows are listed for each bank. The rest stand beside the page.
_LISTED = ("capital_to_rwa", "capital_to_assets", "npl_to_loans", "return_on_assets", "liquid_to_assets")
_COLUMNS = 5


def soundness_page(context: Context, study: StressStudy) -> Page | None:
    if (found := study.soundness) is None:
        return None
    names = [name for name in _LABELS if name in found.ratios and not np.isnan(found.ratios[name]).all()]
    if not names:
        return None
    listed = sorted(names, key=lambda name: name not in _LISTED)[:_COLUMNS]
    page = Page(context, "soundness", "Soundness before the test", (38, *[11.5] * _COLUMNS), money=Money())
    known = [name for name in listed if not np.isnan(found.system[name])][:3]
    said = [
        f"{_LABELS[name].lower().replace('cet1', 'CET1')} is {ratio_text(found.system[name])}"
        for name in known
    ]
    page.lead(f"For the system, {in_a_list(said)}." if said else "No indicator has a figure for the system.")
    page.note(
        "These are the IMF's indicators that Banks allows. The system's is a ratio of sums, over the banks counted."
    )
    uses = {"regulatory": "against risk-weighted assets", "capital": "in the other ratios"}
    kinds = [f"{heading} {uses[item]}" for item, heading in found.capitals.items()]
    if set(found.capitals.values()) - {study.case.start.heading}:
        page.note(
            f"Capital here is the column {in_a_list(kinds)}. The test takes {study.case.start.heading}."
        )
    rows = [
        [
            _LABELS[name],
            figure_or_blank(found.system[name]),
            *np.nanquantile(found.ratios[name], [0.1, 0.5, 0.9]).tolist(),
            found.counts[name],
        ]
        for name in names
    ]
    header = [
        "Indicator",
        "System",
        "A tenth\nlie below",
        "Median\nbank",
        "A tenth\nlie above",
        "Banks\ncounted",
    ]
    page.table(header, rows, [TEXT_COLUMN, *[SHARE] * 4, look.COUNT], "system_ratios")
    by_bank = {name: list(map(figure_or_blank, found.ratios[name].tolist())) for name in names}
    columns = [
        ("Bank", TEXT_COLUMN),
        *((re.sub(" (?=to |on )", "\n", _LABELS[name]), SHARE) for name in listed),
    ]
    rows = transposed([found.banks, *(by_bank[name] for name in listed)])
    order = np.lexsort([found.ratios[name] for name in reversed(listed)]).tolist()
    list_banks(
        page, columns, [rows[at] for at in order], "listed_ratios", "Each bank, from the lowest first ratio"
    )
    if len(names) > len(listed):
        grid = [["bank", *names], *transposed([found.banks, *by_bank.values()])]
        table_aside(page, "Every indicator, as BANK_RATIOS gives it", grid, "every_ratio", ["General", SHARE])
    return page
