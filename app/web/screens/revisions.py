"""Issuing a tender, and the files of its revisions."""

from fastapi import APIRouter, Response
from fastapi.responses import PlainTextResponse

from app.documents.glyphs import named
from app.formats import PROOF, offered
from app.sizing.section.steps import size_project
from app.store.database import NotFoundError
from app.store.files import read_file
from app.store.office_letterhead import office_letterhead
from app.store.revisions import find_revision, issue, next_name
from app.store.tenders import TENDER_KINDS, current_tender
from app.store.unprintable import Unprintable, unprintable
from app.tender.build import TenderBlockedError
from app.tender.changes import differences
from app.tender.readiness import gaps, without_fire_class
from app.tender.revision import Document, Issue, Revision, snapshot
from app.text.problems import InputError
from app.web.document_queue import DocumentRoute, issuing_turn, prints
from app.web.forms import Form, stored_form
from app.web.screens.catalog.office import seen_revision
from app.web.screens.tender.draft import MEDIA_TYPES, tender_page
from app.web.visit import CurrentVisit, Posted, download

router = APIRouter(prefix="/projects/{project_id}/revisions", route_class=DocumentRoute)

_MOST_PLACES = 20
_EDITED_AT = {
    "project": "/data#project.{id}.{field}",
    "catalog": "/catalog",
    "terms": "/tender#terms.{parent}.{field}",
    "section": "/sections/{id}/step/1#section.{id}.{field}",
    "specification": "/sections/{parent}/step/specification#specification.{parent}.{field}",
    "pipe": "/pipes?section={parent}#pipe.{id}.{field}",
    "item": "/sections/{parent}/step/1#item-{id}",
    "acceptance": "/sections/{parent}/step/result",
    "own_position": "/tender#own-{id}",
    "section_position": "/tender#own-{id}",
}


def _link(project_id: str, found: Unprintable) -> str:
    if found.part is None:
        return "/settings/office"
    ids = {"id": found.part.id, "parent": found.part.parent_id, "field": found.field}
    return f"/projects/{project_id}" + _EDITED_AT.get(found.part.kind, "").format(**ids)


@router.get("/new")
def confirm_issue(visit: CurrentVisit, project_id: str, next: str = "") -> Response:
    """What will be frozen and what is missing. It stores nothing."""
    tree = visit.open(project_id, TENDER_KINDS)
    sized, revisions = size_project(tree.plan()), tree.all(Revision)
    back = visit.redirect(f"/projects/{project_id}/tender")
    if not visit.may_edit:
        return back
    try:
        draft = current_tender(tree, sized)
    except TenderBlockedError:
        return back
    main, *others = (one.document for one in offered(tree.project.country))
    places = list(unprintable(tree, draft, sized, office_letterhead(visit.database)))
    return visit.page(
        "screens/tender/confirm.html",
        tender=draft,
        name=next_name(tree),
        documents=(main, PROOF, *others),
        gaps=tuple(gaps(draft, sized.open_findings)),
        unprintable=[
            (named(one.characters), one.place, _link(project_id, one))
            for one in places[:_MOST_PLACES]
        ],
        more_unprintable=len(places[_MOST_PLACES:]),
        unclassed=without_fire_class(draft),
        pending=differences(revisions[-1].snapshot, snapshot(draft), visit.t) if revisions else (),
        terms_form=stored_form(draft.terms, visit.t, project_id),
        form=Form(Issue, visit.t),
        next="bids" if next == "bids" else "tender",
        seen=tree.revision,
    )


@router.post("")
@prints("every_part")
def issue_revision(visit: CurrentVisit, project_id: str, posted: Posted) -> Response:
    form = Form(Issue, visit.t)
    wanted = form.read(posted)
    if wanted is None and visit.is_htmx:
        raise next(iter(form.errors.values()))
    if wanted is None:
        return tender_page(visit, project_id, form, 422, form.errors.get("name"))
    try:
        seen = seen_revision(posted) if "revision" in posted else None
        turn = issuing_turn(visit)
        revision = issue(visit.database, project_id, wanted, visit.author, seen, turn)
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
