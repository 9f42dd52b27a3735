"""Storing the office's assignments of columns, as JSON by the key of a list's header."""

from sqlalchemy import Connection, delete, insert, select

from app.store.database import Database
from app.store.models import OfficeSettingRow

_PREFIX = "columns."


def stored_assignments(connection: Connection) -> dict[str, str]:
    query = select(OfficeSettingRow.name, OfficeSettingRow.value)
    rows = connection.execute(query.where(OfficeSettingRow.name.startswith(_PREFIX)))
    return {name.removeprefix(_PREFIX): value for name, value in rows}


def save_assignment(database: Database, key: str, assignment: str | None) -> None:
    """None forgets it."""
    name = _PREFIX + key
    with database.write_alone() as connection:
        connection.execute(delete(OfficeSettingRow).where(OfficeSettingRow.name == name))
        if assignment is not None:
            connection.execute(insert(OfficeSettingRow).values(name=name, value=assignment))
