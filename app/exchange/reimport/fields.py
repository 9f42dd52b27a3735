"""Comparing pipes and sections field by field."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from app.sizing.model import Record

OWN_SETTINGS = ("barrier", "custom_sd_m", "jacket")
CLIMATE = ("medium_c", "ambient_c", "rh_percent")


class Difference(NamedTuple):
    field: str
    old: Any
    new: Any


def values_of(model: Record, fields: Iterable[str]) -> tuple[Any, ...]:
    return tuple(getattr(model, name) for name in fields)


def differing(old: Record, new: Record, fields: Iterable[str]) -> tuple[Difference, ...]:
    found = (Difference(name, getattr(old, name), getattr(new, name)) for name in fields)
    return tuple(difference for difference in found if difference.old != difference.new)
