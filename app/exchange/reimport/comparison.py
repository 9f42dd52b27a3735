"""What a newer list does to a project: which pipes are new, changed and gone, and where they go.

The list decides the fields that it has. All else is the planner's, and so are `OWN_SETTINGS`, a
section's name and a set thickness, even where the list has them.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from app.exchange.lists.result import Reading
from app.exchange.lists.table import Table
from app.exchange.reimport.fields import CLIMATE, OWN_SETTINGS, Difference, differing
from app.exchange.reimport.items import PlacedItem, listed_items, updated_item
from app.exchange.reimport.pipes import (
    Placed,
    listed_pipes,
    match,
    tag_key,
    tags_not_taken,
    updated,
)
from app.exchange.reimport.sections import Sections
from app.sizing.model import Pipe, Plan, Section, SectionPlan

_SHOWN = [name for name in Section.model_fields if name != "proposed"]


class Changed(NamedTuple):
    name: str
    differences: tuple[Difference, ...]
    """A pipe that moves has the field "section", with the two names."""


@dataclass(frozen=True)
class Comparison:
    sections: tuple[SectionPlan, ...]
    """The whole project afterwards, with the gone pipes still in it."""
    origins: dict[str, str]
    """For a section that is split off another, the id of that other."""
    added: tuple[Placed, ...]
    changed: tuple[Changed, ...]
    gone: tuple[Placed, ...]
    unchanged: int
    changed_sections: tuple[Changed, ...]
    kept: tuple[Changed, ...]
    """The planner's values (old) that stand although the import has others (new)."""
    untagged: int
    repeated_tags: tuple[str, ...]
    added_items: tuple[PlacedItem, ...] = ()
    changed_items: tuple[Changed, ...] = ()
    gone_items: tuple[PlacedItem, ...] = ()
    """They stay, since the planner may have entered them by hand."""

    def result(self, remove_gone: bool) -> tuple[SectionPlan, ...]:
        gone = {placed.pipe.id for placed in self.gone} if remove_gone else set()
        return tuple(
            replace(plan, pipes=tuple(p for p in plan.pipes if p.id not in gone))
            for plan in self.sections
        )

    def changes_anything(self, remove_gone: bool) -> bool:
        removes = remove_gone and self.gone
        ducts = self.added_items or self.changed_items
        return bool(self.added or self.changed or self.changed_sections or removes or ducts)


def compare(plan: Plan, table: Table, reading: Reading) -> Comparison:
    old = [Placed(pipe, entry.section) for entry in plan.sections for pipe in entry.pipes]
    listed = list(listed_pipes(reading))
    pairs = match(old, listed, plan.catalog)
    matched = {placed.pipe.id for placed in pairs.values()}
    unmatched = [placed for placed in old if placed.pipe.id not in matched]

    sections = Sections(plan)
    by_id = {read.plan.section.id: read for read in reading.sections}
    sizes = Counter((placed.section.id, listed[i].section.id) for i, placed in pairs.items())
    ducts, gone_items = listed_items(plan, reading)
    sizes.update((d.before.section.id, d.read.plan.section.id) for d in ducts if d.before)
    groups = [(sections.all[ours], by_id[theirs]) for (ours, theirs), _ in sizes.most_common()]
    sections.follow(groups, {placed.section.id for placed in unmatched})
    targets: defaultdict[str, dict[str, str]] = defaultdict(dict)
    """By the list's section, then by the pipe's present one; "" for a new pipe."""
    for section, read in groups:
        targets[read.plan.section.id][section.id] = sections.for_matched(section, read)

    pipes = {entry.section.id: {p.id: p for p in entry.pipes} for entry in plan.sections}
    added, changed, kept = [], [], []
    for index, entry in enumerate(listed):
        before, known = pairs.get(index), targets[entry.section.id]
        if before is None and "" not in known:
            known[""] = sections.for_new(entry.read, list(dict.fromkeys(known.values())))
        target = sections.all[known[before.section.id if before else ""]]
        pipe = updated(before.pipe, entry, plan.catalog) if before else entry.pipe
        pipes.setdefault(target.id, {})[pipe.id] = pipe
        if before is None:
            added.append(Placed(pipe, target))
            continue
        differences = differing(before.pipe, pipe, Pipe.model_fields)
        if target.id != before.section.id:
            del pipes[before.section.id][pipe.id]
            differences += (Difference("section", before.section.name, target.name),)
        if differences:
            changed.append(Changed(pipe.tag, differences))
        if entry.pipe.set_thickness_mm not in (None, pipe.set_thickness_mm):
            kept.append(Changed(pipe.tag, differing(pipe, entry.pipe, ["set_thickness_mm"])))
    items = {entry.section.id: {i.id: i for i in entry.items} for entry in plan.sections}
    added_items, changed_items = [], []
    for item, read, was in ducts:
        known = targets[read.plan.section.id]
        if was is None and "" not in known:
            known[""] = sections.for_new(read, list(dict.fromkeys(known.values())))
        target = sections.all[known[was.section.id if was else ""]]
        if was is None:
            added_items.append(PlacedItem(item, target))
        else:
            theirs = item
            item, differences = updated_item(was.item, theirs, reading.states_shapes)
            if theirs.set_thickness_mm not in (None, item.set_thickness_mm):
                kept.append(Changed(item.tag, differing(item, theirs, ["set_thickness_mm"])))
            if target.id != was.section.id:
                del items[was.section.id][item.id]
                differences += (Difference("section", was.section.name, target.name),)
            if differences:
                changed_items.append(Changed(item.tag, differences))
        items.setdefault(target.id, {})[item.id] = item
    for read_id, known in targets.items():
        read = by_id[read_id]
        fields = [name for name in CLIMATE if name not in read.plan.section.proposed]
        fields += [name for name in (*OWN_SETTINGS, "warm_medium_c") if name in read.supplied]
        for section in (sections.all[key] for key in dict.fromkeys(known.values())):
            if differences := differing(section, read.plan.section, fields):
                kept.append(Changed(section.name, differences))

    acceptances = {entry.section.id: entry.acceptances for entry in plan.sections}
    spared = tags_not_taken(table, reading)
    return Comparison(
        sections=tuple(
            SectionPlan(
                section,
                tuple(pipes.get(key, {}).values()),
                tuple(items.get(key, {}).values()),
                acceptances.get(key, ()),
            )
            for key, section in sections.all.items()
        ),
        origins=sections.origins,
        added=tuple(added),
        changed=tuple(changed),
        gone=tuple(placed for placed in unmatched if tag_key(placed.pipe.tag) not in spared),
        unchanged=len(pairs) - len(changed),
        changed_sections=tuple(
            Changed(was.name, differing(was, sections.all[was.id], _SHOWN))
            for was in (entry.section for entry in plan.sections)
            if was != sections.all[was.id]
        ),
        kept=tuple(kept),
        untagged=sum(not entry.pipe.tag for entry in listed),
        repeated_tags=_repeated([entry.pipe for entry in listed], [p.pipe for p in old]),
        added_items=tuple(added_items),
        changed_items=tuple(changed_items),
        gone_items=tuple(gone_items),
    )


def _repeated(*sides: Iterable[Pipe]) -> tuple[str, ...]:
    counts = (Counter(tag_key(pipe.tag) for pipe in side if pipe.tag) for side in sides)
    return tuple(dict.fromkeys(tag for count in counts for tag, n in count.items() if n > 1))
