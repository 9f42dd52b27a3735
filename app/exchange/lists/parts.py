"""Rows that are no pipes: fittings, ducts, and small parts that get no insulation of their own."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

from app.exchange.lists.cells import NOTHING
from app.exchange.lists.header import SIZE_ROLES
from app.exchange.lists.rows import Row
from app.exchange.lists.sections import SECTION_ROLES, Group
from app.exchange.lists.table import Cell, cell_text
from app.exchange.lists.values import RowValues
from app.exchange.lists.vocabulary import fold, row_words
from app.sizing.fittings import FITTINGS, KINDS
from app.sizing.model import Pipe
from app.text.fields import validated
from app.text.problems import InputError

SMALL_PART, UNKNOWN_PART = "small_part", "unknown_part"
_WORDS = row_words("parts")
_KIND_HEADING = _WORDS["kind_heading"]
_NAME_HEADING = _WORDS["name_heading"]
_PIECES = _WORDS["pieces"].pattern
_COUNT = re.compile(rf"(\d{{1,5}})(?:[.,]00?)? ?({_PIECES})?", re.IGNORECASE)
_PIPE = _WORDS["pipe"]
_SMALL = _WORDS["small"]
_MORE_WORDS = {kind: words.pattern for kind, words in row_words("fittings").items()}
_AIR = _WORDS["air"]
_SIDES = re.compile(r"(\d{2,4})(?: ?mm)? ?([x×*/]) ?(\d{2,4})(?: ?mm)?", re.IGNORECASE)
_ROUND = re.compile(r"(?:[øØ⌀∅]|dn|nw)? ?(\d{2,4})(?: ?mm)? ?[øØ⌀]?", re.IGNORECASE)
_SIDE_HEADINGS = (_WORDS["width_heading"], _WORDS["height_heading"])
_NARROWEST_DUCT_MM = 50
_NARROWEST_ROUND_MM = 80
_LONGEST_FITTING_M = 1.0


@lru_cache(maxsize=4096)
def part_named(text: str) -> str | None:
    """A kind of fitting or `SMALL_PART`. What a part comes "with" does not count."""
    name = _WORDS["comes_with"].split(text.lower())[0]
    for kind in sorted(KINDS, key=lambda kind: kind.model_rank):
        words = filter(None, (kind.model_words, _MORE_WORDS.get(kind.name)))
        if any(re.search(pattern, name) for pattern in words) or any(
            re.fullmatch(kind.list_words, fold(word)) for word in (name, *name.split()[:1])
        ):
            return kind.name
    return SMALL_PART if _SMALL.search(name) else None


class Part(NamedTuple):
    kind: str
    pieces: int
    name: str
    row: Row
    """Without its name and its count, and with the largest of its sizes."""


class Parts:
    def __init__(self, reader: RowValues, rows: Sequence[Row]) -> None:
        self._reader, layout = reader, reader.layout
        self.used: set[int] = set()
        """The columns that have told a part from a pipe."""
        self._rows = [row for row in rows if row.kind in ("pipe", "amounts")]
        self._counted: set[tuple[int, int]] = set()
        free = layout.having("ignore", "tag")
        self._free = [c.index for c in free if not c.holds_units]
        self._kinds = [c.index for c in free if _KIND_HEADING.fullmatch(fold(c.heading))]
        self._names = self._kinds + [
            c.index for c in free if _NAME_HEADING.fullmatch(fold(c.heading))
        ]
        self._sizes = [c.index for c in layout.having(*SIZE_ROLES)]
        self._lengths = [c.index for c in layout.having("length_m")]
        self._counts = [c.index for c in layout.having("quantity")] or [
            c.index for c in free if _WORDS["count_heading"].fullmatch(fold(c.heading))
        ]
        self._fittings = [c.index for c in layout.having(*FITTINGS)]
        self._systems = [c.index for c in layout.having("system", "fluid")]
        self._sides = [
            c.index for side in _SIDE_HEADINGS for c in free if side.fullmatch(fold(c.heading))
        ]
        self._lists_fittings = not self._lengths and any(
            part_named(cell_text(row.cells.get(i))) in FITTINGS
            for row in rows
            for i in (self._names if self._counts else self._kinds)
        )

    def _pieces(self, row: Row) -> int | None:
        """The count that stands in the column of lengths."""
        for index in self._lengths:
            unit = row.cells.get(self._reader.layout.unit_columns.get(index, -1))
            cell = row.cells.get(index)
            if unit is not None or isinstance(cell, str):
                found = _COUNT.fullmatch(f"{cell_text(cell)}{cell_text(unit)}")
                if found and found[2]:
                    return int(found[1])
        return None

    def part(self, row: Row) -> Part | None:
        cells, pieces = row.cells, self._pieces(row)
        if pieces is None and (not self._names or any(i in cells for i in self._fittings)):
            return None
        looked_at = self._names + (self._free if pieces is not None else [])
        names = [(i, cell_text(cells[i])) for i in looked_at if i in cells]
        index, name = next(((i, n) for i, n in names if part_named(n)), (-1, ""))
        counts = [cell_text(cells[i]) for i in self._counts if i in cells]
        counted = _COUNT.fullmatch(counts[0]) if counts else None
        if not (kind := part_named(name)):
            is_unknown = self._lists_fittings and not any(_PIPE.search(n) for _, n in names)
            text = " ".join(n for _, n in names)
            return Part(UNKNOWN_PART, 0, text, row) if is_unknown else None
        if pieces is None:
            lengths = [self._reader.value(i, cells[i], None) for i in self._lengths if cells.get(i)]
            length_m = sum(one for one in lengths if isinstance(one, float))
            is_short = length_m <= _LONGEST_FITTING_M * (int(counted[1]) if counted else 1)
            is_typed = index in self._kinds and is_short and not _PIPE.search(name)
            if not (is_typed or (counts and not length_m)):
                return None
            if counts and not counted:
                return Part(UNKNOWN_PART, 0, f"{name} · {counts[0]}", row)
            pieces = int(counted[1]) if counted else 1
            self._counted.update([(row.number, i) for i in self._counts if i in cells][:1])
        dropped = (index, *self._lengths, *self._counts)
        self.used.update(dropped)
        kept = {i: cell for i, cell in cells.items() if i not in dropped}
        kept |= {i: self._largest(i, kept[i]) for i in self._sizes if i in kept}
        return Part(kind, pieces, name, replace(row, cells=kept))

    def has_counted(self, index: int) -> bool:
        """Whether all that a column holds has been read as counts of parts."""
        filled = (row for row in self._rows if row.cells.get(index, "-") not in NOTHING)
        return index in self.used and all((row.number, index) in self._counted for row in filled)

    def _largest(self, index: int, cell: Cell) -> Cell:
        """Of a fitting's ends, as in "DN 50-DN 50-DN 32"."""
        for joint in ("$^", " ?[-–] ?", " ?[-–/] ?", " ?[-–/x×] ?"):
            ends = [end.strip() for end in re.split(joint, cell)] if isinstance(cell, str) else []
            read = [self._reader.value(index, end, None) for end in ends if end]
            if ends and all(ends) and not any(isinstance(one, InputError) for one in read):
                widths = [one[0].value * (25 if one[0].kind == "inch" else 1) for one in read]
                return ends[widths.index(max(widths))]
        return cell

    def duct(self, row: Row) -> tuple[dict[str, Any], Row] | None:
        """The fields of its `Item`, and the row without its size. No pipe has a 50 mm wall."""
        cells = row.cells
        texts = [cell_text(cells[i]) for i in self._sizes if cells.get(i, "-") not in NOTHING]
        if len(self._sides) == 2 and all(i in cells for i in self._sides):
            texts = texts or ["x".join(cell_text(cells[i]) for i in self._sides)]
        if not texts:
            return None
        names = (*(cells.get(i) for i in (*self._systems, *self._names)), *row.names.values())
        is_air = any(map(_names_air, names))
        fields: dict[str, Any]
        if (sides := _SIDES.fullmatch(texts[0])) and (is_air or sides[2] != "/"):
            fields = {"width_mm": float(sides[1]), "height_mm": float(sides[3])}
            if min(fields.values()) < _NARROWEST_DUCT_MM:
                return None
        elif is_air and (found := _ROUND.fullmatch(texts[0])):
            if int(found[1]) < _NARROWEST_ROUND_MM:
                return None
            fields = {"shape": "round_duct", "outer_diameter_mm": float(found[1])}
        else:
            return None
        self.used.update(i for i in self._sides if i in cells)
        return fields, replace(row, cells={i: c for i, c in cells.items() if i not in self._sizes})


@lru_cache(maxsize=4096)
def _names_air(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_AIR.fullmatch(fold(cell)))


class Host(NamedTuple):
    """A pipe that has been read, and its place among its section's members."""

    row: int
    values: dict[str, Any]
    diameter_mm: float
    group: Group
    place: int


class Hosts:
    """Finds a fitting's pipe: of its size, and equal in all that the fitting's row states."""

    def __init__(self) -> None:
        self._hosts: list[Host] = []
        self._indexes: dict[tuple[str, ...], dict[tuple[Any, ...], list[Host]]] = {}

    def add(self, host: Host) -> None:
        self._hosts.append(host)
        for roles, index in self._indexes.items():
            index.setdefault((host.diameter_mm, *map(host.values.get, roles)), []).append(host)

    def find(self, row: int, values: dict[str, Any], diameter_mm: float) -> Host | None:
        """The one with its tag, else the nearest above, else the first below."""
        stated = tuple(role for role in (*SECTION_ROLES, "fluid", "leg") if role in values)
        for roles in ((*stated, "tag"), stated) if "tag" in values else (stated,):
            if roles not in self._indexes:
                index = self._indexes[roles] = {}
                for host in self._hosts:
                    key = (host.diameter_mm, *map(host.values.get, roles))
                    index.setdefault(key, []).append(host)
            if found := self._indexes[roles].get((diameter_mm, *map(values.get, roles))):
                return found[max(bisect_left(found, row, key=lambda host: host.row) - 1, 0)]
        return None


def count_in(host: Host, kind: str, count: int) -> None:
    """Raises `InputError`."""
    row, pipe, supplied = host.group.members[host.place]
    counted = validated(Pipe, dict(pipe) | {kind: getattr(pipe, kind) + count})
    host.group.members[host.place] = row, counted, supplied
