"""What a system's texts mean, so that revisions can be compared whatever their wording.

The facts are stored. Never change what one is made of: give a new one a new name.
"""

import hashlib
from collections.abc import Mapping, Sequence
from typing import Any

from app.sizing.fittings import FITTINGS
from app.sizing.methods.elastomer.surface import EXPERIENCE_W_M2K
from app.sizing.section.results import SizedSection
from app.sizing.section.step1_basis import Basis
from app.sizing.section.step2_protection import section_outside
from app.tender.description import in_metres, lines
from app.tender.model import Fact, Facts
from app.tender.specification import Specification, runs_cold
from app.text.fields import Input

UNSET = ""
"""The fact of a requirement that is not made."""
OWN_FIELDS = {
    "1.02": "closed_cells",
    "1.03": "insulation_bkz",
    "1.03.1": "insulation_fire_class",
    "1.07": "fixing",
    "1.08": "insulation_product",
    "2.01": "barrier_material",
    "2.04": "barrier_bkz",
    "2.04.1": "barrier_fire_class",
    "2.05": "barrier_product",
    "3.01": "jacket_material",
    "3.03": "jacket_bkz",
    "3.03.1": "jacket_fire_class",
    "3.04": "circumferential_seams",
    "3.05": "longitudinal_seams",
    "3.08": "jacket_product",
    "4.01.1": "bedding_material",
    "4.02.1": "bandage_material",
    "4.03.1": "protective_layer_material",
}
"""The items whose text the planner can replace."""
_REQUIREMENTS = (
    ("standstill_hours", "frost_air_c", "ice_percent"),
    ("surface_limit_c",),
    ("flow_limit_w_m",),
    ("change_limit_k", "run_length_m", "run_flow_kg_h", "run_capacity_kj_kgk"),
    ("warm_medium_c",),
    ("warm_legal_rule",),
    ("frost_measure",),
    ("service",),
)
"""Fields of a section. The first of each switches the others on."""


def system_facts(
    basis: Basis,
    sections: Sequence[SizedSection],
    specifications: Mapping[str, Specification],
    clauses: Mapping[str, Mapping[str, bool]],
) -> Facts:
    """`sections` are those of one system, and `clauses` go by chapter and code."""
    own = specifications.get(sections[0].section.id, Specification())
    pipework = _pipework(basis, sections)
    causes = _causes(basis, own, pipework)
    for number, name in OWN_FIELDS.items():
        causes[number] = " ".join(lines(getattr(own, name))) or causes[number]
    texts = (
        in_metres(value) if name == "working_height" else value
        for name, value in own
        if isinstance(value, str)
    )
    return Facts(
        items={number: _digest(cause) for number, cause in causes.items()},
        own_lines=tuple(line for text in texts for line in lines(text)),
        pipework=pipework,
        clauses={code: holds for codes in clauses.values() for code, holds in codes.items()},
        uses=tuple(map(_use, sections)),
    )


def _plain(value: Any) -> Any:
    if isinstance(value, Input):
        return _plain(value.model_dump(exclude_defaults=True))
    if isinstance(value, dict):
        return _plain(sorted(value.items()))
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    return float(value) if isinstance(value, int) else value


def _digest(cause: object) -> str:
    return hashlib.sha256(repr(_plain(cause)).encode()).hexdigest()[:8]


def _causes(basis: Basis, own: Specification, pipework: Mapping[str, Fact]) -> dict[str, object]:
    """What decides each item where the planner has written nothing."""
    section, material, barrier, jacket = basis.section, basis.material, basis.barrier, basis.jacket
    has_barrier, has_jacket = barrier.kind != "none", jacket.kind != "none"
    seams = has_jacket, jacket.is_sheet, barrier.kind == "sheet"
    places = {
        "5.02": ("visible",),
        "5.03": ("ceiling",),
        "5.04": ("cavity",),
        "5.05": ("walk_in_duct", "closed_duct"),
        "5.06": ("outdoors",),
    }
    return {
        "1.00": (section.material, material.name),
        "1.01": (material.conductivity, material.two_layer_conductivity, material.demanded_at_c),
        "1.02": material.closed_cell_percent,
        "1.03": material.fire_bkz,
        "1.03.1": material.fire_class,
        "1.04.1": pipework["materials"],
        "1.07": material.is_glued,
        "1.08": None,
        "mu": None if material.needs_barrier else material.mu,
        "2.01": (barrier.kind, None if barrier.kind == "class" else barrier.name),
        "2.02": (has_barrier, barrier.nominal_sd_m),
        "2.03": (barrier.kind, basis.barrier_mm),
        "2.04": (has_barrier, barrier.fire_bkz),
        "2.04.1": (has_barrier, barrier.fire_class),
        "2.05": has_barrier,
        "3.01": (section.jacket, jacket.name),
        "3.02": (has_jacket, section.jacket_mm),
        "3.03": (has_jacket, jacket.fire_bkz),
        "3.03.1": (has_jacket, jacket.fire_class),
        "3.04": seams,
        "3.05": seams,
        "3.06": (has_jacket, basis.is_screwed),
        "3.07": jacket.emissivity,
        "3.08": has_jacket,
        "4.01.1": bool(basis.bedding_mm),
        "4.01.2": basis.bedding_mm,
        "4.02.1": None,
        "4.03.1": basis.has_protective_layer,
        "4.03.2": (basis.has_protective_layer, section.protective_layer_mm),
        "4.04": section.supports,
        "5.01": pipework["layers"],
        **{n: (section.place, own.ventilation) for n, of in places.items() if section.place in of},
        **{n: None for n, of in places.items() if section.place not in of},
        "5.07": pipework["horizontal"],
        "5.08": pipework["vertical"],
        "buried": section.place == "buried",
    }


def _pipework(basis: Basis, sections: Sequence[SizedSection]) -> dict[str, Fact]:
    pipes = [sized for section in sections for sized in section.pipes]
    items = [sized for section in sections for sized in section.items]
    thicknesses_mm = {p.thickness_mm for p in pipes} | {i.thickness_mm for i in items}
    series = (basis.catalog.series.get(key) for key in {p.pipe.series for p in pipes})
    sets = {
        "layers": {str(len(basis.material.layers_mm(mm))) for mm in thicknesses_mm if mm},
        "materials": {one.material if one else "unknown" for one in series},
        "fittings": {kind for kind in FITTINGS if any(getattr(p.pipe, kind) for p in pipes)},
        "shapes": {str(sized.item.shape) for sized in items},
    }
    return {name: " ".join(sorted(found)) for name, found in sets.items()} | {
        "horizontal": any(not p.pipe.vertical for p in pipes),
        "vertical": any(p.pipe.vertical for p in pipes),
        "risers": any(n.code == "long_riser" for p in pipes for n in p.own_notices),
        "warm": basis.is_warm,
        "cold": any(runs_cold(section.basis) for section in sections),
    }


def _use(sized: SizedSection) -> dict[str, Fact]:
    section, basis = sized.section, sized.basis
    names = ["name", "medium_c", "ambient_c", "service_life_years"]
    if not basis.is_warm:
        names += ["rh_percent", "moisture_limit_percent", "moisture_years"]
    found: dict[str, Fact] = {name: getattr(section, name) for name in names}
    for fields in _REQUIREMENTS:
        for name in fields:
            value = getattr(section, name)
            found[name] = UNSET if None in (value, getattr(section, fields[0])) else value
    found["climate_year"] = basis.year.source.name.de if basis.year else UNSET
    for name in ("wet_hours_allowed", "room_c", "first_month", "last_month"):
        value = getattr(section, name) if basis.year else None
        found[name] = UNSET if value is None else value
    outside = section_outside(basis) if basis.by_heat_balance else None
    by_experience = outside and outside.rule != "calculated"
    return found | {
        "legal_rule": basis.legal_rule or UNSET,
        "coefficient_w_m2k": EXPERIENCE_W_M2K[outside.rule] if outside and by_experience else UNSET,
        "tolerance_mm": basis.material.tolerance_mm if outside else UNSET,
        "screw_depth_mm": (outside and basis.is_screwed and basis.screw_depth_mm) or UNSET,
        "crowded": bool(outside and outside.crowded),
    }
