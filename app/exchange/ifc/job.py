"""What the writing process is to put into a model."""

from typing import TypeAlias

from pydantic import BaseModel

OURS = "Kaltplan_Insulation"
"""The name of our property sets, and the object type of our coverings."""

Point: TypeAlias = tuple[float, float, float]


class Insulation(BaseModel):
    """Of one segment."""

    id: int
    guid: str
    pipe_mm: float
    thickness_mm: float
    finished_mm: float
    labels: dict[str, str]
    """The properties that are text."""
    name: str
    description: str
    stretches_m: list[tuple[Point, Point]]
    """On one line, in world coordinates. Without any it gets no covering."""


class Job(BaseModel):
    segments: list[Insulation]
