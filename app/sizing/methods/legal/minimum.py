"""A legal minimum thickness, converted to the material in hand by equal heat flow."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from app.catalog.catalog import Catalog, builtin_catalog
from app.catalog.entries import Material
from app.catalog.legal import LegalRule, LegalTable, Share, rule_name, rule_table
from app.sizing.common.notices import Notice, info, warning
from app.sizing.common.step import Sheet, WorkedStep, given, say
from app.sizing.methods.legal.equivalent import Equivalence
from app.sizing.methods.legal.unconverted import Unconverted
from app.text.words import Message

__all__ = ["LegalMinimum", "LegalRule", "band_text", "citation", "legal_minimum", "rule_notices"]


def citation(rule: str, catalog: Catalog | None = None) -> Message:
    """The table with its edition and source."""
    table = rule_table(rule, catalog)
    values = {"name": table.name, "edition": table.edition, "source": table.source}
    return Message("legal.citation" if table.edition else "legal.citation.undated", values)


def band_text(table: LegalTable, band: int) -> Message:
    ends = table.up_to
    if not ends:
        return Message("legal.band.all")
    place = "first" if band == 0 else "last" if band == len(ends) else "between"
    if (place, table.measure) == ("between", "dn") and table.has_ranges:
        place = "range"
    values = {"low": ends[max(band - 1, 0)], "high": ends[min(band, len(ends) - 1)]}
    return Message(f"legal.band.{table.measure}_{place}", values)


def rule_notices(
    rule: str, material: Material, is_warm: bool | None = None, catalog: Catalog | None = None
) -> Iterator[Notice]:
    """What holds for every diameter: edition, scope, and a medium or material that is unfit."""
    table = rule_table(rule, catalog)
    if is_warm == table.cold:
        yield warning("legal_for_cold" if table.cold else "legal_for_warm")
    if table.mu and material.mu is not None and material.mu < table.mu:
        yield info("legal_needs_barrier", table=table.mu, mu=material.mu)
    yield info("legal_scope", scope=Message(f"legal.scope.{table.key}"))
    yield info("legal_aid", citation=citation(rule, catalog))


@dataclass(frozen=True)
class LegalMinimum:
    rule: str
    outer_diameter_mm: float
    material: Material
    dn: int | None
    inner_diameter_mm: float | None
    catalog: Catalog | None = field(default=None, compare=False, repr=False)
    """For an office's own table."""

    @cached_property
    def table(self) -> LegalTable:
        return rule_table(self.rule, self.catalog)

    @cached_property
    def measured(self) -> float:
        """The diameter or DN that the table is entered with.

        An unknown bore is the outer diameter. An unknown DN is at least the bore, and at least
        the largest DN that the outer diameter holds, which covers thick plastic walls.
        """
        table, outer = self.table, self.outer_diameter_mm
        bore = self.inner_diameter_mm or outer
        if table.measure == "dn":
            usual = builtin_catalog().series["steel_welded"].sizes if table.has_ranges else ()
            dns = (*table.up_to, *(size.dn or 0 for size in usual))
            return self.dn or max([bore, *(dn for dn in dns if dn <= outer)])
        return bore if table.measure == "inner" else outer

    @property
    def band(self) -> int:
        return self.table.band(self.measured)

    @property
    def _cell_mm(self) -> float:
        cell = self.table.rules[self.rule][self.band]
        return cell.of(self.measured) if isinstance(cell, Share) else cell

    @property
    def is_in_better_class(self) -> bool:
        return isinstance(self.equivalence, Unconverted) and self.equivalence.is_better

    @property
    def table_mm(self) -> float:
        """At the table's own conductivity, or in the material's class."""
        return self.table.better_mm[self.band] if self.is_in_better_class else self._cell_mm

    @cached_property
    def equivalence(self) -> Equivalence:
        """Its `suffices(size_mm)` judges any size."""
        table = self.table
        reference = self.outer_diameter_mm, self._cell_mm, table.conductivity_w_mk
        if table.converts:
            return Equivalence(*reference, self.material, table.mean_c)
        return Unconverted(
            *reference,
            self.material,
            table.mean_c,
            better_w_mk=table.better_w_mk or 0,
            better_mm=table.better_mm[self.band] if table.better_mm else 0,
        )

    @property
    def holds_for(self) -> Message:
        """The conductivity that `table_mm` is meant for."""
        table = self.table
        if table.is_for_any_material:
            return Message("legal.holds.any")
        conductivity = table.better_w_mk if self.is_in_better_class else table.conductivity_w_mk
        values = {"conductivity": conductivity, "mean": table.mean_c}
        return Message("legal.holds.at" if table.converts else "legal.holds.up_to", values)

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
        # A warm pipe never gets as cool as the temperature at which its table states λ.
        if not table.cold and table.mean_c < self.material.min_c:
            notices = [one for one in notices if one.code != "equivalent_material"]
        if table.has_ranges and self.band == len(table.up_to):
            band = band_text(table, self.band)
            notices.append(warning("legal_beyond_table", band=band, used=self.table_mm))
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
            rule=rule_name(self.rule, self.catalog),
            band=band_text(table, self.band),
            holds=self.holds_for,
        )
        thickness = given(round(self.table_mm, 3))
        source = citation(self.rule, self.catalog)
        sheet.work("legal.table", None, equation, thickness, "mm", place, source)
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
    catalog: Catalog | None = None,
) -> LegalMinimum:
    """The minimum for one pipe, converted with h = 10 at the table's own mean temperature.

    Pass the DN and the bore where they are known (of several pipes, the largest); without them
    the result errs thick. Each part of the result is calculated when it is first read.
    """
    return LegalMinimum(rule, outer_diameter_mm, material, dn, inner_diameter_mm, catalog)
