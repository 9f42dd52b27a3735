"""Links what a screen cites to its explanation in the manual. The table is citations.toml.

This works on the finished HTML, so no template knows of it. A citation is linked only where it
stands in the wording of a message or of a shipped source line: users' text is left alone.
"""

import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from html import unescape
from pathlib import Path
from typing import NamedTuple

from markupsafe import escape

from app.catalog.catalog import Catalog, builtin_catalog
from app.catalog.legal import legal_tables
from app.text.words import Words, messages

PAGE = "/help/sources"
_SHORTEST_WORDING = 11
"""Anything shorter could as well be a name that a user has typed."""
_LONGEST_NAME = 20
_MOST_BESIDE_A_FIELD = 2
_NO_TAB_STOP = ' tabindex="-1"'

_NO_LINK_INSIDE = "a|button|label|select|option|textarea|summary|title|h1|svg|script|template"
_PIECE = re.compile(
    rf"<(?:(?P<closed>{_NO_LINK_INSIDE})[\s>]"
    r'|p class="worked-clause">(?P<clause>[^<]+)'
    rf"|[^>]*+>(?P<text>[^<]{{{_SHORTEST_WORDING},}}+))"
)
_FIELD = re.compile(r'<label [^>]*?for="([^"]+)"|<select id="([^"]+)"[^>]*? aria-describedby=')
_FOLDING = re.compile(r'class="(?:field|worked)')
_HEADING_END = "</h2>"
_TEXT = re.compile(r">([^<]+)")
_BREAK = re.compile(r"\{[^{}]*\}|_[^\W_]+")
"""Where a message's wording is interrupted on the screen: by a value or a subscript."""


@dataclass(frozen=True)
class Topic:
    anchor: Mapping[str, str]
    cited_as: Sequence[str]
    part_of: str | None = None


class Citation(NamedTuple):
    start: int
    end: int
    topic: str


@cache
def topics() -> dict[str, Topic]:
    table = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return {key: Topic(**entry) for key, entry in table.items()}


def _compiled(alternatives: Iterable[str]) -> re.Pattern[str]:
    any_one = "|".join(alternatives).replace(" ", r"\s").replace("'", "['’]")
    return re.compile(rf"(?<!\w)(?=[^\W\d]{{2}})(?:{any_one})(?!\w|[.-]\d)")


@cache
def _patterns() -> tuple[re.Pattern[str], re.Pattern[str]]:
    """One that finds a citation, and a much slower one whose groups name its topic."""
    parts_first = sorted(topics().items(), key=lambda pair: pair[1].part_of is None)
    cited = {key: "|".join(topic.cited_as) for key, topic in parts_first if topic.cited_as}
    return _compiled(cited.values()), _compiled(f"(?P<{k}>{one})" for k, one in cited.items())


def citations(text: str) -> list[Citation]:
    """All that a plain text cites."""
    finding, naming = _patterns()
    named = (naming.match(text, found.start()) for found in finding.finditer(text))
    return [Citation(*one.span(), str(one.lastgroup)) for one in named if one]


def source_lines(t: Words) -> set[str]:
    """Those of the shipped catalogue and of the legal tables."""
    catalog = builtin_catalog()
    entries = (entry for name in Catalog.model_fields for entry in catalog.shelf(name).values())
    legal = (t.name(text) for table in legal_tables() for text in (table.name, table.source))
    return {*(entry.source for entry in entries), *legal}


@cache
def _wordings(t: Words) -> frozenset[str]:
    """The unbroken stretches of our own texts."""
    texts = [*map(t.template, messages()), *source_lines(t)]
    stretches = (stretch.strip() for text in texts for stretch in _BREAK.split(text))
    return frozenset(one for one in stretches if len(one) >= _SHORTEST_WORDING)


@cache
def _wordings_with(letters: str, t: Words) -> tuple[str, ...]:
    """Without those that are no more than a standard's name, which anybody might type."""
    finding, _ = _patterns()
    having = (one for one in _wordings(t) if letters in one)
    return tuple(one for one in having if len(one) > _LONGEST_NAME or not finding.fullmatch(one))


def _is_ours(text: str, at: int, t: Words) -> bool:
    """Whether this place of a text lies in our own wording."""
    return any(
        text.find(one, max(0, at - len(one) + 1), at + len(one)) >= 0
        for one in _wordings_with(text[at : at + 3], t)
    )


@lru_cache(maxsize=4096)
def _pieces(html: str, t: Words, all_ours: bool = False) -> tuple[tuple[str, str | None], ...]:
    """A text between two tags, cut into pieces with their topics; nothing if it cites nothing.

    A topic is linked once in it, and a book not beside one of its own tables.
    """
    text = unescape(html)
    found = [one for one in citations(text) if all_ours or _is_ours(text, one.start, t)]
    done = {topics()[citation.topic].part_of for citation in found}
    pieces: list[tuple[str, str | None]] = []
    at = 0
    for start, end, topic in found:
        if topic not in done:
            done.add(topic)
            pieces += [(str(escape(text[at:start])), None), (str(escape(text[start:end])), topic)]
            at = end
    return (*pieces, (str(escape(text[at:])), None)) if pieces else ()


def _link(text: str, topic: str, t: Words, *, tab_stop: bool) -> str:
    """It opens a new tab, so that what was typed on this page stays."""
    return (
        f'<a class="cite" href="{PAGE}#{topics()[topic].anchor[t.language]}" target="_blank"'
        f' title="{escape(t("citation.opens"))}"{"" if tab_stop else _NO_TAB_STOP}>{text}</a>'
    )


def _cited(html: str, t: Words) -> dict[str, str]:
    """The topics of some elements, each with the words that first cite it."""
    found: dict[str, str] = {}
    for run in _TEXT.findall(html):
        for text, topic in _pieces(run, t):
            if topic:
                found.setdefault(topic, text)
    return found


def _beside_field(html: str, start: int, end: int, t: Words) -> tuple[int, str] | None:
    """For a label or select that cites something: links at the end of its field's note."""
    field = _FIELD.match(html, start, end)
    cited = _cited(html[start:end], t) if field else {}
    if not field or not cited:
        return None
    note = html.find(f'<div id="{field[1] or field[2]}-note">', end)
    if note < 0:
        return None
    note_end = html.find("</div>", note)
    for topic in _cited(html[note:note_end], t):
        cited.pop(topic, None)
        cited.pop(topics()[topic].part_of or topic, None)
    chapters = {topics()[topic].part_of for topic in cited}
    if len(cited) > _MOST_BESIDE_A_FIELD and len(chapters) == 1 and (chapter := chapters.pop()):
        cited = {chapter: str(escape(t("citation.these")))}
    return (note_end, _line_of_links(cited, t)) if cited else None


def _line_of_links(cited: Mapping[str, str], t: Words) -> str:
    links = ", ".join(_link(text, topic, t, tab_stop=False) for topic, text in cited.items())
    return f'<p class="hint">{escape(t("citation.explained"))} {links}</p>'


def _heads_a_form(html: str, text_end: int) -> bool:
    """On a phone, such a heading becomes the button that folds its card."""
    return html.startswith(_HEADING_END, text_end) and bool(
        _FOLDING.search(html, text_end, html.find("</section>", text_end))
    )


def _edits(html: str, t: Words) -> Iterator[tuple[int, int, str]]:
    """From where to where the HTML is replaced, and by what.

    Tab stops once at each topic, and never between two fields. Like labels share one link.
    """
    seen: set[str] = set()
    offered: set[str] = set()
    at = 0
    while piece := _PIECE.search(html, at):
        at, kind = piece.end(), str(piece.lastgroup)
        if kind == "closed":
            at = max(at, html.find(f"</{piece[kind]}>", at))
            if beside := _beside_field(html, piece.start(), at, t):
                place, links = beside
                if links not in offered:
                    offered.add(links)
                    yield place, place, links
        elif pieces := _pieces(piece[kind], t, kind == "clause"):
            if _heads_a_form(html, at):
                under = at + len(_HEADING_END)
                yield under, under, _line_of_links(_cited(f">{piece[kind]}", t), t)
                continue
            paragraph = html.rfind("<p", 0, at)
            in_field = html.startswith('<p class="hint" id=', paragraph) or html.endswith(
                "</select>\n", 0, paragraph
            )
            linked = ""
            for text, topic in pieces:
                tab_stop = not in_field and topic not in seen
                linked += _link(text, topic, t, tab_stop=tab_stop) if topic else text
                if topic and tab_stop:
                    seen.add(topic)
            yield piece.start(kind), at, linked


def link_citations(html: str, t: Words) -> str:
    """A page, or a part of one, with its citations as links."""
    parts: list[str] = []
    at = 0
    for start, end, replacement in sorted(_edits(html, t)):
        parts += [html[at:start], replacement]
        at = end
    return "".join([*parts, html[at:]])
