"""The calculators on their own. The URL holds the input, so it can be shared."""

from collections.abc import Mapping
from typing import Any

from fastapi import APIRouter, Response

from app.sizing.calculators import calculators
from app.sizing.calculators.calculator import Calculator
from app.sizing.model import Project
from app.store.change import changing
from app.store.database import NotFoundError
from app.store.editing import Checker
from app.store.projects import find_project, list_projects
from app.text.fields import Input, validated
from app.web.calculator_page import page_context, proof_download, run
from app.web.choices import current_catalog
from app.web.document_queue import DocumentRoute, prints
from app.web.forms import Form
from app.web.visit import CurrentVisit, Posted, Visit

router = APIRouter(prefix="/calculators", route_class=DocumentRoute)


def _read(
    visit: Visit, key: str, typed: Mapping[str, str]
) -> tuple[Calculator[Any], Form[Any], Input | None]:
    if key not in calculators():
        raise NotFoundError(key)
    calculator = calculators()[key]
    form = Form(calculator.model, visit.t, calculator.start(visit.office_country))
    return calculator, form, form.read(typed)


@router.get("")
def choose(visit: CurrentVisit) -> Response:
    return visit.page("screens/calculators/overview.html", calculators=calculators())


@router.get("/{key}")
def calculate(visit: CurrentVisit, key: str, project: str = "") -> Response:
    calculator, form, inputs = _read(visit, key, visit.request.query_params)
    catalog = current_catalog(visit)
    report = run(calculator, inputs, catalog, form)
    context, status = page_context(calculator, form, report, catalog), 200 if report else 422
    if visit.is_htmx:
        state = {"errors": form.error_texts}
        return visit.page("screens/calculators/live.html", status, state=state, **context)
    with visit.database.read() as connection:
        wanted = find_project(connection, project) if project else None
        recent = list_projects(connection)[0]
    projects = list(dict.fromkeys([wanted, *recent] if wanted else recent))
    return visit.page("screens/calculators/page.html", status, projects=projects, **context)


@router.get("/{key}/proof.pdf")
@prints("fixed")
def proof(visit: CurrentVisit, key: str) -> Response:
    calculator, form, inputs = _read(visit, key, visit.request.query_params)
    if inputs is None:
        raise next(iter(form.errors.values()))
    title = visit.t("calculation.no_project")
    project = Project(name=title, country=visit.t.country, language=visit.language)
    name = visit.t(f"calculator.{key}")
    return proof_download(visit, project, name, calculator, inputs, current_catalog(visit))


@router.post("/{key}")
def save_in_project(visit: CurrentVisit, key: str, posted: Posted) -> Response:
    calculator, form, inputs = _read(visit, key, posted)
    if inputs is None or run(calculator, inputs, current_catalog(visit), form) is None:
        return visit.redirect(f"/calculators/{key}", **form.typed)
    name = posted.get("name", "").strip()[:200] or visit.t(f"calculator.{key}")
    saved = validated(calculator.stored_model, inputs.model_dump() | {"name": name})
    project_id = posted.get("project", "")
    with changing(visit.database, project_id, visit.author) as change:
        Checker(change).check(saved, project_id, calculator.shelves)
        change.add(saved)
    return visit.redirect(f"/projects/{project_id}/calculations/{saved.id}")
