import errno
import io
import os
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from typer.testing import CliRunner

from app.catalog.catalog import builtin_catalog
from app.cli import cli
from app.cli.output import write_whole
from app.exchange.ifc import annotate_worker
from app.exchange.ifc.annotate import annotated, job_of, without_covering
from app.exchange.ifc.elements import DAMAGED, Model
from app.exchange.ifc.matching import match
from app.exchange.ifc.rows import model_table
from app.exchange.ifc.step import Appendix, without
from app.exchange.lists.choices import Choices, Fill
from app.exchange.lists.reading import interpret
from app.sizing.model import Plan, Project, new_id
from app.sizing.section.steps import size_project
from app.text.problems import InputError
from app.text.words import words
from tests.exchange.test_ifc import EXPORTS
from tests.support.models import Building, ifcopenshell

validate = pytest.importorskip("ifcopenshell.validate")
geom = pytest.importorskip("ifcopenshell.geom")
elements = pytest.importorskip("ifcopenshell.util.element")

# The guide's example: DN 50 needs 40 mm against condensation and moisture.
FILL = Fill(medium_c=-20, ambient_c=20, rh_percent=60, energy_rule="none")
OURS = "Kaltplan_Insulation"


def opened(content):
    return ifcopenshell.file.from_string(content.decode())


def model_of(content):
    from app.exchange.ifc.belonging import sort_out
    from app.exchange.ifc.extract import Extractor

    file = opened(content)
    found = sort_out(list(Extractor(file).elements()))
    return Model(elements=found, has_length_unit=True, unreadable=0)


def plans_of(content, *systems):
    table = model_table(model_of(content))
    choices = Choices(fill=FILL, systems=systems or tuple({r[1] or "" for r in table.rows[1:]}))
    return interpret(table, choices, builtin_catalog()).plans


def matching_of(content, plans=None):
    plan = Plan(Project(name="P"), builtin_catalog(), tuple(plans or plans_of(content)))
    return match(model_of(content), size_project(plan))


def outcome(content, plans):
    """By tag, the thickness or the reason."""
    matching = matching_of(content, plans)
    for one in matching.unmatched:
        assert words("de").value(one.reason) != words("en").value(one.reason)
    found = {one.tag: one.pipe.thickness_mm for one in matching.segments}
    return found | {o.tag: o.reason.key.removeprefix("unmatched.") for o in matching.unmatched}


def edited(plan, section=None, **pipes):
    own = (pipe.model_copy(update=pipes.get(pipe.tag, {})) for pipe in plan.pipes)
    return replace(plan, section=plan.section.model_copy(update=section), pipes=tuple(own))


@pytest.fixture
def write(tmp_path):
    """`annotated`, without a process of its own."""

    def written(content, plans=None, coverings=True):
        path = tmp_path / "model.ifc"
        path.write_bytes(content)
        job = job_of(matching_of(content, plans), words(), coverings=coverings)
        assert annotate_worker.main(path, job) == 0
        return path.read_bytes()

    return written


def findings(content):
    log = validate.json_logger()
    validate.validate(opened(content), log)
    return sorted(str(entry["instance"]) + entry["message"] for entry in log.statements)


def assert_only_added(before, after):
    end = before.rindex(b"ENDSEC")
    assert after.startswith(before[:end]) and after.endswith(before[end:])
    new = opened(after)
    assert all(str(new.by_id(entity.id())) == str(entity) for entity in opened(before))


def assert_around(covering, start, end, inner_m, outer_m):
    """Every corner of its triangles lies on one of two cylinders, at one of the two ends."""
    settings = geom.settings()
    settings.set("use-world-coords", True)
    shape = geom.create_shape(settings, covering)
    offsets = np.reshape(shape.geometry.verts, (-1, 3)) - start
    axis = np.subtract(end, start)
    length = np.linalg.norm(axis)
    along, radii = offsets @ axis / length, np.linalg.norm(np.cross(offsets, axis / length), axis=1)
    for found, wanted in ((along, (0, length)), (radii, (inner_m / 2, outer_m / 2))):
        misses = np.abs(found[:, None] - wanted)
        assert misses.min(axis=1).max() < 1e-4 and misses.min(axis=0).max() < 1e-4


def two_pipes(schema="IFC4", prefix="MILLI"):
    building = Building(schema, prefix)
    building.pipe("A", 2000, 60.3, at=(1000, 500, 2500))
    building.pipe("B", 3000, 60.3, vertical=True)
    return building


def test_a_segment_that_is_not_as_sized_gets_no_thickness():
    def building(changed):
        made = Building()
        made.pipe("same", 1000, 60.3)
        made.pipe("longer", 2500 if changed else 2000, 60.3)
        made.pipe("wider", 3000, 76.1 if changed else 60.3)
        made.pipe("moved", 4000, 60.3, system="Heizung" if changed else "Kaltwasser")
        made.pipe("warm", 5000, 60.3, system="Heizung")
        made.pipe("drain", 5000, 60.3, system="Abwasser")
        made.pipe("humid", 5000, 60.3, system="Sole")
        if changed:
            made.pipe("new", 1000, 60.3)
        return made.content()

    plans = plans_of(building(False), "Kaltwasser", "Sole")
    plans = [edited(p, {"rh_percent": 99} if p.section.system == "Sole" else {}) for p in plans]
    assert outcome(building(True), plans) == {
        **{"same": 40, "longer": 40, "wider": "diameter", "moved": "other_system"},
        **{"warm": "no_pipe", "drain": "system", "humid": "no_thickness", "new": "no_pipe"},
    }


def test_repeated_and_missing_tags_match_by_global_id():
    building = Building()
    pipes = [building.pipe(tag, 1000, 60.3) for tag in ("A", "A", None)]
    (plan,) = plans_of(building.content())
    first, second, third = (pipe.GlobalId for pipe in pipes)
    plans = [edited(plan, **{second: {"set_thickness_mm": 60, "reason": "Reserve"}})]
    assert outcome(building.content(), plans) == {first: 40, second: 60, third: 40}
    pipes[0].Tag = "C"
    assert outcome(building.content(), plans) == {"C": 40, "A": 60, third: 40}


def test_an_edited_tag_matches_by_likeness_only_without_doubt():
    building = Building()
    for tag, length in (("A", 1000), ("B", 2000), ("C", 2000)):
        building.pipe(tag, length, 60.3)
    content = building.content()
    (plan,) = plans_of(content)
    renamed = {"A": {"tag": "Steigzone"}, "B": {"tag": ""}, "C": {"tag": "x"}}
    assert outcome(content, [edited(plan, **renamed)]) == {"A": 40, "B": 40, "C": 40}
    renamed["C"] |= {"set_thickness_mm": 60, "reason": "Reserve"}
    assert outcome(content, [edited(plan, **renamed)]) == {"A": 40, "B": "no_pipe", "C": "no_pipe"}
    copy = edited(plan, {"id": new_id(), "medium_c": 6}, B={"tag": "b"}, C={"length_m": 9})
    assert outcome(content, [plan, copy]) == {"A": "ambiguous", "B": 40, "C": 40}
    assert outcome(content, [edited(plan, {"system": "Kälte"})]) == {"A": 40, "B": 40, "C": 40}


@pytest.mark.parametrize(
    ("schema", "prefix"), [("IFC2X3", "MILLI"), ("IFC4", None), ("IFC4X3", "MILLI")]
)
def test_properties_and_coverings_are_in_the_models_unit_and_place(write, schema, prefix):
    building = two_pipes(schema, prefix)
    before, name = building.content(), "Kälte ');#1=X(\\X2\\ /* \U0001d706"
    plans = [edited(plan, {"name": name}) for plan in plans_of(before)]
    after = write(before, plans)
    assert_only_added(before, after)
    assert findings(after) == findings(before)
    file = opened(after)
    axes = {"A": ((1, 0.5, 2.5), (3, 0.5, 2.5)), "B": ((0, 0, 0), (0, 0, 3))}
    for segment in file.by_type("IfcFlowSegment"):
        values = elements.get_pset(segment, OURS)
        assert values == {
            "id": values["id"],
            "Thickness": pytest.approx(40 * building.scale),
            # A shell of 63 mm over the bedding, twice 40 mm, and twice 1 mm of barrier.
            "FinishedDiameter": pytest.approx(145 * building.scale),
            "Material": words().name(builtin_catalog().materials["pir"].name),
            "Barrier": words().name(builtin_catalog().barriers["class_100"].name),
            "Jacket": "Kunststofffolie, nicht metallisiert",
            "Section": name,
        }
        ((covering,),) = (relation.RelatedCoverings for relation in segment.HasCoverings)
        assert covering.PredefinedType == "INSULATION"
        assert elements.get_container(covering) == elements.get_container(segment)
        assert_around(covering, *axes[segment.Tag], 0.0603, 0.145)


def test_a_bent_segment_gets_the_properties_alone(write):
    building = Building()
    for tag, last in (("bent", (1000, 1000, 0)), ("sloped", (2000, 0, 200))):
        points = [building.point(*point) for point in ((0, 0, 0), (1000, 0, 100), last)]
        tube = building.file.createIfcSweptDiskSolid(building.file.createIfcPolyline(points), 30.15)
        building.shape(building.element("PipeSegment", tag), "AdvancedSweptSolid", tube)
    content = building.content()
    assert [one.tag for one in without_covering(matching_of(content))] == ["bent"]
    file = opened(write(content))
    assert all(elements.get_pset(pipe, OURS) for pipe in file.by_type("IfcPipeSegment"))
    (covering,) = file.by_type("IfcCovering")
    assert_around(covering, (0, 0, 0), (2, 0, 0.2), 0.0603, 0.145)


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4"])
def test_a_second_run_leaves_nothing_of_the_first(write, monkeypatch, schema):
    monkeypatch.setattr("time.time", lambda: 0)
    building = two_pipes(schema)
    foreign = building.root("IfcCovering", Name="Dämmung", PredefinedType="INSULATION")
    pipe = building.file.by_type("IfcFlowSegment")[0]
    building.root(
        "IfcRelCoversBldgElements", RelatingBuildingElement=pipe, RelatedCoverings=[foreign]
    )
    original = building.content().replace(b"\n", b"\r\n")
    first = write(original)
    assert_only_added(original, first)
    assert write(first) == first
    assert write(first, coverings=False) == write(original, coverings=False)
    (plan,) = plans_of(original)
    fewer = [replace(plan, pipes=plan.pipes[:1])]
    assert write(first, fewer) == write(original, fewer) != first
    assert write(first, [replace(plan, pipes=())]) == original


def test_what_another_program_has_joined_to_ours_survives(write):
    original = two_pipes().content()
    file = opened(write(original))
    covering = file.by_type("IfcCovering")[0]
    pipe, body = file.by_type("IfcPipeSegment")[0], covering.Representation.Representations[0]
    theirs, *_, ours = file.by_type("IfcRelContainedInSpatialStructure")
    theirs.RelatedElements += ours.RelatedElements
    file.remove(ours)
    file.createIfcPresentationLayerAssignment("M", None, [body, *pipe.Representation[2]])
    file.createIfcPresentationLayerAssignment("Only ours", None, [body.Items[0]])
    pipe.Representation[2][0].Items[0].ExtrudedDirection = body.Items[0].ExtrudedDirection
    own = file.createIfcPropertySingleValue("Status", None, file.createIfcLabel("neu"))
    pset = file.createIfcPropertySet(ifcopenshell.guid.new(), None, "Theirs", None, [own])
    number = pipe.IsDefinedBy[0].RelatingPropertyDefinition.id()
    both = f"),IFCPROPERTYSETDEFINITIONSET((#{number},#{pset.id()})));"
    saved = file.to_string().replace(f"),#{number});", both).encode()
    (plan,) = plans_of(original)
    after = write(saved, [replace(plan, pipes=())])
    assert findings(after) == findings(original)
    left = opened(after)
    # Their layer, their property in its set and relation, and the direction that they share.
    assert len(list(left)) == len(list(opened(original))) + 5
    assert left.by_id(theirs.id()).RelatedElements == (left.by_id(pipe.id()),)
    assert list(elements.get_psets(left.by_id(pipe.id()))) == ["Theirs"]
    assert model_table(model_of(after)) == model_table(model_of(original))


def test_texts_and_comments_are_not_taken_for_statements():
    kept = b"DATA;/* #2=A(); it's */#1=A('#2=B(); ENDSEC; #99 \\S\\'',#7);\n"
    end = b"ENDSEC;/* ENDSEC; */END-ISO-10303-21;"
    text = without(kept + b"#2 = B('a;''b',\n/* ; */1.);\n" + end, {2}, ())
    assert text == kept + end
    holder = b"#1=A('(#2)',#2,(#2),(#2, #3,#2),());"
    assert without(holder, {2}, {1}) == b"#1=A('(#2)',$,$,( #3),());"
    appendix = Appendix(text)
    appendix.add("C", 1e-7, 2.0, [None, 3])
    assert appendix.whole() == kept + b"#8=C(1.E-07,2.,($,3));\n" + end


def test_a_tube_that_grows_with_its_pipe_is_written_with_its_wall():
    content = two_pipes().content()
    tubes = {"material": "fef_tubes", "medium_c": 12, "barrier": "none", "jacket": "none"}
    matching = matching_of(content, [edited(plan, tubes) for plan in plans_of(content)])
    segments = job_of(matching, words(), coverings=False).segments
    at = [one.pipe.outer_diameter_mm for one in matching.segments].index(60.3)
    # The catalogue's row: from 60 mm on, size 19 is 23 mm thick.
    assert (matching.segments[at].pipe.thickness_mm, segments[at].thickness_mm) == (19, 23)


def test_a_matching_of_another_model_is_refused(tmp_path):
    path, other = tmp_path / "model.ifc", two_pipes().content()
    path.write_bytes(other)
    job = job_of(matching_of(two_pipes().content()), words(), coverings=False)
    assert annotate_worker.main(path, job) == DAMAGED
    assert path.read_bytes() == other


def test_writing_has_the_imports_time_limit():
    content = two_pipes().content()
    with pytest.raises(InputError, match="ifc_timeout"):
        annotated(content, matching_of(content), words(), coverings=False, time_limit_s=0.01)


@pytest.mark.parametrize("name", ["revit2016_ifc2x3", "revit2016de_ifc4"])
def test_real_exports_come_back_with_the_same_pipes(write, name):
    if not EXPORTS.is_dir():
        pytest.skip("the real IFC exports are not part of the project")
    before = (EXPORTS / f"{name}.ifc").read_bytes()
    after, matching = write(before), matching_of(before)
    assert after.startswith(before[: before.rindex(b"ENDSEC")])
    assert model_table(model_of(after)) == model_table(model_of(before))
    file = opened(after)
    assert len(matching.segments) == len(file.by_type("IfcCovering")) == 15
    for one in matching.segments:
        (covering,) = file.by_id(one.element.id).HasCoverings[0].RelatedCoverings
        sizes_m = one.pipe.outer_diameter_mm / 1000, one.pipe.finished_diameter_mm / 1000
        assert_around(covering, *one.element.axis_m[0], *sizes_m)


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    climate = "--medium-c", "-20", "--ambient-c", "20", "--rh-percent", "60"
    return lambda *arguments: CliRunner().invoke(cli, ["annotate", *arguments, *climate])


def test_the_command_takes_a_zipped_model_and_lists_what_it_leaves(run, tmp_path):
    building, packed = two_pipes(), io.BytesIO()
    building.pipe("W1", 1000, 110, system="Abwasser")
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("haus.ifc", building.content())
    (tmp_path / "in.ifczip").write_bytes(packed.getvalue())
    done = run("in.ifczip", "-o", "out.ifc", "--coverings", "--system", "Kaltwasser")
    assert done.stdout == "out.ifc: insulation on 2 of 3 segments, 2 coverings\n"
    assert "for W1: The system “Abwasser” is not in the project." in done.stderr
    assert_only_added(building.content(), (tmp_path / "out.ifc").read_bytes())
    assert {path.name for path in tmp_path.iterdir()} == {"in.ifczip", "out.ifc"}


@pytest.mark.parametrize(
    ("output", "message"),
    [("in.ifc", "overwritten"), ("out.pdf", "end in .ifc"), ("out.ifc", "in.ifc: The file is not")],
)
def test_the_command_refuses_and_writes_nothing(run, tmp_path, output, message):
    (tmp_path / "in.ifc").write_text("DN;Länge\n50;1\n", "utf-8")
    done = run("in.ifc", "-o", output)
    assert done.exit_code == 2 and message in done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["in.ifc"]


def test_a_full_disk_leaves_the_earlier_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "full")

    output = tmp_path / "out.ifc"
    output.write_bytes(b"earlier")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"out\.ifc"):
        write_whole(output, b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"earlier"]
