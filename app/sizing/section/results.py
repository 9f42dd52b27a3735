"""The sizing: the one object that feeds screen, API, proof and tender."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from app.catalog.catalog import Catalog
from app.sizing.common.notices import Notice
from app.sizing.model import Acceptance, Project, ProtectionMethod
from app.sizing.section.causes import cause_of
from app.sizing.section.floors.floor import Requirement
from app.sizing.section.items.results import SizedItem, item_notices
from app.sizing.section.pipe_results import SizedPipe, SizedPipes


class Finding(NamedTuple):
    """A notice and the pipes that it is about; none if it is about the section or items."""

    notice: Notice
    pipes: tuple[SizedPipe, ...]


@dataclass(frozen=True)
class SizedSection(SizedPipes):
    notices: tuple[Notice, ...]
    items: tuple[SizedItem, ...] = ()
    requirements: tuple[Requirement, ...] = ()
    acceptances: tuple[Acceptance, ...] = ()

    @property
    def method(self) -> ProtectionMethod:
        """The one that step 2 has used."""
        return "elastomer" if self.basis.by_heat_balance else "guide"

    @property
    def length_m(self) -> float:
        return round(sum(sized.pipe.length_m for sized in self.pipes), 6)

    @property
    def area_m2(self) -> float:
        return round(sum(sized.area_m2 for sized in self.items), 6)

    @property
    def heat_gain_kw(self) -> float:
        pipes_w = sum(sized.heat_gain_w for sized in self.pipes)
        return (pipes_w + sum(sized.heat_gain_w for sized in self.items)) / 1000

    @property
    def energy_kwh(self) -> float:
        pipes_kwh = sum(sized.energy_kwh for sized in self.pipes)
        return pipes_kwh + sum(sized.energy_kwh for sized in self.items)

    @cached_property
    def pipes_by_row(self) -> tuple[tuple[SizedPipe, ...], ...]:
        """The pipes of each of `sizings`."""
        rows: list[list[SizedPipe]] = [[] for _ in self.sizings]
        for sized in self.pipes:
            rows[sized.sizing.row].append(sized)
        return tuple(map(tuple, rows))

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """Every notice once, the gravest first."""
        grouped: dict[str, tuple[Notice, list[SizedPipe]]] = {}
        for sized in self.pipes:
            for notice in sized.notices:
                grouped.setdefault(repr(notice), (notice, []))[1].append(sized)
        found = [Finding(notice, ()) for notice in self.notices]
        found += [Finding(notice, tuple(pipes)) for notice, pipes in grouped.values()]
        found += [Finding(notice, ()) for notice in item_notices(self.items)]
        order = ("blocking", "warning", "info")
        return tuple(sorted(found, key=lambda finding: order.index(finding.notice.level)))

    def cause(self, finding: Finding) -> str:
        return cause_of(self.basis, *finding)

    def acceptance(self, finding: Finding) -> Acceptance | None:
        """Only a warning can be accepted, and only for as long as its cause stays."""
        if not self.acceptances or finding.notice.level != "warning":
            return None
        cause = self.cause(finding)
        return next((one for one in self.acceptances if one.cause == cause), None)

    def lapsed(self, finding: Finding) -> list[Acceptance]:
        """The acceptances of this kind of warning that hold for none any more."""
        alike = [one for one in self.acceptances if one.code == finding.notice.code]
        held = [self.acceptance(other) for other in self.findings] if alike else []
        return [one for one in alike if one not in held]

    @property
    def open_findings(self) -> int:
        return sum(f.notice.level != "info" and not self.acceptance(f) for f in self.findings)


@dataclass(frozen=True)
class SizedProject:
    project: Project
    catalog: Catalog
    sections: tuple[SizedSection, ...]

    def extract(self, ids: Collection[str]) -> "SizedProject":
        """With only the sections of these ids; without any, with all."""
        kept = tuple(one for one in self.sections if not ids or one.section.id in ids)
        return replace(self, sections=kept)

    @property
    def pipe_count(self) -> int:
        return sum(len(section.pipes) for section in self.sections)

    @property
    def item_count(self) -> int:
        return sum(len(section.items) for section in self.sections)

    @property
    def area_m2(self) -> float:
        return round(sum(section.area_m2 for section in self.sections), 6)

    @property
    def length_m(self) -> float:
        return round(sum(section.length_m for section in self.sections), 6)

    @property
    def heat_gain_kw(self) -> float:
        """Into the cold sections; a warm section's loss does not offset it."""
        return sum(s.heat_gain_kw for s in self.sections if not s.basis.is_warm)

    @property
    def energy_kwh(self) -> float:
        return sum(s.energy_kwh for s in self.sections if not s.basis.is_warm)

    @property
    def heat_loss_kw(self) -> float:
        """Out of the warm sections."""
        return -sum(s.heat_gain_kw for s in self.sections if s.basis.is_warm)

    @property
    def heat_loss_kwh(self) -> float:
        return -sum(s.energy_kwh for s in self.sections if s.basis.is_warm)

    @property
    def energy_is_upper_bound(self) -> bool:
        return any(s.basis.energy_is_upper_bound for s in self.sections)

    @property
    def open_findings(self) -> int:
        return sum(section.open_findings for section in self.sections)

    @property
    def accepted_findings(self) -> int:
        return sum(s.acceptance(f) is not None for s in self.sections for f in s.findings)
