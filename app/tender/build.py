"""From a sizing to its tender."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from app.sizing.section.items.results import SizedItem
from app.sizing.section.pipe_results import SizedPipe
from app.sizing.section.results import SizedProject, SizedSection
from app.sizing.section.step1_basis import Basis
from app.tender import description
from app.tender.areas import with_area_clauses
from app.tender.changes import changes
from app.tender.conditions import applicable, conditions
from app.tender.facts import system_facts
from app.tender.model import GENERAL, Block, Holds, System, Tender
from app.tender.numbering import Identity, Traits, numbered, system_identities
from app.tender.own_positions import OwnPositions, Placed, own_positions, own_problems
from app.tender.positions import positions, quantities
from app.tender.relevance import has_whole_form, relevant
from app.tender.revision import Revision, Snapshot, snapshot
from app.tender.specification import Specification, Terms, material_name, printed_terms, runs_cold
from app.tender.uses import section_use
from app.text.problems import InputError
from app.text.words import Message, Words, today, words

_LONGEST_TITLE_ADDITION = 40
_BUILD_FIELDS = (
    "material",
    "barrier",
    "jacket",
    "place",
    "supports",
    "jacket_screwed",
    "barrier_mm",
    "protective_layer_mm",
    "jacket_mm",
)


class TenderBlockedError(ValueError):
    """There is no tender until each of `problems` is mended."""

    def __init__(self, problems: tuple[InputError, ...]) -> None:
        super().__init__("\n".join(map(words("en").problem, problems)))
        self.problems = problems


@dataclass
class SystemGroup:
    """Sections with one and the same insulation system."""

    texts: dict[str, str]
    sections: dict[int, SizedSection] = field(default_factory=dict)
    """By their number in the project."""
    recipes: set[str] = field(default_factory=set)
    own: list[Placed] = field(default_factory=list)

    @cached_property
    def traits(self) -> Traits:
        marks = {_digest(member.section.name) for member in self.sections.values()}
        for sized in self.pipes:
            pipe = sized.pipe
            marks.add(_digest(pipe.tag or float(pipe.length_m), float(sized.outer_diameter_mm)))
        marks.update(_digest(s.item.tag or s.item.dimensions, s.item.shape) for s in self.items)
        return Traits(tuple(sorted(self.recipes)), tuple(sorted(marks)))

    @property
    def basis(self) -> Basis:
        """That of a section with a second layer, if there is one, since it knows every size."""
        return max((one.basis for one in self.sections.values()), key=lambda b: b.sizes_mm[-1])

    @property
    def cold(self) -> bool:
        return any(runs_cold(member.basis) for member in self.sections.values())

    @property
    def pipes(self) -> list[SizedPipe]:
        return [pipe for section in self.sections.values() for pipe in section.pipes]

    @property
    def items(self) -> list[SizedItem]:
        return [item for section in self.sections.values() for item in section.items]


def tender_problems(sized: SizedProject) -> tuple[InputError, ...]:
    """What blocks the tender. A problem with a pipe holds `section_id` and `pipe_id`."""
    if not (sized.pipe_count or sized.item_count):
        return (InputError("tender_no_pipes"),)
    return tuple(problem for section in sized.sections for problem in _problems(section))


def _problems(section: SizedSection) -> Iterator[InputError]:
    for row, sized in enumerate(section.pipes, 1):
        where = {
            "section": section.section.name,
            "section_id": section.section.id,
            "pipe": sized.pipe.tag or Message("tender.row", {"row": str(row)}),
            "pipe_id": sized.pipe.id,
            "size": sized.size_label,
        }
        if sized.chosen is None:
            causes = (notice.message for notice in sized.notices if notice.level == "blocking")
            cause = next(causes, sized.why)
            yield InputError("tender_no_thickness", "thickness_mm", cause=cause, **where)
        if not quantities(sized.pipe):
            yield InputError("tender_no_quantity", "length_m", **where)
    for item in section.items:
        if item.thickness_mm is None:
            yield InputError(
                "tender_item_no_thickness",
                "set_thickness_mm",
                section=section.section.name,
                section_id=section.section.id,
                item=item.label,
                size=item.size_label,
                cause=item.cause,
            )


def build_tender(
    sized: SizedProject,
    specifications: Mapping[str, Specification],
    terms: Terms,
    revisions: Sequence[Revision] = (),
    own: OwnPositions | None = None,
) -> Tender:
    """The draft that follows `revisions`. `specifications` go by section id and may be missing.

    Raises `TenderBlockedError`.
    """
    if problems := tender_problems(sized) + own_problems(own or {}):
        raise TenderBlockedError(problems)
    project = sized.project
    t = words(project.language, project.country)
    issued = [revision.snapshot for revision in revisions]
    terms = printed_terms(terms, t, issued[-1].terms if issued else None)
    groups = system_groups(sized, specifications, t)
    general = _place(own or {}, sized, groups)
    traits = [group.traits for group in groups] + [Traits((GENERAL,), ())] * bool(general)
    identities = system_identities(traits, issued)
    last = [_general(identities.pop(), general, issued, t)] if general else []
    ordered = sorted(zip(identities, groups, strict=True), key=lambda pair: int(pair[0].number))
    first_seen: dict[Block, str] = {}
    clauses = {one.number: group_clauses(group, t) for one, group in ordered}
    tender = Tender(
        project=project,
        terms=terms,
        date=project.document_date or today(),
        holds=holds(sized),
        conditions=conditions(clauses, terms, t),
        systems=_told_apart([_system(one, group, first_seen, issued, t) for one, group in ordered]),
    )
    facts = {
        one.number: system_facts(
            group.basis, list(group.sections.values()), specifications, clauses[one.number]
        )
        for one, group in ordered
    }
    described = (replace(system, facts=facts[system.number]) for system in tender.systems)
    tender = replace(tender, systems=(*described, *last))
    if not issued:
        return tender
    found = changes(issued[-1], snapshot(tender), t)
    return replace(tender, changes=found, previous=revisions[-1].name)


def group_clauses(group: SystemGroup, t: Words) -> dict[str, dict[str, bool]]:
    members = (one for one in group.sections.values() if one.section.support_spacing_m)
    spaced = {sized.pipe.id for one in members for sized in one.pipes}
    basis, cold = group.basis, group.cold
    found = applicable(basis, group.pipes, cold, spaced, has_whole_form(basis, cold, t))
    return with_area_clauses(found, group.items)


def _place(own: OwnPositions, sized: SizedProject, groups: Sequence[SystemGroup]) -> list[Placed]:
    """Hands each system its sections' own positions, and returns those without a system."""
    general = [Placed(one) for one in own.get(sized.project.id, ()) if not one.blank]
    lists = {number: group.own for group in groups for number in group.sections}
    for number, member in enumerate(sized.sections, 1):
        begun = (one for one in own.get(member.section.id, ()) if not one.blank)
        lists.get(number, general).extend(Placed(p, number, member.section.name) for p in begun)
    return general


def _general(
    identity: Identity, placed: Sequence[Placed], issued: Sequence[Snapshot], t: Words
) -> System:
    number, key = identity
    listed = numbered(number, tuple(own_positions(key, placed, t)), issued)
    return System(number, key, t("own.general"), "", (), (), listed, recipes=(GENERAL,))


def holds(sized: SizedProject) -> Holds:
    bases = [member.basis for member in sized.sections if member.pipes or member.items]
    if not any(basis.is_warm or basis.section.changes_over for basis in bases):
        return "cold"
    return "both" if any(map(runs_cold, bases)) else "warm"


def with_sections(title: str, section_names: Iterable[str]) -> str:
    """For a system whose title another one has too."""
    names = ", ".join(section_names)
    if len(names) > _LONGEST_TITLE_ADDITION:
        names = names[:_LONGEST_TITLE_ADDITION].rstrip(", ") + "…"
    return f"{title} ({names})"


def _told_apart(systems: Sequence[System]) -> tuple[System, ...]:
    """Systems of one material in one kind of place are also named after their sections."""
    titles = Counter(system.title for system in systems)

    def named(system: System) -> System:
        return replace(system, title=with_sections(system.title, (one.name for one in system.uses)))

    return tuple(named(system) if titles[system.title] > 1 else system for system in systems)


def _digest(*values: object) -> str:
    return hashlib.sha256(repr(values).encode()).hexdigest()[:12]


def _recipe(member: SizedSection, specification: Specification) -> str:
    section, basis = member.section, member.basis
    build = [getattr(section, name) for name in _BUILD_FIELDS]
    derived = (
        basis.barrier.nominal_sd_m,
        basis.bedding_mm,
        basis.has_protective_layer,
        section.explosive,
    )
    texts = specification.model_dump_json(exclude_defaults=True)
    return _digest(build, [float(value or 0) for value in derived], texts)


def system_groups(
    sized: SizedProject, specifications: Mapping[str, Specification], t: Words
) -> list[SystemGroup]:
    """Systems are equal where they are described alike. Climate and medium play no part."""
    groups: dict[object, SystemGroup] = {}
    for number, member in enumerate(sized.sections, 1):
        if not (member.pipes or member.items):
            continue
        basis, specification = member.basis, specifications.get(member.section.id, Specification())
        texts = description.filled(specification, basis, t)
        identity = (
            description.blocks(basis, texts, (), t),
            basis.has_protective_layer,
            basis.section.explosive,
            basis.section.two_layers and basis.material.family == "pir",
        )
        group = groups.setdefault(identity, SystemGroup(texts))
        group.sections[number] = member
        group.recipes.add(_recipe(member, specification))
    return list(groups.values())


def _build_up(group: SystemGroup, t: Words) -> str:
    basis = group.basis
    has_jacket = basis.jacket.kind != "none"
    jacket = group.texts["jacket_material"] if has_jacket else t("jacket_kind.none")
    if basis.barrier.kind != "none":
        return f"{t('tender.build_up.barrier', sd=basis.barrier.nominal_sd_m)}, {jacket}"
    if has_whole_form(basis, group.cold, t):
        return f"{t('tender.build_up.no_barrier')}, {jacket}"
    return t("tender.build_up.jacket", jacket=jacket) if has_jacket else t("tender.build_up.bare")


def _system(
    identity: Identity,
    group: SystemGroup,
    first_seen: dict[Block, str],
    issued: Sequence[Snapshot],
    t: Words,
) -> System:
    number, key = identity
    basis, pipes = group.basis, group.pipes
    blocks = []
    whole = description.blocks(basis, group.texts, pipes, t, group.items)
    limits = any(one.section.surface_limit_c is not None for one in group.sections.values())
    for block in relevant(whole, basis, group.cold, group.texts, t, limits):
        first = first_seen.setdefault(block, number)
        refers = first != number and len(block.items) > 1
        blocks.append(replace(block, same_as=first) if refers else block)
    services = Counter(description.lines(group.texts["further_services"]) * len(group.sections))
    by_section = {n: section.pipes for n, section in group.sections.items()}
    spacings_m = {n: one.section.support_spacing_m for n, one in group.sections.items()}
    items = {n: section.items for n, section in group.sections.items()}
    return System(
        number=number,
        key=key,
        title=f"{material_name(basis, t)} – {t(f'place.{basis.section.place}')}",
        build_up=_build_up(group, t),
        uses=tuple(section_use(n, section, t) for n, section in group.sections.items()),
        blocks=tuple(blocks),
        positions=numbered(
            number,
            (
                *positions(number, key, basis, by_section, items, services, t, spacings_m),
                *own_positions(key, group.own, t),
            ),
            issued,
        ),
        recipes=group.traits.recipes,
        marks=group.traits.marks,
    )
