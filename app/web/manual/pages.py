"""The Markdown of docs/manual as HTML, in one language and one country's wording."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup

from app.documents.templating import symbols
from app.resources import MANUAL
from app.text.words import LANGUAGES, Country, Language, Words, messages

INDEX = "index"

_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")
_PAGE_LINK = re.compile(r"([\w-]+)\.md(?:#(.*))?")
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=°C|%|Vol\b|(?:mm|m|K|W|kWh|h|MB)\b)")
_ALIGNED = {"text-align:right": "num", "text-align:center": "center"}


@dataclass(frozen=True)
class Passage:
    """A heading, and the plain text from there to the next."""

    level: int
    anchor: str
    heading: str
    text: str


@dataclass(frozen=True)
class Page:
    slug: str
    html: Markup
    passages: tuple[Passage, ...]
    links: tuple[str, ...]
    """The slugs of the pages that it links to, in order."""

    @property
    def title(self) -> str:
        return self.passages[0].heading if self.passages else self.slug


def help_url(slug: str = INDEX, anchor: str = "", country: Country | None = None) -> str:
    """The anchor may be that of either language. Without a country, the office's holds."""
    path = "/help" if slug == INDEX else f"/help/{slug}"
    return path + (f"?country={country}" if country else "") + (f"#{anchor}" if anchor else "")


@cache
def manual(t: Words, country: Country | None = None, folder: Path = MANUAL) -> Mapping[str, Page]:
    """The pages by slug, in the order of the index's links. Their links carry `country` on."""
    files = sorted((folder / t.language).glob("*.md"))
    pages = {file.stem: _page(folder, file.stem, t, country) for file in files}
    order = (INDEX, *_listed(pages.get(INDEX)), *pages)
    return {slug: pages[slug] for slug in order if slug in pages}


def _listed(index: Page | None) -> list[str]:
    """A page's last mention counts, since the text above the list may name some ahead of it."""
    return list(dict.fromkeys(reversed(index.links)))[::-1] if index else []


def _tokens(folder: Path, language: Language, slug: str) -> list[Token]:
    file = folder / language / f"{slug}.md"
    return _MARKDOWN.parse(file.read_text("utf-8")) if file.is_file() else []


def _plain(inline: Token) -> str:
    return "".join(" " if c.type.endswith("break") else c.content for c in inline.children or ())


def _anchors(tokens: Sequence[Token]) -> list[str]:
    """As GitHub makes them, and from the text as it is written, so the same in every country."""
    found: list[str] = []
    for at, token in enumerate(tokens):
        if token.type == "heading_open":
            name = re.sub(r"[^\w -]", "", _plain(tokens[at + 1]).lower()).replace(" ", "-")
            numbered = (f"{name}-{n}" if n else name for n in range(len(found) + 1))
            found.append(next(anchor for anchor in numbered if anchor not in found))
    return found


def _aliases(anchors: Sequence[str], translated: Sequence[str]) -> dict[str, str]:
    """Each heading's anchor in the other language, so that one link serves both."""
    if len(anchors) != len(translated):
        return {}
    pairs = zip(anchors, translated, strict=True)
    return {own: other for own, other in pairs if other not in anchors}


@cache
def _labels(t: Words) -> dict[str, str]:
    """The screens' labels that the country replaces as a whole, wherever they stand."""
    column = LANGUAGES.index(t.language)
    shown = defaultdict(set)
    for key, texts in messages().items():
        shown[texts[column]].add(messages().get(f"{key}.{t.customs.wording}", texts)[column])
    return {label: own.pop() for label, own in shown.items() if len(own) == 1}


def _reword(inline: Token, t: Words) -> None:
    """What stands in backticks is typed as it is, and stays."""
    in_bold = False
    for child in inline.children or ():
        if child.type == "text":
            text = _labels(t).get(child.content, child.content) if in_bold else child.content
            child.content = t.reword(text)
        in_bold = child.type == "strong_open"


def _link(inline: Token, country: Country | None) -> list[str]:
    """Turn links to files into links to pages, and return their slugs."""
    slugs = []
    for child in inline.children or ():
        if found := _PAGE_LINK.fullmatch(unquote(str(child.attrs.get("href", "")))):
            child.attrs["href"] = help_url(found[1], found[2] or "", country)
            slugs.append(found[1])
    return slugs


def _typeset(inline: Token) -> None:
    """Subscripts, and no line break between a number and its unit."""
    for child in inline.children or ():
        if child.type == "text":
            text = _BEFORE_UNIT.sub("\N{NO-BREAK SPACE}", child.content)
            child.type, child.content = "html_inline", str(symbols(text))


def _html(markup: str) -> Token:
    """As a plain `str`: the renderer adds its HTML to it, which `Markup` would escape."""
    return Token("html_inline", "", 0, content=str(markup))


def _page(folder: Path, slug: str, t: Words, country: Country | None) -> Page:
    tokens = _tokens(folder, t.language, slug)
    anchors = _anchors(tokens)
    other = next(language for language in LANGUAGES if language != t.language)
    aliases = _aliases(anchors, _anchors(_tokens(folder, other, slug)))
    # Level, anchor, and the texts: first the heading's, then those under it.
    parts: list[tuple[int, str, list[str]]] = []
    links: list[str] = []
    shown: list[Token] = []
    for token in tokens:
        if token.type == "table_open":
            frame = Markup('<div class="scroll" role="group" aria-label="{}" tabindex="0">')
            shown.append(_html(frame.format(parts[-1][2][0] if parts else slug)))
        shown.append(token)
        if token.type == "table_close":
            shown.append(_html("</div>"))
        elif token.type == "heading_open":
            anchor = token.attrs["id"] = anchors[len(parts)]
            parts.append((int(token.tag[1]), anchor, []))
            if anchor in aliases:
                shown.append(_html(Markup('<span id="{}"></span>').format(aliases[anchor])))
        elif token.type == "inline":
            _reword(token, t)
            links += _link(token, country)
            if parts:
                parts[-1][2].append(_plain(token))
            _typeset(token)
        elif token.type in ("fence", "code_block") and parts:
            parts[-1][2].append(token.content)
        # The content security policy allows no inline style.
        if aligned := _ALIGNED.get(str(token.attrs.pop("style", ""))):
            token.attrs["class"] = aligned
    passages = (Passage(level, at, texts[0], _joined(texts[1:])) for level, at, texts in parts)
    html = _MARKDOWN.renderer.render(shown, _MARKDOWN.options, {})
    return Page(slug, Markup(html), tuple(passages), tuple(links))


def _joined(texts: Sequence[str]) -> str:
    """Cells and list items end without a full stop, and would run into each other."""
    ended = (text if text[-1] in ".:;?!" else f"{text} ·" for text in texts if text)
    return " ".join(ended).removesuffix(" ·")
