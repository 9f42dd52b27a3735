"""Numbers, dates and messages in each language and country."""

import datetime as dt
from decimal import Decimal

import pytest

from app.catalog.entries import Name
from app.text.numbers import parse_decimal
from app.text.words import words


@pytest.mark.parametrize(
    ("language", "country", "text", "currency"),
    [
        ("de", "CH", "−12'345.68", "CHF"),
        ("de", "DE", "−12.345,68", "EUR"),
        ("de", "AT", "−12.345,68", "EUR"),
        ("en", "CH", "−12,345.68", "CHF"),
    ],
)
def test_number_formats(language, country, text, currency):
    t = words(language, country)
    shown = t.money(-12345.675)
    # The locale data knows two apostrophes for Switzerland, and a space or a dot for Austria.
    assert shown.replace("’", "'").replace("\u00a0", ".") == text
    assert parse_decimal(shown) == Decimal("-12345.68")
    assert t.currency == currency


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [
        (2.5, 0, "3"),
        (2.675, 2, "2.68"),
        (-0.04, 1, "0.0"),
        (-0.0, None, "0"),
        (100.0, None, "100"),
        (60.3, None, "60.3"),
        (1 / 3, None, "0.333"),
        (12, 1, "12.0"),
        (None, 1, "–"),
    ],
)
def test_rounding_is_half_up_and_zero_has_no_sign(value, digits, text):
    assert words("en").number(value, digits) == text


def test_swiss_spelling_changes_our_words_but_not_the_users():
    swiss = words("de", "CH")
    assert swiss("field.outer_diameter_mm") == "Aussendurchmesser"
    assert words("de", "DE")("field.outer_diameter_mm") == "Außendurchmesser"
    assert "Straße {floor}" in swiss("why.planner_alone", reason="Straße {floor}")


def test_values_of_every_kind():
    t = words("en")
    assert [t.value(n, "#pipe|pipes") for n in (0, 1, 2)] == ["pipes", "pipe", "pipes"]
    assert t.value((True, 30.0, Name(de="Kork"), Name(de="Luft", en="Air"))) == "yes, 30, Kork, Air"


def test_times_are_central_european():
    assert words().time(dt.datetime(2025, 6, 30, 22, 30, tzinfo=dt.UTC)) == "01.07.2025, 00:30"
    assert words().time(dt.datetime(2025, 1, 31, 12, 0, tzinfo=dt.UTC)) == "31.01.2025, 13:00"
    assert words("en").date(dt.date(2025, 7, 1)) == "1 Jul 2025"
