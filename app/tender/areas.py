"""Ducts, vessels and flat surfaces to positions in m², equal ones added up."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from app.sizing.model import DIMENSIONS, Item
from app.sizing.section.items.results import SizedItem
from app.sizing.section.step1_basis import Basis
from app.tender.model import Position, Size
from app.text.words import Words

Clauses = dict[str, dict[str, bool]]


def _profile(item: Item) -> tuple[float, ...]:
    """The dimensions that a price depends on: a duct's cross-section, all of a vessel's."""
    if item.shape == "vessel":
        return tuple(item.dimensions.values())
    return tuple(sorted((v for k, v in item.dimensions.items() if k.endswith("_mm")), reverse=True))


def area_positions(
    number: str, key: str, basis: Basis, items: Mapping[int, Sequence[SizedItem]], t: Words
) -> Iterator[Position]:
    """One system's, unnumbered, each rounded up to a whole m². `items` go by section number."""
    equal: dict[tuple[int, tuple[float, ...], float], list[tuple[int, SizedItem]]]
    equal = defaultdict(list)
    for section, members in items.items():
        for sized in members:
            assert sized.thickness_mm is not None
            place = list(DIMENSIONS).index(sized.item.shape)
            equal[place, _profile(sized.item), sized.thickness_mm].append((section, sized))
    for (_, profile, thickness_mm), group in sorted(equal.items()):
        shape = group[0][1].item.shape
        name = t(f"tender.area.name.{shape}", **dict(zip("ab", profile, strict=False)))
        title = t("tender.area.title", name=name, thickness=thickness_mm)
        size = _size(basis, title, thickness_mm, group, t)
        work = t(f"tender.work.{shape}", system=number)
        measures = "x".join(f"{value:.12g}" for value in (*profile, thickness_mm))
        yield Position(
            number="",
            key=f"{key}/{measures}/{shape}",
            kind=shape,
            size=size,
            label=t(f"tender.kind.{shape}"),
            short_text=title,
            long_text=f"{work}\n{size.title}\n{size.detail}\n{size.where}",
            quantity=Decimal(math.ceil(round(sum(sized.area_m2 for _, sized in group), 6))),
            unit="m2",
        )


def _size(
    basis: Basis, title: str, thickness_mm: float, group: list[tuple[int, SizedItem]], t: Words
) -> Size:
    layers_mm, items = basis.material.layers_mm(thickness_mm), [sized.item for _, sized in group]
    detail = t(
        f"tender.area.detail.{items[0].shape}",
        layers=t(f"tender.size.layers.{len(layers_mm)}", mm=" + ".join(map(t.number, layers_mm))),
        pieces=sum(item.count for item in items),
        length=sum(item.count * item.dimensions.get("length_m", 0) for item in items),
    )
    sections = sorted({section for section, _ in group})
    where = t("tender.sections", numbers=sections, n=len(sections))
    return Size(None, thickness_mm, title, detail, where)


def with_area_clauses(clauses: Clauses, items: Sequence[SizedItem]) -> Clauses:
    """The conditions of a system's pipes, with those that its items add."""
    shapes = {sized.item.shape for sized in items}
    added = {
        "bid": {"measuring_area": bool(shapes), "measuring_vessel": "vessel" in shapes},
        "insulation": {"boards": bool(shapes)},
    }
    return {chapter: codes | added.get(chapter, {}) for chapter, codes in clauses.items()}
