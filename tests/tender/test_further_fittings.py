"""Pumps, strainers, vents and insulated supports, from the list to the estimate."""

import re
from decimal import Decimal

from app.catalog.catalog import builtin_catalog
from app.exchange.lists.choices import Choices, Fill
from app.exchange.lists.files import read_tables
from app.exchange.lists.reading import interpret
from app.exchange.pipe_export import pipe_list_csv
from app.sizing.section.steps import size_project
from app.store.projects import create_project
from app.tender.estimate import Equivalents, estimate
from tests.support.models import Building
from tests.tender.offers import draft, issued, pipe, plan, section

COUNTS = {"valves": 1, "pumps": 2, "strainers": 3, "vents": 4, "pipe_supports": 5}


def quantities(tender):
    return {position.kind: position.quantity for position in tender.positions}


def clauses(tender):
    return {clause.code for chapter in tender.conditions for clause in chapter.clauses}


def read(content, name="list.csv"):
    choices = Choices(fill=Fill(medium_c=6, ambient_c=20, rh_percent=60))
    return interpret(read_tables(content, name)[0], choices, builtin_catalog())


def test_each_has_a_position_and_supports_are_no_fittings():
    tender = draft(section("K", pipe(50, **COUNTS)))
    assert quantities(tender) == {"horizontal": 10, **COUNTS}
    assert tender.pieces == 10 and "further_caps" in clauses(tender)
    assert "further_caps" not in clauses(draft(section("K", pipe(50, valves=1))))
    carried, plain = (clauses(draft(section("K", pipe(50, pipe_supports=n)))) for n in (5, 0))
    assert carried ^ plain == {"hangers", "hangers_supplied"}


def test_a_spacing_counts_the_pipes_without_a_count():
    def supports(*pipes, spacing=2):
        tender = draft(section("K", *pipes, support_spacing_m=spacing))
        return quantities(tender).get("pipe_supports")

    assert supports(pipe(50), spacing=None) is None
    assert supports(pipe(50, 10.5), pipe(50, 4.1, vertical=True)) == 8
    assert supports(pipe(50, 10.5, pipe_supports=2), pipe(50, 4.1)) == 2 + 3
    assert supports(*(pipe(50, 0.2) for _ in range(30))) == 3
    assert supports(pipe(50, 2.1), spacing=0.7) == 3
    assert supports(pipe(50, 0, bends=1)) is None


def test_issued_numbers_stay():
    first = draft(section("K", pipe(50, valves=1), pipe(80)))
    more = section("K", pipe(50, **COUNTS), pipe(80), support_spacing_m=2)
    numbers = {p.key: p.number for p in draft(more, after=[issued(first)]).positions}
    assert len(numbers) == 8 and all(numbers[p.key] == p.number for p in first.positions)


def test_the_estimate_prices_them_and_asks_only_for_those_in_use():
    entry = section("K", pipe(50, pumps=2), prices_per_m={"60.3x60": 100})
    equivalents = Equivalents(pumps_equivalent_m=Decimal(3))
    found = estimate(draft(entry), size_project(plan(entry)), equivalents)
    assert found.totals.positions == 10 * 100 + 2 * 3 * 100
    assert found.equivalent_fields[4:] == ["valves_equivalent_m", "pumps_equivalent_m"]


def test_an_exported_list_gives_them_back():
    entry = section("K", pipe(50, **COUNTS), support_spacing_m=2.5)
    (back,) = read(pipe_list_csv(size_project(plan(entry)))).plans
    assert back.pipes[0].model_dump(include=set(COUNTS)) == COUNTS
    assert back.section.support_spacing_m == 2.5
    plain = pipe_list_csv(size_project(plan(section("K", pipe(50))))).decode()
    assert not re.search("Pumpen|Rohrträger", plain)


def test_a_model_counts_them_apart_and_says_nothing_of_supports():
    model = Building()
    run = model.pipe("run", 1000, 60.3)
    for part in (
        model.element("Pump", "p"),
        model.element("Filter", "f", PredefinedType="STRAINER"),
        model.element("Valve", "s", name="Schmutzfänger DN 50"),
        model.element("Valve", "a", name="Entlüftungsventil"),
        model.element("Valve", "v", name="Pumpenkugelhahn mit Entlüftung"),
        model.element("Fan", "fan"),
    ):
        model.connect(run, part)
    (found,) = read(model.content(), "model.ifc").sections
    one = found.plan.pipes[0]
    assert (one.pumps, one.strainers, one.vents, one.valves) == (1, 2, 1, 1)
    assert "pipe_supports" not in found.pipe_supplied[0]


def test_the_tables_offer_the_columns_and_a_new_row_fits_its_page(client):
    made = plan(section("K", pipe(50)))
    home = "/projects/" + create_project(client.app.state.database, made, "")
    step = f"{home}/sections/{made.sections[0].section.id}/step/1"
    for url in (step, f"{home}/pipes"):
        page = client.get(url).text
        assert not re.search(r'name="pipe\.\w+\.pumps"', page)
        link = re.search(r'<a href="([^"#]+)[^"]*">Pumpen</a>', page)[1].replace("&amp;", "&")
        assert re.search(r'name="pipe\.\w+\.pumps"', client.get(link).text)
    assert "support_spacing_m" not in client.get(step).text
    assert "support_spacing_m" in client.get(f"{step}?columns=pipe_supports").text
    row = client.post(step, data={"add_pipe": "", "columns": "vents", "revision": "1"}).text
    assert re.findall(r'name="pipe\.\w+\.(pumps|vents)"', row) == ["vents"]
