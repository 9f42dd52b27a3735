"""Reading numbers as planners type them: `6,5`, `6.5`, `−20`, `1'240`, `1.240,5`."""

import re
import unicodedata
from collections.abc import Callable
from decimal import Decimal

from app.text.problems import InputError

_MINUS = str.maketrans(dict.fromkeys("−–—‐‑‒", "-"))
_APOSTROPHE = str.maketrans(dict.fromkeys("’‘´`ʼ", "'"))
_SWISS_WHOLE = re.compile(r"(?<=\d)[.,]-{1,2}$")
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_LONGEST = 40


def _forms(decimal_mark: str) -> re.Pattern[str]:
    mark, other = (r"\.", ",") if decimal_mark == "." else (",", ".")
    whole = rf"(?:[1-9]\d{{0,2}}([' {other}])\d{{3}}(?:\1\d{{3}})*|\d+)"
    exponent = r"(?:[eE][+-]?\d{1,2})?"
    return re.compile(rf"[+-]?(?:{whole}(?:{mark}\d*)?|{mark}\d+){exponent}", re.ASCII)


_FORMS = {mark: _forms(mark) for mark in ".,"}


def readings(text: str) -> dict[str, Decimal]:
    """What the text means under each decimal mark that can make sense of it."""
    cleaned = " ".join(unicodedata.normalize("NFC", text).translate(_APOSTROPHE).split())
    cleaned = _SWISS_WHOLE.sub("", cleaned.translate(_MINUS))
    cleaned = re.sub(r"^([+-]) ", r"\1", cleaned)
    if len(cleaned) > _LONGEST:
        return {}
    return {
        mark: Decimal(re.sub(rf"[^\d{mark}eE+-]", "", cleaned).replace(",", "."))
        for mark, form in _FORMS.items()
        if form.fullmatch(cleaned)
    }


def parse_decimal(
    text: str,
    *,
    decimal_mark: str | None = None,
    plausible: Callable[[Decimal], bool] = lambda value: True,
) -> Decimal:
    """Read one number.

    `1.240` has two readings. A known `decimal_mark` settles that, and so does `plausible` if it
    accepts only one of them. Otherwise it is an error and never a guess.
    """
    found = readings(text)
    if not found:
        raise InputError("not_a_number", text=text.strip()[:_LONGEST])
    values = sorted(set(found.values()), key=abs)
    if len(values) == 1:
        return values[0]
    if decimal_mark is not None:
        return found[decimal_mark]
    likely = [value for value in values if plausible(value)]
    if len(likely) == 2:
        small = as_typed(values[0], "," if "," in text else ".")
        raise InputError("ambiguous_number", text=text.strip(), large=str(values[1]), small=small)
    return (likely or values)[0]


def as_typed(value: float | Decimal, decimal_mark: str) -> str:
    """A number for an input field: all its digits, and never a form with two readings."""
    text = format(Decimal(str(value)).normalize(), "f")
    if _AMBIGUOUS.fullmatch(text):
        text += "0"
    return text.replace(".", decimal_mark)
