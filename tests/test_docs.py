"""The manual's links lead somewhere, and its glossary names what the code has."""

import re
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.M | re.S)


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", prose(page), flags=re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def resolves(page, link):
    url = urlsplit(link)
    if url.scheme:
        return True
    target = page.parent / unquote(url.path) if url.path else page
    return target.exists() and (not url.fragment or unquote(url.fragment) in anchors(target))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_relative_links_resolve(page):
    links = re.findall(r"\]\(([^)\s]+)", prose(page))
    assert [link for link in links if not resolves(page, link)] == []


def test_a_missing_page_or_heading_is_noticed():
    page = ROOT / "docs/api.md"
    assert resolves(page, "#commands")
    assert not resolves(page, "missing.md")
    assert not resolves(page, "methods.md#missing")


def test_the_glossarys_names_are_in_the_code():
    files = [*(ROOT / "app").rglob("*.py"), *(ROOT / "app/catalog/data").glob("*.toml")]
    known = {word for file in files for word in re.findall(r"\w+", file.read_text("utf-8"))}
    names = set(re.findall(r"`([A-Za-z]\w*)`", prose(ROOT / "docs/glossary.md")))
    assert names
    assert names - known == set()
