"""The tender as a workbook that the bidder prices. Its formulas round as app.tender.money does."""

import datetime as dt
import io
from itertools import groupby

import xlsxwriter

from app.exchange.workbook.sheet import (
    AMOUNT,
    BAND,
    BOLD,
    FONT,
    HEADING,
    MUTED,
    NUMBER,
    PLAIN,
    PRICE,
    QUANTITY,
    RIGHT,
    RULED,
    SHADED,
    TEXT,
    TEXT_ENTRY,
    TITLE,
    UNIT,
    Sheet,
    Style,
)
from app.exchange.workbook.texts import changes, cover_facts, use_lines
from app.tender.bids import HIGHEST_PRICE
from app.tender.model import OWN, Block, Position, System, Tender
from app.tender.printed import caption, printed_items, printed_number

_PERCENT = "0.0#%"


def _cents(term: str) -> str:
    """The inner ROUND removes binary noise, by which half a cent could fall the wrong way."""
    return f"ROUND(ROUND({term},8),2)"


def _lengths(decimals: int) -> str:
    return "#,##0." + "0" * decimals


def _cover(sheet: Sheet, tender: Tender) -> None:
    t, project = sheet.t, tender.project
    for key, value in (
        ("project_name", project.name),
        ("project_number", project.number),
        ("revision", tender.revision),
        ("currency", t.currency),
    ):
        sheet.key(key)
        sheet.text(QUANTITY, QUANTITY, value)
        sheet.next()
        sheet.cells.set_row(sheet.row - 1, None, None, {"hidden": True})
    sheet.paragraph(t("tender.title"), TITLE)
    sheet.paragraph(tender.subtitle, MUTED)
    sheet.next()
    for label, value in cover_facts(tender):
        sheet.text(NUMBER, TEXT, label, MUTED | RULED)
        sheet.paragraph(value, RULED | (BOLD if value == project.name else PLAIN), QUANTITY)
    sheet.heading(t("tender.bidder"))
    for name in ("company", "address", "contact"):
        sheet.key(name)
        if name == "company":
            sheet.cells.set_selection(sheet.row, QUANTITY, sheet.row, QUANTITY)
        sheet.text(NUMBER, TEXT, t(f"tender.bidder.{name}"), RULED)
        sheet.text(QUANTITY, AMOUNT, "", TEXT_ENTRY)
        sheet.next(30 if name == "address" else 18)


def _overview(sheet: Sheet, tender: Tender) -> None:
    t, decimals = sheet.t, tender.length_decimals

    def line(part: Tender | System, style: Style) -> None:
        metres = {"num_format": _lengths(decimals) + ' "m"'}
        sheet.number(PRICE, float(part.length_m), style | metres)
        sheet.number(AMOUNT, int(part.pieces), style | {"num_format": "#,##0"})
        sheet.next()

    sheet.heading(f"A  {t('tender.overview')}")
    sheet.paragraph(t("workbook.how"))
    sheet.next()
    sheet.text(NUMBER, UNIT, t("tender.system"), BAND)
    sheet.text(PRICE, PRICE, t("tender.pipe_length"), BAND | RIGHT)
    sheet.text(AMOUNT, AMOUNT, t("tender.pieces"), BAND | RIGHT)
    sheet.next()
    for system in tender.systems:
        sheet.text(NUMBER, NUMBER, system.number, RULED | BOLD)
        if system.general:
            sheet.paragraph(system.title, RULED, TEXT)
            continue
        sheet.text(TEXT, UNIT, f"{system.title}\n{system.build_up}", RULED)
        line(system, RULED)
    sheet.text(NUMBER, UNIT, t("tender.together"), SHADED)
    line(tender, SHADED)
    if tender.area_m2:
        sheet.paragraph(t("tender.area.scope", area=tender.area_m2))
    if lines := changes(tender):
        sheet.heading(lines[0])
        for change in lines[1:]:
            sheet.paragraph(change)


def _conditions(sheet: Sheet, tender: Tender) -> None:
    sheet.paragraph(f"B  {sheet.t('tender.conditions')}", HEADING)
    for chapter in tender.conditions:
        sheet.heading(f"{chapter.number}  {chapter.title}", SHADED)
        for clause in chapter.clauses:
            sheet.text(NUMBER, NUMBER, clause.number, MUTED)
            sheet.paragraph(clause.text, first=TEXT)


def _block(sheet: Sheet, system: System, block: Block) -> None:
    t = sheet.t
    sheet.text(NUMBER, NUMBER, printed_number(block.number, t), BOLD)
    if block.same_as:
        sheet.text(TEXT, TEXT, block.title, BOLD)
        sheet.paragraph(t("tender.same_as", system=block.same_as), first=QUANTITY)
        return
    sheet.paragraph(block.title, BOLD, TEXT)
    for item in printed_items(block, t):
        sheet.text(NUMBER, NUMBER, printed_number(item.number, t), MUTED)
        sheet.text(TEXT, TEXT, item.label)
        if item.value is None:
            sheet.key(f"blank:{system.number} / {caption(item, t)}")
        sheet.paragraph(item.value or "", TEXT_ENTRY if item.value is None else PLAIN, QUANTITY)


def _position(sheet: Sheet, position: Position, decimals: int) -> None:
    t = sheet.t
    label = position.label
    if position.kind == OWN:
        if position.further_text:
            sheet.paragraph(position.label, BOLD, TEXT)
            sheet.paragraph(position.further_text, first=TEXT)
    elif position.size is None:
        label = t("tender.as_described")
        sheet.paragraph(position.long_text, first=TEXT)
    if position.optional:
        kind = t(f"own.optional.{t.country}")
        sheet.paragraph(t("own.optional_note", kind=kind), MUTED | {"font_size": 9}, TEXT)
    sheet.key(f"position:{position.number}")
    sheet.text(NUMBER, NUMBER, position.number, RULED)
    sheet.text(TEXT, TEXT, label, RULED)
    shown_as = _lengths(shown) if (shown := position.decimals(decimals)) else "#,##0"
    sheet.number(QUANTITY, float(position.quantity), RULED | {"num_format": shown_as})
    sheet.text(UNIT, UNIT, t(f"tender.unit.{position.unit}"), RULED | {"align": "center"})
    price = sheet.entry(PRICE, "#,##0.00#", HIGHEST_PRICE, t("workbook.hint.price"), "decimal")
    amount = _cents(f"{sheet.cell(QUANTITY)}*{price}")
    otherwise = f'IF({price}="","","{t("workbook.no_number")}")'
    if position.optional:
        sheet.text(AMOUNT, AMOUNT, t("own.price_only"), RULED | MUTED | RIGHT)
    else:
        sheet.formula(AMOUNT, f"=IF(ISNUMBER({price}),{amount},{otherwise})", RULED)
    sheet.next()


def _system(sheet: Sheet, system: System, decimals: int) -> str:
    """Returns the cell of its subtotal."""
    t = sheet.t
    with sheet.together(new_page=True):
        sheet.heading(f"{system.number}  {system.title}")
        for line in use_lines(system, t):
            sheet.paragraph(line)
    for block in system.blocks:
        with sheet.together():
            _block(sheet, system, block)
    sheet.next()
    first = sheet.cell(AMOUNT)
    for (size, own), positions in groupby(system.positions, lambda p: (p.size, p.kind == OWN)):
        with sheet.together():
            title = size.title if size else t("own.further" if own else "tender.item.service")
            if not system.general:
                sheet.paragraph(title, SHADED)
            if size:
                sheet.paragraph(f"{size.detail} · {size.where}", MUTED | {"font_size": 9})
            for position in positions:
                _position(sheet, position, decimals)
    last = sheet.cell(AMOUNT)
    sheet.next()
    label = t("own.subtotal" if system.general else "tender.subtotal", system=system.number)
    sheet.text(NUMBER, PRICE, label, BAND)
    subtotal = sheet.formula(AMOUNT, f"=ROUND(SUM({first}:{last}),2)", BAND)
    sheet.next()
    return f"'{sheet.name}'!{subtotal}"


def _schedule(sheet: Sheet, tender: Tender) -> list[str]:
    t = sheet.t
    sheet.paragraph(f"C  {t('tender.schedule')}", HEADING)
    sheet.cells.repeat_rows(sheet.row)
    sheet.text(NUMBER, TEXT, t("tender.position"), BAND)
    sheet.text(QUANTITY, QUANTITY, t("tender.quantity"), BAND | RIGHT)
    sheet.text(UNIT, UNIT, "", BAND)
    sheet.text(PRICE, PRICE, f"{t('tender.unit_price')}\n{t.currency}", BAND | RIGHT)
    sheet.text(AMOUNT, AMOUNT, f"{t('tender.amount')}\n{t.currency}", BAND | RIGHT)
    sheet.next()
    sheet.cells.freeze_panes(sheet.row, 0)
    decimals = tender.length_decimals
    return [_system(sheet, system, decimals) for system in tender.systems]


def _totals(sheet: Sheet, tender: Tender, subtotals: list[str]) -> None:
    t, country = sheet.t, tender.project.country
    tax = t(f"tender.vat.{country}")

    def total(key: str, label: str, formula: str, style: Style = SHADED) -> str:
        sheet.key(key)
        sheet.text(NUMBER, PRICE, label, style)
        cell = sheet.formula(AMOUNT, f"=ROUND({formula},2)", style)
        sheet.next()
        return cell

    def rate(key: str, label: str) -> str:
        sheet.key(key)
        sheet.text(NUMBER, UNIT, label.strip(), RULED)
        return sheet.entry(PRICE, _PERCENT, 1, t("workbook.hint.percent"), "decimal")

    def share(base: str, percent: str) -> str:
        cell = sheet.formula(AMOUNT, "=" + _cents(f"{base}*{percent}"), RULED)
        sheet.next()
        return cell

    sheet.paragraph(f"D  {t('tender.totals')}", HEADING)
    sheet.text(NUMBER, PRICE, t("tender.system"), BAND)
    sheet.text(AMOUNT, AMOUNT, f"{t('tender.amount')} {t.currency}", BAND | RIGHT)
    sheet.next()
    cells = []
    for system, subtotal in zip(tender.systems, subtotals, strict=True):
        sheet.text(NUMBER, NUMBER, system.number, RULED | BOLD)
        sheet.text(TEXT, PRICE, system.title, RULED)
        cells.append(sheet.formula(AMOUNT, f"={subtotal}", RULED))
        sheet.next()
    base = total("sum", t("tender.sum"), f"SUM({cells[0]}:{cells[-1]})")
    off = share(base, rate("discount", t(f"tender.discount.{country}", percent="")))
    if tender.deducts_cash_discount:
        base = total("after_discount", t("tender.after_discount"), f"{base}-{off}", RULED)
        off = share(base, rate("cash_discount", t("tender.cash_discount", percent="")))
    net = total("net", t("tender.net", vat=tax), f"{base}-{off}")
    sheet.key("vat")
    sheet.text(NUMBER, UNIT, t("workbook.vat", vat=tax), RULED)
    vat_rate = float(tender.project.vat_rate_percent / 100)
    sheet.number(PRICE, vat_rate, RULED | {"num_format": _PERCENT})
    vat = share(net, sheet.cell(PRICE))
    total("total", t(f"tender.offer_sum.{country}"), f"{net}+{vat}", BAND | {"font_size": 11})
    sheet.next()
    if not tender.deducts_cash_discount:
        rate("cash_discount", t("workbook.cash_discount"))
        sheet.next()
        sheet.key("cash_discount_days")
        sheet.text(NUMBER, UNIT, t("workbook.days"), RULED)
        sheet.entry(PRICE, "0", 365, t("workbook.hint.days"), "integer")
        sheet.next()


def _signature(sheet: Sheet, tender: Tender) -> None:
    t, until = sheet.t, tender.terms.bid_valid_until
    binding = f" {t('tender.binding', date=until)}" if until else ""
    sheet.heading(t("tender.declaration") + binding, PLAIN)
    sheet.heading(t("tender.reservations"), BOLD)
    sheet.key("reservations")
    sheet.text(NUMBER, AMOUNT, "", TEXT_ENTRY)
    sheet.next(80)
    sheet.next(20)
    sheet.text(NUMBER, TEXT, "", TEXT_ENTRY | {"valign": "bottom"})
    sheet.text(QUANTITY, AMOUNT, "", RULED)
    sheet.next(45)
    sheet.text(NUMBER, TEXT, t("tender.place_date"), MUTED)
    sheet.paragraph(t("tender.signature"), MUTED | RIGHT, QUANTITY)


def tender_workbook(tender: Tender) -> bytes:
    t, out = tender.words, io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True, "default_format_properties": FONT}) as book:
        title = f"{t('tender.title')} – {tender.project.name}"
        created = dt.datetime.combine(tender.date, dt.time())
        book.set_properties({"title": title, "created": created})
        sheets = [Sheet(book, t(f"workbook.sheet.{part}"), tender) for part in "abcd"]
        cover, conditions, schedule, totals = sheets
        _cover(cover, tender)
        _overview(cover, tender)
        _conditions(conditions, tender)
        _totals(totals, tender, _schedule(schedule, tender))
        _signature(totals, tender)
        for sheet in sheets:
            sheet.finish()
    return out.getvalue()
