"""What the parsing process reports of a model, before anything is concluded from it."""

from typing import TYPE_CHECKING, Literal, TypeAlias

from pydantic import BaseModel, ConfigDict

from app.sizing.fittings import FITTINGS

PIPES = ("pipe", "unknown_segment")
_NO_PART = ("insulation", "equipment", "not_piping")

if TYPE_CHECKING:
    Kind: TypeAlias = str
else:
    Kind = Literal[("pipe", *FITTINGS, "other_fitting", "unknown_segment", *_NO_PART)]
Source: TypeAlias = Literal["quantity", "property", "geometry"]

LIBRARY_MISSING, DAMAGED, TOO_MANY, NOT_SAVED = 3, 4, 5, 6
"""Exit statuses of the workers."""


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
    axis_m: list[list[tuple[float, float, float]]] = []
    """A segment's centre lines in world coordinates; none where its length is an estimate."""
    bore_mm: float = 0.0
    """As drawn; 0 for a full solid."""
    inner_mm: float | None = None
    """As stated."""
    layers_mm: list[float] = []
    """The diameters of its solids, where they lie inside each other."""
    insulation_mm: float | None = None
    mentions_insulation: bool = False
    """In a name, a material or a drawing layer."""
    partly_vertical: bool = False
    overruled: str = ""
    """The predefined type that it is not counted as."""
    by_name: bool = False
    is_proxy: bool = False


class Model(BaseModel):
    elements: list[Element]
    has_length_unit: bool
    unreadable: int
    """How many faults the parser met and read past."""
