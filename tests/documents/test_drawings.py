import math
import re
from xml.etree import ElementTree

import pytest

from app.catalog.catalog import builtin_catalog
from app.documents.charts import Axis, Band, Mark, Series, line_chart, nice_ticks
from app.documents.drawings import cost_curves, cross_section
from app.sizing.model import Pipe, Section, price_key
from app.sizing.section.steps import size_section
from app.text.words import words

T = words("en")
HOSTILE = '"><script>{{7*7}}</script>'
PRICES = {price_key(60.3, s): p for s, p in ((30, 71.5), (40, 81.85), (50, 93.35))}


def sized(pipe=None, **fields):
    section = Section(**{"name": "S", "ambient_c": 20, "rh_percent": 60, "medium_c": -20} | fields)
    return size_section(section, [pipe or Pipe(dn=50)], builtin_catalog())


def parsed(markup):
    """Every drawing is well-formed, has a text alternative and passes a strict CSP."""
    svg = ElementTree.fromstring(markup)
    assert svg.get("role") == "img"
    assert svg.get("aria-label")
    assert not re.search(r"<style|<script|\s(style|id)=|\b(nan|inf)\b", markup)
    return svg


def drawn(pipe=None, **fields):
    section = sized(pipe, **fields)
    return parsed(cross_section(section.basis, section.pipes[0], T))


def of_class(svg, name):
    return [node for node in svg.iter() if name in node.get("class", "").split()]


def radii(svg, name):
    return sorted(float(node.get("r")) for node in of_class(svg, name))


def text(svg):
    return " ".join(" ".join(svg.itertext()).split())


def test_the_cross_section_is_to_scale():
    svg = drawn()
    [pipe], [bedding] = radii(svg, "layer-pipe"), radii(svg, "layer-bedding")
    scale = pipe / (60.3 / 2)
    assert radii(svg, "layer-medium") == pytest.approx([(60.3 / 2 - 2.9) * scale], abs=0.05)
    assert radii(svg, "layer-insulation") == pytest.approx([bedding + 60 * scale], abs=0.05)
    assert radii(svg, "floor") == pytest.approx([bedding + 40 * scale], abs=0.05)
    for label in ("60 mm", "Step 2 minimum 40 mm", "Ø 60.3 × 2.9 mm", "Ø 185 mm", "−20 °C"):
        assert label in text(svg)


def test_only_the_layers_that_are_there_are_drawn():
    svg = drawn(material="fef", barrier="none", jacket="none")
    assert len(radii(svg, "layer-insulation")) == 2
    assert not any(radii(svg, f"layer-{kind}") for kind in ("bedding", "barrier", "jacket"))
    assert radii(drawn(jacket="metal_new"), "layer-protective")


def test_a_pipe_without_a_thickness_is_drawn_bare():
    svg = drawn(rh_percent=98)
    assert "No valid thickness" in text(svg)
    assert not radii(svg, "layer-insulation")


@pytest.mark.parametrize("diameter_mm", [4, 60.3, 5000])
@pytest.mark.parametrize("material", list(builtin_catalog().materials))
def test_every_size_stays_inside_the_frame(diameter_mm, material):
    svg = drawn(
        Pipe(outer_diameter_mm=diameter_mm), material=material, jacket="metal_new", medium_c=10
    )
    assert 90 < radii(svg, "layer-jacket")[0] < 104


def test_the_cost_curves_mark_the_optimum_and_shade_up_to_the_floor():
    sizing = sized(energy_price_per_kwh=0.11, prices_per_m=PRICES).sizings[0]
    svg = parsed(cost_curves(sizing, T))
    assert "Optimum 40 mm" in text(svg)
    [mark], [band] = of_class(svg, "mark"), of_class(svg, "band")
    assert re.search(r"H([\d.]+)", band.get("d"))[1] == mark.get("cx")
    assert len({node.get("stroke-dasharray") for node in svg.iter()} - {None}) == 3
    assert cost_curves(sized().sizings[0], T) == ""


@pytest.mark.parametrize(
    ("low", "high", "ticks"),
    [
        (0.3, 9.4, [0, 2, 4, 6, 8, 10]),
        (-0.12, 0.3, [-0.2, -0.1, 0, 0.1, 0.2, 0.3]),
        (0, 0, [-1, -0.5, 0, 0.5, 1]),
    ],
)
def test_ticks_are_round_and_enclose_the_range(low, high, ticks):
    assert nice_ticks(low, high) == ticks


@pytest.mark.parametrize("points", [[], [(1, 1)], [(0, math.nan), (1, 2), (2, math.inf)]])
def test_a_chart_survives_few_points_and_keeps_text_as_text(points):
    axis, series = Axis(HOSTILE), [Series(HOSTILE, points)]
    extras = {"bands": [Band(HOSTILE)], "marks": [Mark(HOSTILE, (1, 1))]}
    svg = parsed(line_chart(HOSTILE, axis, axis, series, T, **extras))
    assert svg.get("aria-label") == HOSTILE
    assert text(svg).count(HOSTILE) == 5


def test_a_marks_label_gives_way_to_a_line():
    def label_below(*heights):
        lines = [Series("", [(0, y), (10, y)]) for y in heights]
        axes = Axis("x"), Axis("y", (0, 10))
        svg = parsed(line_chart("C", *axes, lines, words("de", "CH"), marks=[Mark("M", (5, 5))]))
        [ring], [label] = of_class(svg, "mark"), [e for e in svg.iter() if e.text == "M"]
        return float(label.get("y")) > float(ring.get("cy"))

    assert not label_below(5)
    assert label_below(5, 6)


def test_the_labels_of_close_marks_keep_apart():
    marks = [Mark("most frugal", (373, 2424)), Mark("current", (373, 2515))]
    series = [Series("A", [(233, 7300), (373, 2424)], line=False)]
    svg = parsed(line_chart("D", Axis("x"), Axis("y"), series, T, marks=marks))
    first, second = (one for one in svg.iter() if one.text in ("most frugal", "current"))
    assert abs(float(first.get("y")) - float(second.get("y"))) >= 16
