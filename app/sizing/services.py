"""What service, country and placement propose for a section, and how that follows its edits.

A proposal is a start, shown as such. Its climates are the catalogue's, and its jackets those of the
guide's table 3.2-1.
"""

from collections.abc import Collection, Mapping
from typing import Any, get_args

from app.catalog.catalog import Catalog, builtin_catalog, pick
from app.catalog.entries import Climate, Material, Place, Service
from app.catalog.tables import RECOMMENDED_JACKETS
from app.sizing.model import Proposable, Section
from app.text.countries import CUSTOMS
from app.text.fields import validated
from app.text.words import Country

COOLEST_HEATING_C = 25.0
"""An assumption: under it, a medium that is warmer than the air is a cold pipe in a cold room."""

STARTING_MEDIUM_C: Mapping[Service, float] = {
    "chilled": 6,
    "drinking_cold": 10,
    "heating": 70,
    "changeover": 6,
}
STARTING_WARM_SEASON_C = 45.0
_CLIMATES: Mapping[Place, str] = {
    "ceiling": "dry_shaft",
    "cavity": "dry_shaft",
    "walk_in_duct": "damp_shaft",
    "closed_duct": "damp_shaft",
    "outdoors": "guide_humid",
}
_USUAL_BARRIER = "class_100"
_CAUSES = frozenset(("service", "place", "medium_c", "material", "jacket"))


def _climate(service: Service, country: Country, place: Place) -> Climate:
    """No source gives one for outdoors, so there the section asks for the site's."""
    key = _CLIMATES.get(place, CUSTOMS[country].usual_climate)
    # From 25 °C on, DIN 1988-200 has drinking water insulated like hot water.
    if service == "drinking_cold" and place == "visible" and key == "guide_humid":
        key = "dry_shaft"
    return builtin_catalog().climates["guide_normal" if service == "heating" else key]


def _material_key(service: Service, country: Country, medium_c: float) -> str:
    """Elastomer is not sold thick enough for a heating rule, which a changeover pipe must meet."""
    if service == "heating":
        return "mineral_wool_class"
    too_cold = medium_c < builtin_catalog().materials["fef"].min_c
    return "pir" if service == "changeover" or too_cold else CUSTOMS[country].cold_material


def _material(key: str, catalog: Catalog) -> Material:
    """A project's copy may lack what Kaltplan has shipped since."""
    return pick(builtin_catalog().materials | catalog.materials, key, "material")


def _jacket(material: Material, place: Place) -> str:
    if RECOMMENDED_JACKETS[place] == ("light_metal",):
        return "metal_new"
    if not material.needs_jacket:
        return "none"
    return "aluminium_foil" if material.is_open_to_vapour else "non_metal"


def _barrier(material: Material, service: Service | None) -> str:
    return _USUAL_BARRIER if material.needs_barrier and service != "heating" else "none"


def _proposing(
    given: Mapping[str, Any], wanted: Collection[str], country: Country, catalog: Catalog
) -> dict[str, Any]:
    """The fields with those that are `wanted` proposed anew, each from the ones before it."""
    fields = dict(given)

    def propose(name: str, value: Any) -> Any:
        if name in wanted:
            fields[name] = value
        return fields.get(name)

    service: Service = fields.get("service") or "chilled"
    place = fields.get("place", "visible")
    if "service" in wanted and "medium_c" not in wanted:
        is_warm = fields["medium_c"] >= COOLEST_HEATING_C
        if is_warm and fields["medium_c"] > fields.get("ambient_c", 0):
            service = "heating"
        elif service == "heating" and not is_warm:
            service = "chilled"
    propose("service", service)
    medium_c = propose("medium_c", STARTING_MEDIUM_C[service])
    warm_c = max(STARTING_WARM_SEASON_C, medium_c + 1)
    propose("warm_medium_c", warm_c if service == "changeover" else None)
    climate = _climate(service, country, place)
    propose("ambient_c", climate.ambient_c)
    propose("rh_percent", climate.rh_percent)
    material = _material(propose("material", _material_key(service, country, medium_c)), catalog)
    propose("jacket", _jacket(material, place))
    propose("barrier", _barrier(material, service))
    return fields


def starting_values(service: Service | None) -> dict[str, Any]:
    """Where a new section differs from the defaults that stored sections rely on."""
    return {"cooled": service != "drinking_cold", "surface_rule": "calculated"}


def new_section(given: Mapping[str, Any], country: Country, catalog: Catalog) -> Section:
    """A section from the fields that are known, with proposals for the rest.

    Raises `InputError`.
    """
    wanted = [name for name in get_args(Proposable) if name not in given]
    fields = _proposing(given, wanted, country, catalog)
    starts = starting_values(fields["service"])
    return validated(Section, starts | {"proposed": dict.fromkeys(wanted, True)} | fields)


def _barrier_is_outdated(before: Section, after: Section, catalog: Catalog) -> bool:
    """Whether the barrier was there for, or missing because of, what has just changed."""
    old, new = (_barrier(_material(s.material, catalog), s.service) for s in (before, after))
    if old != new:
        return new == "none" or after.barrier == "none"
    barrier, jacket = catalog.barriers.get(after.barrier), catalog.jackets.get(after.jacket)
    lost_sheet = after.jacket != before.jacket and not (jacket and jacket.is_sheet)
    return bool(barrier and barrier.kind == "sheet" and lost_sheet)


def followed(before: Section, after: Section, country: Country, catalog: Catalog) -> Section:
    """`after`, an edit of `before`, with what depends on the edit brought into line.

    Raises `InputError` where a proposal contradicts a value of the planner's.
    """
    edited = {name for name, value in after if value != getattr(before, name)}
    if not edited.isdisjoint(("ambient_c", "rh_percent")):
        edited |= {"ambient_c", "rh_percent"}
    marks: set[str] = {name for name in after.proposed if name not in edited}
    fields = dict(after)
    if not edited.isdisjoint(_CAUSES):
        if "service" in edited and after.service == "changeover" and after.warm_medium_c is None:
            marks.add("warm_medium_c")
        fields = _proposing(fields, marks, country, catalog)
        proposal = after.model_copy(update=fields)
        if "barrier" not in edited and _barrier_is_outdated(before, proposal, catalog):
            fields["barrier"] = _barrier(_material(proposal.material, catalog), proposal.service)
            marks.add("barrier")
    if fields["service"] != before.service:
        if "cooled" not in edited:
            fields["cooled"] = starting_values(fields["service"])["cooled"]
        if before.service:
            reset = {
                "legal_rule": None,
                "warm_legal_rule": None,
                "legal_waiver": "",
                "warm_legal_waiver": "",
            }
            fields |= {name: value for name, value in reset.items() if name not in edited}
    if "outdoor_climate" not in edited and not edited.isdisjoint(("place", "ambient_c")):
        fields["outdoor_climate"] = after.place == "outdoors" and "ambient_c" in edited
    if fields["outdoor_climate"]:
        marks -= {"ambient_c", "rh_percent"}
    fields["proposed"] = {name: True for name in get_args(Proposable) if name in marks}
    return validated(Section, fields).following(before)
