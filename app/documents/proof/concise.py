"""The default proof's chapters: what sections have in common is printed once."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from app.documents.proof.chapters import Case, Chapter
from app.documents.proof.columns import Row, column_groups
from app.documents.proof.formulas import Formulas
from app.documents.proof.inputs import Inputs, section_inputs
from app.documents.proof.table import Table, tables
from app.sizing.common.step import WorkedStep
from app.sizing.explanation.items import item_steps
from app.sizing.explanation.pipe import pipe_steps, worked_steps
from app.sizing.section.items.results import SizedItem
from app.sizing.section.pipe_results import SizedPipe
from app.sizing.section.results import SizedSection
from app.text.words import Words

_NAMES_A_PARAGRAPH = 150
"""The time to lay out a paragraph grows faster than its length."""
_NOT_CALCULATED = {"id", "name", "system", "room", "proposed"}


class Listed(NamedTuple):
    """Pipes of one size with the same result, and for a set thickness the same reason."""

    pipe: SizedPipe
    length_m: float
    names: tuple[str, ...]
    """All of them, in paragraphs."""


class Calculation(NamedTuple):
    """Of all sections with the same design conditions."""

    tables: list[Table]
    priced: list[SizedPipe]
    """One for each diameter that step 4 has prices for."""
    example: SizedPipe
    steps: tuple[WorkedStep, ...]
    shared_with: tuple[str, ...]
    """The numbers of the later chapters that refer to it."""


@dataclass(frozen=True)
class ConciseChapter:
    inputs: Inputs
    conditions_in: int
    """The number of the chapter that prints them, which may be this one."""
    system_in: int
    calculation_in: int | None
    """None without pipes."""
    calculation: Calculation | None
    """None where an earlier chapter has it."""
    listed: list[Listed]
    worked_items: list[tuple[SizedItem, tuple[WorkedStep, ...]]]
    """One of each shape."""


class ConciseProof(NamedTuple):
    chapters: dict[int, ConciseChapter]
    formulas: Formulas
    legend: list[str]
    """The messages that explain the tables' columns."""


def _design(sized: SizedSection) -> Hashable:
    """The sizes differ where one section needs a second layer and another does not."""
    return sized.section.model_dump_json(exclude=_NOT_CALCULATED), sized.basis.sizes_mm


def _paragraphs(pipes: Sequence[SizedPipe], t: Words) -> tuple[str, ...]:
    counts = Counter(one.pipe.tag for one in pipes)
    untagged = counts.pop("", 0)
    names = [tag if count == 1 else f"{tag} ({count}×)" for tag, count in counts.items()]
    names += [t("proof.untagged", n=untagged)] if untagged else []
    starts = range(0, len(names), _NAMES_A_PARAGRAPH)
    return tuple(", ".join(names[start : start + _NAMES_A_PARAGRAPH]) for start in starts)


def _listed(cases: Iterable[Case], t: Words) -> Iterator[Listed]:
    for case in cases:
        alike: dict[Hashable, list[SizedPipe]] = {}
        for one in case.pipes:
            reason = one.pipe.reason if one.governed_by == "planner" else ""
            alike.setdefault((one.pipe.dn, reason), []).append(one)
        for pipes in alike.values():
            yield Listed(pipes[0], sum(one.pipe.length_m for one in pipes), _paragraphs(pipes, t))


def _rows(chapters: Iterable[Chapter]) -> list[Row]:
    """A diameter has a further row for a set thickness, and for another bore under a floor."""
    rows: dict[Hashable, Row] = {}
    for chapter in chapters:
        for case in chapter.cases:
            pipe = case.sample
            bores = tuple(floor.bare for floor in pipe.sizing.floors)
            key = pipe.outer_diameter_mm, pipe.thickness_mm, pipe.pipe.dn, bores
            rows.setdefault(key, Row(chapter.sized, pipe))
    return sorted(rows.values(), key=lambda r: (r.pipe.outer_diameter_mm, r.pipe.thickness_mm or 0))


def _example(chapter: Chapter) -> SizedPipe:
    """The longest pipe among those that show the most of the method."""

    def merit(one: SizedPipe) -> tuple[bool, bool, bool, float]:
        is_priced, is_sized = one.sizing.economics is not None, one.governed_by != "planner"
        return one.chosen is not None, is_priced, is_sized, one.pipe.length_m

    return max(chapter.sized.pipes, key=merit)


def _calculation(
    chapters: Sequence[Chapter], formulas: Formulas, legend: list[str], t: Words
) -> Calculation:
    first, *later = chapters
    rows, example = _rows(chapters), _example(first)
    steps = worked_steps(first.sized, example)
    formulas.add(steps)
    for row in rows:
        formulas.add(pipe_steps(row.section, row.pipe))
    groups = column_groups(rows, t)
    legend += (c.legend for g in groups for c in g.columns if c.legend and c.legend not in legend)
    priced = {row.pipe.outer_diameter_mm: row.pipe for row in rows if row.sizing.economics}
    numbers = tuple(str(chapter.number) for chapter in later)
    return Calculation(tables(groups), list(priced.values()), example, steps, numbers)


def _worked_items(sized: SizedSection) -> list[tuple[SizedItem, tuple[WorkedStep, ...]]]:
    by_shape: dict[str, SizedItem] = {}
    for one in sorted(sized.items, key=lambda one: one.thickness_mm is None):
        if one.sizing:
            by_shape.setdefault(one.item.shape, one)
    return [(one, item_steps(one)) for one in by_shape.values()]


def concise_proof(chapters: Sequence[Chapter], t: Words) -> ConciseProof:
    proof = ConciseProof({}, Formulas(), [])
    designs: dict[Hashable, list[Chapter]] = {}
    for chapter in chapters:
        if chapter.cases:
            designs.setdefault(_design(chapter.sized), []).append(chapter)
    leads = {one.number: alike[0].number for alike in designs.values() for one in alike}
    calculations = {
        alike[0].number: _calculation(alike, proof.formulas, proof.legend, t)
        for alike in designs.values()
    }
    printed_in: dict[Hashable, int] = {}
    for chapter in chapters:
        number, inputs = chapter.number, section_inputs(chapter.sized, t)
        items = _worked_items(chapter.sized)
        for _, steps in items:
            proof.formulas.add(steps, "item.title")
        conditions = leads.get(number, number), inputs.conditions, inputs.rules
        proof.chapters[number] = ConciseChapter(
            inputs=inputs,
            conditions_in=printed_in.setdefault(conditions, number),
            system_in=printed_in.setdefault(inputs.system, number),
            calculation_in=leads.get(number),
            calculation=calculations.get(number),
            listed=list(_listed(chapter.cases, t)),
            worked_items=items,
        )
    return proof
