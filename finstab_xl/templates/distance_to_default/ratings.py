"""The optional bands that turn a probability of default into a rating."""

from finstab_xl.cells.values import Grid
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates.distance_to_default.workings import StackedWorkings
from finstab_xl.templates.kit.settings import between

_BANDS = 25
_STARTS = {"AAA": 0, "AA": 1e-4, "A": 4e-4, "BBB": 1e-3, "BB": 5e-3, "B": 0.02, "CCC": 0.1, "C": 0.35}
_INVENTED: Grid = [["Rating", "From a PD of"], *map(list, _STARTS.items())]


def rating_of(pd: str) -> Expression:
    """The rating of the PD in this cell. Bands that are out of order give no rating."""
    found = f"INDEX(rating_names,MATCH({pd},rating_from,1))"
    return Expression(f'=IF({pd}="","",IF(rating_check="OK",{found},""))')


def ratings_sheet(workings: StackedWorkings) -> Sheet:
    sheet = workings.book.input_sheet(
        "ratings",
        "Ratings",
        "A firm gets the last rating whose starting PD it has reached. The first starts at 0.",
        _INVENTED,
        ask="for ratings, give their bands on Ratings.",
        room=(_BANDS, 2),
        formats=["General", "0.000%"],
        widths=[16, 16, 10],
    )
    sheet.purpose = "Your bands of probability of default, which give each firm a rating"
    body = sheet.names["ratings"].body
    sheet.names |= {"rating_names": body.columns(0), "rating_from": body.columns(1)}
    sheet.validations.append((body.columns(1), between(0, 1)))
    names, own, above = (
        f"INDEX(ratings,{2 - up},{column}):INDEX(ratings,ratings_rows-{up},{column})"
        for up, column in ((0, 1), (0, 2), (1, 2))
    )
    workings.sheet.formulas |= {"_band_names": f"={names}", "_bands": f"={own}", "_bands_above": f"={above}"}
    rising = "IF(ISNUMBER(_bands_above),_bands>_bands_above,_bands=0)"
    sound = f'IFERROR((_band_names<>"")*ISNUMBER(_bands)*(_bands<=1)*{rising},0)'
    first_bad = workings.place("The first band that is out of order", 1, 1)
    workings.sheet.array(first_bad, f"=IFERROR(MATCH(0,{sound},0),0)", name="_bad_band")
    finding = (
        'IF(_bad_band=0,"OK","Error: ratings, row "&(_bad_band+1)&", column 2: expected a named rating and the PD '
        'at which it starts, rising from 0 to at most 100%")'
    )
    workings.book.check(
        "rating_check", "Ratings", finding, needs=["ratings"], optional=True, places={"ratings": "ratings"}
    )
    return sheet
