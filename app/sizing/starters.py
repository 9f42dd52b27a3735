"""What a new section and a new pipe hold before the planner has typed anything."""

import re
from collections.abc import Sequence
from typing import get_args

from app.catalog.catalog import builtin_catalog
from app.sizing.model import Pipe, Section, SectionPlan
from app.sizing.services import new_section
from app.text.words import Country

START_CLIMATE = {"ambient_c": 20.0, "rh_percent": 60.0, "medium_c": 6.0}
"""Chilled water in the guide's first climate."""


def next_pipe(pipes: Sequence[Pipe]) -> Pipe:
    """The last pipe's size, under the next free tag: L07 is followed by L08."""
    if not pipes:
        return Pipe(tag="L01", dn=50)
    last, taken = pipes[-1], {pipe.tag for pipe in pipes}
    tag = ""
    if match := re.fullmatch(r"(.{0,180}?)(\d{1,9})", last.tag):
        stem, digits = match.groups()
        numbers = range(int(digits) + 1, int(digits) + len(pipes) + 2)
        tag = next(t for t in (f"{stem}{n:0{len(digits)}}" for n in numbers) if t not in taken)
    return Pipe(tag=tag, series=last.series, dn=last.dn, outer_diameter_mm=last.outer_diameter_mm)


def is_untouched(entry: SectionPlan) -> bool:
    """Whether it is as `first_section` made it, apart from its name."""
    unnamed = {"id", "name"}

    def content(plan: SectionPlan) -> list[object]:
        return [one.model_dump(exclude=unnamed) for one in (plan.section, *plan.pipes, *plan.items)]

    starts = (first_section("-", country=country) for country in (None, *get_args(Country)))
    return any(content(entry) == content(fresh) for fresh in starts)


def first_section(
    name: str, project_pipes: Sequence[Pipe] = (), country: Country | None = None
) -> SectionPlan:
    """Chilled water as the country builds it; without a country, the guide's case."""
    if country:
        section = new_section({"name": name}, country, builtin_catalog())
    else:
        section = Section.model_validate({"name": name, **START_CLIMATE})
    return SectionPlan(section, (next_pipe(project_pipes),))
