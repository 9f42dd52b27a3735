"""Variants: the route, the ranking, the screen, adopting, prices and the PDF."""

import io
import re

import pytest
from pypdf import PdfReader

from app.catalog.catalog import builtin_catalog
from app.sizing.model import Pipe, Section
from app.sizing.section.steps import size_section
from app.sizing.section.variant_ranking import rank
from app.sizing.section.variants import BuildUp, adopted, size_variants
from app.store.catalog.prices import PriceList
from tests.support.pages import example, save

COLD = {"ambient_c": 25, "rh_percent": 70, "medium_c": 6}
PIR, FEF = BuildUp("pir", "class_100", "non_metal"), BuildUp("fef", "none", "none")


def variants(prices=None, pipe=(), **fields):
    section = Section(name="A", **COLD | fields)
    pipes = [Pipe(dn=50, length_m=10, **dict(pipe))]
    return size_variants(size_section(section, pipes, builtin_catalog()), prices)


@pytest.mark.parametrize(
    "more",
    [
        {"service": "chilled", "country": "DE"},
        {"medium_c": -35, "rh_percent": 85, "place": "ceiling", "mean_ambient_c": 18},
        {"protection_method": "elastomer", "screw_depth_mm": 5, "material": "fef"},
        {"medium_c": 70, "service": "heating", "country": "AT"},
    ],
)
def test_each_variant_is_what_size_gives(client, more):
    body = COLD | {"pipes": [{"dn": 15}, {"dn": 100}]} | more
    found = client.post("/api/v1/variants", json=body).json()["variants"]
    assert len({one["material"] for one in found}) > 2
    for one in found:
        four = {name: one[name] for name in (*BuildUp._fields, "energy_rule")}
        assert client.post("/api/v1/size", json=body | four).json()["pipes"] == one["pipes"], four


def test_leaving_out_remedies_changes_no_figure():
    current = variants(medium_c=-20, wind_m_s=2)[0].sized
    for one in size_variants(current):
        alone = size_section(one.basis.section, [current.pipes[0].pipe], builtin_catalog()).pipes[0]
        shared = one.sized.pipes[0]
        assert shared.chosen == alone.chosen
        assert shared.finished_diameter_mm == alone.finished_diameter_mm


def test_only_sensible_build_ups_and_the_current_one():
    current, *others = (one.build_up for one in variants(material="mineral_wool", place="ceiling"))
    assert current.material == "mineral_wool"
    assert not any("wool" in one.material for one in others)
    assert {one.barrier for one in others if one.material == "fef"} == {"none"}
    assert not {one.barrier for one in others if one.material == "pir"} & {"none", "sheet_sealed"}
    assert {one.jacket for one in others} == {"non_metal", "pvc", "aluminium_foil", "none"}


def test_what_is_unsolved_or_too_large_wins_nothing():
    found = variants(medium_c=-35, rh_percent=85)
    ranking = rank(found)
    solved = [one.sized for one in found if one.sized.pipes[0].chosen]
    least_mm = min(one.pipes[0].finished_diameter_mm for one in solved)
    for row in ranking.leading + ranking.beaten:
        sized = (one.sized.pipes[0] for one in row.variants)
        assert {one.finished_diameter_mm for one in sized} == {row.figures.diameter_mm}
    assert ranking.unsolved and ranking.count == len(found)
    assert ranking.best["slimmest"].figures.diameter_mm == least_mm
    assert ranking.best["frugal"].figures.energy_kwh == round(min(s.energy_kwh for s in solved))
    assert rank(found, largest_mm=least_mm).best["frugal"].figures.diameter_mm == least_mm
    assert rank(found, largest_mm=least_mm - 1).best == {}


def test_a_sheet_does_not_beat_the_bare_tube_by_a_shade():
    ranking = rank(variants(service="chilled", rh_percent=80))
    assert ranking.best["slimmest"].first.build_up.jacket == "none"


def test_costs_only_where_every_pipe_has_a_price():
    sizes = builtin_catalog().materials["fef"].sizes_mm
    prices = {
        PIR: {f"60.3x{mm}": 80 for mm in (30, 40, 50, 60)},
        FEF: {f"60.3x{mm:g}": 30 for mm in sizes},
        PIR._replace(jacket="pvc"): {"60.3x120": 1},
    }
    free = {"interest_percent": 0, "maintenance_percent": 0, "disposal_percent": 0}
    ranking = rank(variants(prices, energy_price_per_kwh=0.1, **free), prices)
    priced = {row.first.build_up: row.figures for row in ranking.rows if row.figures.investment}
    assert {key: one.investment for key, one in priced.items()} == {PIR: 800, FEF: 300}
    assert priced[PIR].yearly_cost == pytest.approx(800 / 20 + priced[PIR].energy_kwh / 10, abs=0.6)
    assert ranking.best["cheapest"].first.build_up == FEF


def test_set_thicknesses_and_prices_stay_with_the_current_build_up():
    current, *others = variants(pipe={"set_thickness_mm": 120, "reason": "Bauherr"})
    assert current.sized.pipes[0].governed_by == "planner"
    assert "planner" not in {one.sized.pipes[0].governed_by for one in others}
    section = Section(name="A", **COLD, prices_per_m={"60.3x30": 70}, economics_adopted=True)
    after = adopted(section, PIR._replace(barrier="bitumen_3"), {})
    assert (after.prices_per_m, after.economics_adopted) == ({}, False)


def test_a_list_without_barrier_and_jacket_fits_any():
    fields = {"name": {"de": "L"}, "source": "", "currency": "CHF", "price_date": "2026-01-01"}
    old = PriceList(**fields, material="pir", prices_per_m={"60.3x30": 70})
    section = Section(name="A", **COLD, jacket="pvc")
    assert old.fits(section, "CH")
    assert not old.model_copy(update={"jacket": "metal_new"}).fits(section, "CH")


@pytest.fixture
def url(client):
    home, sections = example(client)
    return f"{home}/sections/{sections[0]}"


def current_row(page):
    return re.search(r'<tr class="current">.*?</tr>', page, re.DOTALL)[0]


def test_adopting_gives_the_figures_shown_and_can_be_undone(client, url):
    pipe = re.search(r'data-pipe="(\w+)"', client.get(f"{url}/step/result").text)[1]
    edits = {f"pipe.{pipe}.set_thickness_mm": (None, "120"), f"pipe.{pipe}.reason": ("", "Bauherr")}
    assert save(client, f"{url}/step/result", edits)[0] == 200
    before = client.get(f"{url}/variants").text
    assert "Die festgelegten Dicken (1)" in before
    row = next(row for row in before.split("<tr") if '<button class="small" name="build_up"' in row)
    chosen = {"build_up": re.search(r'name="build_up" value="([^"]+)"', row)[1]}
    after = client.post(f"{url}/variants", data=chosen, follow_redirects=True).text
    figures = re.compile(r'<td class="num[^>]*>([^<]+)</td>')
    assert figures.findall(current_row(after))[:3] == figures.findall(row)[:3]
    assert "Die festgelegten Dicken" not in after
    client.post(re.search(r'action="([^"]+/undo/\d+)"', after)[1])
    assert current_row(client.get(f"{url}/variants").text) == current_row(before)


def test_bad_input_is_named(client, url):
    answer = client.get(f"{url}/variants", params={"largest_mm": "viel"})
    assert answer.status_code == 422 and 'value="viel"' in answer.text
    assert "Keine Variante passt" in client.get(f"{url}/variants?largest_mm=20,5").text
    assert client.post(f"{url}/variants", data={"build_up": "pir none gone"}).status_code == 422


def test_an_office_list_prices_its_build_up_on_screen_and_on_one_page(client, url):
    rows = [f"DN {dn}" + "; 50" * 7 for dn in (15, 20, 25, 32, 40, 50, 65, 80, 100, 125, 150, 200)]
    fields = {
        "name.de": "Liste",
        "source": "Angebot",
        "currency": "CHF",
        "price_date": "2026-01-01",
    }
    fields["prices_per_m"] = "\n".join(["Ø; 30; 40; 50; 60; 80; 100; 120", *rows])
    for layers, is_priced in (({"material": "pir"}, False), (PIR._asdict(), True)):
        key = str(len(layers)) * 16
        own = layers | {"name.de": key, "revision": 0}
        assert client.post(f"/catalog/prices/{key}", data=fields | own).status_code < 400
        assert ("Investition" in client.get(f"{url}/variants").text) == is_priced
    (page,) = PdfReader(io.BytesIO(client.get(f"{url}/variants.pdf").content)).pages
    assert "am schlanksten" in page.extract_text() and "Investition" in page.extract_text()
