from pathlib import Path

from tests.web.test_import import CLIMATE, lengths, upload

HARD = Path(__file__).parents[1] / "exchange" / "hard"
FILL = CLIMATE | {"fill.medium_c": "6"}


def test_hidden_and_struck_rows_are_answered_in_the_preview(client):
    page = upload(client, (HARD / "hidden-and-struck.xlsx").read_bytes()).post(FILL)
    assert "Zeile 3 ist ausgeblendet" in page.text("problems")
    assert page.confirm().status == 422
    page = page.post(hidden_rows="leave", struck_rows="take")
    assert "315.0 m" in page.text("summary")
    page.post(struck_rows="leave").confirm()
    assert lengths(client) == {"1": 10, "4": 5}


def test_several_sheets_are_taken_in_the_preview(client):
    page = upload(client, (HARD / "sheet-per-storey.xlsx").read_bytes()).post(FILL)
    assert "EG, 1.OG" in page.text("problems")
    assert page.confirm().status == 422
    assert "82.0 m" in page.post(sheets="all").text("summary")
    page = page.post({"sheets": "some", "take_sheet.0": "on", "take_sheet.1": "on"})
    assert "52.0 m" in page.text("summary")
    assert "22.3 m" in page.post({"sheet1.unit.2": "cm"}).text("summary")
    page = page.post(leave="5")
    assert "EG:2" in page.text("skipped")
    page.confirm()
    assert lengths(client) == {"U1": 10, "U2": 12, "E2": 5, "E3": 5}
