import pytest
from sqlalchemy import event

from app.store.change import Change, changing
from app.store.imports import StaleImportError, import_into, import_project
from app.store.projects import list_projects
from app.store.tree import load_tree
from app.tender.specification import Specification
from tests.support.imports import ROWS, compared, layout, planned

NEWER = ["A;KW;Keller;6;50;11", "B;KW;Keller;-8;80;20", "N;Sole;Keller;-8;20;1"]


def tree_of(database, plan):
    with database.read() as connection:
        return load_tree(connection, plan.project.id)


def stored(database, rows=ROWS):
    plan = planned(rows)
    import_project(database, plan, "")
    return plan


def apply(database, tree, rows):
    c = compared(tree.plan(), rows)
    import_into(database, tree, c.result(True), c.origins, "")
    return c.result(True)


def test_a_project_is_made_once(database):
    import_project(database, stored(database), "")
    with database.read() as connection:
        assert len(list_projects(connection)[0]) == 1


def test_a_reimport_is_one_revision_and_a_split_section_takes_the_texts(database):
    plan = stored(database)
    field = next(name for name, f in Specification.model_fields.items() if f.annotation is str)
    texts = Specification(**{field: "Eigener Text"})
    with changing(database, plan.project.id, "") as change:
        change.add(texts, plan.sections[0].section.id)
    before = tree_of(database, plan)
    expected = apply(database, before, NEWER)
    after = tree_of(database, plan)
    assert (after.revision, after.plan().sections) == (before.revision + 1, expected)
    assert list(layout(expected).values()) == [["A"], [], ["B"], ["N"]]
    assert after.one(Specification, expected[2].section.id) == texts
    with pytest.raises(StaleImportError):
        apply(database, before, NEWER)
    assert tree_of(database, plan).parts == after.parts


def test_a_failure_stores_nothing(database, monkeypatch):
    plan = stored(database)
    before = tree_of(database, plan)
    monkeypatch.setattr(Change, "drop", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        apply(database, before, NEWER)
    assert tree_of(database, plan).parts == before.parts


def test_the_queries_do_not_grow_with_the_pipes(database):
    counts = []
    for n in (4, 200):
        tree = tree_of(database, stored(database, [f"P{i};KW;EG;6;50;1" for i in range(n)]))
        counts.append(0)

        def count(*_):
            counts[-1] += 1

        event.listen(database.engine, "before_cursor_execute", count)
        apply(database, tree, [f"P{i};KW;R{i};6;50;2" for i in range(n // 2, n + n // 2)])
        event.remove(database.engine, "before_cursor_execute", count)
    assert 0 < counts[0] == counts[1]
