"""The flat fields that the heat flow calculators share, and their way into a `HeatCase`."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TypeAlias, TypeVar

from app.catalog.entries import AmbientC, DiameterMm, Emissivity, RhPercent
from app.sizing.calculators.calculator import Group
from app.sizing.methods.heat.case import (
    Finish,
    FlowLengthM,
    Geometry,
    HeatCase,
    InnerH,
    Layer,
    Orientation,
    OuterH,
    PipeWall,
    PipeWallMm,
    PipeWallWMk,
    ProcessC,
    SupportsWMk,
    SurchargePercent,
    Surcharges,
    Surface,
    SurfaceMethod,
    WindMS,
)
from app.text.fields import Input, validated
from app.text.problems import InputError

T = TypeVar("T")
When: TypeAlias = dict[str, dict[str, tuple[str, ...]]]


class SurfaceFields(Input):
    surface_method: SurfaceMethod = "vdi2055"
    emissivity: Emissivity | None = None
    finish: Finish | None = None
    h_w_m2k: OuterH | None = None
    orientation: Orientation = "horizontal"
    wind_m_s: WindMS = 0
    flow_length_m: FlowLengthM | None = None


class CaseFields(SurfaceFields):
    """All of a `HeatCase` but its layers."""

    geometry: Geometry = "pipe"
    outer_diameter_mm: DiameterMm | None = None
    medium_c: ProcessC
    ambient_c: AmbientC
    rh_percent: RhPercent | None = None
    inner_h_w_m2k: InnerH | None = None
    object_wall_mm: PipeWallMm | None = None
    object_wall_w_mk: PipeWallWMk | None = None
    joints_percent: SurchargePercent = 0
    supports_w_mk: SupportsWMk = 0
    hangers_percent: SurchargePercent = 0


OBJECT_GROUP = Group(
    "heat.group.object", ("geometry", "outer_diameter_mm", "medium_c", "ambient_c", "rh_percent")
)
SURFACE_GROUP = Group("heat.group.surface", tuple(SurfaceFields.model_fields))
DETAIL_GROUPS = (
    Group("heat.group.inside", ("object_wall_mm", "object_wall_w_mk", "inner_h_w_m2k"), True),
    Group("heat.group.surcharges", ("joints_percent", "supports_w_mk", "hangers_percent"), True),
)
SURFACE_WHEN: When = {
    "emissivity": {"surface_method": ("vdi2055",)},
    "finish": {"surface_method": ("simplified",)},
    "h_w_m2k": {"surface_method": ("fixed",)},
    "orientation": {"surface_method": ("vdi2055", "simplified"), "geometry": ("pipe",)},
    "wind_m_s": {"surface_method": ("vdi2055",)},
    "flow_length_m": {"surface_method": ("vdi2055",), "geometry": ("wall",)},
}
CASE_WHEN: When = {**SURFACE_WHEN, "outer_diameter_mm": {"geometry": ("pipe",)}}


def needed(value: T | None, field: str) -> T:
    if value is None:
        raise InputError("required", field)
    return value


@contextmanager
def renaming(fields: Mapping[str, str]) -> Iterator[None]:
    """Let an `InputError` name the flat field in place of its path in a `HeatCase`."""
    try:
        yield
    except InputError as error:
        raise error.at(fields.get(error.field, error.field)) from None


def surface_of(fields: SurfaceFields) -> Surface:
    """The wind counts only with the full method, as the form hides it otherwise."""
    values = {name: getattr(fields, name) for name in Surface.model_fields if name != "method"}
    if fields.surface_method != "vdi2055":
        values["wind_m_s"] = 0
    return validated(Surface, values | {"method": fields.surface_method})


def case_of(fields: CaseFields, layers: Sequence[Layer] = ()) -> HeatCase:
    wall = None
    if fields.object_wall_mm or fields.object_wall_w_mk:
        wall = PipeWall(
            thickness_mm=needed(fields.object_wall_mm, "object_wall_mm"),
            conductivity_w_mk=needed(fields.object_wall_w_mk, "object_wall_w_mk"),
        )
    values = {name: getattr(fields, name) for name in (*OBJECT_GROUP.fields, "inner_h_w_m2k")}
    surcharges = Surcharges(**{name: getattr(fields, name) for name in Surcharges.model_fields})
    parts = {"surface": surface_of(fields), "pipe_wall": wall, "surcharges": surcharges}
    with renaming(
        {"surface.flow_length_m": "flow_length_m", "pipe_wall.thickness_mm": "object_wall_mm"}
    ):
        return validated(HeatCase, values | parts | {"layers": layers})
