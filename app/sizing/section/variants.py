"""A section sized in every sensible build-up of the catalogue."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

from app.catalog.tables import JACKETS_WHEN_NEW
from app.sizing.common.notices import Notice
from app.sizing.methods.elastomer.surface import rule_for
from app.sizing.model import PRICED_FIELDS, Section
from app.sizing.section.checks import section_notices
from app.sizing.section.grid import Gains
from app.sizing.section.results import SizedSection
from app.sizing.section.step1_basis import Basis, resolve
from app.sizing.section.steps import SharedWork, size_section

_UNFIT_MATERIAL = frozenset(("outside_material_range", "warm_season_too_hot", "open_to_vapour"))
_UNFIT_JACKET = frozenset(("jacket_not_recommended", "buried"))
_UNFIT = _UNFIT_MATERIAL | {
    "jacket_not_recommended",
    "barrier_missing",
    "sheet_barrier_without_sheet",
    "screwed_without_layer",
    "coefficient_above_jacket",
}


class BuildUp(NamedTuple):
    """Catalogue keys."""

    material: str
    barrier: str
    jacket: str

    @classmethod
    def of(cls, section: Section) -> Self:
        return cls(section.material, section.barrier, section.jacket)


Prices = Mapping[BuildUp, Mapping[str, float]]
"""For each build-up that has any, installed prices by `price_key`."""


def adopted(section: Section, build_up: BuildUp, prices: Prices) -> Section:
    """The section in another build-up, without what was entered for the one that it has.

    Step 4 stays adopted only where there are prices for the new one.
    """
    if build_up == BuildUp.of(section):
        return section
    own = dict(prices.get(build_up, {}))
    return section.model_copy(
        update={
            **build_up._asdict(),
            "proposed": {k: v for k, v in section.proposed.items() if k not in BuildUp._fields},
            "barrier_mm": section.barrier_mm if build_up.barrier == section.barrier else None,
            "jacket_mm": section.jacket_mm if build_up.jacket == section.jacket else None,
            "prices_per_m": own,
            **dict.fromkeys(PRICED_FIELDS, ""),
            "economics_adopted": section.economics_adopted and bool(own),
        }
    )


@dataclass(frozen=True, eq=False)
class Variant:
    build_up: BuildUp
    basis: Basis
    notices: tuple[Notice, ...]
    """Those on the section as a whole."""
    alike: SizedSection
    """The sizing of a build-up with the same physics: its finished diameters may be others."""
    is_current: bool = False

    @cached_property
    def sized(self) -> SizedSection:
        finished_mm = self.basis.finished_diameter_mm
        pipes = tuple(
            replace(one, finished_diameter_mm=finished_mm(one.outer_diameter_mm, one.thickness_mm))
            if one.thickness_mm
            else one
            for one in self.alike.pipes
        )
        return replace(self.alike, basis=self.basis, pipes=pipes, notices=self.notices)


def _thermal(basis: Basis, remedies: bool) -> tuple[object, ...]:
    """All that the thicknesses take from a build-up, but for its barrier's s_d."""
    section, jacket = basis.section, basis.jacket
    return (
        section.material,
        jacket.emissivity,
        jacket.energy_emissivity,
        # Without a jacket, a remedy's barrier would be the surface too.
        remedies and jacket.kind == "none" and section.jacket,
        section.jacket in JACKETS_WHEN_NEW and section.jacket,
        basis.by_heat_balance and (basis.screw_depth_mm, rule_for(jacket)),
        tuple(section.prices_per_m.items()),
    )


class _Search:
    def __init__(self, current: SizedSection, prices: Prices, remedies: bool) -> None:
        self._current, self._prices, self._remedies = current.basis, prices, remedies
        unset = {"set_thickness_mm": None, "reason": ""}
        self._pipes = [one.pipe.model_copy(update=unset) for one in current.pipes]
        self._items = [one.item.model_copy(update=unset) for one in current.items]
        self._sized: dict[tuple[object, ...], SizedSection] = {}
        self._gains: Gains = {}
        self._resolved: dict[str, Basis] = {}
        self._shared: dict[tuple[object, ...], SharedWork] = {}

    def _basis(self, build_up: BuildUp) -> Basis:
        now = self._current
        section = adopted(now.entered, build_up, self._prices)
        known = self._resolved.get(section.material)
        barrier = now.catalog.barriers.get(section.barrier)
        if known is None or known.year or barrier is None:
            known = resolve(section, now.catalog, now.altitude_m, now.country)
            self._resolved[section.material] = known
            return known
        jacket = now.catalog.jackets[section.jacket].over(barrier)
        return replace(known, section=section, barrier=barrier, jacket=jacket)

    def _raises(self, build_up: BuildUp, codes: frozenset[str]) -> bool:
        return any(notice.code in codes for notice in section_notices(self._basis(build_up)))

    def _variant(self, build_up: BuildUp) -> Variant | None:
        basis = self._basis(build_up)
        notices = section_notices(basis)
        if any(notice.code in _UNFIT for notice in notices):
            return None
        thermal = _thermal(basis, self._remedies)
        if (key := (thermal, basis.barrier.nominal_sd_m)) not in self._sized:
            self._sized[key] = size_section(
                basis.entered,
                self._pipes,
                basis.catalog,
                basis.altitude_m,
                self._items,
                basis.country,
                shared=self._shared.setdefault(thermal, SharedWork(self._remedies, self._gains)),
            )
        alike = self._sized[key]
        if alike.basis.sizes_mm != basis.sizes_mm:
            basis = replace(basis, material=alike.basis.material)
        return Variant(build_up, basis, notices, alike)

    def _variants(self, material: str, barriers: list[str], jackets: list[str]) -> list[Variant]:
        build_ups = (BuildUp(material, b, j) for b in barriers for j in jackets)
        return [variant for variant in map(self._variant, build_ups) if variant]

    def of_material(self, material: str) -> Iterator[Variant]:
        catalog, now = self._current.catalog, BuildUp.of(self._current.section)
        tried = now._replace(material=material)
        if self._raises(tried, _UNFIT_MATERIAL):
            return
        # A jacket that is named for its state after years of service cannot be ordered.
        offered = (key for key in catalog.jackets if key not in JACKETS_WHEN_NEW)
        jackets = [j for j in offered if not self._raises(tried._replace(jacket=j), _UNFIT_JACKET)]
        jackets = jackets or [now.jacket]
        if not self._basis(tried).needs_barrier:
            none = [key for key, one in catalog.barriers.items() if not one.nominal_sd_m]
            bare = self._variants(material, none, jackets)
            yield from bare
            jackets = [one.build_up.jacket for one in bare if _soaks(one.alike)]
        barriers = [key for key, one in catalog.barriers.items() if one.nominal_sd_m]
        yield from self._variants(material, barriers, list(dict.fromkeys(jackets)))


def _soaks(sized: SizedSection) -> bool:
    """Whether moisture leaves a pipe without any thickness, so that a barrier is needed."""
    return not sized.basis.is_warm and any(
        one.protection_mm is None and one.protection_cause == "moisture" for one in sized.sizings
    )


def size_variants(
    current: SizedSection, prices: Prices | None = None, *, remedies: bool = False
) -> tuple[Variant, ...]:
    """The section as it is, then the other sensible build-ups in the order of its catalogue.

    Each of those is sized as after `adopted`, and without the thicknesses that a planner has set.
    Their notices name a remedy only with `remedies`.
    """
    now = Variant(BuildUp.of(current.section), current.basis, current.notices, current, True)
    search = _Search(current, prices or {}, remedies)
    found = (one for key in current.basis.catalog.materials for one in search.of_material(key))
    return (now, *(one for one in found if one.build_up != now.build_up))
