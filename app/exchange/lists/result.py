"""How a list was understood."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from app.exchange.lists.choices import Role, Unit
from app.exchange.lists.table import Remark, column_letter
from app.sizing.model import SectionPlan
from app.text.problems import InputError
from app.text.words import Message

Reason: TypeAlias = Literal[
    "title",
    "header",
    "heading",
    "sum",
    "left_out",
    "other_system",
    "hidden",
    "struck",
    "not_insulated",
    "small_part",
    "no_pipe",
]
Convention: TypeAlias = Literal["measured_inches", "small_inches", "nominal_inches", "diameters"]
"""Inches as outer diameters (5/8"), as sizes that copper and steel share (3/8"), or as nominal
sizes (1 1/4"); or bare numbers that are the outer diameters of one series."""
Use: TypeAlias = Literal["parts", "scope", "temperature"]


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    role: Role
    unit: Unit | None
    """As chosen, stated or taken for granted; None for a role without `UNITS`."""
    samples: tuple[str, ...]
    holds_units: bool = False
    """Without a role of its own, it gives each row's unit for the lengths beside it."""
    convention: Convention | None = None
    """Of a column of sizes, where its cells together show one."""
    use: Use | None = None
    """What it tells about the rows, though it has no role. It reads `import.use.<use>`."""

    @property
    def letter(self) -> str:
        return column_letter(self.index)


@dataclass(frozen=True)
class Question:
    """`Choices.answers` answers it with one of its `options`. An open one is a `Problem` too."""

    key: str
    cause: InputError
    options: Mapping[str, Message]
    answer: str | None
    rows: tuple[int, ...]


@dataclass(frozen=True)
class Problem:
    """It stops the import. Without a row it concerns a whole column or the whole list."""

    row: int | None
    column: Column | None
    cause: InputError
    sheet: str = ""
    sheet_row: int | None = None
    """Where several sheets are read, `row` counts through all of them."""
    question: Question | None = None

    @property
    def message(self) -> Message:
        """Row, column and cause in one line."""
        where = [Message("list.row", {"row": str(self.row)})] if self.row else []
        if self.sheet:
            place = {"sheet": self.sheet, "row": str(self.sheet_row)}
            where = [Message("list.sheet_row" if self.row else "list.sheet", place)]
        if column := self.column:
            key = "list.named_column" if column.heading else "list.column"
            where.append(Message(key, {"letter": column.letter, "heading": column.heading}))
        key = "list.problem_at" if where else "list.problem"
        return Message(key, {"where": where, "cause": self.cause})


@dataclass(frozen=True)
class Missing:
    """A field of `Fill` that these rows of one system need."""

    field: Literal["medium_c", "ambient_c", "rh_percent"]
    system: str
    rows: tuple[int, ...]


@dataclass(frozen=True)
class Skipped:
    """A row that is neither empty nor a pipe. Its reason reads `skipped.<reason>`."""

    row: int
    reason: Reason
    text: str


@dataclass(frozen=True)
class FoundSystem:
    name: str
    pipe_count: int
    length_m: float
    taken: bool


@dataclass(frozen=True)
class ReadSection:
    plan: SectionPlan
    rows: tuple[int, ...]
    """The row of each pipe."""
    supplied: frozenset[str]
    """The `Section` fields that the list itself gave, as against `Fill` and defaults."""
    pipe_supplied: tuple[frozenset[str], ...]
    """The same for each `Pipe`."""
    coldest_c: float | None = None
    """Of the list's temperatures of the medium. A section without a service may hold this one."""


@dataclass(frozen=True)
class Reading:
    """Each row that is not empty is taken, is skipped, has a problem or lacks a value."""

    header_row: int = 0
    """0 if there is none."""
    columns: tuple[Column, ...] = ()
    decimal_mark: str | None = None
    """As chosen, or as the list's own numbers show it."""
    systems: tuple[FoundSystem, ...] = ()
    missing: tuple[Missing, ...] = ()
    problems: tuple[Problem, ...] = ()
    skipped: tuple[Skipped, ...] = ()
    remarks: tuple[Remark, ...] = ()
    """The table's own, then those on its reading."""
    sections: tuple[ReadSection, ...] = ()
    """Of the rows that are in order, even while others are not."""
    listed_mm: Mapping[int, float] = field(default_factory=dict)
    """By row, the insulation's thickness as the list gives it."""
    questions: tuple[Question, ...] = ()
    """The answered ones too."""

    @property
    def ready(self) -> bool:
        """Whether the list may be imported as it stands."""
        return bool(self.sections) and not self.problems and not self.missing

    @property
    def plans(self) -> tuple[SectionPlan, ...]:
        return tuple(section.plan for section in self.sections)

    @property
    def pipe_count(self) -> int:
        return sum(len(plan.pipes) for plan in self.plans)

    @property
    def item_count(self) -> int:
        return sum(len(plan.items) for plan in self.plans)

    @property
    def states_shapes(self) -> bool:
        """Then it may hold any item, with its count. Other lists hold only ducts, by length."""
        return any(column.role == "shape" for column in self.columns)

    @property
    def length_m(self) -> float:
        return round(sum(pipe.length_m for plan in self.plans for pipe in plan.pipes), 6)
