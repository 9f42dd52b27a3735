import io
import json
import zipfile

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from app.catalog.catalog import builtin_catalog
from app.sizing.example import example_plan
from app.sizing.model import Pipe
from app.store import history, projects, rewind
from app.store.change import changing
from app.store.files import project_files, store_file
from app.store.migrate import open_database
from app.store.transfer import export_project, import_project
from app.store.tree import load_tree
from app.tender.specification import Terms
from app.text.problems import InputError
from app.text.words import words
from tests.support.draws import draws


def worked_on(database):
    plan = example_plan(builtin_catalog(), words())
    projects.create_project(database, plan, "planner")
    with changing(database, plan.project.id, "planner") as change:
        change.add(Terms(bid_contact="Sekretariat"))
        change.move(plan.sections[0].pipes[0].id, "pipe", plan.sections[1].section.id)
        change.remove("pipe", [plan.sections[4].pipes[0].id])
        store_file(change, b"\x00issued")
    return plan.project.id


def content(database, project_id):
    with database.read() as connection:
        tree = load_tree(connection, project_id)
        parts = sorted((p.kind, p.position, p.data) for p in tree.parts.values())
        past = history.changes_between(connection, project_id, 0, 2)
        files = list(project_files(connection, project_id))
    return parts, [(e.at, e.author, e.label, e.field) for e in past], files


def rezipped(original, change):
    with zipfile.ZipFile(io.BytesIO(original)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    index = json.loads(members["project.json"])
    change(index, members)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in (members | {"project.json": json.dumps(index)}).items():
            archive.writestr(name, data)
    return buffer.getvalue()


def test_a_project_moves_whole_and_its_history_still_works(database):
    original = worked_on(database)
    copy = import_project(database, export_project(database, original)[1], "")
    assert copy != original
    assert content(database, copy) == content(database, original)
    with changing(database, copy, "") as change:
        rewind.undo(change, 2)
    with database.read() as connection:
        tree = load_tree(connection, copy)
    assert [len(section.pipes) for section in tree.plan().sections] == [4, 3, 3, 2, 1]
    assert tree.all(Pipe, tree.plan().sections[0].section.id)[0].tag == "L01"


@pytest.fixture
def exported(new_database_url):
    database = open_database(new_database_url("sqlite"))
    yield database, export_project(database, worked_on(database))[1]
    database.close()


def first(index, kind):
    return next(part for part in index["parts"] if part["kind"] == kind)


@pytest.mark.parametrize(
    ("change", "code"),
    [
        (lambda index, _: index.update(version=2), "project_file_newer"),
        (lambda index, _: index.update(format="other"), "not_a_project_file"),
        (lambda index, _: first(index, "pipe")["fields"].update(colour=1), "project_file_newer"),
        (
            lambda index, _: first(index, "pipe")["fields"].update(length_m=-1),
            "project_file_damaged",
        ),
        (lambda index, _: first(index, "section")["fields"].update(jacket="gold"), "unknown_key"),
        (lambda index, _: index["parts"].remove(first(index, "section")), "project_file_damaged"),
        (lambda _, members: members.update({"files/" + "0" * 64: b"x"}), "project_file_damaged"),
    ],
)
def test_a_bad_file_is_refused_and_stores_nothing(exported, change, code):
    database, original = exported
    with pytest.raises(InputError, match=code):
        import_project(database, rezipped(original, change), "")
    with database.read() as connection:
        assert len(projects.list_projects(connection)[0]) == 1


ODD = st.sampled_from(
    [None, "", "\x00", -1, 1e300, True, [], {}, [1, 2], "0" * 16, "project", "@place"]
)


@settings(
    derandomize=True,
    max_examples=draws(120),
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
@given(st.data())
def test_a_changed_file_is_read_or_refused(exported, data):
    database, original = exported

    def change(index, _):
        entry = data.draw(st.sampled_from(index[data.draw(st.sampled_from(["parts", "history"]))]))
        target = data.draw(st.sampled_from([entry, entry.get("fields", entry)]))
        target[data.draw(st.sampled_from(sorted(target)))] = data.draw(ODD)

    try:
        project_id = import_project(database, rezipped(original, change), "")
    except InputError as error:
        assert words().problem(error)
    else:
        assert content(database, project_id)[0]
