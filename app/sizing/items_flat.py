"""Step 2 and the heat gain of a flat surface. Arrays have one entry for each size sold."""

from dataclasses import dataclass


@dataclass(frozen=True)
class FlatSurface:
    protection_mm: float | None
