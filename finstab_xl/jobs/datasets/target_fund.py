"""The inputs of target_fund that a file can fill, and what an upgrade carries over from format 1."""

from finstab_xl.cells.values import Grid, trimmed
from finstab_xl.jobs.datasets import Dataset
from finstab_xl.jobs.workbook import Source
from finstab_xl.measures.fund.banks import ALIASES, OPTIONAL_COLUMNS
from finstab_xl.measures.fund.coverage import BAND_ALIASES, BAND_COLUMNS
from finstab_xl.measures.fund.scorecard import SCORECARD_COLUMNS
from finstab_xl.models.failure.published import LOGIT
from finstab_xl.notices import warn

_RATIOS = tuple(term for term in LOGIT if term != "intercept")
_CLOSED = {"closed": ("date", "closure_date"), "book_value": ("book",), "recovered": ("recoveries",)}
_DEPOSITS = {"total": ("total_deposits", "deposits"), "insured": ("insured_deposits",)}

_FORMAT_1 = (
    Dataset(
        "banks", "Banks", "table", ("total_deposits", "insured_deposits"), OPTIONAL_COLUMNS, ALIASES, "bank"
    ),
    Dataset("share_returns", "Share returns", "panel", fields=("return", "returns")),
    Dataset("macro_data", "Macroeconomic series", "periods"),
    Dataset(
        "bank_ratios", "Ratings and ratios", "table", (), ("rating", *_RATIOS), key="bank", open_ended=True
    ),
    Dataset(
        "failure_history",
        "History of failures",
        "table",
        ("failed",),
        ("bank", "year", *_RATIOS),
        open_ended=True,
    ),
    Dataset("risk_closures", "Risk assets at closure", "table", tuple(_CLOSED), (), _CLOSED, "bank"),
    Dataset(
        "investment_closures", "Investments at closure", "table", tuple(_CLOSED)[1:], (), _CLOSED, "bank"
    ),
    Dataset(
        "closure_deposits", "Deposits at closure", "table", tuple(_DEPOSITS), ("type",), _DEPOSITS, "bank"
    ),
    Dataset("loss_history", "Yearly losses", "table", ("year", "loss_ratio")),
)
DATASETS = (
    *_FORMAT_1,
    Dataset("failure_counts", "Yearly counts of failures", "table", ("year", "banks", "failures")),
    Dataset("scorecard", "Scorecard", "table", ("indicator",), SCORECARD_COLUMNS),
    Dataset("size_bands", "Depositors' size bands", "table", BAND_COLUMNS, ("bank",), BAND_ALIASES),
    Dataset("market_returns", "Market returns", "series", fields=("return", "returns")),
    Dataset(
        "closure_proceeds",
        "Recoveries by class",
        "table",
        ("risk_assets", "physical_assets", "investments"),
        key="bank",
    ),
)
_SETTINGS = (
    *("state", "horizon", "state_figures", "pd", "rho", "confidence", "options"),
    *("state_pd", "state_rho", "state_recovery", "failure_rates"),
    *("macro_anchor", "macro_anchor_sign", "macro_gaps", "current_years", "cycle_years"),
    *("crisis_from", "crisis_to", "rating_state", "rating_scale", "logit_model", "logit_options"),
    *("recovery_from", "recovery_to", "recovery_max", "physical_rate", "recovery_average"),
    *("lda_confidence", "premium_rate", "own_target", "own_loss", "path_options"),
)


def carry(old: Source) -> dict[str, Grid]:
    """Every input of a format 1 workbook. Each has the same name in format 2."""
    tables = [dataset.name for dataset in _FORMAT_1]
    grids: dict[str, Grid] = {}
    for name in (*tables, *_SETTINGS):
        if (area := old.locate(name)) is None:
            warn(f"the named range {name} is missing, so it was not carried over")
        elif name in tables:
            grids[name] = trimmed(old.read(area)) or [[None]]
            for beyond in (area.rows(area.height), area.columns(area.width)):
                if trimmed(old.read(beyond)):
                    warn(
                        f"{area.sheet}!{beyond.a1} has values past the yellow cells; they were not carried over"
                    )
        else:
            rows = old.read(area)
            grids[name] = [*rows, *([None] * area.width for _ in range(area.height - len(rows)))]
    return grids
