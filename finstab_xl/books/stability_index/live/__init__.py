"""The Nigerian study's appendices as live sheets."""

from finstab_xl.books.stability_index.live.indices import indices_appendix
from finstab_xl.books.stability_index.live.scores import changes_appendix, zscores_appendix

# Each sheet's key, its tab, and what draws it.
LIVE_SHEETS = {
    "appendix_2": ("Appendix 2", zscores_appendix),
    "appendix_3": ("Appendix 3", changes_appendix),
    "appendix_4": ("Appendix 4", indices_appendix),
}
