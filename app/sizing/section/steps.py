"""The rule that joins the four steps.

Step 2 is a floor. Step 3 follows the energy rule; step 4, where it is adopted, replaces it.
The larger of floor and energy step governs, and on a tie the energy step. A further floor, such as
a legal minimum, governs where it asks for more than both. PIR gets a second layer where one fails.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from app.catalog.catalog import Catalog
from app.catalog.tables import cold_protection_table
from app.physics.arrays import Array, array
from app.physics.costs import energy_kwh
from app.sizing.common.notices import Notice, blocking, info, warning
from app.sizing.common.sizes import optional
from app.sizing.methods.elastomer.thickness import tube_notices
from app.sizing.model import Item, Pipe, Plan, Project, Section, SectionPlan
from app.sizing.section import barriers
from app.sizing.section import grid as array_core
from app.sizing.section import step4_economics as economics
from app.sizing.section.checks import section_notices, wet_surface
from app.sizing.section.floors.chosen import floor_notices, floors_by_row, requirements
from app.sizing.section.floors.floor import Floor
from app.sizing.section.grid import Gains, Grid
from app.sizing.section.items.steps import size_items
from app.sizing.section.pipe_results import Governor, Options, SizedPipe, Sizing
from app.sizing.section.results import SizedProject, SizedSection
from app.sizing.section.step1_basis import Basis, outer_diameter_mm, resolve
from app.sizing.section.step2_protection import soaks_in_any_layers
from app.sizing.section.step2_year import hours_unit
from app.sizing.section.step3_cold_protection import thickest_mm
from app.text.problems import InputError
from app.text.words import Country, Message

LONGEST_UNSUPPORTED_RISER_M = 4
"""Leitfaden für Technische Isolierung, 4.3.4."""


class SharedWork:
    """Between sizings of the same pipes in sections that differ in their barrier's s_d alone."""

    def __init__(self, remedies: bool = True, gains: Gains | None = None) -> None:
        self._gains = gains
        self.remedies = remedies
        """Whether a notice of an unsolved pipe gets its remedy, which takes many more sizings."""
        self._grids: dict[tuple[float, ...], Grid] = {}

    def grid(self, basis: Basis, diameters_mm: Array) -> Grid:
        if known := self._grids.get(basis.sizes_mm):
            return array_core.under_barrier(known, basis)
        return self._grids.setdefault(
            basis.sizes_mm, array_core.compute(basis, diameters_mm, self._gains)
        )


def size_project(plan: Plan) -> SizedProject:
    sections = (size_entry(entry, plan.project, plan.catalog) for entry in plan.sections)
    return SizedProject(plan.project, plan.catalog, tuple(sections))


def size_entry(entry: SectionPlan, project: Project, catalog: Catalog) -> SizedSection:
    """One section, at the altitude and under the rules of a project."""
    sized = size_section(
        entry.section, entry.pipes, catalog, project.altitude_m, entry.items, project.country
    )
    return replace(sized, acceptances=entry.acceptances) if entry.acceptances else sized


def size_section(
    section: Section,
    pipes: Iterable[Pipe],
    catalog: Catalog,
    altitude_m: float = 0.0,
    items: Iterable[Item] = (),
    country: Country | None = None,
    *,
    shared: SharedWork | None = None,
) -> SizedSection:
    """Walk the four steps for pipes and items. Raises `InputError` for what the catalogue lacks."""
    basis = resolve(section, catalog, altitude_m, country)
    measured, listed = [(pipe, outer_diameter_mm(pipe, catalog)) for pipe in pipes], tuple(items)
    shared = shared or SharedWork()
    single = _size(basis, measured, listed, shared)
    if not (basis.material.can_be_doubled and _wants_second_layer(single)):
        return single
    doubled = replace(basis, material=basis.material.doubled())
    double = _size(doubled, measured, listed, shared, single)
    thicknesses = [one.thickness_mm or 0 for one in double.pipes]
    thicknesses += [one.thickness_mm or 0 for one in double.items]
    return double if max(thicknesses) > basis.sizes_mm[-1] else single


def _wants_second_layer(sized: SizedSection) -> bool:
    set_mm = [one.pipe.set_thickness_mm or 0 for one in sized.pipes]
    set_mm += [one.item.set_thickness_mm or 0 for one in sized.items]
    soaked = soaks_in_any_layers(sized.basis, sized.grid.protection).tolist()
    return (
        any(one.thickness_mm is None and not soaked[one.row] for one in sized.sizings)
        or any(one.thickness_mm is None for one in sized.items)
        or max(set_mm, default=0) > sized.basis.sizes_mm[-1]
    )


def _size(
    basis: Basis,
    measured: list[tuple[Pipe, float]],
    items: tuple[Item, ...],
    shared: SharedWork,
    single: SizedSection | None = None,
) -> SizedSection:
    """`single` is the same section in one layer, if this is the try with a second."""
    grid = shared.grid(basis, array(sorted({diameter for _, diameter in measured})))
    one_layer = (single.basis, single.grid) if single else (basis, grid)
    unmet = np.isnan(one_layer[1].protection.thickness_mm).any()
    remedies = barriers.remedies(*one_layer) if unmet and shared.remedies else None
    chosen = requirements(basis)
    floors = floors_by_row(chosen, grid, measured)
    sizings = tuple(
        _size_diameter(basis, grid, row, options, remedies[row] if remedies else None, floors[row])
        for row, options in enumerate(_options(basis, grid))
    )
    by_diameter = {sizing.outer_diameter_mm: sizing for sizing in sizings}
    surfaces_c = _new_surface_c(grid).tolist()
    sized = tuple(_size_pipe(basis, pipe, by_diameter[mm], surfaces_c) for pipe, mm in measured)
    sized_items = size_items(basis, items, size_section)
    notices = section_notices(basis)
    return SizedSection(basis, grid, sizings, sized, notices, sized_items, chosen)


def _new_surface_c(grid: Grid) -> Array:
    return grid.gain.surface_c if grid.new_surface_c is None else grid.new_surface_c


def _options(basis: Basis, grid: Grid) -> list[Options]:
    floor, gain = grid.protection, grid.gain
    mean_w_m = gain.total_w_m
    if grid.mean_gain:
        # In mean air beyond the medium's temperature, the plant has nothing to make up for.
        mean_w_m = grid.mean_gain.total_w_m
        mean_w_m = np.where(mean_w_m * basis.difference_k < 0, 0.0, mean_w_m)
    columns = (
        floor.lowest_medium_c,
        np.where(floor.by_moisture, "moisture", "condensation"),
        floor.suffices,
        gain.total_w_m,
        energy_kwh(mean_w_m, basis.section.hours_per_year),
        gain.surface_c,
        grid.moisture_gain_percent,
        mean_w_m,
        _new_surface_c(grid),
        np.full(floor.suffices.shape, None) if floor.wet_hours is None else floor.wet_hours,
    )
    return [Options(basis.sizes_mm, columns, row) for row in range(len(grid.diameters_mm))]


def _size_diameter(
    basis: Basis,
    grid: Grid,
    row: int,
    options: Options,
    remedy: Message | None,
    floors: tuple[Floor, ...],
) -> Sizing:
    section, diameter_mm = basis.section, float(grid.diameters_mm[row])
    notices: list[Notice] = []
    floor_mm = None if basis.is_warm else optional(grid.protection.thickness_mm[row])
    cold = grid.cold_protection
    cold_mm = optional(cold.thickness_mm[row]) if cold else None
    priced = options if section.prices_per_m else ()
    gains = ((option.thickness_mm, option.mean_gain_w_m) for option in priced)
    costs = economics.compare(section, diameter_mm, gains)
    adopted = section.economics_adopted and section.cooled

    energy_mm: float | None = None
    energy_step: Governor = "cold_protection"
    if adopted and costs:
        energy_mm, energy_step = costs.optimum.thickness_mm, "economics"
        if costs.at_edge:
            notices.append(warning("optimum_at_edge", thickness=energy_mm))
    else:
        if adopted:
            notices.append(warning("prices_missing"))
        if cold:
            energy_mm = cold_mm or thickest_mm(basis)
            notices.extend(_cold_protection_notices(basis, diameter_mm, cold_mm))

    thickness_mm: float | None = None
    governed_by: Governor | None = None
    if floor_mm is None and not basis.is_warm:
        if basis.lacks_year_hours:
            notices.append(blocking("year_without_hours"))
        elif basis.year and section.wet_hours_allowed is None:
            notices.append(blocking("wet_hours_missing"))
        elif basis.needs_barrier and not basis.barrier.nominal_sd_m:
            notices.append(blocking("barrier_needed", material=basis.material.name, remedy=remedy))
        elif basis.year and options[-1].limited_by == "condensation":
            last, unit = options[-1], hours_unit(basis.year)
            values = {"thickest": last.thickness_mm, "n": last.wet_hours, "unit": unit}
            notices.append(blocking("too_many_wet_hours", **values, remedy=remedy))
        else:
            notices.append(blocking("nothing_suffices", thickest=basis.sizes_mm[-1], remedy=remedy))
    elif energy_mm is not None and energy_mm >= (floor_mm or 0):
        thickness_mm, governed_by = energy_mm, energy_step
    elif floor_mm is not None:
        thickness_mm, governed_by = floor_mm, "protection"
    elif not floors:
        notices.append(blocking("thickness_to_be_set"))

    for floor in floors:
        notices.extend(floor_notices(floor))
        is_energy_step = floor.kind == "legal" and basis.energy_rule == "legal"
        ties = is_energy_step and governed_by == "protection" and floor.thickness_mm == thickness_mm
        if ties or (floor.thickness_mm or 0) > (thickness_mm or 0):
            thickness_mm, governed_by = floor.thickness_mm, floor.kind
    if floors and any(notice.level == "blocking" for notice in notices):
        thickness_mm = governed_by = None
    if table := grid.protection.raised_by.get(row):
        notices.append(info("at_least_printed", table=table, thickness=floor_mm))
    if remedy and floor_mm and floor_mm > basis.material.shells_mm[-1]:
        helps = 0 < (remedy.values or {}).get("thickness", 0) <= basis.material.shells_mm[-1]
        one_layer = Message("remedy.one_layer", {"remedy": remedy}) if helps else ""
        notices.append(
            info("second_layer", thickest=basis.material.shells_mm[-1], remedy=one_layer)
        )
    if basis.by_heat_balance:
        notices.extend(tube_notices(basis.material, diameter_mm))

    return Sizing(
        row=row,
        outer_diameter_mm=diameter_mm,
        options=options,
        protection_mm=floor_mm,
        protection_source="printed"
        if grid.protection.is_printed(row, floor_mm or basis.sizes_mm[-1])
        else "calculated",
        cold_protection_mm=cold_mm,
        economics=costs,
        economic_mm=energy_mm if energy_step == "economics" else None,
        energy_mm=energy_mm,
        thickness_mm=thickness_mm,
        governed_by=governed_by,
        notices=tuple(notices),
        floors=floors,
    )


def _cold_protection_notices(
    basis: Basis, diameter_mm: float, cold_mm: float | None
) -> Iterator[Notice]:
    table = cold_protection_table()
    if diameter_mm > table.diameters_mm[-1]:
        yield warning("beyond_table_diameter", dn=table.dns[-1])
    if cold_mm is None:
        yield warning("cold_protection_unmet", thickest=thickest_mm(basis))


def set_thickness_error(basis: Basis, sizing: Sizing, thickness_mm: float) -> InputError | None:
    """Why a planner may not set this thickness, or None if they may."""
    field = "set_thickness_mm"
    if thickness_mm not in basis.sizes_mm:
        return InputError("size_not_sold", field, thickness=thickness_mm, sizes=basis.sizes_mm)
    if sizing.protection_mm is None and not basis.is_warm:
        return InputError("no_floor", field, thickness=thickness_mm)
    for floor in sizing.floors:
        values = {"thickness": thickness_mm, "requirement": floor.text}
        if floor.thickness_mm is None:
            return InputError("floor_unmet", field, **values)
        if thickness_mm < floor.thickness_mm == sizing.floor_mm:
            return InputError("under_further_floor", field, floor=floor.thickness_mm, **values)
    if thickness_mm < (sizing.protection_mm or 0):
        return InputError("under_floor", field, thickness=thickness_mm, floor=sizing.protection_mm)
    return None


def _size_pipe(
    basis: Basis, pipe: Pipe, sizing: Sizing, surfaces_c: list[list[float]]
) -> SizedPipe:
    thickness_mm, governed_by = sizing.thickness_mm, sizing.governed_by
    notices: list[Notice] = []
    if pipe.set_thickness_mm is not None:
        # The section may have changed since the thickness was set.
        if error := set_thickness_error(basis, sizing, pipe.set_thickness_mm):
            notices.append(warning("set_thickness_ignored", cause=error))
        else:
            thickness_mm, governed_by = pipe.set_thickness_mm, "planner"
            if thickness_mm < (sizing.thickness_mm or 0):
                notices.append(info("set_thickness_thinner", recommended=sizing.thickness_mm))
    if pipe.vertical and pipe.length_m > LONGEST_UNSUPPORTED_RISER_M:
        notices.append(warning("long_riser", longest=LONGEST_UNSUPPORTED_RISER_M))
    finished_mm = None
    if thickness_mm is not None:
        finished_mm = basis.finished_diameter_mm(sizing.outer_diameter_mm, thickness_mm)
    chosen = sizing.option(thickness_mm)
    if chosen:
        notices.extend(wet_surface(basis, surfaces_c[sizing.row], chosen.column))
    return SizedPipe(pipe, sizing, chosen, governed_by, finished_mm, tuple(notices))
