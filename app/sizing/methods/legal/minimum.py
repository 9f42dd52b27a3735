"""A legal minimum thickness, converted to the material in hand by equal heat flow."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from app.catalog.entries import Material
from app.catalog.legal import LegalRule, LegalTable, Share, rule_table
from app.sizing.common.notices import Notice, info, warning
from app.sizing.common.step import Sheet, WorkedStep, given, say
from app.sizing.methods.legal.equivalent import Equivalence
from app.text.words import Message

__all__ = ["LegalMinimum", "LegalRule", "band_text", "citation", "legal_minimum", "rule_notices"]


def citation(rule: str) -> Message:
    """The table with its edition and source."""
    table = rule_table(rule)
    values = {"name": table.name, "edition": table.edition, "source": table.source}
    return Message("legal.citation", values)


def band_text(table: LegalTable, band: int) -> Message:
    ends = table.up_to
    if not ends:
        return Message("legal.band.all")
    place = "first" if band == 0 else "last" if band == len(ends) else "between"
    values = {"low": ends[max(band - 1, 0)], "high": ends[min(band, len(ends) - 1)]}
    return Message(f"legal.band.{table.measure}_{place}", values)


def rule_notices(rule: str, material: Material, is_warm: bool | None = None) -> Iterator[Notice]:
    """What holds for every diameter: edition, scope, and a medium or material that is unfit."""
    table = rule_table(rule)
    if is_warm == table.cold:
        yield warning("legal_for_cold" if table.cold else "legal_for_warm")
    if table.mu and material.mu is not None and material.mu < table.mu:
        yield info("legal_needs_barrier", table=table.mu, mu=material.mu)
    yield info("legal_scope", scope=Message(f"legal.scope.{table.key}"))
    yield info("legal_aid", citation=citation(rule))


@dataclass(frozen=True)
class LegalMinimum:
    rule: str
    outer_diameter_mm: float
    material: Material
    dn: int | None
    inner_diameter_mm: float | None

    @cached_property
    def table(self) -> LegalTable:
        return rule_table(self.rule)

    @cached_property
    def measured(self) -> float:
        """The diameter or DN that the table is entered with.

        An unknown bore is the outer diameter. An unknown DN is at least the bore, and at least
        the largest DN that the outer diameter holds, which covers thick plastic walls.
        """
        table, outer = self.table, self.outer_diameter_mm
        bore = self.inner_diameter_mm or outer
        if table.measure == "dn":
            return self.dn or max([bore, *(dn for dn in table.up_to if dn <= outer)])
        return bore if table.measure == "inner" else outer

    @property
    def band(self) -> int:
        return self.table.band(self.measured)

    @property
    def table_mm(self) -> float:
        """At the table's own conductivity."""
        cell = self.table.rules[self.rule][self.band]
        return cell.of(self.measured) if isinstance(cell, Share) else cell

    @cached_property
    def equivalence(self) -> Equivalence:
        """Its `suffices(size_mm)` judges any size."""
        conductivity, mean_c = self.table.conductivity_w_mk, self.table.mean_c
        return Equivalence(
            self.outer_diameter_mm, self.table_mm, conductivity, self.material, mean_c
        )

    @property
    def exact_mm(self) -> float | None:
        """Of the material; None beyond 1000 mm."""
        return self.equivalence.exact_mm

    @property
    def sold_mm(self) -> float | None:
        """None if the thickest size is too thin; no notice says so."""
        return self.equivalence.sold_mm

    @property
    def notices(self) -> tuple[Notice, ...]:
        """Of this pipe alone. Show `rule_notices` once beside them."""
        table, diameter = self.table, self.outer_diameter_mm
        notices = list(self.equivalence.notices())
        if table.measure == "inner" and not self.inner_diameter_mm and self.band:
            notices.append(info("legal_bore_unknown", diameter=diameter))
        if table.measure == "dn" and not self.dn:
            band = band_text(table, self.band)
            notices.append(info("legal_dn_unknown", diameter=diameter, band=band))
        if self.band == len(table.up_to) and self.rule in table.misprinted_last_mm:
            printed = table.misprinted_last_mm[self.rule]
            notices.append(warning("legal_misprint", printed=printed, used=self.table_mm))
        return tuple(notices)

    def work(self, sheet: Sheet) -> None:
        """Adds the steps. They set d, h, λ_m and the like, and leave s and D alone."""
        table, equation = self.table, "s_T"
        if isinstance(cell := table.rules[self.rule][self.band], Share):
            symbol = "d_i" if table.measure == "inner" else "d_a"
            sheet.figures[symbol] = given(self.measured)
            times = f"{cell.times}·" if cell.times > 1 else ""
            over = f"/{cell.over}" if cell.over > 1 else ""
            equation = f"s_T = min({times}{{{symbol}}}{over}; {cell.most_mm:g})"
        place = say(
            "legal.place",
            rule=Message(f"option.legal_rule.{self.rule}"),
            band=band_text(table, self.band),
            conductivity=table.conductivity_w_mk,
            mean=table.mean_c,
        )
        thickness = given(round(self.table_mm, 3))
        sheet.work("legal.table", None, equation, thickness, "mm", place, citation(self.rule))
        self.equivalence.work(sheet)

    @property
    def steps(self) -> tuple[WorkedStep, ...]:
        sheet = Sheet(say("legal.part"))
        self.work(sheet)
        return tuple(sheet.steps)


def legal_minimum(
    rule: str,
    outer_diameter_mm: float,
    material: Material,
    *,
    dn: int | None = None,
    inner_diameter_mm: float | None = None,
) -> LegalMinimum:
    """The minimum for one pipe, converted with h = 10 at the table's own mean temperature.

    Pass the DN and the bore where they are known (of several pipes, the largest); without them
    the result errs thick. Each part of the result is calculated when it is first read.
    """
    return LegalMinimum(rule, outer_diameter_mm, material, dn, inner_diameter_mm)
