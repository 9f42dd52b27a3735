"""Reading a project's parts."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import cached_property

from sqlalchemy import Connection, Select, bindparam, func, or_, select

from app.catalog.catalog import Catalog
from app.sizing.model import Acceptance, Item, Pipe, Plan, Project, Section, SectionPlan
from app.sizing.section.results import SizedSection
from app.sizing.section.steps import size_entry
from app.store.database import NotFoundError
from app.store.kinds import KIND_OF, KINDS, M, Part
from app.store.models import PartRow, ProjectRow

PARTS = select(PartRow.id, PartRow.parent_id, PartRow.kind, PartRow.position, PartRow.data)
_HEAD = select(ProjectRow.revision, ProjectRow.state).where(ProjectRow.id == bindparam("id"))
_WHOLE = PARTS.where(PartRow.project_id == bindparam("project"))
_OF_KINDS = _WHOLE.where(PartRow.kind.in_(bindparam("kinds", expanding=True)))
_BRANCH = PARTS.add_columns(PartRow.project_id).where(
    or_(
        PartRow.id.in_([bindparam("project"), bindparam("catalog"), bindparam("branch")]),
        PartRow.parent_id == bindparam("branch"),
    )
)


class Tree:
    """Some or all parts of one project, at one revision."""

    def __init__(self, project_id: str, revision: int, state: str, parts: Iterable[Part]) -> None:
        self.id = project_id
        self.revision = revision
        self.state = state
        self.parts = {part.id: part for part in sorted(parts, key=lambda p: (p.position, p.id))}
        self._children: defaultdict[tuple[str | None, str], list[Part]] = defaultdict(list)
        for part in self.parts.values():
            self._children[part.parent_id, part.kind].append(part)

    def get(self, model: type[M], part_id: str) -> M:
        part = self.parts.get(part_id)
        if part is None or part.kind != KIND_OF[model].name:
            raise NotFoundError(part_id)
        return part.parse(model)

    def all(self, model: type[M], parent_id: str | None = None) -> tuple[M, ...]:
        """The parts of a kind under a parent, by default the project, in their order."""
        parts = self._children[parent_id or self.id, KIND_OF[model].name]
        return tuple(part.parse(model) for part in parts)

    def one(self, model: type[M], parent_id: str | None = None) -> M:
        """A single part, or its defaults."""
        return next(iter(self.all(model, parent_id)), None) or model()

    @cached_property
    def project(self) -> Project:
        return self.get(Project, self.id)

    @cached_property
    def catalog(self) -> Catalog:
        return self.one(Catalog)

    def _entry(self, section: Section) -> SectionPlan:
        own = section.id
        return SectionPlan(
            section, self.all(Pipe, own), self.all(Item, own), self.all(Acceptance, own)
        )

    def plan(self) -> Plan:
        return Plan(self.project, self.catalog, tuple(map(self._entry, self.all(Section))))

    def sized_section(self, section_id: str) -> SizedSection:
        return size_entry(self._entry(self.get(Section, section_id)), self.project, self.catalog)


def checked_id(text: str) -> str:
    """Ids come from URLs and forms; PostgreSQL would refuse some characters with an error."""
    if not re.fullmatch(r"[0-9a-f]{16}", text):
        raise NotFoundError(text)
    return text


def _head(connection: Connection, project_id: str) -> tuple[int, str]:
    row = connection.execute(_HEAD, {"id": checked_id(project_id)}).first()
    if row is None or row.state == "deleted":
        raise NotFoundError(project_id)
    return row.revision, row.state


def fetch(connection: Connection, query: Select[str, str | None, str, int, str]) -> list[Part]:
    return [Part._make(row) for row in connection.execute(query)]


def load_parts(connection: Connection, project_id: str, ids: Collection[str]) -> list[Part]:
    return fetch(connection, PARTS.where(PartRow.project_id == project_id, PartRow.id.in_(ids)))


def count_parts(connection: Connection, project_id: str) -> dict[str, int]:
    """By kind, without reading them."""
    query = select(PartRow.kind, func.count()).where(PartRow.project_id == checked_id(project_id))
    return {row[0]: row[1] for row in connection.execute(query.group_by(PartRow.kind))}


def load_tree(
    connection: Connection, project_id: str, kinds: Collection[str] | None = None
) -> Tree:
    """The whole project, or its own fields, its catalogue and the parts of some kinds."""
    revision, state = _head(connection, project_id)
    if kinds is None:
        rows = connection.execute(_WHOLE, {"project": project_id})
    else:
        wanted = ["project", "catalog", *kinds]
        rows = connection.execute(_OF_KINDS, {"project": project_id, "kinds": wanted})
    return Tree(project_id, revision, state, map(Part._make, rows.all()))


def load_branch(connection: Connection, project_id: str, part_id: str) -> Tree:
    """The project's own fields, its catalogue, and one part with its children.

    The cost does not grow with the rest of the project.
    """
    revision, state = _head(connection, project_id)
    catalog_id = KINDS["catalog"].part_id(project_id)
    ids = {"project": project_id, "catalog": catalog_id, "branch": checked_id(part_id)}
    rows = connection.execute(_BRANCH, ids)
    parts = [Part._make(row[:5]) for row in rows if row.project_id == project_id]
    tree = Tree(project_id, revision, state, parts)
    if part_id not in tree.parts:
        raise NotFoundError(part_id)
    return tree
