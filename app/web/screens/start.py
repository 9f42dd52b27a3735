"""The start page with the project list, and the visitor's language and theme."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.responses import FileResponse

from app.resources import STATIC
from app.store.office_letterhead import stored_letterhead
from app.store.office_settings import office_country
from app.store.projects import STATES, State, count_matches, find_project, list_projects
from app.text.fields import clean_text
from app.web.access import needs
from app.web.visit import CurrentVisit, Posted, local_path

router = APIRouter()

_PREFERENCES = {"language": ("de", "en"), "theme": ("auto", "light", "dark")}
_A_YEAR_S = 365 * 24 * 3600


@router.get("/")
def start(
    visit: CurrentVisit,
    q: str = "",
    state: State = "active",
    page: Annotated[int, Query(ge=0, le=100_000)] = 0,
    deleted: str = "",
) -> Response:
    search = str(clean_text(q))
    with visit.database.read() as connection:
        projects, more = list_projects(connection, search, state, page)
        matches = count_matches(connection, search) if search else {}
        binned = find_project(connection, deleted) if deleted else None
        is_empty = not (projects or search or page) and state == "active"
        is_new_office = is_empty and not (
            office_country(connection) or stored_letterhead(connection).letterhead
        )
    return visit.page(
        "screens/project/list.html" if visit.is_htmx else "screens/start.html",
        projects=projects,
        is_new_office=is_new_office,
        search=search,
        state=state,
        states=STATES,
        elsewhere={key: matches[key] for key in STATES if key in matches and key != state},
        previous_page=page - 1 if page else None,
        next_page=page + 1 if more else None,
        binned=binned if binned and binned.state == "deleted" else None,
    )


@router.post("/preferences")
@needs("reader")
def preferences(visit: CurrentVisit, posted: Posted) -> Response:
    response = visit.redirect(local_path(posted.get("next", "/")))
    for name, allowed in _PREFERENCES.items():
        if posted.get(name) in allowed:
            response.set_cookie(name, posted[name], max_age=_A_YEAR_S, httponly=True)
    return response


@router.get("/healthz")
@needs("anyone")
def health(visit: CurrentVisit) -> dict[str, str]:
    with visit.database.read() as connection:
        list_projects(connection)
    return {"status": "ok"}


@router.get("/ready")
def ready() -> Response:
    """Answers only if the database is there and the sign-in holds; a form asks this first."""
    return Response(status_code=204)


@router.get("/favicon.ico")
@needs("anyone")
def favicon() -> Response:
    return FileResponse(STATIC / "icon.svg")
