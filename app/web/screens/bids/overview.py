"""Receiving bids and comparing them."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from app.documents.comparison import comparison_pdf
from app.exchange.bids.files import MOST_BID_MB, read_bid
from app.exchange.workbook.comparison import comparison_workbook
from app.formats import XLSX, bid_suffixes, offered
from app.sizing.model import Project
from app.store import history
from app.store.awards import AWARD_KINDS, awarded
from app.store.bids import add_bid, bid_from_file, comparison, own_estimate
from app.store.models import LAST_REVISION
from app.store.office_letterhead import office_letterhead
from app.store.revisions import find_revision
from app.store.tree import Tree
from app.tender.award import Choice, fingerprint
from app.tender.bids import Bid, mismatches
from app.tender.comparison import OUTLIER_PERCENT, SIGNS, Comparison, Offer
from app.tender.revision import Revision
from app.text.problems import InputError
from app.text.words import Words
from app.web.document_queue import DocumentRoute, prints
from app.web.forms import Form
from app.web.screens.tender.draft import PDF
from app.web.visit import CurrentVisit, Posted, PostedForm, Visit, download, uploaded

router = APIRouter(prefix="/projects/{project_id}", route_class=DocumentRoute)


def _compared(visit: Visit, tree: Tree, revision: Revision) -> Comparison:
    has_bids = tree.all(Bid, revision.id)
    estimate = own_estimate(visit.database, tree.id, revision) if has_bids else None
    return comparison(tree, revision, estimate)


def _candidate(offer: Offer, t: Words) -> tuple[str, str]:
    return offer.bid.id, t(
        "award.candidate",
        name=offer.bid.name,
        currency=offer.source.currency or t.currency,
        gross=offer.totals.gross,
        standing=t("award.rank", rank=offer.rank) if offer.rank else t("award.unranked"),
    )


def bids_page(
    visit: Visit, tree: Tree, revision: Revision, status: int = 200, **more: Any
) -> Response:
    country = revision.snapshot.country
    visit.use_country(country)
    compared, current = _compared(visit, tree, revision), awarded(tree)
    chosen = (
        {"awarded_bid": current.bid.id, "award_reason": current.award.reason} if current else {}
    )
    context = {
        "comparison": compared,
        "awarded": current,
        "candidates": [_candidate(one, visit.t) for one in compared.offers if not one.missing],
        "choice": Form(Choice, visit.t, chosen),
        "seen": fingerprint(compared),
        "revisions": [(one.name, len(tree.all(Bid, one.id))) for one in tree.all(Revision)],
        "outlier_percent": OUTLIER_PERCENT,
        "signs": SIGNS,
        "most_mb": MOST_BID_MB,
        "bid_files": [visit.t(f"bids.file.{one.name}") for one in offered(country) if one.bid],
        "bid_suffixes": bid_suffixes(country),
        "form": Form(Bid, visit.t),
        "refusals": (),
        "removed": None,
        "issued": False,
    }
    return visit.page("screens/bids/overview.html", status, **context | more)


@router.get("/bids")
def bids_screen(
    visit: CurrentVisit,
    project_id: str,
    revision: str = "",
    issued: str = "",
    undo: Annotated[int, Query(ge=0, le=LAST_REVISION)] = 0,
) -> Response:
    tree = visit.open(project_id, AWARD_KINDS)
    revisions = tree.all(Revision)
    if not revisions:
        return visit.page(
            "screens/bids/none.html", next_name="A", formats=offered(tree.project.country)
        )
    shown = find_revision(tree, revision) if revision else revisions[-1]
    with visit.database.read() as connection:
        removals = history.removals(connection, project_id, undo, limit=1)
    removed = next((entry for entry in removals if entry.part_id not in tree.parts), None)
    return bids_page(visit, tree, shown, removed=removed, issued=issued == shown.name)


@router.post("/revisions/{name}/bids/upload")
def upload_bid(visit: CurrentVisit, project_id: str, name: str, form: PostedForm) -> Response:
    tree = visit.open(project_id, AWARD_KINDS)
    revision = find_revision(tree, name)
    try:
        filename, content = uploaded(form)
        file = read_bid(content, filename)
        bid, source = bid_from_file(file, filename, content, revision)
        if not bid.unit_prices and not source.refused:
            summary = visit.t("bids.no_match", file=filename, n=len(file.prices), name=name)
            refusals = [summary, *mismatches(source, revision, visit.t)]
            return bids_page(visit, tree, revision, 422, refusals=refusals)
        add_bid(visit.database, project_id, revision.id, bid, visit.author, (source, content))
    except InputError as error:
        return bids_page(visit, tree, revision, 422, refusals=[visit.t.problem(error)])
    return visit.redirect(f"/projects/{project_id}/bids/{bid.id}")


@router.post("/revisions/{name}/bids")
def new_bid(visit: CurrentVisit, project_id: str, name: str, posted: Posted) -> Response:
    tree = visit.open(project_id, AWARD_KINDS)
    revision, form = find_revision(tree, name), Form(Bid, visit.t)
    bid = form.read(posted, ["name"])
    if bid is None:
        return bids_page(visit, tree, revision, 422, form=form)
    add_bid(visit.database, project_id, revision.id, bid, visit.author)
    return visit.redirect(f"/projects/{project_id}/bids/{bid.id}")


def revision_download(
    project: Project, revision: Revision, title: str, content: bytes, kind: str, suffix: str
) -> Response:
    """A file named after the project, the message `title` and the revision."""
    names = project.number or project.name, revision.snapshot.words(title), f"Rev-{revision.name}"
    return download(content, kind, *names, suffix=suffix)


def _with_bids(visit: Visit, project_id: str, revision: str) -> tuple[Project, Comparison]:
    tree = visit.open(project_id, AWARD_KINDS)
    shown = [find_revision(tree, revision)] if revision else tree.all(Revision)
    if not shown or not (compared := _compared(visit, tree, shown[-1])).offers:
        raise InputError("no_bids")
    return tree.project, compared


@router.get("/comparison.pdf")
@prints("sums")
def comparison_file(visit: CurrentVisit, project_id: str, revision: str = "") -> Response:
    project, compared = _with_bids(visit, project_id, revision)
    content = comparison_pdf(project, compared, letterhead=office_letterhead(visit.database))
    return revision_download(project, compared.revision, "comparison.title", content, PDF, ".pdf")


@router.get("/comparison.xlsx")
def comparison_table(visit: CurrentVisit, project_id: str, revision: str = "") -> Response:
    project, compared = _with_bids(visit, project_id, revision)
    content = comparison_workbook(project, compared)
    return revision_download(project, compared.revision, "comparison.title", content, XLSX, ".xlsx")
