"""Every citation leads to an explanation, and its link disturbs nothing."""

import re
from pathlib import Path

import pytest
from markupsafe import escape

from app.sizing.calculators import calculators
from app.text.words import COUNTRIES, LANGUAGES, messages, words
from app.web.citations import citations, link_citations, source_lines, topics
from tests.support.pages import example

MANUAL = Path(__file__).parents[2] / "docs" / "manual"
DE = words("de", "CH")
# Written apart from the table, and wider: whatever looks like a citation.
LOOKS_CITED = re.compile(
    r"\b(?:Tabellen?|Tab\.|tables?|Ziffern?|Ziff\.|clauses?|Gleichung(?:en)?|Gl\.|equations?|eq\."
    r"|Formeln?|formulas?|Bild|figure|Anlage|annex)\s\(?\d"
    r"|(?-i:\b(?:DIN|EN|ISO|VDI|SIA|ÖNORM|OIB|AGI|SWKI|DVGW|SVGW)\s(?:[A-Z]\s?)?\d"
    r"|\b(?:VOB|GModG|GEG|MuKEn|Störkmann|Zeitler|Leitfaden))|§",
    re.IGNORECASE,
)
ONLY_PRINTED = ("proof.", "audit_report.")
CITES_THE_TENDER_ITSELF = {"tender.clause.jacket_sheet"}


def screen_texts(t):
    keys = (k for k in messages() if not k.startswith(ONLY_PRINTED))
    return {k: t.template(k) for k in keys if k not in CITES_THE_TENDER_ITSELF}


def links(html):
    return re.findall(r'<a class="cite" href="/help/sources#([^"]+)"[^>]*>([^<]+)</a>', html)


def hint(key, t=DE, **values):
    return f"<p>{escape(t(key, **values))}</p>"


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_anchor_is_a_heading_of_the_manual(language):
    text = (MANUAL / language / "sources.md").read_text(encoding="utf-8")
    headings = re.findall(r"^#+ (.+)$", text, re.MULTILINE)
    assert "ß" not in "".join(headings), "Switzerland would spell the anchor differently"
    anchors = {re.sub(r"[^\w -]", "", one.lower()).replace(" ", "-") for one in headings}
    assert {topic.anchor[language] for topic in topics().values()} - anchors == set()


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_citation_has_an_explanation(language):
    t = words(language, "DE")
    unexplained = []
    for text in [*screen_texts(t).values(), *source_lines(t)]:
        known = citations(text)
        unexplained += [
            text[found.start() : found.end() + 12]
            for found in LOOKS_CITED.finditer(text)
            if not any(one.start <= found.start() < one.end for one in known)
        ]
    assert unexplained == []


def test_both_languages_cite_the_same():
    german, english = (screen_texts(words(language, "CH")) for language in LANGUAGES)

    def cited(text):
        found = {one.topic for one in citations(text)}
        return found - {topics()[topic].part_of for topic in found}

    assert [key for key in german if cited(german[key]) != cited(english[key])] == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_step_of_a_worked_calculation_links_its_source(client, language):
    home, sections = example(client)
    client.cookies.set("language", language)
    pages = [f"/calculators/{key}" for key in calculators()]
    pages += [f"{home}/sections/{section}/step/result" for section in sections[:2]]
    html = "".join(client.get(page).raise_for_status().text for page in pages)
    clauses = set(re.findall(r'<p class="worked-clause">(.*?)</p>', html))
    assert len(clauses) > 20
    assert [one for one in clauses if not links(one)] == []


@pytest.mark.parametrize(
    ("cited", "topic"),
    [
        ("Gl. (7) bis (10)", "zeitler"),
        ("Gl. (4), (7), (9)", "surface"),
        ("Gl. (10)", "heat_gain"),
        ("Ziffer 5.5", "frost"),
        ("Ziff. 5.5.1", "temperature_change"),
        ("Leitfaden, Ziff. 5.3.7", "surcharges"),
        ("Tabelle 2.3.1-2", "protection"),
        ("OIB-Richtlinie 6", "oib"),
    ],
)
def test_like_numbers_of_different_books_are_told_apart(cited, topic):
    assert citations(cited) == [(0, len(cited), topic)]


@pytest.mark.parametrize("country", COUNTRIES)
def test_a_link_opens_a_new_tab_and_changes_no_word(country):
    t = words("de", country)
    html = hint("notice.jacket_not_recommended", t, place="<b>&", recommended="DIN 4140")
    linked = link_citations(html, t)
    assert links(linked) == [("tabelle-32-1-ummantelung-je-ort", "Tabelle 3.2-1")]
    assert 'target="_blank"' in linked
    assert re.sub(r"</?a\b[^>]*>", "", linked) == html


def test_a_table_whose_number_is_a_value_is_linked():
    html = hint("notice.at_least_printed", table="2.3.1-1", thickness=40)
    assert [text for _, text in links(link_citations(html, DE))] == ["Tabelle 2.3.1-1"]


@pytest.mark.parametrize("typed", ["Haus Störkmann", "Störkmann", "Sole nach Tabelle 3.2-1"])
def test_users_text_is_left_alone(typed):
    assert link_citations(f"<td>{typed}</td>", DE) == f"<td>{typed}</td>"


@pytest.mark.parametrize(
    "frame",
    [
        *(f"<{tag}><b>{{}}</b></{tag}>" for tag in ("a", "button", "label", "summary", "svg")),
        *(f"<{tag}>{{}}</{tag}>" for tag in ("title", "textarea", "option")),
        '<input value="{}">',
    ],
)
def test_no_link_where_none_may_stand(frame):
    html = frame.format(DE("hint.place"))
    assert link_citations(html, DE) == html
    assert len(links(link_citations(html + hint("hint.place"), DE))) == 1


def test_a_heading_that_folds_a_form_has_its_link_under_it():
    heading = f"<section><h2>{DE('audit.sheet.workmanship')}</h2>"
    linked = link_citations(f'{heading}<div class="fields"></div></section>', DE)
    assert linked.startswith(heading)
    assert links(linked) == [("din-4140-ausführung-und-abstände", "DIN 4140")]


def test_tab_stops_once_at_a_topic():
    linked = link_citations(hint("hint.place") * 3, DE)
    assert (len(links(linked)), linked.count('tabindex="-1"')) == (3, 2)


def test_options_get_a_link_beside_their_field_that_tab_passes(client):
    html = client.get("/calculators/legal").text
    note = re.search(r'<div id="legal_rule-note">.*?</div>', html, re.DOTALL)[0]
    assert links(note) == [("vorschriften-zur-mindestdicke", "die Regeln im Einzelnen")]
    assert 'tabindex="-1"' in note


def test_a_live_update_has_the_links(client):
    answer = client.get("/calculators/frost", headers={"HX-Request": "true"}).text
    assert "<html" not in answer
    assert "Ziffer 5.5" in [text for _, text in links(answer)]
