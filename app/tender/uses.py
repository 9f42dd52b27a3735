"""What a bidder needs to know of a section: its operating data, its rules, and what to mind."""

from collections.abc import Iterator

from app.sizing.section import step3_cold_protection as cold_protection
from app.sizing.section.results import SizedSection
from app.sizing.section.step2_year import design_basis
from app.tender.conditions import demanded
from app.tender.model import Use
from app.tender.relevance import has_whole_form
from app.tender.specification import runs_cold, without_example
from app.text.words import Message, Words

FOR_THE_BIDDER = frozenset(
    {
        "below_method_range",
        "buried",
        "long_riser",
        "outside_material_range",
        "screwed_without_layer",
        "warm_season_too_hot",
    }
)
"""The notices that a tender prints, each as the message `tender.notice.<code>`."""
_MOST_PIPES_NAMED = 12


def section_use(number: int, member: SizedSection, t: Words) -> Use:
    section, basis = member.section, member.basis
    design = t(
        "tender.use.warm" if basis.is_warm else "tender.use.year" if basis.year else "tender.use",
        year=basis.year and design_basis(basis, basis.year),
        medium=section.medium_c,
        air=section.ambient_c,
        rh=section.rh_percent,
        years=section.service_life_years,
        limit=section.moisture_limit_percent,
        period=section.moisture_years,
    )
    if not has_whole_form(basis, runs_cold(basis), t) and (rule := _rule(member)):
        design = t("tender.use.rule", design=design, rule=rule)
    if demands := [without_example(t.value(demand)) for demand in demanded(member)]:
        # A rule's name gives its country, which goes without saying at home.
        listed = "; ".join(demands).replace(f" ({t.country}):", ":")
        design = t("tender.use.demands", design=design, demands=listed)
    return Use(section.id, number, section.name, design, tuple(_notices(member, t)))


def _rule(member: SizedSection) -> Message | None:
    """That of steps 2 to 4. A legal minimum and Störkmann's method stand among the demands."""
    basis = member.basis
    if any(pipe.governed_by == "economics" for pipe in member.pipes):
        return Message("tender.rule.economics")
    if basis.is_warm:
        return None
    if basis.energy_rule == "guide" and cold_protection.can_apply(basis):
        return Message("tender.rule.guide")
    is_named = basis.by_heat_balance or basis.legal_rule
    return None if is_named else Message("tender.rule.protection")


def _notices(member: SizedSection, t: Words) -> Iterator[str]:
    for notice, pipes in member.findings:
        if notice.code not in FOR_THE_BIDDER:
            continue
        text = t(f"tender.notice.{notice.code}", **notice.values)
        names = list(dict.fromkeys(p.pipe.tag or t.value(p.size_label) for p in pipes))
        if len(names) > _MOST_PIPES_NAMED:
            text = t("tender.concerns_many", text=text, n=len(pipes))
        elif names:
            text = t("tender.concerns", text=text, pipes=names)
        yield text
