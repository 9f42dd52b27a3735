"""The formulas that a project uses, each once and numbered, for the worked steps to refer to."""

from collections.abc import Hashable, Iterable
from functools import cached_property

from app.sizing.common.step import WorkedStep

_TOPICS = {
    "worked.part.climate": "step.1",
    "worked.part.protection": "step.2",
    "worked.elastomer.part.step": "step.2",
    "worked.part.cold_protection": "step.3",
    "worked.part.economics": "step.4",
    "worked.floors.part": "proof.formulas.floors",
    "worked.floors.own_part": "proof.formulas.floors",
    "worked.part.decision": "step.result",
    "worked.part.moisture": "step.result",
    "worked.part.heat_gain": "proof.formulas.flow",
    "worked.part.heat_loss": "proof.formulas.flow",
    "worked.item.part.flat": "item.title",
}
_ORDER = tuple(dict.fromkeys(_TOPICS.values()))
_OTHER = "step.result"


def _identity(step: WorkedStep) -> Hashable:
    return step.symbol, step.expression, step.title.key


class Formulas:
    """Add all steps first, then ask for topics and numbers."""

    def __init__(self) -> None:
        self._found: dict[Hashable, tuple[str, WorkedStep]] = {}
        self._cited_apart: set[Hashable] = set()

    def add(self, steps: Iterable[WorkedStep], topic: str = "") -> None:
        for step in steps:
            if step.expression:
                own = topic or _TOPICS.get(step.part.key, _OTHER)
                _, first = self._found.setdefault(_identity(step), (own, step))
                if first.clause != step.clause:
                    self._cited_apart.add(_identity(step))

    @cached_property
    def topics(self) -> dict[str, list[WorkedStep]]:
        """By the message of their heading. Variants of one formula stand together."""
        alike: dict[str, dict[Hashable, list[WorkedStep]]] = {topic: {} for topic in _ORDER}
        for topic, step in self._found.values():
            alike[topic].setdefault(step.symbol, []).append(step)
        return {
            topic: [step for variants in steps.values() for step in variants]
            for topic, steps in alike.items()
            if steps
        }

    @cached_property
    def _numbers(self) -> dict[Hashable, int]:
        steps = (step for steps in self.topics.values() for step in steps)
        return {_identity(step): number for number, step in enumerate(steps, 1)}

    def label(self, step: WorkedStep) -> str:
        """Empty for a step without a formula."""
        return f"F{self._numbers[_identity(step)]}" if step.expression else ""

    def has_clause(self, step: WorkedStep) -> bool:
        """Whether the clause stands with the formula, since all its uses cite the same."""
        return bool(step.expression) and _identity(step) not in self._cited_apart
