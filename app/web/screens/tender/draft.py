"""The tender screen, and the draft's files."""

from collections.abc import Callable
from itertools import pairwise
from typing import Annotated

from fastapi import APIRouter, Query, Response

from app.documents.proof.document import proof_pdf
from app.exchange.pipe_export import pipe_list_csv, pipe_list_xlsx
from app.formats import FORMATS, TenderFormat, offered
from app.sizing.model import Project, Section
from app.sizing.section.results import SizedProject
from app.sizing.section.steps import size_project
from app.store.database import NotFoundError
from app.store.kinds import PLAN_KINDS
from app.store.office_letterhead import office_letterhead
from app.store.tenders import TENDER_KINDS, current_tender, shown_tender
from app.tender.build import tender_problems
from app.tender.changes import changes, differences, is_reworded
from app.tender.estimate import Equivalents, estimate
from app.tender.revision import Issue, Revision, revision_name, snapshot
from app.text.problems import InputError
from app.text.words import words
from app.web.document_queue import DocumentRoute, prints
from app.web.forms import Form
from app.web.screens.tender.positions import OwnView
from app.web.screens.tender.terms import terms_form
from app.web.visit import CurrentVisit, Visit, download

router = APIRouter(prefix="/projects/{project_id}", route_class=DocumentRoute)

PDF = "application/pdf"
MEDIA_TYPES = {one.name: one.media_type for one in FORMATS} | {"csv": "text/csv"}


def project_download(
    project: Project, title: str, content: bytes, kind: str, suffix: str
) -> Response:
    """A file named after the project and the message `title`."""
    t = words(project.language, project.country)
    return download(content, kind, project.number or project.name, t(title), suffix=suffix)


def tender_page(
    visit: Visit,
    project_id: str,
    issue_form: Form[Issue] | None = None,
    status: int = 200,
    refusal: InputError | None = None,
    issued: str = "",
) -> Response:
    tree = visit.open(project_id, TENDER_KINDS)
    sized, t = size_project(tree.plan()), visit.t
    problems, revisions = tender_problems(sized), tree.all(Revision)
    draft = shown_tender(tree, sized)
    pair = (revisions[-1].snapshot, snapshot(draft)) if draft and revisions else None
    return visit.page(
        "screens/tender/draft.html",
        status,
        problems=problems,
        formats=offered(tree.project.country),
        open_findings=sized.open_findings,
        form=terms_form(tree, sized, t),
        sections=tree.all(Section),
        own=OwnView(visit, tree, draft),
        estimate=estimate(draft, sized, tree.one(Equivalents)) if draft else None,
        revisions=revisions,
        changes={
            new.name: (old.name, changes(old.snapshot, new.snapshot, t))
            for old, new in pairwise(revisions)
        },
        pending=differences(*pair, t) if pair else (),
        reworded=pair and is_reworded(*pair),
        next_name=revision_name(len(revisions) + 1),
        refusal=refusal or next(iter(issue_form.errors.values() if issue_form else ()), None),
        issued=issued,
    )


@router.get("/tender")
def tender_screen(visit: CurrentVisit, project_id: str, issued: str = "") -> Response:
    return tender_page(visit, project_id, issued=issued)


def _draft_route(one: TenderFormat) -> Callable[[Visit, str], Response]:
    def draft_file(visit: CurrentVisit, project_id: str) -> Response:
        tree = visit.open(project_id, TENDER_KINDS)
        if tree.project.country not in one.countries:
            raise NotFoundError(one.document)
        letterhead = office_letterhead(visit.database) if one.printed else None
        content = one.write(current_tender(tree, size_project(tree.plan())), letterhead=letterhead)
        title = "documents.tender"
        return project_download(tree.project, title, content, one.media_type, one.suffix)

    return router.get(f"/{one.document}")(prints("sums")(draft_file) if one.printed else draft_file)


_DRAFTS = {one.name: _draft_route(one) for one in FORMATS}
# Public names since 0.1.0. A further format needs none.
tender_file, workbook_file, gaeb_file = _DRAFTS["pdf"], _DRAFTS["xlsx"], _DRAFTS["x83"]


def _sized_file(
    visit: Visit, project_id: str, write: Callable[[SizedProject], bytes], title: str, suffix: str
) -> Response:
    tree = visit.open(project_id, PLAN_KINDS)
    content = write(size_project(tree.plan()))
    return project_download(tree.project, title, content, MEDIA_TYPES[suffix], f".{suffix}")


@router.get("/proof.pdf")
@prints("every_part")
def proof_file(
    visit: CurrentVisit,
    project_id: str,
    full: bool = False,
    section: Annotated[list[str] | None, Query()] = None,
) -> Response:
    """Each `section` is the id of one to print; without any, all are."""
    letterhead, chosen = office_letterhead(visit.database), set(section or ())

    def write(sized: SizedProject) -> bytes:
        if unknown := chosen - {part.section.id for part in sized.sections}:
            raise NotFoundError(min(unknown))
        return proof_pdf(sized, letterhead=letterhead, full=full, sections=chosen)

    title = "documents.proof.full.file" if full else "documents.proof"
    return _sized_file(visit, project_id, write, title, "pdf")


@router.get("/pipes.xlsx")
def pipes_workbook(visit: CurrentVisit, project_id: str) -> Response:
    return _sized_file(visit, project_id, pipe_list_xlsx, "documents.pipes", "xlsx")


@router.get("/pipes.csv")
def pipes_csv(visit: CurrentVisit, project_id: str) -> Response:
    return _sized_file(visit, project_id, pipe_list_csv, "documents.pipes", "csv")
