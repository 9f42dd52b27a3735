"""Sending, showing and deleting the photos of a component."""

from fastapi import APIRouter, Response
from starlette.datastructures import UploadFile

from app.audit.model import Component
from app.exchange.photos import clean_photo
from app.store.change import changing
from app.store.photos import add_photo, read_photo
from app.store.tree import load_branch
from app.text.fields import clean_text
from app.text.problems import InputError
from app.web.screens.audit.component import remove_child
from app.web.screens.audit.survey import survey_form
from app.web.visit import CurrentVisit, PostedForm

router = APIRouter(prefix="/projects/{project_id}/audit")


@router.post("/components/{component_id}/photos")
def upload(visit: CurrentVisit, project_id: str, component_id: str, form: PostedForm) -> Response:
    """Answers with the new figures for static/js/audit.js. A bad file does not stop the others."""
    with visit.database.read() as connection:
        tree = visit.enter(load_branch(connection, project_id, component_id))
    tree.get(Component, component_id)
    files = [file for file in form.getlist("file") if isinstance(file, UploadFile)]
    cleaned, refused = [], [] if files else [("", InputError("file_missing"))]
    for file in files:
        try:
            cleaned.append(clean_photo(file.file.read()))
        except InputError as error:
            refused.append((str(clean_text(file.filename or ""))[-150:], error))
    with changing(visit.database, project_id, visit.author, "add_photo") as change:
        photos = [add_photo(change, component_id, clean) for clean in cleaned]
    return visit.page(
        "screens/audit/uploaded.html",
        422 if refused else 200,
        photos=photos,
        refused=refused,
        revision=change.revision if photos else 0,
        form_of=survey_form,
        here=f"/projects/{project_id}/audit/components/{component_id}",
    )


@router.get("/photos/{photo_id}.jpg")
def show(visit: CurrentVisit, project_id: str, photo_id: str, small: bool = False) -> Response:
    with visit.database.read() as connection:
        content = read_photo(connection, project_id, photo_id, small)
    # A project file can bring any bytes, so the type is fixed; the guard forbids sniffing.
    headers = {"Content-Disposition": f'inline; filename="{photo_id}.jpg"'}
    return Response(content, media_type="image/jpeg", headers=headers)


@router.post("/components/{component_id}/photos/{photo_id}/delete")
def delete(visit: CurrentVisit, project_id: str, component_id: str, photo_id: str) -> Response:
    return remove_child(visit, project_id, component_id, "photo", photo_id)
