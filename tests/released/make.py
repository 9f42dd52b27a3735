"""Writes this version's sample files: `python -m tests.released.make [--overwrite]`.

Run it once for a release, and never again for that version. To cover something new, add a function
to STEPS and its expected values to test_released.py. All names, values and prices are examples.
"""

import datetime as dt
import hashlib
import io
import json
import shutil
import sys
import tempfile
from contextlib import closing
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import numpy as np
from PIL import Image
from sqlalchemy import func, select

from app import __version__
from app.audit.model import Audit, Component, Measure
from app.catalog.catalog import builtin_catalog
from app.catalog.entries import Name
from app.catalog.years import ClimateYear, Hours
from app.documents.letterhead import Letterhead, clean_logo
from app.exchange.bids.files import read_bid
from app.exchange.lists.assignments import Assignment, header_key
from app.exchange.lists.header import Header
from app.exchange.photos import clean_photo
from app.resources import MIGRATIONS
from app.sizing.calculators import calculators
from app.sizing.model import Item, Section, new_id, price_key
from app.sizing.section.steps import size_section
from app.store import sign_ins
from app.store.acceptances import accept
from app.store.awards import award_bid
from app.store.backup import back_up_to_file
from app.store.bids import add_bid, bid_from_file
from app.store.catalog.office import SHELVES, save_entry, shipped
from app.store.change import changing
from app.store.column_assignments import save_assignment
from app.store.files import read_file
from app.store.kinds import KINDS
from app.store.migrate import open_database
from app.store.models import Base, PartRow
from app.store.office_letterhead import save_letterhead
from app.store.office_settings import save_country
from app.store.photos import add_photo
from app.store.projects import create_project, set_state
from app.store.revisions import issue
from app.store.transfer import export_project
from app.store.tree import load_tree
from app.tender.award import Choice
from app.tender.estimate import Equivalents
from app.tender.own_positions import OwnPosition, SectionPosition
from app.tender.revision import Issue
from app.tender.specification import Specification, Terms
from app.text.problems import InputError
from tests.support.formats import filled
from tests.support.office import add_accounts
from tests.tender.offers import pipe, plan, section


def accounts(database, made):
    added = add_accounts(database, "admin", "planner", "reader")
    made["api_token"] = sign_ins.new_token(database, added["reader"].id, "api", "Sample")
    try:
        sign_ins.check_password(database, "nobody", "wrong", "192.0.2.1")
    except InputError:
        return
    raise AssertionError("the failed sign-in is to fill the table of attempts")


def example_year():
    """25 °C and 60 %, but for 100 hours of fog."""
    starts, rh_percent = np.datetime64("2025-01-01T00") + np.arange(8760), np.full(8760, 60.0)
    rh_percent[:100] = 100
    hours = Hours(starts, np.full(8760, 25.0), rh_percent)
    return ClimateYear.of(Name(de="Nebeljahr"), "Beispiel", "nebel.csv", hours)


def catalogue(database, made):
    """One entry on each shelf, and the letterhead."""
    own = {shelf: dict(next(iter(shipped(shelf).values()), ())) for shelf in SHELVES}
    own["materials"]["mu"] = 80
    own["prices"] = {"material": "pir", "currency": "CHF", "price_date": dt.date(2026, 1, 5)}
    own["prices"]["prices_per_m"] = {price_key(60.3, 60): 50}
    own["section_texts"] = {"further_services": "Gerüst"}
    own["terms_texts"] = {"contract_basis": "Werkvertrag"}
    own["section_templates"] = {"country": "CH", "section": section("-").section}
    own["section_templates"]["specification"] = Specification(fixing="Draht")
    own["minimums"] = {"country": "AT", "service": "chilled", "measure": "dn", "bands": [(50, 20)]}
    own["years"] = dict(example_year())
    for shelf, model in SHELVES.items():
        entry = model(**own[shelf] | {"name": Name(de=f"Beispiel {shelf}"), "source": "Beispiel"})
        save_entry(database, shelf, new_id(), entry, 0, "admin")
    logo = io.BytesIO()
    Image.new("RGB", (120, 40), "navy").save(logo, "PNG")
    letterhead = Letterhead("Beispielbüro", "Beispielweg 1", clean_logo(logo.getvalue()))
    save_letterhead(database, letterhead, 0, "admin")
    save_country(database, "CH")
    made["logo"] = hashlib.sha256(letterhead.logo).hexdigest()


def project(database, made):
    cellar = section("Keller", pipe(50, 10, tag="K1"))
    brewery = plan(cellar, name="Brauerei Süd", number="P-17", vat_percent=Decimal("8.1"))
    made["project_id"] = project_id = create_project(database, brewery, "admin")
    with changing(database, project_id, "planner") as change:
        renamed = change.get(Section, cellar.section.id).model_copy(update={"name": "Gärkeller"})
        change.replace(renamed, renamed.id)
        change.add(Specification(), renamed.id)
        change.add(Terms())
        change.add(Equivalents())


def revision_and_bid(database, made):
    project_id = made["project_id"]
    revision = issue(database, project_id, Issue(name="A", issue_note="Erstausgabe"), "planner")
    made["documents"] = {name: file.digest for name, file in revision.documents.items()}
    with database.read() as connection:
        workbook = read_file(connection, project_id, made["documents"]["tender.xlsx"])
    content = filled(workbook, {"position:01.0010": 50})
    bid, source = bid_from_file(read_bid(content, "a.xlsx"), "a.xlsx", content, revision)
    bid = bid.model_copy(update={"name": "Beispielbieter"})
    add_bid(database, project_id, revision.id, bid, "planner", (source, content))
    made["bid_file"] = source.file.digest
    made["award"] = "Einziges Angebot"
    choice = Choice(awarded_bid=bid.id, award_reason=made["award"])
    award_bid(database, project_id, "A", choice, "planner")


def items_and_calculations(database, made):
    with changing(database, made["project_id"], "planner") as change:
        section_id = load_tree(change.connection, change.project_id).all(Section)[0].id
        change.add(Item(tag="Wand", shape="flat", area_m2=12), section_id)
        change.add(OwnPosition(name="Regie", quantity=8, unit="hour", optional=True))
        change.add(SectionPosition(name="Brandschott", quantity=4), section_id)
        made["own_positions"] = True
        for key, calculator in calculators().items():
            change.add(calculator.stored_model(name=key, **calculator.example))


def audit(database, made):
    picture = io.BytesIO()
    Image.new("RGB", (64, 48), "teal").save(picture, "JPEG")
    riser = Component(name="Steigleitung", dn=200, length_m=100, medium_c=80, hours_per_year=3000)
    with changing(database, made["project_id"], "planner") as change:
        change.add(Audit(ambient_c=22, fuel_price_per_kwh=0.05, boiler_efficiency_percent=100))
        change.add(riser)
        change.add(Measure(material="mineral_wool", thickness_mm=60, investment=4104), riser.id)
        made["photo"] = add_photo(change, riser.id, clean_photo(picture.getvalue())).digest


def acceptance(database, made):
    riser = section("Schacht", pipe(50, vertical=True, length_m=9))
    made["accepted_id"] = create_project(database, plan(riser, name="Hochhaus"), "planner")
    sized = size_section(riser.section, riser.pipes, builtin_catalog())
    with changing(database, made["accepted_id"], "planner") as change:
        accept(change, riser.section.id, sized.cause(sized.findings[0]), "Konsolen", "planner")


def climate_year(database, made):
    roof = section("Dach", pipe(50, 10), climate_year="nebel", wet_hours_allowed=100)
    catalog = builtin_catalog().with_entries({("years", "nebel"): example_year()})
    foggy = replace(plan(roof, name="Nebelhaus"), catalog=catalog)
    project_id = create_project(database, foggy, "planner")
    made["year_step"] = f"/projects/{project_id}/sections/{roof.section.id}/step/2"


def archive(database, made):
    old = plan(section("Dach", pipe(25)), name="Altbau")
    made["archived_id"] = create_project(database, old, "planner")
    set_state(database, made["archived_id"], "archived", "planner")


def column_assignment(database, made):
    key = header_key(Header(1, 1, ("DN", "Strecke")))
    assignment = Assignment(roles={1: "length_m"}, units={1: "mm"})
    save_assignment(database, key, assignment.model_dump_json())


STEPS = (
    accounts,
    column_assignment,
    catalogue,
    project,
    revision_and_bid,
    items_and_calculations,
    audit,
    acceptance,
    climate_year,
    archive,
)


def require_everything(database):
    with database.read() as connection:
        missing = KINDS.keys() - set(connection.scalars(select(PartRow.kind)))
        for table in Base.metadata.sorted_tables:
            if not connection.scalar(select(func.count()).select_from(table)):
                missing.add(table.name)
    if missing:
        sys.exit(f"Add a step that stores: {', '.join(sorted(missing))}")


def main():
    target = Path(__file__).parent / __version__
    if target.exists() and "--overwrite" not in sys.argv:
        sys.exit(f"{target} exists. Use --overwrite only while {__version__} is not released.")
    made = {
        "migrations": {
            path.name: hashlib.sha256(path.read_bytes()).hexdigest()
            for path in sorted((MIGRATIONS / "versions").glob("*.py"))
        }
    }
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        with closing(open_database(f"sqlite:///{folder / 'office.sqlite3'}")) as database:
            for step in STEPS:
                step(database, made)
            require_everything(database)
            back_up_to_file(database, folder / "office.kaltplan-backup")
            _, content = export_project(database, made["project_id"])
        (folder / "project.kaltplan").write_bytes(content)
        (folder / "made.json").write_text(json.dumps(made, indent=2) + "\n")
        target.mkdir(exist_ok=True)
        for file in folder.iterdir():
            shutil.copyfile(file, target / file.name)


if __name__ == "__main__":
    main()
