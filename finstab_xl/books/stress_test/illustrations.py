"""The ready scenarios. Their rates are invented, and show only how a scenario is written."""

from finstab_xl.cells.values import Grid

MARK = "illustration"
BAD_LOANS, MARKETS, SEVERE = (f"{name} ({MARK})" for name in ("Bad loans", "Markets", "Severe"))
SHOCK_HEADER = ("scenario", "cause", "column", "loss_rate", "note")
ILLUSTRATED_SHOCKS: Grid = [
    [BAD_LOANS, "Bad loans", "loans", 0.05, "10% turn bad, and half of that is lost"],
    [MARKETS, "Interest rates", "bonds_under_5y", 0.07, "The fall in price"],
    [MARKETS, "Interest rates", "bonds_over_5y", 0.18, "The fall in price"],
    [MARKETS, "Exchange rate", "fx_short", 0.4, "Foreign currency costs 40% more"],
    [SEVERE, "Bad loans", "loans", 0.05, "10% turn bad, and half of that is lost"],
    [SEVERE, "Bad loans", "energy_loans", 0.1, "One sector loses 10% more"],
    [SEVERE, "Largest borrowers", "largest_loans", 0.25, "They fail, and a quarter is lost"],
    [SEVERE, "Interest rates", "bonds_under_5y", 0.04, "The fall in price"],
    [SEVERE, "Interest rates", "bonds_over_5y", 0.1, "The fall in price"],
    [SEVERE, "Exchange rate", "fx_short", 0.3, "Foreign currency costs 30% more"],
    [SEVERE, "Profits", "net_income", -0.5, "A gain: half a year's profit"],
]
FLOW_HEADER = ("scenario", "column", "outflow", "inflow", "haircut", "note")
ILLUSTRATED_FLOWS: Grid = [
    [SEVERE, "total_deposits", 0.06, None, None, "6% of what is left goes each day"],
    [SEVERE, "cash", None, 1.0, None, "All of it is at hand on the first day"],
    [SEVERE, "bonds_under_5y", None, 0.25, 0.1, "A quarter of the rest is sold each day, at 90%"],
    [SEVERE, "bonds_over_5y", None, 0.1, 0.25, "A tenth of the rest is sold each day, at 75%"],
]
