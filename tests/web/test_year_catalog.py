"""Climate years in the office's catalogue, and the copies that projects keep."""

import io
from contextlib import closing

from app.catalog.years import ClimateYear
from app.store.backup import back_up, restore
from app.store.catalog.office import in_use
from app.store.database import Database
from app.store.tree import load_tree
from tests.support.climate_files import YEAR_KEY, logger, upload_year
from tests.support.pages import MARKUP, example, save
from tests.web.test_catalog import post, tree_of


def years(database):
    with database.read() as connection:
        return in_use(connection, ClimateYear)


def project_with_year(client):
    upload_year(client)
    home, (section, *_) = example(client)
    edit = {f"section.{section}.climate_year": ("", YEAR_KEY)}
    assert save(client, f"{home}/sections/{section}/step/1", edit)[0] == 200
    return home


def test_an_upload_shows_what_was_read_and_is_stored_once(client):
    assert 'type="file"' in client.get("/catalog/years/new").text
    for _ in range(2):
        page = upload_year(client, **{"name.de": "", "source": MARKUP}).text
        assert "13.07.2025 bis 14.07.2025" in page and "Der Sommer fehlt" in page
        assert MARKUP not in page
    (year,) = years(client.app.state.database).values()
    assert (year.name.de, len(year.hours.starts)) == ("keller", 48)
    assert "13.07.2025" in client.get("/catalog/years").text
    upload_year(client, logger(row="{};20;50"), **{"name.de": "Lager"})
    assert len(years(client.app.state.database)) == 2


def test_a_refused_upload_keeps_what_was_typed(client):
    answer = upload_year(client, logger(row="{};20;0,5"))
    assert answer.status_code == 422
    assert "zwischen 0 und 1" in answer.text and 'value="Eigene Messung"' in answer.text
    assert upload_year(client, source="").status_code == 422
    assert client.post("/catalog/years", data={"source": "x"}).status_code == 422
    assert post(client, "years", YEAR_KEY, {}).status_code == 404
    assert years(client.app.state.database) == {}
    upload_year(client)
    assert upload_year(client, key="2" * 16).status_code == 422


def test_a_renamed_year_keeps_its_hours_and_never_shows_them_packed(client):
    home, database = project_with_year(client), client.app.state.database
    packed = years(database)[YEAR_KEY].packed
    assert post(client, "years", YEAR_KEY, {"name.de": "Lager"}, 1).status_code == 200
    assert post(client, "years", YEAR_KEY, {"name.de": "Spät"}, 1).status_code == 409
    assert years(database)[YEAR_KEY].packed == packed
    pages = [client.get(f"{home}/{tail}").text for tail in ("catalog", "history")]
    assert "Lager" in pages[0] and "Keller" in pages[1]
    assert not any(packed[:12] in page or YEAR_KEY in page for page in pages[1:])
    assert packed[:12] not in pages[0]
    client.post(f"/catalog/years/{YEAR_KEY}/retired")
    assert years(database) == {} and YEAR_KEY in tree_of(client, home).catalog.years


def test_project_file_and_backup_carry_a_year(client, new_database_url):
    home, database = project_with_year(client), client.app.state.database
    stored, backup = years(database), io.BytesIO()
    back_up(database, backup)
    url = new_database_url("sqlite")
    restore(io.BytesIO(backup.getvalue()), url)
    with closing(Database(url)) as other, other.read() as connection:
        assert years(other) == stored
        assert load_tree(connection, home.rpartition("/")[2]).catalog.years == stored
    post(client, "years", YEAR_KEY, {"name.de": "Lager"}, 1)
    file = {"file": ("p.kaltplan", client.get(f"{home}/project.kaltplan").content)}
    opened = client.post("/open", files=file, follow_redirects=True).url.path
    assert opened != home and tree_of(client, opened).catalog.years == stored


def test_the_way_back_from_the_upload_stays_on_this_server(client):
    assert 'href="/projects/1"' in client.get("/catalog/years/new?back=/projects/1").text
    page = client.get("/catalog/years/new?back=//example.org").text
    assert 'href="//example.org' not in page
