"""The tender as a call for bids in GAEB DA XML 3.3 (X83)."""

import re
from collections.abc import Iterable, Iterator
from itertools import count
from typing import TypeAlias

from lxml import etree

from app import __version__
from app.exchange.workbook.texts import changes, cover_facts, use_lines
from app.tender.model import Block, Item, Position, System, Tender
from app.tender.printed import caption, printed_items, with_number
from app.text.fields import clean_text
from app.text.words import Words

Element: TypeAlias = etree._Element

NAMESPACE = "http://www.gaeb.de/GAEB_DA_XML/DA83/3.3"
_UNITS = {
    "m": "m",
    "m2": "m2",
    "piece": "St",
    "lump_sum": "psch",
    "m3": "m3",
    "kg": "kg",
    "hour": "h",
    "day": "d",
    "week": "Wo",
    "month": "Mt",
}
_REVISION = re.compile(r"(?:^| )Rev\. ([A-Z]{1,3})$")


def revision_in(name: str) -> str:
    """The letter in a bill's name, which is one of the few texts that an X84 hands back."""
    match = _REVISION.search(name)
    return match[1] if match else ""


def blank_captions(items: Iterable[Item], t: Words) -> list[str]:
    """Those of a system's blanks, in the order of their marks."""
    return [f"{caption(one, t)}:" for one in items if one.value is None]


def block_lines(block: Block, t: Words) -> Iterator[str]:
    for item in printed_items(block, t):
        value = t("gaeb.see_blanks") if item.value is None else item.value
        yield with_number(item.number, f"{item.label}: {value}", t)


def by_number(tender: Tender) -> list[System]:
    """GAEB and ÖNORM want rising numbers, wherever that puts the general group."""
    return sorted(tender.systems, key=lambda system: int(system.number))


def add(parent: Element, path: str, text: str | None = None, **attributes: str) -> Element:
    """In the namespace of `parent`."""
    namespace = etree.QName(parent).namespace
    for tag in path.split("/"):
        parent = etree.SubElement(parent, f"{{{namespace}}}{tag}")
    for name, value in attributes.items():
        parent.set(name, value)
    if text is not None:
        parent.text = str(clean_text(text)).replace("\t", " ").replace("\n", " ")
    return parent


def _cut(text: str, most: int) -> str:
    """For the schema's short fields. The first remark has these texts in full."""
    text = " ".join(text.split())
    return text if len(text) <= most else text[: most - 1] + "…"


def _paragraphs(parent: Element, texts: Iterable[str]) -> None:
    for text in texts:
        for line in text.splitlines():
            add(parent, "p/span", line)


def _description(
    parent: Element, title: str, texts: Iterable[str], blanks: bool = False
) -> Element:
    complete = add(parent, "Description/CompleteText")
    if blanks:
        add(complete, "ComplTSB", "Yes")
    detail = add(complete, "DetailTxt")
    _paragraphs(add(detail, "Text"), texts)
    _paragraphs(add(complete, "OutlineText/OutlTxt/TextOutlTxt"), [title])
    return detail


def _facts(tender: Tender) -> Iterator[str]:
    t = tender.words
    yield tender.title
    for label, value in cover_facts(tender):
        yield f"{label}: {value}"
    yield t("tender.vat", vat=t(f"tender.vat.{t.country}"), percent=tender.project.vat_rate_percent)
    yield t("gaeb.parts")


def _uses(tender: Tender, system: System) -> Iterator[str]:
    yield system.build_up
    yield from use_lines(system, tender.words)


class _Bill:
    """Writes the bill of quantities, and numbers its remarks and blanks."""

    def __init__(self, tender: Tender) -> None:
        self.tender, self.t = tender, tender.words
        self.remarks = count(1)

    def remark(
        self, parent: Element, title: str, texts: Iterable[str], blanks: bool = False
    ) -> Element:
        remark = add(parent, "Remark", ID=f"R{next(self.remarks)}")
        return _description(remark, title, texts, blanks)

    def write(self, award: Element) -> None:
        tender, t = self.tender, self.t
        bill = add(award, "BoQ", ID=f"B{tender.project.id}")
        info = add(bill, "BoQInfo")
        revision = f" Rev. {tender.revision}" if tender.revision else ""
        add(info, "Name", _cut(t(f"gaeb.name.{tender.holds}"), 20 - len(revision)) + revision)
        add(info, "LblBoQ", _cut(tender.terms.work_category or tender.title, 60))
        add(info, "Date", tender.date.isoformat())
        add(info, "OutlCompl", "AllTxt")
        numbers = [position.number.split(".") for position in tender.positions]
        for level, kind in enumerate(("BoQLevel", "Item")):
            part = add(info, "BoQBkdn")
            add(part, "Type", kind)
            add(part, "Length", str(max(len(number[level]) for number in numbers)))
            add(part, "Num", "Yes")
        body = add(bill, "BoQBody")
        self.remark(body, t("tender.title"), _facts(tender))
        if lines := changes(tender):
            self.remark(body, lines[0], lines[1:])
        for chapter in tender.conditions:
            clauses = (f"{clause.number} {clause.text}" for clause in chapter.clauses)
            self.remark(body, f"{chapter.number} {chapter.title}", clauses)
        for system in by_number(tender):
            self.system(body, system)

    def system(self, body: Element, system: System) -> None:
        category = add(body, "BoQCtgy", ID=f"S{system.number}", RNoPart=system.number)
        _paragraphs(add(category, "LblTx"), [system.title])
        items = add(category, "BoQBody/Itemlist")
        name = f"{self.t('tender.system')} {system.number}"
        if not system.general:
            self.remark(items, name, _uses(self.tender, system))
        for block in system.blocks:
            title = with_number(block.number, block.title, self.t)
            self.remark(items, f"{name}: {title}", block_lines(block, self.t))
        # GAEB wants rising numbers; a position added in a revision may be printed out of turn.
        positions = sorted(system.positions, key=lambda p: int(p.number.split(".")[1]))
        for position in positions:
            self.item(items, position, system if position is positions[0] else None)

    def item(self, items: Element, position: Position, blanks_of: System | None) -> None:
        """An X84 has no remarks, so a system's blanks stand in its first position."""
        item = add(items, "Item", ID=f"P{position.number}", RNoPart=position.number.split(".")[1])
        if position.optional:
            add(item, "Provis", "WithoutTotal")
        add(item, "Qty", f"{position.quantity:.3f}")
        add(item, "QU", _UNITS[position.unit])
        blocks = blanks_of.blocks if blanks_of else ()
        blanks = blank_captions((line for block in blocks for line in block.items), self.t)
        texts = [position.long_text, self.t("gaeb.blanks") if blanks else ""]
        detail = _description(item, position.short_text, texts, bool(blanks))
        for mark, text in enumerate(blanks, 1):
            blank = add(detail, "TextComplement", MarkLbl=str(mark), Kind="Bidder")
            add(blank, "ComplCaption/span", text)
            add(blank, "ComplBody/span", "." * 20)
            add(detail, "Text/p/span", "")


def _award(root: Element, tender: Tender) -> Element:
    terms, project = tender.terms, tender.project
    award = add(root, "Award")
    add(award, "DP", "83")
    info = add(award, "AwardInfo")
    add(info, "Cur", tender.words.currency)
    for tag, value in (
        ("OpenDate", terms.bid_deadline),
        ("EvalEnd", terms.bid_valid_until),
        ("SubmLoc", _cut(terms.bid_address.replace("\n", ", "), 60)),
        ("CnstStart", terms.work_start),
        ("CnstEnd", terms.work_end),
    ):
        if value:
            add(info, tag, str(value))
    if project.client:
        address = add(award, "OWN/Address")
        lines = [line for line in project.client.splitlines() if line.strip()]
        town = re.fullmatch(r"((?:[A-Z]{1,2}-)?\d{4,5}) +(.+)", lines[-1].strip())
        postal = town and len(lines) > 2
        for number, line in enumerate((lines[:-2] if postal else lines)[:4], 1):
            add(address, f"Name{number}", _cut(line, 40))
        parts = (lines[-2], *town.groups()) if town and postal else ("", "", "")
        for tag, part in zip(("Street", "PCode", "City"), parts, strict=True):
            add(address, tag, _cut(part, 40))
    return award


def x83(tender: Tender) -> bytes:
    root = etree.Element(f"{{{NAMESPACE}}}GAEB", nsmap={None: NAMESPACE})  # type: ignore[dict-item,unused-ignore]
    info = add(root, "GAEBInfo")
    add(info, "Version", "3.3")
    add(info, "VersDate", "2021-05")
    add(info, "Date", tender.date.isoformat())
    add(info, "ProgSystem", f"Kaltplan {__version__}")
    add(info, "ProgName", "Kaltplan")
    project = add(root, "PrjInfo")
    add(project, "NamePrj", _cut(tender.project.number or tender.project.name, 60))
    add(project, "LblPrj", _cut(tender.project.name, 100))
    add(project, "Cur", tender.words.currency)
    add(project, "BidCommPerm", "Yes")
    _Bill(tender).write(_award(root, tender))
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)
