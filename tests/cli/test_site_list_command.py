import pytest
from typer.testing import CliRunner

from app.cli import cli
from tests.support.pages import pdf_text

LIST = """Leitung;Anlage;Ort;Mediumtemperatur;Lufttemperatur;Luftfeuchte;DN;Länge
L1;Sole;Keller;-20;20;60;50;10
L2;Sole;Zwischendecke;-20;20;60;25;4
"""


def run(tmp_path, name, *options):
    (tmp_path / "liste.csv").write_text(LIST, encoding="utf-8")
    arguments = ["site-list", str(tmp_path / "liste.csv"), "-o", str(tmp_path / name), *options]
    return CliRunner().invoke(cli, arguments)


def test_an_extract_keeps_the_number_of_its_system(tmp_path, no_pdf):
    result = run(tmp_path, "a.pdf", "--clearance-mm", "120", "--section", "Sole, Zwischendecke")
    assert result.exit_code == 0, result.output
    text = pdf_text((tmp_path / "a.pdf").read_bytes())
    assert all(part in text for part in ("L2", "Dämmsystem 02", "Auszug", "120 mm frei"))
    assert "L1" not in text


@pytest.mark.parametrize(
    ("name", "options", "named"),
    [("a.txt", (), ".xlsx"), ("a.xlsx", ("--clearance-mm", "-1"), "--clearance-mm")],
)
def test_bad_input_writes_nothing(tmp_path, name, options, named):
    result = run(tmp_path, name, *options)
    assert (result.exit_code, named in result.stderr) == (2, True)
    assert not (tmp_path / name).exists()
