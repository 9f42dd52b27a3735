"""A list names a pipe series by the words that the catalogue has for it."""

import pytest

from app.catalog.catalog import Catalog, builtin_catalog, shipped_series_words
from app.catalog.entries import PipeSeries
from app.exchange.lists.choices import Choices, Fill
from app.exchange.lists.files import pasted_table
from app.exchange.lists.reading import interpret
from app.exchange.lists.series import series_named

OWN = PipeSeries(
    name={"de": "Hausrohr"},
    source="Beispiel",
    material="steel",
    words="Edelstahl; Press-Fix, PF, (.*",
    sizes=[{"dn": 25, "outer_diameter_mm": 28}, {"inch": "1/2", "outer_diameter_mm": 12.7}],
)
OFFICE = builtin_catalog().with_entries({("series", "own"): OWN})


def read(material, size, catalog=OFFICE):
    table = pasted_table(f"Werkstoff;Dimension;Länge\n{material};{size};1")
    choices = Choices(fill=Fill(medium_c=6, ambient_c=20, rh_percent=60))
    reading = interpret(table, choices, catalog)
    assert reading.ready, reading.problems
    (pipe,) = reading.plans[0].pipes
    return pipe.series, pipe.dn, pipe.outer_diameter_mm


def test_each_shipped_word_names_its_own_series():
    for key, words in shipped_series_words().items():
        assert {series_named(word, builtin_catalog()) for word in words.split(",")} == {key}


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("Stahlrohr, nahtlos", "steel_seamless"),
        ("St 37", "steel_welded"),
        ("Cu-Rohr", "copper"),
        ("Cupal", None),
        ("Steinzeug", None),
        ("C-Stahl", ""),
        ("Kupfer mit Kunststoffmantel", "plastic"),
    ],
)
def test_words_are_not_taken_for_more_than_they_say(text, named):
    assert series_named(text, builtin_catalog()) == named


def test_a_copy_stored_without_words_is_up_to_date_and_understood():
    stored = builtin_catalog().model_dump()
    for series in stored["series"].values():
        del series["words"]
    copy = Catalog.model_validate(stored)
    assert copy == builtin_catalog()
    assert read("Siederohr", "DN 50", copy) == ("steel_seamless", 50, None)
    assert read("", "Cu 22", copy) == ("copper", None, 22)


@pytest.mark.parametrize(
    ("material", "size"),
    [("Hausrohr", "DN 25"), ("Edelstahlrohr", "28x1,2"), ("PF 2", "25"), ("", "Press Fix 28")],
)
def test_an_own_series_is_found_by_its_name_and_its_words(material, size):
    assert read(material, size) == ("own", 25, None)


def test_an_own_series_takes_nothing_else():
    assert read("Kupfer", "22") == ("copper", None, 22)
    assert read("Stahl", "DN 25") == ("steel_welded", 25, None)


def test_inches_find_a_size_that_has_no_dn():
    assert read("Hausrohr", "1/2 Zoll") == ("own", None, 12.7)


def test_welded_stainless_is_not_taken_for_the_narrower_press_pipe():
    cells = "Edelstahl", "Edelstahl, nahtlos", "Edelstahl geschweißt"
    assert [series_named(cell, builtin_catalog()) for cell in cells] == ["stainless_press", "", ""]
