"""Collecting segments, fittings and valves from an open model."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from ifcopenshell.util import element as elements
from ifcopenshell.util import unit as units

from app.exchange.ifc import geometry
from app.exchange.ifc.elements import PIPES, Element, Source
from app.exchange.ifc.kinds import INSULATION, kind_of, names_of
from app.sizing.fittings import KINDS

ENTITIES = ("IfcFlowSegment", *dict.fromkeys(name for kind in KINDS for name in kind.entities))

# Names of quantities and properties, in lower case and letters only; the first found counts.
_LENGTH = ("length", "netlength", "grosslength", "länge", "laenge", "rohrlänge", "longueur")
_OUTER = (
    *("outerdiameter", "outsidediameter", "externaldiameter", "outerdiametermm"),
    *("aussendurchmesser", "durchmesseraussen", "rohraussendurchmesser", "diamètreextérieur"),
    *("aussendurchmessermm", "diametreexterieur", "diamètreexterne", "diametroesterno", "od"),
)
_NOMINAL = (
    *("nominaldiameter", "nenndurchmesser", "nennweite", "dn", "diamètrenominal", "nominalsize"),
    *("diameter", "durchmesser", "diamètre"),
)
_SIZE = ("size", "grösse", "dimension", "taille")
_INNER = ("innerdiameter", "insidediameter", "innendurchmesser", "diamètreintérieur")
_INSULATION = (
    *("insulationthickness", "dämmstärke", "dämmdicke", "dämmungsdicke", "isolierstärke"),
    *("isolierdicke", "isolierungsdicke", "épaisseurdisolation", "epaisseurdisolation"),
)
_SYSTEM = ("systemname", "system", "systemtype", "systemtyp", "anlage", "nomdusystème")
_WANTED = {*_LENGTH, *_OUTER, *_NOMINAL, *_SYSTEM, *_SIZE, *_INNER, *_INSULATION}
_SIZES = {*_OUTER, *_NOMINAL, *_INNER, *_INSULATION}
_DN = re.compile(r"(?<![A-Za-z])DN ?(\d{1,4})(?!\d)")
_WRITTEN = re.compile(r"[Øø⌀]? ?(\d+(?:[.,]\d+)?) ?(mm|cm|m)?")
_METRES = {"mm": 0.001, "cm": 0.01, "m": 1.0}

_FAULTS = (AttributeError, TypeError, ValueError, IndexError, RuntimeError, ArithmeticError)
"""What a missing or mistyped attribute raises; such an element is reported with what is known."""

Values = dict[tuple[Source, str], float | str]


def _text(value: object) -> str:
    return " ".join(value.split())[:200] if isinstance(value, str) else ""


def _positive(value: object) -> bool:
    return isinstance(value, float) and math.isfinite(value) and value > 0


def _stated(entry: Any) -> Any:
    """A property's value. Of a list or a range, the largest."""
    if entry.is_a("IfcPropertySingleValue"):
        return entry.NominalValue
    values = [
        *(getattr(entry, "ListValues", None) or ()),
        *(getattr(entry, "EnumerationValues", None) or ()),
        *(getattr(entry, f"{end}Value", None) for end in ("UpperBound", "LowerBound", "SetPoint")),
    ]
    return max((v for v in values if v is not None), key=lambda value: value.wrappedValue)


def _storey(element: Any) -> str:
    place: Any = elements.get_container(element)
    nearest = _text(place.Name) if place else ""
    for _ in range(20):
        if place is None or place.is_a("IfcBuildingStorey"):
            break
        place = elements.get_aggregate(place)
    return _text(place.Name) if place else nearest


class Extractor:
    def __init__(self, file: Any) -> None:
        self._file = file
        self._metres = float(units.calculate_unit_scale(file))
        self._sets: dict[int, Values] = {}
        self._systems: defaultdict[int, set[str]] = defaultdict(set)
        self._ports: defaultdict[int, int] = defaultdict(int)
        self._neighbours: defaultdict[int, set[int]] = defaultdict(set)
        for relation in file.by_type("IfcRelAssignsToGroup"):
            with suppress(*_FAULTS):
                group = relation.RelatingGroup
                if group.is_a("IfcSystem") and not group.is_a("IfcZone"):
                    for member in relation.RelatedObjects:
                        self._systems[member.id()].add(_text(group.Name or group.ObjectType))
        self._connect()
        self._layered: dict[int, float] = {}
        self._hinted: set[int] = set()
        self._find_insulation()

    def _find_insulation(self) -> None:
        """Elements, types and shapes whose material or drawing layer is an insulation."""
        for layer in self._file.by_type("IfcPresentationLayerAssignment"):
            with suppress(*_FAULTS):
                if INSULATION.search(layer.Name.lower()):
                    self._hinted.update(item.id() for item in layer.AssignedItems)
        for relation in self._file.by_type("IfcRelAssociatesMaterial"):
            with suppress(*_FAULTS):
                for part in self._file.traverse(relation.RelatingMaterial):
                    named = (part, getattr(part, "Material", None))
                    words = (_text(getattr(n, a, "")) for n in named for a in ("Name", "Category"))
                    if INSULATION.search(" ".join(words).lower()):
                        owners = [owner.id() for owner in relation.RelatedObjects]
                        self._hinted.update(owners)
                        if part.is_a("IfcMaterialLayer"):
                            thickness_mm = part.LayerThickness * self._metres * 1000
                            self._layered |= dict.fromkeys(owners, thickness_mm)

    def _connect(self) -> None:
        owners: dict[int, int] = {}
        for relation in self._file.by_type("IfcRelConnectsPortToElement"):
            with suppress(*_FAULTS):
                owners[relation.RelatingPort.id()] = relation.RelatedElement.id()
        for relation in self._file.by_type("IfcRelNests"):
            with suppress(*_FAULTS):
                ports = (part.id() for part in relation.RelatedObjects if part.is_a("IfcPort"))
                owners |= dict.fromkeys(ports, relation.RelatingObject.id())
        for owner in owners.values():
            self._ports[owner] += 1
        for relation in self._file.by_type("IfcRelConnectsPorts"):
            with suppress(KeyError, *_FAULTS):
                one, other = owners[relation.RelatingPort.id()], owners[relation.RelatedPort.id()]
                self._neighbours[one].add(other)
                self._neighbours[other].add(one)

    def _in_metres(self, value: float, unit: Any) -> float:
        """A value may bring its own unit."""
        scale = 1.0
        if unit is None:
            return value * self._metres
        for _ in range(5):
            if unit.is_a("IfcConversionBasedUnit"):
                scale *= unit.ConversionFactor.ValueComponent.wrappedValue
                unit = unit.ConversionFactor.UnitComponent
        prefix = units.prefixes[unit.Prefix] if unit.Prefix else 1
        return float(value * scale * prefix)

    def _read_set(self, definition: Any) -> Values:
        found: Values = {}
        is_quantity = definition.is_a("IfcElementQuantity")
        for entry in getattr(definition, "Quantities" if is_quantity else "HasProperties", ()):
            with suppress(*_FAULTS):
                name = re.sub(r"[\W\d_]", "", entry.Name.casefold())
                if name not in _WANTED:
                    continue
                stated = None if is_quantity else _stated(entry)
                value = entry.LengthValue if stated is None else stated.wrappedValue
                own_unit = getattr(entry, "Unit", None)
                if not isinstance(value, str):
                    is_length = stated is None or "Length" in stated.is_a() or own_unit
                    in_mm = not is_length and name in _SIZES and value >= 6
                    value = value / 1000 if in_mm else self._in_metres(value, own_unit)
                elif name not in _SYSTEM and (written := _WRITTEN.fullmatch(value.strip())):
                    number = float(written[1].replace(",", "."))
                    if written[2] or (name in _SIZES and number >= 6):
                        value = number * _METRES[written[2] or "mm"]
                if _text(value) or _positive(value):
                    found["quantity" if is_quantity else "property", name] = value
        return found

    def _values(self, element: Any, its_type: Any) -> Values:
        """The element's own values over its type's. A type's length is a stock length."""
        found: Values = {}
        for definition in (its_type.HasPropertySets if its_type else None) or ():
            found |= {k: v for k, v in self._set(definition).items() if k[1] not in _LENGTH}
        for relation in element.IsDefinedBy:
            if relation.is_a("IfcRelDefinesByProperties"):
                with suppress(*_FAULTS):
                    found |= self._set(relation.RelatingPropertyDefinition)
        return found

    def _set(self, definition: Any) -> Values:
        if definition.id() not in self._sets:
            self._sets[definition.id()] = self._read_set(definition)
        return self._sets[definition.id()]

    def _describe(self, found: Element, element: Any, its_type: Any) -> None:
        values = self._values(element, its_type)
        if not found.systems:
            named = (_text(values.get(("property", name))) for name in _SYSTEM)
            found.systems = [name for name in named if name][:1]
        sources: tuple[Source, ...] = ("quantity", "property")
        for source in sources:
            if length_m := _first(values, source, _LENGTH):
                found.lengths_m[source] = length_m
            if diameter_m := _first(values, source, _OUTER):
                found.diameters_mm[source] = diameter_m * 1000
        if nominal_m := _first(values, "property", _NOMINAL):
            found.nominal_mm = nominal_m * 1000
        for name in (*_SIZE, *_NOMINAL):
            if dn := _DN.match(_text(values.get(("property", name)))):
                found.nominal_mm = float(dn[1])
        if found.kind not in PIPES:
            return
        if not found.nominal_mm and (dn := _DN.search(found.name)):
            found.nominal_mm = float(dn[1])
        if inner_m := _first(values, "property", _INNER):
            found.inner_mm = inner_m * 1000
        owners = [subject.id() for subject in (element, its_type) if subject]
        stated_m = _first(values, "property", _INSULATION)
        layered = (self._layered[owner] for owner in owners if owner in self._layered)
        found.insulation_mm = stated_m * 1000 if stated_m else next(layered, None)
        if self._hinted and element.Representation:
            for shape in element.Representation.Representations:
                owners += [shape.id(), *(item.id() for item in shape.Items)]
        said = INSULATION.search(" ".join(names_of(element, its_type)))
        found.mentions_insulation = bool(said) or not self._hinted.isdisjoint(owners)

    def _measure(self, found: Element, element: Any) -> None:
        matrix = geometry.world(element)
        x, y, z = (matrix[:3, 3] * self._metres).tolist()
        found.position_m = (x, y, z) if math.isfinite(x + y + z) else None
        run = geometry.measure(element, matrix) if found.kind in PIPES else None
        if run and _positive(run.length):
            found.lengths_m["geometry"] = run.length * self._metres
            found.vertical = run.vertical
            found.partly_vertical = 0.05 < run.steep_share < 0.95
            lines = ((line * self._metres).round(5).tolist() for line in run.axis)
            found.axis_m = [[(x, y, z) for x, y, z in line] for line in lines]
            found.bore_mm = run.bore * self._metres * 1000
            found.layers_mm = [layer * self._metres * 1000 for layer in run.layers]
            if run.diameter and _positive(run.diameter):
                found.diameters_mm["geometry"] = run.diameter * self._metres * 1000

    def _candidates(self) -> Iterator[Any]:
        """Distribution elements, proxies, and whatever else is in a system or connected."""
        entities = (*ENTITIES, "IfcDistributionElement", "IfcBuildingElementProxy")
        found = {e.id(): e for entity in entities for e in self._file.by_type(entity)}
        for number in sorted({*self._systems, *self._neighbours} - found.keys()):
            if (element := self._file.by_id(number)).is_a("IfcElement"):
                found[number] = element
        return iter(found.values())

    def elements(self) -> Iterator[Element]:
        for element in self._candidates():
            number, its_type = element.id(), None
            with suppress(*_FAULTS):
                its_type = elements.get_type(element)
            verdict = kind_of(element, its_type, self._ports[number])
            found = Element(
                id=number,
                guid=_text(element.GlobalId),
                tag=_text(element.Tag),
                name=_text(element.Name),
                entity=(its_type or element).is_a().removesuffix("Type"),
                kind=verdict.kind,
                overruled=verdict.overruled,
                by_name=verdict.by_name,
                is_proxy=element.is_a("IfcBuildingElementProxy"),
                systems=sorted(filter(None, self._systems[number])),
                neighbours=sorted(self._neighbours[number]),
            )
            if found.kind == "not_piping" and not found.systems:
                with suppress(*_FAULTS):
                    self._describe(found, element, its_type)
            elif found.kind != "not_piping":
                with suppress(*_FAULTS):
                    found.storey = _storey(element)
                with suppress(*_FAULTS):
                    self._describe(found, element, its_type)
                with suppress(*_FAULTS):
                    self._measure(found, element)
            yield found


def _first(values: Values, source: Source, names: tuple[str, ...]) -> float | None:
    found = (values.get((source, name)) for name in names)
    return next((value for value in found if isinstance(value, float)), None)
