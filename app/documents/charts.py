"""Line charts as inline SVG. Series differ in dash and marker, so they survive a grey print."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple, TypeAlias

from markupsafe import Markup

from app.documents.templating import render
from app.text.words import Words

Point: TypeAlias = tuple[float, float]
Look: TypeAlias = Literal["solid", "dashed", "dotted", "dash_dotted"]

WIDTH, HEIGHT = 640, 320
_RIGHT, _TOP, _BOTTOM = 624, 56, 272
_LABEL_HALF_PX = 8
_LETTER_PX = 6.6
"""A generous mean width of a letter, since SVG cannot flow text."""


@dataclass(frozen=True)
class Series:
    label: str
    points: Sequence[Point]
    look: Look = "solid"
    line: bool = True
    markers: bool = True


@dataclass(frozen=True)
class Band:
    """A shaded range of x. An infinite end reaches the edge of the chart."""

    label: str
    low: float = -math.inf
    high: float = math.inf


@dataclass(frozen=True)
class Mark:
    """A ringed point with a label."""

    label: str
    point: Point


@dataclass(frozen=True)
class Axis:
    title: str
    include: tuple[float, ...] = ()
    """Values that the axis shows even if no point has them, such as 0."""


class Tick(NamedTuple):
    px: float
    label: str


def nice_ticks(low: float, high: float, most: int = 6) -> list[float]:
    """Multiples of 1, 2 or 5 times a power of ten that enclose the range, in about `most` steps.

    >>> nice_ticks(0.3, 9.4)
    [0.0, 2.0, 4.0, 6.0, 8.0, 10.0]
    """
    if math.isclose(low, high, abs_tol=1e-9):
        margin = max(abs(low) / 10, 1.0)
        low, high = low - margin, high + margin
    least = (high - low) / most
    power = 10.0 ** math.floor(math.log10(least))
    step = next(power * f for f in (1, 2, 5, 10) if power * f >= least * (1 - 1e-9))
    first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    return [float(f"{index * step:.12g}") for index in range(first, last + 1)]


def _tick_labels(ticks: Sequence[float], t: Words) -> list[str]:
    digits = max(0, -math.floor(math.log10(ticks[1] - ticks[0]) + 1e-6))
    return [t.number(tick, digits) for tick in ticks]


@dataclass(frozen=True)
class _Scale:
    ticks: list[float]
    start_px: float
    end_px: float

    def __call__(self, value: float) -> float:
        share = (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return round(self.start_px + min(max(share, 0), 1) * (self.end_px - self.start_px), 1)

    def labelled(self, t: Words) -> list[Tick]:
        return list(map(Tick, map(self, self.ticks), _tick_labels(self.ticks, t)))


def _legend_px(labels: Sequence[str]) -> list[float]:
    starts = [2.0]
    for label in labels[:-1]:
        starts.append(round(starts[-1] + 60 + _LETTER_PX * len(label), 1))
    return starts


def _crossings(lines: Sequence[Sequence[Point]], middle: Point, half: float) -> int:
    """How many pieces of the lines run through a label that is `2 * half` wide."""
    count = 0
    for (x0, y0), (x1, y1) in (sorted(piece) for line in lines for piece in pairwise(line)):
        start, end = max(x0, middle[0] - half), min(x1, middle[0] + half)
        if start <= end:
            ys = (
                [y0 + (y1 - y0) * (x - x0) / (x1 - x0) for x in (start, end)]
                if x1 > x0
                else [y0, y1]
            )
            count += min(ys) <= middle[1] + _LABEL_HALF_PX and max(ys) >= middle[1] - _LABEL_HALF_PX
    return count


def _overlaps(placed: Sequence[tuple[str, Point]], middle: Point, half: float) -> int:
    """How many of the placed labels a label that is `2 * half` wide would touch."""
    return sum(
        abs(x - middle[0]) < half + _LETTER_PX * len(label) / 2
        and abs(y - middle[1]) < 2 * _LABEL_HALF_PX
        for label, (x, y) in placed
    )


def _label_px(
    label: str,
    point: Point,
    left: float,
    lines: Sequence[Sequence[Point]],
    placed: Sequence[tuple[str, Point]],
) -> Point:
    """The middle of a point's label: inside the chart and, if it can, clear of labels and lines."""
    half = _LETTER_PX * len(label) / 2
    places = [
        (round(min(max(point[0] + dx, left + half + 4), _RIGHT - half), 1), round(point[1] + dy, 1))
        for dy in (-20, 20, -34, 34)
        for dx in (0, -half, half)
        if dy == -20 or _TOP < point[1] + dy < _BOTTOM - _LABEL_HALF_PX
    ]
    if _overlaps(placed, places[0], half):
        beside = (round(point[0] + side * (half + 16), 1) for side in (-1, 1))
        places[:0] = [(x, point[1]) for x in beside if left + half < x < _RIGHT - half]
    return min(places, key=lambda at: (_overlaps(placed, at, half), _crossings(lines, at, half)))


def line_chart(
    description: str,
    x_axis: Axis,
    y_axis: Axis,
    series: Sequence[Series],
    t: Words,
    *,
    bands: Sequence[Band] = (),
    marks: Sequence[Mark] = (),
) -> Markup:
    """`description` is the text alternative. Points that are not finite are left out."""
    finite = [[p for p in s.points if all(map(math.isfinite, p))] for s in series]
    points = [point for line in (*finite, [m.point for m in marks]) for point in line]
    xs = [*(p[0] for p in points), *x_axis.include] or [0.0]
    ys = [*(p[1] for p in points), *y_axis.include] or [0.0]
    y = _Scale(nice_ticks(min(ys), max(ys)), _BOTTOM, _TOP)
    y_ticks = y.labelled(t)
    left = 16 + 7 * max(len(tick.label) for tick in y_ticks)
    x = _Scale(nice_ticks(min(xs), max(xs), 10), left, _RIGHT)

    shaded = [band for band in bands if x(band.high) > x(band.low)]
    legend_px = _legend_px([*(s.label for s in series), *(band.label for band in shaded)])
    drawn = [[(x(px), y(py)) for px, py in line] for line in finite]
    rings = [(x(m.point[0]), y(m.point[1])) for m in marks]
    placed: list[tuple[str, Point]] = []
    for mark, ring in zip(marks, rings, strict=True):
        placed.append((mark.label, _label_px(mark.label, ring, left, drawn, placed)))
    return render(
        "drawings/line_chart.svg",
        description=description,
        width=WIDTH,
        height=HEIGHT,
        left=left,
        right=_RIGHT,
        top=_TOP,
        bottom=_BOTTOM,
        x_axis=x_axis,
        y_axis=y_axis,
        x_ticks=x.labelled(t),
        y_ticks=y_ticks,
        lines=list(zip(series, drawn, legend_px, strict=False)),
        bands=[
            (band.label, x(band.low), x(band.high), start)
            for band, start in zip(shaded, legend_px[len(series) :], strict=False)
        ],
        marks=[(label, *ring, *at) for ring, (label, at) in zip(rings, placed, strict=True)],
    )
