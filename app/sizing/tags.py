"""New tags in the planner's own pattern. Imports and models find a pipe by its tag."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

_NUMBERED = re.compile(r"(.{0,180}?)(?<!\d)(\d{1,9})([-_./]?[A-Za-z]{1,3}| [VR]L)?")
_BEFORE_A_SIZE = re.compile(r"(\bDN|\bNW|[Ø⌀]|\d ?[x×]) ?$", re.IGNORECASE)


class _Tag(NamedTuple):
    stem: str
    digits: str
    ending: str

    @classmethod
    def read(cls, tag: str) -> "_Tag":
        """A tag without a running number counts as the first: "Vorlauf" is "Vorlauf-1"."""
        match = _NUMBERED.fullmatch(tag)
        if match and not _BEFORE_A_SIZE.search(match[1]):
            return cls(match[1], match[2], match[3] or "")
        return cls(f"{tag[:179]}-", "1", "")

    def numbered(self, number: int) -> str:
        return f"{self.stem}{number:0{len(self.digits)}}{self.ending}"


def following_tags(tags: Sequence[str], taken: Iterable[str]) -> list[str]:
    """A free tag for each, counting on from the highest of its pattern. Empty ones stay empty.

    Gaps are not filled: a deleted pipe may live on in a list or a model. Tags that share a number
    share the new one.

    >>> following_tags(["K01-VL", "K01-RL", "K02-VL", "Speicher"], ["K07"])
    ['K08-VL', 'K08-RL', 'K09-VL', 'Speicher-2']
    """
    highest: Counter[str] = Counter()
    for known in map(_Tag.read, filter(None, {*taken, *tags})):
        stem = known.stem.casefold()
        highest[stem] = max(highest[stem], int(known.digits))
    repeats: Counter[tuple[str, int, str]] = Counter()
    numbers: dict[tuple[str, int, int], int] = {}

    def following(tag: _Tag) -> str:
        stem, number = tag.stem.casefold(), int(tag.digits)
        same = stem, number, tag.ending.casefold()
        repeats[same] += 1
        key = stem, number, repeats[same]
        if key not in numbers:
            highest[stem] += 1
            numbers[key] = highest[stem]
        return tag.numbered(numbers[key])

    return [following(_Tag.read(tag)) if tag else "" for tag in tags]
