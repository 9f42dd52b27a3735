"""Making pipes, fittings and ducts of the rows that are taken."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any, Literal

from app.catalog.catalog import Catalog
from app.exchange.lists.choices import Choices
from app.exchange.lists.columns import Layout
from app.exchange.lists.header import SIZE_ROLES
from app.exchange.lists.parts import Host, Hosts, Part, count_in
from app.exchange.lists.result import Missing, Problem, ReadSection
from app.exchange.lists.rows import Row
from app.exchange.lists.sections import Group, Sections
from app.exchange.lists.services import use_of
from app.exchange.lists.sizes import pipe_size, size_fields_given
from app.exchange.lists.table import Remark, Table, cell_text
from app.exchange.lists.thicknesses import thickness_in
from app.sizing.fittings import FITTINGS
from app.sizing.model import Item, Pipe
from app.sizing.section.step1_basis import outer_diameter_mm
from app.text.fields import validated
from app.text.problems import InputError

_Needed = Literal["medium_c", "ambient_c", "rh_percent"]
_NEEDED: tuple[_Needed, ...] = ("medium_c", "ambient_c", "rh_percent")
_PIPE_ROLES = ("tag", "length_m", "vertical", *FITTINGS, "set_thickness_mm", "reason")
_ITEM_ROLES = ("tag", "length_m", "set_thickness_mm", "reason")
_NO_TAGS = ("rohr", "rohre", "rohrleitung", "leitung", "pipe")


class Members:
    def __init__(
        self,
        table: Table,
        layout: Layout,
        choices: Choices,
        catalog: Catalog,
        note: Callable[..., None],
    ) -> None:
        self._table, self._layout, self._catalog, self._note = table, layout, catalog, note
        self._sections = Sections(catalog, note, choices)
        self._size_fields = cache(size_fields_given)
        self._size = cache(partial(pipe_size, catalog=catalog, note=note))
        self._shared = cache(lambda names: names)
        self._has_year = choices.year is not None
        self._has_lengths = bool(layout.having("length_m"))
        self._counted = [column.role for column in layout.having("vertical", *FITTINGS)]
        self._missing: dict[tuple[_Needed, str], list[int]] = {}
        self._tags: dict[str, list[int]] = {}
        self._pipes: list[tuple[int, dict[str, Any], Group, int]] = []
        self._fittings: list[tuple[Part, dict[str, Any], dict[str, Any]]] = []
        self._room, self._materials = choices.room, layout.having("material")
        self.listed_mm: dict[int, float] = {}
        self.problems: list[Problem] = []
        self.remarks: list[Remark] = []

    @property
    def missing(self) -> tuple[Missing, ...]:
        return tuple(Missing(*key, tuple(sorted(set(rows)))) for key, rows in self._missing.items())

    def add(
        self,
        row: Row,
        values: dict[str, Any],
        fill: dict[str, Any],
        part: Part | None,
        duct: dict[str, Any] | None,
    ) -> None:
        if "tag" in values and "leg" in values:
            values["tag"] = f"{values['tag']} {values['leg']}"[:200]
        if self._room:
            values.setdefault("room", self._room)
        beside_material = (cell_text(row.cells.get(c.index)) for c in self._materials)
        if listed := values.get("listed_thickness_mm") or thickness_in(beside_material):
            self.listed_mm[row.number] = listed
        if part:
            self._fittings.append((part, values, fill))
            return
        try:
            lacks = self._lacks(row, values, fill)
            if duct:
                item = self._item(values, duct)
                if not lacks:
                    self._sections.group(values, fill).items.append((row.number, item))
            else:
                pipe, supplied = self._pipe(values, fill)
                if not lacks:
                    group = self._sections.group(values, fill)
                    self._pipes.append((row.number, values, group, len(group.members)))
                    group.members.append((row.number, pipe, supplied))
        except InputError as error:
            self._refuse(row, error)
        if (tag := values.get("tag")) and tag.lower() not in _NO_TAGS:
            self._tags.setdefault(tag, []).append(row.number)

    def finished(self) -> tuple[ReadSection, ...]:
        if self._fittings:
            self._assign_fittings()
        sections = self._sections.finished()
        self.remarks += self._sections.remarks
        for tag, rows in self._tags.items():
            if len(rows) > 1:
                values: dict[str, Any] = {"tag": tag, "count": len(rows), "first": str(rows[0])}
                self.remarks.append(Remark(code="tag_twice", values=values, row=rows[1]))
        return sections

    def _lacks(self, row: Row, values: dict[str, Any], fill: dict[str, Any]) -> bool:
        lacking = [name for name in _NEEDED if name not in values and name not in fill]
        if lacking and use_of(values, fill).service == "heating":
            lacking = [name for name in lacking if name != "rh_percent"]
        elif self._has_year:
            lacking = [name for name in lacking if name == "medium_c"]
        for name in lacking:
            self._missing.setdefault((name, values.get("system", "")), []).append(row.number)
        return bool(lacking)

    def _refuse(self, row: Row, error: InputError) -> None:
        named = self._layout.having(error.field) if error.field else []
        columns = named or self._layout.having(*(() if error.field else SIZE_ROLES))
        column = min(columns, key=lambda c: c.index not in row.cells, default=None)
        self.problems.append(Problem(row.number, column, error.with_traceback(None)))

    def _pipe(self, values: dict[str, Any], fill: dict[str, Any]) -> tuple[Pipe, frozenset[str]]:
        size = self._size(values["sizes"], values.get("series"), fill.get("series"))
        fields = {role: values[role] for role in _PIPE_ROLES if role in values}
        if self._has_lengths and "length_m" not in fields:
            if not self._table.from_model:
                raise InputError("list_length_missing", "length_m")
            if not any(map(fields.get, FITTINGS)):
                self._note("length_unknown")
        # An empty count or flag says "none", and so replaces an earlier value.
        of_size = self._size_fields(values["sizes"], size["dn"], "series" in values)
        supplied = {*fields, *of_size, *self._counted}
        return validated(Pipe, fields | size), self._shared(frozenset(supplied))

    def _item(self, values: dict[str, Any], duct: dict[str, Any]) -> Item:
        # One of a stated shape may lack dimensions, as on screen; its sizing then names them.
        if not values.get("shape"):
            if self._has_lengths and "length_m" not in values:
                raise InputError("list_length_missing", "length_m")
            self._note("ducts")
        if any(map(values.get, FITTINGS)):
            self._note("duct_fittings", level="info")
        return validated(Item, {r: values[r] for r in _ITEM_ROLES if r in values} | duct)

    def _assign_fittings(self) -> None:
        """Each goes to its pipe, or else to one of 0 m."""
        kinds = frozenset(part.kind for part, _, _ in self._fittings)
        hosts, assigned, alone = Hosts(), 0, set()
        for number, values, group, place in self._pipes:
            _, pipe, supplied = group.members[place]
            group.members[place] = number, pipe, self._shared(supplied | kinds)
            hosts.add(Host(number, values, outer_diameter_mm(pipe, self._catalog), group, place))
        for part, values, fill in self._fittings:
            number = part.row.number
            try:
                pipe, supplied = self._pipe(values | {"length_m": 0.0}, fill)
                diameter_mm = outer_diameter_mm(pipe, self._catalog)
                if not (host := hosts.find(number, values, diameter_mm)):
                    if self._lacks(part.row, values, fill):
                        continue
                    group = self._sections.group(values, fill)
                    host = Host(number, values, diameter_mm, group, len(group.members))
                    group.members.append((number, pipe, supplied - {"length_m"} | kinds))
                    hosts.add(host)
                    alone.add(id(host))
                count_in(host, part.kind, part.pieces)
            except InputError as error:
                self._refuse(part.row, error)
                continue
            if id(host) in alone:
                self.remarks.append(Remark(code="fittings_alone", row=number))
            else:
                assigned += part.pieces
        if assigned:
            note = Remark(code="fittings_assigned", values={"count": assigned}, level="info")
            self.remarks.append(note)
