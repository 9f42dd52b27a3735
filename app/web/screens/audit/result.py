"""An audit's result: the ranking, choosing measures, the way to the tender, and the PDFs."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from fastapi import APIRouter, Response

from app.audit.assessment import assess
from app.audit.model import Measure
from app.documents.audit.figures import Overview
from app.documents.audit.report import report_pdf, sheets_pdf
from app.sizing.model import Project
from app.store.change import Change, changing
from app.store.database import NotFoundError
from app.store.editing import Address
from app.store.files import read_file
from app.store.office_letterhead import office_letterhead
from app.store.surveys import AUDIT_KINDS, adopt_measures, survey_of
from app.store.tree import Tree, load_tree
from app.text.words import words
from app.web.autosave import autosave
from app.web.document_queue import DocumentRoute, prints
from app.web.forms import stored_form
from app.web.screens.tender.draft import PDF, project_download
from app.web.visit import CurrentVisit, Posted, Visit

router = APIRouter(prefix="/projects/{project_id}/audit", route_class=DocumentRoute)


def _view(visit: Visit, tree: Tree) -> Overview:
    return Overview(assess(survey_of(tree)), visit.t)


def _page(visit: Visit, tree: Tree, none_chosen: bool = False) -> Response:
    view = _view(visit, tree)
    measures = [variant.result.measure for entry in view.entries for variant in entry.variants]
    ticks = {measure.id: stored_form(measure, visit.t)["chosen"] for measure in measures}
    return visit.page(
        "screens/audit/result.html",
        422 if none_chosen else 200,
        view=view,
        ticks=ticks,
        none_chosen=none_chosen,
    )


@router.get("/result")
def result_screen(visit: CurrentVisit, project_id: str) -> Response:
    return _page(visit, visit.open(project_id, AUDIT_KINDS))


def choose_only(change: Change, variants: Iterable[Measure], measure_id: str) -> list[Measure]:
    """A component's variants are alternatives. Returns those that were given up."""
    changed = [m for m in variants if m.chosen != (m.id == measure_id)]
    for measure in changed:
        change.replace(measure.model_copy(update={"chosen": not measure.chosen}), measure.id)
    return [measure for measure in changed if measure.chosen]


def _tick(measure: Measure) -> Address:
    return Address("measure", measure.id, "chosen")


def _untick_alternatives(change: Change, posted: Mapping[str, str]) -> dict[Address, Any]:
    """Of a component's variants, only the one just ticked stays chosen."""
    change.flush()
    unticked: dict[Address, Any] = {}
    survey = survey_of(load_tree(change.connection, change.project_id, AUDIT_KINDS))
    for surveyed in survey.components:
        if ticked := [m for m in surveyed.measures if m.chosen and str(_tick(m)) in posted]:
            given_up = choose_only(change, surveyed.measures, ticked[-1].id)
            unticked |= {_tick(measure): False for measure in given_up}
    return unticked


@router.post("/result")
def save_choice(visit: CurrentVisit, project_id: str, posted: Posted) -> Response:
    unticked: dict[Address, Any] = {}
    saved = autosave(
        visit,
        project_id,
        posted,
        kinds=AUDIT_KINDS,
        command=lambda change: unticked.update(_untick_alternatives(change, posted)),
    )
    saved.fill(unticked, visit.t)
    context = {"state": saved.state, "view": _view(visit, saved.tree)}
    return visit.page("screens/audit/result_live.html", saved.status, **context)


@router.post("/result/adopt")
def adopt(visit: CurrentVisit, project_id: str) -> Response:
    with changing(visit.database, project_id, visit.author, "adopt_chosen") as change:
        project = change.get(Project)
        adoption = adopt_measures(change, words(project.language, project.country))
    tree = visit.open(project_id, AUDIT_KINDS)
    if not adoption.sections and not adoption.skipped:
        return _page(visit, tree, none_chosen=True)
    return visit.page("screens/audit/result_adopted.html", adoption=adoption)


@router.get("/report.pdf")
@prints("every_part")
def report_file(visit: CurrentVisit, project_id: str) -> Response:
    survey = survey_of(visit.open(project_id, AUDIT_KINDS))
    photos = {}
    with visit.database.read() as connection:
        for digest in {photo.digest for part in survey.components for photo in part.photos}:
            # The report says so in the photo's place.
            with suppress(NotFoundError):
                photos[digest] = read_file(connection, project_id, digest)
    content = report_pdf(assess(survey), photos, letterhead=office_letterhead(visit.database))
    return project_download(survey.project, "audit_report.title", content, PDF, ".pdf")


@router.get("/sheets.pdf")
@prints("fixed")
def sheets_file(visit: CurrentVisit, project_id: str) -> Response:
    project = visit.open(project_id, ()).project
    content = sheets_pdf(project, letterhead=office_letterhead(visit.database))
    return project_download(project, "audit_sheets.title", content, PDF, ".pdf")
