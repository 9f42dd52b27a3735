"""From a model's elements to the rows of a pipe list, with a remark on each doubt."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Literal, NamedTuple

from pydantic import JsonValue

from app.catalog.catalog import builtin_catalog
from app.exchange.ifc.elements import PIPES, Element, Model, Source
from app.exchange.ifc.fittings import Hosts
from app.exchange.lists.sizes import USUAL_SERIES
from app.exchange.lists.table import Cell, Remark, Table
from app.sizing.fittings import FITTINGS, shown_fittings
from app.text.fields import clean_text
from app.text.problems import InputError
from app.text.words import messages

HEADER = (
    *("Leitung", "System", "Geschoss", "DN", "Aussendurchmesser [mm]", "Länge [m]", "Senkrecht"),
    *(messages()[f"column.{name}"][0] for name in shown_fittings(())),
)
_VERTICAL = {True: "ja", False: "nein", None: None}
_UNTAGGED = ("not_piping", "equipment", "insulation")
_AGREE_WITHIN = 0.02
_ONLY_NOMINAL = (65, 80, 100, 150, 300, 350)
"""Nominal sizes that are no usual outer diameter."""
_WRONG_UNIT_FACTOR = 3
"""The smallest slip of a unit is feet for metres."""


def _settle(
    what: str, stated: Mapping[Source, float], slack: float, remarks: list[Remark]
) -> float | None:
    """The largest value, unless it is so far from the geometry that its unit must be wrong."""
    if not stated:
        return None
    low, high, drawn = min(stated.values()), max(stated.values()), stated.get("geometry")
    if high - low <= max(slack, _AGREE_WITHIN * high):
        # A mesh only comes close to a diameter that is stated exactly.
        return next(iter(stated.values()))
    slipped = drawn is not None and high > _WRONG_UNIT_FACTOR * drawn
    taken = drawn if drawn and slipped else high
    values: dict[str, JsonValue] = {"low": round(low, 3), "high": round(high, 3)}
    values["taken"] = round(taken, 3)
    remarks.append(Remark(code=f"ifc_{what}_{'unit' if slipped else 'differs'}", values=values))
    return taken


def _bare(pipe: Element, remarks: list[Remark]) -> dict[Source, float]:
    """Its diameters, the drawn one without insulation."""
    found = dict(pipe.diameters_mm)
    drawn = found.get("geometry")
    if drawn is None:
        return found
    stated = max((mm for source, mm in found.items() if source != "geometry"), default=0)
    layers = pipe.layers_mm
    within = [*layers, drawn - 2 * (pipe.insulation_mm or 0)]
    confirmed = [mm for mm in within if abs(mm - stated) <= _AGREE_WITHIN * stated]
    if confirmed and abs(stated - drawn) > _AGREE_WITHIN * drawn:
        # A stated diameter overrules the shapes only with their consent.
        found["geometry"], layers = confirmed[0], sorted({*layers, drawn, confirmed[0]})
    if layers:
        values: dict[str, JsonValue] = {"low": round(layers[0], 1), "high": round(layers[-1], 1)}
        values["taken"] = round(found["geometry"], 1)
        remarks.append(Remark(code="ifc_layers", values=values))
    elif pipe.mentions_insulation and not stated:
        remarks.append(Remark(code="ifc_perhaps_insulated"))
    return found


def _size(pipe: Element, remarks: list[Remark]) -> tuple[float | None, float | None]:
    """A DN or an outer diameter."""
    outer_mm = _settle("diameter", _bare(pipe, remarks), 0.2, remarks)
    dn = round(pipe.nominal_mm or 0)
    if outer_mm is None:
        if not dn:
            remarks.append(Remark(code="ifc_no_diameter"))
            return None, None
        remarks.append(Remark(code="ifc_nominal_only", values={"dn": str(dn)}))
        return float(dn), None
    only_drawn = set(pipe.diameters_mm) == {"geometry"}
    usual = builtin_catalog().series[USUAL_SERIES].by_dn(dn)
    if only_drawn and usual and abs(outer_mm - dn) < 0.2:
        remarks.append(Remark(code="ifc_drawn_nominal", values={"dn": str(dn)}))
        return float(dn), None
    is_bore = pipe.inner_mm is not None and outer_mm < pipe.inner_mm + 0.2
    if only_drawn and (is_bore or outer_mm < dn - 0.2):
        if usual and usual.outer_diameter_mm > outer_mm:
            values: dict[str, JsonValue] = {"dn": str(dn), "drawn": round(outer_mm, 1)}
            remarks.append(Remark(code="ifc_drawn_small", values=values))
            return float(dn), None
        remarks.append(Remark(code="ifc_perhaps_small", values={"drawn": round(outer_mm, 1)}))
    elif only_drawn and round(outer_mm, 1) in _ONLY_NOMINAL:
        remarks.append(Remark(code="ifc_perhaps_small", values={"drawn": round(outer_mm, 1)}))
    return None, round(outer_mm, 1)


def _tags(model: Model) -> dict[int, str]:
    """The authoring tool's own number, by which a planner finds it there; else the GlobalId."""
    elements = [element for element in model.elements if element.kind not in _UNTAGGED]
    uses = Counter(element.tag.casefold() for element in elements)
    return {
        e.id: e.tag if e.tag and uses[e.tag.casefold()] == 1 else e.guid or f"#{e.id}"
        for e in elements
    }


def _named(element: Element, tag: str) -> dict[str, JsonValue]:
    return {"name": element.name or element.entity, "tag": tag}


def _count_fittings(
    model: Model, hosts: Hosts, tags: Mapping[int, str], remarks: list[Remark]
) -> dict[int, Counter[str]]:
    counts: defaultdict[int, Counter[str]] = defaultdict(Counter)
    guessed = 0
    for element in model.elements:
        if element.kind == "other_fitting":
            remarks.append(Remark(code="ifc_other_part", values=_named(element, tags[element.id])))
        elif element.kind in FITTINGS:
            connected = hosts.connected(element)
            if host := connected or hosts.nearby(element):
                counts[host.id][element.kind] += 1
                guessed += connected is None
            else:
                remarks.append(Remark(code="ifc_no_host", values=_named(element, tags[element.id])))
    if guessed:
        remarks.append(Remark(code="ifc_unconnected", values={"n": guessed}))
    return counts


def _family(element: Element) -> str:
    """Its name without the number that Revit appends."""
    return re.sub(r":\d+$", "", element.name) or element.entity


def _general_remarks(model: Model) -> list[Remark]:
    remarks = []
    if not model.has_length_unit:
        remarks.append(Remark(code="ifc_no_unit"))
    if model.unreadable:
        remarks.append(Remark(code="ifc_faults", values={"n": model.unreadable}))
    others = Counter(e.entity for e in model.elements if e.kind == "not_piping")
    for kind in ("insulation", "equipment"):
        names = Counter(_family(e) for e in model.elements if e.kind == kind)
        for name, n in sorted(names.items()):
            level: Literal["info", "warning"] = "info" if kind == "equipment" else "warning"
            remarks.append(Remark(code=f"ifc_{kind}", values={"n": n, "name": name}, level=level))
    counted = (e for e in model.elements if e.kind in FITTINGS and e.overruled)
    for (name, typed), n in sorted(Counter((_family(e), e.overruled) for e in counted).items()):
        remarks.append(Remark(code="ifc_overruled", values={"n": n, "name": name, "type": typed}))
    for entity, n in sorted(others.items()):
        remarks.append(Remark(code="ifc_not_piping", values={"n": n, "of": entity}, level="info"))
    return remarks


def _cleaned(text: str) -> str:
    return str(clean_text(text))[:200]


class Segment(NamedTuple):
    """A pipe segment as its row has it."""

    element: Element
    tag: str
    system: str
    storey: str
    dn: float | None
    outer_mm: float | None
    length_m: float | None
    remarks: list[Remark]


def _segment(pipe: Element, tag: str) -> Segment:
    remarks: list[Remark] = []
    dn, outer_mm = _size(pipe, remarks)
    length_m = _settle("length", pipe.lengths_m, 0.005, remarks)
    if length_m is None:
        remarks.append(Remark(code="ifc_no_length"))
    if pipe.vertical is None:
        remarks.append(Remark(code="ifc_no_direction", level="info"))
    elif pipe.partly_vertical:
        remarks.append(Remark(code="ifc_partly_vertical"))
    if set(pipe.lengths_m) == {"geometry"} and not pipe.axis_m:
        remarks.append(Remark(code="ifc_length_estimated"))
    if pipe.kind == "unknown_segment":
        remarks.append(Remark(code="ifc_unknown_segment"))
    tag, system, storey = map(_cleaned, (tag, " + ".join(pipe.systems), pipe.storey))
    length_m = length_m and max(round(length_m, 3), 0.001)
    return Segment(pipe, tag, system, storey, dn, outer_mm, length_m, remarks)


def _segments(model: Model, tags: Mapping[int, str]) -> list[Segment]:
    pipes = [e for e in model.elements if e.kind in PIPES]
    if not pipes:
        raise InputError("ifc_no_pipes", n=len(model.elements))
    pipes.sort(key=lambda pipe: (pipe.systems, pipe.storey, tags[pipe.id]))
    return [_segment(pipe, tags[pipe.id]) for pipe in pipes]


def model_segments(model: Model) -> list[Segment]:
    """In the order of their rows. Raises `InputError` if there are none."""
    return _segments(model, _tags(model))


def model_table(model: Model) -> Table:
    """A missing length or size stays an empty cell, for the list's reader to object to."""
    tags = _tags(model)
    segments = _segments(model, tags)
    rows: list[tuple[Cell, ...]] = []
    on_rows: list[Remark] = []
    sizes_mm: dict[int, float] = {}
    for row, one in enumerate(segments, 2):
        on_rows += [remark.model_copy(update={"row": row}) for remark in one.remarks]
        sizes_mm[one.element.id] = one.outer_mm or one.dn or 0
        texts = (text or None for text in (one.tag, one.system, one.storey))
        rows.append((*texts, one.dn, one.outer_mm, one.length_m, _VERTICAL[one.element.vertical]))
    remarks, on_parts = _general_remarks(model), list[Remark]()
    counts = _count_fittings(model, Hosts(model.elements, sizes_mm), tags, on_parts)
    # A column of zeros would wipe out, on a re-import, what the planner has counted by hand.
    kinds = shown_fittings((), {kind for found in counts.values() for kind in found})
    header = dict.fromkeys((*HEADER, *(messages()[f"column.{kind}"][0] for kind in kinds)))
    rows = [
        (*row, *(float(counts[one.element.id][kind]) for kind in kinds))
        for row, one in zip(rows, segments, strict=True)
    ]
    everything = (*remarks, *on_rows, *on_parts)
    return Table(name="IFC", rows=(tuple(header), *rows), remarks=everything, from_model=True)
