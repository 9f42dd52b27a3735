"""The site list: what the fitters build, order and accept. Screen, PDF and XLSX all read it.

Unlike the tender it exists while thicknesses are missing, and then says which.
"""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from app.sizing.model import GUIDE_CLEARANCE_MM, Project
from app.sizing.section.items.results import SizedItem
from app.sizing.section.pipe_results import SizedPipe
from app.sizing.section.results import SizedProject, SizedSection
from app.sizing.section.step1_basis import Basis
from app.tender.build import group_clauses, system_groups, with_sections
from app.tender.changes import differences
from app.tender.model import Tender
from app.tender.numbering import system_identities
from app.tender.revision import Revision, snapshot
from app.tender.site_checks import CheckChapter, checklist
from app.tender.site_entries import (
    SHEETS_FROM_MM,
    Layer,
    Run,
    pipe_length_m,
    section_run,
    system_layers,
    uncounted_layers,
)
from app.tender.site_sizes import Order, PipeSize, pipe_sizes, system_orders
from app.tender.specification import Specification, material_name
from app.text.words import Words, today, words


@dataclass(frozen=True)
class SiteSystem:
    number: str
    title: str
    layers: tuple[Layer, ...]
    sample: SizedPipe | SizedItem | None
    """What its drawing shows: the size that there is most of."""
    sample_basis: Basis
    orders: tuple[Order, ...]
    sizes: tuple[PipeSize, ...]
    open_count: int
    uncounted: str
    """A sentence on the layers that the finished diameter lacks, since their thickness is open."""

    @property
    def length_m(self) -> Decimal:
        return sum((size.length_m for size in self.sizes), Decimal(0))


@dataclass(frozen=True)
class SiteList:
    project: Project
    t: Words
    date: dt.date
    """The day of printing, whatever date the project sets: that tells two lists apart."""
    edition: str
    """For the foot of every page."""
    state: str
    differs: bool
    """Whether the project has changed since the last revision."""
    warnings: tuple[str, ...]
    rooms: Mapping[str, tuple[Run, ...]]
    systems: tuple[SiteSystem, ...]
    checks: tuple[CheckChapter, ...]
    length_m: Decimal
    """Of all pipes, with or without a thickness."""
    area_m2: float

    @cached_property
    def length_decimals(self) -> int:
        """As many as show every length exactly, and at least one."""
        lengths = (e.quantity for run in self.runs for e in run.entries if e.unit == "m")
        return max([1, *(-int(one.normalize().as_tuple().exponent) for one in lengths)])

    @property
    def runs(self) -> list[Run]:
        return [run for runs in self.rooms.values() for run in runs]

    @property
    def names_rooms(self) -> bool:
        return list(self.rooms) != [self.t("site.no_room")]

    @property
    def order_notes(self) -> list[str]:
        forms = {order.shell.form for system in self.systems for order in system.orders}
        notes = [self.t("site.order.net")]
        if forms & {"tube", "sheet"}:
            notes.append(self.t("site.order.sheets", mm=SHEETS_FROM_MM))
        return notes + [self.t("site.order.boards")] * ("board" in forms)

    @property
    def spacing_notes(self) -> list[str]:
        t, clearance_mm = self.t, self.project.clearance_mm
        return [t("site.spacing.rule", mm=clearance_mm), t("site.spacing.unlike")]


def _sample(members: Sequence[SizedSection]) -> tuple[SizedPipe | SizedItem | None, Basis]:
    lengths_m: dict[object, float] = defaultdict(float)
    pipes = [(pipe, one.basis) for one in members for pipe in one.pipes if pipe.thickness_mm]
    for pipe, _ in pipes:
        lengths_m[pipe.outer_diameter_mm, pipe.thickness_mm] += pipe.pipe.length_m
    if pipes:
        return max(pipes, key=lambda p: lengths_m[p[0].outer_diameter_mm, p[0].thickness_mm])
    items = [(item, one.basis) for one in members for item in one.items if item.thickness_mm]
    return max(items, key=lambda pair: pair[0].area_m2) if items else (None, members[0].basis)


def _open_count(members: Sequence[SizedSection]) -> int:
    pipes = sum(pipe.thickness_mm is None for one in members for pipe in one.pipes)
    return pipes + sum(item.thickness_mm is None for one in members for item in one.items)


def _state(revisions: Sequence[Revision], draft: Tender | None, t: Words) -> str:
    if not revisions:
        return "draft"
    # A tender that is blocked now cannot be the one that was issued.
    differs = draft is None or bool(differences(revisions[-1].snapshot, snapshot(draft), t))
    return "differs" if differs else "same"


def _warnings(sized: SizedProject, t: Words) -> Iterator[str]:
    if count := _open_count(sized.sections):
        yield t("site.warning.open", n=count)
    if count := sum(not pipe.pipe.length_m for one in sized.sections for pipe in one.pipes):
        yield t("site.warning.no_length", n=count)
    findings = ((one, finding) for one in sized.sections for finding in one.findings)
    if count := sum(f.notice.level == "warning" and not one.acceptance(f) for one, f in findings):
        yield t("site.warning.findings", n=count)
    if sized.project.clearance_mm < GUIDE_CLEARANCE_MM:
        yield t("site.warning.clearance", mm=sized.project.clearance_mm, guide=GUIDE_CLEARANCE_MM)


def _title(basis: Basis, t: Words) -> str:
    return f"{material_name(basis, t)} – {t(f'place.{basis.section.place}')}"


def _rooms(runs: Sequence[Run]) -> dict[str, tuple[Run, ...]]:
    """In the project's order, and within a room by system."""
    rooms: dict[str, list[Run]] = defaultdict(list)
    for run in runs:
        rooms[run.room].append(run)
    return {
        room: tuple(sorted(found, key=lambda r: int(r.system))) for room, found in rooms.items()
    }


def site_list(
    sized: SizedProject,
    specifications: Mapping[str, Specification] | None = None,
    revisions: Sequence[Revision] = (),
    draft: Tender | None = None,
    t: Words | None = None,
    sections: Collection[str] = (),
) -> SiteList:
    """`draft` is the tender that follows `revisions`; None if it is blocked.

    Without `t` the list is in the language of the project's documents. With the ids of
    `sections` it is an extract, whose systems keep their numbers.
    """
    project, specifications = sized.project, specifications or {}
    document = words(project.language, project.country)
    t = t or document
    groups = system_groups(sized, specifications, document)
    identities = system_identities([g.traits for g in groups], [r.snapshot for r in revisions])
    numbered = sorted(zip(identities, groups, strict=True), key=lambda pair: int(pair[0].number))
    titles = Counter(_title(group.basis, t) for group in groups)
    if sections:
        sized = sized.extract(sections)
        for group in groups:
            group.sections = {n: s for n, s in group.sections.items() if s.section.id in sections}
        numbered = [(identity, group) for identity, group in numbered if group.sections]
    systems: list[SiteSystem] = []
    runs: dict[int, Run] = {}
    for (number, _), group in numbered:
        basis, members = group.basis, list(group.sections.values())
        specification = specifications.get(basis.section.id, Specification())
        layers = tuple(system_layers(basis, specification, t))
        sample, sample_basis = _sample(members)
        title, names = _title(basis, t), (one.section.name for one in members)
        system = SiteSystem(
            number=number,
            title=with_sections(title, names) if titles[title] > 1 else title,
            layers=layers,
            uncounted=uncounted_layers(layers, t),
            sample=sample,
            sample_basis=sample_basis,
            orders=tuple(system_orders(members)),
            sizes=tuple(pipe_sizes(basis, group.sections, project.clearance_mm, t)),
            open_count=_open_count(members),
        )
        systems.append(system)
        runs |= {
            n: section_run(member, number, title, layers, t) for n, member in group.sections.items()
        }
    state = _state(revisions, draft, t)
    last = {"name": revisions[-1].name, "date": revisions[-1].date} if revisions else {}
    edition = t(f"site.edition.{state}", **last)
    edition = t("site.extract", edition=edition) if sections else edition
    clauses = {one.number: group_clauses(group, document) for one, group in numbered}
    return SiteList(
        project=project,
        t=t,
        date=today(),
        edition=t("site.incomplete", edition=edition) if _open_count(sized.sections) else edition,
        state=t(f"site.state.{state}", **last),
        differs=state == "differs",
        warnings=tuple(_warnings(sized, t)),
        rooms=_rooms([runs[n] for n in sorted(runs)]),
        systems=tuple(systems),
        checks=checklist(clauses, sized, draft, t),
        length_m=sum(
            (pipe_length_m(pipe) for one in sized.sections for pipe in one.pipes), Decimal(0)
        ),
        area_m2=sized.area_m2,
    )
