"""Which sized pipe each segment of a model is. Doubt makes no pair, and says why."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from app.catalog.entries import SAME_DIAMETER_MM
from app.exchange.ifc.elements import Element, Model
from app.exchange.ifc.rows import Segment, model_segments
from app.sizing.section.pipe_results import SizedPipe
from app.sizing.section.results import SizedProject, SizedSection
from app.text.words import Message, Words


@dataclass(frozen=True)
class Matched:
    """Its pipe has a thickness and a finished diameter."""

    element: Element
    pipe: SizedPipe
    section: SizedSection
    tag: str = ""
    """As the import names the segment, by which it is found in the model."""


@dataclass(frozen=True)
class Unmatched:
    element: Element
    reason: Message
    tag: str = ""


@dataclass(frozen=True)
class Matching:
    """Every pipe segment of the model is in one of the two."""

    segments: tuple[Matched, ...]
    unmatched: tuple[Unmatched, ...]

    @property
    def total(self) -> int:
        return len(self.segments) + len(self.unmatched)


def tags_by_reason(segments: Iterable[Unmatched], t: Words) -> dict[str, list[str]]:
    tags: dict[str, list[str]] = {}
    for segment in segments:
        tags.setdefault(t.value(segment.reason), []).append(segment.tag)
    return tags


class _Placed(NamedTuple):
    sized: SizedPipe
    section: SizedSection


def _plain(text: str) -> str:
    """Case counts, since two GlobalIds may differ in nothing else."""
    return " ".join(text.split())


def _has_size(segment: Segment, placed: _Placed) -> bool:
    pipe, outer_mm = placed.sized.pipe, placed.sized.outer_diameter_mm
    if segment.outer_mm is None:
        return segment.dn is not None and segment.dn == (pipe.dn or outer_mm)
    if segment.outer_mm == pipe.dn and any(r.code == "ifc_perhaps_small" for r in segment.remarks):
        # The import has asked whether it is drawn at its nominal size, and the planner has agreed.
        return True
    return abs(segment.outer_mm - outer_mm) < SAME_DIAMETER_MM + 1e-6


def _agree(candidates: Iterable[_Placed]) -> bool:
    """Whether it makes no difference which of them a segment is."""
    found = {(c.section.section.id, c.sized.sizing.row, c.sized.thickness_mm) for c in candidates}
    return len(found) == 1


def _narrowed(segment: Segment, candidates: list[_Placed]) -> list[_Placed]:
    """Of the pipes that share a tag, those most like the segment."""
    tests: tuple[Callable[[_Placed], bool], ...] = (
        lambda one: _plain(one.section.section.system) == segment.system,
        lambda one: _has_size(segment, one),
        lambda one: one.sized.pipe.length_m == segment.length_m,
    )
    for test in tests:
        if len(candidates) > 1:
            candidates = list(filter(test, candidates)) or candidates
    return candidates


def _by_tag(segments: Sequence[Segment], pipes: Sequence[_Placed]) -> dict[int, list[_Placed]]:
    tagged = defaultdict(list)
    for one in pipes:
        if one.sized.pipe.tag:
            tagged[_plain(one.sized.pipe.tag)].append(one)
    found = {}
    for segment in segments:
        # A tag that was repeated at the import, so that the GlobalId stood in, may now be unique.
        if named := tagged.get(segment.element.guid) or tagged.get(segment.tag):
            found[segment.element.id] = named
    return found


def _by_likeness(segments: Iterable[Segment], pipes: Iterable[_Placed]) -> dict[int, list[_Placed]]:
    """For changed tags: as many pipes as segments of one system, storey, length and size."""
    ours: defaultdict[Hashable, list[_Placed]] = defaultdict(list)
    for one in pipes:
        section, pipe = one.section.section, one.sized.pipe
        ours[_plain(section.system), _plain(section.room), pipe.length_m, pipe.vertical].append(one)
    theirs = defaultdict(list)
    for segment in segments:
        place = segment.system, segment.storey, segment.length_m, bool(segment.element.vertical)
        theirs[place, segment.dn, segment.outer_mm].append(segment)
    found: dict[int, list[_Placed]] = {}
    for (place, _, _), alike in theirs.items():
        fitting = [one for one in ours[place] if _has_size(alike[0], one)]
        if len(fitting) == len(alike) and _agree(fitting):
            found |= {s.element.id: [one] for s, one in zip(alike, fitting, strict=True)}
    return found


def _objection(segment: Segment, candidates: list[_Placed], systems: set[str]) -> Message | None:
    if not _agree(candidates):
        return Message("unmatched.ambiguous", {"count": len(candidates)})
    sized, section = candidates[0]
    if not (segment.dn or segment.outer_mm):
        return Message("unmatched.no_diameter")
    if not _has_size(segment, candidates[0]):
        in_model = Message("size.diameter", {"diameter": segment.outer_mm})
        in_project = Message("size.diameter", {"diameter": sized.outer_diameter_mm})
        if segment.dn:
            in_model, in_project = Message("size.dn", {"dn": f"{segment.dn:g}"}), sized.size_label
        return Message("unmatched.diameter", {"model": in_model, "project": in_project})
    # A system that the model does not know is one that the planner has renamed.
    system = _plain(section.section.system)
    if segment.system and system in systems - {"", segment.system, *segment.element.systems}:
        return Message("unmatched.other_system", {"model": segment.system, "project": system})
    if sized.thickness_mm is None or sized.finished_diameter_mm is None:
        return Message("unmatched.no_thickness", {"section": section.section.name})
    return None


def match(model: Model, sized_project: SizedProject) -> Matching:
    """By the tag that the import gives, else by likeness. Raises `InputError` without segments."""
    segments = model_segments(model)
    pipes = [_Placed(one, section) for section in sized_project.sections for one in section.pipes]
    found = _by_tag(segments, pipes)
    taken = {one.sized.pipe.id for named in found.values() for one in named}
    found |= _by_likeness(
        [segment for segment in segments if segment.element.id not in found],
        [one for one in pipes if one.sized.pipe.id not in taken],
    )
    systems = {segment.system for segment in segments}
    imported = {segment.system for segment in segments if segment.element.id in found}
    imported |= {"", *(_plain(section.section.system) for section in sized_project.sections)}
    matched, unmatched = [], []
    for segment in segments:
        candidates = _narrowed(segment, found.get(segment.element.id, []))
        reason: Message | None
        if candidates:
            reason = _objection(segment, candidates, systems)
        elif segment.system in imported:
            reason = Message("unmatched.no_pipe")
        else:
            reason = Message("unmatched.system", {"system": segment.system})
        if reason:
            unmatched.append(Unmatched(segment.element, reason, segment.tag))
        else:
            matched.append(Matched(segment.element, *candidates[0], segment.tag))
    return Matching(tuple(matched), tuple(unmatched))
