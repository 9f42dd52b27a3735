"""The shortest document while two long proofs render, against the same alone."""

import io
import json
import re
import statistics
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from functools import partial
from http.client import HTTPConnection
from pathlib import Path

from pypdf import PdfReader

from app.sizing.model import Plan, price_key
from app.sizing.section.steps import size_project
from app.web.long_downloads import HEADER
from benchmarks.common import PATIENCE_S, Figure, building, database_url, plan_of, seconds, serving
from benchmarks.documents import PIPES, SECTIONS, project_list
from benchmarks.live import stored

ROUNDS = 5


def _priced_pipe() -> Plan:
    plan = building(1, 1)
    (entry,), (sized,) = plan.sections, size_project(plan).sections[0].pipes
    prices = {price_key(sized.outer_diameter_mm, sized.thickness_mm or 0): 50}
    section = entry.section.model_copy(update={"prices_per_m": prices})
    return replace(plan, sections=(replace(entry, section=section),))


def _render(port: int, path: str, under_way: threading.Event, enough: threading.Event) -> bool:
    """Follows a download and gives it up once it is no longer needed. False if it ended before."""
    with closing(HTTPConnection("127.0.0.1", port, timeout=PATIENCE_S)) as connection:
        try:
            connection.request("GET", path, headers={HEADER: "true"})
            for line in map(json.loads, connection.getresponse()):
                if enough.is_set() or "status" in line:
                    break
                if re.search(r"\d", line["text"]):  # It counts pages.
                    under_way.set()
        finally:
            under_way.set()
    return enough.is_set()


def measure(folder: Path) -> Iterator[Figure]:
    long, url = plan_of(project_list(10 * PIPES, 10 * SECTIONS)), database_url(folder)
    short = _priced_pipe()
    stored(url, long, short)
    with serving(url) as client, ThreadPoolExecutor(2) as others:
        fetch = partial(client.request, f"/projects/{short.project.id}/estimate.pdf")
        assert len(PdfReader(io.BytesIO(fetch())).pages) <= 2
        alone = statistics.median(seconds(fetch) for _ in range(ROUNDS))
        under_way, enough = (threading.Event(), threading.Event()), threading.Event()
        path = f"/projects/{long.project.id}/proof.pdf"
        proofs = [others.submit(_render, client.port, path, one, enough) for one in under_way]
        try:
            for one in under_way:
                one.wait()
            client.reconnect()
            times = [seconds(fetch) for _ in range(ROUNDS)]
        finally:
            enough.set()
        assert all(proof.result() for proof in proofs), "a long proof ended too early"
    busy = statistics.median(times)
    detail = f"{busy:.2f} against {alone:.2f} s, slowest {max(times):.2f} s"
    yield Figure("shortest PDF while two long ones render / alone", busy / alone, 3, detail)
