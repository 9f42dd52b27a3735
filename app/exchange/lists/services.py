"""What a row's names and temperatures say of its service, and which temperature then counts."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from app.exchange.lists.vocabulary import COLD_WATER, services_named
from app.sizing.services import COOLEST_HEATING_C

# Assumptions. They only choose the proposal, which the planner sees and can change.
_ROOM_C = 20.0
_COLDEST_MAINS_C = 8.0
_COOLEST_WARM_SEASON_C = 35.0
_PAIR_IN_NAME = re.compile(r"(?<![\d/.])(\d\d?) ?/ ?(\d\d?)(?![\d/])")


class Use(NamedTuple):
    """A row's service, and the temperatures of its list that count for it."""

    service: str | None
    is_stated: bool
    temperatures: Mapping[str, float]
    """`medium_c` and `warm_medium_c`, as far as the list has them."""
    is_open: bool = False
    """It may as well be drinking water."""


@lru_cache(maxsize=4096)
def _named(system: str, fluid: str, section: str) -> frozenset[str]:
    """A section's name often holds its room's, so it counts last."""
    named = services_named(system) | services_named(fluid)
    return named if named - {COLD_WATER} else named | services_named(section)


def _by_temperature(named: frozenset[str], low: float, high: float, air_c: float) -> str | None:
    if high < COOLEST_HEATING_C:
        return None
    if low > air_c or ("heating" in named and low >= _ROOM_C):
        return "heating"
    spans_seasons = low < _ROOM_C and high >= _COOLEST_WARM_SEASON_C
    return "changeover" if spans_seasons and named != {"chilled"} else None


def _cold_water(values: Mapping[str, Any], names: str, low: float | None) -> str | None:
    """None where the row leaves it open. Drinking water has no return, and is not cooled."""
    has_pair = values.get("has_return") or any(
        0 < int(back) - int(flow) <= 10 and int(flow) >= 4
        for flow, back in _PAIR_IN_NAME.findall(names)
    )
    if has_pair or values.get("cooled") or (low is not None and low < _COLDEST_MAINS_C):
        return "chilled"
    return "drinking_cold" if "cooled" in values else None


def _proposed(values: Mapping[str, Any], fill: Mapping[str, Any]) -> str | None:
    names = [values.get(role, "") for role in ("system", "fluid", "section")]
    named = _named(*names)
    if values.get("service") == COLD_WATER:
        named |= {COLD_WATER}
    media = values.get("medium_c") or ([fill["medium_c"]] if "medium_c" in fill else [])
    if "changeover" in named or (media and "warm_medium_c" in values):
        return "changeover"
    low = min(media, default=None)
    air_c = values.get("ambient_c", fill.get("ambient_c", _ROOM_C))
    if low is None:
        if "heating" in named and "chilled" not in named:
            return "heating"
    elif service := _by_temperature(named, low, max(media), air_c):
        return service
    if "drinking_cold" in named and (low is None or low > 0):
        return "drinking_cold"
    if COLD_WATER in named and "chilled" not in named:
        return _cold_water(values, " ".join(names), low)
    return "chilled"


def _counting(service: str | None, values: Mapping[str, Any]) -> dict[str, float]:
    media, found = values.get("medium_c", ()), {}
    if service == "heating":
        return {"medium_c": max(media)} if media else {}
    if service == "changeover" and media and max(media) >= COOLEST_HEATING_C:
        found["warm_medium_c"] = max(media)
        media = [value for value in media if value < COOLEST_HEATING_C]
    if "warm_medium_c" in values:
        found["warm_medium_c"] = values["warm_medium_c"]
        media = media or values.get("medium_c", ())
    return found | ({"medium_c": min(media)} if media else {})


def use_of(values: Mapping[str, Any], fill: Mapping[str, Any]) -> Use:
    """`values` are a row's, by role; its `medium_c` holds all the temperatures that it states."""
    for source in (values, fill):
        if (stated := source.get("service", COLD_WATER)) != COLD_WATER:
            return Use(stated or None, True, _counting(stated, values))
    service = _proposed(values, fill)
    return Use(service or "chilled", False, _counting(service, values), is_open=service is None)
