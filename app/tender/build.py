"""From a sizing to its tender."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from app.sizing.basis import Basis
from app.sizing.results import SizedPipe, SizedProject, SizedSection
from app.tender import description
from app.tender.conditions import applicable, conditions
from app.tender.model import Block, System, Tender, Use
from app.tender.positions import positions, quantities
from app.tender.specification import Specification, Terms
from app.text.problems import InputError
from app.text.words import Message, Words, today, words

# How a thickness was found belongs in the proof. Every other warning reaches the bidder.
_SIZING_ONLY = frozenset(
    {
        "beyond_table_diameter",
        "beyond_table_difference",
        "cold_protection_unmet",
        "economics_not_cooled",
        "high_altitude",
        "optimum_at_edge",
        "prices_missing",
        "set_thickness_ignored",
    }
)
_MOST_PIPES_NAMED = 12


class TenderBlockedError(ValueError):
    """There is no tender until each of `problems` is mended."""

    def __init__(self, problems: tuple[InputError, ...]) -> None:
        super().__init__("\n".join(map(words("en").problem, problems)))
        self.problems = problems


@dataclass
class _Group:
    """Sections with one and the same insulation system."""

    key: str
    texts: dict[str, str]
    sections: dict[int, SizedSection] = field(default_factory=dict)
    """By their number in the project."""

    @property
    def basis(self) -> Basis:
        return next(iter(self.sections.values())).basis

    @property
    def pipes(self) -> list[SizedPipe]:
        return [pipe for section in self.sections.values() for pipe in section.pipes]


def tender_problems(sized: SizedProject) -> tuple[InputError, ...]:
    """What blocks the tender. A problem with a pipe holds `section_id` and `pipe_id`."""
    if not sized.pipe_count:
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


def build_tender(
    sized: SizedProject, specifications: Mapping[str, Specification], terms: Terms
) -> Tender:
    """`specifications` go by section id and may be missing. Raises `TenderBlockedError`."""
    if problems := tender_problems(sized):
        raise TenderBlockedError(problems)
    project = sized.project
    t = words(project.language, project.country)
    groups = _groups(sized, specifications, t)
    digits = max(2, len(str(len(groups))))
    numbered = {f"{count:0{digits}}": group for count, group in enumerate(groups, 1)}
    first_seen: dict[Block, str] = {}
    clauses = {n: applicable(g.basis, g.pipes) for n, g in numbered.items()}
    return Tender(
        project=project,
        terms=terms,
        date=project.document_date or today(),
        conditions=conditions(clauses, terms, t),
        systems=tuple(_system(n, group, first_seen, t) for n, group in numbered.items()),
    )


def _groups(
    sized: SizedProject, specifications: Mapping[str, Specification], t: Words
) -> list[_Group]:
    """Systems are equal where they are described alike. Climate and medium play no part."""
    groups: dict[object, _Group] = {}
    keys: set[str] = set()
    for number, member in enumerate(sized.sections, 1):
        if not member.pipes:
            continue
        section, basis = member.section, member.basis
        texts = description.filled(specifications.get(section.id, Specification()), basis, t)
        identity = (description.blocks(basis, texts, (), t), basis.has_protective_layer)
        if identity not in groups:
            key = "+".join((section.material, section.barrier, section.jacket, section.place))
            groups[identity] = _Group(f"{key}+{section.id}" if key in keys else key, texts)
            keys.add(key)
        groups[identity].sections[number] = member
    return list(groups.values())


def _system(number: str, group: _Group, first_seen: dict[Block, str], t: Words) -> System:
    basis, pipes = group.basis, group.pipes
    blocks = []
    for block in description.blocks(basis, group.texts, pipes, t):
        first = first_seen.setdefault(block, number)
        refers = first != number and len(block.items) > 1
        blocks.append(replace(block, same_as=first) if refers else block)
    services = Counter(description.lines(group.texts["further_services"]) * len(group.sections))
    by_section = {n: section.pipes for n, section in group.sections.items()}
    barrier = t("tender.build_up.barrier", sd=basis.barrier.nominal_sd_m)
    layers = (
        barrier if basis.barrier.kind != "none" else t("tender.build_up.no_barrier"),
        group.texts["jacket_material"] if basis.jacket.kind != "none" else t("jacket_kind.none"),
    )
    return System(
        number=number,
        key=group.key,
        title=f"{t.name(basis.material.name)} – {t(f'place.{basis.section.place}')}",
        build_up=", ".join(layers),
        uses=tuple(_use(n, section, t) for n, section in group.sections.items()),
        blocks=tuple(blocks),
        positions=positions(number, group.key, basis, by_section, services, t),
    )


def _use(number: int, member: SizedSection, t: Words) -> Use:
    section = member.section
    design = t(
        "tender.use",
        medium=section.medium_c,
        air=section.ambient_c,
        rh=section.rh_percent,
        years=section.service_life_years,
    )
    return Use(section.id, number, section.name, design, tuple(_warnings(member, t)))


def _warnings(section: SizedSection, t: Words) -> Iterator[str]:
    for notice, pipes in section.findings:
        if notice.level == "info" or notice.code in _SIZING_ONLY:
            continue
        for_bidder = f"tender.notice.{notice.code}"
        text = t(for_bidder, **notice.values) if t.has(for_bidder) else t.value(notice.message)
        names = list(dict.fromkeys(p.pipe.tag or t.value(p.size_label) for p in pipes))
        if len(names) > _MOST_PIPES_NAMED:
            text = t("tender.concerns_many", text=text, n=len(pipes))
        elif names:
            text = t("tender.concerns", text=text, pipes=names)
        yield text
