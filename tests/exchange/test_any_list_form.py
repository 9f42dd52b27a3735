"""In whatever mix of forms a building is written, Kaltplan reads that building or asks."""

import json
import random
from collections import Counter

import pytest
from typer.testing import CliRunner

from app.cli import cli
from tests.exchange.list_forms import as_csv, as_workbook, building, random_form
from tests.support.draws import draws

FILL = ("--medium-c", "12", "--ambient-c", "24", "--rh-percent", "60")


def read(form, folder):
    """What the command makes of the list; None if it asks."""
    is_text = form["container"] == "csv"
    path = folder / ("list.csv" if is_text else "list.xlsx")
    path.write_bytes(as_csv(form) if is_text else as_workbook(form))
    sheets = ["--all-sheets"] if form["container"] == "sheets" else []
    result = CliRunner().invoke(cli, ["size", str(path), "--json", *FILL, *sheets])
    if result.exit_code == 2:
        return None
    assert result.exit_code == 0, (form, result.exception)
    totals = Counter()
    for section in json.loads(result.stdout)["sections"]:
        for pipe in section["pipes"]:
            for name in ("length_m", "bends", "valves"):
                totals[section["medium_c"], pipe["outer_diameter_mm"], name] += pipe[name]
    return +totals


@pytest.mark.parametrize(("container", "count"), [("csv", 200), ("sheet", 12), ("sheets", 12)])
def test_it_is_that_building_or_a_question(container, count, tmp_path):
    rng, count = random.Random(13), draws(count)
    forms = [random_form(rng, container) for _ in range(count)]
    results = [(form, read(form, tmp_path)) for form in forms]
    assert [(form, found) for form, found in results if found not in (None, building())] == []
    # Asking about everything would pass too.
    assert sum(found is not None for _, found in results) >= count / 4


def test_a_number_beside_the_tags_whose_figures_repeat_is_asked_about():
    text = "N.;DN;Lunghezza;Numero\nL1;50;10;2\nL2;40;5;2\n"
    result = CliRunner().invoke(cli, ["size", "-", *FILL], input=text)
    assert (result.exit_code, "Numero" in result.stderr) == (2, True)
