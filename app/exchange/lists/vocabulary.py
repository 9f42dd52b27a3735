"""What planners and their programs call things. The words are in vocabulary.toml."""

import re
import tomllib
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar

from app.catalog.entries import Place
from app.exchange.lists.choices import UNITS, Role, Unit
from app.sizing.fittings import KINDS

K = TypeVar("K")


def fold(text: str) -> str:
    """Letters and digits in lower case, so that Länge, LAENGE and Lange are one word."""
    plain = unicodedata.normalize("NFKD", re.sub("[⌀∅Φφ]", "ø", text[:300]).casefold())
    return re.sub(r"(?<=[aou])e", "", re.sub(r"[^a-z0-9øϑθσ]", "", plain))


def _compiled(patterns: Mapping[K, str]) -> dict[K, re.Pattern[str]]:
    return {key: re.compile(pattern) for key, pattern in patterns.items()}


def named_in(text: str, patterns: Mapping[K, re.Pattern[str]]) -> K | None:
    folded = fold(text)
    return next((key for key, pattern in patterns.items() if pattern.search(folded)), None)


_DATA = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
_EXPRESSION = re.compile(r"[][()|?*+^$\\<{]")


def _expanded(pattern: str) -> str:
    return re.sub(r"<(\w+)>", lambda part: _expanded(_DATA["parts"][part[1]]), pattern)


def _table(name: str, between_words: str = "") -> dict[Any, str]:
    """One pattern for each key of a table in vocabulary.toml."""

    def one(entry: str) -> str:
        if _EXPRESSION.search(entry):
            return _expanded(entry)
        return between_words.join(map(fold, entry.split()))

    return {key: "|".join(map(one, entries)) for key, entries in _DATA[name].items()}


def row_words(name: str) -> dict[str, re.Pattern[str]]:
    """The patterns of a table under [rows] in vocabulary.toml."""
    table = _DATA["rows"][name]
    return {key: re.compile("|".join(entries), re.IGNORECASE) for key, entries in table.items()}


def _yes_or_no(name: str) -> dict[bool, re.Pattern[str]]:
    return _compiled({key == "yes": pattern for key, pattern in _table(name).items()})


def _count(kind: str, words: str) -> str:
    more = _table("fittings").get(kind, words)
    return _expanded(f"<count_before>(?:{words}|{more})<count_after>")


_T, _RETURN, _LENGTH, _LEG = map(_expanded, ("<temperature>", "<return>", "<length>", "<leg>"))
_HEADINGS: Mapping[Role, str] = _table("headings") | {
    kind.name: _count(kind.name, kind.list_words) for kind in KINDS
}
_ROLES = _compiled({role: f"^(?:{pattern})$" for role, pattern in _HEADINGS.items()})
RETURN_ONLY = re.compile(f"{_T}?{_RETURN}{_T}?c?|trc?")
LEG_LENGTH = re.compile(f"{_LENGTH}{_LEG}|{_LEG}{_LENGTH}")
TOTAL_LENGTH = re.compile(f"(?:gesamt|total){_LENGTH}|{_LENGTH}(?:gesamt|total)")
UNIT_COLUMN = re.compile("(?:mengen|langen)?einheit|einh|me|eh|units?|uom")
WITHDRAWN = re.compile(
    r"(?:entf(?:ä|ae)llt|entfallen|gestrichen|storniert|gel(?:ö|oe)scht|r(?:ü|ue)ckbau|demont\w+"
    r"|abbruch|deleted|cancell?ed|omitted|removed|demolished)\b",
    re.IGNORECASE,
)
ABOUT_CLIMATE = re.compile("temp|feucht|humid")
UNREAD: Mapping[str, re.Pattern[str]] = _compiled(_table("unread"))
VAGUE_TEMPERATURE = re.compile(f"{_T}c?")

UNIT_WORDS: Mapping[str, Unit] = {
    **dict.fromkeys(("m", "lfm", "lm", "m1", "m'", "meter", "metres", "meters"), "m"),
    **dict.fromkeys(("mm", "millimeter"), "mm"),
    "cm": "cm",
    **dict.fromkeys(("ft", "feet"), "ft"),
    **dict.fromkeys(("in", "inch", "inches", "zoll", '"', "″", "”", "''"), "in"),
    **dict.fromkeys(("°c", "c", "°", "℃", "ºc", "˚c", "gradc", "degc", "grad"), "°C"),
    **dict.fromkeys(("°f", "f", "℉", "degf"), "°F"),
    **dict.fromkeys(("k", "kelvin"), "K"),
}
_OTHER_UNITS = frozenset(("%", "stk", "st", "stück", "pcs", "h", "h/a", "-", "–", "km", "dm"))
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_LAST_WORD = re.compile(r"(.*?)(?:[ _/,]+in)?(?:[ _/,]+|(?=[°%]))(° ?\w|[^ _/,]+)")


def _unit_word(text: str) -> str:
    word = text.casefold().removeprefix("in ").replace(" ", "").strip(".[]()")
    return word if word in UNIT_WORDS or word in _OTHER_UNITS else ""


def is_unit(text: str) -> bool:
    return bool(_unit_word(text))


def unit_stated(heading: str) -> str:
    """As it is written, also in a heading of unknown meaning; or ""."""
    # The metre of "W/m" is no length's.
    last = (
        None
        if re.search(r"\b(?:W|Pa|kg|l|CHF|EUR) ?/", heading)
        else _LAST_WORD.fullmatch(heading[:120])
    )
    words = _BRACKETS.findall(heading[:120]) or [last[2] if last else heading]
    return next(filter(None, map(_unit_word, words)), "")


@lru_cache(maxsize=4096)
def understand(heading: str) -> tuple[Role, str]:
    """A heading's role, and the unit that it states as it is written, or ""."""
    heading = heading[:120]
    unit = next(filter(None, map(_unit_word, _BRACKETS.findall(heading))), "")
    name = _BRACKETS.sub(lambda m: "" if is_unit(m[1]) else m[0], heading).strip()
    names = [(name, unit), (_BRACKETS.sub("", name), unit)]
    if (split := _LAST_WORD.fullmatch(name)) and is_unit(split[2]):
        names.insert(1, (split[1], _unit_word(split[2])))
    if re.search(r"\binnen|\binner|\binside", name.casefold()) or name.startswith(("Δ", "∆")):
        return "ignore", unit
    for name, unit in names:
        role = "rh_percent" if name == "φ" else named_in(name, _ROLES)
        if role in ("room", "ambient_c", "climate") and unit == "%":
            return "rh_percent", unit
        if role in ("room", "system") and UNIT_WORDS.get(unit) in ("°C", "°F"):
            return ("ambient_c" if role == "room" else "medium_c"), unit
        if role and role.endswith("_c") and UNIT_WORDS.get(unit) in UNITS["length_m"]:
            # "T [mm]" is a wall's thickness.
            return "ignore", unit
        if role == "quantity" and unit in UNIT_WORDS:
            return "length_m", unit
        if role == "dn" and fold(name) in ("nps", "nominalpipesize"):
            return role, unit or "in"
        if role:
            return role, fold(name) if fold(name) in ("zoll", "inch") else unit
    return "ignore", ""


PLACES: Mapping[Place, re.Pattern[str]] = _compiled(_table("places"))
COLD_WATER = "cold_water"
"""Stands for a name that can mean chilled water or drinking water."""
_SERVICES: Mapping[str, re.Pattern[str]] = _compiled(_table("services", " "))


_OTHER_MEDIA: Mapping[str, re.Pattern[str]] = _compiled(_table("other_media", " "))


def _spaced(text: str) -> str:
    return " ".join(map(fold, re.findall(r"[^\W\d_]+", unicodedata.normalize("NFC", text[:300]))))


@lru_cache(maxsize=4096)
def other_medium(text: str) -> str | None:
    """The medium without a service that a word of the text points to."""
    spaced = _spaced(text)
    found = (key for key, pattern in _OTHER_MEDIA.items() if pattern.search(spaced))
    return next(found, None) or None


@lru_cache(maxsize=4096)
def services_named(text: str) -> frozenset[str]:
    """Each service, or `COLD_WATER`, that a word of the text points to."""
    spaced = _spaced(text)
    return frozenset(key for key, pattern in _SERVICES.items() if pattern.search(spaced))


OTHER_PIPES: Mapping[str, re.Pattern[str]] = _compiled(_table("other_pipes"))
"""What a pipe is of where no series has its words: plastic, or something unknown."""
OTHER_PIPE_WORDS = "pe(?:-?hd|-?x)?|pp(?:-?r)?|pvc|edelstahl|crni|inox|c-stahl"
"""Those that may stand beside a size. They are matched against lower case, not folded text."""
MAKERS = re.compile(_expanded("<maker>"))
MATERIALS: Mapping[str, re.Pattern[str]] = _compiled(_table("materials"))
JACKETS: Mapping[str, re.Pattern[str]] = _compiled(_table("jackets"))
BARRIERS: Mapping[str, re.Pattern[str]] = _compiled(_table("barriers"))
FLAGS = _yes_or_no("flags")
ORIENTATIONS = _yes_or_no("orientations")
SUM = re.compile(
    r"(?:(?:zwischen|gesamt|end|teil)?(?:summen?|total|ergebnis)|(?:sub|grand|sous)[ -]?total|sum"
    r"|(?:sub)?total[ei]|totaux|somm[ae]|riporto"
    r"|(?:ins)?gesamt(?:länge)?|übertrag|σ|∑)(?!\w)",
    re.IGNORECASE,
)
