"""A stored project's audit."""

from typing import NamedTuple

from app.audit.model import Audit, Component, Measure, Photo, Survey, Surveyed
from app.audit.results import Skipped
from app.sizing.model import Section
from app.store.change import Change
from app.store.tree import Tree
from app.text.words import Words

AUDIT_KINDS = ("audit", "component", "measure", "photo")


def survey_of(tree: Tree) -> Survey:
    """Of a tree that has `AUDIT_KINDS`."""
    components = tuple(
        Surveyed(component, tree.all(Measure, component.id), tree.all(Photo, component.id))
        for component in tree.all(Component)
    )
    return Survey(tree.project, tree.catalog, tree.one(Audit), components)


class Adoption(NamedTuple):
    sections: tuple[Section, ...]
    """Those made by this run."""
    skipped: tuple[Skipped, ...]
    """Chosen measures that gave no section, and why."""


def adopt_measures(change: Change, t: Words) -> Adoption:
    """Turns the chosen measures into sections; `t` speaks the project's language."""
    return Adoption((), ())
