import re

import pytest

from app.documents import glyphs
from app.documents.letterhead import Letterhead
from app.documents.tender import tender_pdf
from app.sizing.section.steps import size_project
from app.store.change import changing
from app.store.office_letterhead import save_letterhead
from app.store.projects import create_project
from app.tender.build import build_tender
from app.tender.specification import Terms
from app.text.problems import InputError
from tests.tender.offers import pipe, plan, section

NO_CHARACTER = "\ufdd0"
"""Unicode reserves it for ever, so no font has it."""


@pytest.fixture
def fonts(monkeypatch, no_pdf):
    """The system has a snowflake, and nothing else."""
    monkeypatch.setattr(glyphs, "_drawable", {})
    monkeypatch.setattr(glyphs, "_probe", lambda characters: characters - {"❄"})


def stored(client, *sections):
    return create_project(client.app.state.database, plan(*sections), "")


def issue(client, project_id, name="A", **data):
    return client.post(f"/projects/{project_id}/revisions", data={"name": name, **data})


@pytest.mark.pdf
def test_without_system_fonts_only_what_is_drawn_as_a_box_counts(monkeypatch, tmp_path):
    (tmp_path / "fonts.conf").write_text("<fontconfig></fontconfig>")
    monkeypatch.setenv("FONTCONFIG_FILE", str(tmp_path / "fonts.conf"))
    monkeypatch.setattr(glyphs, "_drawable", {})
    invisible, composed = "\u200d\ufe0f", "\u212b"
    text = f"Kälte λ Ж {invisible}{composed} ⌀ 冷 🧊 {NO_CHARACTER}\u2028"
    assert glyphs._probe(set(glyphs._SPACES)) == set()
    assert glyphs.without_glyph(text) == {"⌀", "冷", "🧊", NO_CHARACTER, "\u2028"}


def test_the_example_needs_no_font_of_the_system(client, fonts, monkeypatch):
    monkeypatch.setattr(glyphs, "_probe", lambda asked: pytest.fail(ascii(asked)))
    project_id = re.search(r"/projects/(\w+)", str(client.post("/projects/example").url))[1]
    assert issue(client, project_id).status_code == 200


def test_the_summary_names_character_and_place_and_issuing_refuses(client, fonts):
    one = pipe(50).model_copy(update={"tag": "<b>冷"})
    project_id = stored(client, section("Keller ❄", one))
    page = client.get(f"/projects/{project_id}/revisions/new").text
    assert "冷 (U+51B7):</strong> Leitung «&lt;b&gt;冷» im Abschnitt «Keller ❄»" in page
    assert "U+2744" not in page and 'name="issue_note"' not in page
    path, anchor = re.search(r'href="([^"#]+)#([^"]+)">Ersetzen', page).groups()
    assert f'id="{anchor}"' in client.get(path).text
    refused = issue(client, project_id)
    assert refused.status_code == 409 and "U+51B7" in refused.text
    assert client.get(f"/projects/{project_id}/revisions/A/tender.pdf").status_code == 404


def test_note_and_letterhead_count_too(client, fonts):
    project_id = stored(client, section("K", pipe(50)))
    assert "U+1F9CA" in issue(client, project_id, issue_note="🧊").text
    save_letterhead(client.app.state.database, Letterhead("冷 AG"), 0, "")
    page = client.get(f"/projects/{project_id}/revisions/new").text
    assert 'Briefkopf des Büros. <a href="/settings/office">' in page
    assert issue(client, project_id).status_code == 409


def test_what_is_not_printed_does_not_block(client, fonts):
    unused = pipe(50).model_copy(update={"reason": "冷"})
    assert issue(client, stored(client, section("K", unused))).status_code == 200


def test_a_character_in_an_earlier_revision_does_not_block_the_next(client, fonts):
    project_id = stored(client, section("K", pipe(50)))
    for name, contact, drawable in (("A", "冷", True), ("B", "Empfang", False)):
        glyphs._drawable["冷"] = drawable
        with changing(client.app.state.database, project_id, "") as change:
            change.add(Terms(bid_contact=contact))
        assert issue(client, project_id, name).status_code == 200
    assert "冷" not in client.get(f"/projects/{project_id}/revisions/B/tender.pdf").text


def test_only_the_archival_form_is_refused(fonts):
    tender = build_tender(size_project(plan(section("冷", pipe(50)))), {}, Terms())
    assert tender_pdf(tender).startswith(b"%PDF")
    with pytest.raises(InputError, match="no_glyph"):
        tender_pdf(tender, archive=True)
