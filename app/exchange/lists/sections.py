"""Gathering the pipes of a list into sections."""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from app.catalog.catalog import Catalog, pick
from app.exchange.lists.choices import Choices, YearChoice
from app.exchange.lists.result import ReadSection
from app.exchange.lists.services import use_of
from app.exchange.lists.table import Remark
from app.exchange.lists.vocabulary import PLACES, named_in
from app.sizing.model import CUSTOM_BARRIER, Item, Pipe, Project, Section, SectionPlan
from app.sizing.section.step1_basis import barrier_fields
from app.sizing.section.steps import size_entry
from app.sizing.section.year_air import GIVEN_BY_YEAR
from app.sizing.services import COOLEST_HEATING_C, new_section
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
    "service",
    "warm_medium_c",
    "mean_ambient_c",
    "two_layers",
    "support_spacing_m",
    "energy_rule",
    "legal_rule",
    "warm_legal_rule",
    "legal_waiver",
)
_FILLED = (*SECTION_ROLES, "surface_limit_c")
_EVIDENCE = ("fluid", "has_return")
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
    items: list[tuple[int, Item]] = field(default_factory=list)
    coldest_c: float | None = None
    as_drinking: Section | None = None
    """The other reading, where the list leaves the service open."""


class Sections:
    def __init__(
        self, catalog: Catalog, note: Callable[..., None], choices: Choices | None = None
    ) -> None:
        self._catalog, self._note, self._choices = catalog, note, choices or Choices()
        self._by_values: dict[tuple[Any, ...], Group] = {}
        self._by_fields: dict[tuple[str, bool], Group] = {}
        self.remarks: list[Remark] = []
        """On the services; `finished` makes them."""

    def group(self, values: Mapping[str, Any], fill: Mapping[str, Any]) -> Group:
        """The section for a row's values, by role. Raises `InputError`."""
        key = tuple(map(values.get, (*SECTION_ROLES, *_EVIDENCE)))
        if key not in self._by_values:
            if isinstance(values.get("medium_c"), int | float):
                values = {**values, "medium_c": (values["medium_c"],)}
            self._by_values[key] = self._group(values, fill)
        return self._by_values[key]

    def _group(self, values: Mapping[str, Any], fill: Mapping[str, Any]) -> Group:
        use = use_of(values, fill)
        derived = ("service", "medium_c", "warm_medium_c")
        given = {r: values[r] for r in SECTION_ROLES if r in values and r not in derived}
        given |= use.temperatures
        if values.get("service") == (use.service or ""):
            given["service"] = use.service
        section = self._section(given, fill, use.service, use.is_stated)
        new = Group(section, coldest_c=min(values.get("medium_c", ()), default=None))
        if use.is_open:
            new.as_drinking = self._section(given, fill, "drinking_cold", is_stated=False)
        same = section.model_dump_json(exclude={"id", "proposed"}), use.is_open
        group = self._by_fields.setdefault(same, new)
        marks = {name: True for name in group.section.proposed if name in section.proposed}
        group.section = group.section.model_copy(update={"proposed": marks})
        group.supplied.update(name for role in given for name in _FIELDS.get(role, (role,)))
        return group

    def _section(
        self, given: dict[str, Any], fill: Mapping[str, Any], service: str | None, is_stated: bool
    ) -> Section:
        fields = {role: value for role, value in fill.items() if role in _FILLED}
        if service == "changeover" and fields.get("medium_c", 0) >= COOLEST_HEATING_C:
            warm_c = fields.pop("medium_c")
            fields |= {} if "medium_c" in given else {"warm_medium_c": warm_c}
        fields |= given | {"service": service}
        fields.pop("barrier", None)
        fields.pop("nominal_sd_m", None)
        fields |= self._barrier(given) or self._barrier(fill) or {}
        marks = {} if is_stated else {"service": True}
        if self._choices.cold_material and service != "heating" and "material" not in fields:
            fields["material"], marks["material"] = self._choices.cold_material, True
        room = fields.get("room", "")
        if "place" not in fields and (place := named_in(room, PLACES)) not in (None, "visible"):
            fields["place"] = place
            self._note("place_from_room", level="info")
        has_climate = "ambient_c" in given and ("rh_percent" in given or service == "heating")
        fields["outdoor_climate"] = has_climate and fields.get("place") == "outdoors"
        if self._choices.year and service != "heating":
            fields = self._under_year(fields, self._choices.year)
        names = ", ".join(filter(None, (fields.get("system"), room)))
        name = fields.pop("section", "") or names[:200]
        section = new_section(fields | {"name": name or "-"}, self._choices.country, self._catalog)
        pick(self._catalog.materials, section.material, "material")
        pick(self._catalog.jackets, section.jacket, "jacket")
        name = name or _conditions(vars(section))
        return section.model_copy(update={"name": name, "proposed": marks | section.proposed})

    def _under_year(self, fields: dict[str, Any], choice: YearChoice) -> dict[str, Any]:
        """The fixed climate, which a section always has, is that of the year's warmest hour."""
        if not fields.keys().isdisjoint(GIVEN_BY_YEAR):
            self._note("air_from_year", level="info")
        hours = pick(self._catalog.years, choice.climate_year, "climate_year").hours
        at = hours.air_c.argmax()
        return {
            **{name: value for name, value in fields.items() if name not in GIVEN_BY_YEAR},
            **choice.model_dump(exclude={"room_c"} if fields.get("place") == "outdoors" else None),
            "ambient_c": float(hours.air_c[at]),
            "rh_percent": max(float(hours.rh_percent[at]), 1.0),
        }

    def _thickness(self, section: Section, group: Group) -> float:
        """Summed over the group's pipes."""
        plan = SectionPlan(section, tuple(pipe for _, pipe, _ in group.members))
        sized = size_entry(plan, Project(name="-", country=self._choices.country), self._catalog)
        return sum(one.sizing.thickness_mm or math.inf for one in sized.pipes)

    def _settle(self, group: Group) -> None:
        """Takes the thicker of two readings, and remarks on what was assumed."""
        section, other = group.section, group.as_drinking
        values: dict[str, Any] = {"name": section.name}
        if other:
            group.section = max(section, other, key=lambda one: self._thickness(one, group))
            code = f"service_open.{group.section.service}"
        elif section.changes_over and section.proposed.keys() & {"medium_c", "warm_medium_c"}:
            code = "service_one_season"
            values |= {"cold": section.medium_c, "warm": section.warm_medium_c}
        else:
            return
        self.remarks.append(
            Remark(code=code, values=values, row=(group.members or group.items)[0][0])
        )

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
        groups = [group for group in self._by_fields.values() if group.members or group.items]
        for group in groups:
            self._settle(group)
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
            rows, pipes, pipe_supplied = tuple(zip(*group.members, strict=True)) or ((), (), ())
            items = tuple(item for _, item in group.items)
            plan = SectionPlan(group.section.model_copy(update={"name": name}), pipes, items)
            supplied = frozenset(group.supplied)
            sections.append(ReadSection(plan, rows, supplied, pipe_supplied, group.coldest_c))
        return tuple(sections)


def _conditions(fields: Mapping[str, Any]) -> str:
    if fields["climate_year"]:
        return "{medium_c:g} °C".format_map(fields)
    if fields["service"] == "heating":
        return "{medium_c:g} °C, {ambient_c:g} °C".format_map(fields)
    return "{medium_c:g} °C, {ambient_c:g} °C/{rh_percent:g} %".format_map(fields)
