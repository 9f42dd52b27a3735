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
from app.store.change import Change, differences
from app.store.database import NotFoundError
from app.store.kinds import KINDS, read_path, with_path
from app.text.fields import Input, input_errors
from app.text.problems import InputError

SIZE_FIELDS = ("series", "dn", "outer_diameter_mm")
"""Of a pipe, these are stored together or not at all: half of a new size is a third size."""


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

    @property
    def is_size(self) -> bool:
        return self.path in SIZE_FIELDS and KINDS[self.kind].model in (Pipe, Component)

    @property
    def unit(self) -> "Address":
        """The same for all fields that stand or fall together."""
        return self._replace(path="dn") if self.is_size else self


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
    side_effects: dict[Address, tuple[Any, Any]] = field(default_factory=dict)
    """The old and new value of all that an undo must put back besides the edited fields."""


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


def apply_edits(
    change: Change,
    edits: Iterable[Edit],
    unreadable: Iterable[Address] = (),
    undone: Iterable[Edit] = (),
) -> Outcome:
    """Store every edit that is valid and not stale; one bad field does not hold up the others.

    `unreadable` are fields whose text gave no value. `undone` takes back the side effects of an
    earlier edit of a section, as far as nobody has changed those fields since.
    """
    by_part: defaultdict[tuple[str, str], list[Edit]] = defaultdict(list)
    held, undone = {address.unit for address in unreadable}, list(undone)
    for edit in edits:
        if edit.address.unit not in held:
            by_part[edit.address[:2]].append(edit)
    catalog_id = KINDS["catalog"].part_id(change.project_id)
    edited = (KINDS[kind].part_id(owner) for kind, owner in by_part)
    change.load([change.project_id, catalog_id, *edited])
    outcome, checker = Outcome(), Checker(change)
    for (kind, owner_id), group in by_part.items():
        try:
            _PartEditor(change, checker, kind, owner_id, outcome).edit(group, undone)
        except NotFoundError:
            outcome.errors |= {edit.address: InputError("part_gone") for edit in group}
    return outcome


class _PartEditor:
    def __init__(
        self, change: Change, checker: Checker, name: str, owner_id: str, outcome: Outcome
    ) -> None:
        self._change, self._checker, self._outcome = change, checker, outcome
        self._kind, self._owner_id = KINDS[name], owner_id
        self._at = partial(Address, name, owner_id)
        self._before = change.get(self._kind.model, owner_id)
        self._stored = self._before.model_dump(mode="json")
        single = self._kind.single
        self._parent_id = owner_id if single else change.require(name, owner_id).parent_id

    def edit(self, edits: list[Edit], undone: list[Edit]) -> None:
        stale = []
        for edit in edits:
            current = read_path(self._stored, edit.address.path)
            if current not in (edit.seen, edit.value):
                self._outcome.conflicts[edit.address] = current
                stale.append(edit.address.path)
        wanted = self._without({edit.address.path: edit.value for edit in edits}, stale)
        while wanted:
            tried = self._try(wanted)
            if not isinstance(tried, InputError):
                typed, model = tried
                if undone and len(wanted) == len(edits):
                    model = self._put_back(model, undone)
                self._store(wanted, typed, model)
                return
            culprits = [path for path in wanted if path.partition(".")[0] == tried.field]
            for path in culprits or [tried.field]:
                # Where one field's error makes another look wrong, the first says it all.
                self._outcome.errors.setdefault(self._at(path), tried)
            wanted = self._without(wanted, culprits) if culprits else self._innocent(wanted, tried)

    def _without(self, wanted: dict[str, Any], paths: Iterable[str]) -> dict[str, Any]:
        units = {self._at(path).unit for path in paths}
        return {path: value for path, value in wanted.items() if self._at(path).unit not in units}

    def _innocent(self, wanted: dict[str, Any], error: InputError) -> dict[str, Any]:
        """The edits without the one that makes an unedited field wrong; none if no one does."""
        for path in wanted:
            if rest := self._without(wanted, [path]):
                tried = self._try(rest)
                if not isinstance(tried, InputError) or tried.field != error.field:
                    return rest
        return {}

    def _checked(self, base: dict[str, Any], values: dict[str, Any]) -> Input:
        for path, value in values.items():
            base = with_path(base, path, value)
        model = self._kind.model.model_validate(base)
        self._checker.check(model, self._parent_id, values)
        return model

    def _try(self, wanted: dict[str, Any]) -> tuple[Input, Input] | InputError:
        """The part as typed, and with what follows from that."""
        try:
            model = typed = self._checked(self._stored, wanted)
            if isinstance(typed, Section) and isinstance(self._before, Section):
                get = self._change.get
                model = followed(self._before, typed, get(Project).country, get(Catalog))
                if model != typed:
                    self._checker.check(model, self._parent_id)
        except ValidationError as failure:
            return input_errors(self._kind.model, failure)[0]
        except InputError as error:
            return error
        return typed, model

    def _put_back(self, model: Input, undone: list[Edit]) -> Input:
        values = {
            address.path: value
            for address, seen, value in undone
            if address == self._at(address.path) and read_path(self._stored, address.path) == seen
        }
        try:
            return self._checked(model.model_dump(mode="json"), values)
        except (ValidationError, InputError):
            # They do not go with what has been changed since; what follows from the edit does.
            return model

    def _store(self, wanted: dict[str, Any], typed: Input, model: Input) -> None:
        self._change.replace(model, self._owner_id)
        at, outcome, saved = self._at, self._outcome, model.model_dump(mode="json")
        outcome.saved |= {at(path): read_path(saved, path) for path in wanted}
        if isinstance(model, Section):
            differing = (path for path, value in typed if value != getattr(model, path))
            outcome.followed |= {at(p): saved[p] for p in differing if p != "proposed"}
            outcome.proposed |= {at(p): p in model.proposed for p in get_args(Proposable)}
            changed = differences(self._stored, saved)
            outcome.side_effects |= {at(p): (a, b) for p, a, b in changed if p not in wanted}
