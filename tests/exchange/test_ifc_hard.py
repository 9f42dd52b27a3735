"""Models whose properties, names, types or solids mislead."""

import math
from itertools import pairwise
from pathlib import Path

import pytest

from app.catalog.catalog import builtin_catalog
from app.exchange.ifc.belonging import sort_out
from app.exchange.ifc.elements import Model
from app.exchange.ifc.process import read_ifc
from app.exchange.ifc.rows import model_table
from app.exchange.lists.choices import Choices
from app.exchange.lists.reading import interpret
from app.sizing.fittings import FITTINGS
from app.text.words import words
from tests.exchange.test_ifc import EXPORTS, FILL, pipes_of, remarks_of
from tests.support.models import Building, ifcopenshell

HARD = Path(__file__).parent / "hard"


def elements_of(file):
    from app.exchange.ifc.extract import Extractor

    return sort_out(list(Extractor(file).elements()))


def table_of(file):
    """Without the process of its own, which takes a second to start."""
    return model_table(Model(elements=elements_of(file), has_length_unit=True, unreadable=0))


def fittings_of(table):
    pipes = [pipe for pipe, _ in pipes_of(table).values()]
    return {kind: n for kind in FITTINGS if (n := sum(getattr(pipe, kind) for pipe in pipes))}


@pytest.mark.parametrize(
    ("name", "pipes", "fittings"),
    [
        ("flange-typed-bend", [(60.3, 5)], {"bends": 1, "flanges": 1, "reducers": 1}),
        ("list-value", [(22, 5)], {}),
        ("pipe-with-insulation-solid", [(60.3, 5)], {}),
        ("insulation-as-segment", [(60.3, 3)], {}),
        ("clipped-extrusion", [(60.3, 2)], {}),
        ("unnamed-second-shape", [(60.3, 2)], {}),
        ("swept-lines", [(22, 7)], {}),
        ("valve-names", [(60.3, 5)], {"valves": 3}),
        ("names", [(60.3, 3)] * 2, {"valves": 3, "vents": 1}),
        ("proxy-valve", [(60.3, 3)] * 2, {"valves": 1, "pumps": 1}),
    ],
)
def test_hard_models(name, pipes, fittings):
    table = table_of(ifcopenshell.open(HARD / f"ifc-{name}.ifc"))
    assert [row[4:6] for row in table.rows[1:]] == pipes
    assert fittings_of(table) == fittings
    remarks_of(table)


def test_vertical_begins_above_30_degrees():
    table = table_of(ifcopenshell.open(HARD / "ifc-slopes.ifc"))
    assert [row[0] for row in table.rows[1:] if row[6] == "ja"] == ["35deg", "45deg", "46deg"]


def test_a_real_export_whose_types_all_say_bend():
    if not EXPORTS.is_dir():
        pytest.skip("the real IFC exports are not part of the project")
    table = read_ifc((EXPORTS / "revit_floor_heating.ifc").read_bytes())
    assert sum(row[5] for row in table.rows[1:]) == pytest.approx(56.24, abs=0.01)
    expected = {"bends": 30, "flanges": 48, "reducers": 2, "branches": 1, "valves": 1, "pumps": 1}
    assert fittings_of(table) == expected
    assert {"ifc_overruled", "ifc_other_part", "ifc_equipment"} <= set(remarks_of(table)[None])


def extruded(b, length, diameter, wall=None, at=0):
    f, sizes = b.file, [mm * b.scale for mm in (diameter / 2, wall) if mm]
    profile = f.createIfcCircleHollowProfileDef if wall else f.createIfcCircleProfileDef
    up = f.createIfcDirection((0.0, 0.0, 1.0))
    circle = profile("AREA", None, f.createIfcAxis2Placement2D(b.point(0, 0)), *sizes)
    return f.createIfcExtrudedAreaSolid(circle, b.axes((0, 0, at)), up, length * b.scale)


def brep(b, rings):
    f, rings = b.file, [[b.point(*point) for point in ring] for ring in rings]
    loops = [rings[0][::-1], rings[-1]]
    for one, other in pairwise(rings):
        loops += [[one[i - 1], one[i], other[i], other[i - 1]] for i in range(len(one))]
    bounds = (f.createIfcFaceOuterBound(f.createIfcPolyLoop(loop), True) for loop in loops)
    return f.createIfcFacetedBrep(f.createIfcClosedShell([f.createIfcFace([b]) for b in bounds]))


def circle(diameter, n=12):
    turns = (math.tau * (i + 0.5) / n for i in range(n))
    return [(diameter / 2 * math.cos(turn), diameter / 2 * math.sin(turn)) for turn in turns]


def faceted(b, length, diameter, n=12):
    return brep(b, [[(x, y, z) for x, y in circle(diameter, n)] for z in (0, length)])


@pytest.mark.parametrize(("schema", "prefix"), [("IFC4", None), ("IFC2X3", "MILLI")])
def test_shapes_are_measured(schema, prefix):
    b = Building(schema, prefix)
    f, ring = b.file, circle(60.3)
    slant = f.createIfcAxis2Placement3D(b.point(0, 0, 2000), f.createIfcDirection((1.0, 0.0, 1.0)))
    cut = f.createIfcHalfSpaceSolid(f.createIfcPlane(slant), False)
    source = f.createIfcShapeRepresentation(b.context, "Body", "Brep", [faceted(b, 1000, 30)])
    double = f.createIfcCartesianTransformationOperator3D(None, None, b.point(0, 0, 0), 2.0)
    bow = f.createIfcCircle(b.axes(), 1000 * b.scale)
    quarter = f.createIfcTrimmedCurve(
        bow, [b.point(1000, 0, 0)], [b.point(0, 1000, 0)], True, "CARTESIAN"
    )
    parts = (f.createIfcPolyline([b.point(1000, -2000, 0), b.point(1000, 0, 0)]), quarter)
    path = f.createIfcCompositeCurve(
        [f.createIfcCompositeCurveSegment("CONTINUOUS", True, part) for part in parts], False
    )
    corner = [
        [(0, x, y) for x, y in ring],
        [(4000 - x, x, y) for x, y in ring],
        [(4000 - x, 3000, y) for x, y in ring],
    ]
    mitred = f.createIfcBooleanClippingResult("DIFFERENCE", extruded(b, 6000, 60.3, 2.9), cut)
    mapped = f.createIfcMappedItem(f.createIfcRepresentationMap(b.axes(), source), double)
    cases = {
        "mitred": ([mitred], 60.3, 2),
        "mapped": ([mapped], 60, 2),
        "stub": ([faceted(b, 80, 114.3, 7)], 114.3, 0.08),
        "two meshes": ([faceted(b, 3000, 120.3), faceted(b, 3000, 60.3)], 60.3, 3),
        "fluid": ([extruded(b, 3000, 54.5), extruded(b, 3000, 60.3, 2.9)], 60.3, 3),
        "short shell": ([extruded(b, 3000, 22), extruded(b, 2000, 60, 19, 500)], 22, 3),
        "in a row": ([extruded(b, 3000, 54), extruded(b, 2000, 64, at=3000)], 64, 5),
        "arc": ([f.createIfcSweptDiskSolid(path, 11 * b.scale)], 22, 2 + math.pi / 2),
        "corner": ([brep(b, corner)], 60.3, 7),
    }
    if b.modern:
        points = f.createIfcCartesianPointList3D(
            [(0.0, 0.0, 0.0), (1.0, 1.0, 0.0), (2.0, 0.0, 0.0)]
        )
        half = f.createIfcIndexedPolyCurve(points, [f.createIfcArcIndex((1, 2, 3))])
        cases["indexed arc"] = [f.createIfcSweptDiskSolid(half, 0.011)], 22, math.pi
    for n, (tag, (items, *_)) in enumerate(cases.items()):
        pipe = b.shape(b.element("PipeSegment", tag, axes=b.axes((500 * n, 0, 0))), "", items[0])
        pipe.Representation.Representations[0].Items = items
    table = table_of(f)
    assert {row[0]: row[4:6] for row in table.rows[1:]} == {
        tag: (diameter, pytest.approx(length, rel=0.005))
        for tag, (_, diameter, length) in cases.items()
    }
    assert remarks_of(table) == {
        **{tag: ["ifc_layers"] for tag in ("two meshes", "fluid", "short shell")},
        "corner": ["ifc_length_estimated"],
    }
    (axis,) = next(e.axis_m for e in elements_of(f) if e.tag == "mapped")
    assert sorted(axis) == [(0.5, 0, 0), (0.5, 0, 2)]


@pytest.mark.parametrize(
    ("entity", "name", "kind"),
    [
        ("PipeFitting", "Coude 90° à brides", "bends"),
        ("PipeFitting", "Té égal", "branches"),
        ("PipeFitting", "Réduction concentrique", "reducers"),
        ("PipeFitting", "Flansch für Ventil", "flanges"),
        ("PipeFitting", "Endkappe", "other_fitting"),
        ("PipeFitting", "Pipe Insulation:Elastomer", "insulation"),
        ("FlowController", "Isolation Valve", "valves"),
        ("FlowController", "Vanne d'isolation", "valves"),
        ("FlowController", "Kugelhahn mit Entlüftung", "valves"),
        ("FlowController", "Purgeur d'air", "vents"),
        ("FlowController", "Brandschutzklappe", "equipment"),
        ("BuildingElementProxy", "Y-Strainer", "strainers"),
        ("BuildingElementProxy", "Umwälzpumpe", "pumps"),
        ("BuildingElementProxy", "Wärmepumpe", "other_fitting"),
        ("BuildingElementProxy", "Pipe hanger", "other_fitting"),
        ("Covering", "Schale", "insulation"),
        ("PipeSegment", "Stahlrohr mit Dämmung", "pipe"),
        ("PipeSegment", "Rohr Stahl, Dämmung 30 mm", "pipe"),
        ("FlowSegment", "Calorifuge", "insulation"),
        ("Chiller", "KM 1", "equipment"),
    ],
)
def test_names(entity, name, kind):
    b = Building()
    b.pipe("pipe", 1000, 54)
    b.element(entity, "it", name=name)
    assert {e.tag: e.kind for e in elements_of(b.file)}["it"] == kind


def test_insulation_and_sizes_drawn_too_small_are_named():
    b = Building()
    b.pipe("core", 2000, 60.3)
    shell = b.element("PipeSegment", "shell", axes=b.axes(along_x=True))
    b.shape(shell, "SweptSolid", extruded(b, 2000, 120.3, 30))
    b.properties(b.pipe("layer", 1000, 120.3), OuterDiameter=60.3, InsulationThickness=30)
    b.properties(b.pipe("bore", 1000, 53.1), NominalDiameter=50, InnerDiameter=53.1)
    b.pipe("named", 1000, 50, name="Rohr DN50")
    b.pipe("round", 1000, 100)
    table = table_of(b.file)
    assert {row[0]: row[3:5] for row in table.rows[1:]} == {
        "core": (None, 60.3),
        "layer": (None, 60.3),
        "bore": (50, None),
        "named": (50, None),
        "round": (None, 100),
    }
    assert remarks_of(table) == {
        None: ["ifc_insulation"],
        "layer": ["ifc_layers"],
        "bore": ["ifc_drawn_small"],
        "named": ["ifc_drawn_nominal"],
        "round": ["ifc_perhaps_small"],
    }


def test_fittings_are_not_left_out_in_silence():
    b = Building()
    b.connect(b.pipe("1", 1000, 54), b.element("Valve", "v"))
    b.pipe("2", 1000, 54)
    warm = b.pipe("3", 1000, 54, system="Warm")
    b.connect(warm, b.element("Valve", "w", "Warm"))
    b.connect(warm, b.element("Valve", "of the cold system"))
    choices = Choices(fill=FILL, systems=("Kaltwasser",), left_out={2})
    reading = interpret(table_of(b.file), choices, builtin_catalog())
    lost = [r for r in reading.remarks if r.code.startswith("ifc_fittings")]
    assert [r.values for r in lost] == [{"name": "1", "n": 2}, {"name": "Warm", "n": 1}]
    assert "2 Formstücke" in words("de").value(lost[0].message)
