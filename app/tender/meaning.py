"""Telling a change of a system from a change of Kaltplan's wording.

Between revisions of one release, every text that differs is a change. Across releases it is one
only if the facts behind it differ too.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from app.tender.description import in_metres
from app.tender.first_wording import VOID, numbers
from app.tender.model import OWN, Fact, Facts, Item
from app.tender.revision import IssuedSystem
from app.tender.specification import without_example
from app.text.words import Words

# These items only list the sizes, which the positions report one by one.
_SIZE_LISTS = ("1.04", "1.05", "1.06")
_FIRE_INDICES = ("1.03", "2.04", "3.03")
# What a recipe does not cover: the catalogue's figures, and what follows from the pipes.
_FIGURES = ("1.01", "1.02", "1.09", "3.07", *_FIRE_INDICES)
_FIRE_CLASSES = ("1.03.1", "2.04.1", "3.03.1")
_RUNS = {"5.07": "horizontal", "5.08": "vertical"}
_PRINTED_TO = 0.00051


def facts_of(system: IssuedSystem) -> Facts:
    return system.facts or Facts()


def _differ(old: Mapping[str, Fact], new: Mapping[str, Fact]) -> bool:
    """In a fact that both have."""

    def same(a: Fact, b: Fact) -> bool:
        if isinstance(a, str) or isinstance(b, str):
            return a == b
        return math.isclose(a, b, abs_tol=_PRINTED_TO)

    return not all(same(old[name], new[name]) for name in old.keys() & new.keys())


@dataclass(frozen=True)
class Succession:
    """One system in two revisions, both written in the language of `t`."""

    old: IssuedSystem
    new: IssuedSystem
    same_release: bool
    t: Words

    @property
    def _rebuilt(self) -> bool:
        return set(self.old.recipes).isdisjoint(self.new.recipes)

    def _kinds_differ(self, *kinds: str) -> bool:
        """Whether one of these kinds of position, or else of any, has come or gone."""
        was, now = (
            {p.kind for p in one.positions if p.detail and p.kind != OWN}
            for one in (self.old, self.new)
        )
        return bool((was ^ now) & set(kinds) if kinds else was ^ now)

    @property
    def _resized(self) -> bool:
        was, now = ({p.price_key for p in one.positions} - {""} for one in (self.old, self.new))
        return was != now

    @property
    def _has_other_conductivity(self) -> bool:
        was, now = (
            [numbers(item.value or "", self.t) for item in one.items if item.number == "1.01"]
            for one in (self.old, self.new)
        )
        return was != now

    def moved_clauses(self) -> set[str]:
        """The codes of those that have begun or ceased to apply because the project changed."""
        old, new = facts_of(self.old), facts_of(self.new)
        moved = {
            code for code, holds in new.clauses.items() if old.clauses.get(code, holds) != holds
        }
        if self.same_release or self._rebuilt or _differ(old.pipework, new.pipework):
            return moved
        if old.items:
            return moved if _differ(old.items, new.items) else set()
        turned = any(
            _is_warm(was) != _is_warm(now)
            for was in old.uses
            for now in new.uses
            if was["name"] == now["name"]
        )
        if turned or self._kinds_differ():
            return moved
        if "plastic_pipes" in moved:
            return moved & {"plastic_pipes", "corrosion", "layers"}
        return moved & {"layers"}

    def changed_uses(self) -> tuple[list[str], list[str]]:
        """The texts of the new and of the dropped ones."""

        def lacking(one: IssuedSystem, other: IssuedSystem) -> Iterator[str]:
            for text, facts in zip(one.uses, facts_of(one).uses, strict=False):
                changed = all(_differ(facts, known) for known in facts_of(other).uses)
                if text not in other.uses and (self.same_release or changed):
                    yield text

        return list(lacking(self.new, self.old)), list(lacking(self.old, self.new))

    def changed_items(self) -> Iterator[tuple[Item | None, Item | None]]:
        before, after = ({item.number: item for item in one.items} for one in (self.old, self.new))
        for number in sorted((before | after).keys() - set(_SIZE_LISTS)):
            was, now = before.get(number), after.get(number)
            if was and now and self._say_the_same(was, now):
                if self.same_release and was.label != now.label:
                    yield from ((was, None), (None, now))
            elif not self.same_release and number not in facts_of(self.new).items:
                yield from self._further(was, now)
            elif self.same_release or self._is_meant(number, was, now):
                relabelled = self.same_release and was and now and was.label != now.label
                yield from ((was, None), (None, now)) if relabelled else [(was, now)]

    def _say_the_same(self, was: Item, now: Item) -> bool:
        is_height = now.label == self.t("tender.item.working_height")
        return now.value == (in_metres(was.value or "") if is_height else was.value)

    def _further(
        self, was: Item | None, now: Item | None
    ) -> Iterator[tuple[Item | None, Item | None]]:
        """Items without a fixed number: the planner's lines, and what the pipes add."""
        old, new = facts_of(self.old), facts_of(self.new)
        before, after = ({item.value for item in one.items} for one in (self.old, self.new))
        gone = was if was and was.value in old.own_lines and was.value not in after else None
        come = now if now and now.value in new.own_lines and now.value not in before else None
        item = now or was
        assert item is not None
        if gone or come:
            yield (was, now) if was and now and was.label == now.label else (gone, come)
        elif item.value in (*old.own_lines, *new.own_lines, *VOID):
            return
        elif item.number == "1.09":
            if self._is_meant("mu" if old.items else item.number, was, now):
                yield was, now
        elif old.items and (
            _differ(old.pipework, new.pipework) or self._is_meant("buried", was, now)
        ):
            yield was, now

    def _is_meant(self, number: str, was: Item | None, now: Item | None) -> bool:
        old, new = facts_of(self.old), facts_of(self.new)
        if old.items:
            return old.items.get(number, new.items[number]) != new.items[number]
        # A revision of 0.1.0 tells only that its recipe differs, not in what.
        if number in _RUNS:
            return self._kinds_differ(_RUNS[number])
        if number == "1.04.1":
            return False
        if was and now:
            if was.value and (plain := without_example(was.value)) != was.value:
                # An example is tendered under another name; its λ tells whether it is the same.
                return self._rebuilt and (
                    self._has_other_conductivity if number == "1.00" else plain != now.value
                )
            if self._rebuilt or number in _FIRE_CLASSES:
                return self._rebuilt or was.value not in VOID
            if number == "5.01":
                return self._resized
            figures = (numbers(one.value or "", self.t) for one in (was, now))
            return number in _FIGURES and next(figures) != next(figures)
        if not self._rebuilt or (was and number in _FIRE_INDICES and self.t.country != "CH"):
            return False
        return (was or now or Item("", "", None)).value not in (None, *VOID)


def _is_warm(use: Mapping[str, Fact]) -> bool:
    return float(use["medium_c"] or 0) > float(use["ambient_c"] or 0)
