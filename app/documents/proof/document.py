"""The proof (Bemessungsnachweis): inputs, worked steps, drawings and notices of a project."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from app import __version__
from app.catalog.legal import rule_name
from app.catalog.tables import LOWEST_PRINTED_C
from app.documents.drawings import cost_curves, cross_section
from app.documents.letterhead import Letterhead
from app.documents.pdf.render import render_pdf
from app.documents.proof.inputs import InputRow, chosen, input_rows, origin
from app.documents.templating import render
from app.sizing.explanation.pipe import climate_steps, pipe_steps
from app.sizing.section.energy_rules import rule_texts
from app.sizing.section.pipe_results import Option, SizedPipe
from app.sizing.section.results import SizedProject, SizedSection
from app.sizing.section.step2_protection import section_outside
from app.text.words import Words, today, words

_FIRST_SECTION_CHAPTER = 3
_MOST_NAMED_PIPES = 12
_MOST_COLUMNS = 14


@dataclass(frozen=True)
class Case:
    """The pipes of a section that share diameter and thickness, and so one calculation."""

    number: str
    pipes: tuple[SizedPipe, ...]

    @property
    def sample(self) -> SizedPipe:
        """A pipe that stands for all: every reason given, and only what they have in common."""
        pipes = [sized.pipe for sized in self.pipes]
        shared: dict[str, str | None] = {
            "reason": "; ".join(dict.fromkeys(p.reason for p in pipes))
        }
        if len({(pipe.series, pipe.dn) for pipe in pipes}) > 1:
            shared |= {"series": "", "dn": None}
        return replace(self.pipes[0], pipe=pipes[0].model_copy(update=shared))


@dataclass(frozen=True)
class Chapter:
    number: int
    sized: SizedSection
    cases: tuple[Case, ...]

    @property
    def rows(self) -> Iterator[tuple[SizedPipe, str]]:
        """Each pipe in the order entered, with the number of its case."""
        numbers = {id(pipe): case.number for case in self.cases for pipe in case.pipes}
        return ((pipe, numbers[id(pipe)]) for pipe in self.sized.pipes)

    @property
    def table_columns(self) -> list[slice]:
        """The sizes sold, in as many tables as the width of the page needs."""
        starts = range(0, len(self.sized.basis.sizes_mm), _MOST_COLUMNS)
        return [slice(start, start + _MOST_COLUMNS) for start in starts]

    def cell(self, option: Option, t: Words) -> str:
        """Beyond the guide's range a number is printed only if the medium lies there too."""
        if option.lowest_medium_c < LOWEST_PRINTED_C <= self.sized.section.medium_c:
            return f"<\u00a0{t.number(LOWEST_PRINTED_C)}"
        return t.number(option.lowest_medium_c)


def _chapter(number: int, sized: SizedSection) -> Chapter:
    groups: dict[tuple[int, float, bool], list[SizedPipe]] = {}
    for pipe in sized.pipes:
        key = pipe.sizing.row, pipe.thickness_mm or 0, pipe.governed_by == "planner"
        groups.setdefault(key, []).append(pipe)
    cases = (
        Case(f"{number}.{index}", tuple(groups[key])) for index, key in enumerate(sorted(groups), 1)
    )
    return Chapter(number, sized, tuple(cases))


def _names(pipes: Sequence[SizedPipe], t: Words) -> str:
    names = list(dict.fromkeys(sized.pipe.tag or t.value(sized.size_label) for sized in pipes))
    shown, more = names[:_MOST_NAMED_PIPES], len(names) - _MOST_NAMED_PIPES
    return t("proof.and_more", names=shown, more=more) if more > 0 else t.value(shown)


def _option_rows(sized: SizedSection, t: Words) -> Iterator[InputRow]:
    basis, section = sized.basis, sized.section
    if not basis.is_warm:
        yield chosen(section, "protection_method", t(f"option.protection_method.{sized.method}"), t)
    if basis.by_heat_balance:
        outside, material = section_outside(basis), basis.material
        yield chosen(section, "surface_rule", t(f"option.surface_rule.{outside.rule}"), t)
        yield chosen(section, "crowded", t.value(outside.crowded), t)
        tolerance = t("tender.mm", value=material.tolerance_mm)
        yield InputRow(t("field.tolerance_mm"), tolerance, "", material.source)
        if basis.is_screwed:
            yield chosen(section, "screw_depth_mm", t("tender.mm", value=basis.screw_depth_mm), t)
    if not basis.is_warm:
        yield chosen(section, "energy_rule", t(f"option.energy_rule.{basis.energy_rule}"), t)
    for requirement in sized.requirements:
        if not requirement.missing:
            source = origin(section, requirement.fields[0], t)
            yield InputRow(t.value(requirement.name), t.value(requirement.text), "", source)
    for season in basis.seasons:
        reason, rule = season.section.legal_waiver, season.section.legal_rule or season.usual_rule
        if reason and rule:
            text = t("proof.waived", rule=rule_name(rule, basis.catalog), reason=reason)
            yield InputRow(t("field.legal_rule"), text, "", t("proof.entered"))


def _incomplete(sized: SizedProject, t: Words) -> str:
    """The sentence that counts what has no thickness; empty if all has one."""
    pipes = sum(p.chosen is None for section in sized.sections for p in section.pipes)
    items = sum(i.thickness_mm is None for section in sized.sections for i in section.items)
    if not pipes and not items:
        return ""
    some_pipes, some_items = t("proof.some_pipes", pipes=pipes), t("proof.some_items", items=items)
    if pipes and items:
        parts = t("proof.pipes_and_items", pipes=some_pipes, items=some_items)
    else:
        parts = some_pipes if pipes else some_items
    return t("proof.incomplete", parts=parts, n=pipes + items)


def proof_html(sized: SizedProject, edition: str = "") -> str:
    """In the project's document language and country."""
    project = sized.project
    t = words(project.language, project.country)
    chapters = [_chapter(*each) for each in enumerate(sized.sections, _FIRST_SECTION_CHAPTER)]
    return str(
        render(
            "pdf/proof/document.html",
            t=t,
            project=project,
            title=t("proof.title"),
            date=project.document_date or today(),
            version=__version__,
            edition=edition,
            sized=sized,
            chapters=chapters,
            incomplete=_incomplete(sized, t),
            names=lambda pipes: _names(pipes, t),
            input_rows=lambda part, t: [*input_rows(part, t), *_option_rows(part, t)],
            by_heat_balance=any(part.basis.by_heat_balance for part in sized.sections),
            has_floors=any(part.requirements for part in sized.sections),
            climate_steps=climate_steps,
            rule_texts=rule_texts,
            has_cold=any(not part.basis.is_warm for part in sized.sections),
            has_warm=any(part.basis.is_warm for part in sized.sections),
            pipe_steps=pipe_steps,
            cross_section=cross_section,
            cost_curves=cost_curves,
        )
    )


def proof_pdf(sized: SizedProject, *, letterhead: Letterhead | None = None) -> bytes:
    """Raises `RenderError` where no PDF can be made."""
    return render_pdf(proof_html(sized), letterhead=letterhead)
