"""Which items of §3.3 bear on a system. Each keeps its number, whatever is left out.

The Swiss PIR tender is the guide's own form, and has every item.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from app.sizing.section.step1_basis import Basis
from app.tender.model import Block, Item
from app.tender.printed import YES_OR_NO
from app.tender.specification import SPECIFICATION_BLOCKS, Specification, default_texts, runs_cold
from app.text.words import Words

_FIRE_INDEXES = {"1.03": "insulation_bkz", "2.04": "barrier_bkz", "3.03": "jacket_bkz"}
LEAST_EMISSIVITY = 0.05
"""That of bright metal. Any surface meets it, so it is not demanded."""


def has_whole_form(basis: Basis, cold: bool, t: Words) -> bool:
    return t.customs.follows_pir_guide and basis.material.family == "pir" and cold


def _idle_fields(basis: Basis, cold: bool) -> set[str]:
    """The fields that say nothing of this system, unless the planner has filled them."""
    section, material = basis.section, basis.material
    no_barrier = basis.barrier.kind == "none"
    pads = cold or not no_barrier or bool(section.protective_layer_mm)
    idle = {
        ("closed_cells",): material.is_open_to_vapour or not cold,
        (*SPECIFICATION_BLOCKS[2], "barrier_mm"): no_barrier,
        (*SPECIFICATION_BLOCKS[3], "jacket_mm"): basis.jacket.kind == "none",
        ("bedding_material", "bedding_extra", "bedding_mm"): not material.bedded,
        ("bandage_material", "bandage_extra"): not (material.bedded and cold),
        ("protective_layer_material", "protective_layer_extra", "protective_layer_mm"): not (
            basis.is_screwed and pads
        ),
        ("ventilation",): section.place not in ("ceiling", "cavity"),
        ("working_height",): section.place == "buried",
    }
    return {name for names, is_idle in idle.items() if is_idle for name in names}


def hidden_fields(basis: Basis, specification: Specification, t: Words) -> set[str]:
    """The blanks, and the section's thicknesses of layers, that its tender does not print."""
    cold = runs_cold(basis)
    hidden = set() if has_whole_form(basis, cold, t) else _idle_fields(basis, cold)
    hidden -= {name for name, text in specification if text}
    return hidden if t.customs.has_fire_index else hidden | set(_FIRE_INDEXES.values())


def _idle_items(basis: Basis, cold: bool, texts: Mapping[str, str], t: Words) -> Iterator[str]:
    defaults = default_texts(basis, t)
    idle = {name for name in _idle_fields(basis, cold) if texts.get(name) == defaults.get(name)}
    if not t.customs.has_fire_index:
        yield from _FIRE_INDEXES
    if "closed_cells" in idle:
        yield "1.02"
    if not cold and basis.material.mu is not None and not basis.material.needs_barrier:
        yield "1.09"
    if basis.jacket.kind == "none" or basis.jacket.emissivity <= LEAST_EMISSIVITY:
        yield "3.07"
    if "protective_layer_material" in idle:
        yield from ("4.03.1", "4.03.2")
    under_warm_foil = not (cold or basis.jacket.is_sheet)
    if basis.jacket.kind == "none" or basis.section.supports == "none" or under_warm_foil:
        yield "4.04"
    if not texts["further_services"]:
        yield "6.01"


def relevant(
    blocks: Sequence[Block],
    basis: Basis,
    cold: bool,
    texts: Mapping[str, str],
    t: Words,
    limits_surface: bool = False,
) -> tuple[Block, ...]:
    """`cold` and `limits_surface` (its temperature) say whether any of its sections does."""
    if has_whole_form(basis, cold, t):
        return tuple(blocks)
    idle = set(_idle_items(basis, cold, texts, t))
    if not (cold or limits_surface):
        idle.add("3.07")
    listed = {item.number: (item.value or "").count(";") for item in blocks[0].items}
    if listed["1.04"] < listed["1.05"]:
        idle.add("1.04")
    void = (t("spec.not_applicable"), t("spec.not_planned"))

    def bears(item: Item) -> bool:
        is_no = item.number in YES_OR_NO and item.value == t("no")
        return not (is_no or item.number in idle or item.value in void)

    kept = (replace(block, items=tuple(filter(bears, block.items))) for block in blocks)
    return tuple(block for block in kept if block.items)
