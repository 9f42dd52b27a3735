"""A section as a chapter of the proof, and its pipes in cases that share one calculation."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from app.catalog.tables import LOWEST_PRINTED_C
from app.sizing.section.pipe_results import Option, SizedPipe
from app.sizing.section.results import SizedSection
from app.text.words import Words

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
        if option.wet_hours is not None:
            return t.number(option.wet_hours)
        if option.lowest_medium_c < LOWEST_PRINTED_C <= self.sized.section.medium_c:
            return f"<\u00a0{t.number(LOWEST_PRINTED_C)}"
        return t.number(option.lowest_medium_c)


def chapter_of(number: int, sized: SizedSection) -> Chapter:
    groups: dict[tuple[int, float, bool], list[SizedPipe]] = {}
    for pipe in sized.pipes:
        key = pipe.sizing.row, pipe.thickness_mm or 0, pipe.governed_by == "planner"
        groups.setdefault(key, []).append(pipe)
    cases = (
        Case(f"{number}.{index}", tuple(groups[key])) for index, key in enumerate(sorted(groups), 1)
    )
    return Chapter(number, sized, tuple(cases))


def some_names(pipes: Sequence[SizedPipe], t: Words) -> str:
    """The first few, and how many more there are."""
    names = list(dict.fromkeys(sized.pipe.tag or t.value(sized.size_label) for sized in pipes))
    shown, more = names[:_MOST_NAMED_PIPES], len(names) - _MOST_NAMED_PIPES
    return t("proof.and_more", names=shown, more=more) if more > 0 else t.value(shown)
