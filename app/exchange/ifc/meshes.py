"""Finding a round pipe in triangles."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]
Faces = NDArray[np.int64]

_PARALLEL = 0.03
_ON_RING = 0.97
"""Corners beyond this share of the radius lie on the outer surface."""
_WIDEST_GAP = np.radians(65)
"""A hexagon still stands for a circle; a box does not."""
_SEEDS = 8


class Tube(NamedTuple):
    length: float
    diameter: float
    bore: float
    ends: Points | None
    """None for a bent one, whose length follows from its surface."""
    rise: float


def _groups(faces: Faces) -> list[Faces]:
    """The faces that hang together, as row numbers."""
    labels = np.arange(faces.max() + 1)
    while True:
        before = labels.copy()
        np.minimum.at(labels, labels[faces], labels[faces].min(axis=1, keepdims=True))
        while (labels != labels[labels]).any():
            labels = labels[labels]
        if (labels == before).all():
            of_face = labels[faces[:, 0]]
            return [np.flatnonzero(of_face == label) for label in np.unique(of_face)]


def _normals(points: Points, faces: Faces) -> tuple[Points, Points]:
    a, b, c = points[faces].transpose(1, 0, 2)
    normals = np.cross(b - a, c - a)
    doubled = np.linalg.norm(normals, axis=1)
    return normals / np.maximum(doubled, 1e-300)[:, None], doubled / 2


def _directions(points: Points, faces: Faces) -> Iterator[Points]:
    """An axis runs along an edge of a large face, or across the faces."""
    normals, areas = _normals(points, faces)
    for corners in points[faces[np.argsort(-areas)[:_SEEDS]]]:
        for edge in corners - np.roll(corners, 1, axis=0):
            if size := np.linalg.norm(edge):
                yield edge / size
    yield from np.linalg.eigh((normals * areas[:, None]).T @ normals)[1].T


def _centre(flat: Points) -> Points:
    terms = np.column_stack([2 * flat, np.ones(len(flat))])
    return np.asarray(np.linalg.lstsq(terms, (flat**2).sum(axis=1), rcond=None)[0][:2], float)


def _end(flat: Points, along: Points, outermost: float, radius: float) -> float:
    """Where a plane cut, square or mitred, meets the axis."""
    terms = np.column_stack([flat, np.ones(len(flat))])
    plane, _, rank, _ = np.linalg.lstsq(terms, along, rcond=None)
    is_plane = rank == 3 and np.abs(terms @ plane - along).max() < 0.02 * radius
    return float(plane[2]) if is_plane else outermost


def _cylinder(points: Points, faces: Faces, axis: Points) -> Tube | None:
    normals, areas = _normals(points, faces)
    sides = (np.abs(normals @ axis) < _PARALLEL) & (areas > 0)
    if sides.sum() < 12:
        return None
    across = np.linalg.svd(axis[None])[2][1:]
    corners = points[np.unique(faces[sides])]
    origin = corners.mean(axis=0)
    flat, along = (corners - origin) @ across.T, (corners - origin) @ axis
    centre = _centre(flat)
    for _ in range(4):
        # The corners of the bore pull the centre aside, so they are dropped step by step.
        radii = np.linalg.norm(flat - centre, axis=1)
        centre = _centre(flat[radii >= min(_ON_RING * radii.max(), np.quantile(radii, 0.6))])
    flat -= centre
    radii = np.linalg.norm(flat, axis=1)
    radius = float(radii.max())
    ring = radii > _ON_RING * radius
    angles = np.sort(np.arctan2(flat[ring, 1], flat[ring, 0]))
    whole = points[np.unique(faces)] - origin
    if (
        np.diff(angles, append=angles[0] + 2 * np.pi).max() > _WIDEST_GAP
        or np.linalg.norm(whole @ across.T - centre, axis=1).max() * _ON_RING > radius
    ):
        return None
    low, high = float((whole @ axis).min()), float((whole @ axis).max())
    upper = along > (low + high) / 2
    if upper.all() or not upper.any():
        return None
    low = _end(flat[~upper], along[~upper], low, radius)
    high = _end(flat[upper], along[upper], high, radius)
    if areas[sides].sum() < np.pi * radius * (high - low):
        return None
    ends = origin + centre @ across + np.outer((low, high), axis)
    bore = 0.0 if ring.all() else 2 * float(radii.min())
    return Tube(high - low, 2 * radius, bore, ends, (high - low) * abs(float(axis[2])))


def cut_ends(points: Points, axis: Points, radius: float) -> Points:
    """The ends of what is left of a cylinder whose axis, given by two points, is known."""
    direction = (axis[1] - axis[0]) / np.linalg.norm(axis[1] - axis[0])
    offsets = points - axis[0]
    flat, along = offsets @ np.linalg.svd(direction[None])[2][1:].T, offsets @ direction
    upper = along > (along.min() + along.max()) / 2
    low = _end(flat[~upper], along[~upper], float(along.min()), radius)
    high = _end(flat[upper], along[upper], float(along.max()), radius)
    return np.asarray(axis[0] + np.outer((low, high), direction))


def _straight(points: Points, faces: Faces) -> Tube | None:
    """Tries first the direction along which most of the surface runs."""
    normals, areas = _normals(points, faces)
    axes = np.array(list(_directions(points, faces)))
    slants = np.abs(normals @ axes.T)
    fits = areas @ np.maximum(_PARALLEL - slants, 0)
    found = (_cylinder(points, faces, axis) for axis in axes[np.argsort(-fits)])
    return next(filter(None, found), None)


def _bent(points: Points, faces: Faces) -> Tube | None:
    """A straight leg tells the diameter, and how much surface a unit of length has."""
    normals, areas = _normals(points, faces)
    for axis in _directions(points, faces):
        parallel = np.flatnonzero(np.abs(normals @ axis) < _PARALLEL / 30)
        if len(parallel) < 12:
            continue
        groups = sorted((parallel[g] for g in _groups(faces[parallel])), key=len, reverse=True)
        legs = []
        for group in groups[:_SEEDS]:
            # The flat flanks of the next leg are parallel too, and reach far to the side.
            spans = np.ptp(points[faces[group]] @ axis, axis=1)
            own = group[spans > 0.5 * spans.max()]
            if (leg := _cylinder(points, faces[own], axis)) and leg.ends is not None:
                legs.append((leg, leg.ends.mean(axis=0), areas[own].sum() / leg.length))
        if legs:
            outer, middle, _ = max(legs, key=lambda leg: leg[0].diameter)
            shells = [leg for leg in legs if np.linalg.norm(leg[1] - middle) < outer.diameter / 2]
            length = float(areas.sum() / sum(girth for _, _, girth in shells))
            # Around an axis a, the mean of a normal's z² is (1 - a_z²) / 2.
            steepness = max(0.0, 1 - 2 * float(areas @ normals[:, 2] ** 2 / areas.sum()))
            return Tube(length, outer.diameter, 0.0, None, length * steepness**0.5)
    return None


def tubes(points: Points, faces: Faces) -> list[Tube]:
    """One for each body of a mesh; none if any of them is no round pipe."""
    if len(faces) < 12:
        return []
    grid = np.round((points - points[0]) / (np.ptp(points, axis=0).max() * 1e-7))
    _, first, welded = np.unique(grid, axis=0, return_index=True, return_inverse=True)
    points, faces = points[first], welded.reshape(-1)[faces]
    found = []
    for group in _groups(faces):
        if tube := _straight(points, faces[group]) or _bent(points, faces[group]):
            found.append(tube)
        else:
            whole = _straight(points, faces)
            return [whole] if whole else []
    return found
