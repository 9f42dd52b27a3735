"""Across releases, the list of changes holds the project's and not those of our wording.

Release 0.1.0 wrote the project files: its example, and a German project, each with revision A.
"""

from dataclasses import replace
from pathlib import Path

import pytest

from app.sizing.model import Pipe
from app.sizing.section.steps import size_project
from app.store.tree import load_tree
from app.tender.build import build_tender
from app.tender.changes import changes, differences
from app.tender.revision import Revision, snapshot
from app.tender.specification import Specification, Terms
from tests.tender.offers import issued

DATA = Path(__file__).parent / "data"
SWISS, GERMAN = DATA / "swiss-0.1.0.kaltplan", DATA / "german-0.1.0.kaltplan"


def opened(client, path):
    answer = client.post("/open", files={"file": ("project.kaltplan", path.read_bytes())})
    with client.app.state.database.read() as connection:
        return load_tree(connection, answer.url.path.split("/")[2])


def reworded(revision):
    """As another release might have put it."""

    def system(one):
        items = (
            i._replace(label=f"~{i.label}", value=i.value and f"~{i.value}") for i in one.items
        )
        return one.model_copy(
            update={
                "items": tuple(items)[:-1],
                "uses": tuple(f"~{use}" for use in one.uses),
                "positions": tuple(
                    p.model_copy(update={"detail": f"~{p.detail}"}) for p in one.positions
                ),
            }
        )

    old = revision.snapshot
    other = {
        "wording": "other",
        "clauses": tuple((number, f"~{text}") for number, text in old.clauses),
        "systems": tuple(map(system, old.systems)),
    }
    return revision.model_copy(update={"snapshot": old.model_copy(update=other)})


def told(tree, later, index=0, pipes=None, texts=None, terms=None, **fields):
    """The differences after an edit of one section, from 0.1.0's revision or a `later` one's."""
    plan, (revision,) = tree.plan(), tree.all(Revision)
    if later:
        revision = reworded(issued(build_tender(size_project(plan), {}, Terms(), [revision])))
    entries = list(plan.sections)
    entry = entries[index]
    section = entry.section.model_copy(update=fields)
    entries[index] = replace(entry, section=section)
    if pipes:
        entries[index] = replace(entries[index], pipes=pipes(entry.pipes))
    sized = size_project(replace(plan, sections=tuple(entries)))
    own = {section.id: Specification(**texts or {})}
    tender = build_tender(sized, own, Terms(**terms or {}), [revision])
    found = differences(revision.snapshot, snapshot(tender), tender.words)
    assert len(changes(revision.snapshot, snapshot(tender), tender.words)) <= len(found) + 1
    return [" ".join(line.split()) for line in found]


either = pytest.mark.parametrize("later", [False, True], ids=["0.1.0", "later"])


@either
@pytest.mark.parametrize("path", [SWISS, GERMAN], ids=lambda path: path.stem)
def test_an_untouched_project_has_no_changes(client, path, later):
    assert told(opened(client, path), later) == []


def test_the_released_sample_lists_only_what_was_added_after_its_revision(client):
    tree = opened(client, DATA.parents[1] / "released" / "0.1.0" / "project.kaltplan")
    page = client.get(f"/projects/{tree.id}/tender").text
    assert "Pos. 01.0020 neu" in page
    assert "geändert," not in page and "Einsatz neu" not in page and "entfällt:" not in page


@either
def test_the_planner_s_changes_are_listed(client, later):
    tree = opened(client, GERMAN)

    def has(lines, *parts):
        return any(all(part in line for part in parts) for line in lines)

    def first(**fields):
        return lambda pipes: (pipes[0].model_copy(update=fields), *pipes[1:])

    (line,) = told(tree, later, pipes=first(length_m=12))
    assert "Menge: neu 12 m, bisher 10 m" in line
    assert has(told(tree, later, 2, first(set_thickness_mm=100, reason="Platz")), "neu", "100 mm")
    assert has(told(tree, later, 2, barrier="custom", custom_sd_m=500), "Sperrwert", "500")
    assert has(told(tree, later, 2, material="fef"), "Dämmstoff, ", "Material")
    assert has(
        told(tree, later, 2, texts={"insulation_product": "Muster 35"}), "Fabrikat", "Muster"
    )
    (line,) = told(tree, later, 2, texts={"fixing": "Band"})
    assert "Befestigung" in line and "Band" in line
    assert has(told(tree, later, 2, texts={"laying_extra": "Nur nachts"}), "Nur nachts")
    (line,) = told(tree, later, terms={"preliminary_remarks": "Im Betrieb."})
    assert "neu: Im Betrieb." in line
    new, dropped = told(tree, later, 2, service_life_years=25)
    assert "Einsatz neu" in new and "25" in new and "entfällt" in dropped
    assert has(told(tree, later, 2, frost_air_c=-12), "Einsatz neu")
    assert has(told(tree, later, 1, surface_limit_c=None), "Einsatz neu")
    assert has(told(tree, later, 1, legal_rule="de_heating_crossing"), "Einsatz neu")
    assert has(told(tree, later, 0, explosive=True), "Bedingung", "explosionsgefährdet")
    riser = told(tree, later, 2, lambda pipes: (*pipes, Pipe(dn=80, length_m=2, vertical=True)))
    assert has(riser, "Bedingung", "rutscht")


@pytest.mark.parametrize("path", [SWISS, GERMAN], ids=lambda path: path.stem)
def test_positions_keep_their_numbers(client, path):
    tree = opened(client, path)
    (revision,) = tree.all(Revision)
    tender = build_tender(size_project(tree.plan()), {}, Terms(), [revision])
    now, issued_ones = tender.positions, revision.snapshot.positions
    assert [(p.number, p.key) for p in now] == [(p.number, p.key) for p in issued_ones]
