"""Length, diameter and axis of a pipe segment from its shape, in the model's unit.

Plain extrusions and sweeps are read from their numbers. IfcOpenShell builds all else.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

import ifcopenshell.geom
import numpy as np
from ifcopenshell.util import placement, unit
from numpy.typing import NDArray

from app.exchange.ifc import meshes

Matrix = NDArray[np.float64]

_STEEP = 0.5 + 1e-6
"""The sine of 30°, where the tender's positions change from horizontal to vertical."""
_ARC_STEP = math.radians(3)
_NO_BODY = ("box", "clearance", "footprint", "annotation", "profile", "lighting", "cog")
_THICKEST_WALL = 0.1
"""As a share of the outer diameter; SDR 11 has 0.091. A thicker shell is taken for insulation."""


class Run(NamedTuple):
    length: float
    rise: float
    diameter: float | None
    axis: tuple[Matrix, ...] = ()
    """Lines through points in world coordinates. A bent mesh has none."""
    bore: float = 0.0
    layers: tuple[float, ...] = ()
    """The diameters of solids that lie inside each other, from the innermost."""

    @property
    def steep_share(self) -> float:
        """How much of it slopes by more than 30°."""
        if not self.axis or (len(self.axis) == 1 and len(self.axis[0]) == 2):
            return float(self.rise > _STEEP * self.length)
        steps = np.vstack([np.diff(line, axis=0) for line in self.axis])
        lengths = np.linalg.norm(steps, axis=1)
        return float(lengths[np.abs(steps[:, 2]) > _STEEP * lengths].sum() / lengths.sum())

    @property
    def vertical(self) -> bool:
        return self.steep_share >= 0.5


def world(element: Any) -> Matrix:
    located: Any = placement.get_local_placement(element.ObjectPlacement)
    return np.asarray(located, dtype=float)


def _items(shape: Any, matrix: Matrix) -> Iterator[tuple[Any, Matrix]]:
    for item in shape.Items:
        if item.is_a("IfcMappedItem"):
            mapped = matrix @ np.asarray(placement.get_mappeditem_transformation(item))
            yield from _items(item.MappingSource.MappedRepresentation, mapped)
        elif item.is_a("IfcGeometricSet"):
            yield from ((part, matrix) for part in item.Elements)
        elif not item.is_a("IfcBoundingBox"):
            yield item, matrix


def _placed(points: Any, matrix: Matrix) -> Matrix:
    placed: Matrix = np.asarray(points, dtype=float) @ matrix[:3, :3].T + matrix[:3, 3]
    return placed


def _through(lines: Sequence[Matrix], diameter: float | None, bore: float = 0.0) -> Run:
    steps = [(a, b) for line in lines for a, b in pairwise(line.tolist())]
    length, rise = sum(math.dist(a, b) for a, b in steps), sum(abs(a[2] - b[2]) for a, b in steps)
    return Run(length, rise, diameter, tuple(lines), bore)


@cache
def _settings(curves: bool) -> Any:
    settings: Any = ifcopenshell.geom.settings()  # type: ignore[no-untyped-call]
    settings.set("convert-back-units", True)
    if curves:
        settings.set("dimensionality", ifcopenshell.ifcopenshell_wrapper.CURVES_SURFACES_AND_SOLIDS)
        settings.set("mesher-angular-deflection", 2 * _ARC_STEP)
    return settings


def _built(item: Any) -> Any:
    if item.is_a("IfcCsgSolid"):
        item = item.TreeRootExpression
    try:
        return ifcopenshell.geom.create_shape(_settings(item.is_a("IfcCurve")), item)
    except RuntimeError:
        return None


def _turned(start: Matrix, centre: Matrix, normal: Matrix, angle: float) -> Matrix:
    turns = np.linspace(0, angle, math.ceil(min(abs(angle), 7) / _ARC_STEP) + 1)
    spoke = start - centre
    across = np.cross(normal, spoke)
    return np.asarray(centre + np.outer(np.cos(turns), spoke) + np.outer(np.sin(turns), across))


def _arc(points: Matrix) -> Matrix:
    start, via, end = points
    u, v = via - start, end - start
    normal = np.cross(u, v)
    if normal @ normal <= 1e-12 * (u @ u) * (v @ v):
        return points
    centre = start + np.cross((u @ u) * v - (v @ v) * u, normal) / (2 * normal @ normal)
    normal /= np.linalg.norm(normal)
    a, b = start - centre, end - centre
    return _turned(start, centre, normal, math.atan2(np.cross(a, b) @ normal, a @ b) % math.tau)


def _lines(curve: Any) -> list[Matrix]:
    if curve.is_a("IfcPolyline"):
        return [np.array([(*point.Coordinates, 0)[:3] for point in curve.Points])]
    if curve.is_a("IfcIndexedPolyCurve"):
        points = np.array([(*point, 0)[:3] for point in curve.Points.CoordList])
        parts = [(part, points[np.array(part.wrappedValue) - 1]) for part in curve.Segments or ()]
        return [_arc(own) if part.is_a("IfcArcIndex") else own for part, own in parts] or [points]
    built = _built(curve) if curve.is_a("IfcBoundedCurve") else None
    if built is None:
        return []
    edges = np.reshape(built.edges, (-1, 2)).astype(int)
    return list(np.reshape(built.verts, (-1, 3))[edges])


def _along(curve: Any, matrix: Matrix, diameter: float | None, bore: float = 0.0) -> Run | None:
    lines = [_placed(line, matrix) for line in _lines(curve)]
    return _through(lines, diameter, bore) if lines else None


def _is_trimmed(sweep: Any) -> bool:
    """A polyline's parameter counts its legs."""
    if not sweep.Directrix.is_a("IfcPolyline"):
        return False
    legs = len(sweep.Directrix.Points) - 1
    return bool(sweep.StartParam) or (sweep.EndParam is not None and sweep.EndParam < legs)


def _revolved(item: Any, centre: Matrix) -> Matrix:
    pivot = np.array(item.Axis.Location.Coordinates)
    normal = np.array(item.Axis.Axis.DirectionRatios if item.Axis.Axis else (0.0, 0.0, 1.0))
    normal /= np.linalg.norm(normal)
    angle = item.Angle * unit.calculate_unit_scale(item.file, "PLANEANGLEUNIT")
    return _turned(centre, pivot + normal * ((centre - pivot) @ normal), normal, angle)


def _swept(item: Any, matrix: Matrix) -> Run | None:
    if item.is_a("IfcCsgSolid"):
        item = item.TreeRootExpression
    if item.is_a("IfcRightCircularCylinder"):
        matrix = matrix @ placement.get_axis2placement(item.Position)
        line = _placed(((0, 0, 0), (0, 0, item.Height)), matrix)
        return _through([line], 2 * item.Radius * math.hypot(*matrix[:3, 0]))
    if item.is_a("IfcSweptDiskSolid"):
        scale = 2 * float(np.linalg.norm(matrix[:3, :3], axis=0).max())
        sizes = item.Radius * scale, (item.InnerRadius or 0) * scale
        return None if _is_trimmed(item) else _along(item.Directrix, matrix, *sizes)
    if not item.is_a("IfcSweptAreaSolid") or item.is_a().endswith("Tapered"):
        return None
    if item.Position:
        matrix = matrix @ placement.get_axis2placement(item.Position)
    profile, diameter, bore = item.SweptArea, None, 0.0
    centre = np.zeros(3)
    if profile.is_a("IfcCircleProfileDef"):
        scale = 2 * max(math.hypot(*matrix[:3, 0]), math.hypot(*matrix[:3, 1]))
        diameter = profile.Radius * scale
        if profile.is_a("IfcCircleHollowProfileDef"):
            bore = diameter - profile.WallThickness * scale
        if profile.Position:
            centre[:2] = profile.Position.Location.Coordinates[:2]
    if item.is_a("IfcExtrudedAreaSolid"):
        direction = item.ExtrudedDirection.DirectionRatios
        end = centre + np.array(direction) * (item.Depth / math.hypot(*direction))
        return _through([_placed((centre, end), matrix)], diameter, bore)
    if diameter and item.is_a("IfcRevolvedAreaSolid"):
        return _through([_placed(_revolved(item, centre), matrix)], diameter, bore)
    return _along(item.Directrix, matrix, diameter, bore) if diameter else None


def _uncut(item: Any, matrix: Matrix) -> Run | None:
    while item.is_a("IfcBooleanResult") and item.Operator == "DIFFERENCE":
        item = item.FirstOperand
    return _swept(item, matrix)


def _solid(item: Any, matrix: Matrix) -> list[Run]:
    quick = _swept(item, matrix)
    if quick and quick.diameter:
        return [quick]
    tubes = []
    if built := _built(item):
        points = _placed(np.reshape(built.verts, (-1, 3)), matrix)
        whole = _uncut(item, matrix)
        if whole and whole.diameter and _is_straight(whole) and len(points):
            ends = meshes.cut_ends(points, whole.axis[0], whole.diameter / 2)
            return [_through([ends], whole.diameter, whole.bore)]
        tubes = meshes.tubes(points, np.reshape(built.faces, (-1, 3)))
    runs = [
        Run(t.length, t.rise, t.diameter, () if t.ends is None else (t.ends,), t.bore)
        for t in tubes
    ]
    if item.is_a("IfcSweptDiskSolid"):
        diameter = 2 * item.Radius * float(np.linalg.norm(matrix[:3, :3], axis=0).max())
        if not runs and (untrimmed := _along(item.Directrix, matrix, diameter)):
            return [untrimmed._replace(axis=())]
        return [run._replace(diameter=diameter) for run in runs]
    if not runs and item.is_a("IfcBooleanResult") and item.Operator == "DIFFERENCE":
        # Without its axis, the length of the uncut solid is reported as an estimate.
        return [run._replace(axis=()) for run in _solid(item.FirstOperand, matrix)]
    return runs or ([quick] if quick else [])


def _is_straight(run: Run) -> bool:
    return len(run.axis) == 1 and len(run.axis[0]) == 2


def _span(run: Run, on: Run) -> tuple[float, float] | None:
    """Where it lies along another run's axis, if they share that."""
    slack = 0.1 * max(run.diameter or 0, on.diameter or 0)
    if _is_straight(run) and _is_straight(on):
        start, end = on.axis[0]
        direction, offsets = (end - start) / on.length, run.axis[0] - start
        along = offsets @ direction
        if np.linalg.norm(offsets - np.outer(along, direction), axis=1).max() <= slack:
            return float(along.min()), float(along.max())
    elif abs(run.length - on.length) <= 0.02 * on.length:
        if not (run.axis and on.axis):
            return (0.0, on.length) if run.diameter != on.diameter else None
        own, other = np.vstack(run.axis), np.vstack(on.axis)
        if np.abs([own.min(0) - other.min(0), own.max(0) - other.max(0)]).max() <= slack:
            return 0.0, on.length
    return None


def _covered(spans: list[tuple[float, float]]) -> list[tuple[float, float]]:
    merged: list[tuple[float, float]] = []
    for low, high in sorted(spans):
        if merged and low <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(high, merged[-1][1])
        else:
            merged.append((low, high))
    return merged


def _extent(spans: list[tuple[float, float]]) -> float:
    return sum(high - low for low, high in _covered(spans))


def _pipe_among(layers: list[Run]) -> Run:
    """The innermost, unless that is the fluid: a solid core in a thin wall."""
    for inner, outer in pairwise(layers):
        wall = (1 - (inner.diameter or 0) / (outer.diameter or 1)) / 2
        if wall > _THICKEST_WALL or (inner.bore and wall > _THICKEST_WALL / 4):
            return inner
    return layers[-1]


def _coaxial(members: list[tuple[Run, tuple[float, float]]]) -> Run:
    """Solids on one axis count once where they overlap. The first is the longest."""
    longest, spans = members[0][0], [span for _, span in members]
    if len(members) == 1:
        return longest
    sizes: dict[str, tuple[Run, list[tuple[float, float]]]] = {}
    for run, span in sorted(members, key=lambda member: member[0].diameter or 0):
        sizes.setdefault(f"{run.diameter or 0:.3g}", (run, []))[1].append(span)
    layers = [run for run, _ in sizes.values()]
    pipe, nested = layers[-1], sum(_extent(own) for _, own in sizes.values()) / _extent(spans)
    if nested > 1.001:
        # A short core inside a long solid is no pipe in its insulation.
        long = [run for run, own in sizes.values() if _extent(own) >= 0.5 * _extent(spans)]
        pipe = _pipe_among(long or layers[-1:])
    found = longest
    if _is_straight(longest):
        start, end = longest.axis[0]
        lines = [start + np.outer(span, end - start) / longest.length for span in _covered(spans)]
        found = _through(lines, None)
    diameters = tuple(run.diameter or 0 for run in layers) if nested > 1.001 else ()
    return found._replace(diameter=pipe.diameter, bore=pipe.bore, layers=diameters)


def _joined(runs: list[Run]) -> Run | None:
    if len(runs) < 2:
        return runs[0] if runs else None
    groups: list[list[tuple[Run, tuple[float, float]]]] = []
    for run in sorted((run for run in runs if run.length > 0), key=lambda run: -run.length):
        for group in groups:
            if span := _span(run, group[0][0]):
                group.append((run, span))
                break
        else:
            groups.append([(run, (0.0, run.length))])
    parts = [_coaxial(group) for group in groups]
    widest = max(parts, key=lambda run: run.diameter or 0)
    return widest._replace(
        length=sum(run.length for run in parts),
        rise=sum(run.rise for run in parts),
        axis=tuple(line for run in parts for line in run.axis if all(p.axis for p in parts)),
        layers=max((run.layers for run in parts), key=len),
    )


def _body(solids: list[tuple[Any, Matrix]]) -> Run | None:
    measured = [_solid(*solid) for solid in solids]
    runs = [run for own in measured for run in own]
    found = _joined([run for run in runs if run.diameter] or runs)
    is_whole = all(measured) and len({bool(run.diameter) for run in runs}) == 1
    return found if is_whole or found is None else found._replace(axis=())


def measure(element: Any, matrix: Matrix | None = None) -> Run | None:
    """From its body, else from another shape with a round solid; an axis fills what they lack.

    `matrix` is its `world`, where the caller has that already.
    """
    matrix = world(element) if matrix is None else matrix
    bodies: list[list[tuple[Any, Matrix]]] = []
    others: list[list[tuple[Any, Matrix]]] = []
    curves: list[tuple[Any, Matrix]] = []
    for shape in element.Representation.Representations if element.Representation else ():
        name = (shape.RepresentationIdentifier or "").lower()
        if name in _NO_BODY:
            continue
        items = list(_items(shape, matrix))
        if solids := [item for item in items if not item[0].is_a("IfcCurve")]:
            (bodies if name == "body" else others).append(solids)
        elif name == "axis" or not curves:
            curves = items
    runs = [run for run in map(_body, bodies) if run]
    if not any(run.diameter for run in runs):
        runs += [run for run in map(_body, others) if run and run.diameter]
    run = max(runs, key=lambda run: (run.diameter or 0, run.length), default=None)
    if run and len(runs) > 1:
        # Several shapes show one pipe, perhaps once with its insulation.
        shown = [(own, span) for own in runs if own.diameter and (span := _span(own, run))]
        if len(shown) > 1:
            run = _coaxial([(run, (0.0, run.length)), *shown])
    if run and run.axis and run.diameter:
        return run
    axis = _joined([line for item in curves if (line := _along(*item, None))])
    if run and axis:
        return run._replace(length=axis.length, rise=axis.rise, axis=axis.axis)
    return run or axis
