"""The German and Austrian tables of minimum thicknesses."""

import tomllib
from bisect import bisect_left
from functools import cache
from typing import Literal, TypeAlias

from pydantic import Field

from app.catalog.catalog import DATA, Catalog, pick
from app.catalog.entries import Name, Place, Service
from app.text.fields import Input
from app.text.words import Country, Message

LegalRule: TypeAlias = Literal[
    "de_cold",
    "de_heating",
    "de_heating_crossing",
    "de_heating_outdoors",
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
    mu: float | None = None
    """Of the material that the table was made for."""
    measure: Literal["inner", "outer", "dn"]
    up_to: tuple[float, ...]
    """The upper ends of the bands, inclusive. One more band is open."""
    rules: dict[str, tuple[float | Share, ...]]
    misprinted_last_mm: dict[str, float] = Field(default_factory=dict)

    def band(self, measured: float) -> int:
        return bisect_left(self.up_to, round(measured, 6))


@cache
def legal_tables() -> tuple[LegalTable, ...]:
    found = tomllib.loads((DATA / "legal.toml").read_text(encoding="utf-8"))
    return tuple(LegalTable.model_validate(table | {"key": key}) for key, table in found.items())


def legal_table(rule: LegalRule) -> LegalTable:
    return next(table for table in legal_tables() if rule in table.rules)


def rule_table(rule: str, catalog: Catalog | None = None) -> LegalTable:
    """Raises `InputError` for a rule that is neither shipped nor in the catalogue."""
    tables = {key: table for table in legal_tables() for key in table.rules}
    return pick(tables, rule, "legal_rule")


def rule_name(rule: str, catalog: Catalog | None = None) -> Message:
    return Message(f"option.legal_rule.{rule}")


def rules_offered(catalog: Catalog) -> tuple[str, ...]:
    return tuple(rule for table in legal_tables() for rule in table.rules)


def country_rule(
    country: Country, service: Service, place: Place, ambient_c: float, catalog: Catalog
) -> str | None:
    """The minimum that applies from the start. Ask for a changeover pipe's two sides apart."""
    outdoors = place == "outdoors"
    return {
        ("DE", "chilled"): "de_cold",
        ("DE", "heating"): "de_heating_outdoors" if outdoors else "de_heating",
        ("AT", "chilled"): "at_cold_outdoors" if outdoors else "at_cold_indoors",
        ("AT", "heating"): "at_heating_outdoors" if outdoors else "at_heating_unheated",
    }.get((country, service))
