"""An audit's list of components, and the page for the plant and its prices."""

from dataclasses import dataclass, replace
from typing import Annotated

from fastapi import APIRouter, Query, Response

from app.audit import sheets
from app.audit.assessment import assess
from app.audit.model import CATEGORIES, WARNING_SIGNS, Audit, Component
from app.store import history
from app.store.change import changing
from app.store.history import Entry
from app.store.projects import copy_component
from app.store.surveys import AUDIT_KINDS, survey_of
from app.store.tree import Tree
from app.text.fields import Input, clean_text
from app.text.words import Words
from app.web.autosave import autosave
from app.web.forms import Field, Form, stored_form
from app.web.visit import CurrentVisit, Posted, Visit

router = APIRouter(prefix="/projects/{project_id}/audit")

Undo = Annotated[int, Query(ge=0, lt=2**31)]


@dataclass
class SurveyForm(Form[Input]):
    """With the audit's own labels and units."""

    def __getitem__(self, path: str) -> Field:
        return replace(super().__getitem__(path), label=sheets.field_label(path, self.t))

    def unit_of(self, name: str) -> str:
        return sheets.field_unit(self.model, name, self.t)


def survey_form(model: Input, t: Words, parent_id: str = "") -> SurveyForm:
    form = stored_form(model, t, parent_id)
    topic = form.prefix.partition(".")[0]
    return SurveyForm(form.model, t, form.values, form.prefix, stored=True, topic=topic)


def still_removed(visit: Visit, tree: Tree, revision: int) -> Entry | None:
    """What a revision removed, while that can be undone."""
    with visit.database.read() as connection:
        removed = history.removals(connection, tree.id, revision, limit=1)
    return next((entry for entry in removed if entry.part_id not in tree.parts), None)


@router.get("")
def components(visit: CurrentVisit, project_id: str, undo: Undo = 0, added: Undo = 0) -> Response:
    tree = visit.open(project_id, AUDIT_KINDS)
    return visit.page(
        "screens/audit/components.html",
        assessment=assess(survey_of(tree)),
        categories=CATEGORIES,
        signs=WARNING_SIGNS,
        label=sheets.field_label,
        removed=still_removed(visit, tree, undo),
        added=added,
    )


@router.post("/components")
def add(visit: CurrentVisit, project_id: str, posted: Posted) -> Response:
    name = " ".join(str(clean_text(posted.get("name", ""))).split())[:200]
    component = Component(name=name or visit.t("kind.component"))
    with changing(visit.database, project_id, visit.author) as change:
        change.add(component)
    return visit.redirect(f"/projects/{project_id}/audit/components/{component.id}")


@router.post("/components/{component_id}/copy")
def copy(visit: CurrentVisit, project_id: str, component_id: str) -> Response:
    with changing(visit.database, project_id, visit.author, "copy_component") as change:
        copied = copy_component(change, component_id, visit.t("copy.suffix"))
    return visit.redirect(f"/projects/{project_id}/audit/components/{copied.id}")


@router.post("/components/{component_id}/delete")
def delete(visit: CurrentVisit, project_id: str, component_id: str) -> Response:
    with changing(visit.database, project_id, visit.author, "remove") as change:
        change.remove("component", [component_id])
    return visit.redirect(f"/projects/{project_id}/audit", undo=change.revision)


@router.get("/plant")
def plant(visit: CurrentVisit, project_id: str) -> Response:
    tree = visit.open(project_id, ("audit",))
    form = survey_form(tree.one(Audit), visit.t, tree.id)
    return visit.page("screens/audit/plant.html", form=form, sheets=sheets.PLANT_SHEETS)


@router.post("/plant")
def save_plant(visit: CurrentVisit, project_id: str, posted: Posted) -> Response:
    saved = autosave(visit, project_id, posted)
    return visit.page("screens/saved.html", saved.status, state=saved.state)
