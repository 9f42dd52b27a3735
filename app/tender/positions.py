"""Pipes to positions: by diameter and thickness, equal ones added up."""

import hashlib
import math
import textwrap
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import ROUND_HALF_UP, Decimal
from types import MappingProxyType

from app.sizing.fittings import FITTINGS, SUPPORTS
from app.sizing.model import Pipe
from app.sizing.section.items.results import SizedItem
from app.sizing.section.pipe_results import SizedPipe
from app.sizing.section.step1_basis import Basis
from app.tender.areas import area_positions
from app.tender.model import Position, Size
from app.text.words import Words

_RUNS = ("horizontal", "vertical")
_MILLIMETRE = Decimal("0.001")
_SHORT_TEXT = 70
"""Characters that tendering software shows of a short text."""


def shortened(text: str, most: int = _SHORT_TEXT) -> str:
    """Cut between words, since half a number would be another number."""
    return text if len(text) <= most else textwrap.wrap(text, most - 1)[0] + "…"


def quantities(pipe: Pipe) -> dict[str, Decimal]:
    """What there is to insulate, by kind of position. Lengths count to the millimetre."""
    length_m = Decimal(str(pipe.length_m)).quantize(_MILLIMETRE, ROUND_HALF_UP)
    found = {_RUNS[pipe.vertical]: length_m} | {f: Decimal(getattr(pipe, f)) for f in FITTINGS}
    return {kind: quantity for kind, quantity in found.items() if quantity}


def positions(
    number: str,
    key: str,
    basis: Basis,
    pipes: Mapping[int, Sequence[SizedPipe]],
    items: Mapping[int, Sequence[SizedItem]],
    services: Mapping[str, int],
    t: Words,
    spacings_m: Mapping[int, float | None] = MappingProxyType({}),
) -> tuple[Position, ...]:
    """One system's, unnumbered.

    Pipes, items and the spacings of supports go by section; `services` counts sums by text.
    """
    return (
        *_pipework(number, key, basis, pipes, spacings_m, t),
        *area_positions(number, key, basis, items, t),
        *_services(key, services),
    )


def _spaced_supports(
    pipes: Sequence[tuple[int, Pipe]], spacings_m: Mapping[int, float | None]
) -> Iterator[tuple[str, Decimal]]:
    """Each pipe's share. A section's pipes of one size are rounded up together.

    Rounded one by one, a model's short segments would each get a support.
    """
    run_m: dict[int, Decimal] = defaultdict(Decimal)
    for section, pipe in pipes:
        if spacings_m.get(section) and not pipe.pipe_supports:
            spacing_m = Decimal(str(spacings_m[section]))
            before = math.ceil(run_m[section] / spacing_m)
            run_m[section] += quantities(pipe).get(_RUNS[pipe.vertical], 0)
            if run_m[section]:
                yield pipe.id, Decimal(math.ceil(run_m[section] / spacing_m) - before)


def _pipework(
    number: str,
    key: str,
    basis: Basis,
    pipes: Mapping[int, Sequence[SizedPipe]],
    spacings_m: Mapping[int, float | None],
    t: Words,
) -> Iterator[Position]:
    by_size: dict[tuple[float, float], list[tuple[int, Pipe]]] = defaultdict(list)
    for section, members in pipes.items():
        for sized in members:
            assert sized.thickness_mm is not None
            by_size[sized.outer_diameter_mm, sized.thickness_mm].append((section, sized.pipe))
    for (diameter_mm, thickness_mm), equal in sorted(by_size.items()):
        size = _size(basis, diameter_mm, thickness_mm, equal, t)
        shares: dict[str, list[tuple[str, Decimal]]] = {kind: [] for kind in _RUNS + FITTINGS}
        for _, pipe in equal:
            for kind, quantity in quantities(pipe).items():
                shares[kind].append((pipe.id, quantity))
        shares[SUPPORTS] += _spaced_supports(equal, spacings_m)
        for kind, parts in shares.items():
            if not parts:
                continue
            label, work = t(f"tender.kind.{kind}"), t(f"tender.work.{kind}", system=number)
            yield Position(
                number="",
                key=f"{key}/{diameter_mm:.12g}x{thickness_mm:.12g}/{kind}",
                kind=kind,
                size=size,
                label=label,
                short_text=t("tender.short", kind=label, diameter=diameter_mm, mm=thickness_mm),
                long_text=f"{work}\n{size.title}\n{size.detail}\n{size.where}",
                quantity=sum((quantity for _, quantity in parts), Decimal(0)),
                unit="m" if kind in _RUNS else "piece",
                pipe_ids=tuple(pipe_id for pipe_id, _ in parts),
            )


def _size(
    basis: Basis,
    diameter_mm: float,
    thickness_mm: float,
    pipes: Sequence[tuple[int, Pipe]],
    t: Words,
) -> Size:
    title = t("tender.size", diameter=diameter_mm, thickness=thickness_mm)
    if dns := sorted({pipe.dn for _, pipe in pipes if pipe.dn}):
        title = f"{t('size.dn', dn='/'.join(map(str, dns)))}, {title}"
    layers_mm = basis.material.layers_mm(thickness_mm)
    detail = t(
        "tender.size.detail",
        layers=t(f"tender.size.layers.{len(layers_mm)}", mm=" + ".join(map(t.number, layers_mm))),
        inner=basis.shell_inner_mm(diameter_mm),
        finished=basis.finished_diameter_mm(diameter_mm, thickness_mm),
    )
    sections = sorted({section for section, _ in pipes})
    where = t("tender.sections", numbers=sections, n=len(sections))
    return Size(diameter_mm, thickness_mm, title, detail, where)


def _services(key: str, services: Mapping[str, int]) -> Iterator[Position]:
    for text, count in services.items():
        yield Position(
            number="",
            key=f"{key}/service/{hashlib.sha256(text.encode()).hexdigest()[:12]}",
            kind="service",
            size=None,
            label=text,
            short_text=shortened(text),
            long_text=text,
            quantity=Decimal(count),
            unit="lump_sum",
        )
