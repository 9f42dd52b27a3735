"""The sized pipe list, one row a pipe, duct, vessel or surface, for a spreadsheet."""

import csv
import io
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import xlsxwriter

from app.catalog.legal import rule_name
from app.exchange.workbook.tables import (
    A3,
    as_list,
    print_landscape,
    write_cell,
)
from app.sizing.fittings import shown_fittings
from app.sizing.model import CUSTOM_BARRIER, Item, Pipe, Section
from app.sizing.section.floors.chosen import REQUIREMENTS
from app.sizing.section.items.results import SizedItem
from app.sizing.section.pipe_results import SizedPipe
from app.sizing.section.results import SizedProject, SizedSection
from app.text.fields import field_spec
from app.text.numbers import as_typed
from app.text.words import Words, words

Cell: TypeAlias = str | float | None

_SECTION_FIELDS = (
    *("system", "room", "place", "medium_c", "ambient_c", "rh_percent"),
    *("hours_per_year", "cooled", "material", "barrier", "custom_sd_m", "jacket"),
)
_WHERE_USED = (
    *("service", "warm_medium_c", "mean_ambient_c", "two_layers", "support_spacing_m"),
    *("energy_rule", "legal_rule", "warm_legal_rule", "legal_waiver"),
)
_RESULTS = ("floor", "thickness", "governed_by", "finished", "heat_gain")
_ITEM_FIELDS = ("shape", "width_mm", "height_mm", "area_m2", "count")
_ITEM_RESULTS = ("finished_area", "heat_flow")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")
_WIDEST_COLUMN = 48


def _pipe_fields(sized: SizedProject) -> tuple[str, ...]:
    fittings = shown_fittings(one.pipe for section in sized.sections for one in section.pipes)
    shape, *measures = _ITEM_FIELDS
    names = (
        *("tag", shape, "series", "dn", "outer_diameter_mm", "length_m", *measures, "vertical"),
        *(*fittings, "set_thickness_mm", "reason"),
    )
    return tuple(name for name in names if name not in _ITEM_FIELDS or _has_items(sized))


def _has_items(sized: SizedProject) -> bool:
    return any(section.items for section in sized.sections)


class _Columns(NamedTuple):
    """Those that depend on what the project uses."""

    settings: list[str]
    pipe_fields: tuple[str, ...]
    requirements: list[str]
    results: tuple[str, ...]


def _settings(sized: SizedSection, t: Words) -> dict[str, Cell]:
    """Those of `_WHERE_USED` that the section has."""
    section, basis = sized.section, sized.basis
    energy_rule = section.energy_rule
    if section.service is None and basis.material.family != "pir" and not basis.is_warm:
        # Read back, it gets a service, and with that it would start from a thinner rule.
        energy_rule = basis.energy_rule
    cells: dict[str, Cell] = {
        "service": section.service and t(f"service.{section.service}"),
        "warm_medium_c": section.warm_medium_c if section.changes_over else None,
        "mean_ambient_c": section.mean_ambient_c,
        "two_layers": t.value(True) if section.two_layers else None,
        "support_spacing_m": section.support_spacing_m,
        "energy_rule": energy_rule and t(f"option.energy_rule.{energy_rule}"),
        "legal_waiver": section.legal_waiver or None,
    }
    for name in ("legal_rule", "warm_legal_rule"):
        rule = getattr(section, name)
        cells[name] = t.value(rule_name(rule, basis.catalog)) if rule else None
    return {name: cell for name, cell in cells.items() if cell is not None}


def _columns(sized: SizedProject, t: Words) -> _Columns:
    settings = {name for section in sized.sections for name in _settings(section, t)}
    kinds = {one.kind for section in sized.sections for one in section.requirements}
    return _Columns(
        [name for name in _WHERE_USED if name in settings],
        _pipe_fields(sized),
        [one.kind for one in REQUIREMENTS if one.kind in kinds],
        (*_RESULTS, *(_ITEM_RESULTS if _has_items(sized) else ()), "notices"),
    )


def _headings(columns: _Columns, t: Words) -> list[str]:
    def heading(topic: str, model: type[Section | Pipe | Item], name: str) -> str:
        if name == "count":
            return t("export.count")
        unit = field_spec(model, name).unit
        return t(f"{topic}.{name}") + (f" [{unit}]" if unit else "")

    return [
        t("export.section"),
        *(heading("field", Section, name) for name in _SECTION_FIELDS),
        *(heading("column", Section, name) for name in columns.settings),
        *(
            heading("field", Item if name in _ITEM_FIELDS else Pipe, name)
            for name in columns.pipe_fields
        ),
        *(t("export.requirement", name=t(f"panel.floor.{kind}")) for kind in columns.requirements),
        *(t(f"export.{name}") for name in columns.results),
    ]


def _section_cells(sized: SizedSection, columns: _Columns, t: Words) -> list[Cell]:
    section, basis = sized.section, sized.basis
    custom = section.barrier == CUSTOM_BARRIER
    shown: dict[str, Cell] = {
        "place": t(f"place.{section.place}"),
        "cooled": t.value(section.cooled),
        "material": t.name(basis.material.name),
        "barrier": "" if custom else t.name(basis.barrier.name),
        "custom_sd_m": section.custom_sd_m if custom else None,
        "jacket": t.name(basis.jacket.name),
    }
    settings: dict[str, Cell] = {"service": t("service.none"), **_settings(sized, t)}
    return [
        section.name,
        *(shown.get(name, getattr(section, name)) for name in _SECTION_FIELDS),
        *map(settings.get, columns.settings),
    ]


def _pipe_cells(project: SizedProject, sized: SizedPipe, t: Words) -> dict[str, Cell]:
    pipe = sized.pipe
    series = project.catalog.series.get(pipe.series)
    return {
        **dict(pipe),
        "shape": t("export.pipe"),
        "series": t.name(series.name) if series else "",
        "outer_diameter_mm": sized.outer_diameter_mm,
        "vertical": t.value(pipe.vertical),
        **{f"floor.{floor.kind}": floor.thickness_mm for floor in sized.sizing.floors},
        "floor": sized.sizing.floor_mm,
        "finished": sized.finished_diameter_mm,
        "heat_gain": round(sized.chosen.heat_gain_w_m, 2) if sized.chosen else None,
    }


def _item_cells(sized: SizedItem, t: Words) -> dict[str, Cell]:
    """The dimensions are those of one piece; area and heat flow are those of all."""
    item, sizing = sized.item, sized.sizing
    cells: dict[str, Cell] = {
        **item.model_dump(include={"tag", "count", "set_thickness_mm", "reason"}),
        **item.dimensions,
        "shape": t(f"shape.{item.shape}"),
    }
    if sizing:
        surface_mm = sizing.surface.thickness_mm if sizing.surface else None
        cells["floor"] = max(filter(None, (sizing.protection_mm, surface_mm)), default=None)
        if sizing.surface:
            cells[f"floor.{sizing.surface.kind}"] = surface_mm
    if sized.thickness_mm:
        cells["finished_area"] = round(sized.area_m2, 2)
        cells["heat_flow"] = round(sized.heat_gain_w, 1)
        if diameter_mm := item.dimensions.get("outer_diameter_mm"):
            cells["finished"] = round(diameter_mm + 2 * sized.build_up_mm, 1)
    return cells


def _table(sized: SizedProject) -> Iterator[list[Cell]]:
    t = words(sized.project.language, sized.project.country)
    columns = _columns(sized, t)
    floors = (f"floor.{kind}" for kind in columns.requirements)
    names = (*columns.pipe_fields, *floors, *columns.results)
    yield [*_headings(columns, t)]
    for section in sized.sections:
        shared = _section_cells(section, columns, t)
        members: tuple[SizedPipe | SizedItem, ...] = (*section.pipes, *section.items)
        for one in members:
            cells = (
                _item_cells(one, t) if isinstance(one, SizedItem) else _pipe_cells(sized, one, t)
            )
            notices = (*section.notices, *one.notices)
            cells |= {
                "thickness": one.thickness_mm,
                "governed_by": t(f"governed.{one.governed_by}") if one.governed_by else "",
                "notices": " ".join(t.value(notice.message) for notice in notices),
            }
            yield [*shared, *map(cells.get, names)]


def pipe_list_xlsx(sized: SizedProject) -> bytes:
    t = words(sized.project.language, sized.project.country)
    table, out = list(_table(sized)), io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        book.set_properties({"title": sized.project.name})
        sheet = book.add_worksheet(t("export.sheet"))
        head = book.add_format(
            {"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#E6EEF4", "bottom": 1}
        )
        for column, (heading, *cells) in enumerate(zip(*table, strict=True)):
            longest = max((len(str(cell or "")) for cell in cells), default=0)
            width = max(longest + 2, *(len(word) + 4 for word in str(heading).split()))
            sheet.set_column(column, column, min(width, _WIDEST_COLUMN))
            sheet.write_string(0, column, heading, head)
            for row, cell in enumerate(cells, 1):
                write_cell(sheet, row, column, cell)
        sheet.set_row(0, 48)
        as_list(sheet, 0, len(table) - 1, len(table[0]) - 1, frozen=1)
        print_landscape(sheet, A3)
    return out.getvalue()


def _csv_cell(cell: Cell, decimal_mark: str) -> str:
    if cell is None:
        return ""
    if isinstance(cell, str):
        return f"'{cell}" if cell.startswith(_FORMULA_STARTS) else cell
    return as_typed(cell, decimal_mark)


def pipe_list_csv(sized: SizedProject) -> bytes:
    """For a double click in the country's Excel: byte-order mark, semicolons, its decimal mark.

    Excel follows the region, not the document's language.
    """
    decimal_mark = words("de", sized.project.country).decimal_mark
    out = io.StringIO()
    rows = ([_csv_cell(cell, decimal_mark) for cell in row] for row in _table(sized))
    csv.writer(out, delimiter=";").writerows(rows)
    return out.getvalue().encode("utf-8-sig")
