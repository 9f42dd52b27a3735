"""An issued tender as it is stored. It names no other part by id: an import gives new ids."""

import datetime as dt
import hashlib
import re
from decimal import Decimal
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, Literal, TypeAlias

from pydantic import Field, StringConstraints

from app import __version__
from app.formats import FORMATS, PROOF
from app.sizing.model import Record
from app.tender.model import GENERAL, OWN, Facts, Item, Position, System, Tender, Unit
from app.tender.specification import Terms
from app.text.fields import Input, Line, Paragraphs
from app.text.words import Country, Language, Words, messages, words

if TYPE_CHECKING:
    Document: TypeAlias = str
else:
    Document = Literal[(PROOF, *(one.document for one in FORMATS))]
Digest = Annotated[str, StringConstraints(pattern=r"^[0-9a-f]{64}$")]
RevisionName = Annotated[str, StringConstraints(pattern=r"^[A-Z]{1,4}$")]
PositionNumber = Annotated[str, StringConstraints(pattern=r"^[0-9]{2,6}\.[0-9]{4,7}$")]


class IssuedPosition(Input):
    number: PositionNumber
    key: str
    kind: str
    text: str
    detail: str
    quantity: Decimal = Field(gt=0, le=10**12)
    unit: Unit
    price_key: str
    """That of its diameter and thickness in step 4; empty for a service or an area."""
    optional: bool = False

    @property
    def caption(self) -> str:
        """Its text with the DN before the diameter. Every release has opened `detail` with it."""
        dn = re.match(r"DN\s[\d/]+", self.detail) if self.price_key else None
        return self.text.replace("Ø", f"{dn[0]}, Ø", 1) if dn else self.text


class IssuedSystem(Input):
    number: str = Field(pattern=r"^[0-9]{2,6}$")
    key: str
    title: str
    build_up: str
    recipes: tuple[str, ...]
    marks: tuple[str, ...]
    uses: tuple[str, ...]
    items: tuple[Item, ...]
    positions: tuple[IssuedPosition, ...] = Field(min_length=1)
    facts: Facts | None = None
    """None in a revision of 0.1.0."""

    @property
    def general(self) -> bool:
        """Whether it is the group of the positions for the whole project."""
        return GENERAL in self.recipes


class Snapshot(Input):
    """What a tender says, as far as later revisions and bids need it."""

    project_name: Line
    project_number: Line
    client: Paragraphs
    site: Paragraphs
    language: Language
    country: Country
    vat_percent: Decimal = Field(ge=0, le=50)
    deducts_cash_discount: bool
    terms: Terms
    clauses: tuple[tuple[str, str], ...]
    """Number and text."""
    systems: tuple[IssuedSystem, ...] = Field(min_length=1)
    clause_codes: dict[str, str] = Field(default_factory=dict)
    """By number, without the planner's own. Empty in a revision of 0.1.0."""
    wording: str = ""
    """Equal where the same release has written the texts."""

    @property
    def words(self) -> Words:
        return words(self.language, self.country)

    @property
    def positions(self) -> tuple[IssuedPosition, ...]:
        return tuple(position for system in self.systems for position in system.positions)


class StoredFile(Input):
    digest: Digest


class Issue(Input):
    """The wish to issue. It names the letter, so that sending it twice issues once."""

    name: RevisionName
    issue_note: Line = ""


class Revision(Record):
    name: RevisionName
    date: dt.date
    """The one printed on its documents."""
    issued_at: dt.datetime
    author: str = ""
    issue_note: Line = ""
    snapshot: Snapshot
    documents: dict[Document, StoredFile]
    """Those of its day and country: a format that came later is absent."""
    estimated_prices: dict[PositionNumber, Annotated[Decimal, Field(ge=0, le=10**12)]] = Field(
        default_factory=dict
    )
    """The unit prices of the planner's estimate on that day. Empty in a revision of 0.1.0."""


def revision_name(count: int) -> str:
    """That of the `count`th revision: A … Z, AA, AB …"""
    before, last = divmod(count - 1, 26)
    return (revision_name(before) if before else "") + chr(ord("A") + last)


def _position(position: Position) -> IssuedPosition:
    size = position.size
    text, detail = position.long_text, ""
    if size:
        text, detail = position.short_text, f"{size.title}; {size.detail}"
    elif position.kind == OWN:
        text, detail = position.label, "; ".join(filter(None, position.long_text.splitlines()))
    return IssuedPosition(
        number=position.number,
        key=position.key,
        kind=position.kind,
        text=text,
        detail=detail,
        quantity=position.quantity,
        unit=position.unit,
        price_key=size.price_key if size else "",
        optional=position.optional,
    )


def _system(system: System) -> IssuedSystem:
    same: dict[str, Any] = {
        name: getattr(system, name)
        for name in ("number", "key", "title", "build_up", "recipes", "marks", "facts")
    }
    return IssuedSystem(
        **same,
        uses=tuple(" ".join((f"{u.name}:", u.conditions, *u.warnings)) for u in system.uses),
        items=tuple(item for block in system.blocks for item in block.items),
        positions=tuple(map(_position, system.positions)),
    )


@cache
def _wording() -> str:
    return f"{__version__}+{hashlib.sha256(repr(messages()).encode()).hexdigest()[:12]}"


def snapshot(tender: Tender) -> Snapshot:
    project = tender.project
    return Snapshot(
        project_name=project.name,
        project_number=project.number,
        client=project.client,
        site=project.site,
        language=project.language,
        country=project.country,
        vat_percent=project.vat_rate_percent,
        deducts_cash_discount=tender.deducts_cash_discount,
        terms=tender.terms,
        clause_codes={c.number: c.code for one in tender.conditions for c in one.clauses if c.code},
        wording=_wording(),
        clauses=tuple((c.number, c.text) for chapter in tender.conditions for c in chapter.clauses),
        systems=tuple(map(_system, tender.systems)),
    )
