"""The site list: what the fitters build, order and accept. Screen, PDF and XLSX all read it.

Unlike the tender it exists while thicknesses are missing, and then says which.
"""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

from app.sizing.fittings import FITTINGS
from app.sizing.model import GUIDE_CLEARANCE_MM, Project, Section
from app.sizing.section.items.results import SizedItem
from app.sizing.section.pipe_results import SizedPipe
from app.sizing.section.results import SizedProject, SizedSection
from app.sizing.section.step1_basis import Basis
from app.tender.build import _clauses, _groups
from app.tender.changes import differences
from app.tender.description import filled
from app.tender.model import Tender
from app.tender.numbering import system_identities
from app.tender.positions import positions, quantities
from app.tender.revision import Revision, snapshot
from app.tender.site_checks import CheckChapter, checklist
from app.tender.specification import Specification, material_name
from app.text.words import Words, today, words

SHEETS_FROM_MM = 170
"""An assumption, and printed as one: that of the catalogue's example of a tube series."""
_NONE = Decimal(0)

Form: TypeAlias = Literal["shell", "tube", "sheet", "board"]


class Shell(NamedTuple):
    """One layer of insulation."""

    form: Form
    thickness_mm: float
    inner_mm: float | None = None
    """None for a board."""


class Layer(NamedTuple):
    kind: Literal["bedding", "insulation", "barrier", "protective", "jacket"]
    name: str
    thickness_mm: float | None
    """None for the insulation, which goes by pipe, and where the bidder states it."""


@dataclass(frozen=True)
class Entry:
    """A pipe, a duct, a vessel or a flat surface."""

    tag: str
    size: str
    quantity: Decimal
    unit: Literal["m", "m2"]
    fittings: Mapping[str, int]
    remark: str
    """Its fittings and its direction in words, or an item's finished dimensions."""
    shells: tuple[Shell, ...] = ()
    """From the inside. Empty without a thickness."""
    build_up: str = ""
    finished_mm: float | None = None
    problem: str = ""
    """Why it has no thickness."""
    vertical: bool = False


@dataclass(frozen=True)
class Run:
    """A section's entries, in their room."""

    room: str
    system: str
    """The number of its system in the tender."""
    title: str
    detail: str
    entries: tuple[Entry, ...]


class Order(NamedTuple):
    """What is needed of one size, net. Tubes and shells have no area, boards no length."""

    shell: Shell
    length_m: Decimal | None
    area_m2: float | None


class PipeSize(NamedTuple):
    """One diameter in one thickness."""

    label: str
    thickness_mm: float
    finished_mm: int
    to_wall_mm: int
    between_axes_mm: int
    length_m: Decimal
    fittings: str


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


def to_wall_mm(finished_mm: float, clearance_mm: float) -> int:
    """From the pipe's axis to a wall or a ceiling, rounded up."""
    return math.ceil(round(finished_mm / 2 + clearance_mm, 6))


def between_axes_mm(first_mm: float, second_mm: float, clearance_mm: float) -> int:
    """Between two pipes of these finished diameters, rounded up."""
    return math.ceil(round((first_mm + second_mm) / 2 + clearance_mm, 6))


def pipe_shells(basis: Basis, diameter_mm: float, thickness_mm: float) -> tuple[Shell, ...]:
    """From the inside. A second layer sits on the first, and so is wider by twice its wall."""
    material, inner_mm = basis.material, basis.shell_inner_mm(diameter_mm)
    walls_mm = material.layers_mm(thickness_mm)
    if len(walls_mm) == 1:
        walls_mm = (material.wall_mm(thickness_mm, diameter_mm),)
    shells = []
    for wall_mm in walls_mm:
        flexible: Form = "tube" if inner_mm < SHEETS_FROM_MM else "sheet"
        shells.append(Shell(flexible if material.is_glued else "shell", wall_mm, inner_mm))
        inner_mm = round(inner_mm + 2 * wall_mm, 6)
    return tuple(shells)


def _boards(basis: Basis, thickness_mm: float) -> tuple[Shell, ...]:
    return tuple(Shell("board", mm) for mm in basis.material.layers_mm(thickness_mm))


def _layers(basis: Basis, specification: Specification, t: Words) -> Iterator[Layer]:
    texts, section = filled(specification, basis, t), basis.section

    def named(field: str) -> str:
        return "" if texts[field] == t("spec.by_bidder") else texts[field]

    if basis.bedding_mm:
        yield Layer("bedding", named("bedding_material"), basis.bedding_mm)
    product = (material_name(basis, t), named("insulation_product"))
    yield Layer("insulation", ", ".join(filter(None, product)), None)
    if basis.barrier.kind != "none":
        barrier = (named("barrier_material"), t("drawing.sd", sd=basis.barrier.nominal_sd_m))
        yield Layer("barrier", ", ".join(filter(None, barrier)), basis.barrier_mm)
    if basis.has_protective_layer:
        yield Layer("protective", named("protective_layer_material"), section.protective_layer_mm)
    if basis.jacket.kind != "none":
        yield Layer("jacket", named("jacket_material"), section.jacket_mm)


def _uncounted(layers: Sequence[Layer], t: Words) -> str:
    outer = (layer for layer in layers if layer.kind in ("protective", "jacket"))
    names = [t(f"drawing.layer.{layer.kind}") for layer in outer if not layer.thickness_mm]
    return t("site.uncounted", layers=names) if names else ""


def _build_up(layers: Sequence[Layer], shells: Sequence[Shell], t: Words) -> str:
    parts = []
    for layer in layers:
        if layer.kind == "insulation":
            parts += [t(f"site.shell.{one.form}", mm=one.thickness_mm) for one in shells]
        else:
            parts.append(t(f"drawing.layer.{layer.kind}"))
    return "\u00a0› ".join(parts)


def _counted(fittings: Mapping[str, int], t: Words) -> list[str]:
    return [t(f"site.count.{name}", n=fittings[name]) for name in FITTINGS if fittings.get(name)]


def _length_m(sized: SizedPipe) -> Decimal:
    return quantities(sized.pipe).get("vertical" if sized.pipe.vertical else "horizontal", _NONE)


def _size_label(sized: SizedPipe, t: Words) -> str:
    diameter = t("size.diameter", diameter=sized.outer_diameter_mm)
    return f"{t.value(sized.size_label)}, {diameter}" if sized.pipe.dn else diameter


def _pipe_entry(
    sized: SizedPipe, row: int, basis: Basis, layers: Sequence[Layer], t: Words
) -> Entry:
    pipe, thickness_mm = sized.pipe, sized.thickness_mm
    fittings = {name: getattr(pipe, name) for name in FITTINGS if getattr(pipe, name)}
    shells = pipe_shells(basis, sized.outer_diameter_mm, thickness_mm) if thickness_mm else ()
    causes = (notice.message for notice in sized.notices if notice.level == "blocking")
    return Entry(
        tag=pipe.tag or t("tender.row", row=str(row)),
        size=_size_label(sized, t),
        quantity=_length_m(sized),
        unit="m",
        fittings=fittings,
        vertical=pipe.vertical,
        remark=", ".join([t("site.vertical")] * pipe.vertical + _counted(fittings, t)),
        shells=shells,
        build_up=_build_up(layers, shells, t) if shells else "",
        finished_mm=sized.finished_diameter_mm if shells else None,
        problem="" if shells else t.value(next(causes, sized.why)),
    )


def _item_entry(sized: SizedItem, basis: Basis, layers: Sequence[Layer], t: Words) -> Entry:
    tag, size = t.value(sized.label), t.value(sized.size_label)
    if sized.thickness_mm is None:
        return Entry(tag, size, _NONE, "m2", {}, "", problem=t.value(sized.cause))
    shells, given = _boards(basis, sized.thickness_mm), sized.item.dimensions
    finished = {k: math.ceil(v + 2 * sized.build_up_mm) for k, v in given.items() if "_mm" in k}
    return Entry(
        tag=tag,
        size=size,
        quantity=Decimal(str(round(sized.area_m2, 6))),
        unit="m2",
        fittings={},
        remark=t("site.finished_duct", **finished) if "width_mm" in finished else "",
        shells=shells,
        build_up=_build_up(layers, shells, t),
        finished_mm=finished.get("outer_diameter_mm"),
    )


def _title(section: Section) -> str:
    """Its plant and its name, without the room that it stands under."""
    name = section.name.removesuffix(f", {section.room}")
    return name if section.system in name else f"{section.system}, {name}"


def _run(member: SizedSection, system: SiteSystem, t: Words) -> Run:
    basis, section, layers = member.basis, member.section, system.layers
    entries = [_pipe_entry(p, row, basis, layers, t) for row, p in enumerate(member.pipes, 1)]
    entries += [_item_entry(item, basis, layers, t) for item in member.items]
    detail = [t("site.system", number=system.number, title=system.title)]
    detail.append(t("site.medium", c=section.medium_c))
    if section.support_spacing_m and member.pipes:
        detail.append(t("site.supports", m=section.support_spacing_m))
    room = section.room or t("site.no_room")
    return Run(room, system.number, _title(section), " · ".join(detail), tuple(entries))


def _orders(members: Sequence[SizedSection]) -> Iterator[Order]:
    lengths_m: dict[Shell, Decimal] = defaultdict(Decimal)
    boards_m2: dict[Shell, float] = defaultdict(float)
    for member in members:
        for pipe in member.pipes:
            if pipe.thickness_mm and (length_m := _length_m(pipe)):
                for shell in pipe_shells(member.basis, pipe.outer_diameter_mm, pipe.thickness_mm):
                    lengths_m[shell] += length_m
        for item in member.items:
            for board in _boards(member.basis, item.thickness_mm) if item.thickness_mm else ():
                boards_m2[board] += item.area_m2
    for shell in sorted(lengths_m, key=lambda one: (one.inner_mm, one.thickness_mm)):
        girth_m = math.pi * ((shell.inner_mm or 0) + 2 * shell.thickness_mm) / 1000
        area_m2 = _up(girth_m * float(lengths_m[shell])) if shell.form == "sheet" else None
        yield Order(shell, lengths_m[shell], area_m2)
    yield from (Order(board, None, _up(boards_m2[board])) for board in sorted(boards_m2))


def _up(area_m2: float) -> float:
    return math.ceil(round(10 * area_m2, 6)) / 10


def _sizes(
    basis: Basis, members: Mapping[int, SizedSection], clearance_mm: float, t: Words
) -> Iterator[PipeSize]:
    """The fittings are the tender's, which also counts supports from a spacing."""
    pipes = {n: [p for p in one.pipes if p.thickness_mm] for n, one in members.items()}
    spacings_m = {n: one.section.support_spacing_m for n, one in members.items()}
    counts: dict[object, dict[str, int]] = defaultdict(dict)
    for position in positions("", "", basis, pipes, {}, {}, t, spacings_m):
        if (size := position.size) and position.unit == "piece":
            counts[size.outer_diameter_mm, size.thickness_mm][position.kind] = int(
                position.quantity
            )
    equal: dict[tuple[float, float], list[SizedPipe]] = defaultdict(list)
    for sized in (pipe for listed in pipes.values() for pipe in listed):
        equal[sized.outer_diameter_mm, sized.thickness_mm or 0].append(sized)
    for (diameter_mm, thickness_mm), alike in sorted(equal.items()):
        finished_mm = max(sized.finished_diameter_mm or 0 for sized in alike)
        yield PipeSize(
            label=_size_label(next((one for one in alike if one.pipe.dn), alike[0]), t),
            thickness_mm=basis.material.wall_mm(thickness_mm, diameter_mm),
            finished_mm=finished_mm,
            to_wall_mm=to_wall_mm(finished_mm, clearance_mm),
            between_axes_mm=between_axes_mm(finished_mm, finished_mm, clearance_mm),
            length_m=sum(map(_length_m, alike), _NONE),
            fittings=", ".join(_counted(counts[diameter_mm, thickness_mm], t)),
        )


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
    groups = _groups(sized, specifications, document)
    identities = system_identities([g.traits for g in groups], [r.snapshot for r in revisions])
    numbered = sorted(zip(identities, groups, strict=True), key=lambda pair: int(pair[0].number))
    if sections:
        sized = replace(
            sized, sections=tuple(s for s in sized.sections if s.section.id in sections)
        )
        for group in groups:
            group.sections = {n: s for n, s in group.sections.items() if s.section.id in sections}
        numbered = [(identity, group) for identity, group in numbered if group.sections]
    systems: list[SiteSystem] = []
    runs: dict[int, Run] = {}
    for (number, _), group in numbered:
        basis, members = group.basis, list(group.sections.values())
        specification = specifications.get(basis.section.id, Specification())
        layers = tuple(_layers(basis, specification, t))
        sample, sample_basis = _sample(members)
        system = SiteSystem(
            number=number,
            title=f"{material_name(basis, t)} – {t(f'place.{basis.section.place}')}",
            layers=layers,
            uncounted=_uncounted(layers, t),
            sample=sample,
            sample_basis=sample_basis,
            orders=tuple(_orders(members)),
            sizes=tuple(_sizes(basis, group.sections, project.clearance_mm, t)),
            open_count=_open_count(members),
        )
        systems.append(system)
        runs |= {n: _run(member, system, t) for n, member in group.sections.items()}
    state = _state(revisions, draft, t)
    last = {"name": revisions[-1].name, "date": revisions[-1].date} if revisions else {}
    edition = t(f"site.edition.{state}", **last)
    edition = t("site.extract", edition=edition) if sections else edition
    clauses = {one.number: _clauses(group, document) for one, group in numbered}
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
        length_m=sum((_length_m(pipe) for one in sized.sections for pipe in one.pipes), _NONE),
        area_m2=sized.area_m2,
    )
