"""The optional parts, each alone and beside market data. The banks are invented."""

import datetime as dt

import pytest
from support.book_run import BookRun

from finstab_xl import udfs
from finstab_xl.books.systemic_banks import BOOK
from finstab_xl.books.systemic_banks.example import systemic_example
from finstab_xl.books.systemic_banks.inputs import SCHEME_COLUMNS
from finstab_xl.errors import FinstabError
from finstab_xl.models.systemic.schemes import SCHEMES

GIVEN = systemic_example().runs[-1]
MARKET = {name: GIVEN[name] for name in ("prices", "share_index", "market_values", "liabilities")}
REPORTS, BANKS, LOANS = (GIVEN[name] for name in ("indicators", "interbank_banks", "interbank_loans"))
JUNE = dt.date(2025, 6, 30)


def approx(rows):
    return [pytest.approx([None if cell == "" else cell for cell in row]) for row in rows]


def columns(grid, *names):
    return [[row[grid[0].index(name)] for name in names] for row in grid]


def changed(grid, row, column, cell):
    copy = [list(line) for line in grid]
    copy[row][column] = cell
    return copy


def test_indicators_alone_give_a_summary():
    ran, scores = (
        BookRun(BOOK, indicators=REPORTS, top_rank=5),
        udfs.DSIB_BANKS(REPORTS, ["2025-06-30", "2025-05-31"]),
    )
    assert ran.value("summary_answer") == (
        f"{scores[1][1]} is the most systemically important bank, with a score of {scores[1][6]:.1%}. "
        f"The top 5 hold {sum(row[6] for row in scores[1:6]):.1%} of the system."
    )
    assert f"held {sum(row[6] for row in scores[16:21]):.1%}" in ran.value("summary_change")
    assert ran.run.date == JUNE and not ran.report.doubts
    first = BookRun(BOOK, indicators=REPORTS, data_date=dt.date(2025, 3, 31))
    later = BookRun(
        BOOK, after=first, indicators=[[row[0], row[1].replace("k O", "k P"), *row[2:]] for row in REPORTS]
    )
    assert "run 1 (31 March 2025)" in later.value("summary_change")
    assert later.value("summary_change").endswith("Joined: Bank P. Left: Bank O.")


def test_an_indicator_with_no_weight_needs_no_column():
    fewer = [row[:-2] for row in REPORTS]
    with pytest.raises(FinstabError, match="branches"):
        BookRun(BOOK, indicators=fewer)
    ran = BookRun(
        BOOK, indicators=fewer, weight_branches=0.0, weight_foreign_subsidiaries=0.0, weight_total_assets=0.55
    )
    last = [row for row in fewer if row[0] == JUNE]
    score = sum(
        w * abs(last[0][at]) / sum(abs(row[at]) for row in last)
        for at, w in enumerate((0.55, 0.15, 0.15, 0.15), 2)
    )
    assert next(row[5] for row in ran["supervisory_results"] if row[0] == "Bank A") == pytest.approx(score)
    assert not ran.report.doubts


def test_the_designation_tables_and_surcharges_follow_their_settings():
    settings = {
        "months": 4,
        "top_rank": 3,
        "watch_rank": 9,
        "cost_basis": "share of GDP",
        "cost_gdp": 1e4,
        "cost_share": 0.1,
    }
    ran = BookRun(BOOK, **MARKET, **settings, indicators=REPORTS, history_from=JUNE, view="shares")
    srisk = udfs.SRISK_BANKS(*MARKET.values(), None, "months=4")
    scores = udfs.DSIB_BANKS(REPORTS, [row[0] for row in srisk])
    assert ran["designation"][1:] == approx(udfs.DSIB_CLASSIFY(srisk, scores, 3, 9)[1:])
    assert ran["shares_by_month"] == approx(udfs.DSIB_RANKS(srisk, scores, "output=shares"))
    assert "Table 3" not in ran.tabs and ran.value("published_check").startswith("OK")
    assert ran["surcharges_by_score"][1:] == approx([row[1], row[6], 1000 * row[6]] for row in scores[1:16])


def test_an_error_in_a_part_names_its_cell_and_leaves_out_only_that_part():
    bad = {
        "indicators": changed(REPORTS, 170, 4, None),
        "interbank_loans": changed(LOANS, 3, 0, "Nobody"),
        "own_banks": changed(GIVEN["own_banks"], 2, 1, 2.5),
        "own_days": changed(GIVEN["own_days"], 9, 2, "tbc"),
    }
    ran = BookRun(BOOK, True, history_from=JUNE, **bad)
    places = {own.source: own.place for own in ran.context.findings if own.severity == 0}
    for name, at in zip(bad, ((170, 4), (3, 0), (2, 1), (9, 2)), strict=True):
        assert places[name] == ran.names[name].cell(*at), name
    assert {"Market", "Scheme scores"} <= ran.tabs.keys()
    assert not {"Supervisory", "Contagion", "Own SRISK"} & ran.tabs.keys()


def test_contagion_alone_from_loans_and_from_totals():
    def expected(exposures, options=None):
        return approx(
            sorted(
                udfs.INTERBANK_CONTAGION(BANKS, exposures, options)[1:], key=lambda row: (-row[1], -row[3])
            )
        )

    ran = BookRun(BOOK, interbank_banks=BANKS, interbank_loans=LOANS)
    assert ran["contagion_results"][1:] == expected(LOANS)
    # D has lent B 150 of its capital of 143, F has lent the two 110 of its 90, and I has lent F 48 of its 40.
    assert [row[:2] for row in ran["contagion_rounds"][1:]] == [
        ["Bank B", 0],
        ["Bank D", 1],
        ["Bank F", 2],
        ["Bank I", 3],
    ]
    assert ran.value("summary_answer").startswith("The failure of Bank B would bring down three other banks")
    share = sum(row[2] for row in LOANS[1:] if "Bank A" in row) / sum(row[2] for row in LOANS[1:])
    assert ran.chart("Network", f"Bank A is party to {share:.0%}")
    ran = BookRun(BOOK, interbank_banks=BANKS, interbank_loans=LOANS, first_failure="Bank A")
    assert [row[:2] for row in ran["contagion_rounds"][1:]] == [["Bank A", 0], ["Bank J", 1]]
    settings = {"network_source": "totals", "contagion_method": "debtrank", "contagion_lgd": 0.4}
    ran = BookRun(BOOK, interbank_banks=BANKS, interbank_loans=LOANS, first_failure="Bank Z", **settings)
    assert ran["contagion_results"][1:] == expected(BANKS, "method=debtrank; lgd=0.4") and ran.warned(
        "(first_failure)"
    )
    grid = udfs.INTERBANK_MATRIX(columns(BANKS, "bank", "lending"), columns(BANKS, "bank", "borrowing"))
    assert ran["network_estimate"][1:] == approx(grid[1:])
    uneven = changed(BANKS, 1, 2, 300.0)
    with pytest.raises(FinstabError, match="total lending"):
        BookRun(BOOK, interbank_banks=uneven)
    assert BookRun(BOOK, interbank_banks=uneven, network_balance="borrowing").warned("lending is scaled")


def test_clearing_with_one_shock_or_each_banks_own():
    def expected(shock, options=None):
        table = sorted(
            udfs.INTERBANK_CLEARING(BANKS, LOANS, shock, options)[1:],
            key=lambda row: 99 if row[7] == "" else row[7],
        )
        return approx([row[0], row[7], *row[1:6]] for row in table)

    assert BookRun(BOOK, interbank_banks=BANKS, interbank_loans=LOANS, clearing_shock=0.07)[
        "clearing_results"
    ][1:] == expected(0.07)
    shocks = [["shock"], [0.01], [0.3], *[[0.04]] * 13]
    own = {
        "interbank_loans": LOANS,
        "shock_source": "each bank's own",
        "clearing_alpha": 0.8,
        "clearing_beta": 0.7,
    }
    assert "Clearing" not in BookRun(BOOK, interbank_banks=BANKS, **own).tabs
    ran = BookRun(
        BOOK, interbank_banks=[[*row, *shock] for row, shock in zip(BANKS, shocks, strict=True)], **own
    )
    assert ran["clearing_results"][1:] == expected(shocks[1:], "alpha=0.8; beta=0.7")


def test_a_scheme_alone_with_denominators_a_cap_and_a_threshold():
    banks = GIVEN["scheme_indicators"]

    def expected(scheme, *rest):
        table = udfs.DSIB_SCORE(banks, None, f"scheme={scheme}; output=category_scores", *rest)[1:]
        return [[row[0], *row[-2:], *row[1:-2]] for row in sorted(table, key=lambda row: row[-1])]

    ran = BookRun(BOOK, scheme_indicators=banks, scheme_threshold=1000.0)
    assert ran["scheme_results"][1:] == approx(expected("eba"))
    assert f"{sum(row[1] >= 1000 for row in expected('eba'))} of 15 banks" in ran.value("summary_answer")
    totals = {name: 3 * sum(row[at] for row in banks[1:]) for at, name in enumerate(SCHEME_COLUMNS, 1)}
    given = {"scheme_indicators": banks, "scheme": "basel", "scheme_caps": [[200.0]]}
    denominators = [[None, total] for total in totals.values()]
    ran = BookRun(BOOK, **given, scheme_denominators=denominators)
    assert ran["scheme_results"][1:] == approx(
        expected("basel", [[own, totals[own]] for own in SCHEMES["basel"].weights], "size=200")
    )
    assert BookRun(BOOK, **given, scheme_denominator=1e6)["scheme_results"][1:] == approx(
        expected("basel", 1e6, "size=200")
    )
    with pytest.raises(FinstabError, match="the denominator of payments"):
        BookRun(BOOK, **given, scheme_denominators=changed(denominators, 1, 1, None))


def test_a_file_for_the_other_scheme_is_met_with_switch_the_scheme():
    eba, basel = (
        columns(GIVEN["scheme_indicators"], "bank", *SCHEMES[own].weights) for own in ("eba", "basel")
    )
    for cells, words in (
        ({"scheme_indicators": basel}, "those of basel; switch the scheme"),
        ({"scheme_indicators": eba, "scheme": "basel"}, "those of eba; switch the scheme"),
        (
            {"scheme_indicators": [row[1:] for row in REPORTS[:16]]},
            "switch the scheme: import them as Supervisory",
        ),
        ({"indicators": eba}, "switch the scheme: import them as Basel or EBA"),
    ):
        with pytest.raises(FinstabError, match=words):
            BookRun(BOOK, **cells)
    assert "switch the scheme, with scheme=eba" in udfs.FINSTAB_CHECK("DSIB_SCORE", eba, None, "scheme=basel")
    assert "switch the scheme, with scheme=basel" in udfs.FINSTAB_CHECK("DSIB_SCORE", basel)


def test_the_formulas_need_no_column_for_an_indicator_with_no_weight():
    banks = [["bank", "assets", "deposits"], ["North", 60, 10], ["South", 40, 30]]
    weights, expected = [[0.5, 0, 0, 0.5, 0, 0]], [0.5 * 0.6 + 0.5 * 0.25, 0.5 * 0.4 + 0.5 * 0.75]
    dated = [["date", *banks[0]], *(["2025-03-31", *row] for row in banks[1:])]
    assert [own for (own,) in udfs.DSIB_SCORE(banks, weights)] == pytest.approx(expected)
    assert [row[6] for row in udfs.DSIB_BANKS(dated, "2025-03-31", weights)[1:]] == pytest.approx(
        expected[::-1]
    )
    named = [[name, 0.5 * (name in ("total_assets", "private_deposits"))] for name in SCHEMES["eba"].weights]
    assert [own / 1e4 for (own,) in udfs.DSIB_SCORE(banks, named, "scheme=eba")] == pytest.approx(expected)
    assert "branches" in udfs.FINSTAB_CHECK("DSIB_BANKS", dated, "2025-03-31", [[0.5, 0, 0, 0.4, 0.1, 0]])


def test_the_calculators_take_the_settings():
    ran = BookRun(
        BOOK,
        own_days=GIVEN["own_days"],
        own_banks=GIVEN["own_banks"],
        option_factor=10.0,
        option_k=0.1,
        option_level=0.1,
    )
    market, banks = [row[:1] for row in GIVEN["own_days"]], [row[1:] for row in GIVEN["own_days"]]
    assert [own for (own,) in ran["own_tail_loss"]] == pytest.approx(udfs.EQUITY_MES(banks, market, 0.1)[0])
    assert ran.value("own_srisk") == pytest.approx(340 - 0.9 * 240 * 0.733446956)  # exp(-0.31)
