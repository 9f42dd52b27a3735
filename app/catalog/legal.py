"""The German and Austrian tables of minimum thicknesses."""

import tomllib
from bisect import bisect_left
from functools import cache
from typing import Literal, TypeAlias

from pydantic import Field

from app.catalog.catalog import DATA
from app.catalog.entries import Name
from app.text.fields import Input
from app.text.words import Country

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
    rules: dict[LegalRule, tuple[float | Share, ...]]
    misprinted_last_mm: dict[LegalRule, float] = Field(default_factory=dict)

    def band(self, measured: float) -> int:
        return bisect_left(self.up_to, round(measured, 6))


@cache
def legal_tables() -> tuple[LegalTable, ...]:
    found = tomllib.loads((DATA / "legal.toml").read_text(encoding="utf-8"))
    return tuple(LegalTable.model_validate(table | {"key": key}) for key, table in found.items())


def legal_table(rule: LegalRule) -> LegalTable:
    return next(table for table in legal_tables() if rule in table.rules)
