"""The site list: on screen, as a PDF and as a workbook."""

from itertools import groupby
from typing import Literal

from fastapi import APIRouter, Response

from app.documents.site_list import site_list_pdf, system_drawing
from app.exchange.workbook.site_list import site_list_xlsx
from app.formats import XLSX
from app.sizing.section.steps import size_project
from app.store.office_letterhead import office_letterhead
from app.store.tenders import TENDER_KINDS, shown_tender, specifications_of
from app.store.tree import Tree
from app.tender.revision import Revision
from app.tender.site_list import SiteList, site_list
from app.text.problems import InputError
from app.text.words import Words
from app.web.autosave import autosave
from app.web.document_queue import DocumentRoute, prints
from app.web.forms import stored_form
from app.web.paging import Page, PageIndex
from app.web.screens.tender.draft import PDF, project_download
from app.web.visit import CurrentVisit, Posted

router = APIRouter(prefix="/projects/{project_id}", route_class=DocumentRoute)

ENTRIES_ON_A_PAGE = 100
SYSTEMS_ON_A_PAGE = 12


def _site_list(tree: Tree, t: Words | None = None) -> SiteList:
    sized = size_project(tree.plan())
    draft = shown_tender(tree, sized)
    return site_list(sized, specifications_of(tree, sized), tree.all(Revision), draft, t)


def _printable(tree: Tree) -> SiteList:
    site = _site_list(tree)
    if not site.rooms:
        raise InputError("site_no_pipes")
    return site


@router.get("/site")
def site_screen(
    visit: CurrentVisit,
    project_id: str,
    view: Literal["pipes", "order", "spacing", "checks"] = "pipes",
    room: str = "",
    page: PageIndex = 0,
) -> Response:
    tree = visit.open(project_id, TENDER_KINDS)
    site = _site_list(tree, visit.t)
    room = room if room in site.rooms else ""
    runs = site.rooms[room] if room else site.runs
    rows = Page(
        [(n, e) for n, run in enumerate(runs) for e in run.entries], page, ENTRIES_ON_A_PAGE
    )
    by_run = groupby(rows.shown, lambda row: row[0])
    return visit.page(
        "screens/site/page.html",
        site=site,
        view=view,
        room=room,
        runs=[(runs[n], [entry for _, entry in found]) for n, found in by_run],
        page=rows if view == "pipes" else Page(site.systems, page, SYSTEMS_ON_A_PAGE),
        drawing=system_drawing,
        form=stored_form(tree.project, visit.t),
    )


@router.post("/site")
def save_clearance(
    visit: CurrentVisit, project_id: str, posted: Posted, page: PageIndex = 0
) -> Response:
    saved = autosave(visit, project_id, posted, kinds=TENDER_KINDS)
    site = _site_list(saved.tree, visit.t)
    context = {"state": saved.state, "page": Page(site.systems, page, SYSTEMS_ON_A_PAGE)}
    return visit.page("screens/site/live.html", saved.status, site=site, **context)


@router.get("/site-list.pdf")
@prints("every_part")
def site_list_file(visit: CurrentVisit, project_id: str) -> Response:
    tree = visit.open(project_id, TENDER_KINDS)
    content = site_list_pdf(_printable(tree), letterhead=office_letterhead(visit.database))
    return project_download(tree.project, "site.title", content, PDF, ".pdf")


@router.get("/site-list.xlsx")
def site_list_workbook(visit: CurrentVisit, project_id: str) -> Response:
    tree = visit.open(project_id, TENDER_KINDS)
    content = site_list_xlsx(_printable(tree))
    return project_download(tree.project, "site.title", content, XLSX, ".xlsx")
