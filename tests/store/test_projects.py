from concurrent.futures import ThreadPoolExecutor

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from app.catalog.catalog import builtin_catalog
from app.sizing.example import example_plan
from app.sizing.model import Pipe, Section
from app.store import projects, rewind
from app.store.change import changing
from app.store.database import Database, NotFoundError
from app.store.editing import Address, Edit, apply_edits
from app.store.migrate import open_database
from app.store.models import Base
from app.store.tree import load_branch, load_tree
from app.tender.specification import Specification
from app.text.problems import InputError
from app.text.words import words


@pytest.fixture
def plan(database):
    made = example_plan(builtin_catalog(), words())
    projects.create_project(database, made, "")
    return made


def load(database, project_id):
    with database.read() as connection:
        return load_tree(connection, project_id)


def edit(database, plan, *edits):
    with changing(database, plan.project.id, "") as change:
        return apply_edits(change, [Edit(Address(*e[:3]), *e[3:]) for e in edits])


def listed(database, search="", state="active"):
    with database.read() as connection:
        return [p.name for p in projects.list_projects(connection, search, state)[0]]


def test_the_migrations_give_the_models_schema(database):
    with database.read() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []


def test_a_project_comes_back_whole_after_reopening(database, database_url, plan):
    again = open_database(database_url)
    assert load(again, plan.project.id).plan() == plan
    again.close()


def test_a_stale_edit_never_overwrites_but_other_fields_merge(database, plan):
    section = plan.sections[0].section.id
    assert edit(database, plan, ("section", section, "medium_c", 6, 4)).saved
    stale = edit(
        database,
        plan,
        ("section", section, "medium_c", 6, 8),
        ("section", section, "ambient_c", 25, 26),
    )
    assert stale.conflicts == {Address("section", section, "medium_c"): 4}
    stored = load(database, plan.project.id).get(Section, section)
    assert (stored.medium_c, stored.ambient_c) == (4, 26)


def test_of_simultaneous_edits_of_one_field_exactly_one_is_stored(database, plan):
    section = plan.sections[0].section.id
    with ThreadPoolExecutor(8) as pool:
        outcomes = list(
            pool.map(
                lambda n: edit(database, plan, ("section", section, "medium_c", 6, -n)), range(8)
            )
        )
    winners = [value for outcome in outcomes for value in outcome.saved.values()]
    assert winners == [load(database, plan.project.id).get(Section, section).medium_c]


def test_one_bad_field_does_not_hold_up_the_others(database, plan):
    pipe = plan.sections[0].pipes[0].id
    outcome = edit(
        database, plan, ("pipe", pipe, "dn", 150, 55), ("pipe", pipe, "length_m", 18.5, 20)
    )
    assert outcome.errors[Address("pipe", pipe, "dn")].code == "unknown_dn"
    stored = load(database, plan.project.id).get(Pipe, pipe)
    assert (stored.dn, stored.length_m) == (150, 20)


@pytest.mark.parametrize(
    ("thickness", "reason", "code"),
    [(40, "tight", "under_floor"), (55, "tight", "size_not_sold"), (50, "", "reason_missing")],
)
def test_a_set_thickness_is_checked(database, plan, thickness, reason, code):
    # DN 150 at 6 °C in 25 °C / 80 %, s_d 100 m: table 2.3.1-4, 3.1 asks for 50 mm.
    pipe = plan.sections[0].pipes[0].id
    outcome = edit(
        database,
        plan,
        ("pipe", pipe, "set_thickness_mm", None, thickness),
        ("pipe", pipe, "reason", "", reason),
    )
    assert [error.code for error in outcome.errors.values()] == [code]
    assert load(database, plan.project.id).get(Pipe, pipe).set_thickness_mm is None


def test_a_copy_is_equal_and_independent(database, plan):
    section = plan.sections[0].section.id
    edit(database, plan, ("specification", section, "fixing", "", "straps"))
    copy = load(database, projects.copy_project(database, plan.project.id, "(copy)", ""))
    assert copy.project.name == f"{plan.project.name} (copy)"
    assert copy.one(Specification, copy.all(Section)[0].id).fixing == "straps"
    assert not copy.parts.keys() & load(database, plan.project.id).parts.keys()
    assert [[p.tag for p in s.pipes] for s in copy.plan().sections] == [
        [p.tag for p in s.pipes] for s in plan.sections
    ]


def test_a_deleted_section_comes_back_in_its_place(database, plan):
    with changing(database, plan.project.id, "") as removal:
        removal.remove("section", [plan.sections[1].section.id])
    assert len(load(database, plan.project.id).plan().sections) == 4
    for _ in range(2):
        with changing(database, plan.project.id, "") as change:
            rewind.undo(change, removal.revision)
    assert load(database, plan.project.id).plan() == plan


def test_a_deleted_project_waits_in_the_bin(database, plan):
    projects.set_state(database, plan.project.id, "deleted", "")
    assert (listed(database), listed(database, state="deleted")) == ([], [plan.project.name])
    with pytest.raises(NotFoundError):
        load(database, plan.project.id)
    projects.set_state(database, plan.project.id, "active", "")
    assert load(database, plan.project.id).plan() == plan


def test_search_takes_words_literally_in_any_case(database, plan):
    assert listed(database, "BÜROHAUS b-001 immobilien") == [plan.project.name]
    assert listed(database, "%") == listed(database, "_") == listed(database, "' OR 1=1 --") == []


def test_a_part_of_another_project_is_out_of_reach(database, plan):
    other = example_plan(builtin_catalog(), words())
    projects.create_project(database, other, "")
    foreign = other.sections[0].section.id
    outcome = edit(
        database,
        plan,
        ("section", foreign, "medium_c", 6, 1),
        ("specification", foreign, "fixing", "", "x"),
    )
    assert [error.code for error in outcome.errors.values()] == ["part_gone"] * 2
    with database.read() as connection, pytest.raises(NotFoundError):
        load_branch(connection, plan.project.id, foreign)


def test_a_failed_write_leaves_nothing(database, plan):
    with pytest.raises(NotFoundError), changing(database, plan.project.id, "") as change:
        change.add(Pipe(dn=10), plan.sections[0].section.id)
        change.flush()
        change.add(Pipe(dn=10), "0" * 16)
    assert load(database, plan.project.id).plan() == plan


def test_a_newer_database_is_refused(database, database_url):
    with database.write() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(InputError, match="database_newer"):
        open_database(database_url)


@pytest.mark.parametrize("url", ["nonsense", "mysql://localhost/x", "sqlite://"])
def test_an_unusable_url_is_refused(url):
    with pytest.raises(InputError, match="database_url"):
        Database(url)
