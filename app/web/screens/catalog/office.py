"""The catalogue: everybody reads it, and admins keep the office's own entries."""

from collections.abc import Mapping
from typing import Literal

from fastapi import APIRouter, Response

from app.catalog.catalog import builtin_catalog
from app.catalog.entries import Entry, Name
from app.exchange.climate import read_year
from app.sizing.methods.curves.fit import fit_cubic, read_measurements
from app.sizing.model import new_id
from app.store.catalog import office, templates
from app.store.catalog.office import SHELVES, OfficeEntry, StaleError
from app.store.database import NotFoundError
from app.tender.specification import SPECIFICATION_BLOCKS
from app.text.problems import InputError
from app.web.access import needs
from app.web.screens.catalog import year_form
from app.web.screens.catalog.form import EntryForm
from app.web.screens.catalog.template_form import TemplateForm
from app.web.visit import CurrentVisit, Posted, PostedForm, Visit, uploaded

router = APIRouter(prefix="/catalog")

_COLUMNS = {
    "materials": ("conductivity.lambda_0_w_mk", "mu", "sizes_mm"),
    "barriers": ("kind", "nominal_sd_m"),
    "jackets": ("kind", "emissivity"),
    "series": ("material",),
    "minimums": ("country", "service"),
    "climates": ("ambient_c", "rh_percent"),
    year_form.SHELF: year_form.COLUMNS,
    "prices": ("material", "currency", "price_date"),
    "positions": ("unit", "optional"),
    templates.SHELF: ("service", "medium_c", "material"),
}


def seen_revision(posted: Mapping[str, str]) -> int:
    text = posted.get("revision", "")
    if not (text.isdecimal() and len(text) < 10):
        raise InputError("invalid", "revision")
    return int(text)


def _form(visit: Visit, shelf: str, key: str = "") -> EntryForm:
    if shelf not in SHELVES:
        raise NotFoundError(shelf)
    with visit.database.read() as connection:
        catalog = office.office_catalog(connection, retired=True)
    if shelf in (templates.SHELF, year_form.SHELF):
        own = _own(visit, shelf, key)
        kind = TemplateForm if shelf == templates.SHELF else year_form.YearForm
        return kind(shelf, Entry, visit.t, catalog, stored=own.entry if own else None)
    return EntryForm(shelf, SHELVES[shelf], visit.t, catalog)


def _own(visit: Visit, shelf: str, key: str) -> OfficeEntry | None:
    with visit.database.read() as connection:
        return office.find_entry(connection, shelf, key)


def _entry(shelf: str, key: str, own: OfficeEntry | None) -> Entry:
    entry = own.entry if own else office.shipped(shelf).get(key)
    if entry is None:
        raise NotFoundError(key)
    return entry


def _editor(
    visit: Visit, form: EntryForm, key: str, seen: int, status: int = 200, **more: object
) -> Response:
    context = {"own": _own(visit, form.shelf, key), "typed": None, "original": None} | more
    return visit.page(
        form.editor,
        status,
        form=form,
        key=key,
        seen=seen,
        blocks=SPECIFICATION_BLOCKS if form.shelf == "section_texts" else {},
        **context,
    )


@router.get("")
def catalog(visit: CurrentVisit) -> Response:
    return show_shelf(visit, "materials")


@router.get("/{shelf}")
def show_shelf(visit: CurrentVisit, shelf: str, saved: str = "") -> Response:
    form = _form(visit, shelf)
    with visit.database.read() as connection:
        entries = office.shelf_entries(connection, shelf)
    return visit.page(
        "screens/catalog/office.html",
        form=form,
        shelves=SHELVES,
        columns=_COLUMNS.get(shelf, ()),
        active={own.key: own.entry for own in entries if not own.retired},
        retired={own.key: own.entry for own in entries if own.retired},
        shipped=office.shipped(shelf),
        saved=next((own.entry for own in entries if own.key == saved), None),
    )


@router.get("/{shelf}/new")
@needs("admin")
def new_entry(visit: CurrentVisit, shelf: str, copy: str = "") -> Response:
    """The form brings its key along, so sending it twice makes one entry."""
    if shelf == templates.SHELF:
        return visit.redirect(f"/catalog/{shelf}")
    form = _form(visit, shelf)
    form.start()
    is_copy = copy and shelf != year_form.SHELF
    original = _entry(shelf, copy, _own(visit, shelf, copy)) if is_copy else None
    if original:
        name = Name(de=f"{visit.t.name(original.name)[:190]} {visit.t('copy.suffix')}")
        # The proof would credit changed values to the original's source.
        form.show(original.model_copy(update={"name": name, "source": ""}))
    return _editor(visit, form, new_id(), 0, original=original)


@router.post("/from-curve")
@needs("admin")
def new_from_curve(visit: CurrentVisit, posted: Posted) -> Response:
    """The form of a new material with the calculator's curve. Nothing is stored yet."""
    # A calculation that is saved in a project names its inputs by their path.
    texts = {name.rpartition(".")[2]: text for name, text in posted.items() if name != "csrf"}
    try:
        fit = fit_cubic(read_measurements(texts.get("measurements", "")))
    except InputError:
        return visit.redirect("/calculators/curve", **texts)
    form = _form(visit, "materials")
    form.start_from(fit.curve, texts.get("measured_by", ""))
    return _editor(visit, form, new_id(), 0)


@router.post("/years")
@needs("admin")
def upload_year(visit: CurrentVisit, sent: PostedForm) -> Response:
    """Answers with what was read, since the reader's remarks are not stored."""
    posted = {name: text for name, text in sent.items() if isinstance(text, str)}
    form = year_form.YearForm(year_form.SHELF, Entry, visit.t, builtin_catalog())
    key = posted.get("key") or new_id()
    try:
        file_name, content = uploaded(sent)
        reading = read_year(content, file_name)
    except InputError as error:
        form.texts, form.errors["file"] = posted, error
        return _editor(visit, form, key, 0, 422, own=None)
    form.stored = reading.year
    name = posted.get("name.de", "").strip() or reading.year.name.de
    if entry := form.read(posted | {"name.de": name}):
        own = _own(visit, form.shelf, key)
        # The browser's Back button brings the same form for another file.
        key = new_id() if own and own.entry != entry else key
        try:
            office.save_entry(visit.database, form.shelf, key, entry, 0, visit.author)
        except InputError as error:
            form.errors[error.field] = error
        else:
            seen = own.revision if own and own.key == key else 1
            return _editor(visit, form, key, seen, remarks=reading.remarks)
    return _editor(visit, form, key, 0, 422, own=None)


@router.get("/{shelf}/{key}")
def show_entry(visit: CurrentVisit, shelf: str, key: str) -> Response:
    form = _form(visit, shelf)
    own = _own(visit, shelf, key)
    entry = _entry(shelf, key, own)
    if own and visit.may("admin"):
        form.show(entry)
        return _editor(visit, form, key, own.revision)
    return visit.page("screens/catalog/entry.html", form=form, key=key, entry=entry, own=own)


@router.post("/{shelf}/{key}")
@needs("admin")
def save_entry(visit: CurrentVisit, shelf: str, key: str, posted: Posted) -> Response:
    form, seen = _form(visit, shelf, key), seen_revision(posted)
    if key in office.shipped(shelf):
        raise InputError("catalog_shipped")
    if shelf == year_form.SHELF and not _own(visit, shelf, key):
        raise NotFoundError(key)
    entry = form.read(posted)
    if entry is None:
        return _editor(visit, form, key, seen, 422)
    try:
        office.save_entry(visit.database, shelf, key, entry, seen, visit.author)
    except InputError as error:
        form.errors[error.field] = error
        return _editor(visit, form, key, seen, 422)
    except StaleError:
        own = _own(visit, shelf, key)
        return _editor(visit, form, key, own.revision if own else 0, 409, own=own, typed=entry)
    return visit.redirect(f"/catalog/{shelf}", saved=key)


@router.post("/{shelf}/{key}/{state}")
@needs("admin")
def set_state(
    visit: CurrentVisit, shelf: str, key: str, state: Literal["retired", "active"]
) -> Response:
    if shelf not in SHELVES:
        raise NotFoundError(shelf)
    office.set_retired(visit.database, shelf, key, state == "retired")
    return visit.redirect(f"/catalog/{shelf}")
