"""Entries of the history in a planner's words.

A history may come from a project file or hold fields of another version, so nothing here relies
on a value's shape: what has no word is shown as it is stored.
"""

import datetime as dt
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

from app.catalog.catalog import Catalog, builtin_catalog
from app.catalog.legal import rule_name
from app.sizing.model import CUSTOM_BARRIER
from app.store.change import PLACEMENT
from app.store.history import Entry
from app.store.kinds import KINDS, to_json
from app.store.timeline import Tally, verb_of
from app.text.fields import FieldSpec, field_spec
from app.text.words import NO_VALUE, Words

SHELF_OF = {
    "material": "materials",
    "priced_material": "materials",
    "priced_barrier": "barriers",
    "priced_jacket": "jackets",
    "barrier": "barriers",
    "jacket": "jackets",
    "series": "series",
    "supports": "supports",
    "bridges": "bridges",
    "climate_year": "years",
    "compared_year": "years",
}
_PRICE_UNITS = {"prices_per_m": "/m", "energy_price_per_kwh": "/kWh", "unit_prices": ""}
_ODD_VALUE = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError)
_LONGEST_TEXT = 400


class Row(NamedTuple):
    place: str
    what: str
    old: str = ""
    new: str = ""


def named_parts(entries: Iterable[Entry]) -> set[str]:
    """The parts whose names `Narrator` needs."""
    ids = set()
    for entry in entries:
        ids.add(entry.parent_id)
        if entry.field == PLACEMENT:
            ids |= {entry.old[0], entry.new[0]}
    return set(filter(None, ids))


def _shortened(old: str, new: str) -> tuple[str, str]:
    """Long texts from just before their first difference."""
    if max(len(old), len(new)) <= _LONGEST_TEXT:
        return old, new
    differing = (n for n, (a, b) in enumerate(zip(old, new, strict=False)) if a != b)
    start = max(0, next(differing, min(len(old), len(new))) - 60)
    end = start + _LONGEST_TEXT
    first, second = ("…" * (start > 0) + s[start:end] + "…" * (len(s) > end) for s in (old, new))
    return first, second


def _leaves(value: Any, path: tuple[str, ...] = ()) -> dict[tuple[str, ...], Any]:
    if not isinstance(value, dict) or len(path) > 3:
        return {path: value}
    return {p: v for key, inner in value.items() for p, v in _leaves(inner, (*path, key)).items()}


class Narrator:
    def __init__(self, t: Words, names: Mapping[str, str], *catalogs: Catalog) -> None:
        self._t = t
        self._names = names
        self._catalogs = (*catalogs, builtin_catalog())

    def _word(self, topic: str, name: str) -> str:
        key = f"{topic}.{name}"
        with suppress(KeyError):
            return self._t(key)
        return name

    def action(self, name: str) -> str:
        return self._word("action", name)

    def tally(self, tally: Tally) -> str:
        t, key = self._t, f"history.count.{tally.kind}"
        kind = self._word("kind", tally.kind)
        if t.has(key):
            kind = t(key, n=tally.parts)
        elif tally.parts > 1:
            kind = f"{t.number(tally.parts)} × {kind}"
        return t(f"history.tally.{tally.verb}", what=kind)

    def rows(self, entries: Iterable[Entry]) -> list[Row]:
        shown = (entry for entry in entries if not entry.field.startswith("proposed."))
        return [row for entry in shown for row in self._rows(entry)]

    def setting(self, kind: str, name: str, value: Any) -> str:
        return f"{self._label(name, '')}: {self._value(kind, name, value)}"

    def value(self, kind: str, name: str, value: Any) -> str:
        return self._value(kind, name, value)

    def _place(self, entry: Entry) -> str:
        kind, parent = self._word("kind", entry.kind), self._names.get(str(entry.parent_id), "")
        known = KINDS.get(entry.kind)
        if known is None or known.parent is None:
            return kind
        own = entry.label if entry.kind in ("section", "pipe") else f"{kind} {entry.label}".strip()
        if entry.kind == "award":
            own = kind
        if known.parent == "project":
            return own or kind
        if known.parent != "section":
            parent = f"{self._word('kind', known.parent)} {parent}".strip()
        return " › ".join(filter(None, (parent, own or kind)))

    def _rows(self, entry: Entry) -> Iterator[Row]:
        t, place, verb = self._t, self._place(entry), verb_of(entry)
        name, _, key = entry.field.partition(".")
        if verb == "moved" and entry.old[0] == entry.new[0]:
            yield Row(place, t("history.reordered"))
        elif verb == "moved":
            old, new = (self._names.get(pair[0], NO_VALUE) for pair in (entry.old, entry.new))
            yield Row(
                place, t("history.tally.moved", what=self._word("kind", entry.kind)), old, new
            )
        elif verb != "changed" and entry.kind == "award":
            reasons = (entry.label, "") if verb == "removed" else ("", entry.label)
            yield Row(place, t(f"award.history.{verb}"), *reasons)
        elif verb != "changed":
            what = t(f"history.tally.{verb}", what=self._word("kind", entry.kind))
            yield Row(place, what, self._pipe(entry, entry.old), self._pipe(entry, entry.new))
        elif entry.kind == "catalog":
            yield from self._catalog_rows(place, name, key, entry)
        else:
            old, new = (self._value(entry.kind, name, value) for value in (entry.old, entry.new))
            yield Row(place, self._label(name, key), *_shortened(old, new))

    def _label(self, name: str, key: str) -> str:
        label = self._word("field", name)
        if name == "prices_per_m":
            with suppress(*_ODD_VALUE):
                diameter, thickness = map(float, key.split("x"))
                key = self._t("history.price_size", diameter=diameter, thickness=thickness)
        return f"{label}, {key}" if key else label

    def _pipe(self, entry: Entry, whole: Any) -> str:
        if entry.kind != "pipe" or not whole:
            return ""
        fields = whole[1]
        if fields.get("dn"):
            size = f"DN\u00a0{self._plain(fields['dn'])}"
        else:
            size = f"Ø\u00a0{self._plain(fields.get('outer_diameter_mm'), 'mm')}"
        return f"{size}, {self._value('pipe', 'length_m', fields.get('length_m'))}"

    def _number(self, value: Any, least_digits: int = 0) -> str:
        """With every decimal that was entered."""
        number = Decimal(str(value))
        digits = max(least_digits, -int(number.normalize().as_tuple().exponent))
        return self._t.number(number, min(digits, 12))

    def _plain(self, value: Any, unit: str = "") -> str:
        t = self._t
        if value is None or value == "":
            return t("save.empty")
        if isinstance(value, str | bool):
            return t.value(value)
        with suppress(*_ODD_VALUE):
            if isinstance(value, int | float):
                return f"{self._number(value)}\u00a0{unit}".strip()
            if isinstance(value, list):
                return "; ".join(self._plain(item, unit) for item in value)
            if "outer_diameter_mm" in value:
                dn = f"DN\u00a0{value['dn']} " if value.get("dn") else ""
                size = filter(None, (value["outer_diameter_mm"], value.get("wall_mm")))
                return f"{dn}Ø\u00a0{' × '.join(map(self._number, size))}"
        return to_json(value)[:_LONGEST_TEXT]

    def _value(self, kind: str, name: str, value: Any) -> str:
        t = self._t
        with suppress(*_ODD_VALUE):
            spec = field_spec(KINDS[kind].model, name)
            if name == "series" and value == "":
                return t("choice.no_series")
            if value is None or value == "":
                return t("save.empty")
            if name in SHELF_OF:
                return self._entry_name(SHELF_OF[name], value)
            if name in ("first_month", "last_month"):
                return t(f"month.{value}")
            if name.endswith("legal_rule"):
                return t.value(rule_name(value, self._catalogs[0]))
            if spec.choices:
                return t(
                    f"{name}.{value}" if t.has(f"{name}.{value}") else f"option.{name}.{value}"
                )
            if name in _PRICE_UNITS:
                return f"{self._number(value, 2)}\u00a0{t.currency}{_PRICE_UNITS[name]}"
            if spec.numeric:
                return f"{self._number(value)}\u00a0{spec.unit}".strip()
            if spec.type is dt.date:
                return t.date(dt.date.fromisoformat(value))
        return self._plain(value)

    def _entry_name(self, shelf: str, key: str) -> str:
        if (shelf, key) == ("barriers", CUSTOM_BARRIER):
            return self._t("choice.custom_barrier")
        for catalog in self._catalogs:
            if entry := getattr(catalog, shelf).get(key):
                return self._t.name(entry.name)
        return str(key)

    def _catalog_rows(self, place: str, shelf: str, key: str, entry: Entry) -> Iterator[Row]:
        t, name = self._t, key
        with suppress(*_ODD_VALUE):
            names = (entry.new or entry.old)["name"]
            name = str(names.get(t.language) or names["de"])
        kind = self._word("catalog.one", shelf)
        if entry.old is None or entry.new is None:
            what = t("history.tally.removed" if entry.old else "history.tally.added", what=kind)
            yield Row(f"{place} › {name}", what)
            return
        old, new = _leaves(entry.old), _leaves(entry.new)
        for path in old | new:
            if old.get(path) != new.get(path):
                values = (self._entry_value(path, side.get(path)) for side in (old, new))
                label = self.catalog_label(shelf, ".".join(path)) or kind
                shown = () if path == ("packed",) else _shortened(*values)
                yield Row(f"{place} › {name}", label, *shown)

    def _entry_value(self, path: tuple[str, ...], value: Any) -> str:
        name = path[-1] if path else ""
        if isinstance(value, str) and self._t.has(key := f"catalog.choice.{name}.{value}"):
            return self._t(key)
        return self._plain(value, FieldSpec(name, float, True, None, None, None, ()).unit)

    def catalog_label(self, shelf: str, path: str) -> str:
        for topic in (f"catalog.field.{shelf}", "catalog.field"):
            if self._t.has(f"{topic}.{path}"):
                return self._word(topic, path)
        return self._word("field", path)
