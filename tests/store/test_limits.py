import io
import json
import zipfile

import pytest
from sqlalchemy import func, select

from app.audit.model import Component, Photo
from app.exchange import json_stream, project_file
from app.exchange.photos import CleanPhoto
from app.sizing.model import Pipe, Section
from app.store import bulk, limits, projects, rewind, transfer
from app.store.change import changing
from app.store.drafts import change_drafted
from app.store.files import project_files
from app.store.models import ProjectRow
from app.store.photos import add_photo
from app.store.transfer import export_project, import_project
from app.store.tree import load_tree
from app.text.problems import InputError
from app.text.words import words
from tests.store.test_transfer import content, first, rezipped, worked_on


def tree_of(database, project_id):
    with database.read() as connection:
        return load_tree(connection, project_id)


def pipes_of(database, project_id):
    return [pipe for entry in tree_of(database, project_id).plan().sections for pipe in entry.pipes]


def test_a_project_beyond_the_limits_stays_whole_but_does_not_grow(database, monkeypatch):
    project_id = worked_on(database)
    monkeypatch.setattr(limits, "MOST_PARTS", {"section": 3, "pipe": 5})
    opened = import_project(database, export_project(database, project_id)[1], "")
    assert content(database, opened) == content(database, project_id)
    plan = tree_of(database, opened).plan()
    section_id = plan.sections[0].section.id
    with pytest.raises(InputError, match=r"full\.pipe"), changing(database, opened, "") as change:
        change.add(Pipe(dn=25), section_id)
    with pytest.raises(InputError, match=r"full\.section"):
        projects.create_project(database, plan, "")
    with changing(database, opened, "") as change:
        change.remove("section", [section_id])
    removal = change.revision
    assert change_drafted(database, opened, "", "undo", lambda to, _: rewind.undo(to, removal))
    assert len(tree_of(database, opened).all(Section)) == 5
    assert rewind.restore(database, opened, 1, removal + 1, "")
    assert len(pipes_of(database, opened)) == 13


@pytest.mark.parametrize(("meanwhile", "rounds"), [("pipe", [12, 1]), ("section", [12, 12])])
def test_others_save_while_a_bulk_change_is_worked_out(database, meanwhile, rounds):
    project_id, sizes = worked_on(database), []
    pipes = pipes_of(database, project_id)
    section = tree_of(database, project_id).all(Section)[0]

    def work(change, ids):
        sizes.append(len(ids))
        change.get(Section, section.id)
        bulk.set_fields(change, "pipe", ids, {"length_m": 7.0})
        if len(sizes) == 1:
            model, field = (pipes[0], "tag") if meanwhile == "pipe" else (section, "name")
            with changing(database, project_id, "colleague") as other:
                other.replace(model.model_copy(update={field: "new"}), model.id)

    revision = change_drafted(database, project_id, "", "bulk", work, [p.id for p in pipes])
    assert sizes == rounds
    assert {pipe.length_m for pipe in pipes_of(database, project_id)} == {7}
    change_drafted(database, project_id, "", "undo", lambda to, _: rewind.undo(to, revision))
    after = pipes_of(database, project_id)
    assert [pipe.length_m for pipe in after] == [pipe.length_m for pipe in pipes]
    assert "new" in (after[0].tag, tree_of(database, project_id).all(Section)[0].name)


def test_a_deleted_photo_leaves_the_file_and_its_history(database):
    project_id, component = worked_on(database), Component(name="Kessel")
    with changing(database, project_id, "") as change:
        change.add(component)
        gone = add_photo(change, component.id, CleanPhoto(b"private", b"shared"))
        kept = add_photo(change, component.id, CleanPhoto(b"kept", b"shared"))
    with changing(database, project_id, "") as change:
        change.remove("component", [component.id])
    with changing(database, project_id, "") as change:
        rewind.undo(change, 4)
    with changing(database, project_id, "") as change:
        change.remove("photo", [gone.id])
    file = export_project(database, project_id)[1]
    assert gone.digest.encode() not in zipfile.ZipFile(io.BytesIO(file)).read("project.json")
    opened = import_project(database, file, "")
    with database.read() as connection:
        assert set(dict(project_files(connection, opened)).values()) == {
            b"kept",
            b"shared",
            b"\x00issued",
        }
    for revision, digests in ((4, []), (3, [kept.digest])):
        assert rewind.restore(database, opened, revision, tree_of(database, opened).revision, "")
        parts = tree_of(database, opened).parts.values()
        assert [p.parse(Photo).digest for p in parts if p.kind == "photo"] == digests


@pytest.mark.parametrize(
    ("name", "value", "said"),
    [
        ("_MOST_ENTRIES", {"parts": 99, "history": 2}, "at most 2 changes"),
        ("_MOST_ENTRIES", {"parts": 9, "history": 99}, "at most 9 sections"),
        ("_LARGEST_ENTRY_MB", 0, "for one entry"),
        ("_MOST_FILES", 0, "photos and documents"),
        ("LARGEST_MB", 0, "MB"),
    ],
)
def test_a_file_that_would_not_open_is_not_written(client, monkeypatch, name, value, said):
    database = client.app.state.database
    project_id = worked_on(database)
    file = export_project(database, project_id)[1]
    monkeypatch.setattr(project_file, name, value)
    for attempt in (export_project, project_id), (import_project, file, ""):
        with pytest.raises(InputError) as refused:
            attempt[0](database, *attempt[1:])
        assert said in words("en").problem(refused.value)


def test_a_file_opens_in_small_steps_and_in_any_order(database, monkeypatch):
    project_id = worked_on(database)
    monkeypatch.setattr(json_stream, "_CHUNK", 7)
    monkeypatch.setattr(transfer, "_BATCH_ROWS", 2)
    file = rezipped(
        export_project(database, project_id)[1],
        lambda index, _: index.update({key: index.pop(key) for key in ("parts", "version")}),
    )
    assert content(database, import_project(database, file, "")) == content(database, project_id)
    twice = rezipped(file, lambda index, _: index["history"].append(index["history"][0]))
    with pytest.raises(InputError, match="project_file_damaged"):
        import_project(database, twice, "")
    with database.read() as connection:
        assert connection.scalar(select(func.count(ProjectRow.id))) == 2


@pytest.mark.parametrize("chunk", [1, 2, 3, 100])
def test_json_is_read_alike_wherever_it_is_cut(monkeypatch, chunk):
    monkeypatch.setattr(json_stream, "_CHUNK", chunk)
    values = [12345, 'a"],', {"b": [None]}, True]
    stream = json_stream.JsonStream(io.StringIO(json.dumps({"a": values}, indent=1)), 100)
    assert [list(map(json.loads, stream.elements())) for _ in stream.names()] == [values]


def test_an_unknown_field_is_named_wherever_it_stands(client):
    database = client.app.state.database
    file = export_project(database, worked_on(database))[1]
    for change in (
        lambda index, _: index.update(colour=1),
        lambda index, _: index["parts"][0].update(colour=1),
        lambda index, _: index["history"][0].update(colour=1),
        lambda index, _: first(index, "pipe")["fields"].update(length_m="long", colour=1),
    ):
        with pytest.raises(InputError, match="project_file_newer") as refused:
            import_project(database, rezipped(file, change), "")
        assert "colour” is unknown" in words("en").problem(refused.value)
