"""Checking passwords, with guessing throttled, and the tokens that stand for an account."""

import datetime as dt
import hashlib
import secrets
from typing import Literal, NamedTuple, TypeAlias

from argon2.exceptions import VerifyMismatchError
from sqlalchemy import Connection, bindparam, delete, insert, or_, select

from app.sizing.model import new_id
from app.store.accounts import ACCOUNTS, HASHER, Account, login_of, password_bytes
from app.store.database import Database
from app.store.models import AccountRow, AttemptRow, TokenRow, now
from app.store.tree import checked_id
from app.text.fields import clean_text
from app.text.problems import InputError

TokenKind: TypeAlias = Literal["sign_in", "api"]

SIGN_IN_LASTS = dt.timedelta(days=30)
WINDOW_MINUTES = 15
# Failures within the window. The first limit is the tightest, so that someone who guesses from
# one machine does not lock the owner out on another.
MOST_FOR_NAME_AT_ADDRESS = 5
MOST_FOR_NAME = 20
MOST_AT_ADDRESS = 50

_BY_TOKEN = ACCOUNTS.join(TokenRow).where(
    TokenRow.digest == bindparam("digest"),
    TokenRow.kind == bindparam("kind"),
    or_(TokenRow.expires_at.is_(None), TokenRow.expires_at > bindparam("now")),
    AccountRow.active,
)


class Token(NamedTuple):
    id: str
    digest: str
    kind: TokenKind
    label: str
    created_at: dt.datetime


def digest(secret: str) -> str:
    return hashlib.sha256(secret.encode("utf-8", "replace")).hexdigest()


def _count_attempt(connection: Connection, login: str, address: str) -> None:
    """Counted before the check, so that guesses sent at once are all counted."""
    start = now() - dt.timedelta(minutes=WINDOW_MINUTES)
    connection.execute(delete(AttemptRow).where(AttemptRow.at < start))
    related = or_(AttemptRow.login == login, AttemptRow.address == address)
    recent = connection.execute(select(AttemptRow.login, AttemptRow.address).where(related)).all()
    if (
        sum(tuple(row) == (login, address) for row in recent) >= MOST_FOR_NAME_AT_ADDRESS
        or sum(row.login == login for row in recent) >= MOST_FOR_NAME
        or sum(row.address == address for row in recent) >= MOST_AT_ADDRESS
    ):
        raise InputError("too_many_attempts", minutes=WINDOW_MINUTES)
    attempt = {"id": new_id(), "login": login, "address": address, "at": now()}
    connection.execute(insert(AttemptRow), attempt)


def check_password(database: Database, name: str, password: str, address: str) -> Account:
    """Raises the same `InputError`, after the same work, for a wrong name and a wrong password."""
    login = login_of(name)
    query = ACCOUNTS.add_columns(AccountRow.password_hash).where(AccountRow.login == login)
    with database.write_alone() as connection:
        _count_attempt(connection, digest(login), address)
        row = connection.execute(query.where(AccountRow.active)).first()
    if row is None:
        HASHER.hash(password_bytes(password))
        raise InputError("wrong_password")
    try:
        HASHER.verify(row.password_hash, password_bytes(password))
    except VerifyMismatchError:
        raise InputError("wrong_password") from None
    with database.write() as connection:
        connection.execute(delete(AttemptRow).filter_by(login=digest(login), address=address))
    return Account._make(row[:-1])


def new_token(database: Database, account_id: str, kind: TokenKind, label: str) -> str:
    """The secret, which cannot be had again."""
    secret, at = secrets.token_urlsafe(32), now()
    row = {
        "id": new_id(),
        "digest": digest(secret),
        "account_id": account_id,
        "kind": kind,
        "label": str(clean_text(label))[:100],
        "created_at": at,
        "expires_at": at + SIGN_IN_LASTS if kind == "sign_in" else None,
    }
    with database.write() as connection:
        connection.execute(delete(TokenRow).where(TokenRow.expires_at < at))
        connection.execute(insert(TokenRow), row)
    return secret


def account_of(connection: Connection, kind: TokenKind, secret: str) -> Account | None:
    row = connection.execute(
        _BY_TOKEN, {"digest": digest(secret), "kind": kind, "now": now()}
    ).first()
    return Account._make(row) if row else None


def list_tokens(connection: Connection, account_id: str) -> list[Token]:
    query = select(*(getattr(TokenRow, column) for column in Token._fields))
    valid = or_(TokenRow.expires_at.is_(None), TokenRow.expires_at > now())
    query = query.where(TokenRow.account_id == account_id, valid)
    return [Token._make(row) for row in connection.execute(query.order_by(TokenRow.created_at))]


def revoke(database: Database, account_id: str, token_id: str | None = None) -> None:
    """One of an account's sign-ins or tokens, or all of them."""
    query = delete(TokenRow).where(TokenRow.account_id == checked_id(account_id))
    with database.write() as connection:
        connection.execute(query.where(TokenRow.id == checked_id(token_id)) if token_id else query)


def sign_out(database: Database, secret: str) -> None:
    with database.write() as connection:
        connection.execute(delete(TokenRow).where(TokenRow.digest == digest(secret)))
