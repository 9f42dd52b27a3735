"""The parts of a `Report` that show a `HeatFlow`."""

from collections.abc import Iterator

from app.sizing.calculators.report import BuildUp, Column, Curve, Listing, Output, Plot, Stratum
from app.sizing.common.terms import CELSIUS, W_M2K, W_MK
from app.sizing.methods.heat.case import HeatCase
from app.sizing.methods.heat.flow import HeatFlow, LayerResult, temperature_in_c
from app.sizing.methods.heat.worked import flow_unit, transmittance_unit
from app.text.words import Message

_POINTS_IN_A_LAYER = 12


def flow_column(case: HeatCase) -> Column:
    name = "heat_flow_w_m" if case.geometry == "pipe" else "heat_flow_w_m2"
    return Column(name, flow_unit(case), 2)


def heat_outputs(result: HeatFlow) -> Iterator[Output]:
    """The flow comes first, as a magnitude."""
    name, unit, decimals = flow_column(result.case)
    yield Output(name, abs(result.flow), unit, decimals)
    yield Output("surface_c", result.surface_c, CELSIUS, 1)
    if result.dew_point_c is not None:
        yield Output("dew_point_c", result.dew_point_c, CELSIUS, 1)
    yield Output("h_w_m2k", result.h.total, W_M2K, 2)
    name = "k_w_mk" if result.case.geometry == "pipe" else "k_w_m2k"
    yield Output(name, result.transmittance, transmittance_unit(result.case), 3)


def build_up(result: HeatFlow) -> BuildUp:
    case, wall = result.case, result.case.pipe_wall
    diameter_mm = case.outer_diameter_mm if case.geometry == "pipe" else None
    strata = [
        Stratum(
            Message("heat.layer", {"layer": number})
            if len(case.layers) > 1
            else Message("drawing.layer.insulation"),
            layer.thickness_mm,
        )
        for number, layer in enumerate(case.layers, 1)
    ]
    if wall:
        label = Message("drawing.layer.wall" if diameter_mm is None else "heat.pipe_wall")
        strata.insert(0, Stratum(label, wall.thickness_mm, "wall"))
        diameter_mm = None if diameter_mm is None else diameter_mm - 2 * wall.thickness_mm
    return BuildUp(diameter_mm, tuple(strata), case.medium_c)


def _allowed(layer: LayerResult) -> Message:
    if layer.too_hot or layer.too_cold:
        return Message("heat.too_hot" if layer.too_hot else "heat.too_cold")
    # Only the limit on the side of the layer's inner face is put to the test.
    limit = layer.limits_c[layer.inner_c >= layer.outer_c]
    return Message("heat.no_limit" if limit is None else "heat.within_limits")


def layer_listings(result: HeatFlow) -> tuple[Listing, ...]:
    """None for a bare object."""
    columns = (
        Column("layer_number"),
        Column("layer_material"),
        Column("thickness_mm", "mm"),
        Column("layer_w_mk", W_MK, 4),
        Column("layer_inner_c", CELSIUS, 1),
        Column("layer_outer_c", CELSIUS, 1),
        Column("layer_min_c", CELSIUS),
        Column("layer_max_c", CELSIUS),
        Column("layer_check"),
    )
    rows = [
        (
            number,
            layer.material.name if layer.material else Message("heat.own_values"),
            layer.layer.thickness_mm,
            layer.conductivity_w_mk,
            layer.inner_c,
            layer.outer_c,
            *layer.limits_c,
            _allowed(layer),
        )
        for number, layer in enumerate(result.layers, 1)
    ]
    return (Listing("heat_layers", columns, rows),) if rows else ()


def profile_plots(result: HeatFlow) -> tuple[Plot, ...]:
    """The temperature against the distance from the object's outside; none for a bare object."""
    if not result.layers:
        return ()
    case, start_mm = result.case, 0.0
    faces, bands = [(0.0, result.layers[0].inner_c)], []
    if case.pipe_wall:
        drop_k = result.flow / (1 + case.surcharges.hangers_percent / 100)
        drop_k *= result.pipe_wall_resistance
        faces.insert(0, (-case.pipe_wall.thickness_mm, result.layers[0].inner_c + drop_k))
    points = faces[:]
    for number, layer in enumerate(result.layers, 1):
        thickness_mm = layer.layer.thickness_mm
        for step in range(1, _POINTS_IN_A_LAYER + 1):
            depth_mm = thickness_mm * (step / _POINTS_IN_A_LAYER)
            points.append((start_mm + depth_mm, temperature_in_c(case, layer, depth_mm)))
        faces.append(points[-1])
        if layer.too_hot or layer.too_cold:
            label = Message("heat.plot.exceeded", {"layer": number})
            bands.append((label, start_mm, start_mm + thickness_mm))
        start_mm += thickness_mm
    levels = {"heat.plot.air": case.ambient_c, "output.dew_point_c": result.dew_point_c}
    curves = (
        Curve(Message("heat.plot.temperature"), points),
        Curve(Message("heat.plot.faces"), faces, line=False, markers=True),
        *(
            Curve(Message(key), [(points[0][0], level), (start_mm, level)])
            for key, level in levels.items()
            if level is not None
        ),
    )
    titles = map(Message, ("heat.plot.profile", "heat.plot.distance", "heat.plot.celsius"))
    title, x_title, y_title = titles
    return (Plot(title, x_title, y_title, curves, bands=tuple(bands)),)
