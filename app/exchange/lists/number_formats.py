"""A number with the unit that its format shows: 450 in `0 "mm"` is "450 mm"."""

import operator
import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from app.exchange.lists.table import Cell, Table, cell_text
from app.exchange.lists.vocabulary import UNIT_WORDS
from app.text.numbers import readings

_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|general|standard|.', re.IGNORECASE)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?\d+(?:\.\d+)?)\]")
_TESTS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_TESTS |= {"=": operator.eq, "<>": operator.ne}
_SIZE_SIGN = re.compile(r"DN|NW|[Øø⌀∅]|d[ae]?|AD|OD|Cu", re.IGNORECASE)
_OTHER_UNITS = ("%", "km", "dm", "m²", "m2")
_FIGURE = re.compile(r"[-−+]?\d[\d.,']*")
_MARKED = re.compile(r"\d[\d']*[.,][\d.,']*\d")


@dataclass(frozen=True)
class _Section:
    condition: re.Match[str] | None
    sign: str
    unit: str
    shift: int
    """Of the decimal point: a percentage, or commas that stand for thousands."""
    is_fraction: bool
    has_minus: bool


def _section(tokens: list[str]) -> _Section:
    condition = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
    digits = [
        i for i, t in enumerate(tokens) if t.lower() in ("0", "#", "?", "general", "standard")
    ]
    first, last = (digits[0], digits[-1]) if digits else (0, len(tokens))
    before, after = _literal(tokens[:first]), _literal(tokens[last + 1 :])
    commas = len(after) - len(after.lstrip(",")) if tokens[last + 1 : last + 2] == [","] else 0
    word = after[commas:].strip(" ()[]")
    units = (w.rstrip(".") for w in (word.replace(" ", ""), *word.split()[:1], before.strip()))
    unit = next((w for w in units if w.casefold() in UNIT_WORDS or w in _OTHER_UNITS), "")
    sign = before.strip(" -=")
    sign = sign if _SIZE_SIGN.fullmatch(sign) else word if _SIZE_SIGN.fullmatch(word) else ""
    shift = 2 * ("%" in tokens) - 3 * commas
    return _Section(condition, sign, unit, shift, "/" in tokens, before.strip() in ("-", "−"))


def _literal(tokens: list[str]) -> str:
    shown = (t for t in tokens if len(t) == 1 or t[0] not in "_*[" or t.startswith("[$"))
    return "".join(
        t[2:-1].partition("-")[0] if t[:2] == "[$" else t[1:] if t[0] == "\\" else t.strip('"')
        for t in shown
    )


@lru_cache(maxsize=1000)
def _sections(code: str) -> list[_Section]:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    return [_section(tokens) for tokens in parts[:3]]


def shown(value: float, code: str, mark: str | None = ".") -> Cell:
    """Unrounded, and the bare number where the format shows no unit.

    Without a decimal `mark` a fraction is written with an exponent.
    """
    sections = _sections(code)
    section = sections[1] if value < 0 and sections[1:] else sections[0]
    if sections[0].condition:
        met = (s for s in sections if not (c := s.condition) or _TESTS[c[1]](value, float(c[2])))
        section = next(met, sections[-1])
    if not (section.sign or section.unit):
        return value
    number = Decimal(f"{value:.12g}").scaleb(section.shift).normalize()
    number = -number if section.has_minus and value > 0 else number
    whole, _, decimals = f"{number:f}".partition(".")
    if not decimals:
        figure = whole
    elif section.is_fraction and value > 0 and UNIT_WORDS.get(section.unit.casefold()) == "in":
        figure = f"{whole} {Fraction(number % 1).limit_denominator(64)}".removeprefix("0 ")
    elif mark is None:
        figure = f"{int(whole + decimals)}e-{len(decimals)}"
    else:
        # Three decimals could be taken for thousands.
        figure = whole + mark + decimals + "0" * (len(decimals) == 3)
    space = "" if section.unit == '"' else " "
    return f"{section.sign} {figure}{space}{section.unit}".strip()


def with_units(table: Table, decimal_mark: str | None) -> Table:
    """Each number whose format shows a unit becomes that text."""
    runs = [
        run
        for run in table.marks.formats
        if any(section.sign or section.unit for section in _sections(run[3]))
    ]
    if not runs:
        return table
    mark = decimal_mark or _mark_of_texts(table)
    rows = [list(row) for row in table.rows]
    for column, first, last, code in runs:
        plain = _sections(code)[0]
        for row in rows[first : last + 1]:
            if column < len(row) and isinstance(value := row[column], float):
                row[column] = shown(value, code, mark)
            elif (
                column < len(row) and not plain.shift and _FIGURE.fullmatch(cell_text(row[column]))
            ):
                # A number that was pasted as text is meant in the unit of its cell.
                row[column] = f"{plain.sign} {row[column]} {plain.unit}".strip()
    return table.model_copy(update={"rows": tuple(map(tuple, rows))})


def _mark_of_texts(table: Table) -> str | None:
    """None where a mark of ours would pass for evidence on how a typed 1.240 is meant."""
    texts = {cell for row in table.rows for cell in row if isinstance(cell, str)}
    found = [readings(match[0]) for text in texts if (match := _MARKED.match(text[:60]))]
    marks = {mark for one in found if len(one) == 1 for mark in one}
    if len(marks) == 1:
        return marks.pop()
    return None if marks or any(len(one) > 1 for one in found) else "."
