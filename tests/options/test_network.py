"""The options of the interbank formulas, on invented banks small enough to work by hand."""

from support.options import close, columns, covers

BANKS = [["bank", "capital"], ["A", 10], ["B", 4], ["C", 5], ["D", 20]]
CHAIN = [["lender", "borrower", "amount"], ["B", "A", 6], ["C", "B", 5], ["D", "C", 8]]
BOOKS = [["bank", "external_assets", "external_liabilities"], ["C", 10, 5], ["B", 10, 45], ["A", 100, 50]]
OWED = [["lender", "borrower", "amount"], ["B", "A", 50], ["C", "B", 5]]


@covers("INTERBANK_MATRIX", "output balance")
def test_loans_scaled_to_one_total(call):
    found = call([3, 1], [2, 6], output="loans", balance="borrowing")
    assert found[1:] == [["bank 1", "bank 2", 6], ["bank 2", "bank 1", 2]]
    close(call([3, 1], [2, 6], balance="lending"), [0, 3, 1, 0])


@covers("INTERBANK_CONTAGION", "method lgd")
def test_debtrank_passes_on_part_of_a_loss(call):
    # B loses 3 of 4, C 0.75 * 2.5 of 5, and D 0.375 * 4.
    close(call(BANKS, CHAIN, method="debtrank", lgd=0.5)[1][1:], [0, 6.375, 6.375 / 39, 0])


@covers("INTERBANK_CONTAGION", "output bank")
def test_who_falls_in_which_round(call):
    assert call(BANKS, CHAIN, output="rounds", bank="a")[1:] == [
        ["A", 0, "A", 10, 0],
        ["A", 1, "B", 4, 6],
        ["A", 2, "C", 5, 5],
    ]
    found = columns(call(BANKS, CHAIN, output="losses", bank="B"))
    assert (found["round"], found["stress"]) == (["", 0, 1, ""], [0, 1, 1, 0.4])


@covers("INTERBANK_CONTAGION INTERBANK_CLEARING", "balance")
def test_totals_that_do_not_balance(call):
    banks = [["bank", "capital", "external_assets"], ["A", 5, 50], ["B", 5, 50]]
    totals = [["bank", "lending", "borrowing"], ["A", 3, 2], ["B", 1, 6]]
    found = columns(call(banks, totals, balance="borrowing"))
    close(found.get("further_loss") or found["owed"], [2, 8] if "rounds" in found else [51, 47])


@covers("INTERBANK_CLEARING", "alpha beta output")
def test_default_costs(call):
    # A pays 0.8 * 60, half of it to B. B pays 0.8 * 10 + 0.5 * 24.
    found = columns(call(BOOKS, OWED, [[0], [0], [0.4]], alpha=0.8, beta=0.5, output="rounds"))
    assert (found["bank"], found["round"]) == (["A", "B"], [0, 1])
    close(found["payment"], [48, 20])
    totals = call(BOOKS, OWED, [0, 0, 0.4], alpha=0.8, beta=0.5, output="summary")
    close(columns(totals)["value"], [2, 1, 1, 1, 40, 26 + 3, 26 + 27, 12 + 14])
