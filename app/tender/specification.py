"""What a planner adds to the sizing for a tender, and what is printed where they add nothing.

The blocks are those of Kälte-Dämmsystem mit PIR-Dämmschalen, §3.3. These models are also the
stored form: a new field needs a default, and no field is ever removed.
"""

import datetime as dt
import re
from typing import Self

from pydantic import model_validator

from app.sizing.section.step1_basis import Basis
from app.text.fields import Input, Line, Paragraphs
from app.text.problems import InputError
from app.text.words import Words

ASSUMED_WORKING_HEIGHT_M = 3.5
"""An assumption, and printed as one, so that all bidders price the same."""
_EXAMPLE = re.compile(
    r"\s*[(\[](?:Beispiel|example)\w*[)\]]|,?\s*\b(?:Beispiel|example)\b[:-]?", re.IGNORECASE
)


class Specification(Input):
    """The blanks of one section. Each line of a `Paragraphs` field becomes an item of its own."""

    insulation_product: Line = ""
    closed_cells: Line = ""
    insulation_bkz: Line = ""
    insulation_fire_class: Line = ""
    fixing: Line = ""
    insulation_extra: Paragraphs = ""

    barrier_material: Line = ""
    barrier_product: Line = ""
    barrier_bkz: Line = ""
    barrier_fire_class: Line = ""
    barrier_extra: Paragraphs = ""

    jacket_material: Line = ""
    jacket_product: Line = ""
    jacket_bkz: Line = ""
    jacket_fire_class: Line = ""
    circumferential_seams: Line = ""
    longitudinal_seams: Line = ""
    jacket_extra: Paragraphs = ""

    bedding_material: Line = ""
    bedding_extra: Paragraphs = ""
    bandage_material: Line = ""
    bandage_extra: Paragraphs = ""
    protective_layer_material: Line = ""
    protective_layer_extra: Paragraphs = ""

    ventilation: Line = ""
    working_height: Line = ""
    laying_extra: Paragraphs = ""

    further_services: Paragraphs = ""


SPECIFICATION_BLOCKS: dict[int, tuple[str, ...]] = {
    1: (
        "closed_cells",
        "insulation_bkz",
        "insulation_fire_class",
        "fixing",
        "insulation_product",
        "insulation_extra",
    ),
    2: (
        "barrier_material",
        "barrier_bkz",
        "barrier_fire_class",
        "barrier_product",
        "barrier_extra",
    ),
    3: (
        "jacket_material",
        "jacket_bkz",
        "jacket_fire_class",
        "circumferential_seams",
        "longitudinal_seams",
        "jacket_product",
        "jacket_extra",
    ),
    4: (
        "bedding_material",
        "bedding_extra",
        "bandage_material",
        "bandage_extra",
        "protective_layer_material",
        "protective_layer_extra",
    ),
    5: ("ventilation", "working_height", "laying_extra"),
    6: ("further_services",),
}


class Terms(Input):
    """Title, dates and remarks of a project's tender. An empty date or remark is not printed."""

    tender_title: Line = ""
    """Empty for one that fits what the tender holds."""
    work_category: Line = ""
    bid_deadline: dt.date | None = None
    bid_valid_until: dt.date | None = None
    work_start: dt.date | None = None
    work_end: dt.date | None = None
    bid_address: Paragraphs = ""
    bid_contact: Line = ""
    prints_contract_basis: bool = True
    contract_basis: Paragraphs = ""
    """Empty for the country's proposal."""
    preliminary_remarks: Paragraphs = ""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.work_start and self.work_end and self.work_end < self.work_start:
            raise InputError("work_ends_early", "work_end")
        if self.bid_deadline and self.bid_valid_until and self.bid_valid_until < self.bid_deadline:
            raise InputError("bid_expires_early", "bid_valid_until")
        return self


def proposed_contract_basis(t: Words, issued: Terms | None = None) -> str:
    """Empty for a tender that was last `issued` without, unless the planner had taken it out."""
    if issued and issued.prints_contract_basis and not issued.contract_basis:
        return ""
    return "\n".join(t(f"tender.contract.{name}") for name in t.customs.contract_basis)


def printed_terms(terms: Terms, t: Words, issued: Terms | None = None) -> Terms:
    """With the contract basis as the tender prints it."""
    basis = terms.contract_basis.strip() or proposed_contract_basis(t, issued)
    return terms.model_copy(update={"contract_basis": basis if terms.prints_contract_basis else ""})


def without_example(name: str) -> str:
    """A catalogue's example is tendered as the requirement that its values make."""
    return _EXAMPLE.sub("", name).strip() or name


def material_name(basis: Basis, t: Words) -> str:
    name, as_required = t.name(basis.material.name), f"spec.material.{basis.section.material}"
    return t(as_required) if _EXAMPLE.search(name) and t.has(as_required) else without_example(name)


def runs_cold(basis: Basis) -> bool:
    return not basis.is_warm or basis.section.changes_over


def default_texts(basis: Basis, t: Words) -> dict[str, str]:
    """What is printed for each field of `Specification` that is left empty.

    The message `spec.by_bidder` stands for a line that the bidder fills; "" prints nothing.
    """
    material, barrier, jacket = basis.material, basis.barrier, basis.jacket
    bidder, void = t("spec.by_bidder"), t("spec.not_applicable")
    closed = material.closed_cell_percent
    texts = dict.fromkeys(Specification.model_fields, "") | {
        "insulation_product": bidder,
        "closed_cells": t("spec.closed_cells", percent=closed) if closed else bidder,
        "insulation_bkz": material.fire_bkz or bidder,
        "insulation_fire_class": material.fire_class or bidder,
        "fixing": t("spec.fixing.glue" if material.is_glued else "spec.fixing.wire"),
        "bedding_material": bidder if basis.bedding_mm else void,
        "bandage_material": t("spec.not_planned"),
        "protective_layer_material": t(
            "spec.protective_layer" if basis.has_protective_layer else "spec.not_planned"
        ),
    }
    if basis.section.place != "buried":
        texts["working_height"] = t("spec.working_height", height=ASSUMED_WORKING_HEIGHT_M)
    barrier_texts = {
        "barrier_material": bidder
        if barrier.kind == "class"
        else without_example(t.name(barrier.name)),
        "barrier_product": bidder,
        "barrier_bkz": barrier.fire_bkz or bidder,
        "barrier_fire_class": barrier.fire_class or bidder,
    }
    # Some jackets are named for a state of their surface, such as rusty, which nobody orders.
    as_ordered = f"spec.jacket.{basis.section.jacket}"
    seams = "sheet" if jacket.is_sheet else "foil"
    sealed = "spec.seams.sealed" if barrier.kind == "sheet" else "spec.seams.plain"
    jacket_texts = {
        "jacket_material": t(as_ordered)
        if t.has(as_ordered)
        else without_example(t.name(jacket.name)),
        "jacket_product": bidder,
        "jacket_bkz": jacket.fire_bkz or bidder,
        "jacket_fire_class": jacket.fire_class or bidder,
        "circumferential_seams": t(sealed, seam=t(f"spec.seams.round.{seams}")),
        "longitudinal_seams": t(sealed, seam=t(f"spec.seams.long.{seams}")),
    }
    for kind, layer in ((barrier.kind, barrier_texts), (jacket.kind, jacket_texts)):
        texts |= dict.fromkeys(layer, void) if kind == "none" else layer
    return texts
