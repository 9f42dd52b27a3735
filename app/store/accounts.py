"""Accounts and their roles."""

import secrets
import unicodedata
from typing import Literal, NamedTuple, TypeAlias

from argon2 import PasswordHasher
from sqlalchemy import Connection, delete, insert, select, update

from app.sizing.model import new_id
from app.store.database import Database, NotFoundError
from app.store.models import AccountRow, TokenRow
from app.store.tree import checked_id
from app.text.fields import clean_text
from app.text.problems import InputError

Role: TypeAlias = Literal["reader", "planner", "admin"]
ROLES: tuple[Role, ...] = ("reader", "planner", "admin")
"""Each may do all that those before it may."""

PASSWORD_LENGTHS = range(10, 1001)
LONGEST_NAME = 80
HASHER = PasswordHasher()


class Account(NamedTuple):
    id: str
    name: str
    role: Role
    active: bool
    csrf_token: str

    @property
    def access(self) -> str:
        return self.role if self.active else f"{self.role}, locked"

    def may(self, role: Role) -> bool:
        return ROLES.index(self.role) >= ROLES.index(role)


ACCOUNTS = select(*(getattr(AccountRow, column) for column in Account._fields))
_ANY_ACCOUNT = select(AccountRow.id).limit(1)


def login_of(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", str(clean_text(name))).casefold().split())


def password_bytes(password: str) -> bytes:
    """The same on every keyboard, however it composes an umlaut."""
    return unicodedata.normalize("NFKC", password).encode("utf-8", "replace")


def any_account(connection: Connection) -> bool:
    return connection.scalar(_ANY_ACCOUNT) is not None


def list_accounts(connection: Connection) -> list[Account]:
    return [Account._make(row) for row in connection.execute(ACCOUNTS.order_by(AccountRow.login))]


def find_account(connection: Connection, name: str) -> Account | None:
    row = connection.execute(ACCOUNTS.where(AccountRow.login == login_of(name))).first()
    return Account._make(row) if row else None


def _role(text: str) -> Role:
    for role in ROLES:
        if role == text:
            return role
    raise InputError("unknown_role", "role", roles=ROLES)


def _hash(password: str) -> str:
    if len(password) not in PASSWORD_LENGTHS:
        low, high = PASSWORD_LENGTHS[0], PASSWORD_LENGTHS[-1]
        raise InputError("password_length", "password", low=low, high=high)
    return HASHER.hash(password_bytes(password))


def add_account(
    database: Database, name: str, role: str, password: str, *, first: bool = False
) -> Account:
    """With `first`, only while there is no account at all."""
    name = " ".join(str(clean_text(name)).split())
    if not name:
        raise InputError("required", "account_name")
    if len(name) > LONGEST_NAME:
        raise InputError("too_long", "account_name", most=LONGEST_NAME)
    account = Account(new_id(), name, _role(role), True, secrets.token_urlsafe(32))
    secret = {"login": login_of(name), "password_hash": _hash(password)}
    with database.write_alone() as connection:
        if first and any_account(connection):
            raise InputError("not_first_account", "account_name")
        if find_account(connection, name):
            raise InputError("name_taken", "account_name", name=name)
        connection.execute(insert(AccountRow), account._asdict() | secret)
    return account


def _update(connection: Connection, account_id: str, **values: object) -> None:
    query = update(AccountRow).where(AccountRow.id == checked_id(account_id)).values(**values)
    if not connection.execute(query).rowcount:
        raise NotFoundError(account_id)


def set_access(database: Database, account_id: str, role: str, active: bool, seen: str) -> None:
    """Locking an account ends its sign-ins and tokens. The last admin stays one.

    `seen` is the account's `access` as the form showed it.
    """
    admins = select(AccountRow.id).where(AccountRow.role == "admin", AccountRow.active)
    with database.write_alone() as connection:
        row = connection.execute(ACCOUNTS.where(AccountRow.id == checked_id(account_id))).first()
        if row and Account._make(row).access != seen:
            raise InputError("account_stale", "role")
        _update(connection, account_id, role=_role(role), active=active)
        if connection.scalar(admins.limit(1)) is None:
            raise InputError("last_admin", "role")
        if not active:
            connection.execute(delete(TokenRow).where(TokenRow.account_id == account_id))


def set_password(database: Database, account_id: str, password: str) -> None:
    """Ends the account's sign-ins; its API tokens stay."""
    hashed = _hash(password)
    with database.write_alone() as connection:
        _update(connection, account_id, password_hash=hashed)
        connection.execute(delete(TokenRow).filter_by(account_id=account_id, kind="sign_in"))
