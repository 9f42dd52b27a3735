"""The office's entries and letterhead, and a project's copy beside them, on both engines."""

import pytest

from app.catalog.catalog import builtin_catalog
from app.documents.letterhead import Letterhead
from app.sizing.model import Pipe, Plan, Project, Section, SectionPlan
from app.store import bulk, rewind
from app.store.catalog.copy import offered_catalog, take_update, updates
from app.store.catalog.office import StaleError, office_catalog, save_entry, set_retired
from app.store.change import changing
from app.store.office_letterhead import office_letterhead, save_letterhead
from app.store.projects import create_project
from app.store.tree import load_tree
from app.text.problems import InputError
from tests.support.catalog import FOAM, PLASTIC, foam, image, plastic


class Work:
    """A project of two sections with one pipe each."""

    def __init__(self, database):
        self.database = database
        plans = tuple(
            SectionPlan(Section(name=n, ambient_c=20, rh_percent=60, medium_c=6), (Pipe(dn=50),))
            for n in "AB"
        )
        self.sections = [plan.section.id for plan in plans]
        self.pipes = [plan.pipes[0].id for plan in plans]
        plan = Plan(Project(name="P"), self.read(office_catalog), plans)
        self.id = create_project(database, plan, "")

    def read(self, function, *arguments):
        with self.database.read() as connection:
            return function(connection, *arguments)

    def write(self, function, *arguments):
        with changing(self.database, self.id, "") as change:
            function(change, *arguments)
        return change.revision

    def set(self, kind, part_id, **values):
        return self.write(bulk.set_fields, kind, [part_id], values)

    @property
    def tree(self):
        return self.read(load_tree, self.id)

    @property
    def updates(self):
        return self.read(updates, self.tree.plan())

    def take(self, update, revision=None):
        stamp = update.stamp(self.tree.revision if revision is None else revision)
        return self.write(take_update, (update.shelf, update.key), stamp)


def test_a_stale_save_stores_nothing_and_a_retired_entry_comes_back(database):
    work = Work(database)
    save_entry(database, "materials", FOAM, foam(), 0, "a")
    save_entry(database, "materials", FOAM, foam(), 0, "a")
    save_entry(database, "materials", FOAM, foam(mu=40), 1, "b")
    with pytest.raises(StaleError):
        save_entry(database, "materials", FOAM, foam(mu=90), 1, "a")
    with pytest.raises(InputError, match="catalog_name_taken"):
        save_entry(database, "materials", PLASTIC, foam("pir shells"), 0, "a")
    set_retired(database, "materials", FOAM, True)
    assert work.read(office_catalog) == builtin_catalog()
    set_retired(database, "materials", FOAM, False)
    assert work.read(office_catalog).materials[FOAM].mu == 40

    head = Letterhead("Büro", "Weg 1", image())
    save_letterhead(database, head, 0, "a")
    with pytest.raises(StaleError):
        save_letterhead(database, Letterhead("Other"), 0, "b")
    assert office_letterhead(database) == head


def test_a_project_keeps_what_it_uses_until_it_takes_the_update(database):
    save_entry(database, "materials", FOAM, foam(mu=20), 0, "")
    work = Work(database)
    save_entry(database, "materials", FOAM, foam(), 1, "")
    assert work.updates == []
    work.set("section", work.sections[0], material=FOAM)
    assert work.tree.catalog.materials[FOAM] == foam()
    before = work.tree.sized_section(work.sections[0]).pipes[0]
    assert before.sizing.protection_source == "printed"

    thick = foam(sizes_mm=(100.0, 120.0))
    save_entry(database, "materials", FOAM, thick, 2, "")
    (shown,), revision = work.updates, work.tree.revision
    work.set("section", work.sections[1], material=FOAM)
    set_retired(database, "materials", FOAM, True)
    assert work.read(offered_catalog, work.tree).materials[FOAM] == foam()
    effect = shown.effects(work.tree.plan())[0]
    assert (effect.before.thickness_mm, effect.after.thickness_mm) == (before.thickness_mm, 100)
    assert effect.after.sizing.protection_source == "calculated"

    with pytest.raises(InputError, match="catalog_update_stale"):
        work.take(shown, revision)
    save_entry(database, "materials", FOAM, foam(sizes_mm=(120.0,)), 3, "")
    with pytest.raises(InputError, match="catalog_update_stale"):
        work.take(shown)
    taken = work.take(work.updates[0])
    assert work.tree.sized_section(work.sections[1]).pipes[0].thickness_mm == 120
    assert work.updates == []
    work.write(rewind.undo, taken)
    assert work.tree.catalog.materials[FOAM] == foam()

    for section_id in work.sections:
        work.set("section", section_id, material="pir")
    assert FOAM not in work.read(offered_catalog, work.tree).materials


def test_neither_an_update_nor_an_undo_leaves_a_pipe_without_its_size(database):
    work = Work(database)
    save_entry(database, "series", PLASTIC, plastic(50), 0, "")
    first = work.set("pipe", work.pipes[0], series=PLASTIC)
    work.set("pipe", work.pipes[1], series=PLASTIC)
    work.write(rewind.undo, first)
    diameters = [work.tree.sized_section(s).pipes[0].outer_diameter_mm for s in work.sections]
    assert diameters == [60.3, 63]

    save_entry(database, "series", PLASTIC, plastic(65), 1, "")
    with pytest.raises(InputError, match="catalog_dn_lost"):
        work.take(work.updates[0])
    save_entry(database, "series", PLASTIC, plastic(50, 65), 2, "")
    taken = work.take(work.updates[0])
    work.set("pipe", work.pipes[1], dn=65)
    with pytest.raises(InputError, match="catalog_dn_lost"):
        work.write(rewind.undo, taken)
