"""The container's files as far as they can be checked without an engine, and how it serves."""

import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from pydantic import ValidationError
from typer.testing import CliRunner

from app.cli import cli
from app.store.migrate import open_database
from app.web.settings import Settings
from tests.support.office import PASSWORD, add_accounts
from tests.support.server import KALTPLAN, Forked, Server

ROOT = Path(__file__).parent.parent
DOCKERFILE = (ROOT / "Dockerfile").read_text().replace("\\\n", "")
COMPOSE = (ROOT / "docker-compose.yml").read_text()


def instructions(name):
    return re.findall(rf"^{name} (.*)", DOCKERFILE, re.MULTILINE)


def test_the_image_is_pinned_unprivileged_and_built_from_what_is_not_ignored():
    assert instructions("USER") == ["10001"] and "useradd --uid 10001" in DOCKERFILE
    assert '-c constraints.txt ".[ifc]"' in DOCKERFILE
    copies = [shlex.split(line)[:-1] for line in instructions("COPY") if "--from" not in line]
    copied = {source for sources in copies for source in sources}
    ignored = (ROOT / ".dockerignore").read_text().splitlines()
    assert "*" in ignored and copied == {line[1:] for line in ignored if line.startswith("!")}
    assert all((ROOT / source).exists() for source in copied)
    pango = re.search(r'pango\) names=\("(.*?)"', (ROOT / "scripts/system-packages").read_text())
    assert pango[1] in DOCKERFILE


def test_compose_has_no_default_password_and_no_registry():
    passwords = re.findall(r"PASSWORD: (.*)", COMPOSE)
    assert len(passwords) == 2 and all(p.startswith('"${POSTGRES_PASSWORD:?') for p in passwords)
    assert "KALTPLAN_DATABASE_URL: postgresql://kaltplan@db/kaltplan\n" in COMPOSE
    images = instructions("FROM") + re.findall(r"image: (.*)", COMPOSE)
    assert len(images) == 3 and not any("/" in image for image in images)


def test_every_setting_is_passed_on_and_documented():
    settings = {f"KALTPLAN_{name.upper()}" for name in (*Settings.model_fields, "workers")}
    assert set(re.findall(r"^ +(KALTPLAN_\w+):", COMPOSE, re.MULTILINE)) == settings
    page = (ROOT / "docs/operations.md").read_text(encoding="utf-8")
    assert all(f"| `{name}` |" in page for name in re.findall(r"KALTPLAN_\w+", COMPOSE))


def test_the_images_command_asks_for_an_account_first(new_database_url, monkeypatch):
    monkeypatch.setattr("uvicorn.run", lambda *_, **__: pytest.fail("it would have listened"))
    environment = {"KALTPLAN_DATABASE_URL": new_database_url("sqlite")}
    result = CliRunner().invoke(cli, json.loads(instructions("CMD")[0])[1:], env=environment)
    assert result.exit_code == 2 and "kaltplan user add" in result.stderr


@pytest.mark.parametrize("text", ["*", "proxy.example.org", "10.0.0.1/8"])
def test_a_trusted_proxy_is_an_address_or_a_network(text):
    with pytest.raises(ValidationError):
        Settings(trusted_proxies=text)


def healthy(server):
    script = json.loads(instructions("HEALTHCHECK")[0].partition("CMD ")[2])[2]
    command = [sys.executable, "-c", script.replace("8000", str(server.port))]
    return subprocess.run(command, capture_output=True).returncode == 0


@pytest.mark.parametrize(
    ("proxies", "workers", "believed"),
    [("192.0.2.0/24, 127.0.0.1", 2, True), ("192.0.2.1", 1, False), ("", 1, False)],
)
def test_only_a_configured_proxy_is_believed(
    new_database_url, monkeypatch, proxies, workers, believed
):
    server = Server(new_database_url("sqlite"))
    database = open_database(server.database_url)
    add_accounts(database, "admin")
    database.close()
    options = ["--port", server.port, "--workers", workers, "--database", server.database_url]
    monkeypatch.setenv("KALTPLAN_TRUSTED_PROXIES", proxies)
    monkeypatch.setenv("KALTPLAN_ALLOWED_HOSTS", "kp.example.org")
    command = ["serve", *map(str, options)]
    # A forked server is ready sooner, but cannot start workers.
    server.process = Forked(*command) if workers == 1 else subprocess.Popen([*KALTPLAN, *command])

    def sign_in(address, password, host="kp.example.org"):
        headers = {"Host": host, "X-Forwarded-For": address, "X-Forwarded-Proto": "https"}
        form = {"account_name": "admin", "password": password}
        return client.post("/sign-in", data=form, headers=headers)

    try:
        with server.wait().client() as client:
            assert healthy(server)
            assert sign_in("198.51.100.1", PASSWORD, "other.example.org").status_code == 400
            cookie = sign_in("198.51.100.1", PASSWORD).headers["set-cookie"]
            assert ("Secure" in cookie) == believed
            guesses = [sign_in("198.51.100.2", "wrong").status_code for _ in range(6)]
            assert guesses == [401] * 5 + [429]
            assert sign_in("198.51.100.1", PASSWORD).status_code == (303 if believed else 429)
    finally:
        server.process.terminate()
        server.process.wait(60)
    assert not healthy(server)
