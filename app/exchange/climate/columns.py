"""Which columns hold the time, the air temperature and the humidity."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from app.exchange.climate.times import is_clock, is_date
from app.text.problems import InputError

_AIR_CODE = re.compile(r"tre200[hs]0|tt_tu|tt_10|tl|ttx")
_RH_CODE = re.compile(r"ure200[hs]0|rf_tu|rf_10|ffx")
_AIR = re.compile(r"temp(?!s\b|o)|°\s?[cf]|[℃℉]|celsius|fahrenheit|dry.?bulb|^t(?:a|air)?\d?\b")
_RH = re.compile(r"feucht|humid|umidit|relhum|(?<![a-z])(?:r\.?\s?[fh]|hum)(?![a-z])|^\W*%\W*$")
_OTHER = re.compile(
    r"taup|dew|rosée|rugiada|wet|kugel|oberfl|surface|boden|soil|vorlauf|rücklauf|abs|g/[mk]"
    r"|alarm|flag|index|humidex|gefühlt|feels|chill|batt|(?<![a-z])(?:td|dp|min|max)(?![a-z])"
    r"|minim|maxim"
)
_FAHRENHEIT = re.compile(r"[°º*]\s?f\b|℉|fahrenheit|[(\[_]f\b|deg\.?\s?f\b")
_STATION = re.compile(r"stations?(?:[_ ]?(?:abbr|id|name|nr))?|stn|sensor|logger|messstelle")
_DATE_WORD = re.compile(r"dat|time|zeit")
_SERIAL_DAY = re.compile(r"[2-7]\d{4}(?:[.,]\d+)?")
_YEAR = ("time.yy", "year", "jahr", "yyyy", "yy")
_PARTS = (
    ("time.mm", "mm", "month", "monat"),
    ("time.dd", "dd", "day", "tag"),
    ("time.hh", "hh", "hour", "stunde"),
)
_SAMPLE_ROWS = 5
_LONGEST = 80


@dataclass(frozen=True)
class Columns:
    """Counted from 0. The time is in `date`, perhaps with `clock`, or else in `parts`."""

    air: int
    rh: int
    date: int | None = None
    clock: int | None = None
    parts: tuple[int, ...] = ()
    """Month, day and hour."""
    year: int | None = None
    station: int | None = None
    is_reference: bool = False
    """Its years only say where each month was taken from."""
    first_hour: int | None = None
    """What the format calls the hour after midnight."""
    is_fahrenheit: bool = False
    headings: tuple[str, ...] = ()
    """Of air and humidity."""
    width: int = 0


def find_columns(head: Sequence[list[str]]) -> tuple[int, Columns] | None:
    """With the index of the first row under the headings."""
    for index in range(len(head)):
        headings = _headings(head, index)
        names = [heading.lower() for heading in headings]
        rh = _matching(names, _RH_CODE, _RH)
        air = [i for i in _matching(names, _AIR_CODE, _AIR) if i not in rh]
        air = [i for i in air if not _FAHRENHEIT.search(names[i])] or air
        if not (air and rh):
            continue
        below = [row for row in head[index + 1 :] if any(map(str.strip, row))][:_SAMPLE_ROWS]
        if not (columns := _with_time(Columns(air[0], rh[0]), names, below)):
            continue
        if several := next((found for found in (air, rh) if found[1:]), None):
            raise InputError("climate_several_columns", names=[headings[i] for i in several[:5]])
        return index + 1, replace(
            columns,
            station=next((i for i, name in enumerate(names) if _STATION.fullmatch(name)), None),
            is_fahrenheit=bool(_FAHRENHEIT.search(names[air[0]])),
            headings=(headings[air[0]], headings[rh[0]]),
            width=len(headings),
        )
    return None


def _headings(head: Sequence[list[str]], index: int) -> list[str]:
    """With the units, where they have a row of their own."""
    under = head[index + 1] if index + 1 < len(head) else []
    is_units = len(under) > 1 and all(len(c) < 16 and not re.search(r"\d", c) for c in under)
    pairs = zip_longest(head[index], under if is_units else (), fillvalue="")
    return [" ".join(" ".join(pair)[:_LONGEST].split()) for pair in pairs]


def _matching(names: Sequence[str], code: re.Pattern[str], word: re.Pattern[str]) -> list[int]:
    coded = [i for i, name in enumerate(names) if code.fullmatch(name)]
    return coded or [i for i, n in enumerate(names) if word.search(n) and not _OTHER.search(n)]


def _with_time(columns: Columns, names: list[str], below: list[list[str]]) -> Columns | None:
    def named(words: Sequence[str]) -> int | None:
        return next((i for i, name in enumerate(names) if name in words), None)

    parts = tuple(i for i in map(named, _PARTS) if i is not None)
    if len(parts) == len(_PARTS):
        year = named(_YEAR)
        is_reference = year is None or names[year] == "time.yy"
        return replace(columns, parts=parts, year=year, is_reference=is_reference)
    dates, clocks = [], []
    for index, cells in enumerate(zip_longest(*below, fillvalue="")):
        texts = [cell.strip() for cell in cells]
        is_named = index < len(names) and _DATE_WORD.search(names[index])
        if 2 * sum(map(is_clock, texts)) >= len(texts):
            clocks.append(index)
        elif 2 * sum(
            (is_date(text) and bool(is_named or not text.isdigit()))
            or bool(is_named and _SERIAL_DAY.fullmatch(text))
            for text in texts
        ) >= len(texts):
            dates.append(index)
    if not dates:
        return None
    return replace(columns, date=dates[0], clock=clocks[0] if clocks else None)
