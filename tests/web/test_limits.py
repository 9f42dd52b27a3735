import errno
import io
import re

import pytest
from openpyxl import Workbook
from sqlalchemy import event

from app.exchange.lists import reading
from app.store import limits
from app.web import guard
from app.web.screens import grid, project, project_file
from tests.support.pages import example


@pytest.fixture
def home(client):
    return example(client)[0]


def shown(page):
    return re.findall(r'id="section-(\w+)"', page.text)


def test_a_full_project_takes_no_further_section(client, home, monkeypatch):
    sections = shown(client.get(home))
    monkeypatch.setitem(limits.MOST_PARTS, "section", 6)
    assert client.post(f"{home}/sections").status_code == 200
    for url in (f"{home}/sections", f"{home}/sections/{sections[0]}/copy"):
        answer = client.post(url)
        assert answer.status_code == 422
        assert "höchstens 6 Abschnitte enthalten; dieses hätte 7" in answer.text
    assert len(shown(client.get(home))) == 6


def test_the_overview_has_pages_and_the_totals_of_all(client, home, monkeypatch):
    sections = shown(client.get(home))
    monkeypatch.setattr(project, "SECTIONS_IN_OVERVIEW", 2)
    pages = [client.get(home, params={"page": page}) for page in (0, 1, 9)]
    assert list(map(shown, pages)) == [sections[:2], sections[2:4], sections[4:]]
    assert all("192.8" in page.text for page in pages)
    delete = re.search(r'action="([^"]+/delete[^"]*)"', pages[1].text)[1]
    assert shown(client.post(delete)) == sections[3:]


def test_a_change_reaches_the_sections_of_all_pages(client, home, monkeypatch):
    monkeypatch.setattr(grid, "ROWS_PER_PAGE", 3)
    posted = {"revision": 9, "scope": "filtered", "operation": "rh_percent", "to.rh_percent": "61"}
    second = client.post(f"{home}/pipes/sections?page=1", data=posted)
    for page, count in ((client.get(f"{home}/pipes/sections"), 3), (second, 2)):
        assert (
            re.findall(r'\w\.\w{16}\.rh_percent"[^>]* value="(\w+)"', page.text) == ["61"] * count
        )


def test_a_list_of_too_many_sections_is_refused_in_the_preview(client, monkeypatch):
    monkeypatch.setattr(reading, "MOST_SECTIONS", 2)
    head = "System;DN;Länge;Mediumtemperatur;Umgebungstemperatur;Feuchte\n"
    text = head + "".join(f"K{n};25;10;{n};25;60\n" for n in range(3))
    answer = client.post("/import", files={"file": ("list.csv", text.encode())})
    assert "ergibt 3 Abschnitte; erlaubt sind 2" in answer.text


@pytest.mark.parametrize("separator", [";", ",", "\t", None])
def test_a_list_of_300_columns_is_refused_for_its_width(client, separator):
    rows = [["DN", "Länge", *(f"P{n}" for n in range(298))], ["25", "10", *["x"] * 298]]
    file = io.BytesIO()
    if separator:
        file.write("\n".join(map(separator.join, rows)).encode())
    else:
        book = Workbook()
        for row in rows:
            book.active.append(row)
        book.save(file)
    answer = client.post("/import", files={"file": ("list", file.getvalue())})
    assert "mehr als die erlaubten 256 Spalten" in answer.text


def test_the_api_counts_the_errors_that_it_leaves_out(client):
    few, many = (
        client.post("/api/v1/size", json={"pipes": [{"dn": "x"}] * count}).json()
        for count in (1, 151)
    )
    assert "more_errors" not in few
    assert len(many["detail"]) == 100
    assert many["more_errors"] == len(few["detail"]) + 150 - 100


def test_a_project_file_may_be_larger_than_other_uploads(client, home, monkeypatch):
    file = {"file": ("a.kaltplan", client.get(f"{home}/project.kaltplan").content)}
    monkeypatch.setattr(guard, "LARGEST_UPLOAD", 100)
    assert client.post("/import", files=file).status_code == 413
    assert len(shown(client.post("/open", files=file))) == 5


def test_a_full_disk_is_named(client, home, monkeypatch):
    def no_room(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(project_file, "export_to_file", no_room)
    answer = client.get(f"{home}/project.kaltplan")
    assert (answer.status_code, "temporären Dateien" in answer.text) == (507, True)
    engine = client.app.state.database.engine
    event.listen(engine, "checkout", lambda raw, *_: raw.execute("PRAGMA max_page_count = 1"))
    answer = client.post(f"{home}/copy")
    assert (answer.status_code, "Datenbank ist voll" in answer.text) == (507, True)
