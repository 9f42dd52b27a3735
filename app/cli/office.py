"""What a command on a list takes from the office's database, if it is given one."""

from typing import TYPE_CHECKING, NamedTuple

from app.catalog.catalog import Catalog, builtin_catalog
from app.cli.failures import reporting_database

if TYPE_CHECKING:
    from app.documents.letterhead import Letterhead


class Office(NamedTuple):
    catalog: Catalog
    letterhead: "Letterhead | None" = None


def read_office(url: str | None) -> Office:
    """Without a URL no database is touched. One that is named is neither made nor migrated."""
    if url is None:
        return Office(builtin_catalog())
    from app.store.catalog.office import office_catalog
    from app.store.migrate import known_revisions, open_unchanged, supported_revision
    from app.store.office_letterhead import stored_letterhead
    from app.text.problems import InputError

    with reporting_database():
        database = open_unchanged(url)
        try:
            with database.read() as connection:
                if supported_revision(connection) != known_revisions()[0]:
                    raise InputError("command_database_old", "database")
                return Office(office_catalog(connection), stored_letterhead(connection).letterhead)
        finally:
            database.close()
