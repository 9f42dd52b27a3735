"""The proof (Bemessungsnachweis): inputs, worked steps, drawings and notices of a project."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import chain

from app import __version__
from app.documents.drawings import cost_curves, cross_section
from app.documents.letterhead import Letterhead
from app.documents.pdf.render import render_pdf
from app.documents.proof import lines
from app.documents.proof.chapters import Case, Chapter, chapter_of, some_names
from app.documents.proof.concise import concise_proof
from app.documents.proof.inputs import section_inputs
from app.documents.templating import render
from app.sizing.explanation.pipe import climate_steps, pipe_steps
from app.sizing.section.energy_rules import rule_texts
from app.sizing.section.results import SizedProject, SizedSection
from app.text.words import Words, today, words

__all__ = ["Case", "Chapter", "proof_html", "proof_pdf"]

_FIRST_SECTION_CHAPTER = 3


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


def _topics(parts: Sequence[SizedSection]) -> list[str]:
    """The paragraphs of the method that these sections use."""
    cold = [part for part in parts if not part.basis.is_warm]
    by_guide = any(not (part.basis.by_heat_balance or part.basis.year) for part in cold)
    used = {
        "rule": True,
        "condensation": by_guide,
        "elastomer": any(part.basis.by_heat_balance for part in cold),
        "year": any(part.basis.year for part in cold),
        "moisture": bool(cold),
        "tables": by_guide,
        "cold": any(part.grid.cold_protection for part in cold),
        "economics": any(sizing.economics for part in parts for sizing in part.sizings),
        "floors": any(part.requirements for part in parts),
        "gain": True,
        "origin": True,
        "checking": True,
    }
    return [topic for topic, is_used in used.items() if is_used]


def _sources(parts: Sequence[SizedSection]) -> list[str]:
    materials = [part.basis.material for part in parts]
    curves = [c for one in materials for c in (one.conductivity, one.two_layer_conductivity) if c]
    cited = {
        "guide": True,
        "leitfaden": True,
        "pipe_walls": True,
        "stoerkmann": "elastomer" in _topics(parts),
        "zeitler": any(curve.lambda_0_w_mk is None for curve in curves),
    }
    return [source for source, is_cited in cited.items() if is_cited]


def proof_html(
    sized: SizedProject, edition: str = "", *, full: bool = False, sections: Collection[str] = ()
) -> str:
    """In the project's document language and country.

    `full` works every diameter through. `sections`, a choice of ids, makes an extract whose
    chapters keep their numbers.
    """
    project, section_count = sized.project, len(sized.sections)
    t = words(project.language, project.country)
    chapters = [
        chapter_of(number, part)
        for number, part in enumerate(sized.sections, _FIRST_SECTION_CHAPTER)
        if not sections or part.section.id in sections
    ]
    sized = replace(sized, sections=tuple(chapter.sized for chapter in chapters))
    is_extract = len(chapters) < section_count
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
            concise=None if full else concise_proof(chapters, t),
            extract=t("proof.extract", n=len(chapters), all=section_count) if is_extract else "",
            incomplete=_incomplete(sized, t),
            names=lambda pipes: some_names(pipes, t),
            input_rows=lambda part: chain(*section_inputs(part, t)),
            lines=lines,
            topics=_topics(sized.sections),
            sources=_sources(sized.sections),
            climate_steps=climate_steps,
            rule_texts=rule_texts,
            has_cold=any(not part.basis.is_warm for part in sized.sections),
            has_warm=any(part.basis.is_warm for part in sized.sections),
            pipe_steps=pipe_steps,
            cross_section=cross_section,
            cost_curves=cost_curves,
        )
    )


def proof_pdf(
    sized: SizedProject,
    *,
    letterhead: Letterhead | None = None,
    full: bool = False,
    sections: Collection[str] = (),
) -> bytes:
    """Raises `RenderError` where no PDF can be made."""
    return render_pdf(proof_html(sized, full=full, sections=sections), letterhead=letterhead)
