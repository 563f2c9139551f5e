from finstab_xl.books.kit.firm_moves import firm_moves
from finstab_xl.models.equity.status import NOT_LISTED

STATUSES = {
    "A": None,
    "LEH": "failed",
    "Old": "failed",
    "New": None,
    "Late": "missing data",
    "Soon": NOT_LISTED,
}


def test_each_firm_that_came_or_went_is_named():
    assert firm_moves(STATUSES, ["a", "LEH", "Late", "Sold"], {"leh": "Lehman Brothers"}) == (
        "Lehman Brothers has failed, and is not counted. Late has left the count (missing data). "
        "Sold has left the data. New has joined. Old failed earlier."
    )


def test_with_no_baseline_none_has_joined_or_left():
    assert firm_moves(STATUSES, None, {}) == (
        "LEH and Old have failed, and are not counted. Late has no result (missing data)."
    )
    assert firm_moves({"A": None}, ["A"], {}) == ""
