"""The stability index in a report."""

from finstab_xl.books.kit.reporting import CZECH_PAPER, Reporting

REPORTING = Reporting(
    {
        "summary": ("Sere-Ejembi and others (2014), Developing banking system stability index for Nigeria",),
        "gap": (
            "Basel Committee (2010), Guidance for national authorities operating the countercyclical capital buffer",
        ),
        "growth": ("Adrian, Boyarchenko and Giannone (2019), Vulnerable growth",),
        "czech": (CZECH_PAPER,),
    },
    left_out=("figures", "czech_table", "published"),
)
