import re

from app.documents.proof import document


def test_the_form_asks_for_the_full_proof_of_chosen_sections(client, monkeypatch):
    monkeypatch.setattr(document, "render_pdf", lambda html, **_: html.encode())
    home = client.post("/projects/example").url.path.partition("/sections")[0]
    ids = re.findall(r'name="section" value="(\w+)"', client.get(f"{home}/tender").text)
    assert len(ids) == 5
    extract = client.get(f"{home}/proof.pdf", params={"full": "true", "section": ids[1:3]}).text
    assert re.findall(r'<h2 id="chapter-(\d)', extract) == ["4", "5"]
    assert "Auszug: 2 von 5" in extract and 'id="case-4.1"' in extract
    assert 'id="case-' not in client.get(f"{home}/proof.pdf").text
    assert client.get(f"{home}/proof.pdf", params={"section": "gone"}).status_code == 404
