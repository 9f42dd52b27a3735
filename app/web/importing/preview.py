"""Everything that the import's preview shows, worked out from what its page has posted."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from pathlib import PureWindowsPath
from typing import Any, Generic, NamedTuple, TypeVar, get_args

from app.catalog.catalog import Catalog, builtin_catalog
from app.catalog.entries import Service
from app.catalog.legal import rule_name
from app.exchange.lists.assignments import Assignment, header_key, recall
from app.exchange.lists.choices import Choices
from app.exchange.lists.header import find_header
from app.exchange.lists.reading import interpret
from app.exchange.lists.result import Problem, Skipped
from app.exchange.lists.table import Remark
from app.exchange.lists.thicknesses import listed_by_pipe, with_listed_set
from app.exchange.lists.unread import QUESTIONS
from app.exchange.reimport.comparison import Changed, Comparison, compare
from app.exchange.reimport.fields import CLIMATE, Difference
from app.sizing.model import Item, Project, SectionPlan
from app.sizing.section.items.results import SizedItem
from app.sizing.section.pipe_results import SizedPipe
from app.sizing.section.results import SizedSection
from app.sizing.section.steps import size_entry
from app.store.catalog.copy import offered_catalog
from app.store.column_assignments import stored_assignments
from app.store.tree import Tree
from app.text.numbers import as_typed
from app.text.words import Country, Message
from app.web.choices import current_catalog
from app.web.forms import Form
from app.web.history_words import SHELF_OF
from app.web.importing.form import ImportForm, digest, row_ranges, system_prefix
from app.web.importing.payload import Upload
from app.web.importing.sheets import SheetsForm
from app.web.new_project import starting_values
from app.web.visit import Visit

T = TypeVar("T")

MOST_LISTED = 20
MOST_SYSTEMS = 2000
"""More can only come from a column that holds something else."""
PROJECT_FIELDS = ("name", "number", "country", "altitude_m")
_TOPICS = {
    "shape": "shape",
    "place": "place",
    "service": "service",
    "energy_rule": "option.energy_rule",
}


@dataclass(frozen=True)
class Listing(Generic[T]):
    """The start of a long list, or all of it where the input `all.<name>` is ticked."""

    name: str
    items: Sequence[T]
    total: int
    whole: bool

    @property
    def long(self) -> bool:
        return self.total > MOST_LISTED


class SizeLine(NamedTuple):
    """The pipes of one size and thickness."""

    first: SizedPipe
    pipes: list[SizedPipe]
    length_m: float


class ShownSection(NamedTuple):
    sized: SizedSection
    lines: list[SizeLine]
    is_new: bool


def _catalog(visit: Visit) -> Catalog:
    """The entries that a list may name: in a project, those that its selects offer."""
    if visit.tree is None:
        return current_catalog(visit)
    with visit.database.read() as connection:
        return offered_catalog(connection, visit.tree)


def picked_country(visit: Visit, posted: Mapping[str, str]) -> Country:
    """That of the project which the import would make."""
    picked = (c for c in get_args(Country) if c == posted.get("project.country"))
    return next(picked, visit.office_country)


class Preview:
    def __init__(self, visit: Visit, upload: Upload, posted: Mapping[str, str]) -> None:
        self.t, self.tree, self.upload, self.posted = visit.t, visit.tree, upload, posted
        self.catalog = _catalog(visit)
        self.form = ImportForm(posted, upload.tables, visit.t)
        start = starting_values(visit)
        name = PureWindowsPath(upload.filename).stem.strip() or visit.t("import.pasted")
        self.project_form = Form(Project, visit.t, start | {"name": name}, "project.")
        self.project: Project | None = (
            self.tree.plan().project
            if self.tree
            else self.project_form.read(posted, PROJECT_FIELDS)
        )
        self.country = self.project.country if self.project else picked_country(visit, posted)
        choices = self.form.choices.model_copy(update={"country": self.country})
        with visit.database.read() as connection:
            recalled = recall(self.form.table, choices.header_row, stored_assignments(connection))
        self.is_known, self.forgets = bool(recalled), bool(posted.get("forget_columns"))
        self.remembered = Assignment()
        self._header = recalled[0] if recalled else None
        if recalled and not self.forgets:
            self.remembered = recalled[1]
            choices = self.remembered.under(choices)
            choices = choices.model_copy(update={"header_row": recalled[0].row})
        self._assigned = Assignment(roles=choices.roles, units=choices.units)
        self.sheets = SheetsForm(self.form, upload.tables, self.catalog, visit.t)
        self.read = self.sheets.read(choices)
        found = {system.name for system in self.read.reading.systems}
        if set(choices.systems or ()) - found or (choices.systems and self.sheets.is_changed):
            # Another column holds the systems now, and the old ticks mean nothing.
            choices = choices.model_copy(update={"systems": None})
            self.read = self.sheets.read(choices)
        self.reading = self.read.reading
        self.takes_thickness = bool(posted.get("take_thickness"))
        if self.takes_thickness:
            project = self.project or Project(name="-", country=self.country)
            self.reading = with_listed_set(self.reading, project, self.catalog)
        self.remove_gone = bool(posted.get("remove_gone"))
        self.comparison: Comparison | None = None
        self.had_pipes = False
        if self.tree:
            plan = replace(self.tree.plan(), catalog=self.catalog)
            self.had_pipes = any(entry.pipes or entry.items for entry in plan.sections)
            self.comparison = compare(plan, self.read.table, self.reading)
        self.errors = self.form.errors | self.sheets.errors | self.project_form.error_texts

    def to_remember(self) -> tuple[str, str | None] | None:
        """The header's key and its assignment, which is None to forget it; or nothing new."""
        table = self.form.table
        key = header_key(self._header or find_header(table, self.form.choices.header_row))
        is_same = self._assigned == self.remembered and not (self.is_known and self.forgets)
        if key is None or table.from_model or is_same:
            return None
        return key, None if self._assigned == Assignment() else self._assigned.model_dump_json()

    @cached_property
    def remembered_columns(self) -> set[int]:
        chosen = self.form.choices
        known = self.remembered.roles.keys() | self.remembered.units.keys()
        return known - chosen.roles.keys() - chosen.units.keys()

    def open_on(self, sheet: int) -> set[int]:
        """The columns that are not read until the planner says what they hold."""
        problems = self.read.parts[sheet].problems
        asked = (p.column for p in problems if p.cause.code in QUESTIONS.values())
        return {column.index for column in asked if column}

    @cached_property
    def _listed_mm(self) -> dict[str, float]:
        """By id, and for the pipes that a project has already, by tag."""
        by_id = listed_by_pipe(self.reading)
        pipes = (pipe for plan in self.reading.plans for pipe in plan.pipes if pipe.id in by_id)
        return by_id | {f"tag {pipe.tag}": by_id[pipe.id] for pipe in pipes if pipe.tag}

    def listed(self, line: SizeLine) -> list[float]:
        """The list's own thicknesses for these pipes."""
        known = self._listed_mm
        found = (known.get(one.pipe.id) or known.get(f"tag {one.pipe.tag}") for one in line.pipes)
        return sorted(set(filter(None, found)))

    @property
    def has_effect(self) -> bool:
        return self.comparison is None or self.comparison.changes_anything(self.remove_gone)

    @property
    def ready(self) -> bool:
        return self.reading.ready and not self.errors and self.has_effect

    @cached_property
    def result(self) -> tuple[SectionPlan, ...]:
        """All sections of the project after the import."""
        return self.comparison.result(self.remove_gone) if self.comparison else self.reading.plans

    def listing(self, name: str, items: Sequence[T]) -> Listing[T]:
        whole = bool(self.posted.get(f"all.{name}"))
        return Listing(name, items if whole else items[:MOST_LISTED], len(items), whole)

    @cached_property
    def sections(self) -> Listing[ShownSection]:
        """Those that the import makes or changes. Only what is shown is sized."""
        before = {e.section.id: e for e in self.tree.plan().sections} if self.tree else {}
        plans = self.listing("sections", [p for p in self.result if before.get(p.section.id) != p])
        project = self.project or Project(name="-", country=self.country)
        shown = []
        for plan in plans.items:
            sized = size_entry(plan, project, self.catalog)
            shown.append(ShownSection(sized, _lines(sized), plan.section.id not in before))
        return Listing(plans.name, shown, plans.total, plans.whole)

    @property
    def problems(self) -> Listing[Problem]:
        return self.listing("problems", [p for p in self.reading.problems if not p.question])

    @property
    def faulty_rows(self) -> set[int]:
        return {p.row for p in self.reading.problems if p.row and not p.question}

    @property
    def open_questions(self) -> int:
        return sum(question.answer is None for question in self.reading.questions)

    @property
    def skipped(self) -> Listing[Skipped]:
        """What the planner left out comes first, to be taken in again."""
        order = {"left_out": 0, "other_system": 2}
        rows = [s for s in self.reading.skipped if s.row != self.reading.header_row]
        return self.listing("skipped", sorted(rows, key=lambda s: order.get(s.reason, 1)))

    @property
    def remarks(self) -> Listing[tuple[Remark, list[int]]]:
        """Each remark once, with its rows; none on rows that are not taken."""
        skipped = {s.row for s in self.reading.skipped if s.reason in ("left_out", "other_system")}
        grouped: dict[str, tuple[Remark, list[int]]] = {}
        for remark in self.reading.remarks:
            if remark.row not in skipped:
                rows = grouped.setdefault(
                    f"{remark.code}{remark.values}{remark.sheet}", (remark, [])
                )[1]
                rows.extend(dict.fromkeys((remark.row, *remark.further_rows)) if remark.row else [])
        return self.listing("remarks", sorted(grouped.values(), key=lambda g: g[0].level == "info"))

    @cached_property
    def asked(self) -> list[str]:
        """The values that the list lacks somewhere, whether the planner has given them or not."""
        reading = self.reading
        if self.form.table.from_model:
            return list(CLIMATE)
        lacking: set[str] = {missing.field for missing in reading.missing}
        for read in reading.sections:
            is_heating = read.plan.section.service == "heating"
            lacking |= set(CLIMATE) - read.supplied - ({"rh_percent"} if is_heating else set())
        for form in (self.form.fill, *self.form.system_forms.values()):
            lacking |= {name for name, text in form.typed.items() if text.strip()}
        return [name for name in CLIMATE if name in lacking]

    @cached_property
    def _proposed_services(self) -> dict[str, str]:
        """By system, where it has just one. None while values are typed, which could change it."""
        found: dict[str, set[str | None]] = {}
        for plan in () if self.asked or self.had_pipes else self.reading.plans:
            section = plan.section
            service = section.service if "service" in section.proposed else None
            found.setdefault(section.system, set()).add(service)
        return {name: one for name, (one, *others) in found.items() if one and not others}

    @property
    def asks_service(self) -> bool:
        sections = self.reading.sections
        return not sections or any("service" not in read.supplied for read in sections)

    def service_options(self, system: str) -> list[tuple[str, str]]:
        labels = {key: self.t(f"service.{key}") for key in get_args(Service)}
        proposed = labels.get(self._proposed_services.get(system))
        first = self.t("import.proposal", name=proposed) if proposed else self.t("import.automatic")
        return [("", first), *labels.items()]

    @property
    def shows_systems(self) -> bool:
        count = len(self.reading.systems)
        return self.form.table.from_model or 1 < count <= MOST_SYSTEMS

    @property
    def lacking(self) -> list[tuple[str, list[int]]]:
        """Each value that is still missing, with the rows that need it."""
        missing = self.reading.missing
        found = ((f, [row for m in missing if m.field == f for row in m.rows]) for f in CLIMATE)
        return [(name, rows) for name, rows in found if rows]

    @property
    def shapes(self) -> dict[str, str]:
        """The page redraws a group of inputs only when its shape changes."""
        reading, form = self.reading, self.form
        return {
            "columns": digest(
                form.sheet,
                self.sheets.mode,
                self.sheets.asked(self.read),
                [(i, r.header_row, r.decimal_mark, r.columns) for i, r in self.read.parts.items()],
                [sorted(self.open_on(index)) for index in self.read.parts],
                sorted(self.remembered_columns),
                self.is_known,
            ),
            "fill": digest(
                self.asked,
                [(s.name, s.pipe_count, s.length_m) for s in reading.systems],
                self.asks_service,
                self._proposed_services,
            ),
        }

    @staticmethod
    def row_value(rows: Iterable[int]) -> str:
        return ",".join(row_ranges(rows))

    def row_text(self, rows: Sequence[int]) -> str:
        """Rows by number, or in a model by tag: nobody knows a model's rows."""
        table = self.form.table
        if not self.read.is_plain:
            return "; ".join(self._rows_by_sheet(rows))
        tags = (str(table.rows[row - 1][0]) for row in rows if any(table.rows[row - 1 : row]))
        names = list(tags) if table.from_model else row_ranges(rows)
        text = ", ".join(names[:8])
        if names[8:]:
            text = self.t("import.in_all", listed=text, n=len(rows))
        key = "import.elements" if table.from_model else "import.rows"
        return self.t(key, n=len(rows), listed=text)

    def _rows_by_sheet(self, rows: Sequence[int]) -> Iterator[str]:
        book = self.read.book
        for sheet, places in groupby(map(book.place, sorted(rows)), lambda place: place[0]):
            numbers = [number for _, number in places]
            names = row_ranges(numbers)
            listed = ", ".join(names[:8]) + (", …" if names[8:] else "")
            text = self.t("import.rows", n=len(numbers), listed=listed)
            yield f"{book.tables[sheet].name}, {text}"

    @property
    def item_words(self) -> str:
        """The topic of the messages on the list's items."""
        return "import.items" if self.reading.states_shapes else "import.ducts"

    @staticmethod
    def size_label(item: Item) -> Message:
        return SizedItem(item, 1).size_label

    def differences(self, changed: Changed) -> list[tuple[str, str, str]]:
        """Label, old and new value, in words."""
        return [
            (self.t(self._label(d)), self._value(d.field, d.old), self._value(d.field, d.new))
            for d in changed.differences
        ]

    @staticmethod
    def _label(difference: Difference) -> str:
        return "import.section" if difference.field == "section" else f"field.{difference.field}"

    def _value(self, field: str, value: Any) -> str:
        if field in SHELF_OF and value in (shelf := getattr(self.catalog, SHELF_OF[field])):
            return self.t.name(shelf[value].name)
        if value is None or value == "":
            return self.t.number(None)
        if field in _TOPICS:
            return self.t(f"{_TOPICS[field]}.{value}")
        if field in ("legal_rule", "warm_legal_rule"):
            return self.t.value(rule_name(value, self.catalog))
        units = {"mm": " mm", "m": " m", "m2": " m²", "c": " °C", "percent": " %"}
        return self.t.value(value) + units.get(field.rpartition("_")[2], "")


def _lines(sized: SizedSection) -> list[SizeLine]:
    groups: dict[tuple[float, float], list[SizedPipe]] = {}
    for pipe in sized.pipes:
        groups.setdefault((pipe.outer_diameter_mm, pipe.thickness_mm or 0), []).append(pipe)
    return [
        SizeLine(pipes[0], pipes, sum(p.pipe.length_m for p in pipes))
        for _, pipes in sorted(groups.items(), reverse=True)
    ]


def known_answers(tree: Tree, upload: Upload, decimal_mark: str) -> dict[str, str]:
    """First inputs of a re-import: the project's systems, with the worst climate of each."""
    table, sections = (
        upload.tables[0],
        [e.section for e in tree.plan().sections if e.pipes or e.items],
    )
    shipped = {
        (shelf, key): entry
        for shelf in Catalog.model_fields
        for key, entry in builtin_catalog().shelf(shelf).items()
        if key not in tree.catalog.shelf(shelf)
    }
    reading = interpret(table, Choices(), tree.catalog.with_entries(shipped))
    lacking = {(missing.system, missing.field) for missing in reading.missing}
    answers: dict[str, str] = {}
    for system in reading.systems[:MOST_SYSTEMS]:
        own = [section for section in sections if section.system == system.name]
        prefix = "fill."
        if table.from_model or reading.systems[1:]:
            prefix = system_prefix(system.name)
            answers[prefix + "name"] = json.dumps(system.name)
            is_taken = own or not table.from_model or not reading.systems[1:]
            answers[prefix + "take"] = "on" if is_taken else ""
        for name, worst in zip(CLIMATE, (min, max, max), strict=True):
            stated = [getattr(section, name) for section in own]
            if all(section.service == "heating" for section in own):
                stated = [] if name == "rh_percent" else stated and [max(stated)]
            if stated and (table.from_model or (system.name, name) in lacking):
                value = worst(stated)
                answers[prefix + name] = as_typed(value, decimal_mark)
    return answers
