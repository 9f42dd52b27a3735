"""The office's country, name, address and logo."""

from collections.abc import Mapping
from typing import Annotated

from fastapi import APIRouter, Response
from pydantic import BeforeValidator, StringConstraints
from starlette.datastructures import UploadFile

from app.documents.letterhead import LARGEST_LOGO_MB, Letterhead, clean_logo
from app.store.catalog.office import StaleError
from app.store.database import NotFoundError
from app.store.office_letterhead import office_letterhead, save_letterhead, stored_letterhead
from app.store.office_settings import save_country
from app.text.fields import Input, clean_text
from app.text.problems import InputError
from app.text.words import COUNTRIES
from app.web.access import needs
from app.web.forms import Form
from app.web.screens.catalog.office import seen_revision
from app.web.visit import CurrentVisit, Posted, PostedForm, Visit, uploaded

router = APIRouter(prefix="/settings/office")


class Office(Input):
    """As much as the head of a cover holds."""

    office_name: Annotated[str, StringConstraints(max_length=100), BeforeValidator(clean_text)] = ""
    office_address: Annotated[
        str, StringConstraints(max_length=220), BeforeValidator(clean_text)
    ] = ""


def _page(
    visit: Visit,
    posted: Mapping[str, str],
    form: Form[Office] | None = None,
    status: int = 200,
    seen: int | None = None,
    logo_lost: bool = False,
) -> Response:
    with visit.database.read() as connection:
        stored = stored_letterhead(connection)
    values = {"office_name": stored.letterhead.name, "office_address": stored.letterhead.address}
    return visit.page(
        "screens/letterhead.html",
        status,
        form=form or Form(Office, visit.t, values),
        countries=COUNTRIES,
        posted=posted,
        stored=stored,
        seen=stored.revision if seen is None else seen,
        stale=status == 409,
        logo_lost=logo_lost,
        largest_mb=LARGEST_LOGO_MB,
    )


@router.get("")
@needs("admin")
def show_letterhead(visit: CurrentVisit) -> Response:
    return _page(visit, {})


@router.post("")
@needs("admin")
def change_letterhead(visit: CurrentVisit, posted: Posted, files: PostedForm) -> Response:
    form, seen = Form(Office, visit.t), seen_revision(posted)
    office, file = form.read(posted), files.get("logo")
    has_file = isinstance(file, UploadFile) and bool(file.filename)
    logo = None if "remove_logo" in posted else office_letterhead(visit.database).logo
    try:
        logo = clean_logo(uploaded(files, "logo")[1]) if has_file else logo
    except InputError as error:
        form.fail(error)
        return _page(visit, posted, form, 422, seen)
    if office is None:
        return _page(visit, posted, form, 422, seen, has_file)
    letterhead = Letterhead(office.office_name, office.office_address, logo)
    try:
        save_letterhead(visit.database, letterhead, seen, visit.author)
    except StaleError:
        return _page(visit, posted, form, 409, logo_lost=has_file)
    return visit.redirect("/settings/office", saved=1)


@router.post("/country")
@needs("admin")
def change_country(visit: CurrentVisit, posted: Posted) -> Response:
    country = next((one for one in COUNTRIES if one == posted.get("country")), None)
    if country is None:
        raise InputError("invalid", "country")
    save_country(visit.database, country)
    return visit.redirect("/settings/office", saved=1)


@router.get("/logo.png")
@needs("admin")
def logo_file(visit: CurrentVisit) -> Response:
    logo = office_letterhead(visit.database).logo
    if logo is None:
        raise NotFoundError("logo")
    return Response(logo, media_type="image/png")
