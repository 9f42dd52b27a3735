"""Making, copying, listing and deleting projects and their parts."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Literal, NamedTuple, TypeAlias

from sqlalchemy import ColumnElement, Connection, func, insert, select

from app.audit.model import Component, Measure
from app.sizing.model import Plan, Project, Section, SectionPlan, new_id
from app.sizing.tags import following_tags
from app.store.change import Change, changing, listing
from app.store.database import Database
from app.store.files import copy_files
from app.store.kinds import KINDS, Part
from app.store.limits import refuse_too_many
from app.store.models import PartRow, ProjectRow, now
from app.store.tree import checked_id, load_tree

State: TypeAlias = Literal["active", "archived", "deleted"]
STATES: tuple[State, ...] = ("active", "archived", "deleted")
PAGE_SIZE = 50
_NOT_COPIED = "acceptance"
"""Nobody has put their name to the warnings of a copy."""
_TAGGED = ("item", "pipe")


class Listed(NamedTuple):
    id: str
    name: str
    number: str
    client: str
    changed_at: dt.datetime
    changed_by: str
    state: str


_LISTED = select(*(getattr(ProjectRow, column) for column in Listed._fields))


def _matching(search: str) -> list[ColumnElement[bool]]:
    words = search.casefold().split()[:10]
    return [ProjectRow.search.contains(word, autoescape=True) for word in words]


def count_matches(connection: Connection, search: str) -> dict[str, int]:
    """By state."""
    query = select(ProjectRow.state, func.count()).where(*_matching(search))
    return {row[0]: row[1] for row in connection.execute(query.group_by(ProjectRow.state))}


def list_projects(
    connection: Connection, search: str = "", state: State = "active", page: int = 0
) -> tuple[list[Listed], bool]:
    """One page of the projects that hold every word searched for, and whether more follow."""
    query = _LISTED.where(ProjectRow.state == state, *_matching(search))
    query = query.order_by(ProjectRow.changed_at.desc())
    rows = connection.execute(query.offset(page * PAGE_SIZE).limit(PAGE_SIZE + 1)).all()
    return [Listed._make(row) for row in rows[:PAGE_SIZE]], len(rows) > PAGE_SIZE


def find_project(connection: Connection, project_id: str) -> Listed | None:
    row = connection.execute(_LISTED.where(ProjectRow.id == checked_id(project_id))).first()
    return Listed._make(row) if row else None


def plan_parts(plan: Plan) -> Iterator[Part]:
    yield Part.of(plan.project, None)
    yield Part.of(plan.catalog, plan.project.id)
    for position, entry in enumerate(plan.sections, 1):
        yield Part.of(entry.section, plan.project.id, position)
        for place, record in enumerate((*entry.pipes, *entry.items), 1):
            yield Part.of(record, entry.section.id, place)


@contextmanager
def creating(
    database: Database,
    parts: Sequence[Part],
    author: str,
    action: str = "create",
    revision: int = 0,
) -> Iterator[Change]:
    """Store a new project from its parts; more can be written in the same transaction."""
    project = next(part for part in parts if part.kind == "project").parse(Project)
    head = {"id": project.id, "revision": revision, "changed_at": now(), "changed_by": author}
    with database.write() as connection:
        connection.execute(insert(ProjectRow), head | listing(project) | {"state": "active"})
        connection.execute(
            insert(PartRow), [p._asdict() | {"project_id": project.id} for p in parts]
        )
        change = Change(connection, project.id, revision, author, action)
        change.note()
        yield change
        change.flush()


def create_project(database: Database, plan: Plan, author: str, action: str = "create") -> str:
    parts = list(plan_parts(plan))
    refuse_too_many(Counter(part.kind for part in parts))
    with creating(database, parts, author, action) as change:
        return change.project_id


def renumbered(parts: Iterable[Part]) -> list[Part]:
    """The same parts, in the same order, under new ids."""
    listed = list(parts)
    ids: dict[str | None, str] = {p.id: new_id() for p in listed if not KINDS[p.kind].single}
    return [
        part._replace(
            id=KINDS[part.kind].part_id(ids[part.owner_id]),
            parent_id=ids.get(part.parent_id, part.parent_id),
        )
        for part in listed
    ]


def _renamed(part: Part, suffix: str) -> Part:
    name = f"{part.label[: 199 - len(suffix)]} {suffix}"
    return part._replace(data=Part.of(part.model().model_copy(update={"name": name}), None).data)


def copy_project(database: Database, project_id: str, suffix: str, author: str) -> str:
    with database.read() as connection:
        kinds = [name for name, kind in KINDS.items() if not kind.on_record and name != _NOT_COPIED]
        parts = renumbered(load_tree(connection, project_id, kinds).parts.values())
    parts = [_renamed(part, suffix) if part.kind == "project" else part for part in parts]
    with creating(database, parts, author, "copy") as change:
        copy_files(change, project_id, parts)
        return change.project_id


def set_state(database: Database, project_id: str, state: State, author: str) -> None:
    with changing(database, project_id, author, f"state_{state}", STATES) as change:
        change.note(state=state)


def add_section(change: Change, entry: SectionPlan) -> None:
    change.add(entry.section)
    for record in (*entry.pipes, *entry.items):
        change.add(record, entry.section.id)


def tags_in_use(change: Change) -> list[str]:
    """Those of the project's ducts and vessels, then those of its pipes."""
    parts = load_tree(change.connection, change.project_id, _TAGGED).parts.values()
    return [part.fields()["tag"] for kind in _TAGGED for part in parts if part.kind == kind]


def _retagged(change: Change, parts: Sequence[Part]) -> Iterator[Part]:
    tagged = sorted((part for part in parts if part.kind in _TAGGED), key=lambda p: p.position)
    tags = following_tags([part.fields()["tag"] for part in tagged], tags_in_use(change))
    for part, tag in zip(tagged, tags, strict=True):
        yield part._replace(data=Part.of(part.model().model_copy(update={"tag": tag}), None).data)
    yield from (part for part in parts if part.kind not in _TAGGED)


def copy_section(change: Change, section_id: str, suffix: str) -> Section:
    """Its pipes, ducts and vessels get new tags."""
    parts = change.with_descendants("section", [section_id])
    first, *rest = renumbered(part for part in parts if part.kind != _NOT_COPIED)
    first = _renamed(first, suffix)._replace(position=change.next_position(change.project_id))
    for part in (first, *_retagged(change, rest)):
        change.put(part)
    return first.parse(Section)


def copy_component(change: Change, component_id: str, suffix: str) -> Component:
    """A start for a similar one: with its measures, but not its photos, readings and choice."""
    parts = change.with_descendants("component", [component_id])
    first, *rest = renumbered(sorted(parts, key=lambda p: (p.id != component_id, p.position)))
    unmeasured = {"readings_along": "", "readings_around": "", "loss_from": "build_up"}
    component = _renamed(first, suffix).parse(Component).model_copy(update=unmeasured)
    change.add(component)
    for part in rest:
        if part.kind == "measure":
            change.add(part.parse(Measure).model_copy(update={"chosen": False}), component.id)
    return component
