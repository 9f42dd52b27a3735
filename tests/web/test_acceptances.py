"""A warning that is accepted leaves the open count, and returns with another cause."""

import re

import pytest

from app.text.words import today, words
from tests.support.pages import MARKUP, pdf_text, save


class Project:
    """One section in air of 88 %, which brings one warning."""

    def __init__(self, client):
        self.client = client
        self.step = client.post("/projects/new", data={"name": "Haus"}).url.path
        self.home = self.step.partition("/sections")[0]
        self.section = self.step.partition("/step")[0]
        self.edit("rh_percent", 60, "88")

    def edit(self, field, seen, text):
        name = f"section.{self.section[-16:]}.{field}"
        assert save(self.client, self.step, {name: (seen, text)})[0] == 200

    def cause(self):
        return re.search(r'name="cause" value="(\w+)"', self.client.get(self.home).text)[1]

    def accept(self, **changes):
        data = {"reason": "Entfeuchter", "accepted_by": "Planung"} | changes
        data["cause"] = data.get("cause") or self.cause()
        return self.client.post(f"{self.section}/acceptances", data=data)

    def open(self, home=None):
        return self.client.get(home or self.home).text.count('class="notice warning"')


@pytest.fixture
def project(client):
    return Project(client)


def test_it_leaves_the_count_and_stands_in_the_proof(client, project, no_pdf):
    assert project.open() == 1
    page = project.accept(reason=MARKUP).text
    assert project.open() == 0 and "<script>alert" not in page
    proof = pdf_text(client.get(f"{project.home}/proof.pdf").content)
    assert f"Begründung: {MARKUP} (Planung, {words().date(today())})" in proof
    assert "keine Warnungen offen. 1 Warnung ist mit Begründung akzeptiert" in proof
    assert "Warnung akzeptiert" in client.get(f"{project.home}/history").text


def test_it_returns_only_if_its_cause_changes(client, project):
    project.accept()
    project.edit("name", "Abschnitt 1", "Keller")
    project.edit("hours_per_year", 8760, "4000")
    assert project.open() == 0
    project.edit("rh_percent", 88, "89")
    assert project.open() == 1
    assert 'value="Entfeuchter"' in client.get(project.home).text


def test_it_can_be_reopened(client, project):
    page = project.accept().text
    client.post(re.search(r'action="([^"]+/acceptances/\w+/delete)"', page)[1])
    assert project.open() == 1


def test_a_warning_that_changed_meanwhile_is_not_accepted(project):
    seen = project.cause()
    project.edit("rh_percent", 88, "89")
    answer = project.accept(cause=seen)
    assert (answer.status_code, project.open()) == (422, 1)
    assert "inzwischen geändert" in answer.text


@pytest.mark.parametrize("blank", ["reason", "accepted_by"])
def test_it_needs_a_reason_and_a_name(project, blank):
    assert (project.accept(**{blank: " "}).status_code, project.open()) == (422, 1)


def test_a_project_file_carries_it_and_a_copy_does_not(client, project):
    project.accept()
    file = client.get(f"{project.home}/project.kaltplan").content
    opened = client.post("/open", files={"file": ("a.kaltplan", file)}).url.path
    assert opened != project.home and "Entfeuchter" in client.get(opened).text
    assert project.open(opened) == 0
    assert project.open(client.post(f"{project.home}/copy").url.path) == 1
    client.post(f"{project.section}/copy")
    assert project.open() == 1
