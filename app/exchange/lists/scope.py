"""Which rows are to be insulated at all."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from app.exchange.lists.columns import Layout
from app.exchange.lists.questions import Questions
from app.exchange.lists.rows import Row
from app.exchange.lists.table import Cell, Remark, cell_text
from app.exchange.lists.vocabulary import fold, other_medium, row_words, services_named
from app.sizing.services import COOLEST_HEATING_C
from app.text.problems import InputError

_TOUCHABLE_C = 40.0
"""An assumption, which the question names and the section can change."""
_OPTIONS = ("leave", "take")
_WORDS = row_words("scope")
_HEADING = _WORDS["heading"]
_NEGATED_HEADING = _WORDS["negated_heading"]
_YES = _WORDS["yes"]
_NO = _WORDS["no"]
_NOT_WANTED = _WORDS["not_wanted"]
_BARE = _WORDS["bare"]
_THE_SAME = _WORDS["existing"]
_REJECTS_HEAT = _WORDS["rejects_heat"]
_HOT_GAS = _WORDS["hot_gas"]


@lru_cache(maxsize=4096)
def _comment(cell: Cell) -> str | None:
    text = _WORDS["of_fittings"].sub("", cell.lower()) if isinstance(cell, str) else ""
    return "uninsulated" if _NOT_WANTED.search(text) else "bare" if _BARE.search(text) else None


@lru_cache(maxsize=4096)
def _says_twice(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_WORDS["twice"].search(cell))


class Scope:
    def __init__(self, layout: Layout, rows: Sequence[Row], questions: Questions) -> None:
        self._questions = questions
        names = {column.index: fold(column.heading) for column in layout.columns}
        self._flags = [i for i, name in names.items() if _HEADING.fullmatch(name)]
        self._flags += [c.index for c in layout.having("material") if c.index not in self._flags]
        self._negated = [i for i, name in names.items() if _NEGATED_HEADING.fullmatch(name)]
        self._comments = [column.index for column in layout.having("ignore", "tag")]
        self.used = set(self._negated)
        """The columns that say what is to be insulated."""
        self._ticked = set()
        for index in self._flags:
            said = {fold(cell_text(r.cells.get(index))) for r in rows if r.kind == "pipe"} - {""}
            if any(map(_YES.fullmatch, said)):
                self._ticked.add(index)
            if index in self._ticked or any(
                _NO.fullmatch(s) or _THE_SAME.fullmatch(s) for s in said
            ):
                self.used.add(index)

    def _doubt(self, row: Row) -> str | None:
        """The key of the question that the row raises."""
        found = {_comment(row.cells.get(i)) for i in self._comments}
        found |= set(map(_comment, row.headings[:1]))
        for index in self._flags:
            cell = row.cells.get(index)
            said, is_ticked = fold(cell_text(cell)), index in self._ticked
            if _YES.fullmatch(said):
                return "bare" if "uninsulated" in found else None
            if _NO.fullmatch(said) or _comment(cell) or (said == "0" and is_ticked):
                return "uninsulated"
            if _THE_SAME.fullmatch(said):
                found.add("bare")
            elif is_ticked and not said:
                found.add("unticked")
        if any(_YES.fullmatch(fold(cell_text(row.cells.get(i)))) for i in self._negated):
            return "uninsulated"
        return next((key for key in ("uninsulated", "bare", "unticked") if key in found), None)

    def takes(self, row: Row) -> bool:
        if not (key := self._doubt(row)):
            return True
        default = "leave" if key == "uninsulated" else None
        cause = InputError(f"list_{key}")
        return self._questions.ask(key, row.number, cause, _OPTIONS, default) != "leave"

    def counts_twice(self, row: Row) -> bool:
        """A comment such as "2x" or "je VL und RL" may be in the length already."""
        if not any(_says_twice(row.cells.get(i)) for i in self._comments):
            return False
        cause = InputError("list_comment_twice")
        return self._questions.ask("twice", row.number, cause, ("double", "single")) == "double"

    def without_flags(self, row: Row) -> Row:
        """A yes or a no is no material and no thickness."""
        flags = [
            i
            for i in self._flags
            if (said := fold(cell_text(row.cells.get(i))))
            and (_YES.fullmatch(said) or _NO.fullmatch(said) or _THE_SAME.fullmatch(said))
        ]
        flags += [i for i in self._flags if _comment(row.cells.get(i))]
        if not flags:
            return row
        return replace(row, cells={i: cell for i, cell in row.cells.items() if i not in flags})


@lru_cache(maxsize=4096)
def _waste_heat(names: str, is_warm: bool) -> str | None:
    text = names.lower()
    if _HOT_GAS.search(text) or (is_warm and _WORDS["discharge"].search(text)):
        return "hot_gas"
    is_cooling = _WORDS["cooling_water"].search(text)
    if _REJECTS_HEAT.search(text) or (is_warm and is_cooling):
        return None if "changeover" in services_named(names) else "recooling"
    return None


def foreign_system(values: dict[str, Any], fill: dict[str, Any], row: int) -> Remark | None:
    """On a medium that is neither cooled nor heated, unless the planner has given it a service."""
    if "service" in values or "service" in fill or min(values.get("medium_c", ()), default=0) < 0:
        return None
    names = dict.fromkeys(filter(None, (values.get("system"), values.get("fluid"))))
    name = ", ".join(names) or values.get("section", "")
    kind = other_medium(name)
    # "Sanitär" stands for drains as much as for drinking water.
    if kind is None or services_named(name) - {"drinking_cold"}:
        return None
    if kind == "rain_water":
        return Remark(code=kind, values={"name": name}, row=row, level="info")
    return Remark(code=f"foreign_system.{kind}", values={"name": name}, row=row)


def settle_waste_heat(
    values: dict[str, Any], fill: dict[str, Any], row: int, questions: Questions
) -> tuple[bool | None, dict[str, Any]]:
    """Whether the row is taken (None while that is an open question), and its fill.

    Recooling water and hot gas carry heat that is to be lost: they have none of the services, and
    no energy rule. Colder than the air they sweat like any pipe; otherwise the planner decides.
    """
    if "service" in values or "service" in fill:
        return True, fill
    media = values.get("medium_c", ())
    names = " ".join(values.get(role, "") for role in ("system", "fluid", "section"))
    kind = _waste_heat(names, bool(media) and min(media) >= COOLEST_HEATING_C)
    if kind is None:
        return True, fill
    air_c = values.get("ambient_c", fill.get("ambient_c", COOLEST_HEATING_C))
    if not media and fill.get("medium_c", 0) >= COOLEST_HEATING_C:
        media = (fill["medium_c"],)
    may_sweat = bool(media) and min(media) < min(air_c, COOLEST_HEATING_C)
    if not may_sweat:
        answer = questions.ask(kind, row, InputError(f"list_{kind}"), _OPTIONS)
        if answer != "take":
            return (False if answer else None), fill
    values["service"] = ""
    own: dict[str, Any] = {"cooled": False, "energy_rule": "none"}
    if media and min(media) > air_c:
        values["medium_c"] = (max(media),)
        own |= {"material": "mineral_wool_class", "barrier": "none"}
        own["surface_limit_c"] = _TOUCHABLE_C
    # A temperature that is filled in for the cold pipes is not that of hot gas.
    is_foreign = kind == "hot_gas" and not media
    return True, own | {k: v for k, v in fill.items() if not (is_foreign and k == "medium_c")}
