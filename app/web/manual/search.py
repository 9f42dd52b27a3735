"""Finding passages of the manual, whatever the case, the umlauts, the ending or the compound."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

from app.text.words import Words
from app.web.manual.pages import Page, Passage

MOST_HITS = 20
_MOST_TERMS = 10
_SNIPPET_WORDS = 34
_WORDS_BEFORE_HIT = 8
_SHORTEST_PART = 4
"""Fewer letters would be found inside too many words."""

_WORD = re.compile(r"(\d+(?:[.-]\d+)+|\d+|[^\W\d]+)")
_ENDING = re.compile(r"(?<=\w{4})(ieren|iert|iere|ing|ed|en|er|es|em|e|n|s)$")

Marked = tuple[tuple[str, bool], ...]
"""A text in pieces, each with whether it is a hit."""


@dataclass(frozen=True)
class Hit:
    page: Page
    passage: Passage
    heading: Marked
    snippet: Marked


@dataclass(frozen=True)
class Found:
    hits: tuple[Hit, ...]
    count: int
    partly: bool
    """No passage has all the words, so these have the most of them."""


@dataclass(frozen=True)
class _Term:
    """A word of the query. A passage that has all the `parts` of a compound has it too."""

    stem: str
    synonyms: tuple[str, ...]
    parts: tuple[str, ...]


def _fold(word: str) -> str:
    """Kälte, Kaelte and KALTE become the same, as do Maß and Mass."""
    letters = unicodedata.normalize("NFKD", word.casefold())
    return re.sub(r"(?<=[aou])e", "", "".join(c for c in letters if not unicodedata.combining(c)))


def _stem(folded: str) -> str:
    return _ENDING.sub("", folded)


@cache
def _words(text: str) -> Counter[str]:
    """Cached, so for the manual's own texts only."""
    return Counter(_fold(word) for word in _WORD.findall(text))


def _fit(stem: str, word: str) -> float:
    """1 for the word itself, less for a part of a compound, 0 for another word."""
    if stem not in word:
        return 0
    if stem in (word, _stem(word)) or word == f"{stem}s":
        return 1
    return 0.5 if len(stem) >= _SHORTEST_PART or (len(stem) == 3 and word.startswith(stem)) else 0


def _parts(word: str, known: set[str]) -> tuple[str, ...]:
    """The two words of the manual that make up a compound, cut as near its middle as can be."""
    cuts = range(_SHORTEST_PART, len(word) - _SHORTEST_PART + 1)
    for cut in sorted(cuts, key=lambda at: abs(len(word) - 2 * at)):
        parts = _stem(word[:cut]), _stem(word[cut:])
        if parts[1] in known and any(one.startswith(parts[0]) for one in known):
            return parts
    return ()


def _synonyms(stem: str, t: Words) -> tuple[str, ...]:
    """The trade's other words for it, and those of the other countries."""
    groups = [*map(str.split, t("help.synonyms").split(",")), *t.customs.terms.items()]
    stems = ([_stem(_fold(word)) for word in group] for group in groups)
    return tuple(other for group in stems if stem in group for other in group if other != stem)


def _terms(query: str, t: Words, known: set[str]) -> list[_Term]:
    typed = [_fold(word) for word in _WORD.findall(unicodedata.normalize("NFC", query))]
    meant = [word for word in typed if word not in _words(t("help.filler_words"))] or typed
    words = list(dict.fromkeys(meant))[:_MOST_TERMS]
    return [_Term(_stem(word), _synonyms(_stem(word), t), _parts(word, known)) for word in words]


def _best_fit(stem: str, text: str) -> float:
    return max((_fit(stem, word) for word in _words(text)), default=0)


def _weight(stem: str, passage: Passage) -> float:
    """The heading counts most. Repeating a word in the text adds less and less."""
    in_text = sum(_fit(stem, word) * count for word, count in _words(passage.text).items())
    return 4 * _best_fit(stem, passage.heading) + 3 * in_text / (in_text + 1.5)


def _score(term: _Term, passage: Passage) -> float:
    in_parts = min((_weight(part, passage) for part in term.parts), default=0)
    in_other_words = max((_weight(other, passage) for other in term.synonyms), default=0)
    return max(_weight(term.stem, passage), in_other_words / 2) or in_parts / 4


def _scores(terms: Sequence[_Term], page: Page, passage: Passage) -> list[float]:
    """The page's title may supply a word, but is alone no reason to list all its passages."""
    own = [_score(term, passage) for term in terms]
    titled = zip(own, (_best_fit(term.stem, page.title) for term in terms), strict=True)
    return [sum(pair) for pair in titled] if any(own) else own


def _marked(text: str, stems: Sequence[str]) -> Marked:
    pieces = _WORD.split(text)
    return tuple((piece, any(_fit(stem, _fold(piece)) for stem in stems)) for piece in pieces)


def _snippet(text: str, stems: Sequence[str]) -> Marked:
    """The stretch that holds the most of the words sought."""
    words = text.split()
    held = [
        {stem for stem in stems for part in _WORD.findall(word) if _fit(stem, _fold(part))}
        for word in words
    ]
    starts = [max(0, at - _WORDS_BEFORE_HIT) for at, found in enumerate(held) if found]
    start = max(starts, key=lambda at: len(set().union(*held[at : at + _SNIPPET_WORDS])), default=0)
    end = start + _SNIPPET_WORDS
    cut = ["…"] * (start > 0) + words[start:end] + ["…"] * (end < len(words))
    return _marked(" ".join(cut), stems)


def search(pages: Iterable[Page], query: str, t: Words) -> Found:
    """The best passages first. A word counts the more, the fewer passages have it."""
    places = [(page, passage) for page in pages for passage in page.passages]
    words = {word for _, one in places for text in (one.heading, one.text) for word in _words(text)}
    terms = _terms(query, t, {_stem(word) for word in words})
    scores = [_scores(terms, *place) for place in places]
    rarities = [
        math.log(1 + len(places) / max(1, sum(map(bool, column))))
        for column in zip(*scores, strict=True)
    ]
    most = max((sum(map(bool, row)) for row in scores), default=0)
    ranked = sorted(
        (-sum(score * rarity for score, rarity in zip(row, rarities, strict=True)), at)
        for at, row in enumerate(scores)
        if most and sum(map(bool, row)) == most
    )
    hits = tuple(_hit(terms, *places[at]) for _, at in ranked[:MOST_HITS])
    return Found(hits, len(ranked), 0 < most < len(terms))


def _hit(terms: Sequence[_Term], page: Page, passage: Passage) -> Hit:
    stems: list[str] = []
    for term in terms:
        whole = [stem for stem in (term.stem, *term.synonyms) if _weight(stem, passage)]
        stems += whole or (term.parts if _score(term, passage) else ())
    return Hit(page, passage, _marked(passage.heading, stems), _snippet(passage.text, stems))
