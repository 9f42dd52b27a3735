"""A section's variants: the comparison on screen and as a PDF, and adopting one."""

from collections.abc import Mapping

from fastapi import APIRouter, Response

from app.catalog.entries import DiameterMm
from app.documents.variants import variants_chart, variants_pdf
from app.sizing.model import Project
from app.sizing.section.variant_ranking import Ranking, rank
from app.sizing.section.variants import BuildUp, size_variants
from app.store.change import changing
from app.store.office_letterhead import office_letterhead
from app.store.tree import load_branch
from app.store.variants import adopt_variant, office_prices, with_offered
from app.text.fields import Input, field_spec, validated
from app.text.problems import InputError
from app.web.document_queue import DocumentRoute, prints
from app.web.forms import Field
from app.web.screens.catalog.project import Applied
from app.web.screens.tender.draft import PDF, project_download
from app.web.visit import CurrentVisit, Posted, Visit

router = APIRouter(prefix="/projects/{project_id}/sections/{section_id}", route_class=DocumentRoute)


class _Space(Input):
    largest_mm: DiameterMm | None = None


_LARGEST = field_spec(_Space, "largest_mm")


def _largest_mm(text: str) -> float | None:
    try:
        return validated(_Space, {"largest_mm": _LARGEST.parse(text)}).largest_mm
    except InputError as error:
        raise error.at("largest_mm") from None


def _ranking(
    visit: Visit, project_id: str, section_id: str, largest_mm: float | None
) -> tuple[Project, Ranking | None]:
    """No ranking for a section without pipes."""
    with visit.database.read() as connection:
        tree = visit.enter(load_branch(connection, project_id, section_id))
        sized = with_offered(connection, tree, section_id)
        prices = office_prices(connection, tree, sized)
    ranking = rank(size_variants(sized, prices), prices, largest_mm) if sized.pipes else None
    return tree.project, ranking


@router.get("/variants")
def show_variants(
    visit: CurrentVisit,
    project_id: str,
    section_id: str,
    largest_mm: str = "",
    applied: Applied = None,
) -> Response:
    try:
        limit_mm, error = _largest_mm(largest_mm), None
    except InputError as refusal:
        limit_mm, error = None, refusal
    _, ranking = _ranking(visit, project_id, section_id, limit_mm)
    t = visit.t
    texts = t("field.largest_mm"), t("hint.largest_mm"), largest_mm
    return visit.page(
        "screens/variants.html",
        422 if error else 200,
        section_id=section_id,
        ranking=ranking,
        chart=ranking and variants_chart(ranking, t),
        largest=Field("largest_mm", *texts, None, t.problem(error) if error else "", _LARGEST),
        applied=applied,
    )


def _build_up(posted: Mapping[str, str]) -> BuildUp:
    keys = posted.get("build_up", "").split(" ")
    if len(keys) != len(BuildUp._fields):
        raise InputError("catalog_gone")
    return BuildUp(*keys)


@router.post("/variants")
def adopt(visit: CurrentVisit, project_id: str, section_id: str, posted: Posted) -> Response:
    with changing(visit.database, project_id, visit.author, "variant") as change:
        before = change.revision
        adopt_variant(change, section_id, _build_up(posted))
        change.flush()
        revision = change.revision if change.revision != before else 0
    kept = {"largest_mm": posted["largest_mm"]} if posted.get("largest_mm") else {}
    url = f"/projects/{project_id}/sections/{section_id}/variants"
    return visit.redirect(url, applied=revision, **kept)


@router.get("/variants.pdf")
@prints("sums")
def variants_file(
    visit: CurrentVisit, project_id: str, section_id: str, largest_mm: str = ""
) -> Response:
    project, ranking = _ranking(visit, project_id, section_id, _largest_mm(largest_mm))
    if ranking is None:
        raise InputError("variants_no_pipes")
    content = variants_pdf(project, ranking, letterhead=office_letterhead(visit.database))
    return project_download(project, "variants.document", content, PDF, ".pdf")
