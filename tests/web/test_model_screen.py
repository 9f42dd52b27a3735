"""The screen that checks a model and gives it back."""

import io
import json
import re
import zipfile
from email import message_from_bytes

import pytest
from python_calamine import CalamineWorkbook

from app.catalog.catalog import builtin_catalog
from app.documents.pdf.process import CancelledError, Watcher
from app.exchange.ifc.process import read_model
from app.sizing.model import Pipe, Plan, Project, Section, SectionPlan
from app.store.imports import import_project
from app.web.screens import site_model
from tests.support.models import Building
from tests.support.pages import MARKUP

TAGS = ("A1", "A2", "B1", "B2", "C1", "C2", "D1", "E1")


@pytest.fixture(scope="module")
def model():
    """Pairs of DN 50 at 150, 200 and 300 mm, one beside a bare pipe, and one without a shape."""
    building = Building()
    for tag, y in zip(TAGS, (0, 150, 2000, 2200, 4000, 4300, 6000), strict=False):
        building.pipe(tag, 4000, 60.3, at=(0, y, 0))
    building.pipe(MARKUP, 1500, 111, at=(1000, 6200, 0), system="Abwasser")
    building.properties(building.element("PipeSegment", "E1"), Length=4000, OuterDiameter=60.3)
    return building.content(), read_model(building.content())


@pytest.fixture
def send(client, model, monkeypatch):
    content, read = model
    monkeypatch.setattr(
        site_model,
        "read_model",
        lambda c, check: read if c == content else read_model(c, check=check),
    )

    def post(act, content=content, headers=None, tags=TAGS, filename="Kälte.ifc", **project):
        section = Section(name="KW", system="Kaltwasser", medium_c=6, ambient_c=20, rh_percent=60)
        set_mm = {"set_thickness_mm": 50, "reason": "Vorgabe"}
        pipes = tuple(Pipe(tag=tag, dn=50, length_m=4, **set_mm) for tag in tags)
        sections = (SectionPlan(section, pipes),) if tags else ()
        plan = Plan(Project(name="Haus", **project), builtin_catalog(), sections)
        import_project(client.app.state.database, plan, "")
        files = {"file": (filename, content)}
        url = f"/projects/{plan.project.id}/site/model"
        return client.post(url, data={"act": act, "coverings": "on"}, files=files, headers=headers)

    return post


def sheets(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def findings(content):
    rows = sheets(content)["Engstellen"]
    return [(r[0], r[1], r[2], r[3], r[6], r[9]) for r in rows if isinstance(r[2], float)]


def test_150_200_and_300_mm_give_an_overlap_too_little_clearance_and_nothing(send):
    # The shell's bore is 60.3 + 2 · 1, rounded up. With 2 · (50 + 1 of barrier) that is 165 mm.
    assert findings(send("lists").content) == [
        ("Überschneidung", "EG", 4, 150 - 165, "A1", "A2"),
        ("Zu eng", "EG", 4, 200 - 165, "B1", "B2"),
        ("Zu eng", "EG", 1.5, 200 - (165 + 111) / 2, "D1", MARKUP),
    ]
    assert [row[4] for row in findings(send("lists", clearance_mm=30).content)] == ["A1"]


def test_the_page_says_what_was_matched_and_what_was_not_checked(send):
    page = send("check", filename='Haus "A".ifc').text
    assert ">Haus &#34;A&#34;.ifc<" in page
    assert re.search(r"<dd>8 <small>von 9", page)
    assert re.findall(r'class="side">(\w\d)<', page) == ["A1", "A2", "B1", "B2", "D1"]
    assert "Wände, Decken, Kanäle, Kreuzungen" in page
    assert "Die Anlage «Abwasser» ist nicht im Projekt." in page
    assert "Eine nicht bemessene Leitung zählt mit ihrem Durchmesser aus dem Modell." in page
    assert re.search(r'(?s)id="unchecked".*keine Achse.*>E1<.*id="unmatched"', page)
    assert MARKUP not in page


def test_a_plain_download_brings_the_unmatched_segments_along(send):
    with zipfile.ZipFile(
        io.BytesIO(send("annotate", filename="Kälte_gedämmt.ifc").content)
    ) as archive:
        assert b"Kaltplan_Insulation" in archive.read("Kälte_gedämmt.ifc")
        assert archive.read("Kälte_gedämmt.ifc").count(b"IFCCOVERING(") == 7
        lists = sheets(archive.read("Kälte_Prüfung.xlsx"))
    assert lists["Ohne Dämmkörper"][-1][0] == "E1"
    listed = lists["Nicht zugeordnet"]
    assert listed[-1][:4] == [
        MARKUP,
        "Abwasser",
        "EG",
        "Die Anlage «Abwasser» ist nicht im Projekt.",
    ]


def test_the_script_gets_progress_and_then_result_lists_and_model(send, monkeypatch):
    monkeypatch.setattr(site_model, "annotated", lambda *_, coverings, check: b"model")
    answer = send("annotate", headers={"HX-Request": "true", "Kaltplan-Progress": "true"})
    stream, stages = io.BytesIO(answer.content), []
    while "status" not in (line := json.loads(stream.readline())):
        stages.append(line["text"])
    assert "Abstände von 8 Rohrstücken werden geprüft" in stages
    head = f"Content-Type: {line['headers']['content-type']}\r\n\r\n".encode()
    parts = message_from_bytes(head + stream.read()).get_payload()
    result, written, lists = (part.get_payload(decode=True) for part in parts)
    assert b"1 Rohrst\xc3\xbcck bleibt ohne" in result
    assert written == b"model"
    assert len(findings(lists)) == 3


def test_a_foreign_model_is_neither_written_nor_called_fine(send):
    page = send("annotate", tags=()).text
    assert "Kein Rohrstück dieses Modells" in page
    assert "Keine Engstelle" not in page


def test_a_file_that_is_no_model_is_refused_at_its_field(send):
    answer = send("check", b"Leitung;DN")
    assert answer.status_code == 422
    assert re.search(r'(?s)id="file"[^>]*aria-invalid="true".*data-error[^>]*>\w', answer.text)


@pytest.mark.parametrize("stage", ["model_reading", "model_writing"])
def test_cancelling_stops_the_worker_of_that_stage(send, model, monkeypatch, stage):
    watcher = Watcher(lambda name, count: name == stage and watcher.cancelled.set())
    monkeypatch.setattr(site_model, "current_watcher", lambda: watcher)
    content = model[0] + b"\n" * (stage == "model_reading")  # Not the one that is read already.
    with pytest.raises(CancelledError) as stopped:
        send("annotate", content)
    assert "run_worker" in [entry.name for entry in stopped.traceback]
