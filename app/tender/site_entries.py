"""The rows of the site list: each pipe and item with its build-up from the inside out."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, NamedTuple, TypeAlias

from app.sizing.fittings import FITTINGS
from app.sizing.model import Section
from app.sizing.section.items.results import SizedItem
from app.sizing.section.pipe_results import SizedPipe
from app.sizing.section.results import SizedSection
from app.sizing.section.step1_basis import Basis
from app.tender.description import filled
from app.tender.positions import quantities
from app.tender.specification import Specification, material_name
from app.text.words import Words

SHEETS_FROM_MM = 170
"""An assumption, and printed as one: that of the catalogue's example of a tube series."""

Form: TypeAlias = Literal["shell", "tube", "sheet", "board"]


class Shell(NamedTuple):
    """One layer of insulation."""

    form: Form
    thickness_mm: float
    inner_mm: float | None = None
    """None for a board."""


class Layer(NamedTuple):
    kind: Literal["bedding", "insulation", "barrier", "protective", "jacket"]
    name: str
    thickness_mm: float | None
    """None for the insulation, which goes by pipe, and where the bidder states it."""


@dataclass(frozen=True)
class Entry:
    """A pipe, a duct, a vessel or a flat surface."""

    tag: str
    size: str
    quantity: Decimal
    unit: Literal["m", "m2"]
    fittings: Mapping[str, int]
    remark: str
    """Its fittings and its direction in words, or an item's finished dimensions."""
    shells: tuple[Shell, ...] = ()
    """From the inside. Empty without a thickness."""
    build_up: str = ""
    finished_mm: float | None = None
    problem: str = ""
    """Why it has no thickness."""
    vertical: bool = False


@dataclass(frozen=True)
class Run:
    """A section's entries, in their room."""

    room: str
    system: str
    """The number of its system in the tender."""
    title: str
    detail: str
    entries: tuple[Entry, ...]


def pipe_shells(basis: Basis, diameter_mm: float, thickness_mm: float) -> tuple[Shell, ...]:
    """From the inside. A second layer sits on the first, and so is wider by twice its wall."""
    material, inner_mm = basis.material, basis.shell_inner_mm(diameter_mm)
    walls_mm = material.layers_mm(thickness_mm)
    if len(walls_mm) == 1:
        walls_mm = (material.wall_mm(thickness_mm, diameter_mm),)
    shells = []
    for wall_mm in walls_mm:
        flexible: Form = "tube" if inner_mm < SHEETS_FROM_MM else "sheet"
        shells.append(Shell(flexible if material.is_glued else "shell", wall_mm, inner_mm))
        inner_mm = round(inner_mm + 2 * wall_mm, 6)
    return tuple(shells)


def boards(basis: Basis, thickness_mm: float) -> tuple[Shell, ...]:
    return tuple(Shell("board", mm) for mm in basis.material.layers_mm(thickness_mm))


def system_layers(basis: Basis, specification: Specification, t: Words) -> Iterator[Layer]:
    texts, section = filled(specification, basis, t), basis.section

    def named(field: str) -> str:
        return "" if texts[field] == t("spec.by_bidder") else texts[field]

    if basis.bedding_mm:
        yield Layer("bedding", named("bedding_material"), basis.bedding_mm)
    product = (material_name(basis, t), named("insulation_product"))
    yield Layer("insulation", ", ".join(filter(None, product)), None)
    if basis.barrier.kind != "none":
        barrier = (named("barrier_material"), t("drawing.sd", sd=basis.barrier.nominal_sd_m))
        yield Layer("barrier", ", ".join(filter(None, barrier)), basis.barrier_mm)
    if basis.has_protective_layer:
        yield Layer("protective", named("protective_layer_material"), section.protective_layer_mm)
    if basis.jacket.kind != "none":
        yield Layer("jacket", named("jacket_material"), section.jacket_mm)


def uncounted_layers(layers: Sequence[Layer], t: Words) -> str:
    outer = (layer for layer in layers if layer.kind in ("protective", "jacket"))
    names = [t(f"drawing.layer.{layer.kind}") for layer in outer if not layer.thickness_mm]
    return t("site.uncounted", layers=names) if names else ""


def _build_up(layers: Sequence[Layer], shells: Sequence[Shell], t: Words) -> str:
    parts = []
    for layer in layers:
        if layer.kind == "insulation":
            parts += [t(f"site.shell.{one.form}", mm=one.thickness_mm) for one in shells]
        else:
            parts.append(t(f"drawing.layer.{layer.kind}"))
    return "\u00a0› ".join(parts)


def counted(fittings: Mapping[str, int], t: Words) -> list[str]:
    return [t(f"site.count.{name}", n=fittings[name]) for name in FITTINGS if fittings.get(name)]


def pipe_length_m(sized: SizedPipe) -> Decimal:
    return quantities(sized.pipe).get(
        "vertical" if sized.pipe.vertical else "horizontal", Decimal(0)
    )


def pipe_size_label(sized: SizedPipe, t: Words) -> str:
    diameter = t("size.diameter", diameter=sized.outer_diameter_mm)
    return f"{t.value(sized.size_label)}, {diameter}" if sized.pipe.dn else diameter


def _pipe_entry(
    sized: SizedPipe, row: int, basis: Basis, layers: Sequence[Layer], t: Words
) -> Entry:
    pipe, thickness_mm = sized.pipe, sized.thickness_mm
    fittings = {name: getattr(pipe, name) for name in FITTINGS if getattr(pipe, name)}
    shells = pipe_shells(basis, sized.outer_diameter_mm, thickness_mm) if thickness_mm else ()
    causes = (notice.message for notice in sized.notices if notice.level == "blocking")
    return Entry(
        tag=pipe.tag or t("tender.row", row=str(row)),
        size=pipe_size_label(sized, t),
        quantity=pipe_length_m(sized),
        unit="m",
        fittings=fittings,
        vertical=pipe.vertical,
        remark=", ".join([t("site.vertical")] * pipe.vertical + counted(fittings, t)),
        shells=shells,
        build_up=_build_up(layers, shells, t) if shells else "",
        finished_mm=sized.finished_diameter_mm if shells else None,
        problem="" if shells else t.value(next(causes, sized.why)),
    )


def _item_entry(sized: SizedItem, basis: Basis, layers: Sequence[Layer], t: Words) -> Entry:
    tag, size = t.value(sized.label), t.value(sized.size_label)
    if sized.thickness_mm is None:
        return Entry(tag, size, Decimal(0), "m2", {}, "", problem=t.value(sized.cause))
    shells, given = boards(basis, sized.thickness_mm), sized.item.dimensions
    finished = {k: math.ceil(v + 2 * sized.build_up_mm) for k, v in given.items() if "_mm" in k}
    return Entry(
        tag=tag,
        size=size,
        quantity=Decimal(str(round(sized.area_m2, 6))),
        unit="m2",
        fittings={},
        remark=t("site.finished_duct", **finished) if "width_mm" in finished else "",
        shells=shells,
        build_up=_build_up(layers, shells, t),
        finished_mm=finished.get("outer_diameter_mm"),
    )


def _title(section: Section) -> str:
    """Its plant and its name, without the room that it stands under."""
    name = section.name.removesuffix(f", {section.room}")
    return name if section.system in name else f"{section.system}, {name}"


def section_run(
    member: SizedSection, number: str, title: str, layers: Sequence[Layer], t: Words
) -> Run:
    basis, section = member.basis, member.section
    entries = [_pipe_entry(p, row, basis, layers, t) for row, p in enumerate(member.pipes, 1)]
    entries += [_item_entry(item, basis, layers, t) for item in member.items]
    detail = [t("site.system", number=number, title=title)]
    detail.append(t("site.medium", c=section.medium_c))
    if section.support_spacing_m and member.pipes:
        detail.append(t("site.supports", m=section.support_spacing_m))
    room = section.room or t("site.no_room")
    return Run(room, number, _title(section), " · ".join(detail), tuple(entries))
