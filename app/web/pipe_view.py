"""The grid's view of a project's pipes and items: filtered and sorted as its URL says."""

import re
from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple
from urllib.parse import urlencode

from pydantic import BaseModel, Field

from app.sizing.fittings import FITTINGS
from app.sizing.model import DIMENSIONS, Shape
from app.sizing.section.items.results import SizedItem
from app.sizing.section.pipe_results import SizedPipe
from app.sizing.section.results import SizedProject, SizedSection
from app.store.models import LAST_REVISION

ROWS_PER_PAGE = 100


class Row(NamedTuple):
    section: SizedSection
    sized: SizedPipe


class ItemRow(NamedTuple):
    section: SizedSection
    sized: SizedItem


def _natural(text: str) -> list[str | int]:
    """Sorts L2 before L10."""
    parts = re.split(r"([0-9]+)", text.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


def _pipe_field(name: str) -> Callable[[Row], Any]:
    return lambda row: getattr(row.sized.pipe, name)


_SORT_KEYS: Mapping[str, Callable[[Row], Any]] = {
    "tag": lambda row: _natural(row.sized.pipe.tag),
    "section": lambda row: _natural(row.section.section.name),
    "size": lambda row: row.sized.outer_diameter_mm,
    "thickness": lambda row: row.sized.thickness_mm or 0,
    **{name: _pipe_field(name) for name in ("series", "length_m", "vertical", *FITTINGS)},
}

_STATUS: Mapping[str, Callable[[SizedPipe], bool]] = {
    "": lambda sized: True,
    "unsized": lambda sized: sized.chosen is None,
    "notices": lambda sized: any(notice.level != "info" for notice in sized.notices),
    "set": lambda sized: sized.pipe.set_thickness_mm is not None,
    "no_length": lambda sized: not sized.pipe.length_m,
}


def _dimension(name: str) -> Callable[[ItemRow], float]:
    return lambda row: row.sized.item.dimensions.get(name, 0)


_ITEM_SORT_KEYS: Mapping[str, Callable[[ItemRow], Any]] = {
    "tag": lambda row: _natural(row.sized.item.tag),
    "section": lambda row: _natural(row.section.section.name),
    "shape": lambda row: list(DIMENSIONS).index(row.sized.item.shape),
    "size": _dimension("outer_diameter_mm"),
    **{name: _dimension(name) for name in ("width_mm", "height_mm", "length_m", "area_m2")},
    "count": lambda row: row.sized.item.count,
    "finished_area": lambda row: row.sized.area_m2,
    "thickness": lambda row: row.sized.thickness_mm or 0,
}

_ITEM_STATUS: Mapping[str, Callable[[SizedItem], bool]] = {
    "": lambda sized: True,
    "unsized": lambda sized: sized.thickness_mm is None,
    "notices": lambda sized: any(notice.level != "info" for notice in sized.notices),
    "set": lambda sized: sized.item.set_thickness_mm is not None,
    "no_length": lambda sized: "length_m" in sized.item.missing,
}


class PipeView(BaseModel):
    q: str = ""
    section: str = ""
    diameter: str = ""
    status: Literal["", "unsized", "notices", "set", "no_length"] = ""
    shape: Literal["", "pipes", "items"] | Shape = ""
    sort: str = ""
    descending: bool = False
    columns: str = ""
    """The kinds of fitting that get a column although no pipe has one, joined by commas."""
    page: int = Field(0, ge=0, le=10_000)
    undo: int = Field(0, ge=0, le=LAST_REVISION)
    """The revision of the change that has just been made."""

    def query(self, **changes: object) -> str:
        """This view with some settings changed, from its first page unless one is given."""
        settings = self.model_dump(exclude={"page", "undo"}) | changes
        return urlencode({name: value for name, value in settings.items() if value})

    def sorted_by(self, column: str) -> str:
        return self.query(sort=column, descending=self.sort == column and not self.descending)

    def _finds(self, tag: str, section: SizedSection) -> bool:
        text = f"{tag} {section.section.name}".casefold()
        return all(word in text for word in self.q.casefold().split())

    def item_rows(self, project: SizedProject) -> list[ItemRow]:
        found = [
            ItemRow(section, sized)
            for section in project.sections
            if self.section in ("", section.section.id)
            for sized in section.items
            if self.shape in ("", "items", sized.item.shape)
            and _ITEM_STATUS[self.status](sized)
            and self.diameter in ("", str(sized.item.dimensions.get("outer_diameter_mm")))
            and self._finds(sized.item.tag, section)
        ]
        if self.sort in _ITEM_SORT_KEYS:
            found.sort(key=_ITEM_SORT_KEYS[self.sort], reverse=self.descending)
        return found

    def rows(self, project: SizedProject) -> list[Row]:
        has_status = _STATUS[self.status]
        found = [
            Row(section, sized)
            for section in project.sections
            if self.section in ("", section.section.id) and self.shape in ("", "pipes")
            for sized in section.pipes
            if has_status(sized)
            and self.diameter in ("", str(sized.outer_diameter_mm))
            and self._finds(sized.pipe.tag, section)
        ]
        if self.sort in _SORT_KEYS:
            found.sort(key=_SORT_KEYS[self.sort], reverse=self.descending)
        return found
