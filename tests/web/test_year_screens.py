"""A section's screens under a climate year."""

from dataclasses import replace

import numpy as np
import pytest
from lxml import html

from app.catalog.catalog import builtin_catalog
from app.catalog.entries import Name
from app.catalog.years import ClimateYear, Hours
from app.exchange.pipe_export import pipe_list_csv
from app.sizing.model import Item, Pipe, Plan, Project, Section, SectionPlan, new_id
from app.sizing.section.steps import size_project
from app.store.catalog.office import save_entry
from app.store.projects import create_project
from tests.support.imports import compared, planned
from tests.support.pages import MARKUP, save

TODAY, LATER, WINTER = (new_id() for _ in range(3))
FIRST_OF_JULY = 181 * 24


def foggy(name, fog_hours, length=8760):
    """Air whose dew point is under 6 °C, but for some hours of fog, in which every pipe is wet."""
    rh = np.full(length, 30.0)
    rh[FIRST_OF_JULY : FIRST_OF_JULY + fog_hours] = 100
    hours = Hours(np.datetime64("2001-01-01T00") + np.arange(length), np.full(length, 20.0), rh)
    return ClimateYear.of(Name(de=name), "", f"{name}.csv", hours, dated=False)


YEARS = {TODAY: foggy(MARKUP, 30), LATER: foggy("2060", 50), WINTER: foggy("Winter", 0, 1000)}


class Steps:
    def __init__(self, client, years=YEARS, **fields):
        database = client.app.state.database
        for key, year in years.items():
            save_entry(database, "years", key, year, 0, "")
        named = {fields.get("climate_year"), fields.get("compared_year")} - {None}
        catalog = builtin_catalog().with_entries({("years", key): years[key] for key in named})
        section = Section(name="Kalt", ambient_c=23, rh_percent=55, medium_c=6, **fields)
        entry = SectionPlan(section, (Pipe(dn=50),), (Item(shape="flat", area_m2=1),))
        plan = Plan(Project(name="P"), catalog, (entry,))
        create_project(database, plan, "")
        self.client, self.home = client, f"/projects/{plan.project.id}"
        self.url, self.prefix = f"{self.home}/sections/{section.id}/step", f"section.{section.id}."

    def page(self, step):
        answer = self.client.get(f"{self.url}/{step}")
        assert answer.status_code == 200
        assert MARKUP not in answer.text
        return html.fromstring(answer.text)

    def shows(self, step, name):
        path = f"//*[@id='{self.prefix}{name}'][not(ancestor::*[@hidden])]"
        return bool(self.page(step).xpath(path))

    def type(self, step, name, seen, text):
        return save(self.client, f"{self.url}/{step}", {self.prefix + name: (seen, text)})


def cells(page, table, row=1):
    found = page.xpath(f"//table[@id='{table}']/tbody/tr[{row}]/td")
    return [cell.text_content().strip() for cell in found]


def test_an_office_without_years_sees_only_the_link(client):
    steps = Steps(client, {})
    assert steps.page(1).xpath("//a[starts-with(@href, '/catalog/years/new?back=/projects/')]")
    assert steps.shows(1, "ambient_c")
    assert not steps.shows(1, "climate_year")
    assert not steps.shows(2, "wet_hours_allowed")


def test_a_year_replaces_the_typed_air_and_leaves_it_stored(client):
    steps = Steps(client)
    assert not steps.shows(1, "first_month")
    steps.type(1, "climate_year", "", LATER)
    assert "2060.csv: Referenzjahr" in steps.page(1).text_content()
    assert steps.shows(1, "first_month")
    for step, name in (1, "ambient_c"), (2, "protection_method"), (3, "hours_per_year"):
        assert not steps.shows(step, name)
    assert not steps.shows(4, "mean_ambient_c")
    assert steps.page(1).get_element_by_id(steps.prefix + "ambient_c").value == "23"
    grid = client.get(f"{steps.home}/pipes/sections").text
    assert "2060" in grid
    assert steps.prefix + "ambient_c" not in grid


def test_the_air_under_a_year_is_not_set_in_bulk(client):
    steps = Steps(client, climate_year=TODAY)
    data = {"operation": "ambient_c", "to.ambient_c": "30", "scope": "filtered", "revision": "99"}
    answer = client.post(f"{steps.home}/pipes/sections", data=data)
    assert answer.status_code == 422
    assert "gibt das Klimajahr des Abschnitts vor" in answer.text
    assert steps.page(1).get_element_by_id(steps.prefix + "ambient_c").value == "23"


def test_hours_that_are_not_set_yet_are_not_called_a_failure(client):
    steps = Steps(client, climate_year=TODAY)
    for text in steps.page(1).text_content(), client.get(steps.home).text:
        assert "Noch offen" in text
        assert "Keine Lösung" not in text
    assert "wie viele Nassstunden" in client.get(steps.url.replace("/step", "/variants")).text


def test_an_exported_list_reads_back_without_changing_the_typed_air():
    plan = planned(section={"climate_year": TODAY, "wet_hours_allowed": 30})
    plan = replace(plan, catalog=plan.catalog.with_entries({("years", TODAY): YEARS[TODAY]}))
    header, *rows = pipe_list_csv(size_project(plan)).decode("utf-8-sig").splitlines()
    assert compared(plan, rows, header).changed_sections == ()


def test_a_heating_pipe_keeps_its_typed_air(client):
    assert Steps(client, climate_year=TODAY, service="heating").shows(1, "ambient_c")


def test_the_other_method_is_refused_at_the_year(client):
    steps = Steps(client, protection_method="elastomer")
    status, state = steps.type(1, "climate_year", "", TODAY)
    assert (status, list(state["errors"])) == (422, [steps.prefix + "climate_year"])


@pytest.mark.parametrize(
    ("allowed", "cell", "marked"), [(None, "30", 0), (29, "30T", 0), (30, "30", 1)]
)
def test_the_table_counts_the_hours_of_fog(client, allowed, cell, marked):
    page = Steps(client, climate_year=TODAY, wet_hours_allowed=allowed).page(2)
    assert set(cells(page, "wet-hours")) == {cell}
    assert len(page.xpath("//table[@id='wet-hours']//*[@class='tick']")) == marked
    assert page.xpath("//*[@id='wet-calendar']//svg/@aria-label")[0].endswith(": Juli 30.")
    assert bool(cells(page, "barriers")) == (allowed is not None)
    of_item = page.xpath("//*[@id='item-steps']//tbody/tr/td[5]")[0].text_content()
    assert of_item == ("30" if marked else "–")


def test_a_moisture_failure_has_its_own_letter(client):
    steps = Steps(client, climate_year=TODAY, wet_hours_allowed=30, barrier="none")
    assert set(cells(steps.page(2), "wet-hours")) == {"30F"}


def test_a_second_year_is_shown_and_decides_nothing(client):
    steps = Steps(client, climate_year=TODAY, wet_hours_allowed=30)
    before = steps.page(2).get_element_by_id("thickness").text_content()
    assert steps.type(2, "compared_year", "", LATER)[0] == 200
    page = steps.page(2)
    assert set(cells(page, "compared", 2)) == {"50"}
    assert page.get_element_by_id("thickness").text_content() == before


def test_part_of_a_year_is_not_passed_off_as_one(client):
    text = Steps(client, climate_year=WINTER, wet_hours_allowed=0).page(2).text_content()
    assert "erfassten Stunden" in text
    assert "h/a" not in text.replace("kWh/a", "")


@pytest.mark.parametrize("step", [1, 2, 3, 4, "result"])
def test_months_that_the_file_lacks_are_named_on_every_page(client, step):
    steps = Steps(client, climate_year=WINTER, first_month=6, last_month=8)
    assert "keine Stunde in den Betriebsmonaten" in steps.page(step).text_content()


def test_the_history_names_year_and_month(client):
    steps = Steps(client)
    steps.type(1, "climate_year", "", LATER)
    steps.type(1, "first_month", 1, "5")
    text = html.fromstring(client.get(f"{steps.home}/history").text).text_content()
    assert "Mai" in text
    assert LATER not in text
