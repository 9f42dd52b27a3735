"""Projects from lists, and lists against projects."""

from dataclasses import replace

from app.catalog.catalog import builtin_catalog
from app.exchange.lists.choices import Choices, Fill
from app.exchange.lists.files import pasted_table
from app.exchange.lists.reading import interpret
from app.exchange.reimport.comparison import compare
from app.sizing.model import Plan, Project, SectionPlan

HEADER = "Leitung;System;Ort;Mediumtemperatur;DN;Länge"
ROWS = ("A;KW;Keller;6;50;10", "B;KW;Keller;6;80;20", "C;KW;Dach;6;25;5")
GERMAN_MM = [25, 25, 25, 19, 13, 51, 13, 13, 90, 60, 30]
"""K01 to H03 of the German building: the legal minimums, and step 2 for K04."""


def read(rows, header=HEADER, **choices):
    table = pasted_table("\n".join((header, *rows)))
    choices = {"fill": Fill(ambient_c=25, rh_percent=60)} | choices
    reading = interpret(table, Choices(**choices), builtin_catalog())
    assert reading.ready, reading
    return table, reading


def planned(rows=ROWS, section=None, pipe=None):
    """`section` and `pipe` are the planner's settings in the first of each."""
    plan = Plan(Project(name="P"), builtin_catalog(), read(rows)[1].plans)
    first, *rest = plan.sections
    pipes = (first.pipes[0].model_copy(update=pipe), *first.pipes[1:])
    own = section or {}
    marks = {name: True for name in first.section.proposed if name not in own}
    first = SectionPlan(first.section.model_copy(update=own | {"proposed": marks}), pipes)
    return replace(plan, sections=(first, *rest))


def compared(plan, rows, header=HEADER, **choices):
    return compare(plan, *read(rows, header, **choices))


def layout(sections):
    return {entry.section.name: [pipe.tag for pipe in entry.pipes] for entry in sections}
