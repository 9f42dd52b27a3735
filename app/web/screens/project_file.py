"""The project file, out and in."""

from fastapi import APIRouter, Response

from app.exchange.project_file import LARGEST_MB, SUFFIX
from app.store.transfer import export_project, import_project
from app.text.problems import InputError
from app.web.access import needs
from app.web.visit import CurrentVisit, PostedForm, download, uploaded

router = APIRouter()


@router.get("/projects/{project_id}/project.kaltplan")
def project_file(visit: CurrentVisit, project_id: str) -> Response:
    project, content = export_project(visit.database, project_id)
    return download(content, "application/zip", project.number, project.name, suffix=SUFFIX)


@router.get("/open")
@needs("planner")
def choose_file(visit: CurrentVisit) -> Response:
    return visit.page("screens/open_file.html", error=None, most_mb=LARGEST_MB)


@router.post("/open")
def open_file(visit: CurrentVisit, form: PostedForm) -> Response:
    try:
        project_id = import_project(visit.database, uploaded(form)[1], visit.author)
    except InputError as error:
        return visit.page("screens/open_file.html", 422, error=error, most_mb=LARGEST_MB)
    return visit.redirect(f"/projects/{project_id}")
