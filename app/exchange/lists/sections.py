"""Gathering the pipes of a list into sections."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from app.catalog.catalog import Catalog, pick
from app.exchange.lists.result import ReadSection
from app.exchange.lists.vocabulary import PLACES, named_in
from app.sizing.model import CUSTOM_BARRIER, Pipe, Section, SectionPlan
from app.sizing.section.step1_basis import barrier_fields
from app.text.fields import validated
from app.text.problems import InputError

SECTION_ROLES = (
    "section",
    "system",
    "room",
    "place",
    "medium_c",
    "ambient_c",
    "rh_percent",
    "material",
    "barrier",
    "nominal_sd_m",
    "jacket",
    "hours_per_year",
    "cooled",
)
_FIELDS = {
    "section": ("name",),
    "barrier": ("barrier", "custom_sd_m"),
    "nominal_sd_m": ("barrier", "custom_sd_m"),
}


@dataclass
class Group:
    section: Section
    supplied: set[str] = field(default_factory=set)
    members: list[tuple[int, Pipe, frozenset[str]]] = field(default_factory=list)


class Sections:
    def __init__(self, catalog: Catalog, note: Callable[..., None]) -> None:
        self._catalog, self._note = catalog, note
        self._by_values: dict[tuple[Any, ...], Group] = {}
        self._by_fields: dict[str, Group] = {}

    def group(self, values: Mapping[str, Any], fill: Mapping[str, Any]) -> Group:
        """The section for a row's values, by role. Raises `InputError`."""
        key = tuple(map(values.get, SECTION_ROLES))
        if key not in self._by_values:
            given = {role: values[role] for role in SECTION_ROLES if role in values}
            section = self._section(given, fill)
            same = section.model_dump_json(exclude={"id"})
            group = self._by_values[key] = self._by_fields.setdefault(same, Group(section))
            group.supplied.update(name for role in given for name in _FIELDS.get(role, (role,)))
        return self._by_values[key]

    def _section(self, given: dict[str, Any], fill: Mapping[str, Any]) -> Section:
        catalog = self._catalog
        fields = {role: value for role, value in fill.items() if role in SECTION_ROLES} | given
        fields.pop("barrier", None)
        fields.pop("nominal_sd_m", None)
        material = pick(catalog.materials, fields.setdefault("material", "pir"), "material")
        pick(catalog.jackets, fields.setdefault("jacket", "non_metal"), "jacket")
        fields |= self._barrier(given) or self._barrier(fill) or {}
        if "barrier" not in fields:
            fields |= barrier_fields(100 if material.needs_barrier else 0, catalog)
        room = fields.get("room", "")
        if "place" not in fields and (place := named_in(room, PLACES)) not in (None, "visible"):
            fields["place"] = place
            self._note("place_from_room", level="info")
        names = ", ".join(filter(None, (fields.get("system"), room)))
        name = fields.pop("section", "") or names[:200] or _conditions(fields)
        return validated(Section, fields | {"name": name})

    def _barrier(self, values: Mapping[str, Any]) -> Mapping[str, Any] | None:
        barrier, sd_m = values.get("barrier"), values.get("nominal_sd_m")
        if isinstance(barrier, float):
            return barrier_fields(barrier, self._catalog)
        if barrier == CUSTOM_BARRIER and sd_m is None:
            raise InputError("list_sd_missing", "barrier")
        if barrier and barrier != CUSTOM_BARRIER:
            pick(self._catalog.barriers, barrier, "barrier")
            return {"barrier": barrier}
        return None if sd_m is None else barrier_fields(sd_m, self._catalog)

    def finished(self) -> tuple[ReadSection, ...]:
        """In the order of their first pipes. Equal names get their conditions, then a number."""
        groups = [group for group in self._by_fields.values() if group.members]
        uses = Counter(group.section.name for group in groups)
        seen: Counter[str] = Counter()
        sections = []
        for group in groups:
            name = group.section.name
            conditions = _conditions(vars(group.section))
            if uses[name] > 1 and name != conditions:
                name = f"{name[:140]} ({conditions})"
            seen[name] += 1
            if seen[name] > 1:
                name = f"{name[:190]} {seen[name]}"
            rows, pipes, pipe_supplied = zip(*group.members, strict=True)
            plan = SectionPlan(group.section.model_copy(update={"name": name}), pipes)
            sections.append(ReadSection(plan, rows, frozenset(group.supplied), pipe_supplied))
        return tuple(sections)


def _conditions(fields: Mapping[str, Any]) -> str:
    return "{medium_c:g} °C, {ambient_c:g} °C/{rh_percent:g} %".format_map(fields)
