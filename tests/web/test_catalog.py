"""The catalogue's screens, and its entries in projects."""

import re

import pytest

from app.catalog.catalog import builtin_catalog
from app.catalog.entries import Climate, Name
from app.catalog.typed import read_pipe_sizes, read_thicknesses
from app.sizing.model import Section
from app.store.catalog.office import SHELVES, save_entry, shipped
from app.store.catalog.prices import read_prices
from app.store.tree import load_tree
from app.tender.specification import Specification, Terms
from app.text.problems import InputError
from app.text.words import words
from app.web.screens.catalog.form import EntryForm
from tests.support.catalog import FOAM, PLASTIC, foam
from tests.support.office import add_accounts, sign_in
from tests.support.pages import MARKUP, example, save


def form_for(shelf, entry=None, country="CH"):
    form = EntryForm(shelf, SHELVES[shelf], words("de", country), builtin_catalog())
    if entry:
        form.show(entry)
    return form


def post(client, shelf, key, texts, revision=0):
    common = {"name.de": "Eigen", "source": "Test", "revision": revision}
    return client.post(f"/catalog/{shelf}/{key}", data=common | texts, follow_redirects=True)


def tree_of(client, home):
    with client.app.state.database.read() as connection:
        return load_tree(connection, home.rpartition("/")[2])


@pytest.mark.parametrize("country", ["CH", "DE"])
def test_every_shipped_entry_comes_back_from_its_form(country):
    for shelf in SHELVES.keys() - {"section_templates"}:
        for entry in shipped(shelf).values():
            entry = entry.model_copy(update={"source": "Test"})
            form = form_for(shelf, entry, country)
            assert form.read(form.texts) == entry, form.errors
        assert all(form_for(shelf)[path].label for path in form_for(shelf).specs)


@pytest.mark.parametrize(
    ("path", "text", "code"),
    [
        ("mu", "", "catalog_mu_or_tight"),
        ("source", " ", "required"),
        ("name.de", "", "required"),
        ("family", "", "required"),
        ("family", "wool", "invalid"),
        ("conductivity.lambda_0_w_mk", "27", "range"),
        ("conductivity.b_per_k", "", "required"),
        ("max_c", "-100", "range_reversed"),
        ("sizes_mm", "30; x", "not_a_number"),
        ("sizes_mm", "30; 120; 130", "catalog_no_layers"),
        ("tolerance_mm", "", "required"),
        ("tubes", "60; 30", "catalog_tube_columns"),
        ("tubes", "60; 30; 29", "catalog_tube_thinner"),
        ("tubes", "60; 30; 32\n60; 30; 33", "catalog_size_twice"),
        ("tubes", "60; 31; 32", "tube_row"),
    ],
)
def test_an_error_stands_at_its_field_alone(path, text, code):
    form = form_for("materials", foam())
    assert form.read(form.texts | {path: text}) is None
    assert {name: error.code for name, error in form.errors.items()} == {path: code}
    assert form[path].text == text and form[path].error


def test_a_tube_series_comes_back_from_its_form():
    entry = foam(tolerance_mm=1.5, tubes=tuple((10.5 + n, 30, 30 + n / 8) for n in range(400)))
    form = form_for("materials", entry, "DE")
    assert form.read(form.texts) == entry, form.errors


def test_sizes_and_prices_are_typed_or_pasted():
    assert read_thicknesses("40, 30 mm; 12,5 / 30") == [12.5, 30, 40]
    sizes = read_pipe_sizes("DN\tD\ts\r\nDN 25\t32\t2,9\r\n\t20\t\r\n")
    assert [(s.dn, s.outer_diameter_mm, s.wall_mm) for s in sizes] == [
        (None, 20, None),
        (25, 32, 2.9),
    ]
    assert read_prices("DN\t30\t40 mm\n50\t\t41,50") == {"60.3x40": 41.5}
    assert read_prices("Ø; 30\n50; 20\nDN 25; 18") == {"50x30": 20, "33.7x30": 18}
    for read, text, code in (
        (read_pipe_sizes, "25; 32\n25; 40", "catalog_size_twice"),
        (read_pipe_sizes, "25; 32; 16", "catalog_wall_too_thick"),
        (read_pipe_sizes, "25 32 3", "catalog_pipe_columns"),
        (read_pipe_sizes, "25; x", "in_cell"),
        (read_prices, "Ø; 30\n50; 20; 21", "in_cell"),
        (read_prices, "Ø; 30; 30\n50; 20; 21", "in_cell"),
        (read_prices, "Ø; 30", "price_table_shape"),
    ):
        with pytest.raises(InputError, match=code):
            read(text)


def test_admins_write_everybody_reads_and_a_stale_form_is_kept(client):
    add_accounts(client.app.state.database, "admin", "planner")
    sign_in(client, "admin")
    for shelf in SHELVES:
        first = next(iter(shipped(shelf)), "")
        assert client.get(f"/catalog/{shelf}/new?copy={first}").status_code == 200
    texts = form_for("materials", foam(MARKUP)).texts
    assert "&lt;script&gt;" in post(client, "materials", FOAM, texts).text
    assert post(client, "materials", FOAM, texts | {"mu": "41"}, 1).status_code == 200
    stale = post(client, "materials", FOAM, texts | {"mu": "77"}, 1)
    assert stale.status_code == 409
    assert "Geändert von admin" in stale.text and 'value="77"' in stale.text
    assert 'value="41"' in client.get(f"/catalog/materials/{FOAM}").text
    assert post(client, "materials", "pir", texts).status_code == 422
    stale = client.post("/settings/office", data={"office_name": "Büro", "revision": 5})
    assert stale.status_code == 409 and 'value="Büro"' in stale.text

    client.cookies.clear()
    sign_in(client, "planner")
    assert post(client, "materials", FOAM, texts, 2).status_code == 403
    for shelf in SHELVES:
        assert "Neuer Eintrag" not in client.get(f"/catalog/{shelf}").text
    shown = client.get(f"/catalog/materials/{FOAM}").text
    assert "Datenblatt" in shown and "<script>alert" not in shown
    assert "60.3" in client.get("/catalog/series/steel_welded").text


def test_office_entries_reach_the_api_quick_sizing_and_older_projects(client):
    database = client.app.state.database
    home, (section, *_) = example(client)
    save_entry(database, "materials", FOAM, foam(sizes_mm=(111.0,)), 0, "")
    cellar = Climate(name=Name(de="Testkeller"), source="x", ambient_c=12, rh_percent=91)
    save_entry(database, "climates", PLASTIC, cellar, 0, "")
    post(client, "barriers", "d" * 16, {"kind": "foil", "nominal_sd_m": "777"})
    body = {"ambient_c": 20, "rh_percent": 60, "medium_c": 6, "pipes": [{"dn": 50}]}
    answer = client.post("/api/v1/size", json=body | {"material": FOAM})
    assert answer.json()["pipes"][0]["thickness_mm"] == 111
    assert "Testschaum" in client.get("/quick").text
    step = f"{home}/sections/{section}/step"
    assert "Testkeller" in client.get(f"{step}/1").text
    assert re.search(r'data-sets="[^"]+" value="d{16}"', client.get(f"{step}/2").text)
    client.post(f"/catalog/barriers/{'d' * 16}/retired")
    assert "d" * 16 not in client.get(f"{step}/2").text
    assert FOAM in tree_of(client, example(client)[0]).catalog.materials


def test_price_lists_and_standard_texts_are_applied_and_undone(client):
    created = client.post("/projects/new", data={"name": "P"}, follow_redirects=True)
    home, section = re.fullmatch(r"(.+)/sections/(\w+)/step/1", created.url.path).groups()
    url, name = f"{home}/sections/{section}", f"section.{section}"
    prices = {"material": "fef", "price_date": "2026-01-15", "prices_per_m": "Ø;19;25\n60,3;20;24"}
    post(client, "prices", FOAM, prices | {"currency": "CHF"})
    post(client, "prices", PLASTIC, prices | {"currency": "EUR", "name.de": "Euro"})
    unsold = post(client, "prices", "a" * 16, prices | {"currency": "CHF", "material": "pir"})
    assert unsold.status_code == 422 and "60,3;20;24" in unsold.text
    assert client.post(f"{url}/price-list", data={"preset": FOAM}).status_code == 422
    save(client, f"{url}/step/4", {f"{name}.prices_per_m.33.7x50": (None, "99")})
    save(client, f"{url}/step/2", {f"{name}.material": ("pir", "fef")})
    offered = client.get(f"{url}/step/4").text
    assert FOAM in offered and PLASTIC not in offered
    applied = client.post(f"{url}/price-list", data={"preset": FOAM}, follow_redirects=True)
    in_force = tree_of(client, home).get(Section, section).prices_in_force
    assert in_force == {"60.3x19": 20, "60.3x25": 24}
    client.post(re.search(r'action="([^"]+/undo/\d+)"', applied.text)[1])
    undone = tree_of(client, home).get(Section, section)
    assert (undone.prices_per_m, undone.priced_material) == ({"33.7x50": 99}, "pir")

    post(client, "section_texts", "b" * 16, {"fixing": "Draht", "ventilation": "gut"})
    post(client, "terms_texts", "c" * 16, {"preliminary_remarks": "Zufahrt eng"})
    save(client, f"{url}/step/specification", {f"specification.{section}.fixing": ("", "Band")})
    client.post(f"{url}/standard-text", data={"preset": "b" * 16})
    assert "c" * 16 in client.get(f"{home}/catalog").text
    client.post(f"{home}/catalog/terms", data={"preset": "c" * 16})
    tree = tree_of(client, home)
    assert tree.one(Specification, section) == Specification(fixing="Band", ventilation="gut")
    assert tree.one(Terms) == Terms(preliminary_remarks="Zufahrt eng")
