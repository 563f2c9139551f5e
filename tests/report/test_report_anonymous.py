"""What a report leaves out: the banks' inputs always, and their names if it is asked to."""

import re

import pytest
from support.reports import JUNE, NAMES, fund_run, market_run, reported, saved, stress_run

from finstab_xl.books.kit.declare import book_of
from finstab_xl.commands import TEMPLATES

ANONYMISE = ["--anonymise"]
LONG = "The First Merchants and Farmers Bank of "
SPELLINGS = {
    "words": NAMES,
    "long and alike": (
        f"{LONG}Alderbrook",
        f"{LONG}Birchfield",
        "Cedarholm Trust, National Association",
        "Cedarholm",
    ),
    "letters": ("A", "C", "PD", "USD"),
    "our own words": ("Capital", "Target", "Fund", "Loss"),
    "numbers": (1.0, 2.0, 8.0, 100.0),
    "other scripts": ("Банк Восход", "招商银行股份", "Crédit <&> Cie", "=Dunmore"),
}


def test_no_part_of_the_examples_report_has_a_name(tmp_path):
    names = set()
    for template in TEMPLATES:
        book = book_of(template.key)
        for table in book.tables:
            header, *rows = book.example().runs[-1].get(table.name, [[]])
            columns = [at for at, own in enumerate(header) if own in ("bank", "firm", "lender", "borrower")]
            names |= {row[at] for row in rows for at in columns}
    assert {"Bank 01", "Bank O", "Service 04", "Financial Merchant Bank"} <= names
    report = reported(tmp_path, *(own.path for own in TEMPLATES), flags=ANONYMISE)
    assert any(name.endswith(".xlsx/xl/sharedStrings.xml") for name in report.parts)
    assert report.found(names) == [] and not re.search("[\ue000-\uf8ff]", report.all_words())
    assert "Czech Republic ranks 1st" in report.text()


@pytest.mark.parametrize("names", SPELLINGS.values(), ids=SPELLINGS)
def test_a_report_differs_only_in_its_names_however_they_are_spelt(tmp_path, names):
    def report_on(names):
        before = fund_run(names, data_date=JUNE)
        runs = fund_run(names[:3], after=before), stress_run(names)
        report = reported(tmp_path, *runs, flags=ANONYMISE)
        charts = [chart.blob for title in report.chapters for chart in report.charts(title)]
        return [report.text(title) for title in report.chapters if title != "Annex"], charts, report

    *expected, _ = report_on(("Uno Bank", "Dos Bank", "Tres Bank", "Cuatro Bank"))
    *found, report = report_on(names)
    assert found == expected and "Firm 4" in found[0][1]
    assert report.found(own for own in names if len(str(own)) > 7) == []


@pytest.mark.parametrize("key", ["systemic_banks", "distance_to_default"])
@pytest.mark.parametrize("ending", ["", " US Equity", " (USD m)"])
def test_tickers_go_and_so_does_a_firm_that_has_left(tmp_path, key, ending):
    tickers = ["C", "A", "ALL", "MES", "LEH"]

    def report_on(tickers):
        headings = [own + ending for own in tickers]
        now = market_run(key, headings[:4], after=market_run(key, headings, data_date=JUNE))
        return reported(tmp_path, now, flags=ANONYMISE)

    expected, report = report_on(["AAAAA", "BBBBB", "CCCCC", "DDDDD", "EEEEE"]), report_on(tickers)
    assert [report.text(own) for own in report.chapters][:2] == [
        expected.text(own) for own in expected.chapters
    ][:2]
    assert report.found(["C", "ALL", "LEH", "US Equity"]) == []


@pytest.mark.parametrize(
    ("names", "scenario", "shown"),
    [
        (("UBS", *NAMES[1:]), "ubs and BIRCHFIELD SAVINGS fail", "Firm 1 and Firm 2 fail"),
        (("工商银行", *NAMES[1:]), "工商银行倒闭", "Firm 1倒闭"),
        ("ABCD", "A", "A"),
        (("ALL", *NAMES[1:]), "All loans", "All loans"),
    ],
)
def test_a_scenario_loses_the_banks_in_its_name_and_nothing_else(tmp_path, names, scenario, shown):
    report = reported(tmp_path, stress_run(names, scenario, main_scenario=scenario), flags=ANONYMISE)
    assert f"In the scenario {shown}, 1 of 4" in report.text()


def test_settings_and_shocks_lose_a_ticker_in_any_case(tmp_path):
    tickers, day = ["UBS", "C", "FNMA", "LEH"], "2026-03-06"
    before = market_run("distance_to_default", tickers, skip_days=f"UBS:{day}", data_date=JUNE)
    shocks = [["applies_to", "share_price"], ["leh", -0.2]]
    runs = (
        market_run(
            "distance_to_default", tickers, after=before, skip_days=f"c:{day}, Fnma:{day}", shocks=shocks
        ),
        market_run("systemic_banks", tickers, network_firms="ubs, C, leh"),
    )
    names = [*tickers, "ubs", "c", "Fnma", "leh"]
    assert reported(tmp_path, *runs).found(names) == names
    assert reported(tmp_path, *runs, flags=ANONYMISE).found(names) == []


def test_a_bank_has_one_label_under_all_its_names(tmp_path):
    firms = [
        ["firm", "name"],
        ["ALDR", NAMES[0]],
        ["B", NAMES[1].upper()],
        ["CDRH", NAMES[2]],
        ["DNMR", NAMES[3]],
    ]
    runs = (
        fund_run(),
        market_run("systemic_banks", [own[0] for own in firms[1:]], firms=firms),
        stress_run(NAMES[::-1]),
    )
    (named,), report = reported(tmp_path, *runs).tables(), reported(tmp_path, *runs, flags=ANONYMISE)
    (labelled,) = report.tables()
    assert [row[1:] for row in labelled] == [row[1:] for row in named] and len(named) == 5
    label = {one[0]: other[0] for one, other in zip(named, labelled, strict=True)}
    assert len(set(label.values())) == 5
    assert f"{label[NAMES[3]]} breaks first" in report.text("Bank stress test")
    assert report.found([*NAMES, NAMES[1].upper(), "ALDR", "CDRH"]) == []


def test_findings_keep_their_standing_and_lose_names_figures_and_free_text(tmp_path):
    names = ("AIG", *NAMES[1:])
    banks = fund_run(names).context.inputs.cells["banks"]
    banks = [
        [*row, assets] for row, assets in zip(banks, ["total_assets", 8123.0, 5987.0, 4e3, 2e3], strict=True)
    ]
    first = fund_run(banks=banks, data_date=JUNE, run_name="After Birchfield")
    doubts = [own for own in first.context.findings if own.firm]
    assert {own.firm for own in doubts} == {"AIG", NAMES[1]}
    first.history.accepted[doubts[0].key] = "Checked with Birchfield"
    path = saved(fund_run(banks=banks, after=first), tmp_path / "Birchfield.xlsx")
    runs = path, stress_run(names, f"AIG and {NAMES[1]} fail")
    for flags, hidden in (([], []), (ANONYMISE, ["AIG", "Birchfield"])):
        report = reported(tmp_path, *runs, flags=flags)
        assert report.found(["AIG", "Birchfield"]) == [
            own for own in ("AIG", "Birchfield") if own not in hidden
        ]
        findings = next(own for own in report.tables("Annex") if own[0][0] == "Severity")
        assert [row[0] for row in findings if "[withheld]" in row[2]] == ["Warning", "Accepted"]
        assert not re.search(r"8,?123|5,?987|9,?173|6,?419", report.text() + report.text("Annex"))


def test_no_bank_has_its_inputs_in_a_report(tmp_path):
    runs = (
        fund_run(after=fund_run(data_date=JUNE, pd=0.01), todays_fund=500.0, unit=None),
        market_run("systemic_banks", NAMES),
        stress_run(todays_fund=5.0, assumed_lgd=0.3),
    )
    in_workbooks = [
        {
            cell
            for tab in ran.tabs.values()
            if tab.outline
            for line in tab.cells()
            for cell in line
            if type(cell) is float
        }
        for ran in runs
    ]
    assert {2711, 1933} <= in_workbooks[0] and 7919 in in_workbooks[1]
    report = reported(tmp_path, *runs)
    assert not re.search(r"(?<![\d.])(2,?711|1,?933|9,?173|7,?919|6,?133)(?!\d)", report.all_words())
    failed = next(own for own in report.tables("Bank stress test") if "Fails through" in own[0])
    assert "Final loss" in failed[0] and "Fund's payout" not in failed[0]
    assert "Left out, as the banks' own inputs: Fund's payout." in report.text("Bank stress test")


def test_a_finding_about_no_bank_in_particular_keeps_its_counts(tmp_path):
    header = ["bank", "capital", "rwa", "assets", "loans"]
    rows = ([f"Lender {at}", 20.0 + at, 400.0 if at % 2 else None, 900.0, 100.0] for at in range(260))
    assert "for 130 of 260 banks" in reported(tmp_path, stress_run(banks=[header, *rows])).text("Annex")
