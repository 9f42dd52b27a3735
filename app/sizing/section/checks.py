"""Notices on a section's inputs: where it leaves a method's range or the guide's advice."""

from collections.abc import Iterator

from app.catalog import tables
from app.sizing.common.notices import Notice, info, warning
from app.sizing.methods.curves.validity import beyond_curve
from app.sizing.methods.elastomer.surface import EXPERIENCE_W_M2K, rule_for
from app.sizing.section import step3_cold_protection as cold_protection
from app.sizing.section.step1_basis import Basis
from app.sizing.section.step2_protection import section_outside
from app.text.words import Message

HIGHEST_USUAL_RH_PERCENT = 85
"""Leitfaden für Technische Isolierung, 7.2.2."""

HIGHEST_METHOD_C = 120
"""The guide's §5.1 allows eq. (1) up to here."""


def section_notices(basis: Basis) -> tuple[Notice, ...]:
    return (*_ranges(basis), *_build_up(basis), *_method(basis), *_energy(basis))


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
        yield warning("warm_medium")
        if basis.barrier.kind != "none":
            yield info("barrier_on_warm")
        return
    if section.medium_c >= basis.dew_point_c:
        yield info("above_dew_point", dew_point=basis.dew_point_c)
    if section.rh_percent > HIGHEST_USUAL_RH_PERCENT:
        yield warning("high_humidity", highest=HIGHEST_USUAL_RH_PERCENT)
    if basis.altitude_m > tables.HIGHEST_PRINTED_ALTITUDE_M:
        yield warning("high_altitude", highest=tables.HIGHEST_PRINTED_ALTITUDE_M)
    if basis.material.is_open_to_vapour:
        yield warning("open_to_vapour", material=material.name)
    if basis.material.needs_barrier and not basis.barrier.nominal_sd_m:
        yield warning("barrier_missing", material=material.name)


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
    if section.prices_per_m and not section.prices_in_force:
        yield warning("prices_of_other_material")
    if section.economics_adopted and not section.cooled:
        yield warning("economics_not_cooled")
