"""Columns made of spaces: WeasyPrint lays out a line of text far faster than a row of cells.

Tab stops would do as well, but it draws them 2.4 % too wide. Lengths are in em, and the text must
be set without kerning.
"""

import html
import re
from collections.abc import Iterable
from functools import cache, lru_cache

from fontTools.ttLib import TTFont

from app.documents.templating import formula
from app.resources import FONTS

_FIGURE_SPACE = "\u2007"
_SUBSCRIPT_SIZE = 0.75
_UNKNOWN_EM = 1.0


@cache
def _widths_em(bold: bool) -> dict[str, float]:
    with TTFont(FONTS / f"SourceSansPro-{'Semibold' if bold else 'Regular'}.ttf") as font:
        metrics, em = font["hmtx"], font["head"].unitsPerEm
        return {chr(code): metrics[name][0] / em for code, name in font.getBestCmap().items()}


@lru_cache(4096)
def width_em(text: str, bold: bool = False) -> float:
    widths = _widths_em(bold)
    return sum(widths.get(character, _UNKNOWN_EM) for character in text)


def formula_em(text: str, bold: bool = False) -> float:
    """With its subscripts set as the filter `formula` sets them."""
    parts = re.split("</?sub>", html.unescape(str(formula(text))))
    low = width_em("".join(parts[1::2]), bold)
    return width_em("".join(parts[::2]), bold) + _SUBSCRIPT_SIZE * low


def gap(room_em: float, bold: bool = False) -> str:
    """The spaces that fill this room best; at least one."""
    wide_em, narrow_em = width_em(_FIGURE_SPACE, bold), width_em(" ", bold)
    most = int(max(room_em, 0) / wide_em)

    def miss_em(wide: int) -> float:
        rest_em = (room_em - wide * wide_em) % narrow_em
        return min(rest_em, narrow_em - rest_em)

    wide = min(most, max(most - 1, 0), key=miss_em)
    return _FIGURE_SPACE * wide + " " * round((room_em - wide * wide_em) / narrow_em) or " "


def line(
    cells: Iterable[str], stops_em: Iterable[float], bold: bool = False, formulas: bool = False
) -> str:
    """Each cell starts at its stop, or ends there if the stop is given as negative."""
    parts, at_em = [], 0.0
    for cell, stop_em in zip(cells, stops_em, strict=True):
        own_em = formula_em(cell, bold) if formulas else width_em(cell, bold)
        start_em = stop_em if stop_em >= 0 else -stop_em - own_em
        spaces = gap(start_em - at_em, bold) if stop_em else ""
        parts.append(spaces + cell)
        at_em += width_em(spaces, bold) + own_em
    return "".join(parts)
