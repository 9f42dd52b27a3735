"""The office's section templates: made from a section, and fitted to the project that takes one."""

from typing import Any, NamedTuple

from app.catalog.catalog import Catalog
from app.catalog.entries import Entry, Name
from app.catalog.legal import rule_name, rule_table
from app.sizing.model import PRICED_FIELDS, Section, SectionPlan, new_id
from app.sizing.section.step1_basis import resolve
from app.sizing.services import followed, new_section
from app.sizing.starters import is_untouched, next_pipe
from app.tender.specification import SPECIFICATION_BLOCKS, Specification
from app.text.fields import validated
from app.text.problems import InputError
from app.text.words import CURRENCIES, Country, Message

SHELF = "section_templates"
_NO_ID = "0" * 16
_OF_THE_BUILDING = ("system", "room", "outdoor_climate", "run_flow_kg_h", "run_length_m")
_PRICES = ("prices_per_m", *PRICED_FIELDS)
_MONEY = (*_PRICES, "energy_price_per_kwh", "economics_adopted")
_TEXT_BLOCKS = {"material": 1, "barrier": 2, "jacket": 3}


class SectionTemplate(Entry):
    """Its `source` is a free remark."""

    country: Country
    """Of the project that it was saved in: that of its proposals, rules and prices."""
    section: Section
    specification: Specification = Specification()


class Fitted(NamedTuple):
    section: Section
    specification: Specification
    remarks: list[Message]
    """What the planner would not expect from the template's name."""


def _without(section: Section, *names: str) -> Section:
    fields = Section.model_fields
    defaults = {name: fields[name].get_default(call_default_factory=True) for name in names}
    return section.model_copy(update=defaults)


def template_of(
    name: str, section: Section, specification: Specification, country: Country, office: Catalog
) -> SectionTemplate:
    """Raises `InputError` for a bad name, or an entry that only the section's project has."""
    named = validated(Name, {"de": name})
    try:
        resolve(section, office)
    except InputError as error:
        raise InputError("template_foreign_entry", what=Message(f"field.{error.field}")) from None
    section = _without(section, *_OF_THE_BUILDING, *(() if section.prices_in_force else _PRICES))
    if section.compared_year not in office.years:
        section = _without(section, "compared_year")
    if section.place == "outdoors":
        section = _without(section, "mean_ambient_c")
    section = section.model_copy(update={"id": _NO_ID, "name": "-"})
    return SectionTemplate(
        name=named, source="", country=country, section=section, specification=specification
    )


def _proposed_anew(before: Section, country: Country, office: Catalog) -> Section:
    given: dict[str, Any] = {
        name: value
        for name, value in _without(before, "mean_ambient_c")
        if name not in before.proposed or name == "service"
    }
    after = followed(before, new_section(given, country, office), country, office)
    same_air = after.ambient_c == before.ambient_c
    return after.model_copy(
        update={
            "proposed": before.proposed | after.proposed,
            "outdoor_climate": False,
            "mean_ambient_c": before.mean_ambient_c if same_air else None,
        }
    )


def _abroad(template: SectionTemplate, country: Country, office: Catalog) -> Fitted:
    before, specification = template.section, template.specification
    section, remarks = _proposed_anew(before, country, office), []
    moved = [
        Message(f"field.{name}")
        for name in ("ambient_c", "rh_percent", "mean_ambient_c", *_TEXT_BLOCKS)
        if getattr(section, name) != getattr(before, name)
    ]
    if moved:
        remarks.append(Message("template.proposed", {"fields": tuple(moved)}))
    if section.uses_year:
        remarks.append(Message("wet.template_abroad"))
    for name, block in _TEXT_BLOCKS.items():
        texts = [text for text in SPECIFICATION_BLOCKS[block] if getattr(specification, text)]
        if texts and getattr(section, name) != getattr(before, name):
            specification = specification.model_copy(update=dict.fromkeys(texts, ""))
            remarks.append(Message("template.no_texts", {"what": Message(f"field.{name}")}))
    for name in ("legal_rule", "warm_legal_rule"):
        if (rule := getattr(section, name)) and rule_table(rule, office).country != country:
            section = _without(section, name)
            remarks.append(Message("template.no_rule", {"rule": rule_name(rule, office)}))
    if section.energy_rule == "legal" and not section.legal_rule:
        section = _without(section, "energy_rule")
    if section.legal_waiver:
        remarks.append(Message("template.no_waiver", {"reason": section.legal_waiver}))
        section = _without(section, "legal_waiver")
    if section.warm_legal_waiver:
        remarks.append(Message("template.no_waiver", {"reason": section.warm_legal_waiver}))
        section = _without(section, "warm_legal_waiver")
    if (currency := CURRENCIES[template.country]) != CURRENCIES[country]:
        if section.prices_per_m or section.energy_price_per_kwh is not None:
            remarks.append(Message("template.no_prices", {"money": currency}))
        section = _without(section, *_MONEY)
    return Fitted(section, specification, remarks)


def fitted(template: SectionTemplate, country: Country, office: Catalog) -> Fitted:
    """As a project in the country gets it. `office` includes the retired entries."""
    if country == template.country:
        section, specification, remarks = Fitted(template.section, template.specification, [])
    else:
        section, specification, remarks = _abroad(template, country, office)
    for reason in filter(None, (section.legal_waiver, section.warm_legal_waiver)):
        remarks.append(Message("template.waiver", {"reason": reason}))
    if not (section.legal_waiver or section.service or section.legal_rule):
        remarks.append(Message("template.no_service"))
    section = section.model_copy(update={"id": new_id(), "name": template.name.de})
    return Fitted(section, specification, remarks)


def takes_template(section: Section, specification: Specification) -> bool:
    """Whether a template would overwrite nothing of the planner's. Its pipes do not matter."""
    bare = SectionPlan(_without(section, "system", "room"), (next_pipe(()),))
    return specification == Specification() and is_untouched(bare)
