"""Step 3 as a choice: what each energy rule would make of a section's diameters."""

from typing import NamedTuple, get_args

from app.sizing.common.sizes import optional
from app.sizing.methods.legal.minimum import rule_notices
from app.sizing.model import EnergyRule
from app.sizing.section import step3_cold_protection as cold_protection
from app.sizing.section.pipe_results import Option, Sizing
from app.sizing.section.results import SizedSection
from app.sizing.section.step1_basis import Basis
from app.text.countries import CUSTOMS
from app.text.words import Message


class Outcome(NamedTuple):
    option: Option
    finished_diameter_mm: int


class RuleChoice(NamedTuple):
    rule: EnergyRule
    outcomes: tuple[Outcome | None, ...]
    """For each of the section's `sizings`; None where it has no solution."""
    energy_kwh: float
    """Of all its pipes, a year."""
    is_open: bool
    """Whether the rule has anything to say of this section."""


def _outcome(sized: SizedSection, sizing: Sizing, energy_mm: float) -> Outcome | None:
    floors = [floor.thickness_mm for floor in sizing.floors]
    floors += [] if sized.basis.is_warm else [sizing.protection_mm]
    option = sizing.option(max([energy_mm, *(mm or 0 for mm in floors)]))
    if option is None or None in floors:
        return None
    finished_mm = sized.basis.finished_diameter_mm(sizing.outer_diameter_mm, option.thickness_mm)
    return Outcome(option, finished_mm)


def compare_rules(sized: SizedSection) -> tuple[RuleChoice, ...]:
    """Without step 4 and set thicknesses. A legal minimum in force is a floor under each."""
    basis, table_mm = sized.basis, [0.0] * len(sized.sizings)
    if cold_protection.can_apply(basis):
        cold = sized.grid.cold_protection or cold_protection.recommend(
            basis, sized.grid.diameters_mm
        )
        table_mm = [optional(mm) or cold_protection.thickest_mm(basis) for mm in cold.thickness_mm]
    lengths_m = [sum(one.pipe.length_m for one in pipes) for pipes in sized.pipes_by_row]
    is_open = {"guide": cold_protection.can_apply(basis), "legal": bool(basis.legal_rule)}
    choices = []
    for rule in get_args(EnergyRule):
        outcomes = tuple(
            _outcome(sized, sizing, mm if rule == "guide" else 0)
            for sizing, mm in zip(sized.sizings, table_mm, strict=True)
        )
        pairs = zip(outcomes, lengths_m, strict=True)
        kwh = sum(abs(one.option.energy_kwh_m) * length_m for one, length_m in pairs if one)
        choices.append(RuleChoice(rule, outcomes, kwh, is_open.get(rule, True)))
    return tuple(choices)


def rule_texts(basis: Basis) -> list[Message]:
    """Scope and source of the legal minimums in force, or where to find one."""
    texts = [
        notice.message
        for season in basis.seasons
        if season.legal_rule
        for notice in rule_notices(season.legal_rule, basis.material, catalog=basis.catalog)
        if notice.code in ("legal_scope", "legal_aid")
    ]
    by_guide = basis.country and CUSTOMS[basis.country].follows_pir_guide
    if by_guide and not (basis.legal_rule or basis.is_warm or basis.section.legal_waiver):
        texts.insert(0, Message("rule.swiss_cold"))
    return texts
