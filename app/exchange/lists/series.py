"""The pipe series that a list's words name. The words are the catalogue's."""

import re
from collections.abc import Mapping
from functools import lru_cache

from app.catalog.catalog import Catalog, shipped_series_words
from app.catalog.entries import PipeSeries
from app.exchange.lists.vocabulary import MAKERS, OTHER_PIPE_WORDS, OTHER_PIPES, fold, named_in

_LONGEST_ABBREVIATION = 3
_NOT_PRESSED = re.compile("nahtlos|seamless|schweiss|welded|kupfer|copper|cstahl")
"""Such stainless pipe has the diameters of steel, which are larger at the same DN; and a press
system of another metal is not stainless."""


def _split(words: str) -> list[str]:
    return [word.strip().lower() for word in re.split("[,;]", words) if fold(word)]


@lru_cache(maxsize=256)
def _pattern(words: str) -> re.Pattern[str]:
    def one(word: str) -> str:
        folded = fold(word)
        if word.endswith("#"):
            return rf"^{folded}\d*$"
        return folded if len(folded) > _LONGEST_ABBREVIATION else rf"^{folded}(?:rohr|\d|$)"

    return re.compile("|".join(map(one, _split(words))) or "(?!)")


def _words(catalog: Catalog) -> dict[str, str]:
    """By precedence: the office's own series, then the shipped ones from the last to the first."""
    shipped = shipped_series_words()
    own = {key: entry.words for key, entry in catalog.series.items() if key not in shipped}
    return own | {key: shipped[key] for key in reversed(shipped) if key in catalog.series}


def _is_of(other: str, series: PipeSeries, words: str) -> bool:
    said = (series.name.de, series.name.en, *_split(words))
    return other == series.material or any(named_in(text, OTHER_PIPES) == other for text in said)


def series_named(text: str, catalog: Catalog) -> str | None:
    """A key, or one of `OTHER_PIPES`: "Edelstahl, nahtlos" is no series of plain steel."""
    other, folded = named_in(text, OTHER_PIPES), fold(text)
    for key, words in _words(catalog).items():
        if key == "stainless_press" and _NOT_PRESSED.search(folded):
            continue
        if _pattern(words).search(folded) and (
            other is None or _is_of(other, catalog.series[key], words)
        ):
            return key
    return other


@lru_cache(maxsize=64)
def _beside_a_size(words: str) -> re.Pattern[str]:
    longest_first = sorted((word.rstrip("#") for word in _split(words)), key=len, reverse=True)
    spelt = ("[ -]?".join(map(re.escape, re.split("[ -]+", word))) for word in longest_first)
    whole = (rf"{word}(?!\d)" if word[-1].isdigit() else word for word in spelt)
    return re.compile(rf"({'|'.join((*whole, OTHER_PIPE_WORDS))})(?:-?rohr)?(?![a-z])[ -]*")


def split_series(text: str, catalog: Catalog) -> tuple[str, str | None]:
    """A size in lower case, such as "cu 22", without the word for its series; and that series."""
    pattern = _beside_a_size(",".join(_words(catalog).values()))
    found = pattern.findall(text)
    if not found:
        return text, None
    rest = MAKERS.sub("", pattern.sub("", text)).strip()
    return rest, series_named(" ".join(found), catalog)


SERIES: Mapping[str, re.Pattern[str]] = {
    **OTHER_PIPES,
    **{key: _pattern(words) for key, words in reversed(list(shipped_series_words().items()))},
}
"""The patterns that need no project's catalogue."""
