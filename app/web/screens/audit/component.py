"""One component of an audit: its sheets, its result as it is typed, and its measures."""

from collections.abc import Callable
from typing import Any

from fastapi import APIRouter, Response

from app.audit import sheets
from app.audit.assessment import assess_component
from app.audit.model import (
    CATEGORIES,
    WARNING_SIGNS,
    Audit,
    Component,
    Measure,
    Photo,
    Survey,
    Surveyed,
)
from app.catalog.catalog import Catalog
from app.store.catalog.copy import offered_catalog
from app.store.change import changing
from app.store.kinds import KINDS
from app.store.tree import Tree, load_branch, load_parts
from app.text.words import Words
from app.web.autosave import autosave
from app.web.choices import Choices, Options
from app.web.screens.audit.result import choose_only
from app.web.screens.audit.survey import Undo, still_removed, survey_form
from app.web.visit import CurrentVisit, Posted, Visit

router = APIRouter(prefix="/projects/{project_id}/audit/components/{component_id}")


def _url(project_id: str, component_id: str) -> str:
    return f"/projects/{project_id}/audit/components/{component_id}"


def _assessed(visit: Visit, tree: Tree, component_id: str) -> dict[str, Any]:
    """Of a branch, so that a keystroke costs the same in an audit of any size."""
    component = tree.get(Component, component_id)
    with visit.database.read() as connection:
        stored = load_parts(connection, tree.id, [KINDS["audit"].part_id(tree.id)])
    audit = stored[0].parse(Audit) if stored else Audit()
    surveyed = Surveyed(component, tree.all(Measure, component_id), tree.all(Photo, component_id))
    result = assess_component(Survey(tree.project, tree.catalog, audit, (surveyed,)), surveyed)
    here = _url(tree.id, component_id)
    return {"result": result, "audit": audit, "here": here, "label": sheets.field_label}


def _options(catalog: Catalog, t: Words) -> Callable[[str, str], Options]:
    choices = Choices(catalog, t)
    series = [(key, t.name(entry.name)) for key, entry in catalog.series.items()]
    lists = {
        "series": [*series, ("", t("option.shelf.none"))],
        "old_material": [("own", t("option.shelf.own")), *choices.materials],
        "material": choices.materials,
        "jacket": choices.jackets,
        "barrier": [option for option in choices.barriers if option[0] in catalog.barriers],
    }

    def options(name: str, chosen: str) -> Options:
        """A stored key that is not on offer must not look like the first one that is."""
        return lists[name] if chosen in dict(lists[name]) else [(chosen, chosen), *lists[name]]

    return options


@router.get("")
def show(visit: CurrentVisit, project_id: str, component_id: str, undo: Undo = 0) -> Response:
    with visit.database.read() as connection:
        tree = visit.enter(load_branch(connection, project_id, component_id))
        offered = offered_catalog(connection, tree)
    return visit.page(
        "screens/audit/component.html",
        form_of=survey_form,
        options=_options(offered, visit.t),
        sheets=sheets,
        categories=CATEGORIES,
        signs=WARNING_SIGNS,
        removed=still_removed(visit, tree, undo),
        **_assessed(visit, tree, component_id),
    )


@router.post("")
def save(visit: CurrentVisit, project_id: str, component_id: str, posted: Posted) -> Response:
    saved = autosave(visit, project_id, posted, component_id)
    context = _assessed(visit, saved.tree, component_id)
    return visit.page("screens/audit/live.html", saved.status, state=saved.state, **context)


@router.post("/measures")
def add_measure(visit: CurrentVisit, project_id: str, component_id: str) -> Response:
    with changing(visit.database, project_id, visit.author) as change:
        component = change.get(Component, component_id)
        nothing_bare = component.insulated and not (component.bare_flanges or component.bare_valves)
        measure = Measure(action="replace" if nothing_bare else "insulate")
        change.add(measure, component_id)
    return visit.redirect(
        f"{_url(project_id, component_id)}#measure-{measure.id}", at=change.revision
    )


@router.post("/measures/{measure_id}/choose")
def choose(
    visit: CurrentVisit, project_id: str, component_id: str, measure_id: str, posted: Posted
) -> Response:
    """Choosing one variant gives up the others."""
    wanted = posted.get("chosen") != "false"
    with changing(visit.database, project_id, visit.author) as change:
        measure = change.get(Measure, measure_id)
        parts = change.with_descendants("component", [component_id])
        if wanted:
            variants = [part.parse(Measure) for part in parts if part.kind == "measure"]
            choose_only(change, variants, measure_id)
        else:
            change.replace(measure.model_copy(update={"chosen": False}), measure_id)
    return visit.redirect(
        f"{_url(project_id, component_id)}#measure-{measure_id}", at=change.revision
    )


def remove_child(
    visit: Visit, project_id: str, component_id: str, kind: str, part_id: str
) -> Response:
    with changing(visit.database, project_id, visit.author, "remove") as change:
        change.require("component", component_id)
        change.remove(kind, [part_id])
    return visit.redirect(f"{_url(project_id, component_id)}#{kind}s", undo=change.revision)


@router.post("/measures/{measure_id}/delete")
def delete_measure(
    visit: CurrentVisit, project_id: str, component_id: str, measure_id: str
) -> Response:
    return remove_child(visit, project_id, component_id, "measure", measure_id)
