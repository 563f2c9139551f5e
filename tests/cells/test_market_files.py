"""Market data as publishers deliver it: headings, quotes, repeats, currencies and the place of the dates."""

import numpy as np
import pytest

from finstab_xl.cells.names import CLOSE
from finstab_xl.cells.numbers import ANY
from finstab_xl.cells.panels import read_dated, read_series
from finstab_xl.cells.roles import FIGURES, NAMES, PERIOD, UNIT, UNUSED, gathering_roles
from finstab_xl.errors import FinstabError
from finstab_xl.measures.market.data import LIABILITIES, MARKET_VALUE, read_market_data
from finstab_xl.measures.market.rates import read_rate
from finstab_xl.notices import gathering, in_words

DAYS = ["2023-03-31", "2023-06-30", "2023-09-30"]
FIGURES_BY_DATE = [[10.5, 20.5], [11.5, 21.5], [12.5, 22.5]]
WIDE = [["Date", "North", "South"], *([day, *row] for day, row in zip(DAYS, FIGURES_BY_DATE, strict=True))]


def long(heading, *further, header=("Date", "Ticker")):
    """`further` has a heading, North's cell and South's."""
    rows = [
        [day, name, row[at], *(own[1 + at] for own in further)]
        for day, row in zip(DAYS, FIGURES_BY_DATE, strict=True)
        for at, name in enumerate(WIDE[0][1:])
    ]
    return [[*header, heading, *(own[0] for own in further)], *rows]


def read(grid, fields=LIABILITIES, **options):
    with gathering() as said:
        block = read_dated(grid, "input", ANY, fields, **{"required": True, "reports": True} | options)
    return block, in_words(said)


def roles(grid, fields=CLOSE, **options):
    with gathering_roles() as told:
        read(grid, fields, **options)
    return [own.role for own in told["input"]]


@pytest.mark.parametrize(
    ("fields", "heading"),
    [
        *((LIABILITIES, own) for own in ("lt", "LTQ", "Total Liabilities", "Passivo Total", "value (EUR m)")),
        *((MARKET_VALUE, own) for own in ("mkvalt", "Market Capitalization", "MV", "value", "OBS_VALUE")),
        *(
            (CLOSE, own)
            for own in ("Close/Last", "Último", "Ultimo", "Dernier", "Schluss", "Zamkniecie", "Settle")
        ),
        *((CLOSE, own) for own in ("PRC", "prccd", "TRDPRC_1", "Zamknięcie", "收盘价", "value")),
    ],
)
def test_a_vendors_heading_is_found_among_others(fields, heading):
    block, said = read(long(heading, ("at", 7.5, 8.5), ("Sector", "Banks", "Banks")), fields)
    assert (block.names, block.values.tolist(), said) == (["North", "South"], FIGURES_BY_DATE, "OK")


@pytest.mark.parametrize(
    "header", [("Data", "Banco"), ("Fecha", "Emisora"), ("datadate", "tic"), ("Päivä", "Pankki")]
)
def test_a_long_table_under_other_headings(header):
    block, said = read(long("Pasivos", header=header))
    assert (block.names, block.values.tolist(), said) == (["North", "South"], FIGURES_BY_DATE, "OK")


def test_a_refusal_names_a_heading_that_a_person_would_write():
    with pytest.raises(FinstabError, match="named close or value; the columns are Bid size, Ask size"):
        read(long("Bid size", ("Ask size", 1.5, 2.5)), CLOSE)


OTHERS = [
    *(
        (LIABILITIES, own)
        for own in ("Total Assets", "ASSETS (USD m)", "atq", "Bilanzsumme", "Ativo Total", "Equity")
    ),
    *(
        (LIABILITIES, own)
        for own in ("Total liabilities and shareholders' equity", "Deposits", "Close", "Market cap")
    ),
    *((LIABILITIES, own) for own in ("Long-term debt", "Current liabilities", "BS_TOT_ASSET", "TotalAssets")),
    *(
        (MARKET_VALUE, own)
        for own in ("Total Equity", "Book value", "Volume", "Shares outstanding", "Adj Close")
    ),
    *((CLOSE, own) for own in ("Market cap", "Market value of equity", "Return", "Daily returns", "Wolumen")),
]


@pytest.mark.parametrize(("fields", "heading"), OTHERS)
def test_another_quantity_is_named_wherever_it_stands(fields, heading):
    layouts = {
        "long": long(heading),
        "item": long("Value", ("Item", heading, heading)),
        "title": [[heading, None, None], *WIDE],
        "title of a long table": [[f"Table 3: {heading}", None, None], *long("Value")],
        "one firm": [["Date", heading], *(row[:2] for row in WIDE[1:])],
        "unknown headings": long(heading, header=("Päivä", "Pankki")),
    }
    for name, grid in layouts.items():
        block, said = read(grid, fields)
        assert heading[:6] in said and "a name for" in said, name
        assert block.values[:, 0].tolist() == [10.5, 11.5, 12.5]


@pytest.mark.parametrize(
    ("fields", "title"),
    [
        (LIABILITIES, "Deposit money banks, in millions"),
        (LIABILITIES, "Source: Deposit Insurance Corporation"),
        (LIABILITIES, "Total liabilities (total assets less equity)"),
        (LIABILITIES, "Liabilities = total assets less total equity"),
        (MARKET_VALUE, "Market value of equity"),
        (MARKET_VALUE, "Market cap: share price times shares outstanding"),
        (CLOSE, "Equity prices"),
        (CLOSE, "Total return index"),
        (CLOSE, "Prices of the largest banks by total assets"),
    ],
)
def test_a_title_that_fits_is_quiet(fields, title):
    assert read([[title, None, None], *WIDE], fields)[1] == "OK"


def test_a_title_above_the_first_firm_speaks_of_all():
    block, said = read([[None, "Share price", None], *WIDE], CLOSE)
    assert (block.values.tolist(), said) == (FIGURES_BY_DATE, "OK")


def test_a_row_of_quantities_under_the_firms():
    assert "a name for total assets" in read([WIDE[0], [None, "Total assets", "Total assets"], *WIDE[1:]])[1]
    header = [
        ["Date", "North", "North", "South", "South"],
        [None, *["Total assets", "Total liabilities"] * 2],
    ]
    block, said = read([*header, *([day, 99.0, north, 99.0, south] for day, north, south in WIDE[1:])])
    assert (block.values.tolist(), said) == (FIGURES_BY_DATE, "OK")


def test_years_and_quarters_of_a_long_table():
    rows = [[2023.0, float(at // 2 + 1), *row[1:]] for at, row in enumerate(long("")[1:])]
    block, said = read([["Año", "Trimestre", "Banco", "Pasivos"], *rows])
    assert (list(map(str, block.dates)), block.values.tolist(), said) == (DAYS, FIGURES_BY_DATE, "OK")


def test_currency_signs_that_differ_between_inputs():
    def signed(sign):
        return [WIDE[0], *([day, *(f"{sign}{own}" for own in row)] for day, *row in WIDE[1:])]

    assert (
        read_market_data(signed("€"), signed("€"), window=2, lag=0, max_age=400).liabilities.values[0, 0]
        == 10.5
    )
    with pytest.raises(FinstabError, match="one unit and currency"):
        read_market_data(signed("$"), signed("€"), window=2, lag=0, max_age=400)


def test_tickers_are_no_quantities():
    for names in (["JPM US Equity", "C US Equity"], ["AT", "EQ"], ["Capital One", "Asset Bank"]):
        assert read([["Date", *names], *WIDE[1:]])[1] == "OK"


def quotes(rows, order, seed=0):
    random = np.random.default_rng(seed)
    path = 40 * np.exp(np.cumsum(random.normal(0, 0.004, (rows, 20)).ravel())).reshape(rows, 20)[:, 3:]
    columns = np.column_stack(
        [path[:, 0], path.max(1), path.min(1), path[:, -1], random.integers(1e5, 1e6, rows)]
    )
    days = np.busday_offset("2023-01-02", np.arange(rows)).tolist()
    header = np.array(["Avaus", "Ylin", "Alin", "Päätös", "Vaihto"])[order].tolist()
    lines = ([day, *row] for day, row in zip(days, columns[:, order].tolist(), strict=True))
    return [["Päivä", *header], *lines], columns[:, 3].tolist()


@pytest.mark.parametrize("order", [[0, 1, 2, 3, 4], [3, 4, 0, 1, 2], [2, 3, 1, 0]])
@pytest.mark.parametrize("rows", [20, 300])
def test_quotes_are_told_by_their_shape(order, rows):
    grid, closes = quotes(rows, order)
    assert 'quotes of one firm ("Ylin" and "Alin"' in read(grid, CLOSE)[1]
    for lines in (grid[1:], grid[:0:-1]):
        with gathering() as said:
            assert read_series([grid[0], *lines], "index").values[:, 0].tolist() == closes
        assert '"Päätös" is taken for the close' in in_words(said)


def test_a_volume_shows_a_few_rows_to_be_quotes():
    grid, closes = quotes(8, [0, 1, 2, 3, 4])
    assert read_series(grid, "index").values[:, 0].tolist() == closes


def test_a_lone_price_within_the_range_is_not_taken_for_the_close():
    grid, _ = quotes(100, [1, 2, 0])
    assert "quotes of one firm" in read(grid, CLOSE)[1]
    with pytest.raises(FinstabError, match="found 4 columns"):
        read_series(grid, "index")


@pytest.mark.parametrize("levels", [[50, 40, 30, 20], [100, 100, 100, 100], [103, 102, 101, 100]])
def test_firms_whose_prices_keep_their_order_are_no_quotes(levels):
    for seed in range(20):
        random = np.random.default_rng(seed)
        prices = levels * np.exp(
            np.cumsum(random.normal(0, 0.01, (60, 1)) + random.normal(0, 0.005, (60, 4)), 0)
        )
        assert read([list("ABCD"), *prices.tolist()], CLOSE, required=False)[1] == "OK"


@pytest.mark.parametrize("again", [11.5, "11.5", None, "n/a"])
def test_a_report_that_is_repeated_is_one_report(again):
    grids = (
        [*long("lt"), [DAYS[1], "North", again]],
        [long("lt")[0], [DAYS[1], "North", again], *long("lt")[1:]],
        [*WIDE, [DAYS[1], again, 21.5]],
        [*WIDE[:2], [DAYS[1], again, None], *WIDE[2:]],
    )
    for grid in grids:
        block, said = read(grid)
        assert (block.checked().tolist(), said) == (FIGURES_BY_DATE, "OK")


def test_two_figures_are_refused_with_the_column_that_tells_them_apart():
    with pytest.raises(FinstabError, match=r'second figure for 2023-06-30.*"indfmt" \("INDL", "FS"\)'):
        read([*long("lt", ("at", 5.5, 6.5), ("indfmt", "INDL", "INDL")), [DAYS[1], "North", 9, 7, "FS"]])[
            0
        ].checked()
    wide = [[*WIDE[0], "Basis"], *([*row, "Group"] for row in WIDE[1:]), [DAYS[1], 9.5, 21.5, "Solo"]]
    with pytest.raises(FinstabError, match=r"Group.*Solo.*Basis"):
        read(wide)


@pytest.mark.parametrize("heading", ["curcd", "Currency", "Währung"])
def test_currencies_that_differ(heading):
    with pytest.raises(FinstabError, match=f"CNY for South.*{heading}.*USD"):
        read(long("lt", (heading, "USD", "CNY")))
    assert "CNY for South" in read(long("Close", (heading, "USD", "CNY")), CLOSE)[1]

    def market(debt):
        return read_market_data(long("mkvalt", (heading, "USD", "USD")), debt, window=2, lag=0, max_age=400)

    assert market(long("lt", (heading, "USD", "USD"))).liabilities.values.tolist() == FIGURES_BY_DATE
    wide = [[*WIDE[0], heading], *([*row, "CNY"] for row in WIDE[1:])]
    for debt in (long("lt", (heading, "CNY", "CNY")), long("lt (CNY m)"), wide):
        with pytest.raises(FinstabError, match=r"CNY.*USD.*market_values"):
            market(debt)


RATES = [0.031, 0.032, 0.033]
RATE_FILES = {
    "dates last": (["RF", "date"], lambda day, rate: [rate, day]),
    "unknown heading": (["RF", "Päivä"], lambda day, rate: [rate, day]),
    "twice": (["DATE", "TIME PERIOD", "Yield"], lambda day, rate: [day, day, rate]),
    "parts": (["Year", "Month", "Day", "RF"], lambda day, rate: [*map(float, day.split("-")), rate]),
    "described": (["Series", "Date", "Rate", "Source"], lambda day, rate: ["1Y", day, rate, "CB"]),
    "described after": (["Date", "Series", "Value"], lambda day, rate: [day, "1Y", rate]),
    "sdmx": (
        ["DATAFLOW", "FREQ", "REF_AREA", "TIME_PERIOD", "OBS_VALUE", "OBS_STATUS", "UNIT_MULT"],
        lambda day, rate: ["ZZ:YC(1.0)", "D", "U2", day, rate, "A", 0.0],
    ),
    "quotes twice dated": (
        ["DATE", "TIME PERIOD", "Open", "High", "Close"],
        lambda day, rate: [day, day, 0.01, 0.05, rate],
    ),
}


@pytest.mark.parametrize("name", RATE_FILES)
def test_dates_in_any_column(name):
    header, line = RATE_FILES[name]
    with gathering() as said:
        rate = read_rate([header, *map(line, DAYS, RATES)])
    assert (list(map(str, rate.dates)), rate.values[:, 0].tolist(), in_words(said)) == (DAYS, RATES, "OK")


@pytest.mark.parametrize("required", [True, False])
def test_firms_before_their_dates(required):
    block, said = read([[*row[1:], row[0]] for row in WIDE], required=required)
    assert (block.names, list(map(str, block.dates)), said) == (["North", "South"], DAYS, "OK")


def test_one_column_gets_a_true_message():
    with pytest.raises(FinstabError, match="found dates and no figures"):
        read_series([row[:1] for row in WIDE], "index")
    with pytest.raises(FinstabError, match="found one column, expected dates"):
        read_series([row[1:2] for row in WIDE], "index")


def test_each_layout_tells_its_roles():
    assert roles(WIDE) == [PERIOD, FIGURES, FIGURES]
    assert roles([[*row[1:], row[0]] for row in WIDE]) == [FIGURES, FIGURES, PERIOD]
    assert roles([[row[0], row[1], row[0], row[2]] for row in WIDE]) == [PERIOD, FIGURES, PERIOD, FIGURES]
    further = ("Volume", 5.0, 6.0), ("Currency", "EUR", "EUR")
    assert roles(long("Close", *further)) == [PERIOD, NAMES, FIGURES, UNUSED, UNIT]
    assert roles(quotes(50, [0, 1, 2, 3, 4])[0], single=True) == [PERIOD, *[UNUSED] * 3, FIGURES, UNUSED]
    fields = [["Ticker", "North", "North"], ["Price", "Volume", "Close"], *WIDE[1:]]
    assert roles(fields) == [PERIOD, UNUSED, FIGURES]
