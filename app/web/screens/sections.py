"""Adding, copying and deleting a project's sections."""

from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Form, Response

from app.sizing.starters import first_section
from app.store.change import changing
from app.store.editing import Checker
from app.store.kinds import PLAN_KINDS
from app.store.projects import add_section, copy_section
from app.store.tree import load_tree
from app.web.paging import PageIndex, page_query
from app.web.screens import section_templates
from app.web.visit import CurrentVisit

router = APIRouter(prefix="/projects/{project_id}/sections")


@router.post("")
def add(visit: CurrentVisit, project_id: str, template: Annotated[str, Form()] = "") -> Response:
    action = "template" if template else "edit"
    with changing(visit.database, project_id, visit.author, action) as change:
        plan = load_tree(change.connection, project_id, PLAN_KINDS).plan()
        sections = plan.sections
        name = visit.t("section.default_name", n=len(sections) + 1)
        items = [item for section in sections for item in section.items]
        pipes = [pipe for section in sections for pipe in section.pipes]
        entry = first_section(name, [*items, *pipes], plan.project.country)
        if template:
            taken = section_templates.take(change, template)
            add_section(change, replace(entry, section=taken.section))
            return section_templates.finish(visit, change, template, taken, taken.section.id)
        Checker(change).check(entry.section, project_id)
        add_section(change, entry)
    return visit.redirect(f"/projects/{project_id}/sections/{entry.section.id}/step/1")


@router.post("/{section_id}/copy")
def copy(visit: CurrentVisit, project_id: str, section_id: str) -> Response:
    with changing(visit.database, project_id, visit.author, "copy_section") as change:
        section = copy_section(change, section_id, visit.t("copy.suffix"))
    return visit.redirect(f"/projects/{project_id}/sections/{section.id}/step/1")


@router.post("/{section_id}/delete")
def delete(visit: CurrentVisit, project_id: str, section_id: str, page: PageIndex = 0) -> Response:
    with changing(visit.database, project_id, visit.author, "remove") as change:
        change.remove("section", [section_id])
    return visit.redirect(f"/projects/{project_id}", undo=change.revision, **page_query(page))
