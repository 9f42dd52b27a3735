"""An insulation system in the numbered items of Kälte-Dämmsystem mit PIR-Dämmschalen, §3.3."""

import re
from collections.abc import Iterator, Sequence
from typing import get_args

from app.catalog.entries import PipeMaterial
from app.sizing.section.items.results import SizedItem
from app.sizing.section.pipe_results import SizedPipe
from app.sizing.section.step1_basis import Basis
from app.tender.conductivity import demanded_conductivity
from app.tender.model import Block, Item
from app.tender.specification import Specification, default_texts, material_name, without_example
from app.text.words import Words

_PLACE_ITEMS = {
    "5.02": ("visible",),
    "5.03": ("ceiling",),
    "5.04": ("cavity",),
    "5.05": ("walk_in_duct", "closed_duct"),
    "5.06": ("outdoors",),
}
_HEIGHT = r"\d\d?(?:[.,]\d+)?"
_BARE_HEIGHT = re.compile(
    rf"(?:bis|up to|über|over|ca\.|max\.|[<>≤≥])? ?{_HEIGHT}(?: ?(?:[-–]|bis|to) ?{_HEIGHT})?"
)


def in_metres(height: str) -> str:
    """A working height that was typed without its unit."""
    return f"{height} m" if _BARE_HEIGHT.fullmatch(height) else height


def lines(text: str) -> tuple[str, ...]:
    """The lines that say something, each with single spaces."""
    return tuple(" ".join(words) for line in text.splitlines() if (words := line.split()))


def filled(specification: Specification, basis: Basis, t: Words) -> dict[str, str]:
    """The text of every field: the planner's, or else the default."""
    texts = {
        name: "\n".join(lines(getattr(specification, name))) or default
        for name, default in default_texts(basis, t).items()
    }
    return texts | {"working_height": in_metres(texts["working_height"])}


def blocks(
    basis: Basis,
    texts: dict[str, str],
    pipes: Sequence[SizedPipe],
    t: Words,
    items: Sequence[SizedItem] = (),
) -> tuple[Block, ...]:
    """Blocks 1 to 6. Without pipes and items they say only what makes two systems the same."""
    writer = _Writer(basis, texts, pipes, items, t)
    parts = (
        writer.insulation(),
        writer.barrier(),
        writer.jacket(),
        writer.ancillary_work(),
        writer.installation(),
        writer.services(),
    )
    return tuple(Block(n, t(f"spec.block.{n}"), tuple(part)) for n, part in enumerate(parts, 1))


class _Writer:
    def __init__(
        self,
        basis: Basis,
        texts: dict[str, str],
        pipes: Sequence[SizedPipe],
        items: Sequence[SizedItem],
        t: Words,
    ) -> None:
        self.basis, self.texts, self.pipes, self.t = basis, texts, pipes, t
        self.bidder, self.void = t("spec.by_bidder"), t("spec.not_applicable")
        thicknesses_mm = {p.thickness_mm for p in pipes} | {i.thickness_mm for i in items}
        self.thicknesses_mm = sorted(mm for mm in thicknesses_mm if mm)

    def item(self, number: str, label: str, value: str) -> Item:
        return Item(number, self.t(f"tender.item.{label}"), None if value == self.bidder else value)

    def field(self, number: str, label: str, name: str) -> Item:
        return self.item(number, label, self.texts[name])

    def millimetres(self, value_mm: float | None) -> str:
        return self.t("tender.mm", value=value_mm) if value_mm else self.bidder

    def listed(self, values: Sequence[object], unit: str = "") -> str:
        """With semicolons, since a value may hold a decimal comma."""
        return "; ".join(map(self.t.value, values)) + unit if values else self.void

    def fire(self, number: str, layer: str) -> Iterator[Item]:
        yield self.field(number, "bkz", f"{layer}_bkz")
        yield self.field(f"{number}.1", "fire_class", f"{layer}_fire_class")

    def extra(self, name: str, pattern: str, first: int) -> Iterator[Item]:
        """The guide's "ff."."""
        for number, line in enumerate(lines(self.texts[name]), first):
            yield self.item(pattern.format(number), "extra", line)

    def insulation(self) -> Iterator[Item]:
        t, material = self.t, self.basis.material
        label, conductivity = demanded_conductivity(material, t)
        dns = sorted({p.pipe.dn for p in self.pipes if p.pipe.dn})
        diameters_mm = sorted({p.outer_diameter_mm for p in self.pipes})
        yield self.item("1.00", "material", material_name(self.basis, t))
        yield self.item("1.01", label, conductivity)
        yield self.field("1.02", "closed_cells", "closed_cells")
        yield from self.fire("1.03", "insulation")
        yield self.item("1.04", "dn", self.listed([str(dn) for dn in dns]))
        if pipe_materials := self.pipe_materials():
            yield self.item("1.04.1", "pipe_material", self.listed(pipe_materials))
        yield self.item("1.05", "diameter", self.listed(diameters_mm, "\u00a0mm"))
        yield self.item("1.06", "insulation_mm", self.listed(self.thicknesses_mm, "\u00a0mm"))
        yield self.field("1.07", "fixing", "fixing")
        yield self.field("1.08", "product", "insulation_product")
        # PIR's μ is a value fitted to the guide's tables, and nothing to demand of a product.
        demands_mu = material.mu is not None and not material.needs_barrier
        if demands_mu:
            yield self.item("1.09", "mu", t("tender.at_least", value=material.mu))
        yield from self.extra("insulation_extra", "1.{:02}", 10 if demands_mu else 9)

    def pipe_materials(self) -> list[str]:
        series = (self.basis.catalog.series.get(sized.pipe.series) for sized in self.pipes)
        used = {one.material if one else "unknown" for one in series}
        known = (*get_args(PipeMaterial), "unknown")
        return [self.t(f"tender.pipe_material.{key}") for key in known if key in used]

    def barrier(self) -> Iterator[Item]:
        barrier = self.basis.barrier
        sd = self.t("tender.sd", value=barrier.nominal_sd_m)
        thickness = self.millimetres(self.basis.barrier_mm)
        if barrier.kind == "none":
            sd = thickness = self.void
        yield self.field("2.01", "material", "barrier_material")
        yield self.item("2.02", "sd", sd)
        yield self.item("2.03", "dry_mm" if barrier.kind == "coating" else "mm", thickness)
        yield from self.fire("2.04", "barrier")
        yield self.field("2.05", "product", "barrier_product")
        yield from self.extra("barrier_extra", "2.{:02}", 6)

    def jacket(self) -> Iterator[Item]:
        jacket = self.basis.jacket
        thickness = self.millimetres(self.basis.section.jacket_mm)
        fastening = self.t(f"tender.jacket.{'screwed' if self.basis.is_screwed else 'unpierced'}")
        if jacket.kind == "none":
            thickness = fastening = self.void
        yield self.field("3.01", "material", "jacket_material")
        yield self.item("3.02", "mm", thickness)
        yield from self.fire("3.03", "jacket")
        yield self.field("3.04", "circumferential_seams", "circumferential_seams")
        yield self.field("3.05", "longitudinal_seams", "longitudinal_seams")
        yield self.item("3.06", "fixing", fastening)
        yield self.item("3.07", "emissivity", self.t("tender.emissivity", value=jacket.emissivity))
        yield self.field("3.08", "product", "jacket_product")
        yield from self.extra("jacket_extra", "3.{:02}", 9)

    def ancillary_work(self) -> Iterator[Item]:
        basis = self.basis
        bedding = self.millimetres(basis.bedding_mm) if basis.bedding_mm else self.void
        layer = self.void
        if self.texts["protective_layer_material"] != self.t("spec.not_planned"):
            layer = self.millimetres(basis.section.protective_layer_mm)
        yield self.field("4.01.1", "bedding", "bedding_material")
        yield self.item("4.01.2", "bedding_mm", bedding)
        yield from self.extra("bedding_extra", "4.01.{}", 3)
        yield self.field("4.02.1", "bandage", "bandage_material")
        yield from self.extra("bandage_extra", "4.02.{}", 2)
        label = "padding" if basis.barrier.kind == "none" else "protective_layer"
        yield self.field("4.03.1", label, "protective_layer_material")
        yield self.item("4.03.2", "protective_layer_mm", layer)
        yield from self.extra("protective_layer_extra", "4.03.{}", 3)
        yield self.item("4.04", "supports", without_example(self.t.name(basis.support.name)))

    def installation(self) -> Iterator[Item]:
        t, place = self.t, self.basis.section.place
        yield self.item("5.01", "layers", self.layers())
        for number, places in _PLACE_ITEMS.items():
            here = t(f"tender.place.{place}" if len(places) > 1 and place in places else "yes")
            here = ", ".join(filter(None, (here, self.texts["ventilation"])))
            yield self.item(number, places[0], here if place in places else t("no"))
        runs = {sized.pipe.vertical for sized in self.pipes}
        yield self.item("5.07", "horizontal", t.value(False in runs) if runs else self.void)
        yield self.item("5.08", "vertical", t.value(True in runs) if runs else self.void)
        further = [("buried", t("yes"))] if place == "buried" else []
        height = self.texts["working_height"]
        is_assumed = height == default_texts(self.basis, t)["working_height"]
        if not is_assumed:
            further.append(("working_height", height))
        for count, (label, value) in enumerate(further, 9):
            yield self.item(f"5.{count:02}", label, value)
        extras = list(self.extra("laying_extra", "5.{:02}", 9 + len(further)))
        yield from extras
        # The assumed height comes last, so that the planner's own items keep their numbers.
        if height and is_assumed:
            yield self.item(f"5.{9 + len(further) + len(extras):02}", "working_height", height)

    def layers(self) -> str:
        material = self.basis.material
        counts = {len(material.layers_mm(thickness)) for thickness in self.thicknesses_mm}
        if len(counts) == 1:
            return self.t(f"tender.layers.{counts.pop()}")
        return self.t("tender.layers.mixed", most=material.max_layer_mm)

    def services(self) -> Iterator[Item]:
        for number, line in enumerate(lines(self.texts["further_services"]) or [None], 1):
            yield self.item(f"6.{number:02}", "service", line or self.t("tender.none"))
