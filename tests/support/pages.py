"""Helpers for tests that use the screens, with a browser or without."""

import html
import io
import json
import re

from playwright.sync_api import expect
from pypdf import PdfReader

from tests.support.stand_ins import UNRENDERED

expect.set_options(timeout=20_000)

MARKUP = "<script>alert(1)</script> {{7*7}} <img src=x>"


def example(client):
    """The example project's path and its sections' ids."""
    answer = client.post("/projects/example", follow_redirects=True)
    return answer.url.path, list(dict.fromkeys(re.findall(r"/sections/(\w{16})/", answer.text)))


def save(client, url, edits, **more):
    """Post {input name: (value seen, text typed)} as the page does; returns status and state."""
    data = dict(more)
    for name, (seen, text) in edits.items():
        data |= {name: text, f"seen:{name}": json.dumps(seen)}
    answer = client.post(url, data=data, headers={"HX-Request": "true"})
    state = re.search(r"data-state='(.*?)'", answer.text)
    return answer.status_code, json.loads(state[1]) if state else None


def expect_saved(page):
    expect(page.locator("#save-status")).to_have_attribute("data-state", "saved")


def download(page, name):
    with page.expect_download(timeout=120_000) as started:
        page.get_by_role("link", name=name).click()
    return started.value.path().read_bytes()


def pdf_text(content):
    """With the fixture `no_pdf`, the text of the HTML: it has no page heads or page numbers."""
    if content.startswith(UNRENDERED):
        body = content.decode().partition("<body")[2].partition(">")[2]
        body = re.sub(r"</?(a|b|em|i|span|strong|sub|sup)\b[^>]*>", "", body)
        return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())
    return " ".join(
        " ".join(p.extract_text() for p in PdfReader(io.BytesIO(content)).pages).split()
    )
