"""The search for pipes that lie too close, in a building and in one ten times its size."""

import math
import random
from collections.abc import Iterator
from functools import partial
from itertools import count, islice
from pathlib import Path

from app.exchange.ifc.clearance import Point, Run, close_pairs
from benchmarks.common import Figure, seconds

SMALL, LARGE = 5_000, 50_000
_BARE_MM = (26.9, 33.7, 48.3, 60.3, 88.9, 114.3, 168.3)
_STOREYS = 8
_TURN = math.radians(27)


def _surveyed(x: float, y: float, z: float) -> Point:
    """Turned against the axes, in Swiss national coordinates."""
    cos, sin = math.cos(_TURN), math.sin(_TURN)
    return 2_683_000 + x * cos - y * sin, 1_248_000 + x * sin + y * cos, 408 + z


def _building() -> Iterator[Run]:
    """Corridors of 60 m with six sloping mains, their risers, and branches into the rooms."""
    chance = random.Random(1)
    for corridor in count():
        wing, storey = divmod(corridor, _STOREYS)
        y, z = 14.0 * wing, 3.2 * storey
        for main in range(6):
            y += chance.uniform(0.22, 0.4)
            bare_mm, x = chance.choice(_BARE_MM), 0.0
            finished_mm = bare_mm + 2 * chance.choice((0, 30, 40, 50))
            lines = [((-0.2, y, z - 3.1), (-0.2, y, z - 0.1))]
            while x < 60:
                end = x + chance.choice((0.08, 0.6, 2.0, 3.0, 6.0, 18.0))
                lines.append(((x, y, z + 0.005 * x), (end, y, z + 0.005 * end)))
                lines.append(((end, y, z + 0.6), (end, y + (-1) ** main * 4, z + 0.6)))
                x = end + 0.15
            for line in lines:
                yield Run([[_surveyed(*point) for point in line]], bare_mm, finished_mm)


def _best_s(runs: list[Run]) -> float:
    return min(seconds(partial(close_pairs, runs, 100)) for _ in range(3))


def measure(folder: Path) -> Iterator[Figure]:
    runs = list(islice(_building(), LARGE))
    found = close_pairs(runs, 100)
    assert found.pairs
    assert not found.crowded
    rounds = [(_best_s(runs[:SMALL]), _best_s(runs)) for _ in range(2)]
    small_s, large_s = map(min, zip(*rounds, strict=True))
    detail = f"{large_s:.2f} against {small_s:.2f} s, {len(found.pairs)} findings"
    yield Figure("fit of 50,000 segments / of 5,000", large_s / small_s, 15, detail)
    heap_s = _best_s([runs[1]._replace(finished_mm=300)] * LARGE)
    detail = f"{heap_s:.2f} against {large_s:.2f} s"
    yield Figure("fit of 50,000 at one place / in a building", heap_s / large_s, 2, detail)
