"""Saving single fields, so that a stale page never overwrites a newer value.

Each edit brings the value that its author saw. If the stored value is another by now, the edit is
a conflict and is not stored. Edits of different fields never conflict.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple, get_args

from pydantic import ValidationError

from app.audit.model import Component, Measure
from app.audit.site import check_entry
from app.catalog.catalog import Catalog
from app.sizing.model import Item, Pipe, Project, Proposable, Section, SectionPlan
from app.sizing.section.items.steps import item_thickness_error
from app.sizing.section.results import SizedSection
from app.sizing.section.step1_basis import outer_diameter_mm, resolve
from app.sizing.section.steps import set_thickness_error, size_entry
from app.sizing.services import followed
from app.store.catalog.copy import Adopter, keep_what_is_used
from app.store.change import Change
from app.store.database import NotFoundError
from app.store.kinds import KINDS, read_path, with_path
from app.text.fields import Input, input_errors
from app.text.problems import InputError


class Address(NamedTuple):
    """One field of one part. As text it is the name of its input."""

    kind: str
    owner_id: str
    path: str

    def __str__(self) -> str:
        return ".".join(self)

    @property
    def part_id(self) -> str:
        return KINDS[self.kind].part_id(self.owner_id)


class Edit(NamedTuple):
    address: Address
    seen: Any
    value: Any


@dataclass
class Outcome:
    """What became of each edit: its stored value, its error, or the value that it ran into."""

    saved: dict[Address, Any] = field(default_factory=dict)
    errors: dict[Address, InputError] = field(default_factory=dict)
    conflicts: dict[Address, Any] = field(default_factory=dict)
    followed: dict[Address, Any] = field(default_factory=dict)
    """The fields of sections that have changed along with an edit."""
    proposed: dict[Address, bool] = field(default_factory=dict)
    """Whether each field of an edited section that can hold a proposal now does."""


class Checker:
    """What a model cannot check alone, because it takes the catalogue or the section.

    An entry of the office's catalogue that a model names is copied into the project first.
    """

    def __init__(self, change: Change) -> None:
        self._change = change
        self._adopter = Adopter(change)
        self._sized: dict[object, SizedSection] = {}

    def check(self, model: Input, parent_id: str | None, changed: Collection[str] = ()) -> None:
        self._adopter.adopt(model, changed)
        if isinstance(model, Catalog):
            keep_what_is_used(self._change)
        elif isinstance(model, Section):
            resolve(model, self._change.get(Catalog))
        elif isinstance(model, Pipe):
            diameter_mm = outer_diameter_mm(model, self._change.get(Catalog))
            if model.set_thickness_mm is not None and "set_thickness_mm" in changed:
                sized = self._size(model, str(parent_id), diameter_mm)
                if error := set_thickness_error(
                    sized.basis, sized.sizings[0], model.set_thickness_mm
                ):
                    raise error
        elif isinstance(model, Item) and "set_thickness_mm" in changed:
            self._check_item(model, str(parent_id))
        elif isinstance(model, Component | Measure):
            check_entry(model, self._change.get(Catalog), changed)

    def _check_item(self, item: Item, section_id: str) -> None:
        if item.set_thickness_mm is None:
            return
        get = self._change.get
        entry = SectionPlan(get(Section, section_id), (), (item,))
        sized = size_entry(entry, get(Project), get(Catalog))
        if error := item_thickness_error(sized.basis, sized.items[0].sizing, item.set_thickness_mm):
            raise error

    def _size(self, pipe: Pipe, section_id: str, diameter_mm: float) -> SizedSection:
        key = section_id, pipe.series, diameter_mm, pipe.set_thickness_mm
        if key not in self._sized:
            get = self._change.get
            entry = SectionPlan(get(Section, section_id), (pipe,))
            self._sized[key] = size_entry(entry, get(Project), get(Catalog))
        return self._sized[key]


def apply_edits(change: Change, edits: Iterable[Edit]) -> Outcome:
    """Store every edit that is valid and not stale; one bad field does not hold up the others."""
    by_part: defaultdict[tuple[str, str], list[Edit]] = defaultdict(list)
    for edit in edits:
        by_part[edit.address[:2]].append(edit)
    catalog_id = KINDS["catalog"].part_id(change.project_id)
    edited = (KINDS[kind].part_id(owner) for kind, owner in by_part)
    change.load([change.project_id, catalog_id, *edited])
    outcome, checker = Outcome(), Checker(change)
    for (kind, owner_id), group in by_part.items():
        try:
            _edit_part(change, checker, kind, owner_id, group, outcome)
        except NotFoundError:
            outcome.errors |= {edit.address: InputError("part_gone") for edit in group}
    return outcome


def _edit_part(
    change: Change, checker: Checker, name: str, owner_id: str, edits: list[Edit], outcome: Outcome
) -> None:
    kind = KINDS[name]
    before = change.get(kind.model, owner_id)
    stored = before.model_dump(mode="json")
    parent_id = owner_id if kind.single else change.require(name, owner_id).parent_id
    wanted: dict[str, Any] = {}
    for edit in edits:
        current = read_path(stored, edit.address.path)
        if current in (edit.seen, edit.value):
            wanted[edit.address.path] = edit.value
        else:
            outcome.conflicts[edit.address] = current

    while wanted:
        fields = stored
        for path, value in wanted.items():
            fields = with_path(fields, path, value)
        try:
            model = kind.model.model_validate(fields)
            checker.check(model, parent_id, wanted)
            typed = model
            if isinstance(model, Section) and isinstance(before, Section):
                model = followed(before, model, change.get(Project).country, change.get(Catalog))
                if model != typed:
                    checker.check(model, parent_id)
        except (ValidationError, InputError) as failure:
            error = (
                failure if isinstance(failure, InputError) else input_errors(kind.model, failure)[0]
            )
            culprits = [path for path in wanted if path.partition(".")[0] == error.field]
            for path in culprits or [error.field]:
                # Where one field's error makes another look wrong, the first says it all.
                outcome.errors.setdefault(Address(name, owner_id, path), error)
            wanted = {p: v for p, v in wanted.items() if p not in culprits} if culprits else {}
        else:
            change.replace(model, owner_id)
            saved = model.model_dump(mode="json")
            outcome.saved |= {Address(name, owner_id, p): read_path(saved, p) for p in wanted}
            if isinstance(model, Section):
                at = partial(Address, name, owner_id)
                differing = (path for path, value in typed if value != getattr(model, path))
                outcome.followed |= {at(p): saved[p] for p in differing if p != "proposed"}
                outcome.proposed |= {at(p): p in model.proposed for p in get_args(Proposable)}
            return
