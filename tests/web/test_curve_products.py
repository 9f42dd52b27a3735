"""A product with a polynomial or a table, from the calculator to the tender."""

import html
import re

import pytest

from app.documents.proof.inputs import input_rows
from app.sizing.calculators.curve import CALCULATOR
from app.tender.conductivity import demanded_conductivity
from app.text.words import words
from tests.sizing.test_curves import CUBIC, TABLE, product, size_with
from tests.support.catalog import FOAM, foam
from tests.support.pages import MARKUP, example, save
from tests.web.test_catalog import form_for, post


@pytest.mark.parametrize("country", ["CH", "DE"])
def test_curves_come_back_from_the_form(country):
    for entry in (product(CUBIC, TABLE), product(TABLE, CUBIC)):
        form = form_for("materials", entry, country)
        assert form.read(form.texts) == entry, form.errors


@pytest.mark.parametrize(
    ("curve", "name", "text", "code"),
    [
        (CUBIC, "polynomial", "0,03;; 1e-7", "in_cell"),
        (CUBIC, "polynomial", "1;2;3;4;5;6;7", "curve_too_many_terms"),
        (CUBIC, "polynomial", "0,03; 0,002", "curve_implausible"),
        (CUBIC, "to_c", "", "curve_needs_range"),
        (CUBIC, "b_per_k", "0,003", "curve_unused"),
        (TABLE, "from_c", "0", "curve_unused"),
        (TABLE, "table", "0; 0,03", "curve_one_point"),
        (TABLE, "table", "0; 0,03\n0; 0,04", "curve_point_twice"),
        (TABLE, "table", "0 0,03\n10 0,04", "curve_point_columns"),
    ],
)
def test_an_error_in_a_curve_stands_at_its_field_alone(curve, name, text, code):
    form, path = form_for("materials", product(curve)), f"conductivity.{name}"
    assert form.read(form.texts | {path: text}) is None
    assert {name: error.code for name, error in form.errors.items()} == {path: code}
    assert form[path].error


def test_proof_and_tender_state_the_curve():
    t = words("en")

    def plain(*texts):
        return " ".join(texts).replace("\u00a0", " ")

    stated = plain(*(row.values for row in input_rows(size_with(product(CUBIC, TABLE)), t)))
    assert "λ = 0.0352 + 0.0000883956·θ + 0.000000136971·θ² + 0.000000000292531·θ³" in stated
    assert "0.019 at −120 °C; 0.026 at −50 °C" in stated
    assert plain(*demanded_conductivity(product(TABLE), t)) == "conductivity ≤ 0.0245 W/(m·K)"
    warm = product({"table": ((10, 0.035), (50, 0.04))})
    assert plain(*demanded_conductivity(warm, t)) == (
        "conductivity_elsewhere ≤ 0.035 W/(m·K) at 10 °C"
    )


def test_a_fit_becomes_a_product_that_sizes_a_section_and_is_updated(client):
    refused = client.post("/catalog/from-curve", data={"measurements": "1; 2"})
    assert refused.url.path == "/calculators/curve" and "1; 2</textarea>" in refused.text
    page = client.post("/catalog/from-curve", data=CALCULATOR.example | {"measured_by": MARKUP})
    shown = dict(re.findall(r'<input id="([\w.]+)"[^>]*? value="([^"]*)"', page.text))
    assert html.unescape(shown["source"]) == MARKUP
    curve = {name: text for name, text in shown.items() if name.startswith("conductivity.")}
    texts = form_for("materials", foam()).texts | curve
    assert "bei 10\u00a0°C" in post(client, "materials", FOAM, texts).text

    home, (section, *_) = example(client)
    step = f"{home}/sections/{section}/step/2"
    assert save(client, step, {f"section.{section}.material": ("pir", FOAM)})[0] == 200
    assert "nur von 10 bis 600" in client.get(home).text + client.get(step).text
    table = dict.fromkeys(curve, "") | {"conductivity.table": "-50; 0,021\n40; 0,0307"}
    assert post(client, "materials", FOAM, texts | table, 1).status_code == 200
    update = client.get(f"{home}/catalog").text
    assert curve["conductivity.polynomial"] in update and ">0.0307</td>" in update
