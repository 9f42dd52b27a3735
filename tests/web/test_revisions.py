import io

from pypdf import PdfReader

from app.store.projects import create_project
from tests.support.pages import MARKUP, pdf_text, save
from tests.tender.offers import pipe, plan, section


def project(client, *pipes, **fields):
    database = client.app.state.database
    return "/projects/" + create_project(database, plan(section("K", *pipes, **fields)), "")


def test_issued_pdfs_are_archive_files_and_a_second_click_issues_nothing(client):
    home = project(client, pipe(50))
    wish = {"name": "A", "issue_note": MARKUP}
    page = client.post(f"{home}/revisions", data=wish).text
    assert "Revision A ist herausgegeben" in page and MARKUP not in page
    again = client.post(f"{home}/revisions", data=wish)
    assert again.status_code == 409 and "bereits herausgegeben" in again.text
    assert client.get(f"{home}/revisions/B/tender.pdf").status_code == 404
    for name in ("tender.pdf", "proof.pdf"):
        reader = PdfReader(io.BytesIO(client.get(f"{home}/revisions/A/{name}").content))
        xmp = reader.xmp_metadata
        assert (xmp.pdfaid_part, xmp.pdfaid_conformance) == ("2", "B")
        assert reader.root_object["/OutputIntents"]
        fonts = [font for page in reader.pages for font in page["/Resources"]["/Font"].values()]
        assert fonts
        assert all("/FontFile2" in f["/DescendantFonts"][0]["/FontDescriptor"] for f in fonts)
    text = pdf_text(client.get(f"{home}/revisions/A/tender.pdf").content)
    assert "Revision A" in text and "Entwurf" not in text
    assert b"Rev. A" in client.get(f"{home}/revisions/A/tender.x83").content


def test_a_blocked_tender_is_not_issued(client):
    home = project(client, pipe(50, 0))
    assert client.post(f"{home}/revisions", data={"name": "A"}).status_code == 422
    assert "Noch ist keine Ausschreibung herausgegeben" in client.get(f"{home}/bids").text


def test_the_draft_s_files(client):
    home = project(client, pipe(50))
    for name in ("tender.xlsx", "tender.x83", "pipes.xlsx", "pipes.csv"):
        disposition = client.get(f"{home}/{name}").headers["content-disposition"]
        assert disposition.endswith(name[name.index(".") :])
    assert client.get(f"{home}/estimate.pdf").status_code == 422


def test_equivalent_lengths_complete_the_estimate(client):
    home = project(client, pipe(50, bends=2), prices_per_m={"60.3x60": 50})
    assert "unvollständig" in client.get(f"{home}/tender").text
    field = f"equivalents.{home[-16:]}.bends_equivalent_m"
    assert save(client, f"{home}/tender/estimate", {field: (None, "1,5")})[0] == 200
    page = client.get(f"{home}/tender/estimate").text
    assert "650.00" in page and "unvollständig" not in page


def test_the_estimate_of_a_blocked_tender_leads_to_the_causes(client):
    home = project(client, pipe(50, tag="Nebel"), rh_percent=100)
    page = client.get(f"{home}/tender/estimate")
    assert page.url.path == f"{home}/tender" and "Nebel" in page.text
