"""The array core against a plain loop of ht and brentq, on 10,000 different diameters."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from fluids.constants import sigma
from ht import R_cylinder, q_rad
from scipy.optimize import brentq

from app.catalog.catalog import builtin_catalog
from app.sizing.model import Section
from app.sizing.section.grid import compute
from app.sizing.section.step1_basis import resolve
from benchmarks.common import Figure, seconds

AIR_C, RH, MEDIUM_C, SD_M, EMISSIVITY = 24.0, 70.0, -8.0, 100.0, 0.9
GUIDE_SIGMA = 5.67e-8 / sigma
"""The guide rounds the radiation constant."""
SIZES_M = (0.03, 0.04, 0.05, 0.06, 0.08, 0.1, 0.12)


def _pressure(celsius: float) -> float:
    a, b = (17.269, 237.3) if celsius >= 0 else (21.875, 265.5)
    return 610.5 * math.exp(a * celsius / (b + celsius))


def _conductivity(first_c: float, second_c: float) -> float:
    return 0.027 * math.exp(0.0026 * (first_c + second_c) / 2) + 0.003


def _h(factor: float, surface_c: float, diameter: float) -> float:
    drop = AIR_C - surface_c
    return (
        factor * (drop / diameter) ** 0.25
        + q_rad(EMISSIVITY * GUIDE_SIGMA, AIR_C + 273.15, surface_c + 273.15) / drop
    )


def _one(d: float, s: float, dew_c: float) -> tuple[float, float, float]:
    """Condensation limit, moisture limit and heat gain of one pipe in one thickness."""
    outer = d + 2 * s
    flow = (AIR_C - dew_c) * _h(1.125, dew_c, outer + 0.002) * math.pi * (outer + 0.002)

    def condensation(medium_c: float) -> float:
        return medium_c - AIR_C + flow * R_cylinder(d, outer, _conductivity(medium_c, dew_c), 1)

    vapour_r = (0.9 * SD_M / (math.pi * (outer + 0.002)) + R_cylinder(d, outer, 1 / 55, 1)) / 0.67

    def moisture(medium_c: float) -> float:
        drive = _pressure(dew_c) - _pressure(medium_c)
        return 8.76 * drive / vapour_r / (1000 * math.pi * s * (d + s)) - 3

    def leaving(surface_c: float) -> float:
        return _h(1.5, surface_c, outer) * math.pi * outer * (AIR_C - surface_c)

    def balance(surface_c: float) -> float:
        layer = R_cylinder(d, outer, _conductivity(MEDIUM_C, surface_c), 1)
        return (surface_c - MEDIUM_C) / layer - leaving(surface_c)

    dry_c = (
        brentq(condensation, -273.15, AIR_C, xtol=1e-6) if condensation(-273.15) < 0 else -273.15
    )
    sound_c = brentq(moisture, -250, dew_c, xtol=1e-6) if moisture(-250) > 0 else -math.inf
    bridges = (AIR_C - MEDIUM_C) * math.pi * _h(1.5, MEDIUM_C, d) * d * 0.002
    return dry_c, sound_c, leaving(brentq(balance, MEDIUM_C, AIR_C - 1e-6, xtol=1e-6)) + bridges


def _loop(diameters_mm: list[float]) -> list[list[tuple[float, float, float]]]:
    dew_c = brentq(lambda c: _pressure(c) - RH / 100 * _pressure(AIR_C), -50, AIR_C)
    return [[_one(d / 1000, s, dew_c) for s in SIZES_M] for d in diameters_mm]


def measure(folder: Path) -> Iterator[Figure]:
    diameters = np.random.default_rng(1).uniform(15, 400, 10_000)
    section = Section(name="Bench", ambient_c=AIR_C, rh_percent=RH, medium_c=MEDIUM_C)
    basis = resolve(section, builtin_catalog())
    looped: list[list[tuple[float, float, float]]] = []
    plain = seconds(lambda: looped.extend(_loop(diameters.tolist())))
    ours = min(seconds(lambda: compute(basis, diameters)) for _ in range(3))

    grid, (dry_c, sound_c, gain) = compute(basis, diameters), np.moveaxis(looped, 2, 0)
    np.testing.assert_allclose(grid.protection.condensation.medium_c, dry_c, atol=1e-3)
    np.testing.assert_allclose(grid.protection.moisture_limit_c, sound_c, atol=1e-3)
    np.testing.assert_allclose(grid.gain.total_w_m, gain, rtol=1e-4)
    assert (grid.protection.suffices == (np.ceil(np.maximum(dry_c, sound_c)) <= MEDIUM_C)).all()
    detail = f"{plain:.2f} s against {1000 * ours:.0f} ms"
    yield Figure("plain loop / array core, 10,000 pipes", plain / ours, 30, detail, at_least=True)
