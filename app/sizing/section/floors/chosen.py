"""The requirements that a section has switched on, and the floors that they set."""

from collections.abc import Iterable, Iterator

from app.catalog.entries import PipeSize
from app.sizing.common.notices import Notice, blocking
from app.sizing.common.sizes import first_size, optional
from app.sizing.model import Pipe
from app.sizing.section.floors.changeover import WarmSeason
from app.sizing.section.floors.floor import Bare, Floor, Requirement
from app.sizing.section.floors.heat import LargestChange, LargestHeatFlow, SurfaceTemperature
from app.sizing.section.floors.rules import FrostFloor, LegalFloor
from app.sizing.section.grid import Grid
from app.sizing.section.step1_basis import Basis
from app.text.words import Message

REQUIREMENTS: tuple[type[Requirement], ...] = (
    LegalFloor,
    WarmSeason,
    FrostFloor,
    SurfaceTemperature,
    LargestHeatFlow,
    LargestChange,
)
REQUIREMENT_FIELDS = tuple(name for kind in REQUIREMENTS for name in (*kind.fields, *kind.options))


def requirements(basis: Basis) -> tuple[Requirement, ...]:
    return tuple(kind(basis) for kind in REQUIREMENTS if kind.applies(basis))


def _rows(basis: Basis, grid: Grid, measured: Iterable[tuple[Pipe, float]]) -> Iterator[Bare]:
    sizes: dict[float, list[PipeSize | None]] = {}
    for key, mm in {(pipe.series, mm) for pipe, mm in measured}:
        series = basis.catalog.series.get(key)
        sizes.setdefault(mm, []).append(series.by_diameter(mm) if series else None)
    for mm in grid.diameters_mm.tolist():
        bores = [mm - 2 * size.wall_mm for size in sizes[mm] if size and size.wall_mm]
        dns = [size.dn for size in sizes[mm] if size and size.dn]
        count = len(sizes[mm])
        bore_mm = (min(bores), max(bores)) if len(bores) == count else None
        yield Bare(mm, bore_mm, max(dns) if len(dns) == count else None)


def floors_by_row(
    chosen: tuple[Requirement, ...], grid: Grid, measured: Iterable[tuple[Pipe, float]]
) -> list[tuple[Floor, ...]]:
    """`measured` holds each pipe with its outer diameter."""
    if not (chosen and len(grid.diameters_mm)):
        return [()] * len(grid.diameters_mm)
    basis = chosen[0].basis
    rows = tuple(_rows(basis, grid, measured))
    columns = []
    for one in chosen:
        found: Iterable[float | None] = [None] * len(rows)
        if not one.missing:
            flags = one.suffices(rows, grid.gain.total_w_m)
            found = map(optional, first_size(basis.sizes_mm, flags))
        columns.append([Floor(one, bare, mm) for bare, mm in zip(rows, found, strict=True)])
    return list(zip(*columns, strict=True))


def floor_notices(floor: Floor) -> Iterator[Notice]:
    requirement = floor.requirement
    if requirement.missing:
        fields = tuple(Message(f"field.{name}") for name in requirement.missing)
        yield blocking("floor_incomplete", name=requirement.name, fields=fields)
        return
    if floor.thickness_mm is None:
        thickest = requirement.basis.sizes_mm[-1]
        yield blocking("floor_unmet", requirement=floor.text, thickest=thickest)
    yield from requirement.notices(floor.bare)
