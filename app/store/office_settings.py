"""Storing the office's country."""

from sqlalchemy import Connection, delete, insert, select

from app.store.database import Database
from app.store.models import OfficeSettingRow
from app.text.words import COUNTRIES, Country

_COUNTRY = OfficeSettingRow.name == "country"
_STORED_COUNTRY = select(OfficeSettingRow.value).where(_COUNTRY)


def office_country(connection: Connection) -> Country | None:
    """None until an admin has set it."""
    stored = connection.scalar(_STORED_COUNTRY)
    return next((country for country in COUNTRIES if country == stored), None)


def save_country(database: Database, country: Country) -> None:
    with database.write_alone() as connection:
        connection.execute(delete(OfficeSettingRow).where(_COUNTRY))
        connection.execute(insert(OfficeSettingRow).values(name="country", value=country))
