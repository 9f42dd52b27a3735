"""What a new section and a new pipe hold before the planner has typed anything."""

from collections.abc import Sequence
from typing import get_args

from app.catalog.catalog import builtin_catalog
from app.sizing.model import Item, Pipe, Section, SectionPlan
from app.sizing.services import new_section
from app.sizing.tags import following_tags
from app.text.words import Country

START_CLIMATE = {"ambient_c": 20.0, "rh_percent": 60.0, "medium_c": 6.0}
"""Chilled water in the guide's first climate."""


def _first_pipe(taken: Sequence[str]) -> Pipe:
    """Always the same size: another section's last pipe says nothing about this one's."""
    last = [tag for tag in taken if tag][-1:]
    return Pipe(tag=following_tags(last, taken)[0] if last else "L01", dn=50)


def next_pipe(pipes: Sequence[Pipe], taken: Sequence[str] = ()) -> Pipe:
    """The last pipe's size, under the next tag that is not `taken`: L07 is followed by L08."""
    if not pipes:
        return _first_pipe(taken)
    last = pipes[-1]
    [tag] = following_tags([last.tag], [*taken, *(pipe.tag for pipe in pipes)])
    return Pipe(tag=tag, series=last.series, dn=last.dn, outer_diameter_mm=last.outer_diameter_mm)


def is_untouched(entry: SectionPlan) -> bool:
    """Whether it is as `first_section` made it, apart from its name."""
    unnamed = {"id", "name"}

    def content(plan: SectionPlan) -> list[object]:
        return [one.model_dump(exclude=unnamed) for one in (plan.section, *plan.pipes, *plan.items)]

    starts = (first_section("-", country=country) for country in (None, *get_args(Country)))
    return any(content(entry) == content(fresh) for fresh in starts)


def first_section(
    name: str, project_pipes: Sequence[Pipe | Item] = (), country: Country | None = None
) -> SectionPlan:
    """Chilled water as the country builds it; without a country, the guide's case."""
    if country:
        section = new_section({"name": name}, country, builtin_catalog())
    else:
        section = Section.model_validate({"name": name, **START_CLIMATE})
    return SectionPlan(section, (_first_pipe([one.tag for one in project_pipes]),))
