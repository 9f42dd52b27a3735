"""The tables. Times are UTC without a zone; JSON is kept as text, the same on both engines."""

import datetime as dt

from sqlalchemy import ForeignKey, Index, MetaData, String, Text
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

ID = String(16)
LAST_REVISION = 2**31 - 1
"""The largest integer that both engines hold."""


def now() -> dt.datetime:
    return dt.datetime.now(dt.UTC).replace(tzinfo=None)


class Base(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "ck": "ck_%(table_name)s_%(constraint_name)s",
        }
    )
    type_annotation_map = {str: Text}  # noqa: RUF012


class ProjectRow(Base):
    """A project's line in the list. Every write locks it and raises its revision."""

    __tablename__ = "projects"

    id: Mapped[str] = mapped_column(ID, primary_key=True)
    name: Mapped[str]
    number: Mapped[str]
    client: Mapped[str]
    search: Mapped[str]
    """Number, name and client, case-folded here because SQLite folds only ASCII."""
    revision: Mapped[int]
    changed_at: Mapped[dt.datetime]
    changed_by: Mapped[str]
    state: Mapped[str]
    """active, archived or deleted; opening while a project file is being stored."""

    __table_args__ = (Index(None, "state", "changed_at"),)


class PartRow(Base):
    """One validated model of a project, such as a section or a pipe: see `kinds`."""

    __tablename__ = "parts"

    id: Mapped[str] = mapped_column(ID, primary_key=True)
    project_id: Mapped[str] = mapped_column(ID, ForeignKey("projects.id", ondelete="CASCADE"))
    parent_id: Mapped[str | None] = mapped_column(ID, index=True)
    kind: Mapped[str]
    position: Mapped[int]
    data: Mapped[str]

    __table_args__ = (Index(None, "project_id", "kind"),)


class ChangeRow(Base):
    """One changed field, or with an empty `field` one part that came or went."""

    __tablename__ = "changes"

    project_id: Mapped[str] = mapped_column(
        ID, ForeignKey("projects.id", ondelete="CASCADE"), primary_key=True
    )
    revision: Mapped[int] = mapped_column(primary_key=True)
    entry: Mapped[int] = mapped_column(primary_key=True)
    at: Mapped[dt.datetime]
    author: Mapped[str]
    action: Mapped[str]
    part_id: Mapped[str] = mapped_column(ID, index=True)
    parent_id: Mapped[str | None] = mapped_column(ID)
    kind: Mapped[str]
    label: Mapped[str]
    field: Mapped[str]
    old: Mapped[str]
    new: Mapped[str]


class FileRow(Base):
    """Bytes that a part refers to by their SHA-256, so that they can never change under it."""

    __tablename__ = "files"

    project_id: Mapped[str] = mapped_column(
        ID, ForeignKey("projects.id", ondelete="CASCADE"), primary_key=True
    )
    digest: Mapped[str] = mapped_column(String(64), primary_key=True)
    content: Mapped[bytes]


class AccountRow(Base):
    """Accounts are locked, never deleted: the history names them."""

    __tablename__ = "accounts"

    id: Mapped[str] = mapped_column(ID, primary_key=True)
    name: Mapped[str]
    login: Mapped[str] = mapped_column(unique=True)
    """The name, case-folded."""
    role: Mapped[str]
    active: Mapped[bool]
    password_hash: Mapped[str]
    csrf_token: Mapped[str]
    """One for all its sign-ins, so that an open page can still save after a new sign-in."""


class TokenRow(Base):
    """A browser's sign-in or a personal API token. Only the secret's SHA-256 is kept."""

    __tablename__ = "tokens"

    id: Mapped[str] = mapped_column(ID, primary_key=True)
    digest: Mapped[str] = mapped_column(String(64), unique=True)
    account_id: Mapped[str] = mapped_column(ID, ForeignKey("accounts.id", ondelete="CASCADE"))
    kind: Mapped[str]
    label: Mapped[str]
    created_at: Mapped[dt.datetime]
    expires_at: Mapped[dt.datetime | None]


class AttemptRow(Base):
    """A recent password check that has not succeeded."""

    __tablename__ = "attempts"

    id: Mapped[str] = mapped_column(ID, primary_key=True)
    login: Mapped[str] = mapped_column(String(64))
    """Its SHA-256, because people type passwords into the name field."""
    address: Mapped[str]
    at: Mapped[dt.datetime]


class CatalogRow(Base):
    """An entry of the office's own catalogue. It is retired, never deleted: projects name it."""

    __tablename__ = "catalog_entries"

    key: Mapped[str] = mapped_column(ID, primary_key=True)
    shelf: Mapped[str]
    data: Mapped[str]
    retired: Mapped[bool]
    revision: Mapped[int]
    changed_at: Mapped[dt.datetime]
    changed_by: Mapped[str]


class OfficeSettingRow(Base):
    """What holds for the whole office: its country, and its assignments of columns."""

    __tablename__ = "office_settings"

    name: Mapped[str] = mapped_column(String(40), primary_key=True)
    value: Mapped[str]


class LetterheadRow(Base):
    """The office's name, address and logo: one row at most."""

    __tablename__ = "letterheads"

    id: Mapped[str] = mapped_column(ID, primary_key=True)
    name: Mapped[str]
    address: Mapped[str]
    logo: Mapped[bytes | None]
    revision: Mapped[int]
    changed_at: Mapped[dt.datetime]
    changed_by: Mapped[str]
