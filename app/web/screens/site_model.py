"""The model again: whether the insulation fits, and the model with the insulation written in.

The server keeps nothing, so each answer comes from one upload. The page's script gets the result,
the lists and the model together as the parts of one form; a plain post gets a page or a file.
"""

import io
import secrets
import zipfile
from collections.abc import Iterable
from pathlib import PureWindowsPath
from typing import Any, NamedTuple

from fastapi import APIRouter, Response

from app.documents.pdf.process import current_watcher
from app.exchange.ifc.annotate import annotated, without_covering
from app.exchange.ifc.fit import check_fit
from app.exchange.ifc.fit_workbook import fit_xlsx
from app.exchange.ifc.matching import Matching, Unmatched, match, tags_by_reason
from app.exchange.ifc.process import MOST_MODEL_MB, read_model
from app.formats import XLSX
from app.sizing.section.steps import size_project
from app.store.kinds import PLAN_KINDS
from app.text.problems import InputError
from app.text.words import Message, Words, words
from app.web.access import needs
from app.web.importing.preview import MOST_LISTED
from app.web.visit import CurrentVisit, PostedForm, Visit, download, file_name, uploaded

router = APIRouter()

MOST_UNFOLDED = 500
"""Rows or tags on the page. The workbook has them all."""
_PATH = "/projects/{project_id}/site/model"


class _File(NamedTuple):
    content: bytes
    media_type: str
    names: tuple[str, str]
    suffix: str

    @property
    def name(self) -> str:
        return file_name(*self.names) + self.suffix

    def response(self) -> Response:
        return download(self.content, self.media_type, *self.names, suffix=self.suffix)


def _stage(name: str, count: int = 0) -> None:
    watcher = current_watcher()
    watcher.check()
    watcher.report(name, count)


def _by_reason(segments: Iterable[Unmatched], t: Words) -> list[tuple[str, list[str]]]:
    """Each reason once, with its tags. Rare ones first: a whole system is left out by choice."""
    return sorted(tags_by_reason(segments, t).items(), key=lambda group: len(group[1]))


def _uncovered(matching: Matching) -> list[Unmatched]:
    bent, no_axis = Message("model.uncovered.bent"), Message("fit.unchecked.no_axis")
    return [
        Unmatched(one.element, bent if one.element.axis_m else no_axis, one.tag)
        for one in without_covering(matching)
    ]


def _page(visit: Visit, status: int = 200, **context: Any) -> Response:
    limits = {"most_mb": MOST_MODEL_MB, "folded": MOST_LISTED, "unfolded": MOST_UNFOLDED}
    empty = {"fit": None, "error": "", "coverings": False, "written": False}
    name = "result" if visit.is_htmx and context else "page"
    return visit.page(f"screens/model/{name}.html", status, **limits | empty | context)


def _as_form(page: Response, files: dict[str, _File]) -> Response:
    boundary = secrets.token_hex(16)
    head = f"--{boundary}\r\nContent-Disposition: form-data; name="
    chunks = [f'{head}"result"\r\n\r\n'.encode(), page.body, b"\r\n"]
    for key, file in files.items():
        about = f'{head}"{key}"; filename="{file.name}"\r\nContent-Type: {file.media_type}\r\n\r\n'
        chunks += about.encode(), file.content, b"\r\n"
    body = b"".join((*chunks, f"--{boundary}--\r\n".encode()))
    return Response(body, media_type=f"multipart/form-data; boundary={boundary}")


def _zipped(model: _File, lists: _File) -> _File:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for file in model, lists:
            archive.writestr(file.name, file.content)
    return _File(out.getvalue(), "application/zip", model.names, ".zip")


def _answer(visit: Visit, project_id: str, form: PostedForm) -> Response:
    plan = visit.open(project_id, PLAN_KINDS).plan()
    project, act, coverings = plan.project, form.get("act"), "coverings" in form
    filename, content = uploaded(form)
    filename = filename.replace("%22", '"')  # As browsers send it.
    check = current_watcher().check
    _stage("model_reading")
    matching = match(read_model(content, check=check), size_project(plan))
    _stage("model_checking", len(matching.segments))
    fit = check_fit(matching, project.clearance_mm)
    t, stem = words(project.language, project.country), PureWindowsPath(filename).stem
    # A model that comes back a second time keeps its name.
    stem = stem.removesuffix(f"_{t('model.suffix')}") or stem
    uncovered = _uncovered(matching) if coverings else []
    files = {}
    if act == "annotate" and matching.segments:
        _stage("model_writing")
        model = annotated(content, matching, t, coverings=coverings, check=check)
        files["model"] = _File(model, "application/x-step", (stem, t("model.suffix")), ".ifc")
    if files or visit.is_htmx or act == "lists":
        lists = fit_xlsx(f"{project.name} · {filename}", matching, fit, t, uncovered)
        files["lists"] = _File(lists, XLSX, (stem, t("model.lists.suffix")), ".xlsx")
    if files and not visit.is_htmx:
        if "model" in files and (matching.unmatched or uncovered):
            # No page follows this download, and nobody may take the model for complete.
            return _zipped(files["model"], files["lists"]).response()
        return files.get("model", files["lists"]).response()
    page = _page(
        visit,
        filename=filename,
        coverings=coverings,
        written="model" in files,
        matching=matching,
        total=matching.total,
        fit=fit,
        unmatched=_by_reason(matching.unmatched, visit.t),
        uncovered=_by_reason(uncovered, visit.t),
        unchecked=_by_reason(fit.unchecked, visit.t),
    )
    return _as_form(page, files) if visit.is_htmx else page


@router.get(_PATH)
def choose_model(visit: CurrentVisit, project_id: str) -> Response:
    visit.open(project_id, ())
    return _page(visit)


@router.post(_PATH)
@needs("reader")
def use_model(visit: CurrentVisit, project_id: str, form: PostedForm) -> Response:
    try:
        return _answer(visit, project_id, form)
    except InputError as error:
        if visit.is_htmx:
            raise
        return _page(visit, 422, error=visit.t.problem(error), coverings="coverings" in form)
