"""Importing a list or a model: choosing the file, the preview, and the confirmation."""

from collections.abc import Mapping

from fastapi import APIRouter, Response
from starlette.datastructures import FormData

from app.exchange.ifc.process import MOST_MODEL_MB
from app.exchange.lists.choices import ROLES, UNITS
from app.exchange.lists.files import pasted_table, read_tables
from app.exchange.lists.table import MOST_MB, MOST_PIPES
from app.exchange.lists.template import template_workbook
from app.exchange.rule_names import rules_in_force
from app.formats import XLSX
from app.sizing.model import Plan, Section
from app.store.column_assignments import save_assignment
from app.store.imports import StaleImportError, import_into, import_project
from app.store.kinds import PLAN_KINDS
from app.text.problems import InputError
from app.web.access import needs
from app.web.choices import Choices
from app.web.importing.form import digest
from app.web.importing.payload import Upload, pack, unpack
from app.web.importing.preview import Preview, known_answers, picked_country
from app.web.result_panel import pipe_tags
from app.web.visit import CurrentVisit, Posted, PostedForm, Visit, download, uploaded

router = APIRouter()

ENCODINGS = {
    "utf-8": "UTF-8",
    "cp1252": "Windows-1252",
    "mac_roman": "Mac Roman",
    "cp850": "DOS 850",
}


def _enter(visit: Visit, project_id: str) -> None:
    visit.open(project_id, (*PLAN_KINDS, "specification"))
    if not visit.may_edit:
        raise InputError("project_archived")


def _start(visit: Visit, status: int = 200, error: str = "", pasted: str = "") -> Response:
    limits = {"pipes": MOST_PIPES, "list_mb": MOST_MB, "model_mb": MOST_MODEL_MB}
    return visit.page(
        "screens/import/page.html",
        status,
        error=error,
        pasted=pasted,
        encodings=ENCODINGS,
        **limits,
    )


def _received(form: FormData, posted: Mapping[str, str]) -> Upload:
    if posted.get("act") == "paste" or ("file" not in form and "pasted" in posted):
        if not posted.get("pasted", "").strip():
            raise InputError("import_nothing_pasted")
        return Upload(tables=(pasted_table(posted["pasted"]),))
    filename, content = uploaded(form)
    encoding = posted.get("encoding")
    tables = read_tables(content, filename, encoding if encoding in ENCODINGS else None)
    return Upload(filename=filename, tables=tuple(tables))


def _show(visit: Visit, preview: Preview, packed: str, status: int = 200) -> Response:
    return visit.page(
        "screens/import/live.html" if visit.is_htmx else "screens/import/preview.html",
        status,
        p=preview,
        packed=packed,
        stale=status == 409,
        options=Choices(preview.catalog, visit.t),
        defaults={name: info.default for name, info in Section.model_fields.items()},
        roles=ROLES,
        units=UNITS,
        pipe_tags=pipe_tags,
        rules_in_force=rules_in_force,
    )


def _confirm(visit: Visit, preview: Preview, packed: str) -> Response:
    tree, project, comparison = visit.tree, preview.project, preview.comparison
    if tree and preview.posted.get("revision") != str(tree.revision):
        return _show(visit, preview, packed, 409)
    if project is None or not preview.ready:
        return _show(visit, preview, packed, 422)
    if tree and comparison:
        try:
            import_into(visit.database, tree, preview.result, comparison.origins, visit.author)
        except StaleImportError:
            _enter(visit, tree.id)
            return _show(visit, Preview(visit, preview.upload, preview.posted), packed, 409)
    else:
        # The same confirmation of the same upload names the same project, so it is made once.
        project = project.model_copy(update={"id": digest(sorted(preview.posted.items()))})
        import_project(visit.database, Plan(project, preview.catalog, preview.result), visit.author)
    if assignment := preview.to_remember():
        save_assignment(visit.database, *assignment)
    return visit.redirect(f"/projects/{project.id}")


def _answer(visit: Visit, form: FormData, posted: Mapping[str, str]) -> Response:
    if packed := posted.get("upload"):
        preview = Preview(visit, unpack(packed), posted)
        confirmed = posted.get("act") == "confirm"
        return _confirm(visit, preview, packed) if confirmed else _show(visit, preview, packed)
    try:
        upload = _received(form, posted)
        packed = pack(upload)
    except InputError as error:
        return _start(visit, 422, visit.t.problem(error), posted.get("pasted", ""))
    answers = known_answers(visit.tree, upload, visit.t.decimal_mark) if visit.tree else {}
    return _show(visit, Preview(visit, upload, answers), packed)


@router.get("/import")
@needs("planner")
def choose_file(visit: CurrentVisit) -> Response:
    return _start(visit)


@router.get("/import/template.xlsx")
def template(visit: CurrentVisit) -> Response:
    name = visit.t("import.template.filename")
    return download(template_workbook(visit.t), XLSX, name, suffix=".xlsx")


@router.post("/import")
def import_as_project(visit: CurrentVisit, form: PostedForm, posted: Posted) -> Response:
    visit.use_country(picked_country(visit, posted))
    return _answer(visit, form, posted)


@router.get("/projects/{project_id}/import")
@needs("planner")
def choose_file_for_project(visit: CurrentVisit, project_id: str) -> Response:
    _enter(visit, project_id)
    return _start(visit)


@router.post("/projects/{project_id}/import")
def import_into_project(
    visit: CurrentVisit, project_id: str, form: PostedForm, posted: Posted
) -> Response:
    _enter(visit, project_id)
    return _answer(visit, form, posted)
