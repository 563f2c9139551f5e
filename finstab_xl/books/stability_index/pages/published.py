"""Against published: this workbook's indices less those on the sheet Published."""

import numpy as np

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.page import TEXT_COLUMN, Page
from finstab_xl.books.stability_index.pages.charts import as_shown, minus_format
from finstab_xl.books.stability_index.study import StabilityStudy

_MOST_UPRIGHT, _MOST_ACROSS = 8, 13


def published_page(context: Context, study: StabilityStudy) -> Page | None:
    if (found := study.published) is None:
        return None
    count, sizes = len(found.names), np.abs(found.differences).round(12)
    widths = [11, *[max(10, 80 / count)] * min(count, _MOST_ACROSS)]
    page = Page(
        context, "published", "These indices less the published ones", widths, landscape=count > _MOST_UPRIGHT
    )
    row, column = divmod(int(np.nanargmax(sizes)), count)
    page.lead(
        f"The largest difference is {sizes[row, column]:.4f}, for {found.names[column]} in {found.periods[row]}."
    )
    page.note("A heading that ends in _cbm is of the chained method. The newest period is first.")
    page.cut_if_long(len(found.periods), "periods")
    page.sheet.widths |= dict.fromkeys(range(page.width, count + 1), 10)
    rows = [[name, *as_shown(own, 4)] for name, own in zip(found.periods, found.differences, strict=True)]
    formats = [TEXT_COLUMN, *[minus_format(4, "+")] * count]
    page.table(["Period", *found.names], rows[::-1], formats, "published_differences")
    return page
