"""Symbols get their subscripts, and a user's names keep their underscores."""

import pytest

from app.documents.templating import formula, symbols


@pytest.mark.parametrize("name", ["L_01", "KW_VL", "Strang_Nord", "2.OG_s_d_1"])
def test_a_name_in_prose_keeps_its_underscore(name):
    assert symbols(f"Leitung {name} fehlt") == f"Leitung {name} fehlt"


def test_symbols_in_prose_are_subscripted():
    assert symbols("s_d ≥ 50 m, λ_b") == "s<sub>d</sub> ≥ 50 m, λ<sub>b</sub>"


def test_a_formula_subscripts_every_symbol():
    assert formula("P_E·L_01") == "P<sub>E</sub>·L<sub>01</sub>"


@pytest.mark.parametrize("mark", [formula, symbols])
def test_markup_stays_text(mark):
    assert mark("<b>s_d</b>") == "&lt;b&gt;s<sub>d</sub>&lt;/b&gt;"
