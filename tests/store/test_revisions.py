import pytest

from app.store import revisions
from app.store.change import changing
from app.store.files import read_file
from app.store.projects import copy_project, create_project
from app.store.transfer import export_project, import_project
from app.store.tree import load_tree
from app.tender.revision import Issue, Revision
from app.tender.specification import Terms
from app.text.problems import InputError
from tests.tender.offers import pipe, plan, section


@pytest.fixture
def project_id(database, monkeypatch):
    def quick(tender, sized):
        return {"tender.pdf": f"\0{tender.revision} {tender.length_m}".encode()}

    monkeypatch.setattr(revisions, "render_documents", quick)
    return create_project(database, plan(section("K", pipe(50))), "")


def stored(database, project_id):
    with database.read() as connection:
        return [
            (one.name, read_file(connection, project_id, one.documents["tender.pdf"].digest))
            for one in load_tree(connection, project_id).all(Revision)
        ]


def test_revisions_keep_their_bytes_and_move_with_the_project_file(database, project_id):
    first = revisions.issue(database, project_id, Issue(name="A", issue_note="Erste"), "pl")
    assert (first.author, first.issue_note) == ("pl", "Erste")
    moved = import_project(database, export_project(database, project_id)[1], "")
    with database.read() as connection:
        (keller,) = load_tree(connection, moved).plan().sections
    with changing(database, moved, "") as change:
        change.add(pipe(25), keller.section.id)
    second = revisions.issue(database, moved, Issue(name="B"), "")
    assert [p.number for p in second.snapshot.positions] == ["01.0001", "01.0010"]
    assert stored(database, moved) == [("A", b"\0A 10.000"), ("B", b"\0B 20.000")]
    assert stored(database, copy_project(database, moved, "copy", "")) == []


def while_rendering(monkeypatch, happens):
    quick = revisions.render_documents

    def interrupted(tender, sized):
        monkeypatch.setattr(revisions, "render_documents", quick)
        happens()
        return quick(tender, sized)

    monkeypatch.setattr(revisions, "render_documents", interrupted)


def test_two_clicks_issue_once(database, project_id, monkeypatch):
    def click():
        revisions.issue(database, project_id, Issue(name="A"), "")

    while_rendering(monkeypatch, click)
    with pytest.raises(InputError, match="already_issued"):
        click()
    assert len(stored(database, project_id)) == 1


def test_an_edit_while_rendering_belongs_to_the_next_revision(database, project_id, monkeypatch):
    def edit():
        with changing(database, project_id, "") as change:
            change.add(Terms(bid_contact="Empfang"))

    while_rendering(monkeypatch, edit)
    first, second = (revisions.issue(database, project_id, Issue(name=n), "") for n in "AB")
    assert [one.snapshot.terms.bid_contact for one in (first, second)] == ["", "Empfang"]
