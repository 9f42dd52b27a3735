import io
import math
import zipfile
from pathlib import Path

import pytest

from app.catalog.catalog import builtin_catalog
from app.exchange.ifc import process
from app.exchange.ifc.process import read_ifc
from app.exchange.lists.choices import Choices, Fill
from app.exchange.lists.files import read_tables
from app.exchange.lists.reading import interpret
from app.sizing.model import FITTINGS
from app.text.problems import InputError
from app.text.words import words
from tests.support.models import Building

EXPORTS = Path(__file__).parents[3] / "shared" / "exchange" / "ifc"
FILL = Fill(medium_c=6, ambient_c=25, rh_percent=60)


def pipes_of(table):
    systems = tuple({row[1] or "" for row in table.rows[1:]})
    reading = interpret(table, Choices(fill=FILL, systems=systems), builtin_catalog())
    assert reading.ready, reading.problems
    return {pipe.tag: (pipe, plan.section) for plan in reading.plans for pipe in plan.pipes}


def counts(pipe):
    return [getattr(pipe, kind) for kind in FITTINGS[:5]]


def remarks_of(table):
    """The codes by the pipe's tag; None for those on the whole model."""
    found = {}
    for remark in table.remarks:
        assert words("de").value(remark.message) != words("en").value(remark.message)
        tag = table.rows[remark.row - 1][0] if remark.row else None
        found.setdefault(tag, []).append(remark.code)
    return found


def refusal(content, **options):
    with pytest.raises(InputError) as caught:
        read_ifc(content, **options)
    assert words().problem(caught.value)
    return caught.value.code


@pytest.mark.parametrize(
    ("name", "segments", "fittings", "length_m", "diameters_mm"),
    [
        ("revit2016_ifc2x3", 15, 11, 5.93, {12.7}),
        ("revit2015_ifc4", 29, 19, 18.52, {12.7, 19.1}),
        ("revit2016de_ifc4", 15, 9, 6.00, {16}),
    ],
)
def test_real_exports_give_their_totals(name, segments, fittings, length_m, diameters_mm):
    if not EXPORTS.is_dir():
        pytest.skip("the real IFC exports are not part of the project")
    table = read_ifc((EXPORTS / f"{name}.ifc").read_bytes())
    pipes = [pipe for pipe, _ in pipes_of(table).values()]
    assert len(pipes) == segments
    assert sum(p.bends + p.branches + p.reducers + p.flanges for p in pipes) == fittings
    assert sum(p.length_m for p in pipes) == pytest.approx(length_m, rel=0.01)
    assert {p.outer_diameter_mm for p in pipes} == diameters_mm
    doubt = "ifc_diameter_differs" if "de_" in name else "ifc_overruled"
    assert {r.code for r in table.remarks} == {doubt, "ifc_equipment"}


@pytest.mark.parametrize(("schema", "prefix"), [("IFC4", "MILLI"), ("IFC2X3", None)])
def test_pipes_and_fittings_by_system_and_storey(schema, prefix):
    b = Building(schema, prefix)
    main = b.pipe("1", 12_500, 114.3)
    riser = b.pipe("2", 3200, 60.3, vertical=True, storey="OG")
    b.pipe("3", 2000, 54, system="Heizung")
    b.pipe("4", 1000, 54, system="Heizung", at=(9000, 0, 0))
    b.pipe("duct", 9000, 200, kind="DuctSegment")
    b.pipe("tray", 9000, 100, kind="CableCarrierSegment")
    b.element("DuctFitting", "duct bend", PredefinedType="BEND")
    reducer = b.element("PipeFitting", "r", PredefinedType="TRANSITION")
    flange = b.element("PipeFitting", "f", name="Vorschweissflansch")
    valve = b.element("Valve", "v")
    for pair in ((main, reducer), (reducer, riser), (riser, flange), (flange, valve)):
        b.connect(*pair)
    b.connect(main, b.element("PipeFitting", "t", name="T-Stück"))
    b.element("PipeFitting", "b", "Heizung", name="Elbow", axes=b.axes((8900, 0, 0)))
    b.element("PipeFitting", "cap", name="Kappe")
    b.element("Valve", "alone", "Gas")

    table = read_ifc(b.content())
    assert {
        tag: (s.system, s.room, p.dn or p.outer_diameter_mm, p.length_m, p.vertical, *counts(p))
        for tag, (p, s) in pipes_of(table).items()
    } == {
        "1": ("Kaltwasser", "EG", 100, 12.5, False, 0, 1, 1, 0, 0),
        "2": ("Kaltwasser", "OG", 50, 3.2, True, 0, 0, 0, 1, 1),
        "3": ("Heizung", "EG", 54, 2, False, 0, 0, 0, 0, 0),
        "4": ("Heizung", "EG", 54, 1, False, 1, 0, 0, 0, 0),
    }
    expected = ["ifc_no_host", *["ifc_not_piping"] * 3, "ifc_other_part", "ifc_unconnected"]
    assert {tag: sorted(codes) for tag, codes in remarks_of(table).items()} == {None: expected}


def test_doubts_are_settled_on_the_safe_side_and_named():
    b = Building()
    f = b.file
    b.properties(b.pipe("wider", 1000, 54), OuterDiameter=64)
    b.properties(b.pipe("narrower", 1000, 64), OuterDiameter=54)
    b.quantity(b.pipe("longer", 1000, 54), 1200)
    b.quantity(b.pipe("wrong unit", 1000, 54), 304_800)
    b.properties(b.pipe("nominal", 1000, 50), NominalDiameter=50)
    unshaped = b.element("PipeSegment", "own unit")
    b.quantity(unshaped, 2.5, f.createIfcSIUnit(None, "LENGTHUNIT", None, "METRE"))
    b.properties(unshaped, NominalDiameter=80)
    b.element("PipeSegment", "bare")
    b.pipe("untyped", 1000, 54, kind="FlowSegment")
    path = f.createIfcPolyline([b.point(0, 0, 0), b.point(3000, 0, 0), b.point(3000, 4000, 0)])
    swept = f.createIfcSweptDiskSolid(path, 21.0)
    b.shape(b.element("PipeSegment", "swept"), "AdvancedSweptSolid", swept)
    ring = [(38 * math.cos(i * math.pi / 8), 38 * math.sin(i * math.pi / 8)) for i in range(16)]
    points = f.createIfcCartesianPointList3D([(*xy, z) for z in (0.0, 2750.0) for xy in ring])
    sides = [(i + 1, (i + 1) % 16 + 1) for i in range(16)]
    faces = [face for i, j in sides for face in ((i, j, j + 16), (i, j + 16, i + 16))]
    mesh = f.createIfcTriangulatedFaceSet(points, CoordIndex=faces)
    b.shape(b.element("PipeSegment", "mesh"), "Tessellation", mesh)

    table = read_ifc(b.content())
    assert {row[0]: row[3:7] for row in table.rows[1:]} == {
        "wider": (None, 64, 1, "nein"),
        "narrower": (None, 64, 1, "nein"),
        "longer": (None, 54, 1.2, "nein"),
        "wrong unit": (None, 54, 1, "nein"),
        "nominal": (50, None, 1, "nein"),
        "own unit": (80, None, 2.5, None),
        "bare": (None, None, None, None),
        "untyped": (None, 54, 1, "nein"),
        "swept": (None, 42, 7, "nein"),
        "mesh": (None, 76, 2.75, "ja"),
    }
    assert remarks_of(table) == {
        "wider": ["ifc_diameter_differs"],
        "narrower": ["ifc_diameter_differs"],
        "longer": ["ifc_length_differs"],
        "wrong unit": ["ifc_length_unit"],
        "nominal": ["ifc_drawn_nominal"],
        "own unit": ["ifc_nominal_only", "ifc_no_direction"],
        "bare": ["ifc_no_diameter", "ifc_no_length", "ifc_no_direction"],
        "untyped": ["ifc_unknown_segment"],
    }
    reading = interpret(table, Choices(fill=FILL), builtin_catalog())
    assert [table.rows[problem.row - 1][0] for problem in reading.problems] == ["bare"]


def test_a_zipped_model_has_tags_that_no_export_renumbers():
    b = Building()
    pipes = [b.pipe(tag, 1000, 54) for tag in ("7", "same", "same", None)]
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as opened:
        opened.writestr("model.ifc", b.content())
    (table,) = read_tables(archive.getvalue(), "model.ifczip")
    assert set(pipes_of(table)) == {"7", *(pipe.GlobalId for pipe in pipes[1:])}


def test_what_cannot_be_read_is_refused(monkeypatch):
    b = Building()
    assert refusal(b.content()) == "ifc_no_pipes"
    b.pipe("1", 1000, 54)
    b.pipe("2", 1000, 54)
    content = b.content()
    assert refusal(b"") == "file_empty"
    assert refusal(b"DN;Laenge") == "ifc_damaged"
    assert refusal(content[:-200]) == "ifc_cut_off"
    assert refusal(b"ISO-10303-21;\x00\xff((('END-ISO-10303-21;") == "ifc_damaged"
    assert refusal(content, time_limit_s=0.001) == "ifc_timeout"
    monkeypatch.setattr(process, "MOST_PIPES", 1)
    assert refusal(content) == "ifc_too_many"
    monkeypatch.setattr(process, "find_spec", lambda _: None)
    assert refusal(content) == "ifc_library_missing"
    monkeypatch.setattr(process, "MOST_MODEL_MB", 0)
    assert refusal(content) == "file_too_large"


def test_a_fault_inside_the_file_is_named():
    b = Building()
    b.pipe("1", 1000, 54)
    b.pipe("2", 1000, 54)
    table = read_ifc(b.content().replace(b"IFCPIPESEGMENT(", b"IFCPIPESEGMNT(", 1))
    assert "ifc_faults" in remarks_of(table)[None]
