"""Calculations that are saved in a project. They use the project's copy of the catalogue."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from app.sizing.calculators import calculators
from app.sizing.calculators.calculator import Calculation, Calculator
from app.store import history
from app.store.catalog.copy import offered_catalog
from app.store.change import changing
from app.store.database import NotFoundError
from app.store.kinds import CALCULATION_KINDS
from app.store.models import LAST_REVISION
from app.store.tree import Tree, load_branch
from app.web.autosave import autosave
from app.web.calculator_page import page_context, proof_download, run
from app.web.document_queue import DocumentRoute, prints
from app.web.forms import stored_form
from app.web.visit import CurrentVisit, Posted, Visit

router = APIRouter(prefix="/projects/{project_id}/calculations", route_class=DocumentRoute)


def _saved(tree: Tree, part_id: str) -> tuple[Calculator[Any], Calculation]:
    calculator = CALCULATION_KINDS.get(tree.parts[part_id].kind)
    if calculator is None:
        raise NotFoundError(part_id)
    return calculator, tree.get(calculator.stored_model, part_id)


def _open(visit: Visit, project_id: str, part_id: str) -> Tree:
    with visit.database.read() as connection:
        return visit.enter(load_branch(connection, project_id, part_id))


@router.get("")
def listed(
    visit: CurrentVisit, project_id: str, undo: Annotated[int, Query(ge=0, le=LAST_REVISION)] = 0
) -> Response:
    tree = visit.open(project_id, tuple(CALCULATION_KINDS))
    rows = []
    for part in tree.parts.values():
        if part.kind in CALCULATION_KINDS:
            calculator, saved = _saved(tree, part.id)
            report = run(calculator, saved, tree.catalog, stored_form(saved, visit.t))
            rows.append((calculator, saved, report))
    with visit.database.read() as connection:
        removed = history.removals(connection, project_id, undo, limit=1)
    return visit.page(
        "screens/calculations.html",
        rows=rows,
        calculators=calculators(),
        removed=next((entry for entry in removed if entry.part_id not in tree.parts), None),
    )


@router.get("/{part_id}")
def show(visit: CurrentVisit, project_id: str, part_id: str) -> Response:
    tree = _open(visit, project_id, part_id)
    calculator, saved = _saved(tree, part_id)
    form = stored_form(saved, visit.t)
    with visit.database.read() as connection:
        offered = offered_catalog(connection, tree)
    context = page_context(calculator, form, run(calculator, saved, tree.catalog, form), offered)
    return visit.page("screens/calculators/page.html", saved=saved, **context)


@router.post("/{part_id}")
def save(visit: CurrentVisit, project_id: str, part_id: str, posted: Posted) -> Response:
    outcome = autosave(visit, project_id, posted, part_id)
    calculator, saved = _saved(outcome.tree, part_id)
    form, catalog = stored_form(saved, visit.t), outcome.tree.catalog
    context = page_context(calculator, form, run(calculator, saved, catalog, form), catalog)
    return visit.page(
        "screens/calculators/live.html", outcome.status, state=outcome.state, **context
    )


@router.get("/{part_id}/proof.pdf")
@prints("fixed")
def proof(visit: CurrentVisit, project_id: str, part_id: str) -> Response:
    tree = _open(visit, project_id, part_id)
    calculator, saved = _saved(tree, part_id)
    return proof_download(visit, tree.project, saved.name, calculator, saved, tree.catalog)


@router.post("/{part_id}/delete")
def delete(visit: CurrentVisit, project_id: str, part_id: str) -> Response:
    calculator, _ = _saved(_open(visit, project_id, part_id), part_id)
    with changing(visit.database, project_id, visit.author, "remove") as change:
        change.remove(calculator.kind, [part_id])
    return visit.redirect(f"/projects/{project_id}/calculations", undo=change.revision)
