"""Storing a confirmed import, all of it or none."""

from collections.abc import Mapping, Sequence

from sqlalchemy.exc import IntegrityError

from app.sizing.model import Plan, Record, SectionPlan
from app.store.catalog.copy import Adopter, references
from app.store.change import changing
from app.store.database import Database
from app.store.kinds import Part
from app.store.projects import create_project, find_project
from app.store.tree import Tree
from app.tender.specification import Specification


class StaleImportError(Exception):
    """The project has changed since the import was worked out."""


def import_project(database: Database, plan: Plan, author: str) -> None:
    """Make the project, unless an earlier confirmation has made the one of its id."""
    try:
        create_project(database, plan, author, "import")
    except IntegrityError:
        with database.read() as connection:
            if find_project(connection, plan.project.id) is None:
                raise


def _placed(sections: Sequence[SectionPlan], project_id: str) -> dict[str, tuple[Record, str]]:
    """Each section, pipe and item with its parent's id, by its own."""
    placed: dict[str, tuple[Record, str]] = {}
    for entry in sections:
        placed[entry.section.id] = entry.section, project_id
        placed |= {one.id: (one, entry.section.id) for one in (*entry.pipes, *entry.items)}
    return placed


def import_into(
    database: Database,
    tree: Tree,
    sections: Sequence[SectionPlan],
    origins: Mapping[str, str],
    author: str,
) -> None:
    """Make `sections` the project's, if it is still as in `tree`.

    The office's entries that it names are copied in.
    A section that `origins` names takes over the texts of the one that it is split off.
    """
    before, after = _placed(tree.plan().sections, tree.id), _placed(sections, tree.id)
    touched = {key: new for key, new in after.items() if before.get(key) != new}
    removed = [key for key in before if key not in after]
    with changing(database, tree.id, author, "import") as change:
        if change.revision != tree.revision:
            raise StaleImportError
        change.load([tree.id, *(entry.section.id for entry in sections), *touched, *removed])
        adopter = Adopter(change)
        for model, _ in touched.values():
            adopter.adopt(model, references(model))
        for key, (model, parent_id) in touched.items():
            if key not in before:
                change.add(model, parent_id)
                continue
            change.replace(model, key)
            change.move(key, tree.parts[key].kind, parent_id)
        for key, origin in origins.items():
            for texts in tree.all(Specification, origin):
                change.put(Part.of(texts, key))
        if removed:
            change.remove("pipe", removed)
