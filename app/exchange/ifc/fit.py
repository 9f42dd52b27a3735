"""Whether the sized insulation has room between the pipes of a model."""

from dataclasses import dataclass
from typing import NamedTuple

from app.exchange.ifc.clearance import Run, close_pairs
from app.exchange.ifc.elements import Element
from app.exchange.ifc.job import Point
from app.exchange.ifc.matching import Matched, Matching, Unmatched
from app.text.words import Message


class Side(NamedTuple):
    """One of the two pipes of a finding."""

    tag: str
    element: Element
    diameter_mm: float
    is_sized: bool
    """If not, the diameter is the model's."""

    @property
    def system(self) -> str:
        return " + ".join(self.element.systems)


class Finding(NamedTuple):
    first: Side
    second: Side
    length_m: float
    gap_mm: int
    """Between the finished surfaces; negative where they overlap."""
    between_axes_mm: int
    lacking_mm: float
    """By how much the two must move apart."""
    at_m: Point

    @property
    def overlaps(self) -> bool:
        return self.gap_mm < 0

    @property
    def storey(self) -> str:
        storeys = self.first.element.storey, self.second.element.storey
        return " / ".join(dict.fromkeys(filter(None, storeys)))


@dataclass(frozen=True)
class Fit:
    clearance_mm: float
    findings: tuple[Finding, ...]
    """The worst first."""
    unchecked: tuple[Unmatched, ...]
    checked_count: int
    """Of the sized segments."""

    @property
    def overlap_count(self) -> int:
        return sum(finding.overlaps for finding in self.findings)

    @property
    def tight_count(self) -> int:
        return len(self.findings) - self.overlap_count

    @property
    def has_unsized(self) -> bool:
        return not all(finding.second.is_sized for finding in self.findings)


def _modelled_mm(element: Element) -> float:
    """The largest that the model draws or states, with the insulation that it names."""
    bare = list(element.diameters_mm.values()) or [element.nominal_mm or 0]
    insulated_mm = min(bare) and min(bare) + 2 * (element.insulation_mm or 0)
    return round(max(*bare, *element.layers_mm, insulated_mm), 1)


def _run(segment: Matched | Unmatched) -> Run:
    if isinstance(segment, Matched):
        bare_mm = segment.pipe.outer_diameter_mm
        return Run(segment.element.axis_m, bare_mm, segment.pipe.finished_diameter_mm or bare_mm)
    modelled_mm = _modelled_mm(segment.element)
    return Run(segment.element.axis_m, modelled_mm, modelled_mm)


def check_fit(matching: Matching, clearance_mm: float) -> Fit:
    """Compares each sized segment with all others. A finding's first pipe is a sized one."""
    segments: tuple[Matched | Unmatched, ...] = (*matching.segments, *matching.unmatched)
    runs = list(map(_run, segments))
    sides = [
        Side(segment.tag, segment.element, run.finished_mm, isinstance(segment, Matched))
        for segment, run in zip(segments, runs, strict=True)
    ]
    found = close_pairs(runs, clearance_mm)
    findings = tuple(
        Finding(sides[first], sides[second], length_m, gap_mm, axes_mm, clearance_mm - gap_mm, at_m)
        for first, second, length_m, gap_mm, axes_mm, at_m in found.pairs
    )
    reasons = dict.fromkeys(found.crowded, Message("fit.unchecked.crowded"))
    for n in found.shapeless:
        has_size = runs[n].bare_mm > 0
        reasons[n] = Message("fit.unchecked.no_axis" if has_size else "fit.unchecked.no_diameter")
    unchecked = (Unmatched(sides[n].element, reasons[n], sides[n].tag) for n in sorted(reasons))
    checked = sum(n not in reasons for n in range(len(matching.segments)))
    return Fit(clearance_mm, findings, tuple(unchecked), checked)
