"""Layers as flat fields: a catalogue material, a constant conductivity, or a typed curve."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import Field

from app.catalog.entries import Conductivity
from app.catalog.typed import MOST_POINTS
from app.sizing.calculators.calculator import Group, Shelf
from app.sizing.calculators.heat.fields import When, needed
from app.sizing.methods.heat.case import Layer, LayerMm, LimitC
from app.text.fields import Input, Line, Paragraphs
from app.text.numbers import parse_decimal
from app.text.problems import InputError

LayerKind: TypeAlias = Literal["none", "catalogue", "constant", "curve"]
LayerWMk = Annotated[float, Field(ge=0.005, le=100)]

_PARTS = ("kind", "material", "mm", "w_mk", "curve", "min_c", "max_c")
_NUMBERS = range(1, 5)
KINDS_WITH = {
    "material": ("catalogue",),
    "mm": ("catalogue", "constant", "curve"),
    "w_mk": ("constant",),
    "curve": ("curve",),
    "min_c": ("constant", "curve"),
    "max_c": ("constant", "curve"),
}


class LayerFields(Input):
    """Inside first. A curve has one `temperature; conductivity` a line."""

    layer1_kind: LayerKind = "catalogue"
    layer1_material: Line = "pir"
    layer1_mm: LayerMm | None = None
    layer1_w_mk: LayerWMk | None = None
    layer1_curve: Paragraphs = ""
    layer1_min_c: LimitC | None = None
    layer1_max_c: LimitC | None = None
    layer2_kind: LayerKind = "none"
    layer2_material: Line = "pir"
    layer2_mm: LayerMm | None = None
    layer2_w_mk: LayerWMk | None = None
    layer2_curve: Paragraphs = ""
    layer2_min_c: LimitC | None = None
    layer2_max_c: LimitC | None = None
    layer3_kind: LayerKind = "none"
    layer3_material: Line = "pir"
    layer3_mm: LayerMm | None = None
    layer3_w_mk: LayerWMk | None = None
    layer3_curve: Paragraphs = ""
    layer3_min_c: LimitC | None = None
    layer3_max_c: LimitC | None = None
    layer4_kind: LayerKind = "none"
    layer4_material: Line = "pir"
    layer4_mm: LayerMm | None = None
    layer4_w_mk: LayerWMk | None = None
    layer4_curve: Paragraphs = ""
    layer4_min_c: LimitC | None = None
    layer4_max_c: LimitC | None = None


LAYER_GROUPS = tuple(
    Group(f"heat.group.layer{n}", tuple(f"layer{n}_{part}" for part in _PARTS), folded=n > 1)
    for n in _NUMBERS
)
LAYER_WHEN: When = {
    f"layer{n}_{part}": {f"layer{n}_kind": kinds}
    for n in _NUMBERS
    for part, kinds in KINDS_WITH.items()
}
LAYER_SHELVES = {f"layer{n}_material": Shelf("materials") for n in _NUMBERS}
LAYER_PATHS = {
    f"layers.{n - 1}.{source}": f"layer{n}_material"
    for n in _NUMBERS
    for source in ("material", "conductivity")
}
"""For `renaming`. A typed conductivity is always positive, so only a material can be at fault."""


def _point(line: str, number: int, field: str) -> tuple[float, float]:
    cells = re.split(r"\s*;\s*|\s+", line.strip().removesuffix(";").strip())
    try:
        theta, value = (float(parse_decimal(cell)) for cell in cells)
    except ValueError:
        raise InputError("layer_curve_line", field, line=number) from None
    if not (-273 <= theta <= 2000 and 0.001 <= value <= 100):
        raise InputError("layer_curve_range", field, line=number)
    return theta, value


def typed_curve(text: str, field: str) -> Conductivity:
    lines = enumerate(text.splitlines(), 1)
    points = sorted(_point(line, number, field) for number, line in lines if line.strip())
    if not 2 <= len(points) <= MOST_POINTS:
        raise InputError("layer_curve_count", field, most=MOST_POINTS)
    if len(dict(points)) < len(points):
        raise InputError("curve_not_ascending", field)
    return Conductivity(table=tuple(points))


def layer_of(fields: Input, names: Mapping[str, str], thickness_mm: float) -> Layer:
    """`names` gives the field of each part: kind, material, w_mk, curve, min_c and max_c."""
    typed: dict[str, Any] = {part: getattr(fields, name) for part, name in names.items()}
    if typed["kind"] == "catalogue":
        return Layer(thickness_mm=thickness_mm, material=typed["material"])
    low, high = typed["min_c"], typed["max_c"]
    if low is not None and high is not None and low >= high:
        raise InputError("range_reversed", names["max_c"])
    if typed["kind"] == "curve":
        curve = typed_curve(typed["curve"], names["curve"])
    else:
        curve = Conductivity(polynomial=(needed(typed["w_mk"], names["w_mk"]),))
    return Layer(thickness_mm=thickness_mm, conductivity=curve, min_c=low, max_c=high)


def layers_of(fields: LayerFields) -> list[Layer]:
    """No layer may follow an empty one, so that form and result number them alike."""
    layers: list[Layer] = []
    for n in _NUMBERS:
        names = {part: f"layer{n}_{part}" for part in _PARTS}
        if getattr(fields, names["kind"]) == "none":
            continue
        if len(layers) < n - 1:
            raise InputError("layer_gap", f"layer{len(layers) + 1}_kind", layer=n)
        layers.append(layer_of(fields, names, needed(getattr(fields, names["mm"]), names["mm"])))
    return layers
