"""Length, diameter and direction of a pipe segment from its shape, in the model's unit."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import ifcopenshell.geom
import numpy as np
from ifcopenshell.util import placement
from numpy.typing import NDArray

Matrix = NDArray[np.float64]

_ROUND_WITHIN = 0.15
"""A mesh whose two widths differ by more than this share is no straight round pipe."""


class Run(NamedTuple):
    length: float
    rise: float
    diameter: float | None

    @property
    def vertical(self) -> bool:
        """Steeper than 45°."""
        return 2 * self.rise**2 > self.length**2 * 1.000001


def world(element: Any) -> Matrix:
    located: Any = placement.get_local_placement(element.ObjectPlacement)
    return np.asarray(located, dtype=float)


def _items(shape: Any, matrix: Matrix) -> Iterator[tuple[Any, Matrix]]:
    for item in shape.Items:
        if item.is_a("IfcMappedItem"):
            mapped = matrix @ np.asarray(placement.get_mappeditem_transformation(item))
            yield from _items(item.MappingSource.MappedRepresentation, mapped)
        else:
            while item.is_a("IfcBooleanResult") and item.Operator == "DIFFERENCE":
                item = item.FirstOperand
            yield item, matrix


def _along(curve: Any, matrix: Matrix, diameter: float | None) -> Run | None:
    if curve.is_a("IfcPolyline"):
        points = [point.Coordinates for point in curve.Points]
    elif curve.is_a("IfcIndexedPolyCurve") and not curve.Segments:
        points = curve.Points.CoordList
    else:
        return None
    steps = np.diff([(*point, 0)[:3] for point in points], axis=0) @ matrix[:3, :3].T
    length = float(np.linalg.norm(steps, axis=1).sum())
    return Run(length, float(np.abs(steps[:, 2]).sum()), diameter)


def _solid(item: Any, matrix: Matrix) -> Run | None:
    if item.is_a("IfcSweptDiskSolid"):
        scale = float(np.linalg.norm(matrix[:3, 0]))
        return _along(item.Directrix, matrix, 2 * item.Radius * scale)
    if not item.is_a("IfcExtrudedAreaSolid"):
        return None
    if item.Position:
        matrix = matrix @ placement.get_axis2placement(item.Position)
    direction = np.array(item.ExtrudedDirection.DirectionRatios, dtype=float)
    axis = matrix[:3, :3] @ (direction / np.linalg.norm(direction)) * item.Depth
    diameter = None
    if item.SweptArea.is_a("IfcCircleProfileDef"):
        diameter = 2 * item.SweptArea.Radius * float(np.linalg.norm(matrix[:3, 0]))
    return Run(float(np.linalg.norm(axis)), abs(float(axis[2])), diameter)


def _meshed(element: Any, body: Any) -> Run | None:
    """A cylinder's points spread alike in two directions; the third is its axis."""
    settings: Any = ifcopenshell.geom.settings()  # type: ignore[no-untyped-call]
    settings.set("convert-back-units", True)
    try:
        shape: Any = ifcopenshell.geom.create_shape(settings, element, body)
    except RuntimeError:
        return None
    points = np.unique(np.reshape(shape.geometry.verts, (-1, 3)), axis=0)
    if len(points) < 12:
        return None
    points = points @ world(element)[:3, :3].T
    points -= points.mean(axis=0)
    spreads, axes = np.linalg.eigh(np.cov(points.T))
    odd = 2 if spreads[2] - spreads[1] > spreads[1] - spreads[0] else 0
    aligned = points @ axes
    across = np.delete(aligned, odd, axis=1)
    widths = np.ptp(across, axis=0)
    if widths.min() < widths.max() * (1 - _ROUND_WITHIN):
        return None
    length = float(np.ptp(aligned[:, odd]))
    across -= (across.max(axis=0) + across.min(axis=0)) / 2
    diameter = 2 * float(np.linalg.norm(across, axis=1).max())
    return Run(length, length * abs(float(axes[2, odd])), diameter)


def _joined(runs: list[Run | None]) -> Run | None:
    found = [run for run in runs if run]
    if not found or len(found) < len(runs):
        return None
    diameter = max((run.diameter for run in found if run.diameter), default=None)
    return Run(sum(run.length for run in found), sum(run.rise for run in found), diameter)


def measure(element: Any) -> Run | None:
    """From swept solids where there are any, else from the axis and a mesh of the body."""
    shapes = element.Representation.Representations if element.Representation else ()
    named = {shape.RepresentationIdentifier or "Body": shape for shape in shapes}
    body, axis, matrix = named.get("Body"), named.get("Axis"), world(element)
    run = _joined([_solid(*item) for item in _items(body, matrix)]) if body else None
    if run and run.diameter:
        return run
    if run is None and axis:
        run = _joined([_along(*item, None) for item in _items(axis, matrix)])
    mesh = _meshed(element, body) if body else None
    return run._replace(diameter=mesh.diameter) if run and mesh else run or mesh
