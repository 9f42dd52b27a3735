"""A sized list as JSON, and as a table to read."""

import json
from collections.abc import Iterator

from app.exchange.rule_names import rules_in_force
from app.sizing.fittings import FITTINGS
from app.sizing.section.items.results import SizedItem
from app.sizing.section.pipe_results import SizedPipe
from app.sizing.section.results import SizedProject, SizedSection
from app.sizing.section.summary import summarise
from app.text.words import NO_VALUE, Words

_SECTION_FIELDS = {"name", "system", "room", "place", "medium_c", "ambient_c", "rh_percent"}
_SECTION_FIELDS |= {"material", "barrier", "jacket", "service", "warm_medium_c", "mean_ambient_c"}
_PIPE_FIELDS = {"tag", "series", "dn", "length_m", "vertical", *FITTINGS}
_COLUMNS = {
    "tag": "<",
    "size": "<",
    "length": ">",
    "floor": ">",
    "cold": ">",
    "thickness": ">",
    "governed": "<",
    "gain": ">",
    "wet": ">",
}


def json_text(sized: SizedProject) -> str:
    sections = [
        section.basis.section.model_dump(include=_SECTION_FIELDS)
        | _year_fields(section)
        | {
            "energy_rule": section.basis.energy_rule,
            "legal_rule": section.basis.legal_rule,
            "dew_point_c": round(section.basis.dew_point_c, 1),
            "pipes": [
                pipe.pipe.model_dump(include=_PIPE_FIELDS) | summarise(section, pipe).model_dump()
                for pipe in section.pipes
            ],
            "items": [_item_fields(item) for item in section.items],
        }
        for section in sized.sections
    ]
    return json.dumps({"total_length_m": sized.length_m, "sections": sections}, ensure_ascii=False)


def _year_fields(sized: SizedSection) -> dict[str, object]:
    if not (year := sized.basis.year):
        return {}
    return {
        "climate_year": year.source.file_name,
        "recorded_hours": year.covered_hours(),
        "whole_year": year.is_whole,
        **sized.section.model_dump(include={"wet_hours_allowed", "room_c"}),
    }


def _item_fields(sized: SizedItem) -> dict[str, object]:
    return {
        "tag": sized.item.tag,
        "shape": sized.item.shape,
        **sized.item.dimensions,
        "thickness_mm": sized.thickness_mm,
        "governed_by": sized.governed_by,
        "area_m2": round(sized.area_m2, 2),
    }


def total_text(sized: SizedProject, t: Words) -> str:
    total = t("command.total", count=sized.pipe_count, length=sized.length_m)
    if items := [item for section in sized.sections for item in section.items]:
        area_m2 = sum(item.area_m2 for item in items)
        total += "; " + t("proof.scope_items", items=len(items), area=area_m2)
    return total


def table_text(sized: SizedProject, t: Words) -> str:
    head = [t(f"command.column.{name}") for name in _COLUMNS]
    bodies = [
        [*(_cells(pipe, t) for pipe in one.pipes), *(_item_cells(item, t) for item in one.items)]
        for one in sized.sections
    ]
    rows = [head, *(row for body in bodies for row in body)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    shown = len(_COLUMNS) - (not any(one.basis.year for one in sized.sections))

    def line(cells: list[str]) -> str:
        fitted = list(zip(cells, _COLUMNS.values(), widths, strict=True))[:shown]
        return "  " + "  ".join(f"{cell:{side}{width}}" for cell, side, width in fitted)

    lines: list[str] = []
    for section, body in zip(sized.sections, bodies, strict=True):
        lines += [*_heading(section, t), line(head), *map(line, body), ""]
    return "\n".join([*lines, total_text(sized, t)])


def _heading(sized: SizedSection, t: Words) -> Iterator[str]:
    section, basis = sized.section, sized.basis
    yield section.name
    service = t(f"service.{section.service or 'none'}")
    yield t("command.service", service=service, rule=rules_in_force(basis))
    if basis.is_warm or section.changes_over:
        yield t.value(basis.summary)
        return
    values = {"medium": section.medium_c, "dew_point": basis.dew_point_c}
    if basis.year:
        name, allowed = basis.year.source.name, section.wet_hours_allowed
        yield t("command.year_conditions", year=name, n=allowed, **values)
        if section.room_c is not None:
            yield t("command.year_room", c=section.room_c)
    else:
        yield t("command.conditions", air=section.ambient_c, humidity=section.rh_percent, **values)
    yield t(
        "command.system",
        material=basis.material.name,
        sd=basis.barrier.nominal_sd_m,
        jacket=basis.jacket.name,
    )


def _item_cells(sized: SizedItem, t: Words) -> list[str]:
    return [
        sized.item.tag or NO_VALUE,
        t.value(sized.size_label),
        t.number(sized.item.length_m, 1),
        t.number(sized.sizing.protection_mm if sized.sizing else None),
        NO_VALUE,
        t.number(sized.thickness_mm),
        t(f"governed.{sized.governed_by}") if sized.governed_by else t("level.blocking"),
        t.number(abs(sized.heat_gain_w) / sized.item.length_m if sized.item.length_m else None, 1),
        NO_VALUE,
    ]


def _cells(sized: SizedPipe, t: Words) -> list[str]:
    return [
        sized.pipe.tag or NO_VALUE,
        t.value(sized.size_label),
        t.number(sized.pipe.length_m, 1),
        t.number(sized.sizing.protection_mm),
        t.number(sized.sizing.cold_protection_mm),
        t.number(sized.thickness_mm),
        t(f"governed.{sized.governed_by}") if sized.governed_by else t("level.blocking"),
        t.number(abs(sized.chosen.heat_gain_w_m) if sized.chosen else None, 1),
        t.number(sized.chosen.wet_hours if sized.chosen else None, 0),
    ]
