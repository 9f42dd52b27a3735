"""A project: making it, its overview and its data, copying and deleting."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response
from fastapi import Path as InPath

from app.sizing.example import example_plan, german_example_plan
from app.sizing.model import VAT_PERCENT, Plan, Project
from app.sizing.section.steps import size_project
from app.sizing.starters import first_section
from app.store import history, projects, rewind
from app.store.catalog.copy import updates
from app.store.catalog.office import in_use
from app.store.catalog.templates import SectionTemplate
from app.store.drafts import change_drafted
from app.store.kinds import PLAN_KINDS
from app.store.models import LAST_REVISION
from app.store.projects import State
from app.web.access import needs
from app.web.autosave import autosave
from app.web.choices import current_catalog
from app.web.forms import Form, stored_form
from app.web.new_project import starting_values
from app.web.paging import Page, PageIndex
from app.web.result_panel import pipe_tags
from app.web.visit import CurrentVisit, Posted, Visit, local_path

router = APIRouter(prefix="/projects")

PIPES_IN_OVERVIEW = 25
SECTIONS_IN_OVERVIEW = 50


def _new_form(visit: Visit) -> Form[Project]:
    return Form(Project, visit.t, starting_values(visit))


@router.get("/new")
@needs("planner")
def new_project(visit: CurrentVisit) -> Response:
    return visit.page("screens/project/new.html", form=_new_form(visit))


@router.post("/new")
def create_project(visit: CurrentVisit, posted: Posted) -> Response:
    form = _new_form(visit)
    project = form.read(posted)
    if project is None:
        return visit.page("screens/project/new.html", 422, form=form)
    first = first_section(visit.t("section.default_name", n=1), country=project.country)
    projects.create_project(
        visit.database, Plan(project, current_catalog(visit), (first,)), visit.author
    )
    return visit.redirect(f"/projects/{project.id}/sections/{first.section.id}/step/1")


@router.post("/example")
def open_example(visit: CurrentVisit, country: Literal["CH", "DE"] = "CH") -> Response:
    make = german_example_plan if country == "DE" else example_plan
    plan = make(current_catalog(visit), visit.t)
    return visit.redirect(
        f"/projects/{projects.create_project(visit.database, plan, visit.author)}"
    )


@router.get("/{project_id}")
def overview(
    visit: CurrentVisit,
    project_id: str,
    undo: Annotated[int, Query(ge=0, le=LAST_REVISION)] = 0,
    page: PageIndex = 0,
) -> Response:
    tree = visit.open(project_id, PLAN_KINDS)
    plan = tree.plan()
    with visit.database.read() as connection:
        removed = history.removals(connection, project_id, undo, limit=1)
        outdated = [update.old.name for update in updates(connection, plan)]
        offered_templates = in_use(connection, SectionTemplate)
    sized = size_project(plan)
    return visit.page(
        "screens/project/overview.html",
        sized=sized,
        page=Page(sized.sections, page, SECTIONS_IN_OVERVIEW),
        outdated=outdated,
        offered_templates=offered_templates,
        removed=next((entry for entry in removed if entry.part_id not in tree.parts), None),
        most_pipes=PIPES_IN_OVERVIEW,
        pipe_tags=pipe_tags,
    )


@router.get("/{project_id}/data")
def project_data(visit: CurrentVisit, project_id: str) -> Response:
    project = visit.open(project_id, ()).project
    form = stored_form(project, visit.t)
    return visit.page("screens/project/data.html", form=form, vat=VAT_PERCENT[project.country])


@router.post("/{project_id}/save")
def save(visit: CurrentVisit, project_id: str, posted: Posted) -> Response:
    """For any form that has no result to show."""
    saved = autosave(visit, project_id, posted)
    return visit.page("screens/saved.html", saved.status, state=saved.state)


@router.post("/{project_id}/copy")
def copy_project(visit: CurrentVisit, project_id: str) -> Response:
    copy_id = projects.copy_project(
        visit.database, project_id, visit.t("copy.suffix"), visit.author
    )
    return visit.redirect(f"/projects/{copy_id}")


@router.post("/{project_id}/state/{state}")
def set_state(visit: CurrentVisit, project_id: str, state: State) -> Response:
    projects.set_state(visit.database, project_id, state, visit.author)
    if state == "deleted":
        return visit.redirect("/", deleted=project_id)
    return visit.redirect(f"/projects/{project_id}")


@router.post("/{project_id}/undo/{revision}")
def undo(
    visit: CurrentVisit,
    project_id: str,
    revision: Annotated[int, InPath(ge=1, le=LAST_REVISION)],
    posted: Posted,
) -> Response:
    change_drafted(
        visit.database, project_id, visit.author, "undo", lambda to, _: rewind.undo(to, revision)
    )
    return visit.redirect(local_path(posted.get("next", f"/projects/{project_id}")))
