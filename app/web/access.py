"""Who may call which route. `admit` stands before every route, so none can go without it.

Reading needs a reader and anything else a planner, unless `needs` says otherwise. While there is
no account, whoever sits at the machine may do everything. A route for a `guest` needs no
sign-in either, but unlike one for `anyone` it learns who is signed in, and the office's country.
"""

import hmac
import ipaddress
from collections.abc import Callable
from typing import Any, Literal, TypeAlias, TypeVar

from fastapi import Request
from starlette.concurrency import run_in_threadpool

from app.store.accounts import Account, Role, any_account
from app.store.database import Database
from app.store.office_settings import office_country
from app.store.sign_ins import TokenKind, account_of
from app.text.words import Country
from app.web.settings import is_loopback
from app.web.visit import LARGEST_FORM_FIELD, MOST_FORM_FIELDS

Access: TypeAlias = Literal["anyone", "guest"] | Role
Endpoint = TypeVar("Endpoint", bound=Callable[..., Any])

SAFE_METHODS = ("GET", "HEAD", "OPTIONS")
SIGN_IN_COOKIE = "kaltplan"

_NEEDS: dict[Callable[..., Any], Access] = {}


class RefusedError(Exception):
    """`code` names the messages `error.<code>`."""

    def __init__(self, status: int, code: str) -> None:
        super().__init__(code)
        self.status = status
        self.code = code


def needs(access: Access) -> Callable[[Endpoint], Endpoint]:
    def mark(endpoint: Endpoint) -> Endpoint:
        _NEEDS[endpoint] = access
        return endpoint

    return mark


def _needed(request: Request) -> Access:
    # The JSON routes calculate and store nothing.
    reads = request.method in SAFE_METHODS or request.scope["path"].startswith("/api/")
    return _NEEDS.get(request.scope["endpoint"], "reader" if reads else "planner")


def _at_the_machine(request: Request) -> bool:
    try:
        remote = not ipaddress.ip_address(request.client.host if request.client else "").is_loopback
    except ValueError:
        remote = False  # A socket file, or a client in this process.
    relayed = any(name in request.headers for name in ("forwarded", "x-forwarded-for"))
    return not (remote or relayed) and is_loopback(request.url.hostname or "")


def _identify(
    database: Database, kind: TokenKind, secret: str
) -> tuple[Account | None, bool, Country | None]:
    """The account, whether there is any, and the office's country, in one reading."""
    with database.read() as connection:
        account = account_of(connection, kind, secret) if secret else None
        return account, account is not None or any_account(connection), office_country(connection)


async def _csrf_token(request: Request) -> str:
    if "x-csrf-token" in request.headers:
        return request.headers["x-csrf-token"]
    form = await request.form(max_fields=MOST_FORM_FIELDS, max_part_size=LARGEST_FORM_FIELD)
    return str(form.get("csrf", ""))


async def admit(request: Request) -> None:
    needed = _needed(request)
    if needed == "anyone":
        return
    scheme, _, bearer = request.headers.get("authorization", "").partition(" ")
    kind: TokenKind = "api" if scheme.lower() == "bearer" else "sign_in"
    secret = bearer.strip() if kind == "api" else request.cookies.get(SIGN_IN_COOKIE, "")
    database = request.app.state.database
    account, has_accounts, country = await run_in_threadpool(_identify, database, kind, secret)
    request.state.country = country
    if not has_accounts:
        if not _at_the_machine(request):
            raise RefusedError(403, "one_seat")
        request.state.one_seat = True
        return
    request.state.account = account
    if needed == "guest":
        return
    if account is None:
        raise RefusedError(401, "401")
    if not account.may(needed):
        raise RefusedError(403, "403")
    if kind == "api":
        # A token that leaks must not be enough to make more of them, or accounts.
        if request.scope["path"].startswith(("/account", "/settings/accounts")):
            raise RefusedError(403, "token")
    elif request.method not in SAFE_METHODS:
        sent = (await _csrf_token(request)).encode("utf-8", "replace")
        if not hmac.compare_digest(sent, account.csrf_token.encode()):
            raise RefusedError(403, "csrf")
