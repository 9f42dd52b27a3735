"""The steps for ducts, vessels and flat surfaces.

A round duct is sized as the pipe of its diameter. Whatever has a flat side is sized as a flat
surface, and never thinner than the pipes that stand in for it.
"""

import math
from collections.abc import Callable, Iterable, Iterator

from app.catalog.catalog import Catalog
from app.catalog.tables import cold_protection_table
from app.physics.costs import energy_kwh
from app.sizing.common.notices import Notice, blocking, info, warning
from app.sizing.model import Item, Pipe, Section
from app.sizing.section.checks import wet_surface
from app.sizing.section.floors.chosen import floor_notices
from app.sizing.section.items import flat as items_flat
from app.sizing.section.items.flat import LARGEST_PIPE_MM
from app.sizing.section.items.options import catalog_for_items, ignored_options, section_for_items
from app.sizing.section.items.results import Flat, ItemSizing, SizedItem
from app.sizing.section.pipe_results import SizedPipes
from app.sizing.section.step1_basis import Basis
from app.text.problems import InputError
from app.text.words import Message

SizePipes = Callable[[Section, Iterable[Pipe], Catalog, float], SizedPipes]


def size_items(basis: Basis, items: Iterable[Item], size_pipes: SizePipes) -> tuple[SizedItem, ...]:
    listed = tuple(items)
    if not listed:
        return ()
    diameters = {mm for item in listed if not item.missing for mm in _stand_ins_mm(item)}
    pipes = (Pipe(series="", outer_diameter_mm=mm) for mm in diameters)
    section, catalog = section_for_items(basis), catalog_for_items(basis)
    stand_ins = size_pipes(section, pipes, catalog, basis.altitude_m)
    own = stand_ins.basis
    gains = map(items_flat.heat_gain, (own, own.in_mean_air, own.when_new))
    flat = Flat(None if own.is_warm else items_flat.protect(own), *gains)
    ignored = tuple(ignored_options(basis))
    return tuple(
        _unmeasured(item, row)
        if item.missing
        else _size_item(item, row, _sizing(item, stand_ins, flat), ignored)
        for row, item in enumerate(listed, 1)
    )


def _is_cylinder(item: Item) -> bool:
    return item.shape == "round_duct" and item.dimensions["outer_diameter_mm"] <= LARGEST_PIPE_MM


def _stand_ins_mm(item: Item) -> set[float]:
    """Its own narrowest width, where moisture is worst; the table's last pipe; and the largest."""
    widths = [mm for name, mm in item.dimensions.items() if name.endswith("_mm")]
    own = min([*widths, LARGEST_PIPE_MM])
    if _is_cylinder(item):
        return {own}
    return {own, cold_protection_table().diameters_mm[-1], LARGEST_PIPE_MM}


def _largest(demands: list[float | None]) -> float | None:
    return None if None in demands else max(mm or 0 for mm in demands)


def _sizing(item: Item, stand_ins: SizedPipes, flat: Flat) -> ItemSizing:
    wanted = _stand_ins_mm(item)
    cylinders = tuple(one for one in stand_ins.sizings if one.outer_diameter_mm in wanted)
    own = None if _is_cylinder(item) else flat
    floors = [one.protection_mm for one in cylinders]
    if own and own.protection:
        floors.append(own.protection.thickness_mm)
    further = [floor for one in reversed(cylinders) for floor in one.floors]
    return ItemSizing(
        stand_ins=stand_ins,
        cylinders=cylinders,
        flat=own,
        protection_mm=_largest(floors),
        energy_mm=_largest([one.energy_mm for one in cylinders]),
        surface=max(further, key=lambda floor: floor.thickness_mm or math.inf, default=None),
    )


def _unmeasured(item: Item, row: int) -> SizedItem:
    fields = tuple(Message(f"field.{name}") for name in item.missing)
    return SizedItem(item, row, notices=(blocking("item_unmeasured", fields=fields),))


def item_thickness_error(
    basis: Basis, sizing: ItemSizing | None, thickness_mm: float
) -> InputError | None:
    """Why a planner may not set this thickness, or None if they may."""
    field = "set_thickness_mm"
    if thickness_mm not in basis.sizes_mm:
        return InputError("size_not_sold", field, thickness=thickness_mm, sizes=basis.sizes_mm)
    if sizing is None:
        return None
    if floor := sizing.surface:
        values = {"thickness": thickness_mm, "requirement": floor.text}
        if floor.thickness_mm is None:
            return InputError("floor_unmet", field, **values)
        if max(thickness_mm, sizing.protection_mm or 0) < floor.thickness_mm:
            return InputError("under_further_floor", field, floor=floor.thickness_mm, **values)
    if basis.is_warm:
        return None
    if sizing.protection_mm is None:
        return InputError("no_floor", field, thickness=thickness_mm)
    if thickness_mm < sizing.protection_mm:
        return InputError("under_floor", field, thickness=thickness_mm, floor=sizing.protection_mm)
    return None


def _energy_notices(sizing: ItemSizing) -> Iterator[Notice]:
    if sizing.energy_mm is None:
        return
    table = cold_protection_table()
    if sizing.cylinders[-1].outer_diameter_mm > table.diameters_mm[-1]:
        yield warning("item_table_edge", dn=table.dns[-1])
    if any(one.cold_protection_mm is None for one in sizing.cylinders):
        yield warning("item_cold_protection_unmet", thickest=sizing.basis.sizes_mm[-1])


def _size_item(item: Item, row: int, sizing: ItemSizing, ignored: tuple[Notice, ...]) -> SizedItem:
    basis, notices = sizing.basis, [*_energy_notices(sizing), *ignored]
    if sizing.surface:
        notices.extend(floor_notices(sizing.surface))
    thickness_mm, governed_by = sizing.recommended
    if item.set_thickness_mm is not None:
        # The section may have changed since the thickness was set.
        if error := item_thickness_error(basis, sizing, item.set_thickness_mm):
            notices.append(warning("set_thickness_ignored", cause=error))
        else:
            if item.set_thickness_mm < (thickness_mm or 0):
                notices.append(info("set_thickness_thinner", recommended=thickness_mm))
            thickness_mm, governed_by = item.set_thickness_mm, "planner"
    if thickness_mm is None:
        if not basis.is_warm and basis.lacks_year_hours:
            notices.append(blocking("year_without_hours"))
        elif basis.awaits_wet_hours:
            notices.append(blocking("wet_hours_missing"))
        elif not basis.is_warm and sizing.protection_mm is None:
            notices.append(blocking("item_nothing_suffices", thickest=basis.sizes_mm[-1]))
        elif not sizing.surface:
            notices.append(blocking("item_thickness_to_be_set"))
        return SizedItem(item, row, sizing, notices=tuple(notices))

    build_up_mm = (basis.finished_diameter_mm(1000, thickness_mm) - 1000) / 2
    area_m2 = item.count * _finished_area_m2(item, build_up_mm)
    column = basis.sizes_mm.index(thickness_mm)
    if flat := sizing.flat:
        gain_w = float(flat.gain.total_w_m2[column]) * area_m2
        mean_w = float((flat.mean_gain or flat.gain).total_w_m2[column]) * area_m2
        mean_w = mean_w if mean_w * gain_w > 0 else 0.0
        surfaces_c = (flat.new_gain or flat.gain).surface_c.tolist()
    else:
        options, length_m = sizing.cylinders[0].options, item.dimensions["length_m"]
        gain_w = options[column].heat_gain_w_m * length_m * item.count
        mean_w = options[column].mean_gain_w_m * length_m * item.count
        surfaces_c = [option.new_surface_c for option in options]
    notices.extend(wet_surface(basis, surfaces_c, column))
    return SizedItem(
        item=item,
        row=row,
        sizing=sizing,
        thickness_mm=thickness_mm,
        governed_by=governed_by,
        build_up_mm=build_up_mm,
        area_m2=area_m2,
        heat_gain_w=gain_w,
        energy_kwh=float(energy_kwh(mean_w, basis.section.hours_per_year)),
        notices=tuple(notices),
    )


def _finished_area_m2(item: Item, build_up_mm: float) -> float:
    """Of one piece. Ducts are open at their ends; a vessel is the cylinder that encloses it."""
    given, added_m = item.dimensions, 2 * build_up_mm / 1000
    if item.shape == "flat":
        return given["area_m2"]
    if item.shape == "rectangular_duct":
        sides_m = (given["width_mm"] + given["height_mm"]) / 1000
        return 2 * (sides_m + 2 * added_m) * given["length_m"]
    finished_m = given["outer_diameter_mm"] / 1000 + added_m
    if item.shape == "round_duct":
        return math.pi * finished_m * given["length_m"]
    return math.pi * finished_m * (given["length_m"] + added_m + finished_m / 2)
