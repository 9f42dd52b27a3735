"""Numbers that outlast a revision: what was issued keeps its own, and none is given twice."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import chain, count, groupby, islice
from typing import NamedTuple

from app.tender.model import Position
from app.tender.revision import IssuedSystem, Snapshot

_STEP = 10
_DIGITS = 4


class Traits(NamedTuple):
    """What a system is recognised by: see `System.recipes` and `System.marks`."""

    recipes: tuple[str, ...]
    marks: tuple[str, ...]


class Identity(NamedTuple):
    number: str
    key: str


def _successions(
    systems: Sequence[Traits], before: Sequence[IssuedSystem]
) -> dict[int, IssuedSystem]:
    """A system that splits lives on in the part that is built as before, or else the larger."""
    pairs = []
    for index, traits in enumerate(systems):
        recipes, marks = set(traits.recipes), set(traits.marks)
        for old in before:
            alike, shared = not recipes.isdisjoint(old.recipes), len(marks.intersection(old.marks))
            if alike or shared:
                pairs.append(((not (alike and shared), -shared, old.number, traits), index, old))
    found: dict[int, IssuedSystem] = {}
    taken: set[str] = set()
    for _, index, old in sorted(pairs, key=lambda pair: pair[0]):
        if index not in found and old.number not in taken:
            found[index] = old
            taken.add(old.number)
    return found


def system_identities(systems: Sequence[Traits], issued: Sequence[Snapshot]) -> list[Identity]:
    """One for each of `systems`, in their order."""
    kept = _successions(systems, issued[-1].systems if issued else ())
    earlier = [system for one in issued for system in one.systems]
    digits = len(earlier[0].number) if earlier else max(2, len(str(len(systems))))
    fresh = count(max((int(system.number) for system in earlier), default=0) + 1)
    keys = {system.key for system in earlier}
    found = []
    for index, traits in enumerate(systems):
        if index in kept:
            found.append(Identity(kept[index].number, kept[index].key))
            continue
        number, key = f"{next(fresh):0{digits}}", traits.recipes[0]
        found.append(Identity(number, f"{key}+{number}" if key in keys else key))
        keys.add(key)
    return found


def _own(number: str) -> int:
    return int(number.partition(".")[2])


def _free(
    wanted: int, after: int, live: Collection[int], used: Collection[int], limit: int
) -> list[int]:
    """In the gap behind `after` if all fit; else at the end; else wherever there is room."""
    following = min((number for number in live if number > after), default=after)
    gap = [number for number in range(after + 1, following) if number not in used]
    if len(gap) >= wanted:
        return gap[:wanted]
    last = max(used)
    tens = range(last - last % _STEP + _STEP, limit, _STEP)
    if len(tens) >= wanted:
        return list(tens[:wanted])
    anywhere = chain(range(last + 1, limit), range(1, last), count(max(limit, last + 1)))
    return list(islice((number for number in anywhere if number not in used), wanted))


def numbered(
    system: str, positions: Sequence[Position], issued: Sequence[Snapshot]
) -> tuple[Position, ...]:
    """A system's positions with their numbers, ascending."""
    earlier = [old for one in issued for old in one.systems if old.number == system]
    if earlier:
        digits = len(earlier[0].positions[0].number.partition(".")[2])
        numbers = list(_carried(positions, earlier, 10**digits))
    else:
        # Steps of ten leave room for later insertions, while four digits allow it.
        step = _STEP if len(positions) * _STEP < 10**_DIGITS else 1
        digits = max(_DIGITS, len(str(len(positions))))
        numbers = [step * place for place in range(1, len(positions) + 1)]
    pairs = sorted(zip(numbers, positions, strict=True), key=lambda pair: pair[0])
    return tuple(replace(p, number=f"{system}.{number:0{digits}}") for number, p in pairs)


def _carried(
    positions: Sequence[Position], earlier: Sequence[IssuedSystem], limit: int
) -> Iterator[int]:
    known = {position.key: _own(position.number) for position in earlier[-1].positions}
    used = {_own(position.number) for old in earlier for position in old.positions}
    live = {known[position.key] for position in positions if position.key in known}
    after = 0
    for is_known, group in groupby(positions, lambda position: position.key in known):
        run = list(group)
        if is_known:
            numbers = [known[position.key] for position in run]
        else:
            numbers = _free(len(run), after, live, used, limit)
        used.update(numbers)
        live.update(numbers)
        after = numbers[-1]
        yield from numbers
