"""The tender as an Ausschreibungs-LV of ÖNORM A 2063:2015-07-15 (ONLV)."""

import re
from collections.abc import Iterable, Sequence
from decimal import ROUND_HALF_UP, Decimal
from itertools import groupby

from lxml import etree

from app import __version__
from app.exchange.gaeb import Element, add, blank_captions, block_lines, by_number
from app.exchange.workbook.texts import changes, cover_facts, use_lines
from app.tender.model import Position, System, Tender
from app.tender.positions import shortened
from app.tender.printed import with_number

NAMESPACE = "http://www.oenorm.at/schema/A2063/2015-07-15"
_UNITS = {
    "m": "m",
    "m2": "m²",
    "m3": "m³",
    "piece": "Stk",
    "kg": "kg",
    "hour": "h",
    "day": "d",
    "week": "Wo",
    "month": "Mo",
    "lump_sum": "PA",
}
_HUNDREDTH = Decimal("0.01")
_LONGEST_LINE = 60
_FITS_GROUPS = re.compile(r"\d\d\.\d{4}")
_FREE_TEXT = "Z"
"""The mark of a text that comes from no standard catalogue."""


def _cut(text: str, end: str = "") -> str:
    """For the schema's short fields. A long text has each of these in full."""
    text, most = re.sub(r"[ \t\r\n]+", " ", text).strip(), _LONGEST_LINE - len(end)
    return shortened(text, most) + end or "–"


def _paragraphs(parent: Element, texts: Iterable[str], heading: str = "") -> None:
    if heading:
        add(parent, "h3", heading)
    for text in texts:
        for line in filter(str.strip, text.splitlines()):
            add(parent, "p", line)


def _firm(parent: Element, tag: str, address: str) -> None:
    add(parent, f"{tag}/firma/name", _cut(address.strip().partition("\n")[0]))


def _preamble(text: Element, tender: Tender) -> None:
    t = tender.words
    facts = [f"{label}: {value}" for label, value in cover_facts(tender)]
    vat = t("tender.vat", vat=t(f"tender.vat.{t.country}"), percent=tender.project.vat_rate_percent)
    _paragraphs(text, [tender.title, *facts, vat, t("onorm.parts")], t("tender.title"))
    if lines := changes(tender):
        _paragraphs(text, lines[1:], lines[0])
    for chapter in tender.conditions:
        clauses = (f"{clause.number} {clause.text}" for clause in chapter.clauses)
        _paragraphs(text, clauses, f"{chapter.number} {chapter.title}")


def _description(text: Element, tender: Tender, system: System) -> None:
    t = tender.words
    if system.general:
        _paragraphs(text, [system.title])
        return
    uses = (system.title, system.build_up, *use_lines(system, t))
    _paragraphs(text, uses, f"{t('tender.system')} {system.number}")
    for block in system.blocks:
        _paragraphs(text, block_lines(block, t), with_number(block.number, block.title, t))


def _blanks(text: Element, tender: Tender, system: System) -> None:
    blanks = blank_captions((i for block in system.blocks for i in block.items), tender.words)
    _paragraphs(text, [tender.words("gaeb.blanks")] if blanks else [])
    for caption in blanks:
        add(add(text, "p", f"{caption} "), "bl")


def _texts(parent: Element, title: str) -> tuple[Element, Element]:
    """A position's or a remark's properties, and its long text among them."""
    properties = add(parent, "pos-eigenschaften")
    add(properties, "stichwort", _cut(title))
    text = add(properties, "langtext")
    add(properties, "herkunftskennzeichen", _FREE_TEXT)
    return properties, text


def _short_text(position: Position) -> str:
    """A pipe's sizes tell its positions apart, so the label gives way first."""
    if position.size and position.size.outer_diameter_mm:
        return _cut(position.label, position.short_text.removeprefix(position.label))
    return position.short_text


def _position(parent: Element, tender: Tender, system: System, position: Position) -> None:
    properties, text = _texts(parent, _short_text(position))
    _paragraphs(text, [position.long_text])
    quantity = max(position.quantity.quantize(_HUNDREDTH, ROUND_HALF_UP), _HUNDREDTH)
    if quantity != position.quantity:
        exact = tender.words.number(position.quantity, 3)
        _paragraphs(text, [tender.words("onorm.rounded", exact=exact)])
    if position is system.positions[0]:
        _blanks(text, tender, system)
    add(properties, "einheit", _UNITS[position.unit])
    add(properties, "pzzv/eventualposition" if position.optional else "pzzv/normalposition")
    add(properties, "leistungsteil", "1")
    add(properties, "lvmenge", f"{quantity:.2f}")
    add(properties, "nichtangeboten")


def _group(parent: Element, tag: str, number: str, title: str) -> tuple[Element, Element]:
    group = add(parent, tag, nr=number)
    properties = add(group, f"{tag}-eigenschaften")
    add(properties, "ueberschrift", _cut(title))
    return group, properties


def _subgroup(parent: Element, tender: Tender, system: System, run: Sequence[Position]) -> None:
    first, last = run[0].number, run[-1].number
    title = tender.words("onorm.subgroup", first=first, last=last)
    if first == last:
        title = tender.words("bid_file.position", number=first)
    group, properties = _group(parent, "ulg", first[3:5], title)
    add(properties, "herkunftskennzeichen", _FREE_TEXT)
    positions = add(group, "positionen")
    for position in run:
        holder = add(positions, "grundtextnr", nr=position.number[5:])
        _position(add(holder, "ungeteilteposition", mfv=""), tender, system, position)


def _in_groups(bill: Element, tender: Tender) -> None:
    """01.0120 is LG 01, ULG 01, position 20, so every format shows the same digits."""
    body = add(bill, "gliederung-lg")
    add(body, "preiserstellungsverfahren", "Preisangebotsverfahren")
    catalogue = add(body, "lb")
    add(catalogue, "bezeichnung", "frei formuliert")
    _firm(catalogue, "herausgeber", tender.project.planner)
    add(catalogue, "lbkennung", "FF")
    add(catalogue, "versionsnummer", "999")
    add(catalogue, "versionsdatum", tender.date.isoformat())
    add(catalogue, "status", "freigegeben")
    preamble = add(body, "svb")
    _preamble(add(preamble, "vorbemerkung"), tender)
    add(preamble, "herkunftskennzeichen", _FREE_TEXT)
    groups = add(body, "lg-liste")
    for system in by_number(tender):
        group, properties = _group(groups, "lg", system.number, system.title)
        _description(add(properties, "vorbemerkung"), tender, system)
        add(properties, "herkunftskennzeichen", _FREE_TEXT)
        subgroups = add(group, "ulg-liste")
        ascending = sorted(system.positions, key=lambda position: position.number)
        for _, run in groupby(ascending, lambda position: position.number[3:5]):
            _subgroup(subgroups, tender, system, list(run))


def _in_a_row(bill: Element, tender: Tender) -> None:
    """An LV without levels, for numbers that are longer than its groups allow."""
    body = add(bill, "gliederung-posfrei")
    add(body, "preiserstellungsverfahren", "Preisangebotsverfahren")
    rows = add(body, "positionen")
    _preamble(_texts(add(rows, "position", nr="0"), tender.words("tender.title"))[1], tender)
    for system in by_number(tender):
        _, text = _texts(add(rows, "position", nr=system.number), system.title)
        _description(text, tender, system)
        for position in system.positions:
            _position(add(rows, "position", nr=position.number), tender, system, position)


def _key_data(bill: Element, tender: Tender) -> None:
    project, terms = tender.project, tender.terms
    data = add(bill, "kenndaten")
    add(data, "lvcode", _cut(project.number or project.name))
    add(data, "vorhaben", _cut(project.name))
    revision = f" Rev. {tender.revision}" if tender.revision else ""
    add(data, "lvbezeichnung", _cut(tender.title, revision))
    _firm(data, "auftraggeber", project.client)
    if project.planner:
        _firm(data, "lversteller", project.planner)
    add(data, "bearbeitungsstand", tender.date.isoformat())
    add(data, "preisanteilmodell/preisanteile")
    add(data, "wkz", tender.words.currency)
    if terms.bid_deadline:
        add(data, "angebotsfrist", f"{terms.bid_deadline}T23:59:59")
    else:
        add(data, "preisbasis", tender.date.isoformat())


def onlv(tender: Tender) -> bytes:
    root = etree.Element(f"{{{NAMESPACE}}}onlv", nsmap={None: NAMESPACE})  # type: ignore[dict-item,unused-ignore]
    about = add(root, "metadaten")
    add(about, "erstelltam", f"{tender.date}T00:00:00")
    name = re.sub(r"[^\w-]+", "-", tender.project.number or tender.project.name)
    add(about, "dateiname", f"{name[:50].strip('-') or 'LV'}.onlv")
    add(about, "programmsystem", "Kaltplan")
    add(about, "programmversion", __version__)
    add(root, "grafiktabelle")
    part = add(root, "leistungsteiltabelle/leistungsteil", nr="1")
    add(part, "bezeichnung", tender.words("onorm.whole"))
    add(part, "definition/festpreise")
    discounts = add(root, "zugelassenenachlaesse")
    add(discounts, "aufsummen")
    add(discounts, "hierarchiestufen/auflvsumme")
    bill = add(root, "ausschreibungs-lv")
    _key_data(bill, tender)
    fits = all(_FITS_GROUPS.fullmatch(position.number) for position in tender.positions)
    (_in_groups if fits else _in_a_row)(bill, tender)
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)
