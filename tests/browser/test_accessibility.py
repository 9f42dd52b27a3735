"""axe-core on every screen, with content on it."""

import re
from itertools import cycle
from urllib.parse import urlsplit

from fastapi.routing import iter_route_contexts

from app.sizing.calculators import calculators
from app.store.migrate import open_database
from tests.documents.test_audit import survey
from tests.support.axe import Inspector
from tests.support.climate_files import YEAR_KEY, upload_year
from tests.support.imports import HEADER, ROWS
from tests.support.office import add_accounts, sign_in_page
from tests.support.pages import example, save
from tests.support.showcase import add_bids, add_calculation, post
from tests.web.test_audit_result import stored_audit

LOOKS = (("light", "de", 1440), ("dark", "en", 820), ("light", "de", 390))
TABLET_PX, PHONE_PX = 820, 390

# GET routes that answer with something other than a page. Any other must be visited.
NO_SCREEN = re.compile(
    r"/(api/.*|static.*|healthz|ready|settings)|.*\.\w+|.*/(file|\{name\}/\{document\})"
)


def furnish(server, database):
    """The paths of all screens but those that need an account."""
    audited = survey()
    audit = stored_audit(database, audited)
    with server.client() as client:
        home, sections = example(client)
        assert upload_year(client).status_code == 200
        steps = f"{home}/sections/{sections[-1]}/step"
        added = client.post(f"{steps}/1", data={"add_item": ""}).text
        item = "item." + added.partition('id="item-')[2][:16]
        sizes = {"width_mm": "600", "height_mm": "400", "length_m": "12"}
        edits = {f"{item}.{name}": (None, text) for name, text in sizes.items()}
        assert save(client, f"{steps}/1", edits)[0] == 200
        calculation, bid = add_calculation(client, home), add_bids(client, home)
        empty = post(client, "/projects/new", name="Leer").partition("/sections")[0]
    return [
        *("/", "/projects/new", "/open", "/import", "/quick", "/calculators"),
        *(f"/calculators/{key}" for key in calculators()),
        *("/catalog", "/catalog/prices", "/catalog/materials/new", "/catalog/materials/pir"),
        *("/catalog/years", "/catalog/years/new", f"/catalog/years/{YEAR_KEY}"),
        *("/help", "/help/thickness", "/help?q=Dicke"),
        *("/settings/office", "/no-such-page", home),
        *(f"{steps}/{step}" for step in ("1", "2", "3", "4", "result", "specification")),
        *(f"{home}/{tail}" for tail in ("pipes", "pipes/sections", "import", "catalog", "data")),
        *(f"{home}/{tail}" for tail in ("tender", "tender/estimate", "bids", "calculations")),
        f"{home}/revisions/new",
        f"{home}/site/model",
        *(f"{home}/site?view={view}" for view in ("pipes", "order", "spacing", "checks")),
        f"{home}/sections/{sections[-1]}/variants",
        *(bid, calculation, f"{home}/history", f"{home}/history/2", f"{home}/history/1/restore"),
        *(audit, f"{audit}/plant", f"{audit}/list", f"{audit}/result"),
        f"{audit}/components/{audited.components[0].component.id}",
        *(f"{empty}/{tail}" for tail in ("tender", "bids", "calculations", "audit")),
    ]


def tour(page, server):
    """Yields after opening each screen."""
    database = open_database(server.database_url)
    try:
        paths = furnish(server, database)
        for path in paths:
            assert page.goto(path).status == (404 if path == "/no-such-page" else 200), path
            yield path
        page.goto(next(path for path in paths if path.endswith("/bids")))
        page.locator("[name=award_reason]").fill("Termin")
        page.locator("#award button").click()
        page.locator("#award.issued").wait_for()
        yield "the award"
        page.goto("/import")
        listed = "\n".join([HEADER, *ROWS, "D;KW;Dach;kalt;25;5"]).encode()
        page.locator("[type=file]").set_input_files(
            {"name": "liste.csv", "mimeType": "text/csv", "buffer": listed}
        )
        page.locator("#summary").wait_for()
        yield "the import's preview"
        add_accounts(database, "admin", "reader")
    finally:
        database.close()
    page.goto("/sign-in")
    yield "/sign-in"
    page.context.clear_cookies(name="language")
    sign_in_page(page, "admin")
    for path in ("/settings/accounts", "/account"):
        assert page.goto(path).status == 200
        yield path


def dress(page, server, look):
    """Holds from the next page on."""
    theme, language, width = look
    cookies = {"theme": theme, "language": language}
    page.context.add_cookies(
        [{"name": name, "value": value, "url": server.url} for name, value in cookies.items()]
    )
    page.set_viewport_size({"width": width, "height": 900})


def faults(inspector):
    page = inspector.page
    # Folded parts are checked too.
    page.evaluate("document.querySelectorAll('details').forEach((one) => { one.open = true; })")
    found = inspector.serious_violations()
    for px in (TABLET_PX, PHONE_PX):
        page.set_viewport_size({"width": px, "height": 900})
        width = page.evaluate("document.documentElement.scrollWidth")
        found += [f"{width} px wide at {px}"] * (width > px)
    return found


def test_no_screen_has_a_serious_violation_or_overflows(new_page, server, client, no_pdf):
    looks, found, visited = cycle(LOOKS), {}, set()
    inspector = Inspector(new_page(server))
    page = inspector.page
    routes = [
        route
        for route in iter_route_contexts(client.app.routes)
        if "GET" in (getattr(route, "methods", None) or ())
    ]
    dress(page, server, next(looks))
    for screen in tour(page, server):
        found[screen] = faults(inspector)
        path = urlsplit(page.url).path
        visited.add(next((route.path for route in routes if route.path_regex.match(path)), None))
        dress(page, server, next(looks))
    assert {screen: listed for screen, listed in found.items() if listed} == {}
    screens = {route.path for route in routes if not NO_SCREEN.fullmatch(route.path)}
    assert len(screens) > 30
    assert screens - visited == set()

    # The check can fail: a heading as pale as a rule is found.
    page.locator("h1").evaluate("(h1) => { h1.style.color = 'var(--line)'; }")
    assert [fault for fault in faults(inspector) if fault.startswith("color-contrast")]
