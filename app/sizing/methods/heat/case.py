"""A pipe or wall whose heat flow is wanted. This is also the body of POST /api/v1/heat-flow."""

from typing import Annotated, Literal, Self, TypeAlias

from pydantic import Field, model_validator

from app.catalog.entries import AmbientC, Conductivity, DiameterMm, Emissivity, RhPercent
from app.text.fields import Input, Line
from app.text.problems import InputError

Geometry: TypeAlias = Literal["pipe", "wall"]
Orientation: TypeAlias = Literal["horizontal", "vertical"]
SurfaceMethod: TypeAlias = Literal["vdi2055", "simplified", "fixed"]
Finish: TypeAlias = Literal[
    "aluminium_bright",
    "aluminium_oxidised",
    "galvanised_bright",
    "galvanised_dusty",
    "stainless",
    "aluminium_zinc",
]

ProcessC = Annotated[float, Field(ge=-200, le=1000)]
LimitC = Annotated[float, Field(ge=-273, le=2000)]
LayerMm = Annotated[float, Field(ge=0.01, le=2000)]
WindMS = Annotated[float, Field(ge=0, le=30)]
OuterH = Annotated[float, Field(ge=0.5, le=500)]
InnerH = Annotated[float, Field(ge=1, le=100_000)]
FlowLengthM = Annotated[float, Field(ge=0.05, le=500)]
PipeWallMm = Annotated[float, Field(ge=0.1, le=200)]
PipeWallWMk = Annotated[float, Field(ge=0.01, le=500)]
SurchargePercent = Annotated[float, Field(ge=0, le=200)]
SupportsWMk = Annotated[float, Field(ge=0, le=0.1)]


class Layer(Input):
    """Either a catalogue `material`, or a `conductivity` with limits of its own."""

    thickness_mm: LayerMm
    material: Line | None = None
    conductivity: Conductivity | None = None
    min_c: LimitC | None = None
    max_c: LimitC | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.material is None) == (self.conductivity is None):
            raise InputError("material_or_conductivity", "conductivity")
        return self


class Surface(Input):
    """`vdi2055` needs the emissivity, `simplified` the finish, and `fixed` the coefficient."""

    method: SurfaceMethod = "vdi2055"
    emissivity: Emissivity | None = None
    orientation: Orientation = "horizontal"
    wind_m_s: WindMS = 0
    flow_length_m: FlowLengthM | None = Field(None, description="Of a wall, along the wind.")
    finish: Finish | None = None
    h_w_m2k: OuterH | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        needed = {"vdi2055": "emissivity", "simplified": "finish", "fixed": "h_w_m2k"}[self.method]
        if getattr(self, needed) is None:
            raise InputError("required", needed)
        return self


class PipeWall(Input):
    """It lies inside the outer diameter."""

    thickness_mm: PipeWallMm
    conductivity_w_mk: PipeWallWMk


class Surcharges(Input):
    joints_percent: SurchargePercent = Field(0, description="On each layer's conductivity.")
    supports_w_mk: SupportsWMk = Field(0, description="Added to each layer's conductivity.")
    hangers_percent: SurchargePercent = Field(0, description="On the heat flow.")


class HeatCase(Input):
    geometry: Geometry = "pipe"
    outer_diameter_mm: DiameterMm | None = Field(None, description="Of the bare pipe.")
    medium_c: ProcessC
    ambient_c: AmbientC
    layers: tuple[Layer, ...] = Field((), max_length=20, description="Inside first; none is bare.")
    surface: Surface
    rh_percent: RhPercent | None = Field(None, description="To check for condensation.")
    inner_h_w_m2k: InnerH | None = None
    pipe_wall: PipeWall | None = None
    surcharges: Surcharges = Surcharges()

    @model_validator(mode="after")
    def _fits_geometry(self) -> Self:
        surface = self.surface
        if self.geometry == "wall":
            if surface.method == "vdi2055" and surface.wind_m_s and surface.flow_length_m is None:
                raise InputError("flow_length_missing", "surface.flow_length_m")
        elif self.outer_diameter_mm is None:
            raise InputError("required", "outer_diameter_mm")
        elif self.pipe_wall and 2 * self.pipe_wall.thickness_mm >= self.outer_diameter_mm:
            raise InputError("wall_fills_pipe", "pipe_wall.thickness_mm")
        return self
