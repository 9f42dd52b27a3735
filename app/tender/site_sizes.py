"""The site list by size: what to order, and how far apart to lay the pipes."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from app.sizing.section.pipe_results import SizedPipe
from app.sizing.section.results import SizedSection
from app.sizing.section.step1_basis import Basis
from app.tender.positions import positions
from app.tender.site_entries import (
    Shell,
    boards,
    counted,
    pipe_length_m,
    pipe_shells,
    pipe_size_label,
)
from app.text.words import Words


class Order(NamedTuple):
    """What is needed of one size, net. Tubes and shells have no area, boards no length."""

    shell: Shell
    length_m: Decimal | None
    area_m2: float | None


class PipeSize(NamedTuple):
    """One diameter in one thickness."""

    label: str
    thickness_mm: float
    finished_mm: int
    to_wall_mm: int
    between_axes_mm: int
    length_m: Decimal
    fittings: str


def to_wall_mm(finished_mm: float, clearance_mm: float) -> int:
    """From the pipe's axis to a wall or a ceiling, rounded up."""
    return math.ceil(round(finished_mm / 2 + clearance_mm, 6))


def between_axes_mm(first_mm: float, second_mm: float, clearance_mm: float) -> int:
    """Between two pipes of these finished diameters, rounded up."""
    return math.ceil(round((first_mm + second_mm) / 2 + clearance_mm, 6))


def system_orders(members: Sequence[SizedSection]) -> Iterator[Order]:
    lengths_m: dict[Shell, Decimal] = defaultdict(Decimal)
    boards_m2: dict[Shell, float] = defaultdict(float)
    for member in members:
        for pipe in member.pipes:
            if pipe.thickness_mm and (length_m := pipe_length_m(pipe)):
                for shell in pipe_shells(member.basis, pipe.outer_diameter_mm, pipe.thickness_mm):
                    lengths_m[shell] += length_m
        for item in member.items:
            for board in boards(member.basis, item.thickness_mm) if item.thickness_mm else ():
                boards_m2[board] += item.area_m2
    for shell in sorted(lengths_m, key=lambda one: (one.inner_mm, one.thickness_mm)):
        girth_m = math.pi * ((shell.inner_mm or 0) + 2 * shell.thickness_mm) / 1000
        area_m2 = _up(girth_m * float(lengths_m[shell])) if shell.form == "sheet" else None
        yield Order(shell, lengths_m[shell], area_m2)
    yield from (Order(board, None, _up(boards_m2[board])) for board in sorted(boards_m2))


def _up(area_m2: float) -> float:
    return math.ceil(round(10 * area_m2, 6)) / 10


def pipe_sizes(
    basis: Basis, members: Mapping[int, SizedSection], clearance_mm: float, t: Words
) -> Iterator[PipeSize]:
    """The fittings are the tender's, which also counts supports from a spacing."""
    pipes = {n: [p for p in one.pipes if p.thickness_mm] for n, one in members.items()}
    spacings_m = {n: one.section.support_spacing_m for n, one in members.items()}
    counts: dict[object, dict[str, int]] = defaultdict(dict)
    for position in positions("", "", basis, pipes, {}, {}, t, spacings_m):
        if (size := position.size) and position.unit == "piece":
            counts[size.outer_diameter_mm, size.thickness_mm][position.kind] = int(
                position.quantity
            )
    equal: dict[tuple[float, float], list[SizedPipe]] = defaultdict(list)
    for sized in (pipe for listed in pipes.values() for pipe in listed):
        equal[sized.outer_diameter_mm, sized.thickness_mm or 0].append(sized)
    for (diameter_mm, thickness_mm), alike in sorted(equal.items()):
        finished_mm = max(sized.finished_diameter_mm or 0 for sized in alike)
        yield PipeSize(
            label=pipe_size_label(next((one for one in alike if one.pipe.dn), alike[0]), t),
            thickness_mm=basis.material.wall_mm(thickness_mm, diameter_mm),
            finished_mm=finished_mm,
            to_wall_mm=to_wall_mm(finished_mm, clearance_mm),
            between_axes_mm=between_axes_mm(finished_mm, finished_mm, clearance_mm),
            length_m=sum(map(pipe_length_m, alike), Decimal(0)),
            fittings=", ".join(counted(counts[diameter_mm, thickness_mm], t)),
        )
