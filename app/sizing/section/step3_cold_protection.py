"""Step 3 under the guide's rule: what table 2.3.2-1 recommends for a cooled medium."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from app.catalog.catalog import builtin_catalog
from app.catalog.tables import cold_protection_table
from app.physics import pipe
from app.physics.arrays import Array, Values, array
from app.sizing.common.sizes import first_size
from app.sizing.section.step1_basis import Basis


@dataclass(frozen=True)
class ColdProtection:
    rows: NDArray[np.intp]
    difference_column: int
    hours_column: int
    table_mm: Array
    reference_w_mk: float
    """PIR's conductivity, which the table is for."""
    conductivity_w_mk: Array
    """The material's, for each size sold."""
    equivalent_mm: Array
    """The thickness with the table's heat flow, for each diameter and each size's conductivity."""
    thickness_mm: Array
    """NaN where no size sold is thick enough."""


def _next_larger(entries: tuple[float, ...], values: Values) -> NDArray[np.intp]:
    """The index of the first entry that is not smaller, or of the last."""
    return np.asarray(np.minimum(np.searchsorted(entries, values), len(entries) - 1))


def can_apply(basis: Basis) -> bool:
    return basis.section.cooled and basis.difference_k > 0


def applies(basis: Basis) -> bool:
    return basis.energy_rule == "guide" and can_apply(basis)


def thickest_mm(basis: Basis) -> float:
    """The most that step 3 asks for: a second layer of PIR is for step 2 or the planner to add."""
    return basis.sizes_mm[-1] if basis.section.two_layers else basis.material.shells_mm[-1]


def recommend(basis: Basis, diameters_mm: Array) -> ColdProtection:
    table, section = cold_protection_table(), basis.section
    rows = _next_larger(table.diameters_mm, diameters_mm)
    difference = int(_next_larger(table.differences_k, basis.difference_k))
    hours = int(_next_larger(table.hours, section.hours_per_year))
    table_mm = table.thickness_mm[rows, difference, hours]

    temperatures = section.medium_c, section.ambient_c
    reference = float(builtin_catalog().materials["pir"].conductivity.between(*temperatures))
    own = basis.material_conductivity(*temperatures)
    equivalent_mm = table_mm[:, None]
    if np.any(own != reference):
        equivalent_mm = 1000 * pipe.equivalent_thickness_m(
            diameters_mm[:, None] / 1000, equivalent_mm / 1000, reference, own
        )
    sizes = array(basis.sizes_mm)
    thickness_mm = first_size(basis.sizes_mm, sizes >= equivalent_mm - 1e-6)
    return ColdProtection(
        rows=rows,
        difference_column=difference,
        hours_column=hours,
        table_mm=table_mm,
        reference_w_mk=reference,
        conductivity_w_mk=np.broadcast_to(own, sizes.shape),
        equivalent_mm=np.broadcast_to(equivalent_mm, (len(rows), len(sizes))),
        thickness_mm=np.where(thickness_mm > thickest_mm(basis), np.nan, thickness_mm),
    )
