"""An assessment as the result screen and the report both show it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from markupsafe import Markup

from app.audit.results import Assessment, ComponentResult, MeasureResult, known_sum
from app.audit.sheets import field_label
from app.documents.charts import Axis, Look, Series, line_chart
from app.physics.costs import payback_years
from app.text.words import NO_VALUE, Words

_LOOKS: tuple[Look, ...] = ("solid", "dashed", "dash_dotted")
_LONGEST_PAYBACK_YEARS = 100


class Figures(NamedTuple):
    """What one or several measures save a year, and what they cost."""

    kwh: float | None
    money: float | None
    co2_kg: float | None
    investment: float | None
    payback_years: float | None


@dataclass(frozen=True)
class Variant:
    result: MeasureResult
    place: int
    """Its component's number in the survey."""
    number: int
    """Among its component's variants."""
    title: str
    counted: bool
    reasons: tuple[str, ...]
    """Why it is not ranked."""

    @property
    def figures(self) -> Figures:
        result, saving = self.result, self.result.saving
        if saving is None or not result.valid:
            return Figures(None, None, None, result.investment, None)
        return Figures(
            saving.kwh, saving.money, saving.co2_kg, result.investment, result.payback_years
        )


@dataclass(frozen=True)
class Entry:
    place: int
    result: ComponentResult
    variants: tuple[Variant, ...]


def summed(variants: Sequence[Variant]) -> Figures:
    """A sum is None if one of its terms is."""
    kwh, money, co2_kg, investment = (
        known_sum(variant.figures[index] for variant in variants) for index in range(4)
    )
    return Figures(kwh, money, co2_kg, investment, payback_years(investment, money))


class Overview:
    def __init__(self, assessment: Assessment, t: Words) -> None:
        self.assessment = assessment
        self.t = t
        self.entries = [
            self._entry(place, result) for place, result in enumerate(assessment.components, 1)
        ]
        self.calculated = [entry for entry in self.entries if entry.result.today]
        by_id = {v.result.measure.id: v for entry in self.entries for v in entry.variants}
        self.ranked = [by_id[result.measure.id] for result in assessment.ranked]
        self.unranked = [variant for variant in by_id.values() if not variant.result.valid]
        self.counted = [variant for variant in self.ranked if variant.counted]
        self.chosen = [variant for variant in self.counted if variant.result.measure.chosen]

    @cached_property
    def sums(self) -> list[tuple[str, Figures]]:
        """Of all measures that count and of the chosen ones, each with its label."""
        groups = (("audit_result.counted", self.counted), ("audit_result.chosen", self.chosen))
        return [(self.t(key, n=len(group)), summed(group)) for key, group in groups if group]

    def _entry(self, place: int, component: ComponentResult) -> Entry:
        counted = component.counted
        variants = tuple(
            Variant(
                result,
                place,
                number,
                self._title(result),
                result is counted,
                self._reasons(component, result),
            )
            for number, result in enumerate(component.measures, 1)
        )
        return Entry(place, component, variants)

    def _title(self, result: MeasureResult) -> str:
        t, measure = self.t, result.measure
        material = self.assessment.survey.catalog.materials.get(measure.material)
        name = t.name(material.name) if material else measure.material
        size = f"{t.number(measure.thickness_mm)}\u00a0mm " if measure.thickness_mm else ""
        return f"{t(f'option.action.{measure.action}')}: {size}{name}"

    def lacking(self, fields: Sequence[str]) -> str:
        return self.t("audit_result.lacking", fields=[field_label(name, self.t) for name in fields])

    def _reasons(self, component: ComponentResult, result: MeasureResult) -> tuple[str, ...]:
        if result.valid:
            return ()
        notices = (*result.notices, *component.notices)
        reasons = [self.t.value(n.message) for n in notices if n.level == "blocking"]
        if missing := tuple(dict.fromkeys(component.missing + result.missing)):
            reasons.append(self.lacking(missing))
        return tuple(reasons) or (self.t("audit_result.not_calculated"),)

    def payback(self, years: float | None) -> str:
        if years is None:
            return NO_VALUE
        if years > _LONGEST_PAYBACK_YEARS:
            return f">\u00a0{_LONGEST_PAYBACK_YEARS}"
        return self.t.number(years, 2 if years < 10 else 1)

    def cells(self, figures: Figures) -> list[str]:
        return [*(self.t.number(n, 0) for n in figures[:4]), self.payback(figures.payback_years)]

    @cached_property
    def columns(self) -> list[tuple[str, str]]:
        """Label and unit of each of the `cells`, and then of the yearly total cost."""
        t, money = self.t, self.t.currency
        return [
            (t("audit_result.energy"), "kWh/a"),
            (t("audit_result.money"), f"{money}/a"),
            (t("audit_result.co2"), "kg/a"),
            (t("audit_result.investment"), money),
            (t("audit_result.payback"), t("audit_result.years")),
            (t("audit_result.total_cost"), f"{money}/a"),
        ]

    def charts(self, entry: Entry) -> list[Markup]:
        """Cumulative cost; a further chart where the variants outnumber the kinds of line."""
        drawn = [v for v in entry.variants if v.result.valid and v.result.cumulative]
        starts = range(0, len(drawn), len(_LOOKS))
        return [self._chart(entry, drawn[start : start + len(_LOOKS)]) for start in starts]

    def _chart(self, entry: Entry, variants: Sequence[Variant]) -> Markup:
        t = self.t
        nothing = [(point.year, point.doing_nothing) for point in variants[0].result.cumulative]
        series = [Series(t("audit_result.nothing"), nothing, "dotted", markers=False)]
        for variant, look in zip(variants, _LOOKS, strict=False):
            points = [(point.year, point.with_measure) for point in variant.result.cumulative]
            label = t("audit_result.variant", n=variant.number)
            series.append(Series(label, points, look, markers=False))
        return line_chart(
            t("audit_result.chart", name=entry.result.component.name),
            Axis(t("audit_result.years"), (0,)),
            Axis(t("audit_result.cumulative", currency=t.currency), (0,)),
            series,
            t,
        )
