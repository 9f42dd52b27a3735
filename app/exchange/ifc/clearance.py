"""Which pipes run side by side with too little room between them. Pure geometry.

Axes are taken apart into straight pieces. A k-d tree over short stretches of the pieces finds
those that may be near each other, and each such pair is then measured exactly.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from app.exchange.ifc.job import Point

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]

PARALLEL_DEGREES = 5
"""Takes in two pipes that fall by 4 % in opposite directions."""
SHORTEST_RUN_M = 0.1
"""Ends that pass each other by less only meet. A shorter segment counts if all of it is close."""
SHORTEST_SEGMENT_M = 0.02
"""Less is what an authoring tool leaves between two fittings."""
LONGEST_JOINT_M = 0.5
"""Up to here, one pipe inside another is a socket or a reducer; beyond, they collide."""
MOST_AT_ONE_PLACE = 256
"""Stretches in a cube of 10 cm. More are no piping, and would take quadratic time."""
MOST_CLOSE_PIECES = 200_000

_SLACK_M = 0.0005
"""Gaps are told in whole millimetres, and one that rounds to the clearance keeps it."""
_FARTHEST_M = 1e9
_CELL_M = 0.1
_STRETCH_M = 1.0
_MOST_STRETCHES, _MOST_STRETCHES_A_PIECE = 1_000_000, 256
_NEIGHBOURS = (32, 256, 1024)
_MOST_NEIGHBOURS_IN_ALL = 15_000_000
_BATCH = 256


class Run(NamedTuple):
    axis_m: Sequence[Sequence[Point]]
    bare_mm: float
    finished_mm: float
    """The bare diameter where it has no insulation. Two bare pipes are not compared."""


class Close(NamedTuple):
    first: int
    second: int
    """Indices of runs, ascending. They are the same where a run turns back beside itself."""
    length_m: float
    """Over which the gap is under the clearance."""
    gap_mm: int
    """At the narrowest place; negative where they overlap."""
    between_axes_mm: int
    at_m: Point


class Closeness(NamedTuple):
    pairs: list[Close]
    """The narrowest first, and of those the longest."""
    shapeless: list[int]
    """Runs without an axis or a diameter."""
    crowded: list[int]
    """Runs with too many others around them to compare them all."""


class _Pieces(NamedTuple):
    run: Indices
    start: Floats
    direction: Floats
    length: Floats
    bare_radius: Floats
    radius: Floats


def _pieces(runs: Sequence[Run]) -> _Pieces:
    lines = [(n, line) for n, run in enumerate(runs) for line in run.axis_m if len(line) > 1]
    owner = np.array([n for n, line in lines for _ in line[1:]], np.int64)
    start = np.array([p for _, line in lines for p in line[:-1]], float).reshape(-1, 3)
    end = np.array([p for _, line in lines for p in line[1:]], float).reshape(-1, 3)
    radii = np.array([(run.bare_mm, run.finished_mm) for run in runs], float).reshape(-1, 2) / 2000
    sound = ((radii > 0) & (radii < _FARTHEST_M)).all(axis=1)
    sound[owner[~(np.abs(np.hstack((start, end))) < _FARTHEST_M).all(axis=1)]] = False
    owner, start, end = (values[sound[owner]] for values in (owner, start, end))
    length = np.linalg.norm(end - start, axis=1)
    owner, start, end, length = (values[length > 1e-6] for values in (owner, start, end, length))
    direction = (end - start) / length[:, None]
    return _Pieces(owner, start, direction, length, radii[owner, 0], radii[owner, 1])


def _dot(a: Floats, b: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->i", a, b))


class _Index:
    """Finds the pairs of pieces that may be close. Marks in `crowded` the pieces it gives up on."""

    def __init__(self, pieces: _Pieces, clearance_m: float) -> None:
        from scipy.spatial import KDTree  # Late, or every start of the server would wait for it.

        capped = np.minimum(pieces.length, _MOST_STRETCHES_A_PIECE * _STRETCH_M)
        step = max(_STRETCH_M, float(capped.sum()) / _MOST_STRETCHES)
        counts = np.ceil(capped / step).astype(np.int64)
        piece = np.repeat(np.arange(len(counts)), counts)
        place = np.arange(len(piece)) - (np.cumsum(counts) - counts)[piece]
        length = (pieces.length / counts)[piece]
        middle = pieces.start[piece] + pieces.direction[piece] * ((place + 0.5) * length)[:, None]
        cells = np.floor(middle / _CELL_M).astype(np.int64)
        # One number a cell sorts much faster than three.
        keys = cells @ np.array([0x1E3779B97F4A7C15, 0x42B2AE3D27D4EB4F, 1])
        _, cell, members = np.unique(keys, return_inverse=True, return_counts=True)
        kept = members[cell] <= MOST_AT_ONE_PLACE
        self.crowded: Flags = np.zeros(len(counts), bool)
        self.crowded[piece[~kept]] = True
        self._piece, self._middle = piece[kept], middle[kept]
        self._reach = (length / 2 + pieces.radius[piece] + clearance_m / 2)[kept]
        self._tree = KDTree(self._middle)
        self._seen = 0
        self.exhausted = False

    def batches(self) -> Iterator[tuple[Indices, Indices]]:
        """A pair can come in more than one batch."""
        for first in range(0, len(self._piece), _BATCH):
            if self.exhausted or self._seen > _MOST_NEIGHBOURS_IN_ALL:
                self.crowded[self._piece[first:]] = True
                return
            batch = np.arange(first, min(first + _BATCH, len(self._piece)))
            # One very thick or long stretch must not widen the search of all the others.
            size = np.ceil(2 * np.log2(self._reach[batch]))
            found = [keys for one in np.unique(size) for keys in self._near(batch[size == one])]
            yield np.divmod(np.unique(np.concatenate(found)), len(self.crowded))

    def _near(self, own: Indices) -> Iterator[Indices]:
        """Of two stretches, the one that reaches further finds the other."""
        reach, piece = self._reach, self._piece
        for most in _NEIGHBOURS:
            within = 2 * reach[own].max()
            answer = self._tree.query(self._middle[own], most, distance_upper_bound=within)
            distance, found = map(np.asarray, answer)
            row, column = np.nonzero(np.isfinite(distance))
            self._seen += len(row)
            a, b = own[row], found[row, column]
            near = (distance[row, column] <= reach[a] + reach[b]) & (piece[a] != piece[b])
            near &= (reach[a] > reach[b]) | ((reach[a] == reach[b]) & (a < b))
            a, b = piece[a[near]], piece[b[near]]
            yield np.minimum(a, b) * len(self.crowded) + np.maximum(a, b)
            own = own[distance[:, -1] <= 2 * reach[own]]
            if not len(own):
                return
        self.crowded[piece[own]] = True


def _measured(pieces: _Pieces, one: Indices, other: Indices, clearance_m: float) -> Floats:
    """A row for each close pair: both pieces, length, gap, distance of the axes, and the place."""
    cosine = np.abs(_dot(pieces.direction[one], pieces.direction[other]))
    compared = cosine >= math.cos(math.radians(PARALLEL_DEGREES))
    compared &= (pieces.radius[one] > pieces.bare_radius[one]) | (
        pieces.radius[other] > pieces.bare_radius[other]
    )
    one, other = one[compared], other[compared]
    longer = pieces.length[one] >= pieces.length[other]
    a, b = np.where(longer, one, other), np.where(longer, other, one)

    # At s along b, the foot on a's axis is at `foot + s * pace`, and `offset + s * drift` away.
    axis, apart = pieces.direction[a], pieces.start[b] - pieces.start[a]
    foot, pace = _dot(apart, axis), _dot(pieces.direction[b], axis)
    offset = apart - foot[:, None] * axis
    drift = pieces.direction[b] - pace[:, None] * axis
    ends = np.sort([-foot / pace, (pieces.length[a] - foot) / pace], axis=0)

    radii = pieces.radius[a] + pieces.radius[b]
    spread = np.maximum(_dot(drift, drift), 1e-24)
    nearest = -_dot(offset, drift) / spread
    least = offset + nearest[:, None] * drift
    room = (radii + clearance_m - _SLACK_M) ** 2 - _dot(least, least)
    half = np.sqrt(np.maximum(room, 0) / spread)
    low = np.maximum(np.maximum(ends[0], 0), nearest - half)
    high = np.minimum(np.minimum(ends[1], pieces.length[b]), nearest + half)

    narrowest = np.where(spread > 1e-12, np.clip(nearest, low, high), (low + high) / 2)
    across = offset + narrowest[:, None] * drift
    distance = np.linalg.norm(across, axis=1)
    place = pieces.start[b] + narrowest[:, None] * pieces.direction[b] - across / 2
    inside = distance <= np.maximum(pieces.bare_radius[a], pieces.bare_radius[b])
    joint = inside & ((high - low <= LONGEST_JOINT_M) | (pieces.run[a] == pieces.run[b]))
    rows = np.column_stack((one, other, high - low, distance - radii, distance, place))
    return np.asarray(rows[(high > low) & ~joint])


def _by_runs(pieces: _Pieces, rows: Floats) -> list[Close]:
    """The pieces of the same two runs make one finding."""
    count = len(pieces.run)
    _, once = np.unique(rows[:, 0] * count + rows[:, 1], return_index=True)
    rows = rows[once]
    rows = rows[np.argsort(rows[:, 3], kind="stable")]
    runs = pieces.run[rows[:, :2].astype(np.int64)]
    keys = runs[:, 0] * (pieces.run[-1] + 1) + runs[:, 1]
    _, narrowest, pair = np.unique(keys, return_index=True, return_inverse=True)
    length, rows, runs = np.bincount(pair, rows[:, 2]), rows[narrowest], runs[narrowest]
    shorter = np.bincount(pieces.run, pieces.length)[runs].min(axis=1)
    counts = length >= np.clip(shorter, SHORTEST_SEGMENT_M, SHORTEST_RUN_M) - 1e-6
    length, rows, runs = length[counts].round(3), rows[counts], runs[counts]
    gap, between = np.rint(1000 * rows[:, 3:5]).astype(np.int64).T
    order = np.lexsort((-length, gap))
    columns = (values[order].tolist() for values in (*runs.T, length, gap, between))
    places = map(tuple, rows[order, 5:].round(3).tolist())
    return list(map(Close._make, zip(*columns, places, strict=True)))


def close_pairs(runs: Sequence[Run], clearance_mm: float) -> Closeness:
    """The parallel runs that overlap or leave less than the clearance between their surfaces.

    Two pipes of 60.3 mm under 50 mm of insulation, 200 mm between their axes:

    >>> runs = [Run([[(0, y, 0), (4, y, 0)]], 60.3, 160.3) for y in (0, 0.2)]
    >>> [(pair.length_m, pair.gap_mm) for pair in close_pairs(runs, 100).pairs]
    [(4.0, 40)]
    """
    pieces, clearance_m = _pieces(runs), clearance_mm / 1000
    shapeless = np.setdiff1d(np.arange(len(runs)), pieces.run).tolist()
    if not len(pieces.run):
        return Closeness([], shapeless, [])
    index, found, count = _Index(pieces, clearance_m), [], 0
    for one, other in index.batches():
        found.append(_measured(pieces, one, other, clearance_m))
        count += len(found[-1])
        index.exhausted = count > MOST_CLOSE_PIECES
    pairs = _by_runs(pieces, np.vstack(found)) if count else []
    return Closeness(pairs, shapeless, np.unique(pieces.run[index.crowded]).tolist())
