"""Step 4: the thickness with the lowest yearly cost, as in the guide's table 2.2-2."""

from collections.abc import Iterable
from dataclasses import dataclass

from app.physics import costs
from app.sizing.model import Section, price_key


@dataclass(frozen=True)
class Cost:
    """Per metre of pipe; all but the price are per year."""

    thickness_mm: float
    price_per_m: float
    heat_gain_w_m: float
    energy_kwh_m: float
    insulation: float
    energy: float

    @property
    def total(self) -> float:
        return self.insulation + self.energy


@dataclass(frozen=True)
class Economics:
    capital_factor: float
    escalation_factor: float
    costs: tuple[Cost, ...]
    optimum: Cost

    @property
    def at_edge(self) -> bool:
        return self.optimum in (self.costs[0], self.costs[-1])


def compare(
    section: Section, outer_diameter_mm: float, gains: Iterable[tuple[float, float]]
) -> Economics | None:
    """Cost each priced one of the (thickness, W/m) pairs. None without two prices to compare."""
    if section.energy_price_per_kwh is None or not section.prices_in_force:
        return None
    capital = costs.capital_factor(
        section.service_life_years,
        section.interest_percent,
        section.maintenance_percent,
        section.overheads_percent,
        section.disposal_percent,
    )
    escalation = costs.escalation_factor(
        section.service_life_years, section.interest_percent, section.escalation_percent
    )
    rows = []
    for thickness_mm, gain_w_m in gains:
        price = section.prices_in_force.get(price_key(outer_diameter_mm, thickness_mm))
        if price is not None:
            kwh = float(costs.energy_kwh(abs(gain_w_m), section.hours_per_year))
            energy = kwh * section.energy_price_per_kwh * escalation
            rows.append(Cost(thickness_mm, price, gain_w_m, kwh, price * capital, energy))
    if len(rows) < 2:
        return None
    optimum = min(rows, key=lambda cost: (cost.total, -cost.thickness_mm))
    return Economics(capital, escalation, tuple(rows), optimum)
