"""The tender as a PDF."""

from functools import partial
from itertools import groupby

from app.documents.glyphs import require_glyphs
from app.documents.letterhead import Letterhead
from app.documents.pdf.render import render_pdf
from app.documents.templating import render
from app.tender.model import Position, Size, System, Tender
from app.tender.printed import printed_items, printed_number
from app.text.words import Words

_FIGURE_SPACE = "\u2007"
_LETTERS_IN_A_COVER_LINE = 80
_MOST_AIRY_COVER_LINES = 16


def _blank(pattern: str) -> str:
    """White space as wide as these digits and marks."""
    return "".join(_FIGURE_SPACE if sign.isdigit() else "\u00a0" for sign in pattern)


def _numbered(t: Words, number: str | int, text: str) -> str:
    shown = printed_number(number, t)
    return f"{shown}{_blank('0.00.00'[len(shown) :])} {text}" if shown else text


def _quantity(tender: Tender, decimals: int, position: Position) -> str:
    """Flush right, so that a position can be one line of text and needs no table."""
    t = tender.words
    shown = position.decimals(decimals)
    text = t.number(position.quantity, shown)
    widest = t.number(1_000_000, decimals)
    text += _blank("0" * (decimals - shown) if shown else widest[-decimals - 1 :])
    return _blank(widest[: -len(text)]) + text


def _by_size(system: System) -> list[tuple[Size | None, list[Position]]]:
    return [(size, list(group)) for size, group in groupby(system.positions, lambda p: p.size)]


def _cover_lines(tender: Tender) -> int:
    """About how many lines the project's name and the free texts take on the cover."""
    project, terms = tender.project, tender.terms
    # The name is set large, and counts twice.
    texts = (project.name, project.name, project.site, project.client, project.planner)
    more = (terms.tender_title, terms.work_category, terms.bid_address, terms.bid_contact)
    lines = (line for text in (*texts, tender.note, *more) for line in text.splitlines())
    return sum(1 + len(line) // _LETTERS_IN_A_COVER_LINE for line in lines)


def edition(tender: Tender) -> str:
    t = tender.words
    return t("revision.named", name=tender.revision) if tender.revision else t("revision.draft")


def tender_html(tender: Tender) -> str:
    t, decimals = tender.words, tender.length_decimals
    return render(
        "pdf/tender/document.html",
        t=t,
        project=tender.project,
        title=t("tender.title"),
        date=tender.date,
        edition=edition(tender),
        tender=tender,
        decimals=decimals,
        quantity=partial(_quantity, tender, decimals),
        numbered=partial(_numbered, t),
        printed_items=printed_items,
        by_size=_by_size,
        crowded_cover=_cover_lines(tender) > _MOST_AIRY_COVER_LINES,
    )


def tender_pdf(
    tender: Tender, *, letterhead: Letterhead | None = None, archive: bool = False
) -> bytes:
    """Raises `RenderError`, and with `archive` an `InputError` for a character without a font."""
    html = tender_html(tender)
    if archive:
        require_glyphs(html, letterhead)
    return render_pdf(html, letterhead=letterhead, archive=archive)
