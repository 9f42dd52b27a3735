"""Saving a section as a template of the office, and giving a template to a section."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from fastapi import APIRouter, Response
from sqlalchemy import Connection

from app.catalog.catalog import Catalog
from app.sizing.model import Project, Section, new_id
from app.store.catalog import office
from app.store.catalog.copy import references
from app.store.catalog.office import OfficeEntry, StaleError
from app.store.catalog.templates import (
    SHELF,
    Fitted,
    SectionTemplate,
    fitted,
    takes_template,
    template_of,
)
from app.store.change import Change, changing
from app.store.editing import Checker
from app.store.tree import Tree, load_branch
from app.tender.specification import Specification
from app.text.problems import InputError
from app.text.words import LANGUAGES, Message, words
from app.web.visit import CurrentVisit, Posted, Visit

router = APIRouter(prefix="/projects/{project_id}/sections/{section_id}")


def take(change: Change, key: str) -> Fitted:
    """The template for this project, whose catalogue gets the entries that it names."""
    template = office.in_use(change.connection, SectionTemplate).get(key)
    if template is None:
        raise InputError("catalog_gone")
    catalog = office.office_catalog(change.connection, retired=True)
    taken = fitted(template, change.get(Project).country, catalog)
    Checker(change).check(taken.section, change.project_id, Section.model_fields)
    return taken


def finish(visit: Visit, change: Change, key: str, taken: Fitted, section_id: str) -> Response:
    """Once the section is written: its texts, the history's line, and the way to step 1."""
    if taken.specification != Specification():
        change.add(taken.specification, section_id)
    change.flush()
    change.note(taken.section.name)
    return visit.redirect(
        f"/projects/{change.project_id}/sections/{section_id}/step/1", template=key
    )


def _draft(
    connection: Connection, tree: Tree, section_id: str, name: str
) -> tuple[SectionTemplate, OfficeEntry | None]:
    """The section as a template, and the one that has the name already. Raises `InputError`."""
    template = template_of(
        name,
        tree.get(Section, section_id),
        tree.one(Specification, section_id),
        tree.project.country,
        office.office_catalog(connection, retired=True),
    )
    wanted = template.name.de.casefold()
    for own in office.shelf_entries(connection, SHELF):
        if wanted in (own.entry.name.de.casefold(), own.entry.name.en.casefold()):
            return template, own
    return template, None


def _stamp(own: OfficeEntry) -> str:
    return f"{own.key}-{own.revision}"


def _may_replace(visit: Visit, own: OfficeEntry) -> bool:
    return not own.retired and (visit.may("admin") or own.changed_by == visit.author)


def _remarks(connection: Connection, tree: Tree, template: SectionTemplate) -> list[Message]:
    taken = fitted(template, tree.project.country, office.office_catalog(connection, retired=True))
    named = set(references(taken.section).values())
    return taken.remarks + [
        Message("template.retired", {"name": own.entry.name})
        for own in office.shelf_entries(connection, *Catalog.model_fields)
        if own.retired and (own.shelf, own.key) in named
    ]


class Shown(NamedTuple):
    """What a section's page shows of templates: see screens/section/templates.html."""

    offered: Mapping[str, SectionTemplate] | None = None
    taken: SectionTemplate | None = None
    remarks: Sequence[Message] = ()
    can_save: bool = False
    saved: SectionTemplate | None = None
    refused: str | None = None
    """The name under which nothing was saved, for an `error` or a `namesake` to replace."""
    error: InputError | None = None
    namesake: OfficeEntry | None = None
    stamp: str = ""


def on_page(visit: Visit, connection: Connection, tree: Tree, section_id: str, step: str) -> Shown:
    if step not in ("1", "specification") or not visit.may_edit:
        return Shown()
    query = visit.request.query_params
    templates = office.in_use(connection, SectionTemplate)
    named = templates.get(query.get("template", ""))
    if step == "1":
        if named:
            return Shown(taken=named, remarks=_remarks(connection, tree, named))
        parts = tree.get(Section, section_id), tree.one(Specification, section_id)
        return Shown(offered=templates if templates and takes_template(*parts) else None)
    shown = Shown(can_save=True, saved=named, refused=query.get("refused"))
    if shown.refused is None:
        return shown
    try:
        _, own = _draft(connection, tree, section_id, shown.refused)
    except InputError as error:
        return shown._replace(error=error)
    if own and _may_replace(visit, own):
        return shown._replace(namesake=own, stamp=_stamp(own))
    return shown._replace(error=InputError("catalog_name_taken") if own else None)


@router.post("/as-template")
def save(visit: CurrentVisit, project_id: str, section_id: str, posted: Posted) -> Response:
    """A refusal leads back to the form, which finds the reason anew."""
    page = f"/projects/{project_id}/sections/{section_id}/step/specification#template"
    name = posted.get("name", "").strip()
    with suppress(InputError, StaleError):
        with visit.database.read() as connection:
            tree = load_branch(connection, project_id, section_id)
            template, own = _draft(connection, tree, section_id, name)
        key, seen = new_id(), 0
        if own and _may_replace(visit, own) and posted.get("replace") == _stamp(own):
            key, seen = own.key, own.revision
            kept = {"name": own.entry.name, "source": own.entry.source}
            template = template.model_copy(update=kept)
        office.save_entry(visit.database, SHELF, key, template, seen, visit.author)
        return visit.redirect(page, template=key)
    return visit.redirect(page, refused=name[:500])


def _is_unnamed(section: Section) -> bool:
    number = re.search(r"\d{1,4}", section.name)
    return number is not None and any(
        section.name == words(language)("section.default_name", n=int(number[0]))
        for language in LANGUAGES
    )


@router.post("/template")
def apply(visit: CurrentVisit, project_id: str, section_id: str, posted: Posted) -> Response:
    key = posted.get("preset", "")
    with changing(visit.database, project_id, visit.author, "template") as change:
        before = change.get(Section, section_id)
        if not takes_template(before, change.get(Specification, section_id)):
            raise InputError("template_section_edited")
        taken = take(change, key)
        kept = {"id", "system", "room", *(() if _is_unnamed(before) else ("name",))}
        change.replace(taken.section.model_copy(update=before.model_dump(include=kept)), section_id)
        return finish(visit, change, key, taken, section_id)
