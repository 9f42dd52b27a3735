"""What a list states outside its columns of values: titles, comments, notes and sums."""

import pytest

from tests.exchange.test_list_rows import pipes, problems, read

PLAIN = "Pos;DN;Länge\n1;50;12\n"


def commented(text, heading="Bemerkung"):
    return f"Pos;DN;Länge;{heading}\n1;50;12;{text}\n2;40;8;\n"


def codes(source):
    return [remark.code for remark in read(source).remarks]


@pytest.mark.parametrize("name", ["Sole minus 8 °C", "Saumure moins 8 °C", "Sole minus 8/minus 4"])
def test_a_minus_may_be_a_word(name):
    assert pipes(f"Anlage;DN;Länge\n{name};50;12\n", "medium_c") == [-8]


@pytest.mark.parametrize(
    ("title", "air"),
    [
        ("Raumtemperatur:;28 °C\nLuftfeuchte:;75 %", (28, 75)),
        ("Umgebung 20-28 °C, rel. Feuchte 75 %", (28, 75)),
        ("Auslegung 28 °C / 75 % r.F.", (28, 75)),
        ("Glykol 6 °C / 34 %", (24, 60)),
        ("Sommer außen 32 °C / 40 %", (24, 60)),
        ("Raum 28, Stand 75 %", (24, 60)),
    ],
)
def test_the_air_of_a_title_beats_the_fill(title, air):
    assert pipes(f"{title}\n{PLAIN}", "ambient_c", "rh_percent", "medium_c") == [(*air, 6)]


@pytest.mark.parametrize(
    "source", [commented("Sole -8 °C"), commented("-8 °C"), PLAIN + "Alle Leitungen Sole -8 °C\n"]
)
def test_a_temperature_in_a_comment_or_a_note_is_asked_about(source):
    (question,) = read(source).questions
    assert pipes(source, "medium_c", answers={question.key: "-8"})[0] == -8


@pytest.mark.parametrize(
    "text",
    [
        "Kaltwasser 6/12",
        "Raum 2/14",
        "Bogen 45°",
        "Ventile nicht dämmen",
        "2x Entleerung",
        "Kühler 2/4",
        "frostfrei bis -15 °C",
    ],
)
def test_other_comments_change_nothing(text):
    assert pipes(commented(text), "medium_c", "length_m") == [(6, 12), (6, 8)]


def test_a_description_is_a_name():
    assert pipes(commented("Soleleitung -8 °C", "Bezeichnung"), "medium_c") == [-8, 6]
    assert pipes(commented("Kühler 3/5", "Bezeichnung"), "medium_c") == [6, 6]


@pytest.mark.parametrize("text", ["2x", "je VL und RL"])
def test_a_comment_that_doubles_a_row_is_asked_about(text):
    assert problems(commented(text)) == ["list_comment_twice"]
    assert pipes(commented(text), "length_m", answers={"twice": "double"}) == [24, 8]


def test_the_fill_under_another_temperature_is_a_warning():
    assert "fill_under_other" in codes("Vorlauf;DN;Länge\n-8;50;12\n;40;8\n")
    assert "fill_under_other" not in codes("Vorlauf;DN;Länge\n6;50;12\n;40;8\n")


def test_a_length_with_an_allowance_is_no_question():
    assert pipes("DN;Länge;Länge inkl. Zuschlag\n50;10;11\n40;20;22\n", "length_m") == [10, 20]


@pytest.mark.parametrize("label", ["Summe", "Totale"])
@pytest.mark.parametrize(
    "rows",
    [
        "Pos;DN VL;Länge VL;DN RL;Länge RL\nS1;50;12;50;13\nS2;40;8;32;9\n{};;20;;\n",
        "Pos;DN VL;Länge VL;DN RL;Länge RL\nS1;50;12;50;13\nS2;40;8;32;9\n{};;20;;22\n",
        "Pos;DN;Länge VL;Länge RL\nS1;50;12;13\nS2;40;8;9\n{};;20;\n",
    ],
)
def test_a_sum_may_cover_one_side(rows, label):
    assert sum(pipes(rows.format(label), "length_m")) == 42
    assert problems(rows.format(label).replace(";20;", ";30;")) == ["list_sum_differs"]


def test_a_sum_may_add_up_the_column_of_pipes_that_count_twice():
    assert pipes("Pos;DN;Länge\nS1;2x DN 50;12\nS2;DN 40;8\nSumme;;20\n", "length_m") == [24, 8]


def test_columns_that_tell_something_are_not_called_unread():
    source = "Bauteil;DN;Länge;Anzahl;Dämmung\nRohr;50;12;1;ja\nBogen;50;;4;ja\n"
    assert [column.use for column in read(source).columns] == ["parts", None, None, None, "scope"]
    assert "columns_unread" not in codes(source)


def test_a_row_is_not_left_out_while_its_question_is_open():
    source = "Anlage;DN;Länge\nRückkühlwasser 27/32;50;12\n"
    assert "not_insulated" not in [row.reason for row in read(source).skipped]
    assert read(source, answers={"recooling": "leave"}).skipped[-1].reason == "not_insulated"
