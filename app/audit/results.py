"""The assessment of a survey: the one object that feeds screen, report and tender.

A loss is a magnitude: the heat that leaves a warm component or enters a cold one. Money is in the
project's currency. What cannot be known from the survey is None.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from app.audit.model import Component, Measure, Survey, Surveyed
from app.sizing.common.notices import Notice
from app.sizing.common.step import WorkedStep
from app.text.words import Message


@dataclass(frozen=True)
class Readings:
    """Surface temperatures in °C, as chapter 6 takes them."""

    along: tuple[float, ...]
    around: tuple[float, ...]
    along_mean_c: float | None
    representative: int | None
    """The index in `along` of the reading nearest to their mean: where to measure around."""
    mean_c: float
    """The surface temperature that the calculation uses."""

    @property
    def values(self) -> tuple[float, ...]:
        return self.along + self.around

    @property
    def representative_around(self) -> int | None:
        """The index in `around` of the reading nearest to the mean of all."""
        return nearest(self.around, self.mean_c) if self.around else None


class Yearly(NamedTuple):
    """A year's loss or saving at today's prices."""

    kwh: float
    """Of heat or cold, at the component."""
    bought_kwh: float | None
    """Of fuel or electricity; None without the efficiency."""
    money: float | None
    """With the CO₂ price, if there is one."""
    co2_kg: float | None


@dataclass(frozen=True)
class Loss:
    specific: float
    """In `ComponentResult.unit`, without bare flanges and valves."""
    fittings_w: float
    """The part of `watts` that is due to the flanges and valves that are bare today."""
    watts: float
    yearly: Yearly
    surface_c: float


class CostPoint(NamedTuple):
    """Cumulative cost at the end of a year, with price escalation and without interest."""

    year: float
    with_measure: float
    doing_nothing: float


@dataclass(frozen=True)
class MeasureResult:
    component: Component
    measure: Measure
    missing: tuple[str, ...] = ()
    """The measure's fields that a calculation still needs."""
    after: Loss | None = None
    saving: Yearly | None = None
    payback_years: float | None = None
    """None without investment or price, and where nothing is saved."""
    total_cost_per_year: float | None = None
    """Energy with escalation plus capital service: formulas 38 to 41."""
    floor_mm: float | None = None
    """Step 2's least thickness on a cold component."""
    cumulative: tuple[CostPoint, ...] = ()
    """From year 0 to the service life; empty without investment or price."""
    notices: tuple[Notice, ...] = ()
    steps: tuple[WorkedStep, ...] = ()

    @property
    def investment(self) -> float | None:
        return self.measure.investment

    @property
    def blocked(self) -> bool:
        """It must not be built, and a blocking notice says why."""
        return any(notice.level == "blocking" for notice in self.notices)

    @property
    def valid(self) -> bool:
        """Calculated and not blocked. Only a valid measure is ranked, summed or adopted."""
        return self.saving is not None and not self.blocked

    @property
    def worthwhile(self) -> bool:
        """It saves energy, and is not known to pay back only after its service life."""
        too_late = any(notice.code == "measure_never_pays" for notice in self.notices)
        return self.saving is not None and self.saving.kwh > 0 and not too_late

    @property
    def rank_key(self) -> tuple[bool, float, float]:
        """The shortest payback first; those that have none follow by the energy saved."""
        saved = self.saving.kwh if self.saving else 0.0
        return self.payback_years is None, self.payback_years or 0.0, -saved


@dataclass(frozen=True)
class ComponentResult:
    surveyed: Surveyed
    missing: tuple[str, ...] = ()
    """The component's fields that a calculation still needs; `today` is None until they are in."""
    readings: Readings | None = None
    cold: bool = False
    outer_diameter_mm: float | None = None
    """Of a pipe or fitting, bare."""
    today: Loss | None = None
    source: Literal["build_up", "measured"] = "build_up"
    """Where `today` comes from."""
    calculated_surface_c: float | None = None
    """What the build-up would give, to hold against the readings."""
    dew_point_c: float | None = None
    condensation: bool | None = None
    """Whether the surface or a bare fitting is under the dew point; None if that is not known."""
    total_cost_per_year: float | None = None
    """Of doing nothing, with escalation."""
    measures: tuple[MeasureResult, ...] = ()
    """One for each measure, in the survey's order."""
    notices: tuple[Notice, ...] = ()
    steps: tuple[WorkedStep, ...] = ()

    @property
    def component(self) -> Component:
        return self.surveyed.component

    @property
    def unit(self) -> str:
        return "W/m" if self.component.is_pipe else "W/m²"

    @property
    def surface_c(self) -> float | None:
        if self.today:
            return self.today.surface_c
        return self.readings.mean_c if self.readings else None

    @property
    def counted(self) -> MeasureResult | None:
        """The variant that counts in a sum: the valid one chosen, else the best worthwhile one.

        The best is the one with the shortest payback.
        """
        valid = [result for result in self.measures if result.valid]
        chosen = [result for result in valid if result.measure.chosen]
        worthwhile = [result for result in valid if result.worthwhile]
        return min(chosen or worthwhile, key=lambda result: result.rank_key, default=None)


class Totals(NamedTuple):
    """A sum is None if one of its terms is not known."""

    today: Yearly
    """Of the components that could be calculated."""
    saving: Yearly
    """Of `Assessment.counted`, as are the other two."""
    investment: float | None
    payback_years: float | None


@dataclass(frozen=True)
class Assessment:
    survey: Survey
    components: tuple[ComponentResult, ...]
    ranked: tuple[MeasureResult, ...]
    """Every valid measure, by `rank_key`."""
    counted: tuple[MeasureResult, ...]
    """Each component's `counted`, in the same order."""
    totals: Totals
    notices: tuple[Notice, ...] = ()
    """About the whole audit: missing prices and factors, components left out of the sums."""


class Skipped(NamedTuple):
    component: Component
    measure: Measure
    why: Message


def known_sum(values: Iterable[float | None]) -> float | None:
    terms = list(values)
    return None if None in terms else float(sum(term or 0 for term in terms))


def nearest(values: tuple[float, ...], mean: float) -> int:
    return min(range(len(values)), key=lambda index: abs(values[index] - mean))
