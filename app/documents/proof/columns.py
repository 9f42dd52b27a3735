"""The columns of a section's table: one row a diameter, with the values needed to check it.

A new column is an entry in one of the tuples below. One that is empty in every row is left out.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from app.physics.arrays import Array
from app.sizing.common.step import Figure
from app.sizing.explanation.floors import deciding_steps
from app.sizing.explanation.protection import limit_figure
from app.sizing.section.pipe_results import LONGEST_TOLD_YEARS, Option, SizedPipe, Sizing
from app.sizing.section.results import SizedSection
from app.sizing.section.step2_protection import Protection, cells_per_kelvin, effective_mm
from app.text.words import NO_VALUE, Words

_PRINTED = "*"
"""Marks a value that the guide's table gives in place of the calculation."""


@dataclass(frozen=True)
class Row:
    """A diameter at the thickness that `pipe` has."""

    section: SizedSection
    pipe: SizedPipe

    @property
    def sizing(self) -> Sizing:
        return self.pipe.sizing

    @property
    def protection(self) -> Protection:
        return self.section.grid.protection

    @cached_property
    def floor(self) -> Option:
        """Step 2's size, or the thickest where none suffices."""
        return self.sizing.option(self.sizing.protection_mm) or self.sizing.options[-1]

    def at_floor(self, values: Array) -> float:
        return float(values[self.sizing.row, self.floor.column])


Value = Figure | float | str | None


class Column(NamedTuple):
    symbol: str
    unit: str
    value: Callable[[Row], Value]
    decimals: int | None = None
    """Of a float; None prints those that it has."""
    legend: str = ""
    """The message that explains the symbol, where no formula does."""


def _limit(row: Row, values: Array) -> Figure | None:
    value = row.at_floor(values)
    per_kelvin = cells_per_kelvin(row.section.basis)
    return limit_figure(value, per_kelvin) if math.isfinite(value) else None


def _diffusion(row: Row, values: Array) -> float | None:
    return None if row.section.basis.material.mu is None else row.at_floor(values)


def _moisture_limit(row: Row) -> Figure | None:
    basis, floor = row.section.basis, row.protection
    if basis.material.mu is None or row.at_floor(floor.allowed_drop_pa) >= basis.vapour_pressure_pa:
        return None
    return _limit(row, floor.moisture_limit_c)


def _effective(row: Row) -> float | None:
    basis, diameters_mm = row.section.basis, row.section.grid.diameters_mm
    if not basis.by_heat_balance:
        return None
    return float(effective_mm(basis, diameters_mm[[row.sizing.row]])[0, row.floor.column])


def _thinner(row: Row) -> Option | None:
    has_one = row.floor.column and row.sizing.protection_mm
    return row.sizing.options[row.floor.column - 1] if has_one else None


def _lowest(row: Row, thinner: int) -> str | None:
    if row.floor.column < thinner or (thinner and row.sizing.protection_mm is None):
        return None
    option = row.sizing.options[row.floor.column - thinner]
    is_printed = row.protection.is_printed(row.sizing.row, option.thickness_mm)
    decimals = 0 if cells_per_kelvin(row.section.basis) == 1 else 1
    return f"{option.lowest_medium_c:z.{decimals}f}{_PRINTED if is_printed else ''}"


def _conversion(row: Row) -> tuple[float | None, float | None]:
    """The table's thickness and its equivalent, where step 3 is not the table's own value."""
    cold, sizing = row.section.grid.cold_protection, row.sizing
    if cold is None:
        return None, None
    table_mm = float(cold.table_mm[sizing.row])
    if (cold.conductivity_w_mk == cold.reference_w_mk).all():
        return (None if table_mm == sizing.cold_protection_mm else table_mm), None
    option = sizing.option(sizing.cold_protection_mm) or sizing.options[-1]
    return table_mm, float(cold.equivalent_mm[sizing.row, option.column])


def _optimum(row: Row) -> str | None:
    """In brackets where step 4 is not adopted."""
    if row.sizing.economics is None:
        return None
    size = f"{row.sizing.economics.optimum.thickness_mm:g}"
    return size if row.sizing.economic_mm else f"({size})"


def _resistance(row: Row) -> float | None:
    chosen, gain = row.pipe.chosen, row.section.grid.gain
    return chosen and float(gain.resistance_mk_w[row.sizing.row, chosen.column])


def _bridges(row: Row) -> float | None:
    return row.pipe.chosen and float(row.section.grid.gain.bridges_w_m[row.sizing.row, 0])


def _years(row: Row) -> Value:
    years = row.pipe.moisture_limit_years(row.section.section)
    if years is None:
        return None
    return f">{LONGEST_TOLD_YEARS}" if years > LONGEST_TOLD_YEARS else math.floor(10 * years) / 10


_PIPE = (
    Column("DN", "", lambda r: r.pipe.pipe.dn),
    Column("d", "mm", lambda r: r.sizing.outer_diameter_mm),
)
_PROTECTION = (
    Column("s_2", "mm", lambda r: r.sizing.protection_mm or NO_VALUE),
    Column("s_w", "mm", _effective, 1, "proof.legend.effective"),
    Column("h_a", "W/(m²·K)", lambda r: r.at_floor(r.protection.condensation.h_w_m2k), 2),
    Column("λ_b", "W/(m·K)", lambda r: r.at_floor(r.protection.condensation.conductivity_w_mk), 4),
    Column("θ_c", "°C", lambda r: _limit(r, r.protection.condensation.medium_c)),
    Column("r_D", "m·h·Pa/mg", lambda r: _diffusion(r, r.protection.vapour_resistance), 1),
    Column("V", "dm³/m", lambda r: _diffusion(r, r.protection.volume_dm3_m), 2),
    Column("θ_F", "°C", _moisture_limit),
    Column("θ_min", "°C", lambda r: _lowest(r, 0), legend="proof.legend.lowest"),
    Column("θ_min′", "°C", lambda r: _lowest(r, 1), legend="proof.legend.thinner"),
)
_OVER_A_YEAR = (
    Column("s_2", "mm", lambda r: r.sizing.protection_mm or NO_VALUE),
    Column("t_w", "h", lambda r: r.floor.wet_hours, legend="proof.legend.wet_hours"),
    Column("t_w′", "h", lambda r: (one := _thinner(r)) and one.wet_hours),
    *(column for column in _PROTECTION if column.symbol in ("r_D", "V")),
    Column("F_n", "Vol.-%", lambda r: r.floor.moisture_gain_percent, 2),
    Column("F_n′", "Vol.-%", lambda r: (one := _thinner(r)) and one.moisture_gain_percent, 2),
)
_COLD_PROTECTION = (
    Column("s_T", "mm", lambda r: _conversion(r)[0], legend="proof.legend.table"),
    Column("s_e", "mm", lambda r: _conversion(r)[1], 1, "proof.legend.equivalent"),
    Column("s_3", "mm", lambda r: r.sizing.cold_protection_mm),
)
_ECONOMICS = (Column("s_4", "mm", _optimum, legend="proof.legend.optimum"),)
_RESULT = (
    Column("s", "mm", lambda r: r.pipe.thickness_mm or NO_VALUE),
    Column("R", "m·K/W", _resistance, 3),
    Column("WBR", "W/m", _bridges, 2),
    Column("θ_s", "°C", lambda r: r.pipe.chosen and r.pipe.chosen.surface_c, 1),
    Column("q", "W/m", lambda r: r.pipe.chosen and r.pipe.chosen.heat_gain_w_m, 2),
    Column("n", "a", _years, 1, "proof.legend.years"),
)
_LEGENDS = {column.symbol: column.legend for column in _COLD_PROTECTION}


class Filled(NamedTuple):
    """A column with the texts of its cells."""

    symbol: str
    unit: str
    cells: tuple[str, ...]
    legend: str = ""


class Group(NamedTuple):
    title: str
    columns: tuple[Filled, ...]


def _text(value: Value, decimals: int | None, t: Words) -> str:
    if isinstance(value, str):
        return value.replace("-", "−").replace(".", t.decimal_mark)
    if isinstance(value, Figure):
        return value.text(t)
    if value is None:
        return NO_VALUE
    return t.number(value) if decimals is None else Figure(value, decimals).text(t)


def _filled(columns: Sequence[Column], rows: Sequence[Row], t: Words) -> Iterator[Filled]:
    for column in columns:
        values = [column.value(row) for row in rows]
        if any(value is not None for value in values):
            cells = tuple(_text(value, column.decimals, t) for value in values)
            yield Filled(column.symbol, column.unit, cells, column.legend)


def _floor_columns(rows: Sequence[Row], index: int, t: Words) -> Iterator[Filled]:
    """Of the section's further requirement number `index`."""
    floors = [row.sizing.floors[index] for row in rows]
    values: dict[tuple[str, str], dict[int, Value]] = {}
    for at, (row, floor) in enumerate(zip(rows, floors, strict=True)):
        for step in deciding_steps(row.section, row.sizing, floor):
            assert step.result is not None
            is_equivalent = step.symbol == "s_e"
            figure = Figure(step.result.value, 1) if is_equivalent else step.result
            values.setdefault((step.symbol, step.unit), {})[at] = figure
    for (symbol, unit), known in values.items():
        cells = tuple(_text(known.get(at), None, t) for at in range(len(rows)))
        yield Filled(symbol, unit, cells, _LEGENDS.get(symbol, ""))
    thicknesses = tuple(t.number(floor.thickness_mm) for floor in floors)
    yield Filled(floors[0].requirement.symbol, "mm", thicknesses)


def column_groups(rows: Sequence[Row], t: Words) -> list[Group]:
    """For rows of the same design conditions. The first group names the pipe."""
    section = rows[0].section
    protection = _OVER_A_YEAR if section.basis.year else _PROTECTION

    def group(title: str, columns: Sequence[Column]) -> Group:
        return Group(t(f"proof.group.{title}"), tuple(_filled(columns, rows, t)))

    groups = [
        group("pipe", _PIPE),
        group("protection", () if section.basis.is_warm else protection),
        group("cold_protection", _COLD_PROTECTION),
        *(
            Group(t.value(requirement.name), tuple(_floor_columns(rows, index, t)))
            for index, requirement in enumerate(section.requirements)
        ),
        group("economics", _ECONOMICS),
        group("result", _RESULT),
    ]
    return [one for one in groups if one.columns]
