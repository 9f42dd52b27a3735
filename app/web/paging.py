"""One page of a long list."""

from collections.abc import Sequence
from typing import Annotated, Generic, TypeVar

from fastapi import Query

T = TypeVar("T")
PageIndex = Annotated[int, Query(ge=0, le=10_000)]


def page_query(index: int) -> dict[str, int]:
    """The first page goes without saying."""
    return {"page": index} if index else {}


class Page(Generic[T]):
    """`index` counts from 0. One past the end gives the last page."""

    def __init__(self, every: Sequence[T], index: int, size: int) -> None:
        self.total = len(every)
        self.last = max(0, self.total - 1) // size
        self.index = min(index, self.last)
        self.shown = every[self.index * size : (self.index + 1) * size]

    @property
    def targets(self) -> dict[str, int]:
        """The pages to offer, by the names of their links."""
        back = {"first": 0, "previous": self.index - 1} if self.index else {}
        on = {"next": self.index + 1, "last": self.last} if self.index < self.last else {}
        return back | on
