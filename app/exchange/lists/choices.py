"""What a planner can say about a list, where it is silent or has been misunderstood."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Literal, TypeAlias

from pydantic import Field

from app.catalog.entries import AmbientC, MediumC, Place, RhPercent, SdM, Service
from app.sizing.fittings import FITTINGS
from app.sizing.model import EnergyRule, HoursPerYear, WetHours
from app.text.fields import Input, Line
from app.text.words import Country

ROLES: tuple[str, ...] = (
    "ignore",
    "tag",
    "section",
    "system",
    "fluid",
    "service",
    "room",
    "place",
    "medium_c",
    "warm_medium_c",
    "ambient_c",
    "mean_ambient_c",
    "rh_percent",
    "climate",
    "series",
    "size",
    "dn",
    "outer_diameter_mm",
    "length_m",
    "quantity",
    "shape",
    "width_mm",
    "height_mm",
    "area_m2",
    "vertical",
    *FITTINGS,
    "material",
    "barrier",
    "nominal_sd_m",
    "jacket",
    "hours_per_year",
    "cooled",
    "two_layers",
    "support_spacing_m",
    "energy_rule",
    "legal_rule",
    "warm_legal_rule",
    "legal_waiver",
    "set_thickness_mm",
    "reason",
    "listed_thickness_mm",
)
"""What a column holds; its label is the message `column.<role>`. `size` is a DN or a diameter,
`climate` is "25/80" or a catalogue climate, `fluid` is the medium's name, and `quantity` counts
equal pipes. `shape`, with the three after it, is for ducts, vessels and flat surfaces."""
if TYPE_CHECKING:
    Role: TypeAlias = str
else:
    Role = Literal[ROLES]

Unit: TypeAlias = Literal["m", "cm", "mm", "ft", "in", "°C", "°F", "K"]
UNITS: Mapping[Role, tuple[Unit, ...]] = {
    "length_m": ("m", "cm", "mm", "ft", "in"),
    "outer_diameter_mm": ("mm", "cm", "m", "in"),
    "width_mm": ("mm", "cm", "m", "in"),
    "height_mm": ("mm", "cm", "m", "in"),
    "size": ("mm", "in"),
    "dn": ("mm", "in"),
    "medium_c": ("°C", "°F", "K"),
    "ambient_c": ("°C", "°F", "K"),
    "warm_medium_c": ("°C", "°F", "K"),
    "mean_ambient_c": ("°C", "°F", "K"),
    "set_thickness_mm": ("mm", "cm"),
    "listed_thickness_mm": ("mm", "cm", "in"),
    "support_spacing_m": ("m", "cm", "mm"),
}
"""The units that a role can have, the usual one first. A unit in a cell beats its column's."""


class Fill(Input):
    """Values for what the list leaves out. They never replace a value of the list."""

    medium_c: MediumC | None = None
    ambient_c: AmbientC | None = None
    rh_percent: RhPercent | None = None
    series: Line | None = None
    place: Place | None = None
    material: Line | None = None
    barrier: Line | None = None
    nominal_sd_m: SdM | None = None
    """Counts where no `barrier` is named."""
    jacket: Line | None = None
    hours_per_year: HoursPerYear | None = None
    cooled: bool | None = None
    service: Service | None = None
    energy_rule: EnergyRule | None = None
    mean_ambient_c: AmbientC | None = None


class YearChoice(Input):
    """A climate year for every section but those for heating."""

    climate_year: Line
    wet_hours_allowed: WetHours
    room_c: AmbientC | None = None
    """Not for pipes outdoors."""


class Choices(Input):
    """Rows count from 1, as in the file, and columns from 0. What is not given is detected."""

    header_row: int | None = Field(None, ge=0)
    """0 means that the list has no header."""
    roles: dict[int, Role] = Field(default_factory=dict)
    units: dict[int, Unit] = Field(default_factory=dict)
    decimal_mark: Literal[".", ","] | None = None
    fill: Fill = Fill()
    fill_by_system: dict[str, Fill] = Field(default_factory=dict)
    """Goes before `fill`."""
    systems: tuple[str, ...] | None = None
    """The systems to take; "" stands for pipes without one. None takes all of a list, and
    leaves the question open for a model with several."""
    left_out: frozenset[int] = frozenset()
    hidden_rows: Literal["take", "leave"] | None = None
    struck_rows: Literal["take", "leave"] | None = None
    """For both, None leaves the question open."""
    room: Line | None = None
    """Of the pipes for which the list names none."""
    answers: dict[str, str] = Field(default_factory=dict)
    """By the key of a `Question`."""
    is_survey: bool = False
    """The list holds pipes as they are found, bare ones too, and nobody can be asked about it."""
    country: Country = "CH"
    """The project's, which proposes what neither the list nor a fill states."""
    cold_material: Line | None = None
    """Proposed for a cold section in place of the country's."""
    year: YearChoice | None = None
