"""The planner's manual and its search.

It holds none of an office's work, and whoever cannot sign in needs it too, so guests may read it.
"""

from fastapi import APIRouter, HTTPException
from fastapi.responses import Response

from app.text.words import Country
from app.web.access import needs
from app.web.manual.pages import INDEX, help_url, manual
from app.web.manual.search import search
from app.web.visit import CurrentVisit, Visit

router = APIRouter(prefix="/help")

_LONGEST_QUERY = 200


def _show(visit: Visit, slug: str, country: Country | None, query: str = "") -> Response:
    if country:
        visit.use_country(country)
    pages = manual(visit.t, country)
    if slug not in pages and slug != INDEX:
        raise HTTPException(404)
    return visit.page(
        "screens/help/found.html" if query else "screens/help/page.html",
        pages=pages.values(),
        page=None if query else pages.get(slug),
        found=search(pages.values(), query, visit.t) if query else None,
        query=query,
        longest_query=_LONGEST_QUERY,
        country=country,
        url=lambda slug, anchor="": help_url(slug, anchor, country),
    )


@router.get("")
@needs("guest")
def help_index(visit: CurrentVisit, q: str = "", country: Country | None = None) -> Response:
    return _show(visit, INDEX, country, " ".join(q[:_LONGEST_QUERY].split()))


@router.get("/{slug}")
@needs("guest")
def help_page(visit: CurrentVisit, slug: str, country: Country | None = None) -> Response:
    return _show(visit, slug, country)
