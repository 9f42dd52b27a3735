import pytest

from app.sizing.model import Section
from app.tender.bids import Bid
from app.text.fields import field_spec
from app.web.forms import input_text


@pytest.mark.parametrize(
    ("value", "mark", "text"),
    [
        ("77.5", ".", "77.50"),
        ("77.5", ",", "77,50"),
        ("1240", ",", "1240,00"),
        ("0.125", ".", "0.125"),
        (None, ".", ""),
    ],
)
def test_a_price_shows_its_cents_and_is_never_rounded(value, mark, text):
    assert input_text(field_spec(Bid, "unit_prices"), value, mark) == text


def test_other_numbers_stay_short():
    assert input_text(field_spec(Section, "prices_per_m"), 71.5, ".") == "71.50"
    assert input_text(field_spec(Section, "medium_c"), 6.0, ".") == "6"
