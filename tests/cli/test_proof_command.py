import pytest
from pypdf import PdfReader
from typer.testing import CliRunner

from app.catalog.catalog import builtin_catalog
from app.catalog.entries import Name
from app.cli import cli
from app.documents.letterhead import Letterhead
from app.documents.proof import document
from app.store.catalog import office
from app.store.migrate import open_database
from app.store.office_letterhead import save_letterhead

LIST = """Leitung;Ort;Mediumtemperatur;Lufttemperatur;Luftfeuchte;DN;Länge
A1;Keller;-20;20;60;50;10
B1;Dach;6;25;80;80;5
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    """The proof's file holds its HTML, after the letterhead's name."""

    def as_text(html, letterhead):
        return f"{letterhead and letterhead.name}\n{html}".encode()

    monkeypatch.setattr(document, "render_pdf", as_text)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "list.csv").write_text(LIST, "utf-8")
    return lambda command, *more: CliRunner().invoke(cli, [command, "list.csv", *more])


def test_the_proof_is_concise_unless_asked_in_full(run, tmp_path):
    for options, is_concise in (((), True), (("--full",), False)):
        assert run("proof", "-o", "p.pdf", *options).stdout == "p.pdf: 2 pipes, 15.0 m\n"
        assert ("Rechenbeispiel A1" in (tmp_path / "p.pdf").read_text("utf-8")) == is_concise


def test_sections_are_chosen_by_name(run, tmp_path):
    assert run("proof", "-o", "p.pdf", "--full", "--section", "dach").exit_code == 0
    text = (tmp_path / "p.pdf").read_text("utf-8")
    assert "B1" in text and "A1" not in text


@pytest.mark.parametrize(
    ("options", "named"),
    [
        (("-o", "p.xlsx"), "must end in .pdf"),
        (("-o", "p.pdf", "--section", "Küche"), "Keller"),
        (("-o", "p.pdf", "--database", "sqlite:///none.db"), "none.db"),
    ],
)
def test_bad_options_are_named_and_nothing_is_written(run, tmp_path, options, named):
    result = run("proof", *options)
    assert result.exit_code == 2 and named in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["list.csv"]


def test_the_office_counts_only_where_its_database_is_named(run, tmp_path, monkeypatch):
    url = f"sqlite:///{tmp_path / 'office.db'}"
    database = open_database(url)
    save_letterhead(database, Letterhead("Example office"), 0, "")
    foil = builtin_catalog().jackets["non_metal"].model_copy(update={"name": Name(de="Bürofolie")})
    key = "0123456789abcdef"
    office.save_entry(database, "jackets", key, foil, 0, "")
    database.close()
    monkeypatch.setenv("KALTPLAN_DATABASE_URL", url)
    assert run("size", "--jacket", key).exit_code == 2
    assert run("size", "--jacket", key, "--database", url).exit_code == 0
    assert run("proof", "-o", "p.pdf", "--jacket", key, "--database", url).exit_code == 0
    text = (tmp_path / "p.pdf").read_text("utf-8")
    assert text.startswith("Example office") and "Bürofolie" in text
    assert run("tender", "-o", "t.pdf", "--database", url).exit_code == 0
    assert "Example office" in PdfReader(tmp_path / "t.pdf").pages[0].extract_text()
