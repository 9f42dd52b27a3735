"""The office's own catalogue entries. They are retired, never deleted, so no key dangles."""

import datetime as dt
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple, TypeVar

from sqlalchemy import ColumnElement, Connection, insert, select, update

from app.catalog.catalog import Catalog, builtin_catalog
from app.catalog.entries import Barrier, Climate, Entry, Jacket, Material, MinimumTable, PipeSeries
from app.catalog.years import ClimateYear
from app.store.catalog.positions import PositionTemplate
from app.store.catalog.prices import PriceList
from app.store.catalog.templates import SectionTemplate
from app.store.catalog.texts import SectionTexts, TermsTexts
from app.store.database import Database, NotFoundError
from app.store.models import CatalogRow, now
from app.store.tree import checked_id
from app.text.problems import InputError

E = TypeVar("E", bound=Entry)

SHELVES: Mapping[str, type[Entry]] = {
    "materials": Material,
    "barriers": Barrier,
    "jackets": Jacket,
    "series": PipeSeries,
    "minimums": MinimumTable,
    "climates": Climate,
    "years": ClimateYear,
    "prices": PriceList,
    "section_texts": SectionTexts,
    "terms_texts": TermsTexts,
    "positions": PositionTemplate,
    "section_templates": SectionTemplate,
}
"""Those named like a field of `Catalog` extend it; the others are applied to a project."""


class OfficeEntry(NamedTuple):
    key: str
    shelf: str
    data: str
    retired: bool
    revision: int
    changed_at: dt.datetime
    changed_by: str

    @property
    def entry(self) -> Entry:
        return _parse(self.shelf, self.data)


class StaleError(Exception):
    """Somebody has saved since the form was shown. Nothing was stored."""


@lru_cache(maxsize=2048)
def _parse(shelf: str, data: str) -> Entry:
    return SHELVES[shelf].model_validate_json(data)


def _entries(connection: Connection, *where: ColumnElement[bool]) -> list[OfficeEntry]:
    query = select(*(getattr(CatalogRow, column) for column in OfficeEntry._fields)).where(*where)
    found = map(OfficeEntry._make, connection.execute(query))
    return sorted(found, key=lambda own: (own.entry.name.de.casefold(), own.key))


def shelf_entries(connection: Connection, *shelves: str) -> list[OfficeEntry]:
    """By name, the retired ones too."""
    return _entries(connection, CatalogRow.shelf.in_(shelves))


def find_entry(connection: Connection, shelf: str, key: str) -> OfficeEntry | None:
    try:
        where = CatalogRow.shelf == shelf, CatalogRow.key == checked_id(key)
    except NotFoundError:
        return None
    return next(iter(_entries(connection, *where)), None)


def in_use(connection: Connection, model: type[E]) -> dict[str, E]:
    """The entries of a kind that are not retired."""
    shelves = (shelf for shelf, kind in SHELVES.items() if kind is model)
    active = (own for own in shelf_entries(connection, *shelves) if not own.retired)
    return {own.key: entry for own in active if isinstance(entry := own.entry, model)}


def with_shipped(entries: Iterable[OfficeEntry]) -> Catalog:
    return builtin_catalog().with_entries({(own.shelf, own.key): own.entry for own in entries})


def office_catalog(connection: Connection, *, retired: bool = False) -> Catalog:
    """The shipped entries, and after them the office's."""
    found = shelf_entries(connection, *Catalog.model_fields)
    return with_shipped(own for own in found if retired or not own.retired)


def shipped(shelf: str) -> Mapping[str, Entry]:
    return builtin_catalog().shelf(shelf) if shelf in Catalog.model_fields else {}


def _refuse_taken_name(entry: Entry, others: Iterable[Entry]) -> None:
    """Selects and pipe lists tell entries apart by their names."""
    taken = {name.casefold() for other in others for name in (other.name.de, other.name.en)}
    for language, name in entry.name:
        if name and name.casefold() in taken:
            raise InputError("catalog_name_taken", f"name.{language}")


def save_entry(
    database: Database, shelf: str, key: str, entry: Entry, seen: int, author: str
) -> None:
    """`seen` is the revision that the form showed, 0 for a new entry. Raises `StaleError`."""
    with database.write_alone() as connection:
        stored = next(iter(_entries(connection, CatalogRow.key == checked_id(key))), None)
        if stored and stored.shelf != shelf:
            raise NotFoundError(key)
        if stored and stored.entry == entry:
            return
        if stored and stored.revision != seen:
            raise StaleError
        others = (own.entry for own in shelf_entries(connection, shelf) if own.key != key)
        _refuse_taken_name(entry, (*shipped(shelf).values(), *others))
        values = {"data": entry.model_dump_json(), "changed_at": now(), "changed_by": author}
        if stored:
            row = update(CatalogRow).where(CatalogRow.key == key)
            connection.execute(row.values(**values, revision=seen + 1))
        else:
            new = {"key": key, "shelf": shelf, "retired": False, "revision": 1}
            connection.execute(insert(CatalogRow).values(**values, **new))


def set_retired(database: Database, shelf: str, key: str, retired: bool) -> None:
    """The values stay as they are, so an open form can still be saved."""
    with database.write_alone() as connection:
        if find_entry(connection, shelf, key) is None:
            raise NotFoundError(key)
        connection.execute(update(CatalogRow).where(CatalogRow.key == key).values(retired=retired))
