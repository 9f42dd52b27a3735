"""Notices on a section's inputs: where it leaves a method's range or the guide's advice."""

from collections.abc import Iterator, Sequence

from app.catalog import tables
from app.physics.arrays import array
from app.sizing.common.notices import Notice, info, warning
from app.sizing.common.sizes import first_size, optional
from app.sizing.methods.curves.validity import beyond_curve
from app.sizing.methods.elastomer.surface import EXPERIENCE_W_M2K, rule_for
from app.sizing.section import step3_cold_protection as cold_protection
from app.sizing.section.step1_basis import Basis
from app.sizing.section.step2_protection import section_outside
from app.sizing.section.step2_year import year_notices
from app.text.words import Message

HIGHEST_USUAL_RH_PERCENT = 85
"""Leitfaden für Technische Isolierung, 7.2.2."""

HIGHEST_METHOD_C = 120
"""The guide's §5.1 allows eq. (1) up to here."""


def section_notices(basis: Basis) -> tuple[Notice, ...]:
    parts = _service, _ranges, _outdoors, year_notices, _build_up, _method, _energy
    return tuple(notice for part in parts for notice in part(basis))


def wet_surface(basis: Basis, surfaces_c: Sequence[float], column: int) -> Iterator[Notice]:
    """Whatever method chose the size. `surfaces_c` has each size's, under the jacket when new."""
    if basis.year:
        return  # Its wet hours are counted, and the planner has allowed them.
    # The dew point is shown to a tenth, and no surface may read as under it without this warning.
    dry_c = max(basis.dew_point_c, round(basis.dew_point_c, 1))
    if basis.section.medium_c >= basis.dew_point_c or surfaces_c[column] >= dry_c:
        return
    dry_mm = optional(float(first_size(basis.sizes_mm, array(surfaces_c) >= dry_c)))
    details = {
        "thickness": basis.sizes_mm[column],
        "emissivity": basis.when_new.jacket.energy_emissivity,
        "remedy": Message("remedy.dry" if dry_mm else "remedy.never_dry", {"thickness": dry_mm}),
    }
    surface_c, more = round(surfaces_c[column], 1), Message("surface_wet.when_new", details)
    yield warning("surface_wet", surface=surface_c, dew_point=basis.dew_point_c, more=more)


def _service(basis: Basis) -> Iterator[Notice]:
    section, material = basis.section, basis.material
    if section.service == "heating" and not basis.is_warm:
        yield warning("heating_not_warm")
    warm_c = section.warm_medium_c if section.changes_over else None
    if warm_c is not None and warm_c > material.max_c:
        yield warning("warm_season_too_hot", material=material.name, high=material.max_c)


def _outdoors(basis: Basis) -> Iterator[Notice]:
    section = basis.section
    if section.place != "outdoors":
        return
    # For a cold pipe in a year's room air, `year_notices` has the sharper warning.
    if not section.outdoor_climate and (basis.is_warm or not basis.year):
        values = {"ambient": section.ambient_c, "rh": section.rh_percent}
        air = Message("air.temperature" if basis.is_warm else "air.state", values)
        yield warning("outdoor_climate", air=air)
    if section.medium_c >= 0 and not (section.frost_measure or section.standstill_hours):
        yield warning("outdoor_frost")


def _ranges(basis: Basis) -> Iterator[Notice]:
    section, material = basis.section, basis.material
    if section.medium_c < tables.LOWEST_PRINTED_C:
        yield warning("below_method_range", lowest=tables.LOWEST_PRINTED_C)
    if section.medium_c > HIGHEST_METHOD_C:
        yield warning("above_method_range", highest=HIGHEST_METHOD_C)
    if not material.min_c <= section.medium_c <= material.max_c:
        yield warning(
            "outside_material_range",
            material=material.name,
            low=material.min_c,
            high=material.max_c,
        )
    yield from beyond_curve(section.medium_c, section.ambient_c, *material.curves.values())
    if basis.is_warm:
        if section.service != "heating":
            yield warning("warm_medium")
        if basis.barrier.kind != "none":
            yield info("barrier_on_warm")
        return
    if section.medium_c >= basis.dew_point_c:
        yield info("above_dew_point", dew_point=basis.dew_point_c)
    if not basis.year and section.rh_percent > HIGHEST_USUAL_RH_PERCENT:
        yield warning("high_humidity", highest=HIGHEST_USUAL_RH_PERCENT)
    if basis.altitude_m > tables.HIGHEST_PRINTED_ALTITUDE_M:
        yield warning("high_altitude", highest=tables.HIGHEST_PRINTED_ALTITUDE_M)
    if basis.material.is_open_to_vapour:
        yield warning("open_to_vapour", material=material.name)
    if material.needs_barrier and not basis.barrier.nominal_sd_m:
        yield warning("barrier_missing", material=material.name)
    if material.family == "fef" and basis.barrier.kind == "class":
        yield info("barrier_on_elastomer", sd=basis.barrier.nominal_sd_m)


def _build_up(basis: Basis) -> Iterator[Notice]:
    section, jacket = basis.section, basis.jacket
    recommended = tables.RECOMMENDED_JACKETS[section.place]
    may_stay_bare = not basis.material.needs_jacket and section.place != "outdoors"
    if section.place == "buried":
        yield warning("buried")
    elif jacket.kind not in recommended and not (jacket.kind == "none" and may_stay_bare):
        yield warning(
            "jacket_not_recommended",
            place=Message(f"place.{section.place}"),
            recommended=tuple(Message(f"jacket_kind.{kind}") for kind in recommended),
        )
    if basis.barrier.kind == "sheet":
        if not jacket.is_sheet:
            yield warning("sheet_barrier_without_sheet")
    elif basis.is_screwed and not section.protective_layer and not basis.is_warm:
        yield warning("screwed_without_layer")
    if jacket.kind == "none" and basis.barrier.emissivity is not None:
        yield info("bare_metal_barrier", emissivity=jacket.emissivity)


def _method(basis: Basis) -> Iterator[Notice]:
    section, material = basis.section, basis.material
    if not basis.by_heat_balance:
        if (material.tubes or material.tolerance_mm) and not basis.is_warm:
            yield info("tubes_at_nominal_size")
        return
    outside = section_outside(basis)
    chosen, fitting = EXPERIENCE_W_M2K.get(outside.rule), EXPERIENCE_W_M2K[rule_for(basis.jacket)]
    if chosen and chosen > fitting:
        yield warning("coefficient_above_jacket", chosen=chosen, fitting=fitting)
    if material.family != "fef":
        yield warning("method_for_elastomer", material=material.name)
    if basis.is_screwed and not basis.screw_depth_mm:
        padded = basis.has_protective_layer
        yield info("screws_not_allowed_for") if padded else warning("screws_not_allowed_for")
    yield from outside.notices
    yield warning("crowded_run") if section.crowded else info("elastomer_clearance")


def _energy(basis: Basis) -> Iterator[Notice]:
    section = basis.section
    largest = tables.cold_protection_table().differences_k[-1]
    if cold_protection.applies(basis) and basis.difference_k > largest:
        yield warning("beyond_table_difference", largest=largest)
    if basis.energy_rule != "guide" and not (
        basis.legal_rule or basis.is_warm or section.economics_adopted
    ):
        yield info("no_energy_rule")
    if section.prices_per_m and not section.prices_in_force:
        yield warning("prices_of_other_material")
    if section.economics_adopted and not section.cooled:
        yield warning("economics_not_cooled")
