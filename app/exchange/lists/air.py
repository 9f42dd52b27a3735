"""The air that a title or a group heading states: "Raumtemperatur: 28 °C", "26 °C / 65 % r.F."."""

import re
from functools import lru_cache
from typing import NamedTuple

from app.exchange.lists.media import names_a_medium
from app.exchange.lists.vocabulary import row_words, understand

_NUMBER = r"\d{1,3}(?:[.,]\d)?"
_STATED = re.compile(
    rf"(?<![\w.,])(?P<first>[-+]?{_NUMBER})(?: ?(?:-|–|bis|to|…) ?(?P<last>{_NUMBER}))?"
    r" ?(?P<unit>° ?C|%)?(?![\w°]|[.,]\d)"
)
_BETWEEN = re.compile(r"[ /,]*(?:(?:und|bei|and|at) )?")
_OTHER_AIR = row_words("media")["other_air"]
_LONGEST_LABEL = 3


class Air(NamedTuple):
    values: dict[str, float]
    """By role. Of several, the warmest air and the highest humidity."""
    rest: str
    """The text without these figures."""


def _role(label: str, unit: str) -> str:
    """By its last words. A short one such as "Luft" needs the unit."""
    words = [] if _OTHER_AIR.search(label) else label.strip(" :=").split()
    for count in range(min(len(words), _LONGEST_LABEL), 0, -1):
        name = " ".join(words[-count:])
        role = understand(name)[0]
        if role in ("ambient_c", "climate") and unit != "%" and (unit or "temp" in name.lower()):
            return role
        if role == "rh_percent" and unit in ("%", ""):
            return role
    return ""


@lru_cache(maxsize=4096)
def air_in(text: str) -> Air:
    found = list(_STATED.finditer(text))
    starts = [0, *(one.end() for one in found)]
    labels = [text[start : one.start()] for start, one in zip(starts, found, strict=False)]
    roles = [_role(label, one["unit"] or "") for label, one in zip(labels, found, strict=True)]
    for index, one in enumerate(found):
        is_pair = index > 0 and found[index - 1]["unit"] not in (None, "%")
        if one["unit"] == "%" and is_pair and _BETWEEN.fullmatch(labels[index]):
            after = " ".join(text[one.end() :].split()[:1])
            is_air = roles[index - 1] or _role(after, "%") or not names_a_medium(text)
            if is_air and not _OTHER_AIR.search(labels[index - 1]):
                roles[index - 1 : index + 1] = "ambient_c", "rh_percent"
    values: dict[str, float] = {}
    for role, one in reversed(list(zip(roles, found, strict=True))):
        value = max(float(n.replace(",", ".")) for n in (one["first"], one["last"]) if n)
        if role == "ambient_c" or (role == "rh_percent" and value > 1):
            values[role] = max(value, values.get(role, value))
            text = text[: one.start()] + text[one.end() :]
    return Air(values, text)
