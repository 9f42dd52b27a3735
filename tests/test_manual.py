"""The planner's manual: the same in both languages, whole, and linked from every screen."""

import re
from html import unescape
from urllib.parse import unquote, urlsplit

import pytest
from fastapi.routing import iter_route_contexts

from app.resources import MANUAL
from app.sizing.calculators import calculators
from app.text.words import LANGUAGES, words
from app.web.manual.pages import INDEX, help_url, manual
from app.web.manual.topics import TOPICS, topic_of
from tests.support.office import add_accounts, sign_in
from tests.support.pages import example

# GET routes that answer with something other than a screen, and the manual itself.
NO_TOPIC = re.compile(
    r"/(api/.*|healthz|ready|settings|help.*)|.*\.\w+|.*/(file|\{name\}/\{document\})"
)
# Names such as medium_c (s_d and λ_B are symbols), routes, options, commands and settings.
DEVELOPERS_WORDS = re.compile(
    r"\b[a-z]{2,}_[a-z_]+\b|/api\b|\bAPI\b|\bJSON\b|(?<!\S)--[a-z]|\bKALTPLAN_|\.(py|toml)\b"
    r"|\bkaltplan (serve|size|tender|proof|user|backup|restore|annotate|climate|site-list)\b"
)


def leads_somewhere(url, language):
    parts = urlsplit(url)
    found = re.fullmatch(r"/help(?:/(.+))?", parts.path)
    page = manual(words(language)).get(found[1] or INDEX) if found and not parts.netloc else None
    return bool(page) and (not parts.fragment or f'id="{unquote(parts.fragment)}"' in page.html)


def help_link(page):
    return unescape(re.search(r'href="(/help[^"]*)" target="_blank"', page.text)[1])


def test_both_languages_have_the_same_pages_and_headings():
    german, english = (
        [(slug, [one.level for one in page.passages]) for slug, page in manual(words(key)).items()]
        for key in LANGUAGES
    )
    assert german == english
    assert [slug for slug, levels in german if levels[0] != 1 or 1 in levels[1:]] == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_index_lists_every_page_and_every_link_leads_to_a_page_or_heading(language):
    pages = manual(words(language))
    assert set(pages[INDEX].links) == set(pages) - {INDEX}
    links = [
        (slug, help_url(slug) + link if link.startswith("#") else link)
        for slug, page in pages.items()
        for link in re.findall(r'href="([^"]*)"', page.html)
    ]
    assert [link for link in links if not leads_somewhere(link[1], language)] == []


def test_a_missing_page_or_heading_is_noticed():
    assert leads_somewhere("/help/climate", "de")
    for url in ("/help/missing", "/help/climate#missing", "../api.md", "https://example.org/help"):
        assert not leads_somewhere(url, "de")


def test_the_manual_has_no_names_from_the_code():
    assert DEVELOPERS_WORDS.search("`medium_c`") and DEVELOPERS_WORDS.search("use --json")
    found = [
        (str(file.relative_to(MANUAL)), name[0])
        for file in MANUAL.rglob("*.md")
        for name in DEVELOPERS_WORDS.finditer(file.read_text("utf-8"))
    ]
    assert found == []


def test_every_screen_has_a_topic_that_both_languages_have(client):
    routes = iter_route_contexts(client.app.routes)
    paths = [route.path for route in routes if "GET" in (getattr(route, "methods", None) or ())]
    screens = [path for path in paths if not NO_TOPIC.fullmatch(path)]
    assert len(screens) > 30
    assert [path for path in screens if not topic_of(path)] == []
    own = {topic_of(f"/calculators/{key}") for key in calculators()}
    assert topic_of("/calculators/{key}") not in own
    assert [
        (topic, language)
        for topic in TOPICS.values()
        for language in LANGUAGES
        if not leads_somewhere(help_url(*topic.split("#")), language)
    ] == []


def test_a_screen_links_to_its_topic_in_its_projects_country(client):
    home, _ = example(client)
    assert help_link(client.get(f"{home}/bids")) == "/help/bids"
    assert help_link(client.get("/no-such-page")) == "/help"
    assert help_link(client.get(f"{home}/site?view=checks")) != help_link(
        client.get(f"{home}/site")
    )
    german = client.post("/projects/example?country=DE", follow_redirects=True).url.path
    link = help_link(client.get(f"{german}/bids"))
    assert link == "/help/bids?country=DE"
    shown, swiss = client.get(link).text, client.get("/help/bids").text
    assert "Bieter" in shown and "«" not in shown and 'href="/help/tender?country=DE"' in shown
    assert "Anbieter" in swiss and "„" not in swiss


def test_the_language_changes_on_the_same_page(client):
    posted = {"language": "en", "next": "/help/climate"}
    page = client.post("/preferences", data=posted, follow_redirects=True)
    assert f"<title>{manual(words('en'))['climate'].title} · Help" in page.text


def test_a_guest_reads_the_manual_and_a_reader_keeps_the_frame(client):
    add_accounts(client.app.state.database, "admin", "reader")
    page = client.get(help_link(client.get("/sign-in")), follow_redirects=False)
    assert page.status_code == 200 and 'href="/calculators"' not in page.text
    assert 'href="/account"' in sign_in(client, "reader").get("/help").text
