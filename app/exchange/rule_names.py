"""The rules that a section is sized by, in one line beside a list's pipes."""

from app.catalog.legal import rule_name
from app.sizing.section.step1_basis import Basis
from app.text.words import Message


def rules_in_force(basis: Basis) -> tuple[object, ...]:
    """The guide's table where it counts, and each legal minimum."""
    seasons = (basis, basis.warm_season) if basis.section.changes_over else (basis,)
    rules: list[object] = [rule_name(s.legal_rule, basis.catalog) for s in seasons if s.legal_rule]
    if basis.energy_rule == "guide" and basis.section.cooled and not basis.is_warm:
        rules.insert(0, Message("option.energy_rule.guide"))
    return tuple(rules) or (
        Message("choice.no_rule" if basis.is_warm else "option.energy_rule.none"),
    )
