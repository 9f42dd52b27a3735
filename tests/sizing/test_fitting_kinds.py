"""Every kind of fitting has its stored field, its words and its messages."""

import pytest

from app.exchange.lists.vocabulary import understand
from app.sizing import fittings, model
from app.sizing.fittings import FITTINGS, KINDS, Fitting, shown_fittings, surveyed_count
from app.sizing.model import Pipe
from app.tender.estimate import Equivalents
from app.text.fields import field_spec
from app.text.words import messages

each_kind = pytest.mark.parametrize("kind", KINDS, ids=FITTINGS)


def test_the_counts_of_a_pipe_are_the_kinds():
    counts = {name for name, field in Pipe.model_fields.items() if field.annotation is int}
    assert sorted(counts) == sorted(FITTINGS)


@each_kind
def test_a_kind_has_its_fields_and_messages(kind):
    assert getattr(Pipe(dn=50), kind.name) == 0
    assert field_spec(Equivalents, kind.equivalent_field).optional
    assert set(kind.message_keys) - messages().keys() == set()


@each_kind
def test_its_own_headings_are_read_back(kind):
    headings = (*messages()[f"field.{kind.name}"], *messages()[f"column.{kind.name}"])
    assert {understand(heading)[0] for heading in headings} == {kind.name}


def test_a_rare_kind_has_a_column_only_where_it_is_used(monkeypatch):
    rare = Fitting(name="valves", list_words="", model_words="", always_shown=False)
    monkeypatch.setattr(fittings, "KINDS", (KINDS[0], rare))
    assert shown_fittings([Pipe(dn=50)]) == ("bends",)
    assert shown_fittings([Pipe(dn=50), Pipe(dn=50, valves=1)]) == ("bends", "valves")


def test_an_audit_counts_flanges_and_valves_apart():
    pipe = Pipe(dn=50, bends=7, flanges=4, valves=2)
    assert (surveyed_count(pipe, "flange"), surveyed_count(pipe, "valve")) == (4, 2)


def test_the_model_still_exports_the_fittings_beside_its_own_names():
    assert {"FITTINGS", "Pipe"} <= set(model.__all__)
