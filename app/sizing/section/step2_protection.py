"""Step 2: the thickness against condensation and moisture, for many diameters at once.

Arrays have one row for each diameter and one column for each size sold.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache

import numpy as np
from numpy.typing import NDArray

from app.catalog import tables
from app.catalog.catalog import builtin_catalog
from app.catalog.entries import SAME_DIAMETER_MM
from app.physics import air, condensation, diffusion, elastomer
from app.physics.arrays import Array, array
from app.physics.condensation import CondensationLimit
from app.sizing.common.sizes import Flags, first_size
from app.sizing.methods.elastomer.surface import Outside, rule_for
from app.sizing.section import step2_year
from app.sizing.section.step1_basis import Basis

_THINNEST_MM = 0.1
"""What counts of a layer that the screws pierce through; it keeps the equations finite."""


@dataclass(frozen=True)
class Protection:
    condensation: CondensationLimit
    vapour_resistance: Array
    volume_dm3_m: Array
    allowed_drop_pa: Array
    moisture_limit_c: Array
    model_c: Array
    """The higher of the two limits, rounded up to a whole degree, or by Störkmann to a tenth."""
    lowest_medium_c: Array
    """The printed cell where one applies, else `model_c`; never under a milder printed case."""
    printed: Flags
    table_number: str | None
    suffices: Flags
    thickness_mm: Array
    """The floor for each diameter; NaN where no size suffices."""
    by_moisture: Flags = field(default_factory=lambda: np.zeros(0, dtype=bool))
    """Where moisture, and not condensation, limits the cell."""
    raised_by: Mapping[int, str] = field(default_factory=dict)
    """For a row whose floor a milder printed case has raised, the number of that table."""
    wet_hours: Array | None = None
    """Under a climate year, where they decide and `model_c` and `lowest_medium_c` are NaN."""

    def is_printed(self, row: int, thickness_mm: float) -> bool:
        """Sizes that only two layers give are not."""
        return (
            bool(self.printed[row]) and thickness_mm in builtin_catalog().materials["pir"].sizes_mm
        )


def printed_table(basis: Basis, nominal_sd_m: float) -> tables.PrintedTable | None:
    """The block of tables 2.3.1 whose premises the section meets, if there is one."""
    section, material, pir = basis.section, basis.material, builtin_catalog().materials["pir"]
    premises = (
        not basis.by_heat_balance
        and (material.family, material.conductivity, material.two_layer_conductivity)
        == (pir.family, pir.conductivity, None)
        and (material.mu, material.shells_mm) == (pir.mu, pir.sizes_mm)
        and basis.support.surcharge_w_mk == tables.PRINTED_SURCHARGE_W_MK
        and (section.moisture_limit_percent, section.moisture_years) == tables.PRINTED_MOISTURE
        and basis.altitude_m <= 0
        and section.medium_c >= tables.LOWEST_PRINTED_C
    )
    key = (section.ambient_c, section.rh_percent, basis.jacket.emissivity, nominal_sd_m)
    return tables.printed_tables().get(key) if premises else None


def _milder_tables(basis: Basis, nominal_sd_m: float) -> list[tables.PrintedTable]:
    """The blocks of tables 2.3.1 whose case is in no respect severer than the section's."""
    section, material, pir = basis.section, basis.material, builtin_catalog().materials["pir"]
    percent, years = tables.PRINTED_MOISTURE
    if not (
        (material.family, material.conductivity) == (pir.family, pir.conductivity)
        and (material.mu or np.inf) <= (pir.mu or 0)
        and basis.support.surcharge_w_mk >= tables.PRINTED_SURCHARGE_W_MK
        and section.moisture_limit_percent * years <= percent * section.moisture_years
    ):
        return []
    return [
        table
        for (ambient_c, rh_percent, emissivity, sd_m), table in tables.printed_tables().items()
        if ambient_c <= section.ambient_c
        and rh_percent <= section.rh_percent
        and emissivity >= basis.jacket.emissivity
        and sd_m >= nominal_sd_m
    ]


@cache
def _printed_rows(table: tables.PrintedTable, sizes_mm: tuple[float, ...]) -> Array:
    """The least that the print allows each size: that of the printed size at or under it.

    −∞ stands for no demand, as beyond its thickest size or where it stops at −40 °C.
    """
    printed_mm = array(builtin_catalog().materials["pir"].sizes_mm)
    columns = np.searchsorted(printed_mm, sizes_mm, side="right") - 1
    cells = array(list(table.rows.values()))[:, np.maximum(columns, 0)]
    silent = (cells <= tables.LOWEST_PRINTED_C) | (array(sizes_mm) > printed_mm[-1])
    return np.where(silent, -np.inf, cells)


def _printed_at(
    table: tables.PrintedTable, diameters_mm: Array
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The rows whose diameter is printed, and its row in each block."""
    printed_mm = array(list(table.rows))
    rows, printed_rows = np.nonzero(np.abs(diameters_mm[:, None] - printed_mm) < SAME_DIAMETER_MM)
    return rows, printed_rows


def cells_per_kelvin(basis: Basis) -> int:
    return 10 if basis.by_heat_balance else 1


def effective_mm(basis: Basis, diameters_mm: Array) -> Array:
    """What step 2 counts of each size: by Störkmann, the lower tolerance less the screws."""
    if not basis.by_heat_balance:
        return array(basis.sizes_mm)
    least = [[basis.material.least_mm(size, mm) for size in basis.sizes_mm] for mm in diameters_mm]
    shape = len(diameters_mm), len(basis.sizes_mm)
    return array(np.maximum(array(least).reshape(shape) - basis.screw_depth_mm, _THINNEST_MM))


def condensation_limit(basis: Basis, diameters_mm: Array) -> CondensationLimit:
    if basis.by_heat_balance:
        diameter_m = diameters_mm[:, None] / 1000
        thickness_m = effective_mm(basis, diameters_mm) / 1000
        return elastomer.limit(
            elastomer.flat_equivalent_m(diameter_m, thickness_m),
            basis.section.ambient_c,
            basis.dew_point_c,
            basis.conductivity,
            section_outside(basis).h(diameter_m + 2 * thickness_m),
        )
    return condensation.limit(
        diameters_mm[:, None] / 1000,
        array(basis.sizes_mm) / 1000,
        basis.section.ambient_c,
        basis.dew_point_c,
        basis.conductivity,
        basis.jacket.emissivity,
    )


def year_verdicts(basis: Basis, wet_hours: Array, allowed_pa: Array) -> tuple[Flags, Flags]:
    """Which sizes suffice under a climate year, and which fail by their moisture alone."""
    drop_pa = basis.vapour_pressure_pa - air.saturation_pressure_pa(basis.section.medium_c)
    holds = drop_pa <= allowed_pa
    layered = array(basis.sizes_mm) > basis.material.shells_mm[-1]
    holds &= ~layered | holds[:, ~layered][:, -1:]  # A second layer is no barrier.
    few = step2_year.within_allowance(basis, wet_hours)
    return few & holds, few & ~holds


def protect(
    basis: Basis,
    diameters_mm: Array,
    dry: CondensationLimit,
    nominal_sd_m: float,
    wet_hours: Array | None = None,
) -> Protection:
    """Add the moisture limit under a barrier to the condensation limit, which no barrier moves.

    Nor does it move a climate year's `wet_hours`, which are counted unless they are given.
    """
    section = basis.section
    diameter_m, thickness_m = diameters_mm[:, None] / 1000, effective_mm(basis, diameters_mm) / 1000
    mu = np.inf if basis.material.mu is None else basis.material.mu
    resistance = diffusion.resistance(
        diameter_m, thickness_m, nominal_sd_m, mu, basis.air_permeability_mg_mhpa
    )
    volume = diffusion.volume_dm3_m(diameter_m, thickness_m)
    allowed = diffusion.allowed_pressure_drop_pa(
        resistance, volume, section.moisture_years, section.moisture_limit_percent
    )
    moisture_c = diffusion.limit_c(basis.vapour_pressure_pa, allowed)
    if basis.year:
        wet = step2_year.count(basis, basis.year, diameters_mm) if wet_hours is None else wet_hours
        met, by_year_moisture = year_verdicts(basis, wet, allowed)
        met &= bool(nominal_sd_m) or not basis.needs_barrier
        unknown, none = np.full(wet.shape, np.nan), np.zeros(len(diameters_mm), dtype=bool)
        floor_mm = first_size(basis.sizes_mm, met)
        limits = dry, resistance, volume, allowed, moisture_c, unknown, unknown
        return Protection(*limits, none, None, met, floor_mm, by_year_moisture, wet_hours=wet)
    per_kelvin = cells_per_kelvin(basis)
    model_c = np.ceil(per_kelvin * np.maximum(dry.medium_c, moisture_c)) / per_kelvin
    model_c += 0.0  # never a negative zero

    lowest_c, printed = model_c.copy(), np.zeros(len(diameters_mm), dtype=bool)
    by_moisture = moisture_c > dry.medium_c
    if (layered := array(basis.sizes_mm) > basis.material.shells_mm[-1]).any():
        # PIR's μ is fitted to single shells, so a second layer is no substitute for a barrier.
        single_c = np.ceil(per_kelvin * moisture_c[:, ~layered][:, -1:]) / per_kelvin + 0.0
        by_moisture |= layered & (single_c > model_c)
        lowest_c = np.where(layered, np.maximum(model_c, single_c), model_c)
    table = printed_table(basis, nominal_sd_m)
    sizes_mm, shells_mm = array(basis.sizes_mm), basis.material.shells_mm
    if table:
        near = np.abs(diameters_mm[:, None] - array(list(table.rows))) < 0.01
        rows, printed_rows = np.nonzero(near)
        cells = array(list(table.rows.values()))[printed_rows][:, np.isin(shells_mm, sizes_mm)]
        lowest_c[np.ix_(rows, np.isin(sizes_mm, shells_mm))] = cells
        printed[rows] = True

    def suffices(cells_c: Array) -> Flags:
        # Rounding up can lift a cell over the dew point, above which nothing condenses.
        enough = section.medium_c >= np.minimum(cells_c, basis.dew_point_c)
        enough &= not basis.lacks_year_hours
        return np.asarray(enough & (bool(nominal_sd_m) or not basis.needs_barrier))

    own_mm = first_size(basis.sizes_mm, suffices(lowest_c))
    milder = _milder_tables(basis, nominal_sd_m)
    thickness_mm, raised_by = own_mm, {}
    if milder:
        at, printed_at = _printed_at(milder[0], diameters_mm)
        least_c = array([_printed_rows(one, basis.sizes_mm) for one in milder])[:, printed_at]
        lowest_c[at] = np.maximum(lowest_c[at], least_c.max(axis=0))
        thickness_mm = first_size(basis.sizes_mm, suffices(lowest_c))
        for n, row in enumerate(at.tolist()):
            if not (np.isnan(own_mm[row]) or thickness_mm[row] == own_mm[row]):
                ruled_out = (least_c[:, n] > section.medium_c).sum(axis=1)
                raised_by[row] = milder[int(ruled_out.argmax())].number
    return Protection(
        condensation=dry,
        vapour_resistance=resistance,
        volume_dm3_m=volume,
        allowed_drop_pa=allowed,
        moisture_limit_c=moisture_c,
        model_c=model_c,
        lowest_medium_c=lowest_c,
        printed=printed,
        table_number=table.number if table else None,
        suffices=suffices(lowest_c),
        thickness_mm=thickness_mm,
        by_moisture=by_moisture,
        raised_by=raised_by,
    )


def soaks_in_any_layers(basis: Basis, floor: Protection) -> Flags:
    """The rows whose thickest shell takes up too much moisture, which no second layer mends."""
    limit_c = np.minimum(floor.moisture_limit_c[:, -1], basis.dew_point_c)
    is_thickest = basis.sizes_mm[-1] == basis.material.shells_mm[-1]
    return np.asarray((basis.section.medium_c < limit_c) & is_thickest & (not basis.is_warm))


def section_outside(basis: Basis) -> Outside:
    section, choice = basis.section, basis.section.surface_rule
    return Outside(
        section.ambient_c,
        basis.dew_point_c,
        rule_for(basis.jacket) if choice == "by_jacket" else choice,
        basis.jacket.emissivity,
        section.crowded,
        section.crowded_h_w_m2k,
    )
