"""Columns without a role: which of them the planner is asked about, and which are only named."""

import re
from collections.abc import Collection, Sequence

from app.exchange.lists.cells import NOTHING
from app.exchange.lists.media import states_medium
from app.exchange.lists.result import Column
from app.exchange.lists.table import Cell, cell_text
from app.exchange.lists.vocabulary import (
    TOTAL_LENGTH,
    UNIT_WORDS,
    UNREAD,
    fold,
    named_in,
    row_words,
    understand,
    unit_stated,
)

QUESTIONS = {kind: f"list_unread_{kind}" for kind in ("temperature", "humidity", "length", "count")}
"""The codes of the problems, by what the column looks like."""
_FIGURE = re.compile(r"(?:ca\. ?|VL:? ?)?[-−–+±]? ?\d[\d.,' /+−-]*(?:°? ?[^\W\d]{0,5}\.?|%)")
_NUMBER = re.compile(r"\d[\d.,']*")
_FLOW_AND_RETURN = re.compile(r"[-−+]?\d\d? ?/ ?[-−+]?\d\d|[-−]\d\d?(?: ?/ ?[-−+]?\d\d?)?")
_CELLS = {
    "temperature": re.compile(r".*\d ?(?:° ?[CF]|℃)"),
    "length": re.compile(r"[\d.,' ]+(?:m|lfm|lm|ft)"),
    "count": re.compile(r"\d+ ?(?:st(?:k|ck|ück)?|pcs|pces?|pz)\.?", re.IGNORECASE),
}
_COUNT_UNITS = ("stk", "st", "stück", "pcs")
_OTHER_UNIT = re.compile(r"[(\[].+[)\]]")
_NUMBER_OR_COUNT = ("number", "numero")
_NUMBERING = re.compile(r".*(?:nr|nummer|no|number|id|index|typ|type)")
_NAME_HEADING = row_words("parts")["name_heading"]


def is_name_column(column: Column) -> bool:
    return bool(_NAME_HEADING.fullmatch(fold(column.heading)))


def looks_like(column: Column, cells: Sequence[Cell], columns: Collection[Column]) -> str | None:
    """A key of `QUESTIONS`, by the column's unit, its heading or its cells."""
    name, roles = fold(column.heading), {other.role for other in columns}
    texts = [cell_text(cell)[:60] for cell in cells[:1000] if cell not in NOTHING]
    texts = [text for text in texts if text != column.heading]
    figures = [t for t in texts if _FIGURE.fullmatch(t) or _CELLS["temperature"].fullmatch(t)]
    named, word = named_in(column.heading, UNREAD), unit_stated(column.heading)
    unit = UNIT_WORDS.get(word)
    is_difference = column.heading.startswith(("Δ", "∆"))
    # "Number" beside the tags is a count where its figures repeat.
    if name in _NUMBER_OR_COUNT and "tag" in roles and len(set(figures)) < len(figures):
        return "count"
    if not figures or named == "harmless" or is_difference or _NUMBERING.fullmatch(name):
        return None
    if named == "allowance":
        return None if "length_m" in roles else "length"
    if is_name_column(column) and all(states_medium(text) for text in figures):
        return None
    if understand(column.heading)[0] in ("length_m", "quantity") and any(
        TOTAL_LENGTH.match(fold(other.heading)) for other in columns
    ):
        # A total and the parts that it is made of say the same.
        return None
    if unit in ("°C", "°F") and word not in ("°", "grad", "c", "f"):
        return "temperature"
    if unit in ("m", "ft"):
        return "length"
    if word in _COUNT_UNITS:
        return "count"
    for kind, pattern in _CELLS.items():
        if 2 * sum(bool(pattern.fullmatch(text)) for text in figures) >= len(texts):
            return kind
    if named == "humidity":
        return None if "rh_percent" in roles else named
    if named == "count":
        return named if any(_NUMBER.fullmatch(text) and text != "0" for text in figures) else None
    in_mm = all(text.endswith("mm") for text in figures)
    if named or (understand(column.heading)[0] == "medium_c" and not in_mm):
        return named or "temperature"
    if word or _OTHER_UNIT.search(column.heading) or understand(column.heading)[0] != "ignore":
        return None
    if "medium_c" not in roles and all(map(_FLOW_AND_RETURN.fullmatch, texts)):
        return "temperature"
    return "length" if "length_m" not in roles and all(map(_NUMBER.fullmatch, texts)) else None
