"""Weights: the sign and share in force for each indicator on Data."""

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.page import TEXT_COLUMN, Formats, Page
from finstab_xl.books.kit.text import BODY
from finstab_xl.books.kit.words import count_of, percent_in_words
from finstab_xl.books.stability_index.pages.charts import minus_format
from finstab_xl.books.stability_index.study import StabilityStudy
from finstab_xl.cells.values import Grid
from finstab_xl.measures.indices.named_index import weights_table


def index_weights_page(context: Context, study: StabilityStudy) -> Page:
    index, weighting = study.index, study.index.named.weighting
    page = Page(
        context, "weights", "Signs and weights in force", (56, 18, 19, 5, 7, 7, 7, 6, 5, 14), landscape=True
    )
    listed, rows = weighting.listed, weights_table(weighting)[1:]
    shown = dict(zip(weighting.group_names, index.groups, strict=True))
    gaps = (index.named.whole.values != index.named.whole.values).sum(axis=0).tolist()
    lines: Grid = []
    for column, (name, status, group, *rest, source) in zip(listed.attention_first(), rows, strict=True):
        described = listed.text(column, "description")
        whole = f"{name}: {described}" if described and described != name else name
        lines.append([whole, status, shown.get(group), *rest, gaps[column], source])
    shares = [row[6] for row in rows[: len(index.indicators)]]
    page.lead(
        f"The index uses {count_of(len(shares), 'indicator')}"
        + (f" of the {len(rows)} on Data" if len(rows) > len(shares) else "")
        + f". The largest share is {percent_in_words(max(shares))}."
    )
    page.note(
        "The chained index uses the groups' weights, and weights the indicators of a group by their volatility."
    )
    page.cut_if_long(len(lines), "indicators")
    header = [
        "Indicator",
        "Status",
        "Group",
        "Sign",
        "Weight",
        "Share of group",
        "Share of index",
        "Kind",
        "Gaps",
        "Source",
    ]
    formats: Formats = [*[TEXT_COLUMN] * 3, minus_format(0, "+"), "General", "0.0%", "0.0%", "General", "0"]
    cells = [[None if cell == "" else cell for cell in line] for line in lines]
    page.table(header, cells, [*formats, BODY.but(indented=True)], "weights")
    return page
