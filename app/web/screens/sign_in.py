"""Signing in and out."""

import re

from fastapi import APIRouter, Response

from app.store import sign_ins
from app.store.accounts import Account, any_account
from app.text.problems import InputError
from app.web.access import SIGN_IN_COOKIE, needs
from app.web.visit import CurrentVisit, Posted, Visit, local_path

router = APIRouter()

_BROWSERS = {"Edg": "Edge", "Firefox": "Firefox", "Chrome": "Chrome", "Safari": "Safari"}


def _device(visit: Visit) -> str:
    """Enough for the owner to tell their sign-ins apart."""
    agent = visit.request.headers.get("user-agent", "")
    browser = next((name for mark, name in _BROWSERS.items() if f"{mark}/" in agent), "")
    system = re.search(r"Windows|iPad|iPhone|Android|Macintosh|Linux", agent)
    return ", ".join(filter(None, (browser, system and system[0], visit.address)))


def signed_in(visit: Visit, account: Account, path: str) -> Response:
    request, response = visit.request, visit.redirect(path)
    response.set_cookie(
        SIGN_IN_COOKIE,
        sign_ins.new_token(visit.database, account.id, "sign_in", _device(visit)),
        max_age=int(sign_ins.SIGN_IN_LASTS.total_seconds()),
        httponly=True,
        # Behind a proxy, only the browser's Origin may tell that it speaks HTTPS.
        secure=request.url.scheme == "https" or request.headers.get("origin", "")[:6] == "https:",
    )
    return response


@router.get("/sign-in")
@needs("anyone")
def sign_in_form(visit: CurrentVisit, next: str = "/", language: str = "") -> Response:
    if language in ("de", "en"):
        response = visit.redirect("/sign-in", next=next)
        response.set_cookie("language", language, httponly=True)
        return response
    with visit.database.read() as connection:
        if not any_account(connection):
            return visit.redirect("/")
    return visit.page("screens/sign_in.html", next=local_path(next), name="", error=None)


@router.post("/sign-in")
@needs("anyone")
def sign_in(visit: CurrentVisit, posted: Posted) -> Response:
    name, path = posted.get("account_name", ""), local_path(posted.get("next", "/"))
    try:
        account = sign_ins.check_password(
            visit.database, name, posted.get("password", ""), visit.address
        )
    except InputError as error:
        status = 429 if error.code == "too_many_attempts" else 401
        return visit.page("screens/sign_in.html", status, next=path, name=name, error=error)
    return signed_in(visit, account, path)


@router.post("/sign-out")
@needs("reader")
def sign_out(visit: CurrentVisit) -> Response:
    sign_ins.sign_out(visit.database, visit.request.cookies.get(SIGN_IN_COOKIE, ""))
    response = visit.redirect("/sign-in")
    response.delete_cookie(SIGN_IN_COOKIE)
    return response
