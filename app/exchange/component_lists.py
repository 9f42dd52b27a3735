"""An audit's components from pipes: a project's own, or those of a list.

The insulation that is there is surveyed on site, so what a list says about insulation is not read.
"""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from app.audit.model import Component
from app.catalog.catalog import Catalog
from app.exchange.lists.choices import Choices, Fill, Role
from app.exchange.lists.reading import interpret
from app.exchange.lists.result import Reading
from app.exchange.lists.table import Remark, Table
from app.exchange.lists.unread import QUESTIONS
from app.sizing.fittings import surveyed_count
from app.sizing.model import Pipe, Section

_UNREAD = (
    *("material", "barrier", "nominal_sd_m", "jacket", "set_thickness_mm", "reason", "cooled"),
    *("two_layers", "energy_rule", "legal_rule", "warm_legal_rule", "legal_waiver"),
    *("mean_ambient_c", "support_spacing_m", "listed_thickness_mm"),
)
_OF_SECTION = ("medium_c", "ambient_c", "rh_percent", "hours_per_year")
_STAND_INS = Fill(
    medium_c=0.123456,
    ambient_c=20.123456,
    rh_percent=50.123456,
    hours_per_year=8759,
    material="pir",
)
"""A section needs these and a component does not. They are odd, so that a row without a value is
not grouped with one that has it, and they never reach a component."""


def component_of(
    section: Section,
    pipe: Pipe,
    insulated: bool,
    known: Collection[str] = ("name", "medium_c", "hours_per_year"),
) -> Component:
    """`known` are the section's fields to take; a design climate is not the one found on site."""
    size = f"DN {pipe.dn}" if pipe.dn else f"Ø {pipe.outer_diameter_mm:g} mm"
    place = section.name if "name" in known else section.system or section.room
    fields: dict[str, Any] = {name: getattr(section, name) for name in _OF_SECTION if name in known}
    return Component(
        name=pipe.tag or f"{place[:180]} {size}".strip(),
        system=section.system,
        room=section.room,
        series=pipe.series,
        dn=pipe.dn,
        outer_diameter_mm=pipe.outer_diameter_mm,
        length_m=pipe.length_m or None,
        orientation="vertical" if pipe.vertical else "horizontal",
        bends=pipe.bends,
        insulated=insulated,
        bare_flanges=0 if insulated else surveyed_count(pipe, "flange"),
        bare_valves=0 if insulated else surveyed_count(pipe, "valve"),
        **fields,
    )


def read_components(
    table: Table, catalog: Catalog, insulated: bool
) -> tuple[Reading, list[Component]]:
    """In the list's order, and none at all if the reading has a problem."""
    choices = Choices(fill=_STAND_INS, hidden_rows="take", struck_rows="take", is_survey=True)
    reading = interpret(table, choices, catalog)
    unread: dict[int, Role] = {c.index: "ignore" for c in reading.columns if c.role in _UNREAD}
    systems = tuple(system.name for system in reading.systems) if table.from_model else None
    if unread or systems:
        choices = choices.model_copy(update={"roles": unread, "systems": systems})
        reading = interpret(table, choices, catalog)
    of_stand_ins = ("service_", "fill_under_other")
    remarks = tuple(r for r in reading.remarks if not r.code.startswith(of_stand_ins))
    # An audit has no preview to answer in, and each component is checked on site.
    asked = [p for p in reading.problems if p.cause.code in QUESTIONS.values()]
    if names := ", ".join(p.column.heading or p.column.letter for p in asked if p.column):
        remarks += (Remark(code="columns_unread", values={"names": names}),)
    problems = tuple(problem for problem in reading.problems if problem not in asked)
    reading = replace(reading, remarks=remarks, problems=problems)
    found = [
        (row, component_of(read.plan.section, pipe, insulated, read.supplied))
        for read in (() if reading.problems else reading.sections)
        for row, pipe in zip(read.rows, read.plan.pipes, strict=True)
    ]
    return reading, [component for _, component in sorted(found, key=lambda pair: pair[0])]
