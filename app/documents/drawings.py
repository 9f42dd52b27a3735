"""The cross-section of an insulated pipe and the cost curves of step 4, as inline SVG.

Colours are presentation attributes, which print; static/drawings.css overrides them on screen.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from markupsafe import Markup

from app.documents.charts import Axis, Band, Mark, Series, line_chart
from app.documents.templating import render
from app.sizing.section.pipe_results import SizedPipe, Sizing
from app.sizing.section.step1_basis import Basis
from app.text.words import Words

CENTRE_X, CENTRE_Y, RADIUS = 108, 134, 100
BARE_RADIUS = 56
THINNEST_PX = 1.8
"""Foils and coatings would vanish at true scale."""
LABEL_X, _LABEL_PITCH, _LABELS_HEIGHT = 234, 38, 232
MEDIUM_TEXT_RADIUS = 24
TOP_DIMENSION_Y, BOTTOM_DIMENSION_Y = 22, 260


class Layer(NamedTuple):
    kind: str
    thickness_mm: float
    """0 where it is not known."""
    value: str
    label: str = ""
    """In place of the kind's name."""


class Ring(NamedTuple):
    kind: str
    inner: float
    outer: float
    value: str
    label: str = ""


class Callout(NamedTuple):
    kind: str
    value: str
    x: float
    y: float
    label_y: float
    label: str


def _wall_mm(basis: Basis, pipe: SizedPipe) -> float | None:
    series = basis.catalog.series.get(pipe.pipe.series)
    size = series.by_diameter(pipe.outer_diameter_mm) if series else None
    return size.wall_mm if size else None


def _layers(basis: Basis, pipe: SizedPipe, t: Words) -> Iterator[Layer]:
    """What lies on the pipe, from the inside."""
    if pipe.thickness_mm is None:
        return
    section = basis.section
    if basis.bedding_mm:
        gap_mm = (basis.shell_inner_mm(pipe.outer_diameter_mm) - pipe.outer_diameter_mm) / 2
        yield Layer("bedding", gap_mm, t("drawing.mm", mm=basis.bedding_mm))
    layers_mm = basis.material.layers_mm(pipe.thickness_mm)
    text = t("drawing.mm", mm=" + ".join(map(t.number, layers_mm)))
    for layer_mm in layers_mm:
        yield Layer("insulation", layer_mm, text)
    if basis.barrier.kind != "none":
        yield Layer(
            "barrier", basis.barrier_mm or 0, t("drawing.sd", sd=basis.barrier.nominal_sd_m)
        )
    if basis.has_protective_layer:
        layer = section.protective_layer_mm
        yield Layer("protective", layer or 0, t("drawing.mm", mm=layer) if layer else "")
    if basis.jacket.kind != "none":
        emissivity = basis.jacket.energy_emissivity if basis.is_warm else basis.jacket.emissivity
        yield Layer("jacket", section.jacket_mm or 0, f"ε = {t.number(emissivity)}")


def stack(layers: Sequence[Layer], core_mm: float, room_px: float) -> tuple[list[Ring], float]:
    """The layers on a core, so that all fills the room; and the scale in px/mm."""
    scale = room_px / (core_mm + sum(layer.thickness_mm for layer in layers) or 1)
    widened = sum(max(THINNEST_PX - layer.thickness_mm * scale, 0) for layer in layers)
    scale *= 1 - widened / room_px
    rings, outer = [], core_mm * scale
    for layer in layers:
        inner, outer = outer, outer + max(layer.thickness_mm * scale, THINNEST_PX)
        rings.append(Ring(layer.kind, round(inner, 2), round(outer, 2), layer.value, layer.label))
    return rings, scale


def _rings(basis: Basis, pipe: SizedPipe, t: Words) -> tuple[list[Ring], float]:
    """The rings from the inside, and the scale in px/mm."""
    diameter_mm, wall_mm = pipe.outer_diameter_mm, _wall_mm(basis, pipe)
    layers = list(_layers(basis, pipe, t))
    around, scale = stack(layers, diameter_mm / 2, RADIUS if layers else BARE_RADIUS)
    outer = diameter_mm / 2 * scale
    bore = max(outer - max((wall_mm or 0) * scale, THINNEST_PX), 0)
    size = t("drawing.pipe_wall" if wall_mm else "drawing.diameter", mm=diameter_mm, wall=wall_mm)
    rings = [
        Ring("medium", 0, round(bore, 2), t("drawing.celsius", c=basis.section.medium_c)),
        Ring("pipe", round(bore, 2), round(outer, 2), size),
    ]
    return rings + around, scale


def label_rises(count: int) -> list[float]:
    """How far each label lies under the centre, the lowest last."""
    pitch = min(_LABEL_PITCH, _LABELS_HEIGHT / max(count - 1, 1))
    return [(index - (count - 1) / 2) * pitch for index in range(count)]


def callouts(rings: Sequence[Ring]) -> Iterator[Callout]:
    """The outermost on top. The leaders are radial, so they never cross."""
    for ring, rise in zip(reversed(rings), label_rises(len(rings)), strict=True):
        reach = (ring.inner + ring.outer) / 2 / math.hypot(LABEL_X - 12 - CENTRE_X, rise)
        x, y = CENTRE_X + reach * (LABEL_X - 12 - CENTRE_X), CENTRE_Y + reach * rise
        label_y = round(CENTRE_Y + rise, 1)
        yield Callout(ring.kind, ring.value, round(x, 1), round(y, 1), label_y, ring.label)


def _one_of_each_kind(rings: Sequence[Ring]) -> list[Ring]:
    return list({ring.kind: ring for ring in reversed(rings)}.values())[::-1]


def _description(basis: Basis, pipe: SizedPipe, t: Words) -> str:
    if pipe.thickness_mm is None:
        return t("drawing.alt_bare", diameter=pipe.outer_diameter_mm)
    text = t(
        "drawing.alt",
        diameter=pipe.outer_diameter_mm,
        thickness=pipe.thickness_mm,
        material=basis.material.name,
        finished=pipe.finished_diameter_mm,
    )
    floor_mm = pipe.sizing.protection_mm
    return f"{text} {t('drawing.alt_floor', floor=floor_mm)}" if floor_mm else text


def cross_section(basis: Basis, pipe: SizedPipe, t: Words) -> Markup:
    """The pipe and its layers to scale, with the floor of step 2 as a dashed circle."""
    rings, scale = _rings(basis, pipe, t)
    insulation = [ring for ring in rings if ring.kind == "insulation"]
    floor_mm = pipe.sizing.protection_mm
    medium_inside = rings[0].outer >= MEDIUM_TEXT_RADIUS
    named = rings[1:] if medium_inside else rings[:]
    floor = thickness = None
    if insulation:
        start, end = insulation[0].inner, insulation[-1].outer
        left, right = round(CENTRE_X - end, 1), round(CENTRE_X - start, 1)
        thickness = (left, right, max(round((left + right) / 2, 1), 24))
        if floor_mm:
            floor = round(min(start + floor_mm * scale, end), 2)
            value = t("drawing.mm", mm=floor_mm)
            named.insert(named.index(insulation[-1]) + 1, Ring("floor", floor, floor, value))
    outer = rings[-1].outer
    return render(
        "drawings/cross_section.svg",
        t=t,
        description=_description(basis, pipe, t),
        pipe=pipe,
        cx=CENTRE_X,
        cy=CENTRE_Y,
        label_x=LABEL_X,
        top=TOP_DIMENSION_Y,
        bottom=BOTTOM_DIMENSION_Y,
        rings=rings,
        medium_inside=medium_inside,
        floor=floor,
        thickness=thickness,
        across=(round(CENTRE_X - outer, 1), round(CENTRE_X + outer, 1)),
        callouts=callouts(_one_of_each_kind(named)),
    )


def cost_curves(sizing: Sizing, t: Words) -> Markup:
    """The yearly costs against the thickness; empty where there are no prices to compare."""
    if sizing.economics is None:
        return Markup()
    costs, optimum = sizing.economics.costs, sizing.economics.optimum
    thinnest, thickest = costs[0].thickness_mm, costs[-1].thickness_mm
    margin = (thickest - thinnest) / 20
    floor_mm = sizing.floor_mm
    bands = []
    description = t(
        "chart.costs_alt",
        low=thinnest,
        high=thickest,
        optimum=optimum.thickness_mm,
        total=optimum.total,
        currency=t.currency,
    )
    if floor_mm:
        bands.append(Band(t("chart.under_floor", floor=floor_mm), high=floor_mm))
        description += " " + t("drawing.alt_floor", floor=floor_mm)
    elif not sizing.options[-1].suffices:
        bands.append(Band(t("chart.no_floor")))
    return line_chart(
        description,
        Axis(t("chart.thickness"), (max(thinnest - margin, 0), thickest + margin)),
        Axis(t("chart.yearly_cost", currency=t.currency), (0, 1.08 * optimum.total)),
        [
            Series(
                t("chart.insulation"), [(c.thickness_mm, c.insulation) for c in costs], "dashed"
            ),
            Series(t("chart.energy"), [(c.thickness_mm, c.energy) for c in costs], "dotted"),
            Series(t("chart.total"), [(c.thickness_mm, c.total) for c in costs]),
        ],
        t,
        bands=bands,
        marks=[
            Mark(t("chart.optimum", mm=optimum.thickness_mm), (optimum.thickness_mm, optimum.total))
        ],
    )
