"""A stored project's audit."""

from typing import NamedTuple

from app.audit.assessment import assess_component
from app.audit.model import Audit, Component, Measure, Photo, Survey, Surveyed
from app.audit.results import ComponentResult, MeasureResult, Skipped
from app.audit.sections import section_id, section_plan, tender_texts
from app.audit.site import Site
from app.sizing.model import Section
from app.sizing.starters import is_untouched
from app.store.change import Change
from app.store.kinds import KINDS, PLAN_KINDS
from app.store.tenders import OWN_KINDS, own_positions_of
from app.store.tree import Tree, load_tree
from app.tender.specification import Specification
from app.text.words import Message, Words

AUDIT_KINDS = ("audit", "component", "measure", "photo")


def survey_of(tree: Tree) -> Survey:
    """Of a tree that has `AUDIT_KINDS`."""
    components = tuple(
        Surveyed(component, tree.all(Measure, component.id), tree.all(Photo, component.id))
        for component in tree.all(Component)
    )
    return Survey(tree.project, tree.catalog, tree.one(Audit), components)


class Adoption(NamedTuple):
    sections: tuple[Section, ...]
    """Those made by this run."""
    skipped: tuple[Skipped, ...]
    """Chosen measures that gave no section, and why."""


def _obstacle(component: ComponentResult, result: MeasureResult) -> Message | None:
    if result.blocked:
        return next(notice.message for notice in result.notices if notice.level == "blocking")
    if not result.valid:
        return Message("assessment.skipped.unfinished")
    return None if result is component.counted else Message("assessment.skipped.other_variant")


def adopt_measures(change: Change, t: Words) -> Adoption:
    """Turns the chosen measures into sections; `t` speaks the project's language.

    A section that an earlier run has made is left as it is, with all that the planner changed.
    """
    change.flush()
    tree = load_tree(change.connection, change.project_id, (*AUDIT_KINDS, *PLAN_KINDS))
    change.load(tree.parts)
    survey = survey_of(tree)
    by_id = {section.id: section for section in tree.all(Section)}
    # A copy of the project has new ids, and there only the name tells what was adopted.
    own_ids = {section_id(surveyed.component) for surveyed in survey.components}
    by_name = {section.name: section for section in by_id.values() if section.id not in own_ids}
    change.load(KINDS["specification"].part_id(own_id) for own_id in own_ids)
    made, skipped = [], []
    for surveyed in survey.components:
        if not any(measure.chosen for measure in surveyed.measures):
            continue
        component, site = assess_component(survey, surveyed), Site(survey, surveyed.component)
        for result in (result for result in component.measures if result.measure.chosen):
            if why := _obstacle(component, result):
                skipped.append(Skipped(result.component, result.measure, why))
                continue
            plan = section_plan(site, result.measure, t)
            section = plan.section
            if there := by_id.get(section.id) or by_name.get(section.name):
                why = Message("assessment.skipped.adopted", {"section": there.name})
                skipped.append(Skipped(result.component, result.measure, why))
                continue
            change.add(section)
            for member in (*plan.pipes, *plan.items):
                change.add(member, section.id)
            if texts := tender_texts(site, result.measure, t):
                change.add(Specification(**texts), section.id)
            made.append(section)
    if made:
        # The section that a new project starts with has no length, and would block the tender.
        own = own_positions_of(load_tree(change.connection, tree.id, ("section", *OWN_KINDS)))
        untouched = (e.section.id for e in tree.plan().sections if is_untouched(e))
        change.remove("section", [one for one in untouched if not own[one]])
    return Adoption(tuple(made), tuple(skipped))
