"""The tender as an Ausschreibungs-LV of ÖNORM A 2063:2015-07-15 (ONLV)."""

import re
from collections.abc import Iterable, Sequence
from decimal import ROUND_HALF_UP, Decimal
from itertools import groupby

from lxml import etree

from app import __version__
from app.exchange.gaeb import Element
from app.exchange.workbook.texts import changes, cover_facts, use_lines
from app.tender.model import Position, System, Tender
from app.text.fields import clean_text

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


def _add(parent: Element, path: str, text: str | None = None, **attributes: str) -> Element:
    for tag in path.split("/"):
        parent = etree.SubElement(parent, f"{{{NAMESPACE}}}{tag}")
    for name, value in attributes.items():
        parent.set(name, value)
    if text is not None:
        parent.text = str(clean_text(text)).replace("\t", " ").replace("\n", " ")
    return parent


def _cut(text: str, end: str = "") -> str:
    """For the schema's short fields. A long text has each of these in full."""
    text, most = re.sub(r"[ \t\r\n]+", " ", text).strip(), _LONGEST_LINE - len(end)
    return (text if len(text) <= most else text[: most - 1] + "…") + end or "–"


def _paragraphs(parent: Element, texts: Iterable[str], heading: str = "") -> None:
    if heading:
        _add(parent, "h3", heading)
    for text in texts:
        for line in filter(str.strip, text.splitlines()):
            _add(parent, "p", line)


def _firm(parent: Element, tag: str, address: str) -> None:
    _add(parent, f"{tag}/firma/name", _cut(address.strip().partition("\n")[0]))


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
        lines = (
            f"{item.number} {item.label}: "
            + (t("gaeb.see_blanks") if item.value is None else item.value)
            for item in block.items
        )
        _paragraphs(text, lines, f"{block.number} {block.title}")


def _blanks(text: Element, tender: Tender, system: System) -> None:
    blanks = [(block, item) for block in system.blocks for item in block.items]
    blanks = [(block, item) for block, item in blanks if item.value is None]
    _paragraphs(text, [tender.words("gaeb.blanks")] if blanks else [])
    for block, item in blanks:
        _add(_add(text, "p", f"{item.number} {block.title}, {item.label}: "), "bl")


def _texts(parent: Element, title: str) -> tuple[Element, Element]:
    """A position's or a remark's properties, and its long text among them."""
    properties = _add(parent, "pos-eigenschaften")
    _add(properties, "stichwort", _cut(title))
    text = _add(properties, "langtext")
    _add(properties, "herkunftskennzeichen", _FREE_TEXT)
    return properties, text


def _position(parent: Element, tender: Tender, system: System, position: Position) -> None:
    properties, text = _texts(parent, position.short_text)
    _paragraphs(text, [position.long_text])
    quantity = max(position.quantity.quantize(_HUNDREDTH, ROUND_HALF_UP), _HUNDREDTH)
    if quantity != position.quantity:
        exact = tender.words.number(position.quantity, 3)
        _paragraphs(text, [tender.words("onorm.rounded", exact=exact)])
    if position is system.positions[0]:
        _blanks(text, tender, system)
    _add(properties, "einheit", _UNITS[position.unit])
    _add(properties, "pzzv/eventualposition" if position.optional else "pzzv/normalposition")
    _add(properties, "leistungsteil", "1")
    _add(properties, "lvmenge", f"{quantity:.2f}")
    _add(properties, "nichtangeboten")


def _group(parent: Element, tag: str, number: str, title: str) -> tuple[Element, Element]:
    group = _add(parent, tag, nr=number)
    properties = _add(group, f"{tag}-eigenschaften")
    _add(properties, "ueberschrift", _cut(title))
    return group, properties


def _subgroup(parent: Element, tender: Tender, system: System, run: Sequence[Position]) -> None:
    first, last = run[0].number, run[-1].number
    title = tender.words("onorm.subgroup", first=first, last=last)
    if first == last:
        title = tender.words("bid_file.position", number=first)
    group, properties = _group(parent, "ulg", first[3:5], title)
    _add(properties, "herkunftskennzeichen", _FREE_TEXT)
    positions = _add(group, "positionen")
    for position in run:
        holder = _add(positions, "grundtextnr", nr=position.number[5:])
        _position(_add(holder, "ungeteilteposition", mfv=""), tender, system, position)


def _in_groups(bill: Element, tender: Tender) -> None:
    """01.0120 is LG 01, ULG 01, position 20, so every format shows the same digits."""
    body = _add(bill, "gliederung-lg")
    _add(body, "preiserstellungsverfahren", "Preisangebotsverfahren")
    catalogue = _add(body, "lb")
    _add(catalogue, "bezeichnung", "frei formuliert")
    _firm(catalogue, "herausgeber", tender.project.planner)
    _add(catalogue, "lbkennung", "FF")
    _add(catalogue, "versionsnummer", "999")
    _add(catalogue, "versionsdatum", tender.date.isoformat())
    _add(catalogue, "status", "freigegeben")
    preamble = _add(body, "svb")
    _preamble(_add(preamble, "vorbemerkung"), tender)
    _add(preamble, "herkunftskennzeichen", _FREE_TEXT)
    groups = _add(body, "lg-liste")
    for system in tender.systems:
        group, properties = _group(groups, "lg", system.number, system.title)
        _description(_add(properties, "vorbemerkung"), tender, system)
        _add(properties, "herkunftskennzeichen", _FREE_TEXT)
        subgroups = _add(group, "ulg-liste")
        ascending = sorted(system.positions, key=lambda position: position.number)
        for _, run in groupby(ascending, lambda position: position.number[3:5]):
            _subgroup(subgroups, tender, system, list(run))


def _in_a_row(bill: Element, tender: Tender) -> None:
    """An LV without levels, for numbers that are longer than its groups allow."""
    body = _add(bill, "gliederung-posfrei")
    _add(body, "preiserstellungsverfahren", "Preisangebotsverfahren")
    rows = _add(body, "positionen")
    _preamble(_texts(_add(rows, "position", nr="0"), tender.words("tender.title"))[1], tender)
    for system in tender.systems:
        _, text = _texts(_add(rows, "position", nr=system.number), system.title)
        _description(text, tender, system)
        for position in system.positions:
            _position(_add(rows, "position", nr=position.number), tender, system, position)


def _key_data(bill: Element, tender: Tender) -> None:
    project, terms = tender.project, tender.terms
    data = _add(bill, "kenndaten")
    _add(data, "lvcode", _cut(project.number or project.name))
    _add(data, "vorhaben", _cut(project.name))
    revision = f" Rev. {tender.revision}" if tender.revision else ""
    _add(data, "lvbezeichnung", _cut(tender.title, revision))
    _firm(data, "auftraggeber", project.client)
    if project.planner:
        _firm(data, "lversteller", project.planner)
    _add(data, "bearbeitungsstand", tender.date.isoformat())
    _add(data, "preisanteilmodell/preisanteile")
    _add(data, "wkz", tender.words.currency)
    if terms.bid_deadline:
        _add(data, "angebotsfrist", f"{terms.bid_deadline}T23:59:59")
    else:
        _add(data, "preisbasis", tender.date.isoformat())


def onlv(tender: Tender) -> bytes:
    root = etree.Element(f"{{{NAMESPACE}}}onlv", nsmap={None: NAMESPACE})  # type: ignore[dict-item,unused-ignore]
    about = _add(root, "metadaten")
    _add(about, "erstelltam", f"{tender.date}T00:00:00")
    name = re.sub(r"[^\w-]+", "-", tender.project.number or tender.project.name)
    _add(about, "dateiname", f"{name[:50].strip('-') or 'LV'}.onlv")
    _add(about, "programmsystem", "Kaltplan")
    _add(about, "programmversion", __version__)
    _add(root, "grafiktabelle")
    part = _add(root, "leistungsteiltabelle/leistungsteil", nr="1")
    _add(part, "bezeichnung", tender.words("onorm.whole"))
    _add(part, "definition/festpreise")
    discounts = _add(root, "zugelassenenachlaesse")
    _add(discounts, "aufsummen")
    _add(discounts, "hierarchiestufen/auflvsumme")
    bill = _add(root, "ausschreibungs-lv")
    _key_data(bill, tender)
    fits = all(_FITS_GROUPS.fullmatch(position.number) for position in tender.positions)
    (_in_groups if fits else _in_a_row)(bill, tender)
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)
