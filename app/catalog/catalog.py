"""A whole catalogue, and the one that ships with Kaltplan."""

import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Self, TypeAlias, TypeVar

from pydantic import Field

from app.catalog.entries import (
    Barrier,
    Bridges,
    Climate,
    Entry,
    Jacket,
    Material,
    MinimumTable,
    PipeSeries,
    Support,
)
from app.catalog.years import ClimateYear
from app.text.fields import Input
from app.text.problems import InputError

DATA = Path(__file__).parent / "data"

E = TypeVar("E")
Ref: TypeAlias = tuple[str, str]
"""A shelf and a key."""


class Catalog(Input):
    """Entries by key, in the order in which they are offered."""

    materials: dict[str, Material]
    barriers: dict[str, Barrier]
    jackets: dict[str, Jacket]
    series: dict[str, PipeSeries]
    climates: dict[str, Climate]
    supports: dict[str, Support]
    bridges: dict[str, Bridges]
    minimums: dict[str, MinimumTable] = Field(default_factory=dict)
    """The office's alone; the shipped tables are those of `app.catalog.legal`."""
    years: dict[str, ClimateYear] = Field(default_factory=dict)

    def shelf(self, name: str) -> Mapping[str, Entry]:
        entries: Mapping[str, Entry] = getattr(self, name)
        return entries

    def find(self, ref: Ref) -> Entry | None:
        return self.shelf(ref[0]).get(ref[1])

    def with_entries(self, entries: Mapping[Ref, Entry | None]) -> Self:
        """A copy with entries added or replaced. None takes one out."""
        shelves = {name: dict(self.shelf(name)) for name in {name for name, _ in entries}}
        for (name, key), entry in entries.items():
            if entry is None:
                shelves[name].pop(key, None)
            else:
                shelves[name][key] = entry
        return self.model_copy(update=shelves)


def pick(entries: Mapping[str, E], key: str, field: str) -> E:
    if key not in entries:
        raise InputError("unknown_key", field, key=key, known=tuple(entries))
    return entries[key]


@cache
def _shipped() -> Catalog:
    return Catalog.model_validate(
        {
            shelf: tomllib.loads((DATA / f"{shelf}.toml").read_text(encoding="utf-8"))
            for shelf, field in Catalog.model_fields.items()
            if field.is_required()
        }
    )


def shipped_series_words() -> dict[str, str]:
    """By key. They hold in every project, whenever its copy of the catalogue was made."""
    return {key: series.words for key, series in _shipped().series.items()}


@cache
def builtin_catalog() -> Catalog:
    """Without the series' words, so that a new word outdates no project's copy."""
    series = {key: one.model_copy(update={"words": ""}) for key, one in _shipped().series.items()}
    return _shipped().model_copy(update={"series": series})
