"""The cost estimate, on screen and as a PDF."""

from fastapi import APIRouter, Response

from app.documents.estimate import estimate_pdf
from app.sizing.section.steps import size_project
from app.store.office_letterhead import office_letterhead
from app.store.tenders import TENDER_KINDS, current_tender
from app.store.tree import Tree
from app.tender.build import TenderBlockedError
from app.tender.estimate import Equivalents, Estimate, estimate
from app.text.problems import InputError
from app.web.autosave import autosave
from app.web.document_queue import DocumentRoute, prints
from app.web.forms import stored_form
from app.web.screens.tender.draft import PDF, project_download
from app.web.visit import CurrentVisit, Posted

router = APIRouter(prefix="/projects/{project_id}", route_class=DocumentRoute)


def _estimate(tree: Tree) -> Estimate:
    sized = size_project(tree.plan())
    return estimate(current_tender(tree, sized), sized, tree.one(Equivalents))


@router.get("/tender/estimate")
def estimate_screen(visit: CurrentVisit, project_id: str) -> Response:
    tree = visit.open(project_id, TENDER_KINDS)
    try:
        found = _estimate(tree)
    except TenderBlockedError:
        # That screen lists the causes, each with a link to where it is mended.
        return visit.redirect(f"/projects/{project_id}/tender")
    form = stored_form(tree.one(Equivalents), visit.t, project_id)
    return visit.page("screens/tender/estimate.html", estimate=found, form=form)


@router.post("/tender/estimate")
def save_equivalents(visit: CurrentVisit, project_id: str, posted: Posted) -> Response:
    saved = autosave(visit, project_id, posted, kinds=TENDER_KINDS)
    context = {"state": saved.state, "estimate": _estimate(saved.tree)}
    return visit.page("screens/tender/estimate_live.html", saved.status, **context)


@router.get("/estimate.pdf")
@prints("sums")
def estimate_file(visit: CurrentVisit, project_id: str) -> Response:
    tree = visit.open(project_id, TENDER_KINDS)
    found = _estimate(tree)
    if not found.priced:
        raise InputError("estimate_no_prices")
    content = estimate_pdf(found, letterhead=office_letterhead(visit.database))
    return project_download(tree.project, "estimate.title", content, PDF, ".pdf")
