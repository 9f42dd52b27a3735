"""Every route, as a stranger and as each role."""

import re

import pytest
from fastapi.routing import iter_route_contexts
from fastapi.testclient import TestClient

from tests.support.office import add_accounts, sign_in

ORDER = ["anyone", "reader", "planner", "admin"]

# Reading needs a reader and anything else a planner; these are all the exceptions.
EXCEPTIONS = [
    ("anyone", r"GET /(static.*|favicon\.ico|healthz|help.*)|(GET|POST) /sign-in"),
    ("reader", r"POST /(api/v1/.*|account/.*|preferences|sign-out)"),
    ("reader", r"POST /projects/\{project_id\}/site/model"),
    ("planner", r"GET /(open|import|projects/new|projects/\{project_id\}/import)"),
    ("admin", r"(GET|POST) /settings.*|POST /catalog.*|GET /catalog/\{shelf\}/new"),
]


def needed(method, path):
    found = (role for role, pattern in EXCEPTIONS if re.fullmatch(pattern, f"{method} {path}"))
    return next(found, "reader" if method == "GET" else "planner")


def routes(app):
    found = {
        (method, route.path)
        for route in iter_route_contexts(app.routes)
        for method in getattr(route, "methods", None) or ["GET"]
        if method != "HEAD"
    }
    return sorted(found, key=lambda route: (route[1] == "/sign-out", route))


def call(client, method, path):
    return client.request(method, re.sub(r"\{.*?\}", "0" * 16, path), follow_redirects=False)


def refusal(answer):
    if answer.headers.get("location", "").startswith("/sign-in?next="):
        return 401
    return answer.status_code if answer.status_code in (401, 403) else None


@pytest.mark.parametrize("role", ORDER)
def test_every_route_admits_exactly_the_roles_that_it_should(client, role):
    add_accounts(client.app.state.database, "admin", *({role} - {"anyone", "admin"}))
    if role != "anyone":
        sign_in(client, role)
    walked = [route for route in routes(client.app) if route != ("POST", "/sign-in")]
    assert len(walked) > 50
    assert ("GET", "/openapi.json") in walked
    refused = 401 if role == "anyone" else 403
    expected = {
        route: refused if ORDER.index(role) < ORDER.index(needed(*route)) else None
        for route in walked
    }
    answers = {route: call(client, *route) for route in walked}
    assert {route: refusal(answer) for route, answer in answers.items()} == expected
    assert [route for route, answer in answers.items() if answer.status_code >= 500] == []


def test_no_post_of_a_signed_in_browser_passes_without_the_csrf_token(client):
    add_accounts(client.app.state.database, "admin")
    sign_in(client, "admin").headers["X-CSRF-Token"] = "guessed"
    posts = [path for method, path in routes(client.app) if method != "GET" and path != "/sign-in"]
    assert {call(client, "POST", path).status_code for path in posts} == {403}


def test_without_accounts_only_the_own_machine_is_served(client):
    assert client.get("/").status_code == 200
    assert client.get("/", headers={"X-Forwarded-For": "192.0.2.7"}).status_code == 403
    remote = TestClient(client.app, base_url="http://localhost", client=("192.0.2.7", 1))
    assert remote.get("/").status_code == 403
    assert remote.get("/healthz").status_code == 200
