"""The result that stays in view beside a form."""

from dataclasses import dataclass

from markupsafe import Markup

from app.documents.drawings import cross_section
from app.sizing.section.pipe_results import SizedPipe
from app.sizing.section.results import SizedSection
from app.text.words import Words

MOST_SIZES = 30


@dataclass(frozen=True)
class Panel:
    sized: SizedSection
    shown: SizedPipe | None
    drawing: Markup | None
    groups: list[list[SizedPipe]]
    """The pipes by diameter and thickness; the first `MOST_SIZES` of them."""


def result_panel(sized: SizedSection, shown_id: str, t: Words) -> Panel:
    shown = next((p for p in sized.pipes if p.pipe.id == shown_id), None)
    shown = shown or next(iter(sized.pipes), None)
    groups: dict[tuple[float, float | None], list[SizedPipe]] = {}
    for pipe in sized.pipes:
        groups.setdefault((pipe.outer_diameter_mm, pipe.thickness_mm), []).append(pipe)
    drawing = cross_section(sized.basis, shown, t) if shown else None
    return Panel(sized, shown, drawing, list(groups.values())[:MOST_SIZES])


def pipe_tags(pipes: list[SizedPipe] | tuple[SizedPipe, ...], t: Words, most: int = 3) -> str:
    """A short list that names some pipes, by tag or else by size."""
    names = list(dict.fromkeys(p.pipe.tag or t.value(p.size_label) for p in pipes))
    listed = ", ".join(names[:most])
    return t("pipes.and_more", tags=listed, n=len(names) - most) if names[most:] else listed
