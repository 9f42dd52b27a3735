"""A calculator's pipe or wall in section, to scale, as inline SVG."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from markupsafe import Markup

from app.documents import drawings
from app.documents.drawings import CENTRE_X, CENTRE_Y, RADIUS, THINNEST_PX, Callout, Layer, Ring
from app.documents.templating import render
from app.sizing.calculators.report import BuildUp
from app.text.words import Words

_KINDS = {"wall": "pipe", "insulation": "insulation", "cover": "jacket"}
_LONGEST_LABEL = 23
_MEDIUM_LEFT, _WALL_LEFT, _WALL_PX = 8, 78, 126


class Dimension(NamedTuple):
    left: float
    right: float
    y: float
    reach: float
    middle: float
    text: str


def _layers(build_up: BuildUp, t: Words) -> Iterator[Layer]:
    for stratum in build_up.strata:
        label = t.value(stratum.label)
        if len(label) > _LONGEST_LABEL:
            label = label[: _LONGEST_LABEL - 1].rstrip() + "…"
        value = t("drawing.mm", mm=round(stratum.thickness_mm, 2)) if stratum.thickness_mm else ""
        yield Layer(_KINDS[stratum.kind], stratum.thickness_mm, value, label)


def _pipe_rings(layers: Sequence[Layer], diameter_mm: float, medium: str, t: Words) -> list[Ring]:
    insulated = any(layer.kind != "pipe" for layer in layers)
    room = RADIUS if insulated else drawings.BARE_RADIUS
    rings, scale = drawings.stack(layers, diameter_mm / 2, room)
    core = round(diameter_mm / 2 * scale, 2)
    if not layers or layers[0].kind != "pipe":
        size = t("drawing.diameter", mm=round(diameter_mm, 2))
        rings.insert(0, Ring("pipe", round(max(core - THINNEST_PX, 0), 2), core, size))
    return [Ring("medium", 0, rings[0].inner, medium), *rings]


def _wall_rings(layers: Sequence[Layer], medium: str, t: Words) -> list[Ring]:
    """Their `inner` and `outer` are x."""
    if not layers or layers[0].kind != "pipe":
        layers = [Layer("pipe", 0, "", t("drawing.layer.wall")), *layers]
    room = _WALL_PX if any(layer.kind != "pipe" for layer in layers) else _WALL_PX / 8
    moved = [
        ring._replace(
            inner=round(_WALL_LEFT + ring.inner, 2), outer=round(_WALL_LEFT + ring.outer, 2)
        )
        for ring in drawings.stack(layers, 0, room)[0]
    ]
    return [Ring("medium", _MEDIUM_LEFT, _WALL_LEFT, medium), *moved]


def _wall_callouts(rings: Sequence[Ring]) -> Iterator[Callout]:
    for ring, rise in zip(reversed(rings), drawings.label_rises(len(rings)), strict=True):
        x, y = round((ring.inner + ring.outer) / 2, 1), round(CENTRE_Y + rise, 1)
        yield Callout(ring.kind, ring.value, x, y, y, ring.label)


def _dimensions(build_up: BuildUp, rings: Sequence[Ring], t: Words) -> Iterator[Dimension]:
    if insulation := [ring for ring in rings if ring.kind == "insulation"]:
        left, right = insulation[0].inner, insulation[-1].outer
        if build_up.inner_diameter_mm is not None:
            left, right = round(CENTRE_X - right, 1), round(CENTRE_X - left, 1)
        total_mm = sum(s.thickness_mm for s in build_up.strata if s.kind == "insulation")
        text, middle = t("drawing.mm", mm=round(total_mm, 2)), max(round((left + right) / 2, 1), 30)
        yield Dimension(left, right, drawings.TOP_DIMENSION_Y, -4, middle, text)
    if build_up.inner_diameter_mm is not None:
        outer_mm = build_up.inner_diameter_mm + 2 * sum(s.thickness_mm for s in build_up.strata)
        left, right = round(CENTRE_X - rings[-1].outer, 1), round(CENTRE_X + rings[-1].outer, 1)
        text = t("drawing.diameter", mm=round(outer_mm, 1))
        yield Dimension(left, right, drawings.BOTTOM_DIMENSION_Y, 4, CENTRE_X, text)


def _description(build_up: BuildUp, t: Words) -> str:
    strata = [
        f"{t.value(s.label)} {t('drawing.mm', mm=round(s.thickness_mm, 2))}"
        for s in build_up.strata
    ]
    return t(
        "drawing.alt_wall" if build_up.inner_diameter_mm is None else "drawing.alt_pipe",
        diameter=build_up.inner_diameter_mm,
        layers=strata or t("drawing.bare"),
    )


def build_up_drawing(build_up: BuildUp, t: Words) -> Markup:
    """Where the first stratum is no wall, a line inside it stands for one."""
    layers, diameter_mm = list(_layers(build_up, t)), build_up.inner_diameter_mm
    medium = "" if build_up.medium_c is None else t("drawing.celsius", c=build_up.medium_c)
    medium_x: float | None
    if diameter_mm is None:
        rings, medium_x = _wall_rings(layers, medium, t), (_MEDIUM_LEFT + _WALL_LEFT) / 2
        callouts = _wall_callouts(rings[1:])
    else:
        rings = _pipe_rings(layers, diameter_mm, medium, t)
        medium_x = CENTRE_X if rings[0].outer >= drawings.MEDIUM_TEXT_RADIUS else None
        callouts = drawings.callouts(rings if medium and not medium_x else rings[1:])
    return render(
        "drawings/build_up.svg",
        t=t,
        description=_description(build_up, t),
        flat=diameter_mm is None,
        cx=CENTRE_X,
        cy=CENTRE_Y,
        label_x=drawings.LABEL_X,
        slab=(CENTRE_Y - RADIUS, CENTRE_Y + RADIUS),
        rings=rings,
        medium_x=medium_x,
        dimensions=_dimensions(build_up, rings, t),
        callouts=callouts,
    )
