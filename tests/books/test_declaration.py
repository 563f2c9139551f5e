"""What follows from a workbook's declaration."""

import pytest
from support.fund_book import SIMPLE, Ran

from finstab_xl.books.kit.declare import book_of
from finstab_xl.books.kit.draft import BookDraft
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.whole import Whole
from finstab_xl.books.kit.words import short_names
from finstab_xl.books.target_fund import BOOK
from finstab_xl.commands import TEMPLATES
from finstab_xl.errors import FinstabError

# What `new --set` took in release 0.2.0.
RELEASED_NAMES = """
institution data_date currency unit compare_with state horizon state_figures pd rho confidence todays_fund
assumed_lgd premium_source premium_rate own_target own_loss deposit_growth investment_return cost_ratio
remitted_share base_rate amount_unit depositor_unit macro_anchor macro_anchor_sign macro_gaps current_years
cycle_years crisis_from crisis_to rating_state rating_scale logit_model recovery_from recovery_to recovery_max
physical_rate recovery_average lda_confidence fit_from fit_to state_span recovery_risk recovery_physical
recovery_investments recovery_cash claim_rate liquidity_band systemic freeze_trigger freeze_dependence factor_mean
factor_sd copula_df sampling draws seed per_bank fund premium assessment_base surplus target_year years persistence
failed_deposits risk_options.draws method score_options.assessment_base edge missing max_add_on total min_weight
max_weight logit_options.method stepwise p_enter p_remove
"""


def takes(setting, value):
    try:
        setting.option.read(value)
    except FinstabError:
        return False
    return True


@pytest.mark.parametrize(
    "setting",
    [own for each in TEMPLATES for own in book_of(each.key).settings.values() if own.validation],
    ids=lambda own: own.name,
)
def test_a_cell_takes_what_the_run_takes(setting):
    rule = setting.validation
    if rule["validate"] == "list":
        assert all(takes(setting, word) for word in rule["source"]) and not takes(setting, "other")
        return
    low, high = rule["minimum"], rule["maximum"]
    for value in (low, high, 0, 1, 0.5, 2.5, -1, low - 1, min(high, 1e17) + 1):
        allowed = low <= value <= high and (rule["validate"] == "decimal" or value == int(value))
        assert takes(setting, float(value)) == allowed, value


def test_every_released_name_can_be_set_and_two_of_a_name_stay_apart():
    draft = BookDraft(BOOK, example=False)
    for name in RELEASED_NAMES.split():
        draft.set(name, "")
    typed = {
        "draws": "500",
        "risk_options.draws": "600",
        "method": "risk_weight",
        "logit_options.method": "firth",
        "base_rate": "1%",
    }
    for name, text in typed.items():
        draft.set(name, text)
    names = ("draws", "future_paths", "scoring_method", "logit_method", "premium_rate")
    assert [draft._inputs.cells[name][0][0] for name in names] == [500, 600, "risk_weight", "firth", 0.01]


def test_a_blank_shows_three_sheets_with_no_formula_and_folds_what_few_need():
    summary, inputs, banks = (sheet for sheet in Whole(Inputs(BOOK)).waiting() if not sheet.hidden)
    assert (summary.name, banks.name) == ("Summary", "Banks") and "Import data" in str(summary.cells()[:8])
    assert "Expression" not in str([sheet.cells() for sheet in (summary, inputs, banks)])
    folded = {row for rows in inputs.folded for row in rows}
    assert [inputs.names[name].row in folded for name in ("pd", "todays_fund", "seed", "recovery_risk")] == [
        False,
        False,
        True,
        True,
    ]


def test_with_only_banks_there_are_twelve_sheets_to_print():
    assert len([sheet for sheet in Ran(**SIMPLE).sheets if not sheet.hidden]) == 12


def test_a_long_name_loses_its_legal_form_unless_that_tells_it_apart():
    names = [
        "BANK OF AMERICA, NATIONAL ASSOCIATION",
        "TD BANK, N.A.",
        "Long Established Savings, North",
        "Long Established Savings, South",
    ]
    assert short_names(names) == ["BANK OF AMERICA", *names[1:]]
