"""One bid: its prices, its file, and handing it to step 4."""

from typing import Any

from fastapi import APIRouter, Response

from app.formats import bid_suffixes
from app.store.awards import AWARD_KINDS, remove_bid
from app.store.bids import BID_KINDS, find_bid, take_prices
from app.store.database import NotFoundError
from app.store.files import read_file
from app.store.tree import Tree
from app.tender.award import Award
from app.tender.comparison import compare
from app.web.autosave import autosave
from app.web.forms import stored_form
from app.web.visit import CurrentVisit, Posted, Visit, download

router = APIRouter(prefix="/projects/{project_id}/bids/{bid_id}")


def _context(visit: Visit, tree: Tree, bid_id: str) -> dict[str, Any]:
    bid, source, revision = find_bid(tree, bid_id)
    visit.use_country(revision.snapshot.country)
    alone = compare(revision, [(bid, source)])
    return {"comparison": alone, "offer": alone.offers[0], "form": stored_form(bid, visit.t)}


@router.get("")
def bid_screen(visit: CurrentVisit, project_id: str, bid_id: str) -> Response:
    tree = visit.open(project_id, AWARD_KINDS)
    context, is_awarded = _context(visit, tree, bid_id), bool(tree.all(Award, bid_id))
    return visit.page("screens/bids/single.html", is_awarded=is_awarded, **context)


@router.post("")
def save_bid(visit: CurrentVisit, project_id: str, bid_id: str, posted: Posted) -> Response:
    saved = autosave(visit, project_id, posted, kinds=BID_KINDS)
    if bid_id not in saved.tree.parts:
        return visit.page("screens/saved.html", saved.status, state=saved.state)
    context = _context(visit, saved.tree, bid_id)
    return visit.page("screens/bids/live.html", saved.status, state=saved.state, **context)


@router.get("/file")
def bid_file(visit: CurrentVisit, project_id: str, bid_id: str) -> Response:
    _, source, _ = find_bid(visit.open(project_id, BID_KINDS), bid_id)
    if source.file is None:
        raise NotFoundError(bid_id)
    with visit.database.read() as connection:
        content = read_file(connection, project_id, source.file.digest)
    stem, _, suffix = source.name.rpartition(".")
    if f".{suffix.lower()}" not in bid_suffixes():
        stem, suffix = source.name, "dat"
    return download(content, "application/octet-stream", stem, suffix=f".{suffix.lower()}")


@router.post("/delete")
def delete_bid(visit: CurrentVisit, project_id: str, bid_id: str) -> Response:
    _, _, revision = find_bid(visit.open(project_id, BID_KINDS), bid_id)
    step = remove_bid(visit.database, project_id, bid_id, visit.author)
    path = f"/projects/{project_id}/bids"
    return visit.redirect(path, revision=revision.name, undo=step)


@router.post("/prices")
def hand_over_prices(visit: CurrentVisit, project_id: str, bid_id: str) -> Response:
    bid, _, revision = find_bid(visit.open(project_id, BID_KINDS), bid_id)
    handover = take_prices(visit.database, project_id, bid_id, visit.author)
    return visit.page("screens/bids/handover.html", bid=bid, revision=revision, handover=handover)
