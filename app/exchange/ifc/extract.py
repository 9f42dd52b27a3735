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
from app.exchange.ifc.elements import Element, Kind, Source
from app.sizing.fittings import KINDS

ENTITIES = ("IfcFlowSegment", *dict.fromkeys(name for kind in KINDS for name in kind.entities))

# Names of quantities and properties, in lower case and letters only; the first found counts.
_LENGTH = ("length", "netlength", "grosslength", "länge", "laenge", "rohrlänge", "longueur")
_OUTER = (
    *("outerdiameter", "outsidediameter", "externaldiameter", "outerdiametermm"),
    *("aussendurchmesser", "durchmesseraussen", "rohraussendurchmesser", "diamètreextérieur"),
)
_NOMINAL = ("nominaldiameter", "nenndurchmesser", "nennweite", "dn", "diameter", "durchmesser")
_SYSTEM = ("systemname", "system", "systemtype", "systemtyp", "anlage")
_WANTED = {*_LENGTH, *_OUTER, *_NOMINAL, *_SYSTEM}

_RANKED = sorted(KINDS, key=lambda kind: kind.model_rank)
_PIPING = re.compile("|".join(("ifcpipe", *(c.lower() for kind in KINDS for c in kind.classes))))
_UNSPECIFIC = re.compile(
    r"ifc(flow(segment|fitting|controller|treatment|moving)|distribution|filter)"
)
_NOT_PIPING = re.compile(r"duct(?!ile|ion)\b|kanal|luft|lüftung|\bair\b|cable|kabel|conduit|tray")
_FAULTS = (AttributeError, TypeError, ValueError, IndexError, RuntimeError)
"""What a missing or mistyped attribute raises; such an element is reported with what is known."""

Values = dict[tuple[Source, str], float | str]


def _text(value: object) -> str:
    return " ".join(value.split())[:200] if isinstance(value, str) else ""


def _positive(value: object) -> bool:
    return isinstance(value, float) and math.isfinite(value) and value > 0


def _kind(element: Any, its_type: Any, ports: int) -> Kind:
    """IFC2X3 tells pipes from ducts by the type alone, and many exports set no predefined type."""
    subjects = [subject for subject in (element, its_type) if subject]
    classes = [subject.is_a().lower() for subject in subjects]
    names = [element.Name, element.ObjectType, its_type.Name if its_type else ""]
    words = " ".join(map(_text, names)).lower().replace("_", " ")
    specific = [name for name in classes if not _UNSPECIFIC.match(name)]
    piping = any(map(_PIPING.match, specific))
    if not piping and (specific or _NOT_PIPING.search(words)):
        return "not_piping"
    if element.is_a("IfcFlowSegment"):
        return "pipe" if piping or re.search("pipe|rohr", words) else "unknown_segment"
    possible = [kind for kind in _RANKED if any(map(element.is_a, kind.entities))]
    types = [getattr(subject, "PredefinedType", None) for subject in subjects]
    found = [kind for name in types for kind in possible if name in kind.predefined]
    found += [kind for kind in possible if re.search(kind.model_words, words)]
    if element.is_a("IfcFlowFitting"):
        found += [kind for kind in possible if kind.forks and ports > 2]
    elif piping:
        # The kind that is tried last is the most general of its class.
        found += possible[-1:]
    return found[0].name if found else "other_fitting"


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
                value = entry.LengthValue if is_quantity else entry.NominalValue.wrappedValue
                if not isinstance(value, str):
                    is_length = is_quantity or "Length" in entry.NominalValue.is_a()
                    in_mm = not is_length and name in (*_NOMINAL, "outerdiametermm") and value >= 6
                    value = value / 1000 if in_mm else self._in_metres(value, entry.Unit)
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
        for name in _NOMINAL:
            if dn := re.match(r"DN ?(\d{1,4})\b", _text(values.get(("property", name)))):
                found.nominal_mm = float(dn[1])

    def _measure(self, found: Element, element: Any) -> None:
        x, y, z = (geometry.world(element)[:3, 3] * self._metres).tolist()
        found.position_m = (x, y, z) if math.isfinite(x + y + z) else None
        run = geometry.measure(element) if element.is_a("IfcFlowSegment") else None
        if run and _positive(run.length):
            found.lengths_m["geometry"] = run.length * self._metres
            found.vertical = run.vertical
            if run.diameter and _positive(run.diameter):
                found.diameters_mm["geometry"] = run.diameter * self._metres * 1000

    def elements(self) -> Iterator[Element]:
        for element in (e for entity in ENTITIES for e in self._file.by_type(entity)):
            number, its_type = element.id(), None
            with suppress(*_FAULTS):
                its_type = elements.get_type(element)
            found = Element(
                id=number,
                guid=_text(element.GlobalId),
                tag=_text(element.Tag),
                name=_text(element.Name),
                entity=(its_type or element).is_a().removesuffix("Type"),
                kind=_kind(element, its_type, self._ports[number]),
                systems=sorted(filter(None, self._systems[number])),
                neighbours=sorted(self._neighbours[number]),
            )
            if found.kind != "not_piping":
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
