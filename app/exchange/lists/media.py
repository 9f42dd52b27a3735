"""What a name says of the medium and its temperature: "Sole -8 °C", "Kaltwasser 6/12"."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from app.exchange.lists.vocabulary import COLD_WATER, row_words, services_named
from app.sizing.services import COOLEST_HEATING_C

_WORDS = row_words("media")
_FLOW, _BACK, _BEND = (_WORDS[key].pattern for key in ("flow", "back", "bend"))
_SIGNS = str.maketrans({**dict.fromkeys("−–—‑", "-"), "_": " ", "º": "°", "˚": "°", "℃": "°C"})
_FIGURE = r"\d{1,3}(?:[.,]\d)?"
_UNIT = r"(?: ?(?:° ?[cf]\b|°|grad\b(?: c\b)?|deg ?c\b)|c\b)"
_STATED = re.compile(
    rf"(?<![\d/])(?<!\d[.,])(?P<sign>[-+] ?)?(?P<first>{_FIGURE})(?P<unit>{_UNIT})?"
    rf"(?:(?P<joint> ?/ ?| ?- ?| bis | to | ?\.{{2,3}} ?| ?… ?)(?P<second>[-+]?{_FIGURE})"
    rf"(?P<last>{_UNIT})?)?(?![\d/\"″]|[.,]\d| ?(?:%|vol|mm|zoll|bar|kw\b|k\b|m\b)|\.? ?[ou]g\b)"
)
_NO_TEMPERATURE = re.compile(
    rf"{_FIGURE} ?°c? ?/ ?\d+ ?%|{_FIGURE} ?(?:vol\.?-? ?)?%|\b(?:dn|nw|pn) ?\d+(?:/\d+(?![\d°]))?"
    rf"|\br\d{{2,4}}[a-z]*|(?:{_BEND}) ?\d+ ?°|(?:±|\+/-) ?\d+ ?k?"
)
_LABELLED = re.compile(
    rf"\b(?:{_FLOW}):? ?([-+]?{_FIGURE}{_UNIT}?)[ ,;/]+(?:{_BACK}):? ?(?=[-+]?\d)"
)
_NUMBERED = _WORDS["numbered"]
_ROOM = _WORDS["room"]
_BRINE = _WORDS["brine"]
_MIXTURE = _WORDS["mixture"]
_MEDIUM = _WORDS["medium"]
_COLDEST_C, _WARMEST_C = -60.0, 200.0


class Named(NamedTuple):
    """`readings` holds one set of temperatures, or those that the name may mean."""

    readings: tuple[tuple[float, ...], ...] = ()
    is_sure: bool = True
    has_return: bool = False


def _number(text: str, unit: str) -> float:
    value = float(text.replace(",", "."))
    return round((value - 32) / 1.8, 2) if unit.endswith("f") else value


def _fits_a_circuit(pair: Sequence[float], text: str) -> bool | None:
    """Whether two bare numbers are flow and return; None if they are, but not of this medium."""
    low, high = sorted(pair)
    if low + high == 100 and _MIXTURE.search(text) and "heating" not in services_named(text):
        return False
    if not 2 <= high - low <= (60 if high >= 35 else 15):
        return False
    named = services_named(text)
    if named == {"heating"}:
        return high >= COOLEST_HEATING_C
    return None if named == {COLD_WATER} and low >= COOLEST_HEATING_C else True


def _stated(found: re.Match[str], text: str, names_medium: bool) -> Named:
    before, unit = text[: found.start()], found["last"] or found["unit"] or ""
    sign, is_pair = found["sign"] or "", "/" in (found["joint"] or "")
    values = [_number(figure, unit) for figure in (found["first"], found["second"]) if figure]
    negative = (_number("-" + found["first"], unit), *values[1:])
    is_dash = sign == "- " or (sign == "-" and before[-1:].isalnum())
    is_brine, is_sure = bool(_BRINE.search(text)), names_medium and not _ROOM.search(before)
    if sign.startswith("-") and (not is_dash or values[-1] < 0):
        values, is_dash = list(negative), False
    if not unit:
        is_code = re.match(r"0\d", found["first"]) or text[found.end() :][:1].isalpha()
        if _NUMBERED.search(before) or is_code or not names_medium:
            return Named()
        fits = _fits_a_circuit(values, text) if is_pair else values[0] < 0 and is_brine
        if fits is False:
            return Named()
        is_sure = is_sure and bool(fits)
    if not all(_COLDEST_C <= value <= _WARMEST_C for value in values):
        return Named()
    if is_dash and (is_brine or not services_named(text) - {"chilled"}) and "wasser" not in text:
        return Named((negative, tuple(values)), False, is_pair)
    if found["joint"] == "-" and values[0] < 0 < values[1]:
        return Named(((values[0], -values[1]), tuple(values)), False)
    return Named((tuple(values),), is_sure, is_pair)


@lru_cache(maxsize=4096)
def names_a_medium(name: str) -> bool:
    """A "Kühlraum" or a "Heizzentrale" is none."""
    text = name.casefold()
    words = " ".join(word for word in text.split() if not _ROOM.search(word))
    return bool(services_named(words) or _BRINE.search(words) or _MEDIUM.search(words))


@lru_cache(maxsize=4096)
def temperatures_in(name: str, of_medium: bool = False) -> Named:
    """`of_medium` says that the name is a medium's or a system's, and so no room's."""
    text = _NO_TEMPERATURE.sub(" ", name[:200].translate(_SIGNS).lower())
    text = _LABELLED.sub(r"VL \1/", _WORDS["minus"].sub("-", text)).lower()
    is_medium = names_a_medium(name)
    found = [
        _stated(one, text, is_medium or (of_medium and bool(one["unit"] or one["last"])))
        for one in _STATED.finditer(text)
    ]
    if of_medium and not is_medium and not any(one.readings for one in found):
        found = [_stated(one, text, True)._replace(is_sure=False) for one in _STATED.finditer(text)]
    if sure := [one for one in found if one.readings and one.is_sure]:
        values = tuple(value for one in sure for value in one.readings[0])
        return Named((values,), True, any(one.has_return for one in sure))
    return next((one for one in found if one.readings), Named())


def states_medium(text: str) -> bool:
    """Whether it names a medium together with a temperature. "Kühler 3/5" is a number."""
    words = text if "°" in text else _WORDS["equipment"].sub(" ", text[:200])
    return names_a_medium(words) and bool(temperatures_in(text).readings)
