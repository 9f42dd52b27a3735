"""A project's copy of the catalogue beside the office's.

What a project uses changes only when its planner takes an update. What it does not use follows
the office: it is offered with today's values, and copied in when it is chosen.
"""

import hashlib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from sqlalchemy import Connection

from app.audit.model import Component, Measure
from app.catalog.catalog import Catalog, Ref, builtin_catalog
from app.catalog.entries import Entry, MinimumTable
from app.catalog.legal import shipped_rules
from app.sizing.model import Item, Pipe, Plan, Section, SectionPlan
from app.sizing.section.pipe_results import SizedPipe
from app.sizing.section.results import SizedSection
from app.sizing.section.step1_basis import outer_diameter_mm, resolve
from app.sizing.section.steps import size_project
from app.store.catalog.office import find_entry, in_use, office_catalog, shelf_entries
from app.store.change import Change
from app.store.kinds import CALCULATION_KINDS, PLAN_KINDS
from app.store.tree import Tree, load_tree
from app.text.fields import Input
from app.text.problems import InputError
from app.text.words import Message

_SHELF_OF: Mapping[type[Input], Mapping[str, str]] = {
    Section: {
        "material": "materials",
        "barrier": "barriers",
        "jacket": "jackets",
        "supports": "supports",
        "bridges": "bridges",
    },
    Pipe: {"series": "series"},
    Component: {"series": "series", "material": "materials", "jacket": "jackets"},
    Measure: {"material": "materials", "barrier": "barriers", "jacket": "jackets"},
    **{
        calculator.stored_model: {name: shelf.name for name, shelf in calculator.shelves.items()}
        for calculator in CALCULATION_KINDS.values()
    },
}
_OTHER_USERS = (*CALCULATION_KINDS, "component", "measure")
"""The kinds outside the plan that name catalogue entries."""
_MINIMUMS = "minimums"
_YEAR_FIELDS = ("climate_year", "compared_year")
_RULE_FIELDS = ("legal_rule", "warm_legal_rule")


def references(model: Input) -> dict[str, Ref]:
    """By the field that holds the key."""
    shelves = _SHELF_OF.get(type(model), {})
    refs = {name: (shelf, getattr(model, name)) for name, shelf in shelves.items()}
    for name in _RULE_FIELDS if isinstance(model, Section) else ():
        if (rule := getattr(model, name)) and rule not in shipped_rules():
            refs[name] = _MINIMUMS, rule
    for name in _YEAR_FIELDS if isinstance(model, Section) else ():
        if year := getattr(model, name):
            refs[name] = "years", year
    return refs


def _tables_in_force(section: Section, plan: Plan, catalog: Catalog) -> set[Ref]:
    """The office's minimums that hold for a section, be it only as those of its country."""
    basis = resolve(section, catalog, country=plan.project.country)
    rules = basis.legal_rule, basis.warm_season.legal_rule if section.changes_over else None
    return {(_MINIMUMS, rule) for rule in rules if rule and rule in catalog.minimums}


def _used_by(models: Iterable[Input]) -> set[Ref]:
    return {ref for model in models for ref in references(model).values()}


def _records(plan: Plan) -> list[Input]:
    return [model for entry in plan.sections for model in (entry.section, *entry.pipes)]


def _stored(connection: Connection, project_id: str, kinds: Collection[str]) -> list[Input]:
    parts = load_tree(connection, project_id, kinds).parts.values()
    return [part.model() for part in parts if part.kind in kinds]


def _used(connection: Connection, project_id: str, refs: Collection[Ref]) -> set[Ref]:
    """Those of `refs` that the stored project uses. Pipes are read only for a series.

    A table of minimums always counts, since it can apply without being named.
    """
    if not refs:
        return set()
    kinds = PLAN_KINDS if any(shelf == "series" for shelf, _ in refs) else ("section",)
    named = _used_by(_stored(connection, project_id, (*kinds, *_OTHER_USERS)))
    return {ref for ref in refs if ref in named or ref[0] == _MINIMUMS}


def offered_catalog(connection: Connection, tree: Tree, *shelves: str) -> Catalog:
    """What the project's selects offer, each entry with the values that choosing it gives.

    If `shelves` are named, the others stay as the project has them.
    """
    office = {
        (own.shelf, own.key): None if own.retired else own.entry
        for own in shelf_entries(connection, *(shelves or Catalog.model_fields))
    }
    differing = [ref for ref, new in office.items() if tree.catalog.find(ref) not in (None, new)]
    kept = _used(connection, tree.id, differing)
    shipped_since = {
        (shelf, key): entry
        for shelf in shelves or Catalog.model_fields
        for key, entry in builtin_catalog().shelf(shelf).items()
        if key not in tree.catalog.shelf(shelf)
    }
    following = {ref: new for ref, new in office.items() if ref not in kept}
    return tree.catalog.with_entries({**shipped_since, **following})


class Adopter:
    """Copies the office's entries into a project as they are chosen, each at most once.

    So too an entry that Kaltplan has shipped only since the project was made.
    """

    def __init__(self, change: Change) -> None:
        self._change = change
        self._seen: set[Ref] = set()

    def adopt(self, model: Input, changed: Collection[str]) -> None:
        change = self._change
        for name, ref in references(model).items():
            own = change.get(Catalog).find(ref)
            if ref in self._seen or (own is not None and name not in changed):
                continue
            self._seen.add(ref)
            if own is None and (shipped := builtin_catalog().find(ref)):
                change.add(change.get(Catalog).with_entries({ref: shipped}))
                continue
            office = find_entry(change.connection, *ref)
            if office is None or office.entry == own:
                continue
            if own is None or not _used(change.connection, change.project_id, [ref]):
                change.add(change.get(Catalog).with_entries({ref: office.entry}))


def keep_what_is_used(change: Change) -> None:
    """After the copy has been put back to an earlier state: entries still in use stay in it.

    Raises `InputError` if a pipe's DN is not in its series as it was then.
    """
    stored = load_tree(change.connection, change.project_id, (*PLAN_KINDS, *_OTHER_USERS))
    change.load(stored.parts)
    parts = (change.part(part.id) for part in stored.parts.values() if part.kind != "catalog")
    models = [part.model() for part in parts if part]
    catalog = change.get(Catalog)
    lost = sorted(ref for ref in _used_by(models) if catalog.find(ref) is None)
    catalog = catalog.with_entries({ref: stored.catalog.find(ref) for ref in lost})
    if error := _lost_sizes(models, catalog):
        raise error
    change.add(catalog)


def _lost_sizes(models: Iterable[Input], catalog: Catalog) -> InputError | None:
    lost = []
    for pipe in (model for model in models if isinstance(model, Pipe)):
        try:
            outer_diameter_mm(pipe, catalog)
        except InputError:
            lost.append(pipe)
    if not lost:
        return None
    dns = tuple(str(dn) for dn in sorted({pipe.dn for pipe in lost if pipe.dn}))
    return InputError("catalog_dn_lost", dns=dns, n=len(lost))


class ItemRow(NamedTuple):
    """An item as a row among the pipes."""

    pipe: Item
    size_label: Message
    thickness_mm: float | None
    governed_by: str | None


def _rows(sized: SizedSection) -> list[SizedPipe | ItemRow]:
    items = (ItemRow(s.item, s.size_label, s.thickness_mm, s.governed_by) for s in sized.items)
    return [*sized.pipes, *items]


@dataclass(frozen=True)
class Effect:
    section: Section
    before: SizedPipe | ItemRow
    after: SizedPipe | ItemRow

    @property
    def changes(self) -> bool:
        return self.before.thickness_mm != self.after.thickness_mm


@dataclass(frozen=True)
class Update:
    """An entry that the project uses, and that the office has with other values."""

    shelf: str
    key: str
    old: Entry
    new: Entry
    is_new: bool = False
    """A table of minimums that the project lacks, and that would apply in it. `old` is `new`."""

    def stamp(self, revision: int) -> str:
        """Stands for both sides as they were shown."""
        return f"{revision}-{hashlib.sha256(self.new.model_dump_json().encode()).hexdigest()}"

    def applied_to(self, catalog: Catalog) -> Catalog:
        return catalog.with_entries({(self.shelf, self.key): self.new})

    def obstacle(self, plan: Plan) -> InputError | None:
        return _lost_sizes(_records(plan), self.applied_to(plan.catalog))

    def _touches(self, *models: Input) -> bool:
        return (self.shelf, self.key) in _used_by(models)

    def _is_in_force(self, section: Section, plan: Plan) -> bool:
        """Before the update or after it."""
        catalogs = (plan.catalog, self.applied_to(plan.catalog)) if self.shelf == _MINIMUMS else ()
        ref = self.shelf, self.key
        return any(ref in _tables_in_force(section, plan, catalog) for catalog in catalogs)

    def effects(self, plan: Plan) -> list[Effect]:
        """On each pipe and item concerned, changes first. There must be no `obstacle`."""
        sections = (
            SectionPlan(
                e.section,
                e.pipes
                if self._is_in_force(e.section, plan)
                else tuple(p for p in e.pipes if self._touches(e.section, p)),
                e.items if self._touches(e.section) else (),
            )
            for e in plan.sections
        )
        plan = replace(plan, sections=tuple(e for e in sections if e.pipes or e.items))
        before = size_project(plan)
        after = size_project(replace(plan, catalog=self.applied_to(plan.catalog)))
        found = (
            Effect(old.section, *pair)
            for old, new in zip(before.sections, after.sections, strict=True)
            for pair in zip(_rows(old), _rows(new), strict=True)
        )
        return sorted(found, key=lambda effect: not effect.changes)


def _unnamed_tables(connection: Connection, plan: Plan) -> set[Ref]:
    """The minimums that apply in the project, and those that would with the office's values."""
    active = in_use(connection, MinimumTable)
    if not (active or plan.catalog.minimums):
        return set()
    newest = plan.catalog.with_entries({(_MINIMUMS, key): one for key, one in active.items()})
    return {
        ref
        for entry in plan.sections
        for catalog in (plan.catalog, newest)
        for ref in _tables_in_force(entry.section, plan, catalog)
    }


def updates(connection: Connection, plan: Plan) -> list[Update]:
    office = office_catalog(connection, retired=True)
    used = _used_by([*_records(plan), *_stored(connection, plan.project.id, _OTHER_USERS)])
    used |= _unnamed_tables(connection, plan)
    pairs = ((ref, plan.catalog.find(ref), office.find(ref)) for ref in sorted(used))
    return [
        Update(*ref, old or new, new, is_new=old is None)
        for ref, old, new in pairs
        if new and old != new and (old or ref[0] == _MINIMUMS)
    ]


def take_update(change: Change, ref: Ref, stamp: str) -> None:
    """Raises `InputError` if the project or the entry is no longer as it was shown."""
    plan = load_tree(change.connection, change.project_id, PLAN_KINDS).plan()
    update = next((u for u in updates(change.connection, plan) if (u.shelf, u.key) == ref), None)
    if update is None or update.stamp(change.revision) != stamp:
        raise InputError("catalog_update_stale")
    if error := update.obstacle(plan):
        raise error
    change.add(update.applied_to(plan.catalog))
