from xml.etree import ElementTree

import pytest

from app.documents.build_up import build_up_drawing
from app.sizing.calculators.report import BuildUp, Stratum
from app.text.words import Message, words

STRATA = (
    Stratum(Message("heat.pipe_wall"), 10, "wall"),
    Stratum(Message("heat.layer", {"layer": "<b>"}), 40),
    Stratum(Message("heat.layer", {"layer": 2}), 20),
)


def drawn(*build_up):
    return ElementTree.fromstring(build_up_drawing(BuildUp(*build_up), words("en")))


def layers(svg, attribute):
    return [part.get(attribute) for part in svg if part.get("class", "").startswith("layer-")]


def test_a_pipe_is_to_scale_and_labels_stay_text():
    svg = drawn(60, STRATA, 6)
    assert list(map(float, layers(svg, "r"))) == [100, 80, 40, 30]
    assert {"Layer <b>", "60\u00a0mm", "Ø\u00a0200\u00a0mm", "6\u00a0°C"} <= set(svg.itertext())


def test_a_wall_is_to_scale():
    lefts = [float(path[1:].split()[0]) for path in layers(drawn(None, STRATA), "d")]
    assert lefts[0] - lefts[1] == pytest.approx(4 * (lefts[1] - lefts[2]))


@pytest.mark.parametrize("diameter_mm", [None, 60.3])
def test_a_bare_object_is_drawn(diameter_mm):
    assert layers(drawn(diameter_mm, ()), "class") == ["layer-pipe", "layer-medium"]
