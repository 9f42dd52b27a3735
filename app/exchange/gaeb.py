"""The tender as a call for bids in GAEB DA XML 3.3 (X83)."""

import re
from collections.abc import Iterable, Iterator
from itertools import count
from typing import TypeAlias

from lxml import etree

from app import __version__
from app.exchange.workbook.texts import changes, cover_facts, use_lines
from app.tender.model import Block, Item, Position, System, Tender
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
    blanks = ((one, one.number.partition(".")[0]) for one in items if one.value is None)
    return [f"{one.number} {t(f'spec.block.{block}')}, {one.label}:" for one, block in blanks]


def _add(parent: Element, path: str, text: str | None = None, **attributes: str) -> Element:
    for tag in path.split("/"):
        parent = etree.SubElement(parent, f"{{{NAMESPACE}}}{tag}")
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
            _add(parent, "p/span", line)


def _description(
    parent: Element, title: str, texts: Iterable[str], blanks: bool = False
) -> Element:
    complete = _add(parent, "Description/CompleteText")
    if blanks:
        _add(complete, "ComplTSB", "Yes")
    detail = _add(complete, "DetailTxt")
    _paragraphs(_add(detail, "Text"), texts)
    _paragraphs(_add(complete, "OutlineText/OutlTxt/TextOutlTxt"), [title])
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
        remark = _add(parent, "Remark", ID=f"R{next(self.remarks)}")
        return _description(remark, title, texts, blanks)

    def write(self, award: Element) -> None:
        tender, t = self.tender, self.t
        bill = _add(award, "BoQ", ID=f"B{tender.project.id}")
        info = _add(bill, "BoQInfo")
        revision = f" Rev. {tender.revision}" if tender.revision else ""
        _add(info, "Name", _cut(t(f"gaeb.name.{tender.holds}"), 20 - len(revision)) + revision)
        _add(info, "LblBoQ", _cut(tender.terms.work_category or tender.title, 60))
        _add(info, "Date", tender.date.isoformat())
        _add(info, "OutlCompl", "AllTxt")
        numbers = [position.number.split(".") for position in tender.positions]
        for level, kind in enumerate(("BoQLevel", "Item")):
            part = _add(info, "BoQBkdn")
            _add(part, "Type", kind)
            _add(part, "Length", str(max(len(number[level]) for number in numbers)))
            _add(part, "Num", "Yes")
        body = _add(bill, "BoQBody")
        self.remark(body, t("tender.title"), _facts(tender))
        if lines := changes(tender):
            self.remark(body, lines[0], lines[1:])
        for chapter in tender.conditions:
            clauses = (f"{clause.number} {clause.text}" for clause in chapter.clauses)
            self.remark(body, f"{chapter.number} {chapter.title}", clauses)
        for system in tender.systems:
            self.system(body, system)

    def system(self, body: Element, system: System) -> None:
        category = _add(body, "BoQCtgy", ID=f"S{system.number}", RNoPart=system.number)
        _paragraphs(_add(category, "LblTx"), [system.title])
        items = _add(category, "BoQBody/Itemlist")
        name = f"{self.t('tender.system')} {system.number}"
        if not system.general:
            self.remark(items, name, _uses(self.tender, system))
        for block in system.blocks:
            self.remark(items, f"{name}: {block.number} {block.title}", self.lines(block))
        # GAEB wants rising numbers; a position added in a revision may be printed out of turn.
        positions = sorted(system.positions, key=lambda p: int(p.number.split(".")[1]))
        for position in positions:
            self.item(items, position, system if position is positions[0] else None)

    def lines(self, block: Block) -> Iterator[str]:
        for item in block.items:
            value = self.t("gaeb.see_blanks") if item.value is None else item.value
            yield f"{item.number} {item.label}: {value}"

    def item(self, items: Element, position: Position, blanks_of: System | None) -> None:
        """An X84 has no remarks, so a system's blanks stand in its first position."""
        item = _add(items, "Item", ID=f"P{position.number}", RNoPart=position.number.split(".")[1])
        if position.optional:
            _add(item, "Provis", "WithoutTotal")
        _add(item, "Qty", f"{position.quantity:.3f}")
        _add(item, "QU", _UNITS[position.unit])
        blocks = blanks_of.blocks if blanks_of else ()
        blanks = blank_captions((line for block in blocks for line in block.items), self.t)
        texts = [position.long_text, self.t("gaeb.blanks") if blanks else ""]
        detail = _description(item, position.short_text, texts, bool(blanks))
        for mark, caption in enumerate(blanks, 1):
            blank = _add(detail, "TextComplement", MarkLbl=str(mark), Kind="Bidder")
            _add(blank, "ComplCaption/span", caption)
            _add(blank, "ComplBody/span", "." * 20)
            _add(detail, "Text/p/span", "")


def _award(root: Element, tender: Tender) -> Element:
    terms, project = tender.terms, tender.project
    award = _add(root, "Award")
    _add(award, "DP", "83")
    info = _add(award, "AwardInfo")
    _add(info, "Cur", tender.words.currency)
    for tag, value in (
        ("OpenDate", terms.bid_deadline),
        ("EvalEnd", terms.bid_valid_until),
        ("SubmLoc", _cut(terms.bid_address.replace("\n", ", "), 60)),
        ("CnstStart", terms.work_start),
        ("CnstEnd", terms.work_end),
    ):
        if value:
            _add(info, tag, str(value))
    if project.client:
        address = _add(award, "OWN/Address")
        lines = [line for line in project.client.splitlines() if line.strip()]
        town = re.fullmatch(r"((?:[A-Z]{1,2}-)?\d{4,5}) +(.+)", lines[-1].strip())
        postal = town and len(lines) > 2
        for number, line in enumerate((lines[:-2] if postal else lines)[:4], 1):
            _add(address, f"Name{number}", _cut(line, 40))
        parts = (lines[-2], *town.groups()) if town and postal else ("", "", "")
        for tag, part in zip(("Street", "PCode", "City"), parts, strict=True):
            _add(address, tag, _cut(part, 40))
    return award


def x83(tender: Tender) -> bytes:
    root = etree.Element(f"{{{NAMESPACE}}}GAEB", nsmap={None: NAMESPACE})  # type: ignore[dict-item,unused-ignore]
    info = _add(root, "GAEBInfo")
    _add(info, "Version", "3.3")
    _add(info, "VersDate", "2021-05")
    _add(info, "Date", tender.date.isoformat())
    _add(info, "ProgSystem", f"Kaltplan {__version__}")
    _add(info, "ProgName", "Kaltplan")
    project = _add(root, "PrjInfo")
    _add(project, "NamePrj", _cut(tender.project.number or tender.project.name, 60))
    _add(project, "LblPrj", _cut(tender.project.name, 100))
    _add(project, "Cur", tender.words.currency)
    _add(project, "BidCommPerm", "Yes")
    _Bill(tender).write(_award(root, tender))
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)
