"""The general conditions that apply to a tender.

Their substance is that of Kälte-Dämmsystem mit PIR-Dämmschalen, §3.1, §3.2 and §3.4, and of the
planning notes in the guideline Dämmungen im Tauwasserbereich. A clause's text is the message
`tender.clause.<code>`.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence

from app.sizing.fittings import used_kinds
from app.sizing.methods.elastomer.surface import EXPERIENCE_W_M2K
from app.sizing.section.pipe_results import SizedPipe
from app.sizing.section.results import SizedSection
from app.sizing.section.step1_basis import Basis
from app.sizing.section.step2_protection import section_outside
from app.tender.description import lines
from app.tender.model import Chapter, Clause
from app.tender.relevance import LEAST_EMISSIVITY
from app.tender.specification import Terms, runs_cold
from app.text.words import Message, Words


def applicable(
    basis: Basis,
    pipes: Sequence[SizedPipe],
    cold: bool = False,
    spaced: Collection[str] = (),
    whole_form: bool = True,
) -> dict[str, dict[str, bool]]:
    """Every clause by chapter, and whether it bears on one system.

    `cold` says that one of its sections runs cold, even if that of `basis` does not.
    `spaced` holds the ids of the pipes whose supports are tendered from a spacing.
    The guide's `whole_form` has stainless steel protected too (§3.1).
    """
    cold = cold or runs_cold(basis)
    section, barrier, jacket = basis.section, basis.barrier.kind, basis.jacket
    fittings = [kind for kind in used_kinds(p.pipe for p in pipes) if not kind.carries]
    caps = any(kind.cap for kind in fittings)
    series = [basis.catalog.series.get(key) for key in {p.pipe.series for p in pipes}]
    resistant = ("plastic",) if whole_form else ("plastic", "stainless")
    corrodes = any(one is None or one.material not in resistant for one in series)
    supplied = [
        bool(p.pipe.pipe_supports or (p.pipe.id in spaced and p.pipe.length_m)) for p in pipes
    ]
    plastic = any(one is not None and one.material == "plastic" for one in series)
    layered = any((p.thickness_mm or 0) > basis.material.max_layer_mm for p in pipes)
    outdoors = section.place == "outdoors"
    open_barrier = barrier in ("class", "coating", "tape", "foil")
    return {
        "bid": {
            "prices": True,
            "measuring": True,
            "fittings_extra": bool(fittings),
            "products": True,
            "check": True,
        },
        "site": {
            "corrosion": corrodes and cold,
            "plastic_pipes": plastic,
            "ready": True,
            "clearance": True,
            "hangers": cold and not any(supplied),
            "other_hangers": cold and any(supplied) and not all(supplied),
            "openings": True,
            "attachments": True,
            "outdoor_valves": outdoors and any(kind.spindle for kind in fittings),
            "no_load": True,
        },
        "insulation": {
            "compatible": True,
            "bedding": bool(basis.bedding_mm),
            "shells": basis.material.bedded,
            "tubes": basis.material.is_glued,
            "wool": basis.material.is_open_to_vapour,
            "no_barrier": barrier == "none" and cold,
            "layers": layered,
            "vertical": any(p.pipe.vertical for p in pipes),
            "risers": any(n.code == "long_riser" for p in pipes for n in p.own_notices),
            "supports": section.supports != "none" and "none" not in (jacket.kind, barrier),
            "separately": True,
            "adhesives": True,
            "earthing": section.explosive and jacket.kind in ("plastic_foil", "none"),
        },
        "barrier": {
            "barrier_closed": barrier != "none",
            "barrier_ground": open_barrier,
            "barrier_wrapped": barrier in ("class", "tape", "foil"),
            "barrier_coated": barrier in ("class", "coating"),
            "barrier_sheet": barrier == "sheet",
            "protective_layer": basis.has_protective_layer and (cold or barrier != "none"),
        },
        "jacket": {
            "jacket": jacket.kind != "none",
            "jacket_sheet": jacket.is_sheet,
            "jacket_foil": jacket.kind in ("plastic_foil", "aluminium_foil"),
            "outdoors": outdoors and jacket.kind != "none" and cold,
            "outdoors_warm": outdoors and jacket.kind != "none" and not cold,
            "sunlight": outdoors and jacket.kind == "none",
        },
        "fittings": {
            "fittings": any(not kind.cap for kind in fittings),
            "caps": caps,
            "caps_sealed": caps and cold,
            "further_caps": any(kind.cap and not kind.always_shown for kind in fittings),
            "hangers_supplied": any(supplied),
            "vents": cold,
            "bare_parts": cold,
        },
    }


def demanded(sized: SizedSection) -> Iterator[Message]:
    """What a section's options require of the work offered."""
    basis, material = sized.basis, sized.basis.material
    if basis.by_heat_balance:
        outside = section_outside(basis)
        if outside.rule == "calculated":
            key = "emissivity" if outside.emissivity > LEAST_EMISSIVITY else "any_surface"
            yield Message(f"tender.demand.{key}", {"emissivity": outside.emissivity})
        else:
            yield Message("tender.demand.coefficient", {"h": EXPERIENCE_W_M2K[outside.rule]})
        yield Message("tender.demand.tolerance", {"mm": material.tolerance_mm})
        if basis.is_screwed:
            key = "screws" if basis.screw_depth_mm else "no_screws"
            yield Message(f"tender.demand.{key}", {"mm": basis.screw_depth_mm})
        if outside.crowded:
            yield Message("tender.demand.crowded")
        used = {(p.outer_diameter_mm, p.thickness_mm) for p in sized.pipes if p.thickness_mm}
        for diameter_mm, size_mm in sorted(used):
            if (wall_mm := material.wall_mm(size_mm, diameter_mm)) != size_mm:
                values = {"size": size_mm, "diameter": diameter_mm, "wall": wall_mm}
                yield Message("tender.demand.tube", values)
    if basis.section.place == "outdoors" and basis.section.frost_measure == "trace_heating":
        yield Message("tender.demand.trace_heating")
    yield from (one.text for one in sized.requirements if sized.pipes or one.holds_for_items)


def conditions(
    by_system: Mapping[str, dict[str, dict[str, bool]]], terms: Terms, t: Words
) -> tuple[Chapter, ...]:
    """The planner's own clauses first. One that holds for some systems only names them."""
    texts: dict[str, list[tuple[str, str]]] = {
        "contract": [("", line) for line in lines(terms.contract_basis)],
        "remarks": [("", line) for line in lines(terms.preliminary_remarks)],
    }
    for chapter, codes in next(iter(by_system.values())).items():
        texts[chapter] = []
        for code in codes:
            systems = [number for number, found in by_system.items() if found[chapter][code]]
            text = t(f"tender.clause.{code}")
            if len(systems) < len(by_system):
                text = t("tender.only_for", text=text, systems=systems, n=len(systems))
            if systems:
                texts[chapter].append((code, text))
    if not any(found["barrier"]["barrier_closed"] for found in by_system.values()):
        texts["jacket"] += texts.pop("barrier")
    used = ((chapter, clauses) for chapter, clauses in texts.items() if clauses)
    return tuple(
        Chapter(
            f"B{n}",
            t(f"tender.chapter.{chapter}"),
            tuple(Clause(f"B{n}.{m}", *clause) for m, clause in enumerate(clauses, 1)),
        )
        for n, (chapter, clauses) in enumerate(used, 1)
    )
