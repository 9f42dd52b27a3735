"""One entry in the table of formats reaches the screens, a revision, the command and the upload."""

import subprocess
import sys
from decimal import Decimal
from pkgutil import resolve_name

import pytest
from fastapi import APIRouter
from typer.testing import CliRunner

from app import formats
from app.cli import cli
from app.cli import tender as command
from app.documents import tender as tender_document
from app.exchange.bids.files import BidFile, read_bid
from app.formats import FORMATS, BidReader, TenderFormat
from app.store import revisions
from app.store.projects import create_project
from app.text.problems import InputError
from app.text.words import messages
from app.web.screens.tender import draft as screen
from tests.tender.offers import draft, pipe, plan, section

READER = BidReader(f"{__name__}:read", (".priced",), "xml", root="trial")
TRIAL = TenderFormat("trial", "text/xml", f"{__name__}:write", countries=("AT",), bid=READER)


def write(tender):
    return f"{tender.length_m:.0f} m".encode()


def read(content):
    return BidFile(bidder="Trial", prices={"01.0010": Decimal(1)})


def keys(one):
    both = [f"documents.{one.name}", f"revision.file.{one.document}"]
    return [*both, f"bids.file.{one.name}"] if one.bid else both


@pytest.fixture
def add(monkeypatch):
    """Adds the trial format when called. No PDF is rendered."""
    monkeypatch.setattr(revisions, "render_pdf", lambda *_, **__: b"%PDF")
    monkeypatch.setattr(revisions, "proof_html", lambda *_: "")
    monkeypatch.setattr(tender_document, "render_pdf", lambda *_, **__: b"%PDF")
    for key in keys(TRIAL):
        monkeypatch.setitem(messages(), key, ["Probe", "Trial"])
    return lambda: monkeypatch.setattr(formats, "FORMATS", (*FORMATS, TRIAL))


def project(client, country):
    made = plan(section("K", pipe(50)), country=country)
    return "/projects/" + create_project(client.app.state.database, made, "")


@pytest.mark.parametrize("one", FORMATS, ids=lambda one: one.name)
def test_each_format_has_its_functions_and_messages(one):
    assert callable(resolve_name(one.writer))
    assert one.bid is None or callable(resolve_name(one.bid.function))
    assert set(keys(one)) <= messages().keys()


def test_a_format_is_drafted_in_its_countries_only(client, add, monkeypatch):
    add()
    monkeypatch.setattr(screen, "router", APIRouter(prefix=screen.router.prefix))
    screen._draft_route(TRIAL)
    client.app.include_router(screen.router)
    austrian, swiss = project(client, "AT"), project(client, "CH")
    assert f'{austrian}/tender.trial">Probe<' in client.get(f"{austrian}/tender").text
    assert client.get(f"{austrian}/tender.trial").content == b"10 m"
    assert "tender.trial" not in client.get(f"{swiss}/tender").text
    assert client.get(f"{swiss}/tender.trial").status_code == 404


@pytest.mark.parametrize(("country", "more"), [("AT", ["tender.onlv", "tender.trial"]), ("CH", [])])
def test_a_revision_gets_its_country_s_files(add, country, more):
    add()
    files = revisions.render_documents(draft(section("K", pipe(50)), country=country), None)
    assert list(files) == ["tender.pdf", "proof.pdf", "tender.xlsx", "tender.x83", *more]


def test_an_older_revision_lacks_the_file_and_takes_the_bids(client, add):
    home = project(client, "AT")
    client.post(f"{home}/revisions", data={"name": "A"})
    bids = client.get(f"{home}/bids").text
    assert 'accept=".xlsx,.xls,.ods,.x84,.xml,.onlv"' in bids
    assert "Ausgefüllte Excel-Datei, GAEB X84 oder ÖNORM ONLV, bis 20" in bids
    add()
    page, bids = client.get(f"{home}/tender").text, client.get(f"{home}/bids").text
    assert "A/tender.x83" in page and "A/tender.trial" not in page
    assert ".onlv,.priced" in bids and "ÖNORM ONLV oder Probe" in bids


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_the_root_element_picks_the_reader(add, encoding):
    add()
    content = '<?xml version="1.0"?><!-- <GAEB> --><a:trial xmlns:a="a"/>'.encode(encoding)
    assert read_bid(content, "bid.x84").bidder == "Trial"
    with pytest.raises(InputError):
        read_bid("<other><trial/></other>".encode(encoding), "bid.priced")


def test_the_command_writes_a_format_in_its_countries_only(add, tmp_path):
    assert command._endings() == ".pdf, .xlsx, .x83 or .onlv (AT)"
    add()
    assert command._endings() == ".pdf, .xlsx, .x83, .onlv (AT) or .trial (AT)"
    call = ["tender", "-", "-o", str(tmp_path / "a.trial")]
    text = "DN;Length;Medium;Air;RH\n50;7;6;20;60"
    refused = CliRunner().invoke(cli, [*call, "--country", "CH"], input=text)
    assert refused.exit_code == 2 and ".pdf, .xlsx, .x83." in refused.stderr
    assert CliRunner().invoke(cli, [*call, "--country", "AT"], input=text).exit_code == 0
    assert (tmp_path / "a.trial").read_bytes() == b"7 m"


def test_the_command_starts_without_the_writers():
    code = "import sys, app.cli.tender; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"app.exchange", "app.documents", "app.tender", "xlsxwriter"} & set(loaded)
