"""The office's accounts; on a one-seat Kaltplan, making the first admin."""

from collections.abc import Callable, Mapping

from fastapi import APIRouter, Response

from app.store import accounts, sign_ins
from app.store.accounts import PASSWORD_LENGTHS, ROLES
from app.text.problems import InputError
from app.web.access import needs
from app.web.screens.sign_in import signed_in
from app.web.visit import CurrentVisit, Posted, Visit

router = APIRouter(prefix="/settings")

_HERE = "/settings/accounts"


def _page(
    visit: Visit, typed: Mapping[str, str], error: InputError | None = None, about: str = ""
) -> Response:
    """`about` is the id of the account that the error belongs to; empty for a new one."""
    with visit.database.read() as connection:
        listed = accounts.list_accounts(connection)
    return visit.page(
        "screens/accounts.html",
        422 if error else 200,
        accounts=listed,
        typed=typed,
        error=error,
        about=about,
        roles=[(role, visit.t(f"role.{role}")) for role in ROLES],
        shortest=PASSWORD_LENGTHS[0],
    )


def _change(visit: Visit, account_id: str, change: Callable[[], None]) -> Response:
    try:
        change()
    except InputError as error:
        return _page(visit, {}, error, account_id)
    return visit.redirect(_HERE, changed=account_id)


@router.get("")
@needs("admin")
def settings(visit: CurrentVisit) -> Response:
    return visit.redirect(_HERE)


@router.get("/accounts")
@needs("admin")
def list_accounts(visit: CurrentVisit) -> Response:
    return _page(visit, {})


@router.post("/accounts")
@needs("admin")
def add_account(visit: CurrentVisit, posted: Posted) -> Response:
    first, password = visit.account is None, posted.get("password", "")
    role = "admin" if first else posted.get("role", "")
    try:
        if password != posted.get("password_again", ""):
            raise InputError("passwords_differ", "password_again")
        name = posted.get("account_name", "")
        account = accounts.add_account(visit.database, name, role, password, first=first)
    except InputError as error:
        return _page(visit, posted, error)
    return signed_in(visit, account, _HERE) if first else visit.redirect(_HERE, changed=account.id)


@router.post("/accounts/{account_id}/access")
@needs("admin")
def set_access(visit: CurrentVisit, account_id: str, posted: Posted) -> Response:
    wanted = posted.get("role", ""), "active" in posted, posted.get("seen", "")
    return _change(
        visit, account_id, lambda: accounts.set_access(visit.database, account_id, *wanted)
    )


@router.post("/accounts/{account_id}/password")
@needs("admin")
def set_password(visit: CurrentVisit, account_id: str, posted: Posted) -> Response:
    password = posted.get("password", "")
    return _change(
        visit, account_id, lambda: accounts.set_password(visit.database, account_id, password)
    )


@router.post("/accounts/{account_id}/revoke")
@needs("admin")
def revoke_all(visit: CurrentVisit, account_id: str) -> Response:
    return _change(visit, account_id, lambda: sign_ins.revoke(visit.database, account_id))
