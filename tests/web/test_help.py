"""The manual in the app: how Markdown becomes a page, and what the search finds."""

import pytest

from app.text.words import words
from app.web.manual.pages import manual
from app.web.manual.search import search

PAGES = {
    "de/index": "# Start\n\nErst [Angebote](bids.md).\n\n- [Wand](wall.md)\n- [Angebote](bids.md)",
    "de/bids": """# Angebote

Der «Unternehmer» misst das Maß `Maß`. Die **Bauherrschaft** liest [dies](wall.md#größe).

<script>alert(1)</script> [hier](javascript:alert(1)) ![Bild](bild.png)

| Preis | s_d |
|--:|---|
| 5 | 100 m |
""",
    "de/wall": """# Wand

Eine Wärmebrücke senkt die Temperatur der Oberfläche.

## Größe

Die Dicke der Dämmung folgt aus Tabelle 3.2-1.

## Wärmebrücken

Halter sind welche.

## Größe

Von 3 bis 2 und 1.
""",
    "en/wall": "# Wall\n\n## Size\n\n## Thermal bridges\n\n## Size",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("manual")
    for name, text in PAGES.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / f"{name}.md").write_text(text, "utf-8")
    return folder


def test_pages_follow_the_list_of_the_index(folder):
    assert list(manual(words(), None, folder)) == ["index", "wall", "bids"]
    assert list(manual(words("en"), None, folder)) == ["wall"]


def test_a_page_has_the_countrys_wording_and_its_links_keep_the_country(folder):
    swiss = manual(words("de", "CH"), None, folder)["bids"].html
    assert "Der «Unternehmer» misst das Mass <code>Maß</code>" in swiss
    assert 'href="/help/wall#größe"' in swiss
    german = manual(words("de", "DE"), "DE", folder)["bids"].html
    assert "Der „Bieter“ misst das Maß" in german and "<strong>Auftraggeber</strong>" in german
    assert 'href="/help/wall?country=DE#größe"' in german


def test_a_page_holds_no_raw_html_and_no_inline_style(folder):
    html = manual(words(), None, folder)["bids"].html
    assert "&lt;script&gt;" in html
    assert not any(mark in html for mark in ("<script", "<img", 'href="javascript', "style="))
    assert '<td class="num">5</td>' in html and "s<sub>d</sub>" in html and "100\xa0m" in html
    assert '<div class="scroll" role="group" aria-label="Angebote" tabindex="0"><table>' in html


def test_a_heading_has_its_anchor_in_both_languages(folder):
    german, english = (manual(words(one), None, folder)["wall"].html for one in ("de", "en"))
    assert '<h2 id="größe-1">\n<span id="size-1"></span>Grösse</h2>' in german
    assert '<h2 id="thermal-bridges">\n<span id="wärmebrücken"></span>' in english


def found(folder, query, country="CH"):
    t = words("de", country)
    return search(manual(t, None, folder).values(), query, t)


@pytest.mark.parametrize(
    ("query", "anchors"),
    [
        ("WÄRMEBRÜCKE", ["wärmebrücken", "wand"]),
        ("waermebruecken", ["wärmebrücken", "wand"]),
        ("brucke", ["wärmebrücken", "wand"]),
        ("Größe", ["größe", "größe-1"]),
        ("Dämmdicke", ["größe"]),
        ("Oberflächentemperatur", ["wand"]),
        ("Wie dick ist die Dämmung?", ["größe"]),
        ("Wand Halter", ["wärmebrücken"]),
        ("Isolierung", ["größe"]),
        ("Tabelle3.2-1", ["größe"]),
        ("3.2-1", ["größe"]),
        ("Zeppelin", []),
        ("(.*", []),
    ],
)
def test_the_search_forgives_spelling_and_compounds_and_ranks_headings_first(
    folder, query, anchors
):
    result = found(folder, query)
    assert [hit.passage.anchor for hit in result.hits] == anchors
    assert not result.partly


def test_the_search_marks_its_hits_and_says_when_a_word_is_missing(folder):
    result = found(folder, "Dämmdicke Zeppelin")
    (hit,) = result.hits
    assert result.partly
    assert [text for text, is_hit in hit.snippet if is_hit] == ["Dicke", "Dämmung"]
    assert "".join(text for text, _ in hit.snippet) == hit.passage.text


def test_a_swiss_term_finds_the_german_one(folder):
    (hit,) = found(folder, "unternehmer", "DE").hits
    assert ("Bieter", True) in hit.snippet


def test_the_query_stays_text(client):
    page = client.get("/help", params={"q": '"><script>{x}</script>'})
    assert page.status_code == 200 and "<script>{x}" not in page.text
    assert 'value="&#34;&gt;&lt;script&gt;{x}&lt;/script&gt;"' in page.text


@pytest.mark.parametrize("path", ["/help/missing", "/help/..%2Fde%2Findex", "/help?country=FR"])
def test_what_is_no_page_is_not_found(client, path):
    assert client.get(path).status_code == 404
