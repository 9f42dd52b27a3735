"""The flat fields of a flowing or resting medium, and their way into a `Passage`."""

from typing import Annotated, Literal

from pydantic import Field

from app.physics import transient
from app.sizing.calculators.heat.fields import When, needed
from app.sizing.methods.heat.case import Geometry
from app.sizing.methods.heat.temperature_change import Passage
from app.text.fields import Input

CapacityKjKgk = Annotated[float, Field(ge=0.05, le=20)]


class MediumFields(Input):
    medium_state: Literal["flowing", "resting"] = "flowing"
    run_length_m: Annotated[float, Field(ge=0.1, le=100_000)] | None = None
    envelope_m2: Annotated[float, Field(ge=0.01, le=100_000)] | None = None
    throughput_kg_h: Annotated[float, Field(ge=0.1, le=10_000_000)] | None = None
    resting_hours: Annotated[float, Field(ge=0.01, le=10_000)] | None = None
    content_kg: Annotated[float, Field(ge=0.01, le=100_000_000)] | None = None
    fluid: Literal["water", "other"] = "water"
    fluid_kj_kgk: CapacityKjKgk | None = None
    vessel_kg: Annotated[float, Field(ge=0, le=10_000_000)] = 0
    vessel_kj_kgk: CapacityKjKgk | None = None


MEDIUM_WHEN: When = {
    "medium_state": {},
    "run_length_m": {"geometry": ("pipe",)},
    "envelope_m2": {"geometry": ("wall",)},
    "throughput_kg_h": {"medium_state": ("flowing",)},
    "fluid": {},
    "fluid_kj_kgk": {"fluid": ("other",)},
    **{
        name: {"medium_state": ("resting",)}
        for name in ("resting_hours", "content_kg", "vessel_kg", "vessel_kj_kgk")
    },
}


MEDIUM_UNITS = {
    "throughput_kg_h": "kg/h",
    "content_kg": "kg",
    "vessel_kg": "kg",
    "fluid_kj_kgk": "kJ/(kg·K)",
    "vessel_kj_kgk": "kJ/(kg·K)",
}


def passage_of(fields: MediumFields, geometry: Geometry) -> Passage:
    def typed(name: str) -> float:
        return float(needed(getattr(fields, name), name))

    extent = typed("run_length_m" if geometry == "pipe" else "envelope_m2")
    water = fields.fluid == "water"
    fluid = transient.WATER_KJ_KGK if water else typed("fluid_kj_kgk")
    if fields.medium_state == "flowing":
        return Passage(extent, typed("throughput_kg_h"), fluid, water)
    vessel = typed("vessel_kj_kgk") if fields.vessel_kg else 0
    mass, hours = typed("content_kg"), typed("resting_hours")
    return Passage(extent, mass, fluid, water, hours, fields.vessel_kg, vessel)
