import json
import random

import pytest
import sqlalchemy as sa

from app.catalog.catalog import Catalog
from app.sizing.model import Pipe, Project, Section
from app.sizing.starters import first_section
from app.store import revisions, rewind
from app.store.change import changing
from app.store.database import NotFoundError
from app.store.kinds import KINDS
from app.store.models import ChangeRow
from app.store.projects import add_section, copy_section, set_state
from app.store.transfer import export_project, import_project
from app.store.tree import load_tree
from app.tender.bids import Bid
from app.tender.revision import Issue
from app.tender.specification import Specification, Terms
from app.text.problems import InputError
from tests.support.planners import shared_plan


def tree_of(database, project_id):
    with database.read() as connection:
        return load_tree(connection, project_id)


def state(tree, part_id=None, ids=True):
    """Every value and place. A single part that holds its defaults is the same as none."""
    part = tree.parts[part_id or tree.id]
    children = [
        state(tree, p.id, ids)
        for p in sorted(tree.parts.values(), key=lambda p: (p.kind, p.position))
        if p.parent_id == part.id and not (p.kind in ("terms", "specification") and is_default(p))
    ]
    fields = part.data if part.kind == "catalog" else part.fields()
    return part.id if ids else "", part.kind, part.position, fields, children


def is_default(part):
    return part.model() == KINDS[part.kind].model()


def operate(change, chance):
    change.flush()
    tree = load_tree(change.connection, change.project_id)
    sections = tree.all(Section)
    section, n = chance.choice(sections), chance.randrange(1, 60)
    pipes = tree.all(Pipe, section.id)

    def update(model, owner_id, **values):
        change.replace(type(model).model_validate(dict(model) | values), owner_id)

    match chance.randrange(12):
        case 0:
            add_section(change, first_section(f"S{n}"))
        case 1:
            copy_section(change, section.id, "+")
        case 2 if len(sections) > 1:
            change.remove("section", [section.id])
        case 3 if pipes:
            change.remove("pipe", [chance.choice(pipes).id])
        case 4 if pipes:
            change.move(chance.choice(pipes).id, "pipe", chance.choice(sections).id)
        case 5 if pipes:
            size = chance.choice([(None, 30 + n), (80, None)])
            update(pipes[0], pipes[0].id, dn=size[0], outer_diameter_mm=size[1], length_m=n / 7)
        case 6:
            prices = {f"60.3x{mm}": n + mm for mm in chance.sample([30, 40, 50], n % 4)}
            update(section, section.id, prices_per_m=prices, medium_c=-n)
        case 7:
            change.add(Specification(fixing=chance.choice(["", f"F{n}"])), section.id)
        case 8:
            change.add(Terms(bid_contact=f"T{n}"))
            update(tree.project, tree.id, name=f"P{n}", vat_percent=chance.choice([None, "7.70"]))
        case 9:
            climates = list(tree.catalog.climates.items())
            climates.append((f"own{n}", climates[0][1].model_copy(update={"rh_percent": n + 0.5})))
            kept = dict(chance.sample(climates, len(climates) - n % 2))
            change.add(Catalog(**dict(tree.catalog) | {"climates": kept}))
        case _:
            change.add(Pipe(tag=f"N{n}", dn=25), section.id)


def restored(database, project_id, revision):
    seen = tree_of(database, project_id).revision
    assert rewind.restore(database, project_id, revision, seen, "pl")
    return tree_of(database, project_id)


@pytest.mark.parametrize("seed", range(2))
def test_a_restore_gives_exactly_the_earlier_state(database, seed):
    chance = random.Random(seed + 10 * database.is_sqlite)
    project_id = shared_plan(database, 2).project.id
    trees = {1: tree_of(database, project_id)}
    for _ in range(45):
        if chance.random() < 0.15:
            revision = chance.choice(list(trees))
            assert state(restored(database, project_id, revision)) == state(trees[revision])
        else:
            with changing(database, project_id, "pl") as change:
                for _ in range(chance.randint(1, 3)):
                    operate(change, chance)
        tree = tree_of(database, project_id)
        trees[tree.revision] = tree

    moved = import_project(database, export_project(database, project_id)[1], "")
    for revision in (*chance.sample(list(trees), 10), 1, max(trees)):
        assert state(restored(database, project_id, revision)) == state(trees[revision])
        there = restored(database, moved, revision)
        assert state(there, ids=False) == state(trees[revision], ids=False)


def test_what_is_on_record_stays_and_a_stale_restore_is_refused(database, monkeypatch):
    monkeypatch.setattr(revisions, "render_documents", lambda *_: {"tender.pdf": b"A"})
    plan = shared_plan(database)
    project_id = plan.project.id
    with changing(database, project_id, "") as change:
        change.add(Pipe(dn=80, length_m=3), plan.sections[0].section.id)
    issued = revisions.issue(database, project_id, Issue(name="A"), "")
    with changing(database, project_id, "") as change:
        change.add(Bid(name="Bieter"), issued.id)
    before = tree_of(database, project_id)

    assert not rewind.restore(database, project_id, 1, before.revision - 1, "")
    with pytest.raises(NotFoundError):
        rewind.restore(database, project_id, 9, before.revision, "")
    assert tree_of(database, project_id).parts == before.parts
    after = restored(database, project_id, 1)
    assert after.plan() == plan and after.revision == before.revision + 1
    assert after.parts == {i: p for i, p in before.parts.items() if '"dn":80' not in p.data[:60]}
    assert restored(database, project_id, 1).revision == after.revision
    set_state(database, project_id, "archived", "")
    with pytest.raises(InputError, match="project_archived"):
        restored(database, project_id, 2)


def test_a_damaged_history_in_a_project_file_restores_nothing(database):
    plan = shared_plan(database)
    project_id, (entry,) = plan.project.id, plan.sections
    with changing(database, project_id, "") as change:
        change.replace(entry.section.model_copy(update={"medium_c": 2.0}), entry.section.id)
    sound = {"kind": "section", "part_id": entry.section.id, "parent_id": project_id}
    sound |= {"field": "medium_c", "old": 6, "new": 2}
    whole, pipe = {"field": "", "new": None}, {"kind": "pipe", "part_id": "1" * 16}
    for damage in (
        {"old": -999},
        {"old": {"a": []}},
        {"field": "medium_c.key"},
        {"field": "unknown"},
        {"field": "#name"},
        {"field": "material", "old": "unknown"},
        {"field": "@place", "old": [entry.pipes[0].id, 1], "new": [project_id, 1]},
        {"field": "@place", "old": [project_id, 10**30], "new": [project_id, 1]},
        {"kind": "pipe"},
        whole | {"old": None, "new": [1, {}]},
        whole | {"old": None, "new": [1, {}], "kind": "project", "part_id": project_id},
        whole | {"old": None, "new": [0, {}], "kind": "catalog"},
        whole | pipe | {"old": [1, {"dn": 50}]},
        whole | pipe | {"old": [1, {"dn": 51}], "parent_id": entry.section.id},
        whole | pipe | {"old": [0, {"name": "Zweites"}], "kind": "project", "parent_id": None},
    ):
        row = sound | damage
        row |= {"old": json.dumps(row["old"]), "new": json.dumps(row["new"])}
        with database.write() as connection:
            query = sa.update(ChangeRow).filter_by(project_id=project_id, revision=2)
            connection.execute(query.values(row))
        moved = import_project(database, export_project(database, project_id)[1], "")
        before = tree_of(database, moved)
        with pytest.raises(InputError, match="history_damaged"):
            restored(database, moved, 1)
        assert tree_of(database, moved).parts == before.parts
        assert before.get(Project, moved).name == "Kühlhaus"
