"""The temperatures of a row, where only a name, a heading or a note states them."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any
from zlib import crc32

from app.exchange.lists.air import air_in
from app.exchange.lists.columns import Layout
from app.exchange.lists.media import Named, names_a_medium, states_medium, temperatures_in
from app.exchange.lists.questions import Questions
from app.exchange.lists.rows import Row, closing_notes
from app.exchange.lists.table import Remark
from app.exchange.lists.unread import is_name_column
from app.exchange.lists.vocabulary import COLD_WATER, services_named
from app.text.problems import InputError
from app.text.words import Message

_FIGURE = re.compile(r"\d")
_BARE = re.compile(r"[-−–+\d/.,° C]+")


def _written(values: Sequence[float]) -> str:
    return "/".join(f"{value:g}" for value in values)


@lru_cache(maxsize=4096)
def _kinds(name: str) -> frozenset[str]:
    named = services_named(name) if names_a_medium(name) else frozenset()
    return named | {"chilled", "drinking_cold"} if COLD_WATER in named else named


class NamedTemperatures:
    """A column beats a name, and a name beats the planner's fill."""

    def __init__(
        self, layout: Layout, rows: Sequence[Row], questions: Questions, remarks: list[Remark]
    ) -> None:
        self._names = [c.index for c in layout.unread if is_name_column(c)]
        self._comments = [c.index for c in layout.unread if not is_name_column(c)]
        self._notes = [note for note in closing_notes(rows) if states_medium(note)]
        self._above: tuple[tuple[object, object], Sequence[float]] = ((None, ()), ())
        self.used: set[int] = set()
        """The columns without a role that have given a temperature."""
        self._questions, self._remarks = questions, remarks
        self._said: set[tuple[object, ...]] = set()

    def complete(self, values: dict[str, Any], row: Row, filled_c: float | None) -> bool:
        """Adds what the row's names state. False while that is an open question."""
        self._add_air(values, row)
        if not self._add_medium(values, row, filled_c):
            return False
        (system, headings), above = self._above
        if media := values.get("medium_c"):
            self._above = (values.get("system"), row.headings), media
        elif values.get("system") not in (None, system) or row.headings != headings:
            self._above = (None, ()), ()
        elif above and filled_c is not None and filled_c not in above:
            self._say("fill_under_other", row, f"{filled_c:g}", _written(above))
        return True

    def _add_air(self, values: dict[str, Any], row: Row) -> None:
        for name in row.headings:
            for role, value in air_in(name).values.items():
                if role not in values:
                    values[role] = value
                    self._say(f"{role}_from_name", row, name, f"{value:g}")

    def _noted(
        self, values: dict[str, Any], row: Row, filled_c: float | None
    ) -> Iterator[tuple[str, Named]]:
        """A comment or a note under the list may speak of other pipes, and so is asked about."""
        kinds = _kinds(" ".join(values.get(role, "") for role in ("fluid", "system")))
        notes = (n for n in self._notes if not kinds or not _kinds(n) or kinds & _kinds(n))
        for text in (*map(row.cells.get, self._comments), *notes):
            if isinstance(text, str) and _FIGURE.search(text):
                rest = air_in(text[:200]).rest
                named = temperatures_in(rest)
                is_stated = named.readings and (_BARE.fullmatch(rest) or states_medium(rest))
                if is_stated and named.readings[0][0] != filled_c:
                    yield text[:200], named._replace(is_sure=False)

    def _add_medium(self, values: dict[str, Any], row: Row, filled_c: float | None) -> bool:
        found = [(name, named) for name, named in self._named(values, row) if named.readings]
        if not (found or "medium_c" in values):
            found = list(self._noted(values, row, filled_c))
        if not found:
            return True
        name, named = next((one for one in found if one[1].is_sure), found[0])
        if column := values.get("medium_c"):
            if named.is_sure and set(column).isdisjoint(named.readings[0]):
                self._say("name_differs", row, name, _written(column))
            return True
        others = [(n, o) for n, o in found if o.is_sure and n not in row.headings]
        for other_name, other in others[1:] if named.is_sure else ():
            if set(other.readings[0]).isdisjoint(named.readings[0]):
                name = f"{name} · {other_name}"
                named = Named((named.readings[0], other.readings[0]), False)
                break
        media = named.readings[0]
        if named.is_sure:
            self._say("temperature_from_name", row, name, _written(media))
        else:
            readings = {_written(one): one for one in named.readings}
            options = {text: Message("answer.medium", {"value": text}) for text in readings}
            options["none"] = Message("answer.no_medium")
            key = f"name-{crc32(name.encode()) % 0x1000000:06x}"
            cause = InputError("list_name_temperature", name=name)
            answer = self._questions.ask(key, row.number, cause, options)
            if answer not in readings:
                return answer is not None
            media = readings[answer]
        values |= {"medium_c": media, "has_return": named.has_return}
        if name in row.headings:
            values.setdefault("fluid", name)
        return True

    def _named(self, values: dict[str, Any], row: Row) -> Iterator[tuple[str, Named]]:
        own = [values.get(role, "") for role in ("fluid", "system")]
        for name in filter(None, own):
            yield name, temperatures_in(name, True)
        if name := values.get("section"):
            yield name, temperatures_in(name)
        tag = values.get("tag", "")
        if "°C" in tag or ("/" in tag and " " in tag):
            yield tag, temperatures_in(tag)
        for index in self._names:
            if isinstance(text := row.cells.get(index), str) and states_medium(text):
                self.used.add(index)
                yield text[:200], temperatures_in(text)
        kinds = _kinds(" ".join(own)) if row.headings else frozenset()
        for name in row.headings:
            if not kinds or not _kinds(name) or kinds & _kinds(name):
                named = temperatures_in(air_in(name).rest)
                yield name, named._replace(is_sure=False) if name == row.lapsed else named
            if names_a_medium(name):
                return

    def _say(self, code: str, row: Row, name: str, value: str) -> None:
        if (code, name, value) not in self._said:
            self._said.add((code, name, value))
            values: dict[str, Any] = {"name": name, "value": value}
            if code in ("name_differs", "fill_under_other"):
                self._remarks.append(Remark(code=code, values=values, row=row.number))
            else:
                self._remarks.append(Remark(code=code, values=values, level="info"))
