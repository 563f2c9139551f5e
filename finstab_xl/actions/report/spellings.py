"""Where banks' names stand in a text, whatever its spaces and line breaks."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence

from finstab_xl.books.kit.words import NAME_MARK
from finstab_xl.cells.values import Cell, clean, error_text, label

# Thai, Chinese and Japanese have no spaces between words, so each of their characters is a token.
_UNSPACED = "\u0e00-\u0eff\u2e80-\u9fff"
_TOKEN = re.compile(rf"[^\W_{_UNSPACED}]+|[^\s{NAME_MARK}]")
_SHORT = 3
# A text, and where one of the known names starts and ends in it.
_Counts = Callable[[str, int, int], bool]


def _squeezed(text: str) -> str:
    return "".join(_TOKEN.findall(text))


class Spellings:
    """A name such as A, PD, 7 or Capital could be one of our `own_words` or figures. It counts only with its mark."""

    def __init__(self, own_words: Collection[str]) -> None:
        self._own_words = own_words
        self._names: dict[str, str] = {}
        self._exact: set[str] = set()
        self._beginnings: set[str] = set()

    def __iter__(self) -> Iterator[str]:
        return iter(self._names.values())

    def __contains__(self, text: object) -> bool:
        return _squeezed(str(text)) in self._exact

    def add(self, cells: Iterable[Cell]) -> None:
        for name in dict.fromkeys(label(cell) for cell in cells if not error_text(cell)):
            for spelling in map(_squeezed, (name, clean(name))) if any(map(str.isalnum, name)) else ():
                self._exact.add(spelling)
                self._names.setdefault(key := spelling.casefold(), name)
                self._beginnings.update(key[:end] for end in range(1, len(key) + 1))

    def needs_mark(self, name: str) -> bool:
        is_short = len(name) <= _SHORT and name.isascii()
        return is_short or not any(map(str.isalpha, name)) or name.casefold() in self._own_words

    def rewritten(
        self, text: str, of_name: Callable[[str, str], str], of_rest: Callable[[str], str] = str
    ) -> str:
        """`of_name` is given each name as it stands and as it is known."""

        def counts(text: str, start: int, end: int) -> bool:
            found = text[start:end]
            is_plain = not self.needs_mark(found) and (found in self or self._is_no_prose(found))
            return is_plain or text.startswith(NAME_MARK, end)

        return self._rewritten(text, counts, of_name, of_rest)

    def marked(self, text: str, *, only_names: bool = False) -> str:
        """The user's own text, with a mark after each name that needs one.

        A lone letter or number is a name only before a colon, or in a text that holds `only_names`.
        """

        def counts(text: str, start: int, end: int) -> bool:
            found = text[start:end]
            if len(found) == 1 or not any(map(str.isalpha, found)):
                return only_names or text[end:].lstrip().startswith(":")
            return found in self or self._is_no_prose(found)

        def with_mark(found: str, _known: str) -> str:
            return found + NAME_MARK if self.needs_mark(found) else found

        return self._rewritten(text, counts, with_mark, str)

    def _is_no_prose(self, found: str) -> bool:
        """In another case than the bank's, "first bank" and "bank a" may be our own words."""
        return any(
            len(word) > 1 and word.isalpha() and word not in self._own_words
            for word in _TOKEN.findall(found.casefold())
        )

    def _rewritten(
        self, text: str, counts: _Counts, of_name: Callable[[str, str], str], of_rest: Callable[[str], str]
    ) -> str:
        tokens, parts, done = list(_TOKEN.finditer(text)), [], 0
        for at, first in enumerate(tokens):
            found = [own for own in self._starting(tokens, at) if counts(text, first.start(), own[0])]
            if found and first.start() >= done:
                end, name = found[-1]
                parts += [of_rest(text[done : first.start()]), of_name(text[first.start() : end], name)]
                done = end
        return "".join([*parts, of_rest(text[done:])])

    def _starting(self, tokens: Sequence[re.Match[str]], first: int) -> Iterator[tuple[int, str]]:
        """The names that start at a token, each with its end, from the shortest."""
        key = ""
        for token in (tokens[at] for at in range(first, len(tokens))):
            if (key := key + token[0].casefold()) not in self._beginnings:
                return
            if key in self._names:
                yield token.end(), self._names[key]
