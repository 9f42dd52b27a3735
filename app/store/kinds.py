"""A project is a tree of parts. Each part is one validated model, stored as JSON."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar, cast

from app.audit.model import Audit, Component, Measure, Photo
from app.catalog.catalog import Catalog
from app.sizing.calculators import calculators
from app.sizing.model import Acceptance, Item, Pipe, Project, Record, Section
from app.tender.award import Award
from app.tender.bids import Bid, BidSource
from app.tender.estimate import Equivalents
from app.tender.own_positions import OwnPosition, SectionPosition
from app.tender.positions import shortened
from app.tender.revision import Revision
from app.tender.specification import Specification, Terms
from app.text.fields import Input

M = TypeVar("M", bound=Input)
_LONGEST_LABEL = 200
"""A project file holds no longer one."""


@dataclass(frozen=True)
class Kind:
    name: str
    model: type[Input]
    parent: str | None
    editable: bool = True
    """Whether a form may change its fields."""
    on_record: bool = False
    """What was issued or received: no copy of the project takes it, and no restore undoes it."""

    @property
    def single(self) -> bool:
        """A model without an id exists once under its parent, with defaults until it is edited."""
        return not issubclass(self.model, Record)

    def part_id(self, owner_id: str) -> str:
        """The owner is the record itself, or the parent of a single part."""
        if not self.single:
            return owner_id
        return hashlib.sha256(f"{self.name}:{owner_id}".encode()).hexdigest()[:16]


CALCULATION_KINDS = {calculator.kind: calculator for calculator in calculators().values()}
KINDS: Mapping[str, Kind] = {
    kind.name: kind
    for kind in (
        Kind("project", Project, None),
        Kind("catalog", Catalog, "project", editable=False),
        Kind("terms", Terms, "project"),
        Kind("section", Section, "project"),
        Kind("specification", Specification, "section"),
        Kind("pipe", Pipe, "section"),
        Kind("item", Item, "section"),
        Kind("acceptance", Acceptance, "section", editable=False),
        Kind("own_position", OwnPosition, "project"),
        Kind("section_position", SectionPosition, "section"),
        Kind("equivalents", Equivalents, "project"),
        Kind("revision", Revision, "project", editable=False, on_record=True),
        Kind("bid", Bid, "revision", on_record=True),
        Kind("bid_source", BidSource, "bid", editable=False, on_record=True),
        Kind("award", Award, "bid", editable=False, on_record=True),
        Kind("audit", Audit, "project"),
        Kind("component", Component, "project"),
        Kind("measure", Measure, "component"),
        Kind("photo", Photo, "component"),
        *(Kind(name, one.stored_model, "project") for name, one in CALCULATION_KINDS.items()),
    )
}
PLAN_KINDS = ("section", "pipe", "item", "acceptance")
"""What has to be loaded to size a project."""
KIND_OF: Mapping[type[Input], Kind] = {kind.model: kind for kind in KINDS.values()}


def to_json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


_parse_catalog = lru_cache(maxsize=64)(Catalog.model_validate_json)


@lru_cache(maxsize=512)
def _parse(kind: str, part_id: str, data: str) -> Input:
    """Each keystroke reads the same section again, and the models are frozen."""
    fields = json.loads(data)
    if not KINDS[kind].single:
        fields["id"] = part_id
    return KINDS[kind].model.model_validate(fields)


class Part(NamedTuple):
    id: str
    parent_id: str | None
    kind: str
    position: int
    data: str

    @classmethod
    def of(cls, model: Input, parent_id: str | None, position: int = 0) -> "Part":
        kind = KIND_OF[type(model)]
        part_id = model.id if isinstance(model, Record) else kind.part_id(str(parent_id))
        return cls(part_id, parent_id, kind.name, position, model.model_dump_json(exclude={"id"}))

    @property
    def owner_id(self) -> str:
        return str(self.parent_id) if KINDS[self.kind].single else self.id

    def parse(self, model: type[M]) -> M:
        if model is Catalog:
            return cast(M, _parse_catalog(self.data))
        return cast(M, _parse(KIND_OF[model].name, self.id, self.data))

    def model(self) -> Input:
        return self.parse(KINDS[self.kind].model)

    def fields(self) -> dict[str, Any]:
        """Its JSON values, with the defaults of fields that it was stored without."""
        return self.model().model_dump(mode="json", exclude={"id"})

    @property
    def label(self) -> str:
        fields = json.loads(self.data)
        if self.kind == "award":
            return shortened(" ".join(fields["reason"].split()), _LONGEST_LABEL)
        return str(
            fields.get("name")
            or fields.get("tag")
            or (self.kind == "acceptance" and fields["reason"])
            or ""
        )


def read_path(fields: Mapping[str, Any], path: str) -> Any:
    """A field, or with `field.key` one value of a dict field."""
    name, _, key = path.partition(".")
    return fields[name].get(key) if key else fields[name]


def with_path(fields: Mapping[str, Any], path: str, value: Any) -> dict[str, Any]:
    """A copy with one value changed. None takes a key out of a dict field."""
    name, _, key = path.partition(".")
    if key:
        value = {k: v for k, v in {**fields[name], key: value}.items() if v is not None}
    return {**fields, name: value}
