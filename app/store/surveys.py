"""A stored project's audit."""

from app.audit.model import Audit, Component, Measure, Photo, Survey, Surveyed
from app.store.tree import Tree

AUDIT_KINDS = ("audit", "component", "measure", "photo")


def survey_of(tree: Tree) -> Survey:
    """Of a tree that has `AUDIT_KINDS`."""
    components = tuple(
        Surveyed(component, tree.all(Measure, component.id), tree.all(Photo, component.id))
        for component in tree.all(Component)
    )
    return Survey(tree.project, tree.catalog, tree.one(Audit), components)
