"""What holds for every calculator."""

import json
import math
import re
from functools import cache

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from app.catalog.catalog import builtin_catalog
from app.documents.calculation import calculation_html
from app.sizing.calculators import calculators
from app.sizing.model import Project
from app.text.fields import field_spec, validated
from app.text.problems import InputError
from app.text.words import words
from tests.support.draws import draws
from tests.support.pages import MARKUP, example, save

every_calculator = pytest.mark.parametrize("calculator", calculators().values(), ids=calculators())


def headline(page):
    return re.search(r'id="headline">(.*?)</p>', page)[1]


@every_calculator
def test_every_field_is_on_the_form_once(calculator):
    shown = [name for group in calculator.groups for name in group.fields]
    assert sorted(shown) == sorted(calculator.model.model_fields)


@every_calculator
def test_screen_api_and_project_agree(client, calculator):
    url = f"/calculators/{calculator.key}"
    answer = client.post(f"/api/v1{url}", json=dict(calculator.start("CH"))).json()
    first = calculator.run(calculator.model(**calculator.start("CH")), builtin_catalog()).outputs[0]
    assert answer["results"][first.name] == first.value
    alone = headline(client.get(url).text)
    assert alone.startswith(words().number(first.value, first.decimals))

    home, _ = example(client)
    saved = client.post(url, data={"project": home[-16:], "name": MARKUP})
    assert headline(saved.text) == alone
    name = f"{calculator.kind}.{saved.url.path[-16:]}.name"
    assert save(client, saved.url.path, {name: (MARKUP, MARKUP + "!")})[0] == 200
    client.cookies["language"] = "en"
    for path in (url, saved.url.path, f"{home}/calculations", f"{home}/history"):
        page = client.get(path)
        assert (page.status_code, "<script>alert" in page.text) == (200, False)
    assert "was deleted" in client.post(f"{saved.url.path}/delete").text


@cache
def values(key, name):
    calculator = calculators()[key]
    spec = field_spec(calculator.model, name)
    if shelf := calculator.shelves.get(name):
        return st.sampled_from([*builtin_catalog().shelf(shelf.name), *shelf.extra])
    if spec.choices or spec.type is bool:
        return st.sampled_from(spec.choices or (True, False))
    if not spec.numeric:
        return st.sampled_from([calculator.example.get(name, ""), ""])
    number = (
        st.integers(int(spec.low), int(spec.high))
        if spec.type is int
        else st.floats(spec.low, spec.high)
    )
    usual = st.sampled_from([spec.low, spec.high, min(max(20, spec.low), spec.high)])
    return number | usual | (st.none() if spec.optional else st.nothing())


@every_calculator
@settings(
    derandomize=True,
    max_examples=draws(120),
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
@given(data=st.data())
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_any_allowed_input_gives_a_report_or_names_its_field(calculator, data):
    names = data.draw(st.sets(st.sampled_from(list(calculator.model.model_fields)), min_size=2))
    fields = dict(calculator.example) | {
        n: data.draw(values(calculator.key, n), n) for n in sorted(names)
    }
    language = data.draw(st.sampled_from(["de", "en"]))
    try:
        inputs = validated(calculator.model, fields)
        report = calculator.run(inputs, builtin_catalog())
    except InputError as error:
        assert error.field in calculator.model.model_fields
        assert words(language).problem(error)
    else:
        assert all(o.value is None or math.isfinite(o.value) for o in report.outputs)
        json.dumps(
            [list(row) for one in report.listings for row in one.rows], default=str, allow_nan=False
        )
        project = Project(name="Sweep", language=language)
        assert "NaN" not in calculation_html(
            project, "", calculator, inputs, report, builtin_catalog()
        )
