"""The office's catalogue in a project: updates of its entries, price lists and standard texts."""

from collections.abc import Mapping
from typing import Annotated, TypeVar

from fastapi import APIRouter, Query, Response

from app.catalog.catalog import Catalog
from app.catalog.entries import Entry
from app.store.catalog.copy import Update, take_update, updates
from app.store.catalog.office import in_use
from app.store.catalog.prices import PriceList, priced
from app.store.catalog.texts import SectionTexts, TermsTexts, filled
from app.store.change import Change, changing
from app.store.kinds import PLAN_KINDS
from app.store.models import LAST_REVISION
from app.store.tree import load_branch
from app.tender.specification import Specification, Terms
from app.text.problems import InputError
from app.web.screens.catalog import year_form
from app.web.screens.catalog.form import EntryForm
from app.web.visit import CurrentVisit, Posted, Visit

router = APIRouter(prefix="/projects/{project_id}")

E = TypeVar("E", bound=Entry)
Applied = Annotated[int | None, Query(ge=0, le=LAST_REVISION)]
"""The revision that took something from the catalogue; 0 if there was nothing to take."""
MOST_EFFECTS = 500


def _form(visit: Visit, update: Update, catalog: Catalog) -> EntryForm:
    if update.shelf == year_form.SHELF:
        return year_form.YearForm(update.shelf, Entry, visit.t, catalog)
    return EntryForm(update.shelf, type(update.new), visit.t, catalog)


def _page(
    visit: Visit, project_id: str, applied: int | None = None, refusal: InputError | None = None
) -> Response:
    plan = visit.open(project_id, PLAN_KINDS).plan()
    with visit.database.read() as connection:
        found, presets = updates(connection, plan), in_use(connection, TermsTexts)
    return visit.page(
        "screens/catalog/project.html",
        409 if refusal else 200,
        plan=plan,
        updates=[(u, _form(visit, u, plan.catalog)) for u in found],
        presets=presets,
        applied=applied,
        refusal=refusal,
        most=MOST_EFFECTS,
    )


@router.get("/catalog")
def project_catalog(visit: CurrentVisit, project_id: str, applied: Applied = None) -> Response:
    return _page(visit, project_id, applied)


@router.post("/catalog")
def update_entry(visit: CurrentVisit, project_id: str, posted: Posted) -> Response:
    ref = posted.get("shelf", ""), posted.get("key", "")
    try:
        with changing(visit.database, project_id, visit.author, "catalog_update") as change:
            take_update(change, ref, posted.get("stamp", ""))
    except InputError as error:
        return _page(visit, project_id, refusal=error)
    return visit.redirect(f"/projects/{project_id}/catalog", applied=change.revision)


def _chosen(change: Change, model: type[E], posted: Mapping[str, str]) -> E:
    entry = in_use(change.connection, model).get(posted.get("preset", ""))
    if entry is None:
        raise InputError("catalog_gone")
    return entry


def _written(change: Change, entry: Entry) -> int:
    """The revision, whose history names the entry; 0 if nothing has changed."""
    before = change.revision
    change.flush()
    if change.revision == before:
        return 0
    change.note(entry.name.de)
    return change.revision


@router.post("/catalog/terms")
def apply_terms(visit: CurrentVisit, project_id: str, posted: Posted) -> Response:
    with changing(visit.database, project_id, visit.author, "standard_text") as change:
        preset = _chosen(change, TermsTexts, posted)
        change.add(filled(change.get(Terms), preset))
        revision = _written(change, preset)
    return visit.redirect(f"/projects/{project_id}/catalog", applied=revision)


@router.post("/sections/{section_id}/standard-text")
def apply_texts(visit: CurrentVisit, project_id: str, section_id: str, posted: Posted) -> Response:
    with changing(visit.database, project_id, visit.author, "standard_text") as change:
        preset = _chosen(change, SectionTexts, posted)
        change.add(filled(change.get(Specification, section_id), preset), section_id)
        revision = _written(change, preset)
    step = f"/projects/{project_id}/sections/{section_id}/step/specification"
    return visit.redirect(step, applied=revision)


@router.post("/sections/{section_id}/price-list")
def apply_prices(visit: CurrentVisit, project_id: str, section_id: str, posted: Posted) -> Response:
    with changing(visit.database, project_id, visit.author, "price_list") as change:
        price_list = _chosen(change, PriceList, posted)
        tree = load_branch(change.connection, project_id, section_id)
        sized = tree.sized_section(section_id)
        if not price_list.fits(sized.section, tree.project.country):
            raise InputError("catalog_prices_unfit")
        if prices := price_list.prices_for(sized):
            change.replace(priced(sized.basis.entered, prices), section_id)
        revision = _written(change, price_list)
    return visit.redirect(f"/projects/{project_id}/sections/{section_id}/step/4", applied=revision)
