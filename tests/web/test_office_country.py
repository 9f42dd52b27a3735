import io
import re

from app.store.backup import back_up, restore
from app.store.database import Database
from app.store.office_settings import office_country


def chosen(client, path):
    return re.findall(r'<option value="([^"]*)" selected', client.get(path).text)


def test_the_office_s_country_leads_everything_new(client):
    assert "CH" in chosen(client, "/projects/new")
    assert "ch_heating" in chosen(client, "/calculators/legal")
    assert "fire_bkz" in client.get("/catalog/materials/new").text
    assert client.post("/settings/office/country", data={"country": "FR"}).status_code == 422
    client.post("/settings/office/country", data={"country": "AT"})
    assert "AT" in chosen(client, "/settings/office") and "AT" in chosen(client, "/projects/new")
    assert "at_cold_indoors" in chosen(client, "/calculators/legal")
    assert 'value="60,3"' in client.get("/calculators/legal").text
    assert "EUR" in chosen(client, "/catalog/prices/new")
    assert "fire_bkz" not in client.get("/catalog/materials/new").text
    assert "fire_bkz" in client.get("/catalog/materials/new?copy=pir").text


def test_it_goes_through_a_backup(client, tmp_path):
    client.post("/settings/office/country", data={"country": "DE"})
    file, url = io.BytesIO(), f"sqlite:///{tmp_path}/restored.sqlite3"
    back_up(client.app.state.database, file)
    file.seek(0)
    restore(file, url)
    database = Database(url)
    with database.read() as connection:
        assert office_country(connection) == "DE"
    database.close()
