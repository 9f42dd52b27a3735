"""Small tenders, revisions and bids."""

import datetime as dt
from decimal import Decimal

from app.catalog.catalog import builtin_catalog
from app.sizing.model import Pipe, Plan, Project, Section, SectionPlan
from app.sizing.section.steps import size_project
from app.tender.bids import Bid, BidSource
from app.tender.build import build_tender
from app.tender.revision import Revision, snapshot
from app.tender.specification import Terms


def section(name, *pipes, **fields):
    """The guide's example climate, in which DN 50 needs 60 mm."""
    fields = {"name": name, "ambient_c": 20, "rh_percent": 60, "medium_c": -20} | fields
    return SectionPlan(Section(**fields), pipes)


def pipe(dn, length_m=10, **fields):
    return Pipe(dn=dn, length_m=length_m, **fields)


def plan(*sections, **project):
    return Plan(Project(**{"name": "Test"} | project), builtin_catalog(), sections)


def draft(*sections, after=(), specifications=None, terms=None, **project):
    sized = size_project(plan(*sections, **project))
    return build_tender(sized, specifications or {}, terms or Terms(), after)


def issued(tender, name="A"):
    moment = dt.datetime(2026, 1, 5, tzinfo=dt.UTC)
    made = Revision(
        name=name, date=tender.date, issued_at=moment, snapshot=snapshot(tender), documents={}
    )
    return Revision.model_validate_json(made.model_dump_json())


def bid(name, revision, *prices, source=None, **fields):
    pairs = zip(revision.snapshot.positions, prices, strict=True)
    given = {position.number: Decimal(str(p)) for position, p in pairs if p is not None}
    return Bid(name=name, unit_prices=given, **fields), source or BidSource()
