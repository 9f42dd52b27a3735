"""The tender screen, and the tender and the proof as files."""

from fastapi import APIRouter, Response

from app.documents.proof import proof_pdf
from app.documents.tender import tender_pdf
from app.sizing.model import Project, Section
from app.sizing.steps import size_project
from app.store.tenders import TENDER_KINDS, current_tender
from app.tender.build import tender_problems
from app.tender.specification import Terms
from app.text.words import words
from app.web.forms import stored_form
from app.web.visit import CurrentVisit, download

router = APIRouter(prefix="/projects/{project_id}")

PDF = "application/pdf"


def project_download(
    project: Project, title: str, content: bytes, kind: str, suffix: str
) -> Response:
    """A file named after the project and the message `title`."""
    t = words(project.language, project.country)
    return download(content, kind, project.number or project.name, t(title), suffix=suffix)


@router.get("/tender")
def tender_screen(visit: CurrentVisit, project_id: str) -> Response:
    tree = visit.open(project_id, TENDER_KINDS)
    sized = size_project(tree.plan())
    return visit.page(
        "screens/tender.html",
        problems=tender_problems(sized),
        open_findings=sized.open_findings,
        form=stored_form(tree.one(Terms), visit.t, project_id),
        sections=tree.all(Section),
    )


@router.get("/tender.pdf")
def tender_file(visit: CurrentVisit, project_id: str) -> Response:
    tree = visit.open(project_id, TENDER_KINDS)
    content = tender_pdf(current_tender(tree, size_project(tree.plan())))
    return project_download(tree.project, "documents.tender", content, PDF, ".pdf")


@router.get("/proof.pdf")
def proof_file(visit: CurrentVisit, project_id: str) -> Response:
    tree = visit.open(project_id, TENDER_KINDS)
    content = proof_pdf(size_project(tree.plan()))
    return project_download(tree.project, "documents.proof", content, PDF, ".pdf")
