import datetime as dt
import re

import pytest
from fastapi.testclient import TestClient
from sqlalchemy import select, update
from typer.testing import CliRunner

from app.cli import cli
from app.store.models import AccountRow, AttemptRow, TokenRow, now
from tests.support.office import PASSWORD, add_accounts, sign_in
from tests.support.pages import example

BODY = {"ambient_c": 20, "rh_percent": 60, "medium_c": 6, "pipes": [{"dn": 50}]}


@pytest.fixture
def app(office_app):
    return office_app


def browser_at(app, address="127.0.0.1", url="http://localhost"):
    return TestClient(app, base_url=url, client=(address, 1))


def attempt(client, name, password):
    return client.post("/sign-in", data={"account_name": name, "password": password}).status_code


def is_signed_in(client):
    return client.get("/", follow_redirects=False).status_code == 200


def test_the_first_admin_ends_one_seat_use(app):
    first, other = browser_at(app), browser_at(app)
    typed = {"account_name": "Leitung", "password": PASSWORD, "password_again": PASSWORD}
    assert first.post("/settings/accounts", data=typed | {"password_again": "x"}).status_code == 422
    assert "Administration" in first.post("/settings/accounts", data=typed).text
    assert (is_signed_in(first), is_signed_in(other)) == (True, False)
    assert other.post("/api/v1/size", json=BODY).status_code == 401
    assert attempt(other, " LEITUNG ", PASSWORD) == 200
    with app.state.database.read() as connection:
        assert connection.scalar(select(AccountRow.password_hash)).startswith("$argon2id$")
        assert other.cookies["kaltplan"] not in connection.scalars(select(TokenRow.digest)).all()


def test_guessing_is_throttled_without_locking_the_owner_out_elsewhere(app):
    add_accounts(app.state.database, "admin")
    guesser = browser_at(app, "192.0.2.1")
    assert [attempt(guesser, "admin", f"guess {n}") for n in range(6)] == [401] * 5 + [429]
    assert attempt(guesser, "admin", PASSWORD) == 429
    assert attempt(browser_at(app, "192.0.2.2"), "admin", PASSWORD) == 200
    with app.state.database.write() as connection:
        connection.execute(update(AttemptRow).values(at=now() - dt.timedelta(minutes=16)))
    assert attempt(guesser, "admin", PASSWORD) == 200


def test_sign_ins_end_when_revoked_expired_or_the_password_changes(app):
    planner = add_accounts(app.state.database, "admin", "planner")["planner"]
    admin, desk, tablet = (sign_in(browser_at(app), n) for n in ("admin", "planner", "planner"))
    new = {"password": "another long one", "password_again": "another long one"}
    assert desk.post("/account/password", data=new | {"old_password": "wrong"}).status_code == 422
    desk.post("/account/password", data=new | {"old_password": PASSWORD})
    assert (is_signed_in(desk), is_signed_in(tablet)) == (True, False)
    admin.post(f"/settings/accounts/{planner.id}/revoke")
    assert not is_signed_in(desk)
    with app.state.database.write() as connection:
        connection.execute(update(TokenRow).values(expires_at=now()))
    assert not is_signed_in(admin)


def test_an_api_token_has_its_owners_role_until_it_is_revoked(app):
    add_accounts(app.state.database, "reader")
    owner, script = sign_in(browser_at(app), "reader"), browser_at(app)
    page = owner.post("/account/tokens", data={"token_label": "script"}).text
    script.headers["Authorization"] = (
        "Bearer " + re.search(r'id="secret".*? value="(.+?)"', page)[1]
    )
    assert script.post("/api/v1/size", json=BODY).status_code == 200
    assert script.post("/projects/example").status_code == 403
    assert script.post("/account/tokens", data={"token_label": "more"}).status_code == 403
    owner.post(re.findall(r'action="(/account/tokens/\w+/revoke)"', page)[-1])
    assert script.post("/api/v1/size", json=BODY).status_code == 401


def test_a_locked_account_is_out_and_the_last_admin_stays(app):
    made = add_accounts(app.state.database, "admin", "planner")
    admin, planner = sign_in(browser_at(app), "admin"), sign_in(browser_at(app), "planner")
    admin.post(
        f"/settings/accounts/{made['planner'].id}/access",
        data={"role": "planner", "seen": "planner"},
    )
    stale = {"role": "reader", "active": "on", "seen": "planner"}
    assert (
        admin.post(f"/settings/accounts/{made['planner'].id}/access", data=stale).status_code == 422
    )
    assert (is_signed_in(planner), attempt(planner, "planner", PASSWORD)) == (False, 401)
    demoted = admin.post(
        f"/settings/accounts/{made['admin'].id}/access",
        data={"role": "reader", "active": "on", "seen": "admin"},
    )
    assert "Mindestens ein Konto" in demoted.text
    assert admin.get("/settings/accounts").status_code == 200


def test_a_reader_sees_a_project_without_its_controls(app):
    add_accounts(app.state.database, "planner", "reader")
    home, sections = example(sign_in(browser_at(app), "planner"))
    reader = sign_in(browser_at(app), "reader")
    assert "Löschen" not in reader.get(home).text
    assert (
        '<fieldset class="plain" disabled>'
        in reader.get(f"{home}/sections/{sections[0]}/step/1").text
    )


def test_the_cookie_is_secure_over_https(app):
    add_accounts(app.state.database, "admin")
    data = {"account_name": "admin", "password": PASSWORD}
    answer = browser_at(app, url="https://localhost").post(
        "/sign-in", data=data, follow_redirects=False
    )
    assert all(
        flag in answer.headers["set-cookie"] for flag in ("Secure", "HttpOnly", "SameSite=lax")
    )


def test_the_command_adds_accounts_and_serve_needs_one_to_leave_loopback(app, database_url):
    def run(*arguments, password=PASSWORD):
        return CliRunner().invoke(
            cli, [*arguments, "--database", database_url], input=password + "\n"
        )

    refused = run("serve", "--host", "0.0.0.0")
    assert (refused.exit_code, "loopback" in refused.stderr) == (2, True)
    add = ("user", "add", "admin", "--password-stdin", "--role")
    assert run(*add, "admin", password="short").exit_code == 2
    assert run(*add, "king").exit_code == 2
    assert [run(*add, "admin").exit_code for _ in range(2)] == [0, 2]
    assert (
        run("user", "password", "admin", "--password-stdin", password="a second password").exit_code
        == 0
    )
    assert attempt(browser_at(app), "admin", "a second password") == 200
    assert run("user", "list").stdout == "admin\tadmin\tactive\n"
