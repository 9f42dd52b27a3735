import os
import signal
import subprocess
import time
from contextlib import suppress

from playwright.sync_api import expect

from app.store.migrate import open_database
from app.store.projects import create_project
from tests.tender.offers import pipe, plan, section


def workers(server):
    listed = subprocess.getoutput("ps -A -ww -o ppid= -o pid= -o args=")
    rows = (line.split(None, 2) for line in listed.splitlines())
    return [int(r[1]) for r in rows if int(r[0]) == server.process.pid and "pdf" in r[2]]


def frozen_amid_the_pages(page, server, role="link", name="Nachweis als PDF"):
    """Asks for PDFs and halts their workers, which from then on can end only by being killed."""
    page.get_by_role(role, name=name).click()
    # Waiting for a selector looks only twice a second, and a fast machine sets all pages between.
    page.wait_for_function(
        "() => /Seite \\d+ wird gesetzt/.test(document.getElementById('downloads').innerText)",
        polling=5,
    )
    running = workers(server)
    assert running
    for worker in running:
        with suppress(ProcessLookupError):
            os.kill(worker, signal.SIGSTOP)


def expect_no_worker(server, idle=0):
    deadline = time.monotonic() + 30
    while len(workers(server)) > idle and time.monotonic() < deadline:
        time.sleep(0.05)
    assert len(workers(server)) <= idle
    for worker in workers(server):
        os.kill(worker, signal.SIGCONT)


def test_a_pdf_shows_its_progress_and_is_stopped_by_cancelling_or_leaving(
    serve, new_page, new_database_url
):
    url = new_database_url("sqlite")
    database = open_database(url)
    long = plan(*(section(f"K{number}", pipe(50)) for number in range(10)))
    home = "/projects/" + create_project(database, long, "")
    database.close()
    server = serve(url)
    page = new_page(server)
    page.set_default_timeout(120_000)
    page.goto(f"{home}/tender")
    banners = page.locator("#downloads")

    frozen_amid_the_pages(page, server)
    banners.get_by_role("button", name="Abbrechen").press("Enter")
    expect(banners).to_be_empty()
    expect(page.locator("#news")).to_be_empty()
    expect(page.get_by_role("link", name="Nachweis als PDF")).to_be_focused()
    expect_no_worker(server)

    frozen_amid_the_pages(page, server)
    page.close()
    expect_no_worker(server)

    page = new_page(server)
    page.goto(f"{home}/tender")
    page.get_by_role("link", name="Revision A herausgeben").click()
    page.locator("#issue_note").fill("Erste Ausgabe")
    frozen_amid_the_pages(page, server, "button", "Revision A herausgeben")
    page.locator("#downloads").get_by_role("button", name="Abbrechen").click()
    expect_no_worker(server, idle=1)  # The tender's stays if it was done in time.
    expect(page.locator("#issue_note")).to_have_value("Erste Ausgabe")
    with server.client() as client:
        assert "Revision A herausgeben" in client.get(f"{home}/tender").text
