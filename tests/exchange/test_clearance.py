"""Pipes side by side. DN 50 is 60.3 mm, and 160.3 mm under 50 mm of insulation."""

import math
from itertools import combinations

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from app.exchange.ifc import clearance
from app.exchange.ifc.clearance import Run, close_pairs


def pipe(*points, bare=60.3, finished=160.3):
    return Run([points], bare, finished)


MAIN = pipe((0, 0, 0), (10, 0, 0))


def found(*runs, clearance_mm=100):
    return [pair[:4] for pair in close_pairs(runs, clearance_mm).pairs]


@pytest.mark.parametrize(
    ("other", "length_m", "gap_mm"),
    [
        (pipe((0, 0.15, 0), (10, 0.15, 0)), 10, -10),
        (pipe((12, 0, 0.2), (7, 0, 0.2)), 3, 40),
        (pipe((0, 0.259, 0), (10, 0.259, 0)), 10, 99),
        (pipe((4, 0.2, 0), (4.03, 0.2, 0)), 0.03, 40),
        (pipe((-3000, 0.2, 0), (3000, 0.2, 0)), 10, 40),
        (pipe((0, 0.2, 0), (10, 0.2, 0), finished=60.3), 10, 90),
        (pipe((0, 1.1, 0), (10, 1.1, 0), bare=1900, finished=2000), 10, 20),
        (pipe((2, 0.2, 1), (2, 0.2, 0), (4, 0.2, 0), (5, 0.2, 0), (5, 3, 0)), 3, 40),
        # Rising by 2 %, it is 259.8 mm away after 2.99 m.
        (pipe((0, 0, 0.2), (9, 0, 0.38)), 2.991, 40),
        (pipe((5, 0, 0), (15, 0, 0)), 5, -160),
    ],
    ids=[
        "overlap",
        "reversed",
        "barely",
        "short",
        "long",
        "bare",
        "thick",
        "bent",
        "sloping",
        "through",
    ],
)
def test_a_pipe_beside_another(other, length_m, gap_mm):
    assert found(MAIN, other) == found(other, MAIN) == [(0, 1, length_m, gap_mm)]


@pytest.mark.parametrize(
    "other",
    [
        pipe((0, 0.3, 0), (10, 0.3, 0)),
        pipe((0, 0.26, 0), (10, 0.26, 0)),
        pipe((10, 0, 0), (20, 0, 0)),
        pipe((9.8, 0, 0), (20, 0, 0)),
        pipe((9.85, 0, 0.013), (20, 0, 0.013), bare=33.7),
        pipe((9.95, 0.15, 0), (20, 0.15, 0)),
        pipe((10, 0, 0), (20, 0, 0.3)),
        pipe((5, 0.15, 0), (5.003, 0.15, 0)),
        pipe((5, 0, 0), (5, 3, 0)),
        pipe((5, 0, 0), (8, 3, 0)),
        pipe((5, -1, 0.1), (5, 1, 0.1)),
    ],
    ids=[
        "apart",
        "just",
        "continued",
        "socket",
        "reducer",
        "offset",
        "kink",
        "remnant",
        "branch",
        "oblique",
        "crossing",
    ],
)
def test_no_finding(other):
    assert found(MAIN, other) == []


def test_risers_in_national_coordinates_come_worst_first():
    x, y = 2_683_000, 1_248_000
    risers = [pipe((x + dx, y, 400), (x + dx, y, 403)) for dx in (0, 0.2, 0.35)]
    assert found(*risers) == [(1, 2, 3, -10), (0, 1, 3, 40)]
    assert found(*risers, clearance_mm=0) == [(1, 2, 3, -10)]
    assert close_pairs(risers, 100).pairs[1][4:] == (200, (x + 0.1, y, 401.5))


def test_a_pipe_that_turns_back_lies_beside_itself_and_bare_pipes_are_not_compared():
    assert found(pipe((0, 0, 0), (2, 0, 0), (2, 0.2, 0), (0, 0.2, 0))) == [(0, 0, 2, 40)]
    assert found(*(pipe((0, y, 0), (2, y, 0), finished=60.3) for y in (0, 0.1))) == []


def test_what_has_no_shape_is_named():
    point, far = pipe((1, 1, 1), (1, 1, 1)), pipe((0, 0, 0), (1e300, 0, 0))
    runs = [Run([], 60, 160), MAIN, point, far, MAIN._replace(bare_mm=0, finished_mm=0)]
    assert close_pairs(runs, 100) == ([], [0, 2, 3, 4], [])
    assert close_pairs([], 100) == ([], [], [])


def test_a_heap_is_named_and_the_rest_still_checked():
    heap = [pipe((0, 50, 0), (2, 50, 0))] * 5000
    result = close_pairs([MAIN, pipe((0, 0.2, 0), (10, 0.2, 0)), *heap], 100)
    assert [pair[:2] for pair in result.pairs] == [(0, 1)]
    assert result.crowded == list(range(2, 5002))


def test_past_the_most_findings_none_is_lost_without_a_word(monkeypatch):
    monkeypatch.setattr(clearance, "MOST_CLOSE_PIECES", 10)
    result = close_pairs([pipe((0, n / 5, 0), (3, n / 5, 0)) for n in range(400)], 100)
    missed = set(range(399)) - {pair.first for pair in result.pairs}
    assert missed
    assert all({n, n + 1} & set(result.crowded) for n in missed)


def sampled(one, other):
    """Length and gap, from points along the shorter pipe; None if they are not parallel."""
    (a, b), (c, d) = sorted(
        (np.array(r.axis_m[0]) for r in (one, other)), key=lambda e: math.dist(*e)
    )
    axis = (d - c) / math.dist(c, d)
    if abs((b - a) @ axis) < math.cos(math.radians(5)) * math.dist(a, b):
        return None
    points = np.linspace(a, b, 1001) - c
    gaps = 1000 * np.linalg.norm(np.cross(points, axis), axis=1)
    gaps -= (one.finished_mm + other.finished_mm) / 2
    close = (points @ axis >= 0) & (points @ axis <= math.dist(c, d)) & (gaps < 99.5)
    return (close.mean() * math.dist(a, b), gaps[close].min()) if close.any() else None


@pytest.mark.parametrize("seed", range(3))
def test_the_index_finds_what_comparing_all_pairs_finds(seed):
    chance, runs = np.random.default_rng(seed), []
    turn = Rotation.from_rotvec(chance.normal(size=3)).as_matrix()
    for _ in range(70):
        middle = chance.uniform(0, (5, 1.2, 1.2))
        along = np.eye(3)[chance.choice(3, p=(0.8, 0.1, 0.1))] + chance.normal(0, 0.02, 3)
        half = along * chance.choice((0.1, 0.5, 3)) * chance.choice((-1, 1))
        ends = np.array([middle - half, middle + half]) @ turn + 10.0 ** (3 * seed)
        runs.append(pipe(*ends.tolist(), bare=0.01, finished=chance.choice((40, 160, 500))))
    pairs = {pair[:2]: pair for pair in close_pairs(runs, 100).pairs}
    assert len(pairs) > 50
    for key in combinations(range(len(runs)), 2):
        length_m, gap_mm = sampled(*(runs[n] for n in key)) or (0, None)
        # The points are up to 6 mm apart.
        if key in pairs:
            assert pairs[key].length_m == pytest.approx(length_m, abs=0.013)
            assert pairs[key].gap_mm == pytest.approx(gap_mm, abs=1.1)
        else:
            assert length_m < 0.1 + 0.013
