import pytest

from app.text.words import Words, words


@pytest.mark.parametrize("make", [words, Words])
@pytest.mark.parametrize("language", ["fr", "DE", "de-CH", "", None])
def test_an_unknown_language_is_an_error(make, language):
    with pytest.raises(ValueError, match=r"unknown language .*; known: de, en"):
        make(language, "CH")


def test_an_unknown_country_is_an_error():
    with pytest.raises(ValueError, match="unknown country 'FR'"):
        words("de", "FR")


@pytest.mark.parametrize("header", [{"Accept-Language": "fr-CH, fr"}, {"Cookie": "language=fr"}])
def test_a_browser_in_another_language_gets_a_page(client, header):
    page = client.get("/", headers=header)
    assert page.status_code == 200 and '<html lang="de' in page.text
    assert client.get("/nothing", headers=header).status_code == 404
