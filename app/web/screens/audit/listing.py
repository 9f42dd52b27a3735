"""Components from the project's pipes, or from an uploaded or pasted pipe list."""

from collections.abc import Mapping, Sequence
from typing import Any

from fastapi import APIRouter, Response

from app.audit.model import Component
from app.exchange.component_lists import component_of, read_components
from app.exchange.lists.files import pasted_table, read_tables
from app.store.change import changing
from app.store.kinds import PLAN_KINDS
from app.store.tree import Tree
from app.text.problems import InputError
from app.web.visit import CurrentVisit, Posted, PostedForm, Visit, uploaded

router = APIRouter(prefix="/projects/{project_id}/audit")

MOST_AT_ONCE = 500
"""Every component is assessed whenever the list is shown."""


def _page(
    visit: Visit, tree: Tree, posted: Mapping[str, str], status: int = 200, **context: Any
) -> Response:
    sections = [entry for entry in tree.plan().sections if entry.pipes]
    shown: dict[str, Any] = {"error": None, "reading": None, "sheet": "", "systems": []}
    shown |= context
    return visit.page("screens/audit/list.html", status, sections=sections, posted=posted, **shown)


def _store(visit: Visit, project_id: str, components: Sequence[Component]) -> None:
    if len(components) > MOST_AT_ONCE:
        raise InputError("audit_too_many", count=len(components), most=MOST_AT_ONCE)
    with changing(visit.database, project_id, visit.author, "add_components") as change:
        for component in components:
            change.add(component)


@router.get("/list")
def show(visit: CurrentVisit, project_id: str) -> Response:
    return _page(visit, visit.open(project_id, PLAN_KINDS), {})


@router.post("/list/pipes")
def from_pipes(visit: CurrentVisit, project_id: str, posted: Posted) -> Response:
    tree = visit.open(project_id, PLAN_KINDS)
    components = [
        component_of(entry.section, pipe, posted.get("state") != "bare")
        for entry in tree.plan().sections
        if f"section.{entry.section.id}" in posted
        for pipe in entry.pipes
    ]
    try:
        if not components:
            raise InputError("audit_no_section")
        _store(visit, project_id, components)
    except InputError as error:
        return _page(visit, tree, posted, 422, error=error)
    return visit.redirect(f"/projects/{project_id}/audit", added=len(components))


@router.post("/list")
def from_list(visit: CurrentVisit, project_id: str, form: PostedForm, posted: Posted) -> Response:
    tree = visit.open(project_id, PLAN_KINDS)
    text = posted.get("text", "")
    try:
        if text.strip() and not getattr(form.get("file"), "filename", ""):
            tables = [pasted_table(text)]
        else:
            name, content = uploaded(form)
            tables = read_tables(content, name)
        reading, components = read_components(
            tables[0], tree.catalog, posted.get("state") != "bare"
        )
        if not components:
            return _page(visit, tree, posted, 422, reading=reading)
        # How a list was read is shown before anything is stored, wherever there is a doubt.
        doubts = len(tables) > 1 or any(remark.level == "warning" for remark in reading.remarks)
        systems = [system.name for system in reading.systems] if tables[0].from_model else []
        if (doubts or len(systems) > 1) and "confirmed" not in posted:
            sheet = tables[0].name if len(tables) > 1 else ""
            return _page(visit, tree, posted, reading=reading, sheet=sheet, systems=systems)
        _store(visit, project_id, components)
    except InputError as error:
        return _page(visit, tree, posted, 422, error=error)
    return visit.redirect(f"/projects/{project_id}/audit", added=len(components))
