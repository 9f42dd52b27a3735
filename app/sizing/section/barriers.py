"""What another barrier or jacket would do to the floor of step 2."""

import math
from dataclasses import dataclass, replace

import numpy as np

from app.physics.arrays import Array
from app.physics.condensation import CondensationLimit
from app.sizing.common.sizes import optional
from app.sizing.methods.required_barrier import BarrierCase
from app.sizing.section import step2_protection as protection
from app.sizing.section import step2_year
from app.sizing.section.grid import Grid
from app.sizing.section.pipe_results import SizedPipe
from app.sizing.section.results import SizedSection
from app.sizing.section.step1_basis import Basis
from app.text.words import Message

NON_METAL_EMISSIVITY = 0.9


@dataclass(frozen=True)
class BarrierChoice:
    nominal_sd_m: float
    keys: tuple[str, ...]
    """The catalogue's barriers with this s_d; none for a custom value."""
    protection_mm: tuple[float | None, ...]
    """The floor for each of the section's `sizings`."""
    current: bool
    simplest: bool
    """The lowest s_d at which no pipe ends up thicker than under any other barrier."""


def _offered_sd_m(basis: Basis) -> list[float]:
    values = {barrier.nominal_sd_m for barrier in basis.catalog.barriers.values()}
    if basis.material.needs_barrier:
        values.discard(0)
    return sorted(values | {basis.barrier.nominal_sd_m})


def _floor(
    basis: Basis,
    diameters_mm: Array,
    dry: CondensationLimit,
    nominal_sd_m: float,
    wet: Array | None,
) -> Array:
    """Under the first barrier offered with this s_d, which without a jacket is the surface too."""
    if basis.jacket.kind == "none" and nominal_sd_m != basis.barrier.nominal_sd_m:
        catalog = basis.catalog
        other = next(b for b in catalog.barriers.values() if b.nominal_sd_m == nominal_sd_m)
        jacket = catalog.jackets[basis.section.jacket].over(other)
        if jacket.emissivity != basis.jacket.emissivity:
            wet = None
        basis = replace(basis, jacket=jacket)
        dry = protection.condensation_limit(basis, diameters_mm)
    return protection.protect(basis, diameters_mm, dry, nominal_sd_m, wet).thickness_mm


def _wet_hours(basis: Basis, grid: Grid) -> Array | None:
    return step2_year.count(basis, basis.year, grid.diameters_mm) if basis.year else None


def _floors(basis: Basis, grid: Grid) -> dict[float, Array]:
    """With a second layer, where the section would get one."""
    dry, wet = grid.protection.condensation, grid.protection.wet_hours
    if basis.material.can_be_doubled:
        basis = replace(basis, material=basis.material.doubled())
        dry = protection.condensation_limit(basis, grid.diameters_mm)
        wet = _wet_hours(basis, grid)
    return {sd: _floor(basis, grid.diameters_mm, dry, sd, wet) for sd in _offered_sd_m(basis)}


def compare_barriers(sized: SizedSection) -> tuple[BarrierChoice, ...]:
    basis = sized.basis
    floors = _floors(basis, sized.grid)
    energy_mm = [
        max([sizing.energy_mm or 0, *(floor.thickness_mm or 0 for floor in sizing.floors)])
        for sizing in sized.sizings
    ]
    finished = {sd: np.maximum(floor, energy_mm) for sd, floor in floors.items()}
    best = np.fmin.reduce(list(finished.values()))
    simplest = next((sd for sd, mm in finished.items() if np.all(mm <= best)), None)
    return tuple(
        BarrierChoice(
            nominal_sd_m=sd,
            keys=tuple(k for k, b in basis.catalog.barriers.items() if b.nominal_sd_m == sd),
            protection_mm=tuple(map(optional, floor)),
            current=sd == basis.barrier.nominal_sd_m,
            simplest=sd == simplest,
        )
        for sd, floor in floors.items()
    )


def barrier_needed(basis: Basis, pipe: SizedPipe) -> Message | None:
    """The exact s_d that the pipe's thickness needs, and how long its barrier lasts."""
    if pipe.thickness_mm is None:
        return None
    section = basis.section
    case = BarrierCase(
        section.medium_c,
        basis.vapour_pressure_pa,
        pipe.outer_diameter_mm,
        basis.material.least_mm(pipe.thickness_mm, pipe.outer_diameter_mm),
        basis.material.mu,
        basis.air_permeability_mg_mhpa,
        section.moisture_years,
        section.moisture_limit_percent,
    )
    values = {
        "size": pipe.size_label,
        "thickness": pipe.thickness_mm,
        "required": math.ceil(case.required_sd_m),
        "years": case.years_to_limit(basis.barrier.nominal_sd_m),
    }
    return None if case.stays_dry else Message("barriers.needed", values)


def remedies(basis: Basis, grid: Grid) -> list[Message]:
    """For each diameter, the smallest change that lets some size suffice."""
    with_barrier = _floors(basis, grid)
    matt = replace(
        basis, jacket=basis.jacket.model_copy(update={"emissivity": NON_METAL_EMISSIVITY})
    )
    dry = protection.condensation_limit(matt, grid.diameters_mm)
    wet = _wet_hours(matt, grid)
    with_both = {
        sd: protection.protect(matt, grid.diameters_mm, dry, sd, wet).thickness_mm
        for sd in with_barrier
    }
    current = basis.barrier.nominal_sd_m
    candidates = [("barrier", sd, floor) for sd, floor in with_barrier.items() if sd > current]
    candidates += [("jacket", current, with_both[current])]
    candidates += [("both", sd, floor) for sd, floor in with_both.items() if sd > current]
    shell_mm = basis.material.shells_mm[-1]

    def remedy(row: int) -> Message:
        found = [(change, sd, float(mm[row])) for change, sd, mm in candidates if mm[row] > 0]
        if not found:
            return Message("remedy.none")
        if not current:
            # A barrier has to be chosen anyway, and nobody would take the weakest that just does.
            found.sort(key=lambda one: (one[0] != "barrier", one[2]))
        change, sd, mm = next((one for one in found if one[2] <= shell_mm), found[0])
        return Message(f"remedy.{change}", {"sd": sd, "thickness": mm})

    return [remedy(row) for row in range(len(grid.diameters_mm))]
