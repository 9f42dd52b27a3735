import base64
import io
import zlib

import pytest
from lxml import html
from openpyxl import Workbook

from app.exchange.lists.table import Table
from app.store.projects import list_projects
from app.store.tree import load_tree
from app.text.problems import InputError
from app.text.words import words
from app.web.importing import payload as import_payload
from app.web.importing.form import parse_rows, row_ranges
from tests.support.imports import HEADER, ROWS
from tests.support.pages import MARKUP

CLIMATE = {"fill.ambient_c": "25", "fill.rh_percent": "60"}


class Page:
    """A preview, whose form is posted as a browser would post it."""

    def __init__(self, client, answer):
        self.client, self.answer, self.status = client, answer, answer.status_code
        self.document = html.fromstring(answer.text)

    def text(self, element_id):
        return " ".join(self.document.get_element_by_id(element_id).text_content().split())

    def post(self, values=None, **more):
        form = self.document.get_element_by_id("import").getparent()
        data = dict(form.form_values()) | (values or {}) | more
        return Page(self.client, self.client.post(form.action, data=data, follow_redirects=True))

    def confirm(self, values=None, **more):
        return self.post(values, act="confirm", **more)


def upload(client, rows=ROWS, url="/import", header=HEADER):
    content = rows if isinstance(rows, bytes) else "\n".join((header, *rows)).encode()
    return Page(client, client.post(url, files={"file": ("Haus.csv", content)}))


def plans(client):
    with client.app.state.database.read() as connection:
        return [load_tree(connection, p.id).plan() for p in list_projects(connection)[0]]


def lengths(client):
    (plan,) = plans(client)
    return {pipe.tag: pipe.length_m for entry in plan.sections for pipe in entry.pipes}


def test_nothing_is_stored_until_all_is_answered_and_then_once(client):
    page = upload(client, [*ROWS, "D;KW;Dach;6;25;viel"])
    assert "Lufttemperatur fehlt (Zeilen 2–4)" in page.text("problems")
    assert all(part in page.text("problems") for part in ("Zeile 5", "Länge", "«viel»"))
    assert page.confirm(CLIMATE).status == 422
    page = page.post(CLIMATE, leave="5")
    assert "Weggelassen" in page.text("skipped") and "viel" in page.text("skipped")
    assert "viel" in page.post(take="5").text("problems")
    wrong = page.confirm({"fill.rh_percent": "160"})
    assert wrong.status == 422 and 'value="160"' in wrong.answer.text
    assert page.confirm({"project.name": ""}).status == 422
    assert plans(client) == []
    assert page.confirm().answer.url == page.confirm().answer.url
    assert lengths(client) == {"A": 10, "B": 20, "C": 5}
    assert plans(client)[0].project.name == "Haus"


def test_columns_units_and_sheets_can_be_changed(client):
    book = Workbook()
    for row in (("Leitung", "DN", "Länge", "Xy"), ("A", 50, 3, 450)):
        book.active.append(row)
    other = book.create_sheet("Alt")
    for row in (("DN", "Länge"), (25, 7)):
        other.append(row)
    book.save(content := io.BytesIO())
    page = upload(client, content.getvalue()).post(CLIMATE | {"fill.medium_c": "6"})
    assert "3.0 m" in page.text("summary")
    page = page.post({"role.3": "length_m", "unit.3": "cm"})
    assert "4.5 m" in page.text("summary")
    assert "7.0 m" in page.post(sheet="1").text("summary")


def test_a_reimport_is_applied_once_and_never_stale(client):
    url = upload(client).confirm(CLIMATE).answer.url.path + "/import"
    page = upload(client, ["A;KW;Keller;6;50;12", ROWS[1], ";KW;Keller;6;20;1"], url)
    assert page.text("changed") == "A Länge 10 m → 12 m"
    assert "kein Kennzeichen" in page.text("comparison") and "KW, Dach" in page.text("gone")
    client.post(url.replace("/import", "/state/active"))
    anew = page.confirm()
    assert anew.status == 409 and lengths(client)["A"] == 10
    assert [anew.confirm().status for _ in range(2)] == [200, 409]
    assert lengths(client) == {"A": 12, "B": 20, "C": 5, "": 1}
    upload(client, ROWS[:1], url).confirm(remove_gone="on")
    assert lengths(client) == {"A": 10}
    assert "auf dem Stand" in upload(client, ROWS[:1], url).text("summary")
    client.post(url.replace("/import", "/state/archived"))
    assert upload(client, ROWS, url).status == 422


def test_long_listings_are_capped_and_can_be_opened(client):
    rows = [f"P{i};KW;R{i % 50};6;50;{'x' if i % 7 == 0 else 1}" for i in range(700)]
    page = upload(client, rows).post(CLIMATE)
    assert len(page.document.xpath("//*[@id='problems']//tr")) == 20
    assert len(page.document.find_class("made")) == 20
    page = page.post({"all.problems": "on", "all.sections": "on"})
    assert len(page.document.xpath("//*[@id='problems']//tr")) == 100
    assert len(page.document.find_class("made")) == 50


def test_pasted_text_stays_text_in_both_languages(client):
    pasted = f"{HEADER}\n{MARKUP};{MARKUP};EG;6;50;1\nB;KW;EG;6;{MARKUP};1"
    for language in ("de", "en"):
        client.cookies.set("language", language)
        page = Page(client, client.post("/import", data={"act": "paste", "pasted": pasted}))
        page = page.post(CLIMATE)
        assert MARKUP in page.text("sections") and "<script>alert" not in page.answer.text


def test_the_template_imports_and_bad_files_are_refused(client):
    assert words().number(50_000) in Page(client, client.get("/import")).text("drop")
    assert upload(client, client.get("/import/template.xlsx").content).confirm().status == 200
    assert len(plans(client)) == 1
    for content, cause in ((b"", "leer"), (b"PK\x03\x04", "beschädigt")):
        page = upload(client, content)
        assert page.status == 422 and cause in page.text("refusal")
    assert client.post("/import", data={"upload": "abc"}).status_code == 422
    odd = {"sheet": "9", "header_row": "²", "role.0": "?", "unit.5": "K", "system.0.name": '"'}
    assert upload(client).post(odd, left_out="9–1,0–999999").status == 200


def test_the_carried_tables_are_bounded(monkeypatch):
    carried = import_payload.Upload(tables=(Table(rows=(("a" * 2**20, 1.0, None),)),))
    packed = import_payload.pack(carried)
    assert import_payload.unpack(packed) == carried
    other = base64.urlsafe_b64encode(zlib.compress(b"[]")).decode()
    monkeypatch.setattr(import_payload, "MOST_UNPACKED_MB", 1)
    for text in (packed, packed[:40], other, "ä"):
        with pytest.raises(InputError, match="import_lost"):
            import_payload.unpack(text)
    with pytest.raises(InputError, match="import_too_large"):
        import_payload.pack(carried)


def test_rows_as_ranges():
    assert row_ranges([9, 2, 3, 4]) == ["2–4", "9"]
    assert parse_rows("9,2–4,3") == {2, 3, 4, 9}


def test_a_withdrawn_row_counts_until_it_is_left_out(client):
    rows = ("A;KW;Keller;6;50;10;neu", "B;KW;Abbruchhalle;6;80;20;", "C;KW;Dach;6;25;5;Entfällt!")
    page = upload(client, rows, header=f"{HEADER};Status").post(CLIMATE)
    assert "«Entfällt!»" in page.text("remarks") and "35" in page.text("summary")
    (button,) = page.document.xpath("//*[@id='remarks']//button[@name='leave']")
    page.post(leave=button.get("value")).confirm()
    assert lengths(client) == {"A": 10, "B": 20}


def test_a_column_of_units_is_shown_as_read(client):
    page = upload(client, ["A;KW;Keller;6;50;1500;mm"], header=f"{HEADER};Einheit").post(CLIMATE)
    assert page.document.xpath("//*[@id='role.6']/*[@selected]/text()") == ["Einheit der Länge"]
    page.confirm()
    assert lengths(client) == {"A": 1.5}


def test_an_answered_column_is_remembered_changed_and_forgotten(client):
    def fresh(header="DN;Länge;Auslegung [°C]"):
        return upload(client, ["50;10;-10"], header=header).post(CLIMATE | {"fill.medium_c": "6"})

    def medium(page, name):
        page.confirm({"project.name": name})
        return next(p for p in plans(client) if p.project.name == name).sections[0].section.medium_c

    page = fresh()
    assert "Temperaturen" in page.text("problems") and page.confirm().status == 422
    page = page.post({"role.2": "medium_c"})
    assert "gemerkt" not in fresh().text("columns")
    assert medium(page, "assigned") == -10
    assert "gemerkt" in fresh().text("columns") and medium(fresh(), "recalled") == -10
    assert "gemerkt" not in fresh("DN;Länge;Anders [°C]").text("columns")
    assert medium(fresh().post(ignore="2"), "changed") == medium(fresh(), "again") == 6
    assert "Temperaturen" in fresh().post(forget_columns="on").text("problems")


def test_a_header_of_unknown_words_is_remembered_until_it_is_forgotten(client):
    def fresh():
        return upload(client, ["50;10;6"], header="DN;Xa;Xb").post(CLIMATE)

    fresh().confirm({"role.1": "length_m", "unit.1": "cm", "role.2": "medium_c"})
    assert "0.1" in fresh().text("summary").replace(",", ".")
    fresh().confirm({"forget_columns": "on", "role.1": "length_m", "role.2": "medium_c"})
    assert "10" in fresh().text("summary")


def test_the_lists_thickness_stands_beside_the_sized_one_and_can_be_set(client):
    page = upload(client, ["50;10;6;80"], header="DN;Länge;Medium;Dämmstärke").post(CLIMATE)
    assert [cell.text for cell in page.document.find_class("listed")] == ["80"]
    page.confirm(take_thickness="on")
    (pipe,) = plans(client)[0].sections[0].pipes
    assert (pipe.set_thickness_mm, pipe.reason) == (80, "Laut Rohrliste")


def test_every_way_to_a_new_project_starts_with_the_office(client):
    assert "Büro einrichten" in client.get("/").text
    client.post("/settings/office/country", data={"country": "AT"})
    assert "Büro einrichten" not in client.get("/").text
    head = {"office_name": "Büro", "office_address": "Weg 1\r\n\r\nWien", "revision": 0}
    client.post("/settings/office", data=head)
    assert "Büro\nWeg 1\nWien</textarea>" in client.get("/projects/new").text
    upload(client).confirm(CLIMATE)
    client.post("/quick", data={"medium_c": "6"})
    started = [(plan.project.country, plan.project.planner) for plan in plans(client)]
    assert started == [("AT", "Büro\nWeg 1\nWien")] * 2
