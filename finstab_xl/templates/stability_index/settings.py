"""The Settings sheet: the switch for the signs with its chart, the other choices, and the Checks."""

from finstab_xl.layout import look
from finstab_xl.layout.chart import Axis
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates import parts
from finstab_xl.templates.parts import Setting, between, one_of
from finstab_xl.templates.stability_index import model
from finstab_xl.templates.stability_index.frame import line, time_chart
from finstab_xl.templates.stability_index.workings import PERIODS, NamedRanges

BASE_NOTE = (
    "Means and deviations come from this many first periods, so a new period changes no earlier figure. "
    "Blank: all periods, and history shifts."
)
MISSING_NOTE = "error: a period with a gap is #N/A. rescale: the remaining weights share the gap's weight."

_SIGNS = Setting(
    "Signs",
    "as published",
    "as published: every indicator counts with a plus, bad loans included. economic: the signs on "
    "Indicators, so that higher means safer. Use economic for your own index.",
    rule=one_of("as published", "economic"),
    name="signs",
)
_METHOD = [
    Setting("Base periods", 22, BASE_NOTE, rule=between(2, PERIODS, "integer"), name="base_periods"),
    Setting("Gaps", "error", MISSING_NOTE, rule=one_of("error", "rescale"), name="missing"),
    Setting(
        "Volatility",
        "levels",
        "For the chained index. levels: deviations of the values, as the paper's figures imply. "
        "changes: of their changes, as the Conference Board does.",
        rule=one_of("levels", "changes"),
        name="volatility",
    ),
]
_BANDS = [
    Setting(
        "Warning band",
        1,
        "Distance of each limit from 0, in deviations of the index over the base periods. "
        "1 is a starting point, not a figure from the papers.",
        rule=between(0, 10),
        name="warning_width",
    ),
    Setting(
        "Own lower limit",
        None,
        "Replaces the lower limit, if filled.",
        rule=between(-10, 10),
        name="own_lower",
    ),
    Setting(
        "Own upper limit",
        None,
        "Replaces the upper limit, if filled.",
        rule=between(-10, 10),
        name="own_upper",
    ),
    Setting(
        "Weight spread",
        0.5,
        "Each weight moves at random by up to this share of itself.",
        "0%",
        between(0, 1),
        "weight_spread",
    ),
    Setting("Coverage", 0.9, "Share of the draws inside the weight band.", "0%", between(0, 1), "coverage"),
    Setting("Draws", 2000, "Random sets of weights.", look.COUNT, between(100, 100_000, "integer"), "draws"),
    Setting("Seed", 2016, "The same seed gives the same band.", "0", between(0, 10**9, "integer"), "seed"),
]


def settings_sheet(work: NamedRanges) -> Sheet:
    sheet = Sheet("Settings", landscape=False)
    sheet.title("Settings and checks", [22, 14, 84])
    parts.settings(sheet, 2, "The sign problem", [_SIGNS])
    sheet.paragraph(
        4,
        0,
        3,
        "In the paper's data the best quarter, 2010Q3, has the lowest capital and the most bad loans. "
        "With economic signs it is the worst. The chart shows both versions, whichever is in force.",
        look.NOTE,
    )
    time = work["chart_nigeria_time"]
    series = [
        line(work, "As published: all plus", work.feed("as_published", "index_as_published"), look.BLUE),
        line(work, "Economic signs", work.feed("economic", "index_economic"), look.RED),
        line(work, "Threshold", work["chart_zero"], look.GREY, dashed=True),
    ]
    title = "The z-score index under both sets of signs"
    sheet.charts.append(time_chart(title, sheet.area(5, 0, 15, 3), time, series, Axis("Index", "0.0")))
    parts.settings(sheet, 21, "Method", _METHOD)
    parts.settings(sheet, 26, "Bands", _BANDS)

    def check(method: str, signs: str = "model_signs", options: str | None = None) -> str:
        call = (
            f'FINSTAB_CHECK("{method}",{model.arguments(method, signs)},{options or model.options(method)})'
        )
        return f'=IF(ISNA(zscore_options),"Not calculated until the findings above are mended.",{call})'

    limits = (
        '=IF(COUNT(lower_limit,upper_limit)<2,"Error: the warning band needs its width, and an index in the base '
        'periods.",IF(lower_limit>upper_limit,"Error: the lower limit is above the upper one.","OK"))'
    )
    findings = [
        ("Signs", "=settings_check"),
        ("Periods", "=periods_check"),
        ("Codes and weights", "=lists_check"),
        ("Warning band", limits),
    ]
    calls = [
        ("Z-score index", check("BSSI_ZSCORE")),
        ("Chained index", check("CBM_INDEX")),
        ("Economic signs and weight band", check("BSSI_ZSCORE", "model_economic_signs", "band_options")),
    ]
    area = sheet.names["checks"] = parts.checks(sheet, 35, 3, findings + calls, lines=1)
    sheet.heights |= dict.fromkeys(range(area.row + len(findings), area.last_row + 1), 57)
    # In LibreOffice, text from an add-in equals no other text until it is joined to some, as by &"".
    work.cell(
        "status_line",
        '=IF(signs="economic","Economic signs: higher means safer.",'
        '"Signs as published: more bad loans raise the index. The switch is on Settings.")'
        '&IF(SUMPRODUCT(1*(checks&""<>"OK"))>0," Read the Checks on Settings.","")',
    )
    summary = '=IF(SUMPRODUCT(1*(checks&""<>"OK"))>0,"Read the Checks at the foot of this sheet.","")'
    sheet.paragraph(1, 0, 3, Expression(summary), look.ALERT)
    return sheet
