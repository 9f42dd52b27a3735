"""Which section each pipe of a newer list belongs to."""

from collections.abc import Collection, Sequence

from app.exchange.lists.result import ReadSection
from app.exchange.reimport.fields import CLIMATE, OWN_SETTINGS, Difference, differing, values_of
from app.sizing.model import Plan, Section, new_id
from app.sizing.section.year_air import GIVEN_BY_YEAR, year_air
from app.sizing.services import followed
from app.text.problems import InputError


def decided(read: ReadSection) -> list[str]:
    """The section's fields that this list decides."""
    own = ("name", *OWN_SETTINGS)
    return [name for name in Section.model_fields if name in read.supplied and name not in own]


def _held(old: Section, read: ReadSection) -> set[str]:
    """The fields in which the list differs from `old` only by how it is read."""
    new, held = read.plan.section, set()
    if "service" not in read.supplied or new.service is None:
        if not old.changes_over and new.service == "changeover":
            held.add("warm_medium_c")
        if old.service != "heating" and old.medium_c == read.coldest_c:
            held.add("medium_c")
    if old.service is None and (old.energy_rule, new.energy_rule) == (None, "guide"):
        held |= set() if new.service and "service" in read.supplied else {"energy_rule"}
    return held


class Sections:
    """The project's sections as they will be, and the one that each listed pipe belongs to."""

    def __init__(self, plan: Plan) -> None:
        self.all = {entry.section.id: entry.section for entry in plan.sections}
        self.origins: dict[str, str] = {}
        self._old = dict(self.all)
        self._country, self._catalog = plan.project.country, plan.catalog
        self._names = {section.name for section in self.all.values()}
        self._split: dict[tuple[str, tuple[Difference, ...]], str] = {}

    def _add(self, section: Section, name: str) -> str:
        free, number = name, 1
        while free in self._names:
            number += 1
            free = f"{name[:190]} ({number})"
        self._names.add(free)
        added = section.model_copy(update={"id": new_id(), "name": free})
        self.all[added.id] = added
        return added.id

    def _existing(self, wanted: Section, fields: Collection[str]) -> list[str]:
        values = values_of(wanted, fields)
        return [key for key in self._old if values_of(self.all[key], fields) == values]

    def follow(self, groups: Sequence[tuple[Section, ReadSection]], has_gone: set[str]) -> None:
        """Change a section in place if the list changes it for all of its listed pipes."""
        staying = {old.id for old, read in groups if not self._changes(old, read)}
        for old, read in groups:
            if old.id in staying:
                continue
            wanted = self._wanted(old, read)
            moves = (old.system, old.room) != (wanted.system, wanted.room)
            if not moves or not (old.id in has_gone or self._home(old, read)):
                self.all[old.id] = wanted
                staying.add(old.id)

    def _from_its_year(self, old: Section, new: Section) -> set[str]:
        """The fields in which a list repeats what a climate year gives, as an export does."""
        if not (old.climate_year and old.uses_year):
            return set()
        air = year_air(self._catalog.years[old.climate_year], old.room_c, old.months)
        derived = air.design(old) if air else old
        return {name for name in GIVEN_BY_YEAR if getattr(derived, name) == getattr(new, name)}

    def _changes(self, old: Section, read: ReadSection) -> tuple[Difference, ...]:
        held = _held(old, read) | self._from_its_year(old, read.plan.section)
        return differing(old, read.plan.section, (f for f in decided(read) if f not in held))

    def _wanted(self, old: Section, read: ReadSection) -> Section:
        """`old` with the list's changes, which its proposals follow as they do on screen."""
        changes = {d.field: d.new for d in self._changes(old, read)}
        if not changes:
            return old
        stated = decided(read)
        marks = {name: True for name in old.proposed if name not in stated}
        edited = old.model_copy(update=changes | {"proposed": marks})
        try:
            section = followed(old, edited, self._country, self._catalog)
        except InputError as error:
            if error.field not in ("warm_medium_c", "mean_ambient_c"):
                raise
            # The list contradicts a value of the planner's. The preview shows that it goes.
            section = edited.model_copy(update={error.field: None})
            stated = [name for name in stated if name != error.field]
        kept = {name: getattr(edited, name) for name in stated}
        if not changes.keys().isdisjoint(("place", "ambient_c", "rh_percent")):
            has_climate = (
                read.supplied >= {"ambient_c", "rh_percent"} or section.service == "heating"
            )
            is_given = has_climate and "ambient_c" in stated and section.place == "outdoors"
            kept["outdoor_climate"] = is_given
        return section.model_copy(update=kept)

    def _home(self, old: Section, read: ReadSection) -> str | None:
        """Another section that is what the list asks for. In another room, its climate counts."""
        wanted = self._wanted(old, read)
        climate = CLIMATE if wanted.room == old.room else ("medium_c",)
        return next(
            iter(self._existing(wanted, ["system", "room", *climate, *decided(read)])), None
        )

    def for_matched(self, old: Section, read: ReadSection) -> str:
        wanted = self._wanted(old, read)
        if "name" in read.supplied:
            named = self._existing(read.plan.section, ["name", *decided(read)])
            if named and old.id not in named:
                return named[0]
        if self.all[old.id] == wanted:
            return old.id
        if home := self._home(old, read):
            return home
        key = old.id, self._changes(old, read)
        if key not in self._split:
            self._split[key] = self._add(wanted, read.plan.section.name)
            self.origins[self._split[key]] = old.id
        return self._split[key]

    def for_new(self, read: ReadSection, siblings: Sequence[str]) -> str:
        """With the pipes that the list puts beside it, unless it is unclear where those are."""
        section = read.plan.section
        named = ["name"] if "name" in read.supplied else []
        fields = ["system", "room", *named, *decided(read)]
        found = list(siblings) or self._existing(section, fields)
        climate = values_of(section, CLIMATE)
        for key in found:
            if values_of(self.all[key], CLIMATE) == climate:
                return key
        is_named = siblings or section.system or section.room or named
        return found[0] if len(found) == 1 and is_named else self._add(section, section.name)
