"""The equations against the tables of "Kälte-Dämmsystem mit PIR-Dämmschalen"."""

import pytest

from tests.reference import agreement


@pytest.mark.parametrize(
    ("table", "count"),
    [
        (agreement.heat_gains, 756),
        (agreement.dew_points, 30),
        (agreement.surface_coefficients, 144),
        (agreement.bare_pipe_coefficients, 96),
    ],
)
def test_every_cell_is_within_one_unit_of_its_last_digit(table, count):
    cells = table()
    assert len(cells) == count
    assert [cell for cell in cells if not cell.units_off <= 1] == []


def test_the_last_elastomer_column_does_not_fit_its_heading_of_80_mm():
    column = [
        cell
        for cell in agreement.heat_gains(last_fef_column_mm=80)
        if (cell.row["material"], cell.row["thickness_mm"]) == ("FEF", 80)
    ]
    assert len(column) == 36
    assert sum(cell.units_off > 1 for cell in column) > 18


def test_saturation_pressures_are_within_one_pascal_or_two_per_mille():
    cells = agreement.saturation_pressures()
    assert len(cells) == 14
    for cell in cells:
        assert cell.ours == pytest.approx(cell.printed, abs=1, rel=0.002)
