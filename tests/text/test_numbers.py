"""Numbers as planners type them, and as fields read and show them."""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.sizing.model import Pipe, Project, Section
from app.text.fields import field_spec, validated
from app.text.numbers import as_typed, parse_decimal
from app.text.problems import InputError
from app.text.words import words

seeded = settings(derandomize=True, deadline=None)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("6,5", "6.5"),
        ("6.5", "6.5"),
        (" +6 ", "6"),
        (",5", "0.5"),
        ("−20", "-20"),
        ("– 20", "-20"),
        ("1'240", "1240"),
        ("1’240.50", "1240.5"),
        ("1\u202f240,5", "1240.5"),
        ("1.240,5", "1240.5"),
        ("1,240.5", "1240.5"),
        ("1.240.000", "1240000"),
        ("0,027", "0.027"),
        ("85.–", "85"),
        ("2,6e-3", "0.0026"),
    ],
)
def test_readable_numbers(text, value):
    assert parse_decimal(text) == Decimal(value)


@pytest.mark.parametrize(
    "text", ["", "-", "abc", "nan", "inf", "1e999", "6,5,3", "12'34", "6 5", "1_000", "٣", "9" * 41]
)
def test_what_is_no_number(text):
    with pytest.raises(InputError, match="not_a_number"):
        parse_decimal(text)


def test_two_readings_are_settled_by_mark_or_range_and_never_guessed():
    assert parse_decimal("1.240", decimal_mark=",") == 1240
    assert parse_decimal("1.240", decimal_mark=".") == Decimal("1.24")
    assert field_spec(Section, "hours_per_year").parse("8.760") == 8760
    assert field_spec(Section, "energy_price_per_kwh").parse("1,125") == 1.125
    with pytest.raises(InputError) as caught:
        field_spec(Pipe, "length_m").parse("1.240")
    assert (caught.value.code, caught.value.field) == ("ambiguous_number", "length_m")
    offered = [parse_decimal(caught.value.values[key]) for key in ("small", "large")]
    assert offered == [Decimal("1.24"), 1240]


@seeded
@given(st.decimals(-100_000, 100_000, places=3), st.sampled_from(".,"))
def test_a_shown_number_reads_back_without_knowing_the_mark(value, mark):
    assert parse_decimal(as_typed(value, mark)) == value


@seeded
@given(st.text("0123456789.,' -+eE−x", max_size=12))
def test_any_text_is_a_number_in_range_or_an_input_error(text):
    try:
        value = field_spec(Section, "medium_c").parse(text)
    except InputError as error:
        assert error.field == "medium_c"
    else:
        assert -200 <= value <= 650


@pytest.mark.parametrize(
    ("model", "name", "text", "message"),
    [
        (Section, "rh_percent", "101", "Values from 1 to 100\u00a0% are allowed."),
        (Section, "medium_c", "-201", "Values from −200 to 650\u00a0°C are allowed."),
        (Section, "medium_c", " ", "This value is missing."),
        (Pipe, "bends", "2,5", "Whole numbers from 0 to 100,000 are allowed."),
        (Pipe, "length_m", "far", "“far” is not a number."),
    ],
)
def test_a_wrong_value_names_its_field_and_range(model, name, text, message):
    with pytest.raises(InputError) as caught:
        field_spec(model, name).parse(text)
    assert (caught.value.field, words("en").problem(caught.value)) == (name, message)


def test_an_empty_optional_field_is_none():
    spec = field_spec(Pipe, "set_thickness_mm")
    assert (spec.parse(""), spec.show(None, ","), spec.show(12.5, ",")) == (None, "", "12,5")


@pytest.mark.parametrize(
    ("field", "value", "code"),
    [
        ("name", " ", "required"),
        ("name", "x" * 201, "too_long"),
        ("altitude_m", float("nan"), "range"),
        ("country", "FR", "invalid"),
        ("document_date", "2025-02-30", "not_a_date"),
        ("colour", "red", "invalid"),
    ],
)
def test_validation_errors_become_input_errors(field, value, code):
    with pytest.raises(InputError) as caught:
        validated(Project, {"name": "P", field: value})
    assert (caught.value.field, caught.value.code) == (field, code)


def test_text_loses_only_what_cannot_be_stored():
    assert Project(name=" <b>{{7*7}}\x00\ud800 ß ").name == "<b>{{7*7}} ß"
    assert Project(name="P", client="a\r\nb").client == "a\nb"
