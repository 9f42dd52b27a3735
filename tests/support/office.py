"""Accounts for tests, and signing in as them."""

import re

from app.store.accounts import add_account

PASSWORD = "a password for tests"


def add_accounts(database, *roles):
    """Each is named after its role, or given as (name, role)."""
    pairs = [(role, role) if isinstance(role, str) else role for role in roles]
    return {name: add_account(database, name, role, PASSWORD) for name, role in pairs}


def sign_in(client, name):
    """Sign an httpx client in, and have it send the CSRF token as the pages do."""
    answer = client.post(
        "/sign-in", data={"account_name": name, "password": PASSWORD}, follow_redirects=True
    )
    client.headers["X-CSRF-Token"] = re.search(r'name="csrf" value="(.+?)"', answer.text)[1]
    return client


def sign_in_page(page, name):
    page.goto("/sign-in")
    page.get_by_label("Name").fill(name)
    page.get_by_label("Passwort").fill(PASSWORD)
    page.get_by_role("button", name="Anmelden").click()
    page.get_by_role("heading", name="Projekte").wait_for()
    return page
