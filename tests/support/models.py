"""Small IFC models, built with IfcOpenShell."""

import pytest

ifcopenshell = pytest.importorskip("ifcopenshell")
pytest.importorskip("ifcopenshell.guid")


class Building:
    """Lengths are given in mm and written in the model's unit."""

    def __init__(self, schema="IFC4", prefix="MILLI"):
        self.file = f = ifcopenshell.file(schema=schema)
        self.modern = schema != "IFC2X3"
        self.scale = 1.0 if prefix else 0.001
        self.context = f.createIfcGeometricRepresentationContext(
            None, "Model", 3, 1e-5, self.axes()
        )
        units = f.createIfcUnitAssignment([f.createIfcSIUnit(None, "LENGTHUNIT", prefix, "METRE")])
        self.root("IfcProject", UnitsInContext=units, RepresentationContexts=[self.context])
        self.named = {}

    def root(self, entity, **attributes):
        return self.file.create_entity(entity, GlobalId=ifcopenshell.guid.new(), **attributes)

    def point(self, *coordinates):
        return self.file.createIfcCartesianPoint([float(c * self.scale) for c in coordinates])

    def axes(self, at=(0, 0, 0), along_x=False):
        directions = [(1.0, 0.0, 0.0), (0.0, 1.0, 0.0)] if along_x else []
        made = map(self.file.createIfcDirection, directions)
        return self.file.createIfcAxis2Placement3D(self.point(*at), *made)

    def element(self, kind, tag, system="Kaltwasser", storey="EG", name=None, axes=None, **typed):
        """`kind` is the IFC4 entity without "Ifc"; IFC2X3 has it only as a type."""
        general = next((f"IfcFlow{end}" for end in ("Segment", "Fitting") if end in kind), None)
        entity = f"Ifc{kind}" if self.modern else general or "IfcFlowController"
        placement = self.file.createIfcLocalPlacement(None, axes or self.axes())
        element = self.root(entity, Name=name, Tag=tag, ObjectPlacement=placement)
        if not kind.startswith("Flow"):
            its_type = self.root(f"Ifc{kind}Type", **typed)
            self.root("IfcRelDefinesByType", RelatedObjects=[element], RelatingType=its_type)
        for entity, label in (("IfcSystem", system), ("IfcBuildingStorey", storey)):
            if label not in self.named:
                self.named[label] = self.root(entity, Name=label)
        self.root(
            "IfcRelAssignsToGroup", RelatedObjects=[element], RelatingGroup=self.named[system]
        )
        place = {"RelatedElements": [element], "RelatingStructure": self.named[storey]}
        self.root("IfcRelContainedInSpatialStructure", **place)
        return element

    def shape(self, element, kind, item):
        body = self.file.createIfcShapeRepresentation(self.context, "Body", kind, [item])
        element.Representation = self.file.createIfcProductDefinitionShape(None, None, [body])
        return element

    def pipe(self, tag, length, diameter, vertical=False, at=(0, 0, 0), kind="PipeSegment", **more):
        f = self.file
        element = self.element(kind, tag, axes=self.axes(at, not vertical), **more)
        circle = f.createIfcCircleProfileDef("AREA", None, None, diameter / 2 * self.scale)
        up = f.createIfcDirection((0.0, 0.0, 1.0))
        solid = f.createIfcExtrudedAreaSolid(circle, self.axes(), up, length * self.scale)
        return self.shape(element, "SweptSolid", solid)

    def define(self, element, entity, **content):
        definition = self.root(entity, Name="Set", **content)
        related = {"RelatedObjects": [element], "RelatingPropertyDefinition": definition}
        self.root("IfcRelDefinesByProperties", **related)

    def properties(self, element, **lengths):
        f = self.file
        values = [
            f.createIfcPropertySingleValue(name, None, f.createIfcLengthMeasure(mm * self.scale))
            for name, mm in lengths.items()
        ]
        self.define(element, "IfcPropertySet", HasProperties=values)

    def quantity(self, element, value, unit=None):
        """The value is written as it is."""
        length = self.file.createIfcQuantityLength("Length", None, unit, float(value))
        self.define(element, "IfcElementQuantity", Quantities=[length])

    def connect(self, *pair):
        ports = [self.root("IfcDistributionPort") for _ in pair]
        for element, port in zip(pair, ports, strict=True):
            if self.modern:
                self.root("IfcRelNests", RelatingObject=element, RelatedObjects=[port])
            else:
                self.root("IfcRelConnectsPortToElement", RelatingPort=port, RelatedElement=element)
        self.root("IfcRelConnectsPorts", RelatingPort=ports[0], RelatedPort=ports[1])

    def content(self):
        return self.file.to_string().encode()
