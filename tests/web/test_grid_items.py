"""Ducts, vessels and flat surfaces in the grid of all pipes."""

import pytest

from app.sizing.model import Item
from app.store import projects
from app.store.tree import load_tree
from tests.exchange.test_item_lists import plan_with_items
from tests.support.pages import example


class Grid:
    def __init__(self, client, database):
        self.client, self.database, plan = client, database, plan_with_items()
        projects.create_project(database, plan, "")
        self.id, self.url = plan.project.id, f"/projects/{plan.project.id}/pipes"
        self.pipe, self.roof = plan.sections[0].pipes[0], plan.sections[1].section
        self.duct, self.round, self.vessel, self.flat, self.unmeasured = plan.sections[0].items

    @property
    def tree(self):
        with self.database.read() as connection:
            return load_tree(connection, self.id)

    def bulk(self, operation, *ticked, query="", scope="ticked", **to):
        data = {"operation": operation, "revision": self.tree.revision, "scope": scope}
        data |= {"ticked": [one.id for one in ticked]} | {f"to.{k}": v for k, v in to.items()}
        return self.client.post(self.url + query, data=data)


@pytest.fixture
def grid(client):
    return Grid(client, client.app.state.database)


def test_items_show_only_where_there_are_some_and_follow_the_filter(client, grid):
    plain = client.get(f"{example(client)[0]}/pipes").text
    assert not any(word in plain for word in ("all-items", 'name="shape"', "to.width_mm"))
    every = (grid.pipe, grid.duct, grid.round, grid.vessel, grid.flat, grid.unmeasured)
    for query, shown in {
        "": every,
        "q=k1": (grid.pipe, grid.duct),
        "shape=pipes": (grid.pipe,),
        "shape=vessel": (grid.vessel,),
        "diameter=315.0": (grid.round,),
        "status=set": (grid.flat,),
        "status=no_length": (grid.unmeasured,),
    }.items():
        page = client.get(f"{grid.url}?{query}").text
        assert tuple(one for one in every if f"mm-{one.id}" in page) == shown, query


def test_typing_in_an_item_answers_with_its_area(client, grid):
    name = f"item.{grid.flat.id}.count"
    answer = client.post(f"{grid.url}/save", data={name: "2", f"seen:{name}": "1"})
    assert f'data-text-of="area-{grid.flat.id}" value="14.5"' in answer.text
    assert f'data-text-of="mm-{grid.flat.id}" value="80"' in answer.text


def test_pipes_and_items_change_together_or_not_at_all(grid):
    assert grid.bulk("length_m", grid.pipe, grid.duct, length_m="7").status_code == 200
    assert [grid.tree.get(type(o), o.id).length_m for o in (grid.pipe, grid.duct)] == [7, 7]
    revision = grid.tree.revision
    for answer, cause in (
        (grid.bulk("bends", grid.pipe, grid.duct, bends="3"), "nur Leitungen"),
        (grid.bulk("count", grid.duct, grid.pipe, count="3"), "nur Kanäle"),
        (grid.bulk("length_m", grid.pipe, grid.flat, length_m="3"), "Ebene Fläche» hat"),
        (grid.bulk("set_thickness_mm", grid.vessel, set_thickness_mm="7", reason="x"), "=B1»"),
    ):
        assert (answer.status_code, cause in answer.text) == (422, True), cause
    assert grid.tree.revision == revision
    grid.bulk("move", grid.pipe, grid.vessel, section=grid.roof.id)
    assert {grid.tree.parts[o.id].parent_id for o in (grid.pipe, grid.vessel)} == {grid.roof.id}
    grid.bulk("delete", query="?q=k1", scope="filtered_items")
    assert grid.pipe.id in grid.tree.parts
    assert grid.duct.id not in grid.tree.parts
    assert grid.tree.get(Item, grid.round.id) == grid.round
