"""The steps for ducts, vessels and flat surfaces."""

from collections.abc import Callable, Iterable

from app.catalog.catalog import Catalog
from app.sizing.basis import Basis
from app.sizing.items_results import SizedItem
from app.sizing.model import Item, Pipe, Section
from app.sizing.notices import blocking
from app.sizing.results import SizedSection

SizePipes = Callable[[Section, Iterable[Pipe], Catalog, float], SizedSection]


def size_items(basis: Basis, items: Iterable[Item], size_pipes: SizePipes) -> tuple[SizedItem, ...]:
    unsized = (blocking("thickness_to_be_set"),)
    return tuple(SizedItem(item, row, notices=unsized) for row, item in enumerate(items, 1))
