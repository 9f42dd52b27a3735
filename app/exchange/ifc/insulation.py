"""The entities that say and show a segment's insulation, in IFC2X3, IFC4 and IFC4X3."""

import time
import uuid
from collections import defaultdict
from collections.abc import Collection
from functools import cached_property
from typing import Any

import numpy as np
from ifcopenshell import guid
from ifcopenshell.util import element as elements
from ifcopenshell.util import unit as units

from app import __version__
from app.exchange.ifc import geometry
from app.exchange.ifc.job import OURS, Insulation
from app.exchange.ifc.step import Appendix, Token, Value, typed

_NAMESPACE = uuid.UUID("0d0c6e0e-5b0b-4f0c-9c55-6b616c74706c")
_COLOUR, _TRANSPARENCY = (0.25, 0.6, 0.85), 0.4
"""The pipe shows through."""
_LONGEST_LABEL = 255


def _reference(entity: Any) -> Token | None:
    return Token(f"#{entity.id()}") if entity else None


def _is_body(context: Any) -> bool:
    return bool(context.ContextIdentifier == "Body" and context.ContextType == "Model")


class Writer:
    def __init__(self, file: Any, appendix: Appendix, gone: Collection[int]) -> None:
        """`gone` are the entities of `file` that its text no longer has."""
        self._file, self._add = file, appendix.add
        self._is_old = file.schema == "IFC2X3"
        self._metres = float(units.calculate_unit_scale(file))
        self._guids = {one.GlobalId for one in file.by_type("IfcRoot") if one.id() not in gone}
        self._contained: defaultdict[Any, list[Value]] = defaultdict(list)

    def _length(self, mm: float) -> float:
        return round(mm / 1000 / self._metres, 9)

    def _guid(self, seed: str) -> str:
        """The same in every run, so that a clash report still finds its covering."""
        while (made := guid.compress(uuid.uuid5(_NAMESPACE, seed).hex)) in self._guids:
            seed += "+"
        self._guids.add(made)
        return str(made)

    @cached_property
    def _history(self) -> Token | None:
        """IFC2X3 demands one. Ours is only for a model that lacks its own."""
        if not self._is_old:
            return None
        for project in self._file.by_type("IfcProject"):
            if project.OwnerHistory:
                return _reference(project.OwnerHistory)
        add = self._add
        person = add("IfcPerson", None, "Kaltplan", *[None] * 6)
        maker = add("IfcOrganization", None, "Kaltplan", None, None, None)
        user = add("IfcPersonAndOrganization", person, maker, None)
        program = add("IfcApplication", maker, __version__, "Kaltplan", "Kaltplan")
        unchanged, now = Token(".NOCHANGE."), int(time.time())
        return add("IfcOwnerHistory", user, program, None, unchanged, None, None, None, now)

    def _root(self, entity: str, of: Any, *attributes: Value) -> Token:
        return self._add(entity, self._guid(f"{entity} {of.GlobalId}"), self._history, *attributes)

    def properties(self, segment: Any, one: Insulation) -> None:
        values = {
            "Thickness": typed("IfcLengthMeasure", self._length(one.thickness_mm)),
            "FinishedDiameter": typed("IfcLengthMeasure", self._length(one.finished_mm)),
            **{name: typed("IfcLabel", text[:_LONGEST_LABEL]) for name, text in one.labels.items()},
        }
        entries: list[Value] = [
            self._add("IfcPropertySingleValue", name, None, value, None)
            for name, value in values.items()
        ]
        made = self._root("IfcPropertySet", segment, OURS, None, entries)
        self._root("IfcRelDefinesByProperties", segment, None, None, [_reference(segment)], made)

    @cached_property
    def _style(self) -> Token:
        colour = self._add("IfcColourRgb", None, *_COLOUR)
        method = Token(".NOTDEFINED.")
        look = self._add("IfcSurfaceStyleRendering", colour, _TRANSPARENCY, *[None] * 6, method)
        style = self._add("IfcSurfaceStyle", OURS, Token(".BOTH."), [look])
        return self._add("IfcPresentationStyleAssignment", [style]) if self._is_old else style

    @cached_property
    def _up(self) -> Token:
        return self._add("IfcDirection", [0.0, 0.0, 1.0])

    @cached_property
    def _centre(self) -> Token:
        return self._add("IfcAxis2Placement2D", self._add("IfcCartesianPoint", [0.0, 0.0]), None)

    @cached_property
    def _body_context(self) -> Any:
        contexts = self._file.by_type("IfcGeometricRepresentationContext")
        return next(filter(_is_body, contexts), None)

    def _context(self, segment: Any) -> Any:
        """That of its own body, else the model's for bodies, else the one that it is drawn in."""
        shapes = segment.Representation.Representations
        own = [shape.ContextOfItems for shape in shapes if shape.RepresentationIdentifier == "Body"]
        drawn = shapes[0].ContextOfItems
        parent = getattr(drawn, "ParentContext", None)
        return next(filter(None, (*own, self._body_context, parent, drawn)), None)

    def _axes(self, origin: Value, z: Value = None, x: Value = None) -> Token:
        made = [self._add("IfcDirection", ratios) if ratios else None for ratios in (z, x)]
        return self._add("IfcAxis2Placement3D", self._add("IfcCartesianPoint", origin), *made)

    def _shape(self, segment: Any, one: Insulation, spans: list[list[float]]) -> Token:
        radius = self._length(one.finished_mm / 2)
        wall = self._length((one.finished_mm - one.pipe_mm) / 2)
        ring = self._add(
            "IfcCircleHollowProfileDef", Token(".AREA."), None, self._centre, radius, wall
        )
        solids: list[Value] = []
        for low, high in spans:
            at = self._axes([0.0, 0.0, low])
            solids.append(self._add("IfcExtrudedAreaSolid", ring, at, self._up, high - low))
            self._add("IfcStyledItem", solids[-1], [self._style], None)
        context = _reference(self._context(segment))
        body = self._add("IfcShapeRepresentation", context, "Body", "SweptSolid", solids)
        return self._add("IfcProductDefinitionShape", None, None, [body])

    def covering(self, segment: Any, one: Insulation) -> None:
        """Placed relative to its segment, so that it moves with it, and along its own z axis."""
        to_own = np.linalg.inv(geometry.world(segment))
        ends = np.array(one.stretches_m) / self._metres @ to_own[:3, :3].T + to_own[:3, 3]
        start, end = max(ends, key=lambda pair: float(np.linalg.norm(pair[1] - pair[0])))
        along = (end - start) / np.linalg.norm(end - start)
        across = np.cross(along, np.eye(3)[np.abs(along).argmin()])
        vectors = start, along, across / np.linalg.norm(across)
        axes = self._axes(*(vector.round(9).tolist() for vector in vectors))
        placement = self._add("IfcLocalPlacement", _reference(segment.ObjectPlacement), axes)
        shape = self._shape(segment, one, np.sort((ends - start) @ along).round(9).tolist())
        words = one.name[:_LONGEST_LABEL], one.description, OURS
        kind = Token(".INSULATION.")
        made = self._root("IfcCovering", segment, *words, placement, shape, None, kind)
        self._root("IfcRelCoversBldgElements", segment, None, None, _reference(segment), [made])
        if place := elements.get_container(segment):
            self._contained[place].append(made)

    def finish(self) -> None:
        """A relation of our own to each storey leaves the model's untouched."""
        for place, coverings in self._contained.items():
            related = coverings, _reference(place)
            self._root("IfcRelContainedInSpatialStructure", place, None, None, *related)
