"""One pipe's thickness without a project. The URL holds the input, so it can be shared."""

from collections.abc import Mapping
from dataclasses import replace

from fastapi import APIRouter, Response

from app.catalog.catalog import Catalog
from app.sizing.model import Pipe, Plan, Project, Section, SectionPlan
from app.sizing.section.results import SizedSection
from app.sizing.section.steps import size_section
from app.sizing.services import STARTING_MEDIUM_C, STARTING_WARM_SEASON_C, new_section
from app.sizing.starters import START_CLIMATE
from app.store.projects import create_project
from app.text.problems import InputError
from app.text.words import Country, Words
from app.web.choices import Choices, current_catalog
from app.web.forms import Form
from app.web.new_project import starting_values
from app.web.result_panel import pipe_tags, result_panel
from app.web.visit import CurrentVisit, Posted

router = APIRouter(prefix="/quick")

_SECTION_FIELDS = (
    *START_CLIMATE,
    *(
        "service",
        "warm_medium_c",
        "cooled",
        "hours_per_year",
        "material",
        "barrier",
        "custom_sd_m",
        "jacket",
    ),
)
_PROPOSED = ("material", "barrier", "jacket")
_PIPE_FIELDS = ("series", "dn", "outer_diameter_mm")


def _size(
    typed: Mapping[str, str], catalog: Catalog, t: Words, country: Country
) -> tuple[Form[Section], Form[Pipe], SizedSection | None]:
    section_form = Form(
        Section,
        t,
        {
            "name": t("section.default_name", n=1),
            **START_CLIMATE,
            **dict.fromkeys(_PROPOSED, ""),
            "service": "chilled",
            "warm_medium_c": STARTING_WARM_SEASON_C,
        },
    )
    pipe_form = Form(Pipe, t, {} if "outer_diameter_mm" in typed else {"dn": 50})
    section, pipe = section_form.read(typed, _SECTION_FIELDS), pipe_form.read(typed, _PIPE_FIELDS)
    try:
        sized = None
        if section and pipe:
            given = section.model_dump(include={"name", *_SECTION_FIELDS})
            given = {name: value for name, value in given.items() if value != ""}
            if "service" not in typed:
                del given["service"]
            if given.get("service") != "changeover":
                del given["warm_medium_c"]
            if given.get("service") == "drinking_cold":
                del given["cooled"]
            section = new_section(given, country, catalog)
            sized = size_section(section, [pipe], catalog, country=country)
    except InputError as error:
        (pipe_form if error.field in _PIPE_FIELDS else section_form).fail(error)
        sized = None
    return section_form, pipe_form, sized


@router.get("")
def quick(visit: CurrentVisit) -> Response:
    catalog, t = current_catalog(visit), visit.t
    form, pipe_form, sized = _size(visit.request.query_params, catalog, t, visit.office_country)
    return visit.page(
        "screens/quick_live.html" if visit.is_htmx else "screens/quick.html",
        200 if sized else 422,
        form=form,
        pipe_form=pipe_form,
        choices=Choices(catalog, t),
        sized=sized,
        panel=result_panel(sized, "", t) if sized else None,
        pipe_tags=pipe_tags,
        relabelled=replace,
        starts={service: f"{medium_c:g}" for service, medium_c in STARTING_MEDIUM_C.items()},
        state={"errors": form.error_texts | pipe_form.error_texts},
    )


@router.post("")
def keep_as_project(visit: CurrentVisit, posted: Posted) -> Response:
    catalog = current_catalog(visit)
    form, pipe_form, sized = _size(posted, catalog, visit.t, visit.office_country)
    if sized is None:
        return visit.redirect("/quick", **form.typed, **pipe_form.typed)
    project = Project(name=visit.t("quick.title"), **starting_values(visit))
    entry = SectionPlan(sized.section, (sized.pipes[0].pipe.model_copy(update={"tag": "L01"}),))
    create_project(visit.database, Plan(project, catalog, (entry,)), visit.author)
    return visit.redirect(f"/projects/{project.id}/sections/{sized.section.id}/step/1")
