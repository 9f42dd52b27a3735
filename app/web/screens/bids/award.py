"""Awarding a bid, and the award's documents."""

from fastapi import APIRouter, Response

from app.documents.award import contract_pdf, proposal_pdf
from app.sizing.model import Project
from app.store.awards import AWARD_KINDS, award_bid, awarded, withdraw_award
from app.store.office_letterhead import office_letterhead
from app.store.revisions import find_revision
from app.tender.award import Awarded, Choice
from app.text.problems import InputError
from app.web.document_queue import DocumentRoute, prints
from app.web.forms import Form
from app.web.screens.bids.overview import bids_page, revision_download
from app.web.screens.tender.draft import PDF
from app.web.visit import CurrentVisit, Posted, Visit

router = APIRouter(prefix="/projects/{project_id}", route_class=DocumentRoute)


@router.post("/revisions/{name}/award")
def choose_bid(visit: CurrentVisit, project_id: str, name: str, posted: Posted) -> Response:
    tree = visit.open(project_id, AWARD_KINDS)
    revision, form = find_revision(tree, name), Form(Choice, visit.t)
    if choice := form.read(posted):
        try:
            award_bid(visit.database, project_id, name, choice, visit.author, posted.get("seen"))
        except InputError as error:
            if not error.field:
                raise
            form.fail(error)
        else:
            return visit.redirect(f"/projects/{project_id}/bids", revision=name)
    return bids_page(visit, tree, revision, 422, choice=form)


@router.post("/award/withdraw")
def withdraw(visit: CurrentVisit, project_id: str) -> Response:
    current = awarded(visit.open(project_id, AWARD_KINDS))
    step = withdraw_award(visit.database, project_id, visit.author)
    query = {"revision": current.revision.name, "undo": step} if current and step else {}
    return visit.redirect(f"/projects/{project_id}/bids", **query)


def _current(visit: Visit, project_id: str) -> tuple[Project, Awarded]:
    tree = visit.open(project_id, AWARD_KINDS)
    if (current := awarded(tree)) is None:
        raise InputError("no_award")
    return tree.project, current


@router.get("/award.pdf")
@prints("fixed")
def proposal_file(visit: CurrentVisit, project_id: str) -> Response:
    project, current = _current(visit, project_id)
    content = proposal_pdf(project, current, letterhead=office_letterhead(visit.database))
    return revision_download(project, current.revision, "award.proposal", content, PDF, ".pdf")


@router.get("/contract.pdf")
@prints("sums")
def contract_file(visit: CurrentVisit, project_id: str) -> Response:
    project, current = _current(visit, project_id)
    content = contract_pdf(project, current, letterhead=office_letterhead(visit.database))
    return revision_download(project, current.revision, "award.contract", content, PDF, ".pdf")
