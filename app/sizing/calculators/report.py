"""A calculator's result, in the one form that screen, JSON and proof all read."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from app.sizing.common.notices import Notice
from app.sizing.common.step import WorkedStep
from app.text.words import Message


class Output(NamedTuple):
    name: str
    """Its name in JSON, which ends in its unit. Its label is the message `output.<name>`."""
    value: float | None
    """Finite. None where there is no such value; a notice or the verdict says why."""
    unit: str
    decimals: int | None = None


class Column(NamedTuple):
    name: str
    """As for an `Output`."""
    unit: str = ""
    decimals: int | None = None


@dataclass(frozen=True)
class Listing:
    name: str
    """Its name in JSON. Its title is the message `listing.<name>`."""
    columns: tuple[Column, ...]
    rows: Sequence[Sequence[Any]]
    """Anything that `Words.value` can show."""
    marked: int | None = None
    """The row that was chosen."""


class Curve(NamedTuple):
    label: Message
    points: Sequence[tuple[float, float]]
    line: bool = True
    markers: bool = False


@dataclass(frozen=True)
class Plot:
    title: Message
    x_title: Message
    y_title: Message
    curves: tuple[Curve, ...]
    marks: tuple[tuple[Message, tuple[float, float]], ...] = ()
    bands: tuple[tuple[Message, float, float], ...] = ()
    y_include: tuple[float, ...] = ()


class Stratum(NamedTuple):
    label: Message
    thickness_mm: float
    kind: Literal["wall", "insulation", "cover"] = "insulation"


@dataclass(frozen=True)
class BuildUp:
    """A pipe or wall in section, with its layers from the inside."""

    inner_diameter_mm: float | None
    """None for a wall."""
    strata: tuple[Stratum, ...]
    medium_c: float | None = None


@dataclass(frozen=True)
class Report:
    outputs: tuple[Output, ...]
    """The first is the headline."""
    verdict: Message
    """One sentence on why."""
    steps: tuple[WorkedStep, ...]
    notices: tuple[Notice, ...] = ()
    build_up: BuildUp | None = None
    plots: tuple[Plot, ...] = ()
    listings: tuple[Listing, ...] = ()

    def __getitem__(self, name: str) -> float | None:
        return {output.name: output.value for output in self.outputs}[name]
