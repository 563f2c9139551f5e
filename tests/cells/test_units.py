import pytest

from finstab_xl.cells.percent import parts_of_one
from finstab_xl.cells.units import Unit, unit_of


@pytest.mark.parametrize(
    ("heading", "unit"),
    {
        "Total Deposits (N bn)": Unit("NGN", 9),
        "Deposits (₦ billion)": Unit("NGN", 9),
        "Deposits (Nbn)": Unit("NGN", 9),
        "Deposits (N'm)": Unit("NGN", 6),
        "Deposits (N'000)": Unit("NGN", 3),
        "Deposits [USD '000,000]": Unit("USD", 6),
        "Deposits ($000s)": Unit("USD", 3),
        "Deposits (mil. Kč)": Unit("CZK", 6),
        "Deposits (TZS m)": Unit("TZS", 6),
        "Deposits (in thousands)": Unit(None, 3),
        "Deposits (NGN)": Unit("NGN", 0),
        "Deposits (Dec 2000)": Unit(),
        "Deposits (DEC 2014)": Unit(),
        "Deposits (b)": Unit(),
        "Deposits (net)": Unit(),
        "total_deposits": Unit(),
    }.items(),
)
def test_units(heading, unit):
    assert unit_of(heading) == unit


def test_percent_and_basis_points():
    assert [*map(parts_of_one, ["PD", "PD %", "PD (per cent)", "PD (bps)"])] == [1, 100, 100, 10_000]
