"""Sensitivity: section 8 of the study, for these banks."""

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Trace, grouped_bars
from finstab_xl.books.kit.page import TEXT_COLUMN, Page
from finstab_xl.books.kit.words import in_a_list
from finstab_xl.books.target_fund.inputs import STUDY
from finstab_xl.books.target_fund.pages.basis import shared_draws
from finstab_xl.books.target_fund.pages.spread import points_format
from finstab_xl.books.target_fund.study import FundStudy
from finstab_xl.layout import look
from finstab_xl.models.fund.scenarios import CHANGES

_PUBLISHED = {
    "correlation": (0.041, 0.041, 0.043, 0.046, 0.046),
    "pd": (0.035, 0.041, 0.043, 0.046, 0.047),
    "lgd": (0.041, 0.043, 0.043, 0.047, 0.049),
    "exposure": (0.034, 0.040, 0.043, 0.051, 0.055),
}
_PARAMETERS = {"correlation": "Correlation", "pd": "PD", "lgd": "LGD", "exposure": "Exposure"}


def sensitivity_page(context: Context, study: FundStudy) -> Page | None:
    if (sensitivity := study.sensitivity) is None:
        return None
    page, base = (
        Page(context, "sensitivity", "Sensitivity of the target fund", (30, *[12] * 5)),
        sensitivity.base.target_ratio,
    )
    changes = [f"{change:+.0%}" for change in CHANGES]
    header = ["Parameter", *changes[:2], "Main case", *changes[2:]]
    page.note(
        "One parameter changes at a time, by a share of its own value. LGD is the loss given failure, "
        "or the loss rate of "
        "each class of assets; none goes above 100%. Exposure is insured deposits. "
        f"{shared_draws(sensitivity.base, study)}"
    )
    widths = {key: max(targets) - min(targets) for key, targets in sensitivity.targets.items()}
    order = sorted(widths, key=lambda key: -widths[key])
    if widths[order[0]]:
        widest = [_PARAMETERS[key] for key in order if widths[key] > widths[order[0]] * (1 - 1e-6)]
        traces = [
            Trace(name, [100 * study.stated(sensitivity.targets[key][at] - base) for key in order], color)
            for name, at, color in (("25% lower", 0, look.BLUE), ("25% higher", -1, look.RED))
        ]
        title = f"{in_a_list(widest)} {'move' if widest[1:] else 'moves'} the target most"
        unit = f"Change in the target; points of {study.base}"
        page.charts(
            grouped_bars(
                title,
                unit,
                [_PARAMETERS[key] for key in order],
                traces,
                points_format(study),
                across=True,
                overlap=True,
            ),
            height=180,
        )
    page.section(f"This run: the target over {study.base}")
    rows = [[_PARAMETERS[key], *map(study.stated, targets)] for key, targets in sensitivity.targets.items()]
    page.table(header, rows, [TEXT_COLUMN, *[look.PERCENT] * 5], "fund_sensitivity")
    places = (0, 4, 1, 3)
    bars = [[_PARAMETERS[key], *(sensitivity.targets[key][at] - base for at in places)] for key in order]
    page.sheet.names["fund_sensitivity_bars"] = page.aside(
        [["Parameter", *(header[at + 1] for at in places)], *bars], hidden=True
    )
    page.end_report()
    page.section("Published: Nigeria in 2014, current state, one year, over total deposits")
    rows = [[_PARAMETERS[key], *targets] for key, targets in _PUBLISHED.items()]
    page.table(header, rows, [TEXT_COLUMN, *["0.0%"] * 5], "fund_sensitivity_published")
    page.note(f"{STUDY}, section 8. Its exposure row is not in proportion to exposure, as it must be.")
    return page
