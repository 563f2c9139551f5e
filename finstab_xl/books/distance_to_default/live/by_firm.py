"""Each firm's distance to default from MERTON_DD, beside the run's."""

import numpy as np

from finstab_xl.books.distance_to_default.pages.formats import DD, PD, balance_money
from finstab_xl.books.distance_to_default.study import DistanceStudy
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.live import CHANGEABLE, LiveSheet
from finstab_xl.books.kit.money import amounts_format
from finstab_xl.books.kit.page import TEXT_COLUMN, Formats
from finstab_xl.books.kit.words import in_a_list
from finstab_xl.cells.values import transposed
from finstab_xl.measures.merton.one_period import DRIFT, EQUITY_VOL
from finstab_xl.models.merton.claims import equity_volatility
from finstab_xl.notices import gathering

_FITTED = (
    "The run fits each firm to a window of days. The volatility here is the one that this fit implies for its shares "
    "on the last day, so MERTON_DD gives the run's distance. Measured is the shares' own over the window; type it "
    "in for the textbook's answer from one day's figures."
)
_NAIVE = (
    "The run's naive method solves no equation, so MERTON_DD, which does, gives another distance. The volatility is "
    "that of the shares over the window."
)


def merton_by_firm_sheet(context: Context, study: DistanceStudy) -> LiveSheet | None:
    now, options = study.now, study.market.listed.options
    fit, horizon, naive = now.fit, options["horizon"], options["method"] == "naive"
    implied = equity_volatility(fit.equity, fit.assets, fit.asset_vol, fit.debt, fit.rate, horizon)
    vol = now.share_vol if naive else implied
    firms = [
        at for at in now.counted if 0 < vol[at] <= EQUITY_VOL.high and DRIFT.low < fit.drift[at] < DRIFT.high
    ]
    if not firms:
        return None
    sheet = LiveSheet(
        context,
        "by_firm",
        "Merton's model, firm by firm",
        (19, 8.5, 8.5, 6.5, 7, 7.5, 10.5, 10.5, 7.5, 8.5),
        money=balance_money(context, now),
    )
    sheet.explain(_NAIVE if naive else _FITTED)
    if beyond := [study.market.names[at] for at in now.counted if at not in firms]:
        sheet.note(f"MERTON_DD takes no volatility or drift as large as that of {in_a_list(beyond, 8)}.")
    years = sheet.figure("Horizon, years", horizon, "General")
    sheet.cut_if_long(len(firms), "firms")
    figures = [own[firms].tolist() for own in (fit.equity, fit.debt, fit.rate, fit.drift, vol)]
    typed = [*(amounts_format(sheet.money, own) for own in figures[:2]), PD, PD, "0.0%"]
    formats: Formats = [TEXT_COLUMN, *(CHANGEABLE.but(number_format=own) for own in typed)]
    header = ["Firm", "Market value", "Barrier", "Rate", "Drift", "Volatility", "MERTON_DD", "MERTON_PD"]
    top = sheet.table([*header, "The run's distance", "Measured volatility"], [], [*formats, DD, PD, DD, PD])
    body = sheet.rows(transposed([[study.market.names[at] for at in firms], *figures]), formats)
    equity, debt, rate, drift, volatility = (
        sheet.given(body.columns(at), [[cell] for cell in own]) for at, own in enumerate(figures, 1)
    )
    for column, (name, form) in enumerate((("MERTON_DD", DD), ("MERTON_PD", PD)), len(formats)):
        sheet.row = body.row
        with gathering():  # the run has screened these figures
            content = sheet.value(name, equity, volatility, debt, rate, years, drift)
        sheet.array(content, [form], column=column, headed=False)
    sheet.row = body.row
    measured = [None if np.isnan(own) else own for own in now.share_vol[firms].tolist()]
    sheet.rows(transposed([fit.dd[firms].tolist(), measured]), [DD, "0.0%"], len(header))
    sheet.sheet.names["merton_by_firm"] = top.rows(0, len(firms) + 1)
    return sheet
