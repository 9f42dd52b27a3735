"""Issuing a tender, and the files of its revisions."""

from fastapi import APIRouter, Response
from fastapi.responses import PlainTextResponse

from app.store.database import NotFoundError
from app.store.files import read_file
from app.store.revisions import find_revision, issue
from app.tender.revision import Document, Issue
from app.text.problems import InputError
from app.web.forms import Form
from app.web.screens.tender.draft import MEDIA_TYPES, tender_page
from app.web.visit import CurrentVisit, Posted, download

router = APIRouter(prefix="/projects/{project_id}/revisions")


@router.post("")
def issue_revision(visit: CurrentVisit, project_id: str, posted: Posted) -> Response:
    form = Form(Issue, visit.t)
    wanted = form.read(posted)
    if wanted is None and visit.is_htmx:
        raise next(iter(form.errors.values()))
    if wanted is None:
        return tender_page(visit, project_id, form, 422, form.errors.get("name"))
    try:
        revision = issue(visit.database, project_id, wanted, visit.author)
    except InputError as error:
        if visit.is_htmx:
            return PlainTextResponse(visit.t.problem(error), 409)
        twice = error.code == "already_issued"
        return tender_page(visit, project_id, None if twice else form, 409, error)
    screen = "bids" if posted.get("next") == "bids" else "tender"
    return visit.redirect(f"/projects/{project_id}/{screen}", issued=revision.name)


@router.get("/{name}/{document}")
def revision_file(visit: CurrentVisit, project_id: str, name: str, document: Document) -> Response:
    revision = find_revision(visit.open(project_id, ("revision",)), name)
    if document not in revision.documents:
        raise NotFoundError(document)
    with visit.database.read() as connection:
        content = read_file(connection, project_id, revision.documents[document].digest)
    tender, (title, suffix) = revision.snapshot, document.split(".")
    project = tender.project_number or tender.project_name
    names = project, tender.words(f"documents.{title}"), f"Rev-{revision.name}"
    return download(content, MEDIA_TYPES[suffix], *names, suffix=f".{suffix}")
