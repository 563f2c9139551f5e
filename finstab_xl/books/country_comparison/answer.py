"""The standings in sentences."""

from finstab_xl.books.country_comparison.standing import CountryPlace, Standing, end_of
from finstab_xl.books.kit.words import count_of, in_a_list, sentences

_SIDES = {1: "better than", 0: "at", -1: "worse than"}
_SUFFIXES = {1: "st", 2: "nd", 3: "rd"}
_MOST_NAMED = 2


def place_in_words(place: int, *, shared: bool = False) -> str:
    """ "24th", "joint 2nd"."""
    suffix = "th" if 10 < place % 100 < 14 else _SUFFIXES.get(place % 10, "th")
    return f"{'joint ' if shared else ''}{place}{suffix}"


def count_of_countries(count: int) -> str:
    """In digits, as in "3rd of 5 countries"."""
    return f"{count:,} {'country' if count == 1 else 'countries'}"


def places_moved(gained: int) -> str:
    return f"{'up' if gained > 0 else 'down'} {count_of(abs(gained), 'place')}" if gained else "unchanged"


def rank_words(standing: Standing) -> str:
    """The home country's overall rank, or else who leads."""
    placed, home, baseline = standing.placed, standing.home, standing.baseline
    on = f"on {count_of(standing.indicators, 'soundness indicator')}"
    if home is None:
        return (
            _leaders_words(standing, on) if placed else "Each country has a gap, so none has an overall rank."
        )
    if home.overall_rank is None:
        return f"{home.name} has no overall rank, because it has no figure for {_some(standing.home_gaps)}."
    place = place_in_words(home.overall_rank, shared=bool(standing.sharing(home)))
    text = f"{home.name} ranks {place} of {count_of_countries(len(placed))} {on}"
    if not (baseline and home.earlier_rank):
        return f"{text}."
    if baseline.placed != len(placed):  # in a smaller field, a higher place may be no gain
        return f"{text}, against {place_in_words(home.earlier_rank)} of {baseline.placed} {baseline.when}."
    return f"{text}, {places_moved(home.earlier_rank - home.overall_rank)} since {baseline.since}."


def _leaders_words(standing: Standing, on: str) -> str:
    placed = standing.placed
    first, last = ([own, *standing.sharing(own)] for own in (placed[0], placed[-1]))
    among = f"of {count_of_countries(len(placed))} {on}"
    if len(first) == len(placed) > 1:
        return f"All {count_of_countries(len(placed))} share first place {on}."
    ends = f"{_who(first)} first {among}."
    return sentences(ends, f"{_who(last)} last." if len(placed) > 1 else "")


def _who(places: list[CountryPlace]) -> str:
    return f"{in_a_list([own.name for own in places], 3)} {'ranks' if len(places) == 1 else 'rank'}"


def _some(indicators: list[str]) -> str:
    if len(indicators) <= _MOST_NAMED:
        return in_a_list(indicators)
    return f"{indicators[0]} and {count_of(len(indicators) - 1, 'other indicator')}"


def strength_words(standing: Standing) -> str:
    """Only a figure that is better than the median is called strongest, and only a worse one weakest."""
    profile = standing.profile
    if len(profile) < 2:
        return "".join(
            f"On {standing.described(own.name)} it is {_SIDES[own.side]} the median." for own in profile
        )
    strongest, weakest = (
        list(map(standing.described, end_of(side))) for side in (standing.strengths, standing.weaknesses)
    )
    if not (strongest or weakest):
        return "It is at the median on every indicator" + (" that it has." if standing.home_gaps else ".")
    strong = f"strongest on {_some(strongest)}" if strongest else "nowhere better than the median"
    weak = f"weakest on {_some(weakest)}" if weakest else "nowhere worse than the median"
    return f"It is {strong}, and {weak}."
