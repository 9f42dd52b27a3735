"""What the parsing process reports of a model, before anything is concluded from it."""

from typing import TYPE_CHECKING, Literal, TypeAlias

from pydantic import BaseModel, ConfigDict

from app.sizing.fittings import FITTINGS

if TYPE_CHECKING:
    Kind: TypeAlias = str
else:
    Kind = Literal[("pipe", *FITTINGS, "other_fitting", "unknown_segment", "not_piping")]
Source: TypeAlias = Literal["quantity", "property", "geometry"]

LIBRARY_MISSING, DAMAGED, TOO_MANY = 3, 4, 5
"""Exit statuses of the parsing process."""


class Element(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    id: int
    guid: str
    tag: str
    name: str
    entity: str
    kind: Kind
    systems: list[str] = []
    storey: str = ""
    lengths_m: dict[Source, float] = {}
    diameters_mm: dict[Source, float] = {}
    nominal_mm: float | None = None
    vertical: bool | None = None
    position_m: tuple[float, float, float] | None = None
    neighbours: list[int] = []


class Model(BaseModel):
    elements: list[Element]
    has_length_unit: bool
    unreadable: int
    """How many faults the parser met and read past."""
