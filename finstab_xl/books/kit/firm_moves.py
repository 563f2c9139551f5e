"""Which firms failed, left or joined, by name."""

from collections.abc import Collection, Mapping

from finstab_xl.books.kit.words import in_a_list, sentences
from finstab_xl.models.equity.status import FAILED, NOT_LISTED
from finstab_xl.panel import firm_key

_MOST_NAMED = 8


def firm_moves(
    statuses: Mapping[str, str | None], before: Collection[str] | None, names: Mapping[str, str]
) -> str:
    """For Summary. Firms go by their headings in the data, and `names` has the display name of any.

    `statuses` has each firm of today with None, or the status that leaves it without a result. `before` has those
    that had a result at the baseline, if there is one.
    """
    earlier, today = set(map(firm_key, before or ())), set(map(firm_key, statuses))
    shown = {firm_key(firm): name for firm, name in names.items()}
    groups: dict[tuple[int, str, str], list[str]] = {}

    def add(firm: str, rank: int, one: str, several: str = "") -> None:
        groups.setdefault((rank, one, several or one), []).append(shown.get(firm_key(firm)) or firm)

    for firm, status in statuses.items():
        counted = firm_key(firm) in earlier
        if status is None:
            if before is not None and not counted:
                add(firm, 3, "has joined", "have joined")
        elif status == FAILED:
            if counted or before is None:
                add(firm, 0, "has failed, and is not counted", "have failed, and are not counted")
            else:
                add(firm, 4, "failed earlier")
        elif counted:
            add(firm, 1, f"has left the count ({status})", f"have left the count ({status})")
        elif status != NOT_LISTED:
            add(firm, 5, f"has no result ({status})", f"have no result ({status})")
    for firm in (own for own in before or () if firm_key(own) not in today):
        add(firm, 2, "has left the data", "have left the data")
    return sentences(
        *(
            f"{in_a_list(firms, _MOST_NAMED)} {one if len(firms) == 1 else several}."
            for (_, one, several), firms in sorted(groups.items())
        )
    )
