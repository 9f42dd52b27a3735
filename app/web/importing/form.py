"""The preview's inputs as the `Choices` of a list's reading."""

import hashlib
import json
import re
from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import Any

from app.exchange.lists.choices import ROLES, UNITS, Choices, Fill, Role, Unit
from app.exchange.lists.table import MOST_COLUMNS, MOST_ROWS, Table
from app.exchange.reimport.fields import CLIMATE
from app.text.problems import InputError
from app.text.words import Words
from app.web.forms import Form

_ALL_UNITS: Mapping[str, Unit] = {unit: unit for units in UNITS.values() for unit in units}


def digest(*values: object) -> str:
    return hashlib.sha256(json.dumps(values, default=str).encode()).hexdigest()[:16]


def system_prefix(name: str) -> str:
    """Of the names of one system's inputs."""
    return f"system.{digest(name)}."


def row_ranges(rows: Iterable[int]) -> list[str]:
    """2, 3, 4 and 9 give "2–4" and "9"."""
    runs = groupby(enumerate(sorted(set(rows))), lambda pair: pair[1] - pair[0])
    listed = ([row for _, row in run] for _, run in runs)
    return [f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in listed]


def parse_rows(text: str) -> set[int]:
    rows: set[int] = set()
    end = 0
    ranges = re.findall(r"(\d{1,6})(?:–(\d{1,6}))?", text)
    for first, last in sorted((int(a), min(int(b or a), MOST_ROWS)) for a, b in ranges):
        rows.update(range(max(first, end + 1), last + 1))
        end = max(end, last)
    return rows


def _whole(text: str) -> int | None:
    return int(text) if re.fullmatch(r"[0-9]{1,9}", text) else None


def _system_name(text: str) -> str | None:
    """Names travel as JSON, since a form changes line ends."""
    try:
        name = json.loads(text) if text.startswith('"') else None
    except ValueError:
        return None
    return name


class ImportForm:
    """A value that cannot be used is in `errors`, and counts as not given."""

    def __init__(self, posted: Mapping[str, str], tables: tuple[Table, ...], t: Words) -> None:
        # An empty flag would be read as "no", where it means that the service decides.
        self.posted = {key: text for key, text in posted.items() if text or key != "fill.cooled"}
        self._t = t
        self.sheet = min(_whole(posted.get("sheet", "")) or 0, len(tables) - 1)
        self.table = tables[self.sheet]
        # What was said of one sheet's rows and columns does not hold for another's.
        self._same_sheet = posted.get("seen_sheet", str(self.sheet)) == str(self.sheet)
        self.header_text = posted.get("header_row", "").strip() if self._same_sheet else ""
        self.fill = Form(Fill, t, prefix="fill.")
        self.system_forms: dict[str, Form[Fill]] = {}
        self.errors: dict[str, str] = {}
        self.choices = Choices(
            header_row=self._header_row(),
            fill=self._read(self.fill),
            **self._columns(),
            **self._systems(),
        )

    def _header_row(self) -> int | None:
        row, last = _whole(self.header_text), len(self.table.rows)
        if self.header_text and (row is None or row > last):
            error = InputError("whole_range", low=0, high=last, unit="")
            self.errors["header_row"] = self._t.problem(error)
            return None
        return row

    def _read(self, form: Form[Fill]) -> Fill:
        fill = form.read(self.posted)
        self.errors |= form.error_texts
        if fill is None:
            valid = [name for name in form.typed if name not in form.errors]
            fill = Form(Fill, self._t, prefix=form.prefix).read(self.posted, valid)
        return fill or Fill()

    def _columns(self) -> dict[str, Any]:
        if not self._same_sheet:
            return {}
        roles: dict[int, Role] = {}
        units: dict[int, Unit] = {}
        for index in range(MOST_COLUMNS):
            role = next((r for r in ROLES if r == self.posted.get(f"role.{index}")), None)
            unit = _ALL_UNITS.get(self.posted.get(f"unit.{index}", ""))
            if role:
                roles[index] = role
            if unit and (role is None or unit in UNITS.get(role, ())):
                units[index] = unit
        for index in map(int, re.findall(r"[0-9]{1,3}", self.posted.get("ignore", ""))):
            roles[index] = "ignore"
        left_out = parse_rows(self.posted.get("left_out", ""))
        left_out |= parse_rows(self.posted.get("leave", ""))
        mark = self.posted.get("decimal_mark")
        return {
            "roles": roles,
            "units": units,
            "answers": {
                key.removeprefix("answer."): text
                for key, text in self.posted.items()
                if key.startswith("answer.")
            },
            "decimal_mark": mark if mark in (".", ",") else None,
            "left_out": left_out - parse_rows(self.posted.get("take", "")),
        }

    def _systems(self) -> dict[str, Any]:
        texts = (
            text for key, text in self.posted.items() if re.fullmatch(r"system\.\w+\.name", key)
        )
        names = [name for name in map(_system_name, texts) if name is not None]
        taken = tuple(name for name in names if self.posted.get(system_prefix(name) + "take"))
        picked = names and self._same_sheet and (self.table.from_model or len(taken) < len(names))
        return {
            "systems": taken if picked else None,
            "fill_by_system": {name: self._read(self.system_form(name)) for name in taken},
        }

    def system_form(self, name: str) -> Form[Fill]:
        if name not in self.system_forms:
            form = Form(Fill, self._t, prefix=system_prefix(name))
            form.typed = {f: self.posted.get(form.prefix + f, "") for f in (*CLIMATE, "service")}
            self.system_forms[name] = form
        return self.system_forms[name]
