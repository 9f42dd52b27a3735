"""One's own password, sign-ins and API tokens."""

from fastapi import APIRouter, Response

from app.store import accounts, sign_ins
from app.store.accounts import PASSWORD_LENGTHS, Account
from app.store.database import NotFoundError
from app.text.problems import InputError
from app.web.access import SIGN_IN_COOKIE, needs
from app.web.screens.sign_in import signed_in
from app.web.visit import CurrentVisit, Posted, Visit

router = APIRouter(prefix="/account")


def _own(visit: Visit) -> Account:
    if visit.account is None:
        raise NotFoundError("account")
    return visit.account


def _page(visit: Visit, error: InputError | None = None, secret: str = "") -> Response:
    with visit.database.read() as connection:
        tokens = sign_ins.list_tokens(connection, _own(visit).id)
    return visit.page(
        "screens/own_account.html",
        422 if error else 200,
        tokens=tokens,
        this_one=sign_ins.digest(visit.request.cookies.get(SIGN_IN_COOKIE, "")),
        error=error,
        secret=secret,
        shortest=PASSWORD_LENGTHS[0],
    )


@router.get("")
def own_account(visit: CurrentVisit) -> Response:
    return _page(visit)


@router.post("/password")
@needs("reader")
def change_password(visit: CurrentVisit, posted: Posted) -> Response:
    account, password = _own(visit), posted.get("password", "")
    try:
        if password != posted.get("password_again", ""):
            raise InputError("passwords_differ", "password_again")
        sign_ins.check_password(
            visit.database, account.name, posted.get("old_password", ""), visit.address
        )
        accounts.set_password(visit.database, account.id, password)
    except InputError as error:
        return _page(visit, error.at(error.field or "old_password"))
    return signed_in(visit, account, "/account?changed=1")


@router.post("/tokens")
@needs("reader")
def add_token(visit: CurrentVisit, posted: Posted) -> Response:
    label = posted.get("token_label", "").strip()
    if not label:
        return _page(visit, InputError("required", "token_label"))
    with visit.database.read() as connection:
        tokens = sign_ins.list_tokens(connection, _own(visit).id)
    if any((token.kind, token.label) == ("api", label) for token in tokens):
        return _page(visit, InputError("token_label_taken", "token_label"))
    return _page(visit, secret=sign_ins.new_token(visit.database, _own(visit).id, "api", label))


@router.post("/tokens/{token_id}/revoke")
@needs("reader")
def revoke_token(visit: CurrentVisit, token_id: str) -> Response:
    sign_ins.revoke(visit.database, _own(visit).id, token_id)
    return visit.redirect("/account")
