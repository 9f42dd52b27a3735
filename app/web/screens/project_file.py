"""The project file, out and in."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from typing import IO

from fastapi import APIRouter, Response
from fastapi.responses import StreamingResponse
from starlette.datastructures import UploadFile

from app.exchange.project_file import LARGEST_MB, SUFFIX
from app.store.transfer import export_to_file, import_from_file
from app.text.problems import InputError
from app.web.access import needs
from app.web.visit import CurrentVisit, PostedForm, download

router = APIRouter()


def _chunks(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        file.seek(0)
        while chunk := file.read(2**20):
            yield chunk


@router.get("/projects/{project_id}/project.kaltplan")
def project_file(visit: CurrentVisit, project_id: str) -> Response:
    with ExitStack() as unless_sent:
        file = unless_sent.enter_context(tempfile.TemporaryFile())
        project = export_to_file(visit.database, project_id, file)
        file.flush()
        unless_sent.pop_all()
    named = download(b"", "application/zip", project.number, project.name, suffix=SUFFIX)
    headers = dict(named.headers) | {"content-length": str(file.tell())}
    return StreamingResponse(_chunks(file), headers=headers)


@router.get("/open")
@needs("planner")
def choose_file(visit: CurrentVisit) -> Response:
    return visit.page("screens/open_file.html", error=None, most_mb=LARGEST_MB)


@router.post("/open")
def open_file(visit: CurrentVisit, form: PostedForm) -> Response:
    try:
        upload = form.get("file")
        if not isinstance(upload, UploadFile) or not upload.filename:
            raise InputError("file_missing", "file")
        project_id = import_from_file(visit.database, upload.file, visit.author)
    except InputError as error:
        return visit.page("screens/open_file.html", 422, error=error, most_mb=LARGEST_MB)
    return visit.redirect(f"/projects/{project_id}")
