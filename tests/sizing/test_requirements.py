"""A requirement is described once, and the rest follows from that."""

import pytest

from app.sizing.model import Section
from app.sizing.section.floors.chosen import REQUIREMENTS
from app.sizing.section.pipe_results import STEP_GOVERNORS
from app.text.words import messages
from app.web.api.size import SizeRequest


@pytest.mark.parametrize("kind", REQUIREMENTS)
def test_a_requirement_has_its_fields_and_messages(kind):
    names = (*kind.fields, *kind.options)
    assert set(names) <= Section.model_fields.keys() & SizeRequest.model_fields.keys()
    assert Section.model_fields[kind.fields[0]].default is None
    keys = {f"governed.{kind.kind}", f"panel.floor.{kind.kind}", *(f"field.{n}" for n in names)}
    assert keys <= messages().keys()


def test_kinds_and_symbols_are_told_apart():
    names = [*STEP_GOVERNORS, *(kind.kind for kind in REQUIREMENTS)]
    assert len(set(names)) == len(names)
    assert len({kind.symbol for kind in REQUIREMENTS}) == len(REQUIREMENTS)
    assert {f"governed.{name}" for name in names} <= messages().keys()
