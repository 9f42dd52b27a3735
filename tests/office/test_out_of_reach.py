"""Without its database the page says so, keeps the input, and recovers by itself."""

import pytest
from playwright.sync_api import expect

from tests.support.office import add_accounts, sign_in_page
from tests.support.pages import expect_saved
from tests.support.planners import shared_plan, stored
from tests.support.relay import Relay, SqliteFile


@pytest.fixture
def line(database, database_url):
    if database.is_sqlite:
        made = SqliteFile(database_url)
    else:
        with database.read() as connection:
            made = Relay(database_url, connection.connection.driver_connection.info)
    yield made
    made.close()


def expect_not_saved(page):
    expect(page.locator("#save-status")).to_have_attribute("data-state", "failed")
    expect(page.locator("#save-status")).to_contain_text("Nicht gespeichert")


def test_the_page_keeps_its_input_and_recovers(database, line, serve, new_page):
    add_accounts(database, "planner")
    plan = shared_plan(database)
    page = sign_in_page(new_page(serve(line.url)), "planner")
    page.clock.install()
    page.goto(f"/projects/{plan.project.id}/sections/{plan.sections[0].section.id}/step/1")
    medium, add = page.get_by_label("Mediumtemperatur"), page.locator("#add-pipe")

    def state():
        (entry,) = stored(database, plan.project.id)[0].plan().sections
        return entry.section.medium_c, [pipe.tag for pipe in entry.pipes]

    def is_save(request):
        return request.method == "POST"

    def skip_the_pause():
        """The page waits two seconds before it tries again."""
        page.clock.fast_forward(2_000)

    with line.failing():
        medium.fill("-8")
        expect_not_saved(page)
        with page.expect_response(lambda answer: "add_pipe" in answer.request.post_data) as sent:
            add.click()
            skip_the_pause()
        assert sent.value.status == 503
        expect_not_saved(page)
        expect(medium).to_have_value("-8")
    skip_the_pause()
    expect(page.get_by_label("L02: Länge")).to_be_visible()
    expect_saved(page)
    assert state() == (-8, ["L01", "L02"])

    # The page gives up on a request that the server still carries out once the database is back.
    with line.hanging():
        with page.expect_request(is_save):
            medium.fill("-1")
        page.clock.fast_forward(6_000)
        expect_not_saved(page)
        medium.fill("-12")
        with page.expect_request(lambda sent: "tried" in (sent.post_data or "")):
            page.clock.fast_forward(15_000)
            skip_the_pause()
        expect_not_saved(page)
        expect(medium).to_have_value("-12")
    expect_saved(page)
    expect(page.locator(".conflict")).to_have_count(0)
    assert state() == (-12, ["L01", "L02"])

    def lose_the_answer(route):
        route.fetch()
        route.abort()

    page.route("**/step/1?*", lose_the_answer, times=1)
    medium.fill("-2")
    expect_not_saved(page)
    assert state()[0] == -2
    medium.fill("-25")
    skip_the_pause()
    expect_saved(page)

    page.route("**/step/1?*", lose_the_answer, times=1)
    add.click()
    expect_not_saved(page)
    skip_the_pause()
    expect(page.get_by_label("L03: Länge")).to_be_visible()
    assert state() == (-25, ["L01", "L02", "L03"])
