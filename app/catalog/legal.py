"""The tables of minimum thicknesses: those that ship, and an office's own."""

import math
import tomllib
from bisect import bisect_left
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Literal, TypeAlias, get_args

from pydantic import Field

from app.catalog.catalog import DATA, Catalog, pick
from app.catalog.entries import MinimumTable, Name, Place, Service
from app.text.fields import Input
from app.text.words import Country, Message

LegalRule: TypeAlias = Literal[
    "de_cold",
    "de_heating",
    "de_heating_crossing",
    "de_heating_outdoors",
    "de_drinking_unheated",
    "de_drinking_shaft",
    "de_drinking_hot",
    "de_drinking_prewall",
    "de_drinking_floor_warm",
    "ch_heating",
    "at_cold_indoors",
    "at_cold_outdoors",
    "at_heating_unheated",
    "at_heating_heated",
    "at_heating_outdoors",
    "at_oib_unconditioned",
    "at_oib_conditioned",
    "at_oib_crossing",
    "at_oib_floor",
]
OWN_TABLE = "own"
"""The `key` of every table of an office's."""
_HEAT_LOADS_C, _UNHEATED_C = 25, 20
_ENCLOSED: tuple[Place, ...] = ("ceiling", "cavity", "walk_in_duct", "closed_duct")
"""The limits and the shafts, ducts and ceilings of DIN 1988-200, table 8."""


class Share(Input):
    """A thickness that is a fraction of the pipe's diameter."""

    times: int
    over: int
    most_mm: float

    def of(self, diameter_mm: float) -> float:
        return min(self.times * diameter_mm / self.over, self.most_mm)


class LegalTable(Input):
    key: str
    name: Name
    edition: str
    source: Name
    country: Country
    cold: bool
    conductivity_w_mk: float
    mean_c: float
    converts: bool = True
    """If not, the thicknesses hold as they stand up to `conductivity_w_mk`."""
    better_w_mk: float | None = None
    better_mm: tuple[float, ...] = ()
    """For each band, what suffices up to `better_w_mk`."""
    mu: float | None = None
    """Of the material that the table was made for."""
    measure: Literal["inner", "outer", "dn"]
    up_to: tuple[float, ...]
    """The upper ends of the bands, inclusive. One more band is open."""
    has_ranges: bool = False
    """A band holds several DNs, and the source ends before the open band."""
    rules: dict[str, tuple[float | Share, ...]]
    misprinted_last_mm: dict[str, float] = Field(default_factory=dict)

    @property
    def is_for_any_material(self) -> bool:
        return math.isinf(self.conductivity_w_mk)

    def band(self, measured: float) -> int:
        return bisect_left(self.up_to, round(measured, 6))


@cache
def legal_tables() -> tuple[LegalTable, ...]:
    found = tomllib.loads((DATA / "legal.toml").read_text(encoding="utf-8"))
    return tuple(LegalTable.model_validate(table | {"key": key}) for key, table in found.items())


def legal_table(rule: LegalRule) -> LegalTable:
    return next(table for table in legal_tables() if rule in table.rules)


@cache
def shipped_rules() -> Mapping[str, LegalTable]:
    return {rule: legal_table(rule) for rule in get_args(LegalRule)}


@lru_cache(maxsize=256)
def _own_table(rule: str, own: MinimumTable) -> LegalTable:
    ends, thicknesses_mm = zip(*own.bands, strict=True)
    return LegalTable.model_construct(
        key=OWN_TABLE,
        name=own.name,
        edition="",
        source=Name(de=own.source or "–"),
        country=own.country,
        cold=own.service != "heating",
        conductivity_w_mk=own.reference_w_mk or math.inf,
        mean_c=own.reference_c or 0,
        converts=own.reference_w_mk is not None,
        measure=own.measure,
        up_to=ends,
        has_ranges=True,
        rules={rule: (*thicknesses_mm, max(thicknesses_mm))},
    )


def rule_table(rule: str, catalog: Catalog | None = None) -> LegalTable:
    """Raises `InputError` for a rule that is neither shipped nor in the catalogue."""
    if catalog and rule in catalog.minimums:
        return _own_table(rule, catalog.minimums[rule])
    return pick(shipped_rules(), rule, "legal_rule")


def rule_name(rule: str, catalog: Catalog | None = None) -> Message:
    if catalog and rule in catalog.minimums:
        return Message("choice.plain", {"name": catalog.minimums[rule].name})
    return Message(f"option.legal_rule.{rule}")


def rules_offered(catalog: Catalog) -> tuple[str, ...]:
    return (*shipped_rules(), *catalog.minimums)


def _drinking_rule(place: Place, ambient_c: float) -> LegalRule:
    if ambient_c >= _HEAT_LOADS_C and place != "outdoors":
        return "de_drinking_hot"
    is_warmer = place in _ENCLOSED or ambient_c > _UNHEATED_C
    return "de_drinking_shaft" if is_warmer else "de_drinking_unheated"


def country_rule(
    country: Country, service: Service, place: Place, ambient_c: float, catalog: Catalog
) -> str | None:
    """The minimum that applies from the start. Ask for a changeover pipe's two sides apart.

    Where Kaltplan ships none, it is the catalogue's first table for that country and service.
    """
    outdoors = place == "outdoors"
    shipped = {
        ("DE", "chilled"): "de_cold",
        ("DE", "drinking_cold"): _drinking_rule(place, ambient_c),
        ("DE", "heating"): "de_heating_outdoors" if outdoors else "de_heating",
        ("AT", "chilled"): "at_cold_outdoors" if outdoors else "at_cold_indoors",
        ("AT", "heating"): "at_heating_outdoors" if outdoors else "at_heating_unheated",
        ("CH", "heating"): "ch_heating",
    }.get((country, service))
    tables = catalog.minimums.items()
    own = (key for key, table in tables if (table.country, table.service) == (country, service))
    return shipped or next(own, None)
