"""The price comparison as a workbook. It holds the screen's figures as numbers, and no formula."""

import io
import textwrap
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import xlsxwriter

from app.exchange.workbook.sheet import (
    BAND,
    BOLD,
    FONT,
    HEADING,
    MONEY,
    MUTED,
    PLAIN,
    RIGHT,
    RULED,
    SHADED,
    Style,
)
from app.exchange.workbook.tables import (
    A4,
    page_numbers,
    print_landscape,
    write_cell,
)
from app.sizing.model import Project
from app.tender.comparison import OUTLIER_PERCENT, SIGNS, Cell, Comparison, Offer, Subtotal
from app.tender.revision import IssuedPosition
from app.text.words import Words, words

_LOWEST: Style = {"bg_color": "#E2F1F6", "bold": True}
_OUTLIER: Style = {"bg_color": "#FDF0D5"}
_MISSING: Style = {"font_color": "#B0261C"}
_RATE: Style = {"num_format": "0.0##%"}
_DISTANCE: Style = {"num_format": "+0.0%;-0.0%;0.0%"}
_CENTRED: Style = {"align": "center"}
_WHOLE: Style = {"num_format": "0"}
_LINES_A_ROW = 25


class _Value(NamedTuple):
    content: str | Decimal | int | None = None
    style: Style = PLAIN
    span: int = 1


class _Table:
    """Written row by row."""

    def __init__(self, book: Any, name: str, widths: Sequence[int], t: Words) -> None:
        self.book, self.cells, self.widths, self.row = book, book.add_worksheet(name), widths, 0
        self._formats: dict[str, Any] = {}
        for column, width in enumerate(widths):
            self.cells.set_column(column, column, width)
        self.cells.hide_gridlines(2)
        print_landscape(self.cells, A4, 1 + sum(widths) // 240)
        self.cells.set_footer(f"&L&8&A&R&8{page_numbers(t)}")

    def _format(self, style: Style) -> Any:
        if (key := repr(style)) not in self._formats:
            self._formats[key] = self.book.add_format(FONT | {"valign": "top"} | style)
        return self._formats[key]

    def add(self, values: Iterable[_Value], shared: Style = RULED) -> None:
        column, lines = 0, 1
        for content, style, span in values:
            is_text = isinstance(content, str)
            form = self._format(({"text_wrap": True} if is_text else MONEY) | shared | style)
            if span > 1:
                self.cells.merge_range(self.row, column, self.row, column + span - 1, "", form)
            write_cell(self.cells, self.row, column, content, form)
            if isinstance(content, str):
                width = sum(self.widths[column : column + span])
                lines = max(lines, len(textwrap.wrap(content, width)))
            column += span
        self.cells.set_row(self.row, lines * shared.get("font_size", 10) * 1.3 + 3)
        self.row += 1

    def note(self, text: str, style: Style = PLAIN) -> None:
        """Across the first columns. A long text runs on in further rows."""
        span = min(len(self.widths), 7)
        for paragraph in text.split("\n"):
            for part in textwrap.wrap(paragraph, sum(self.widths[:span]) * _LINES_A_ROW) or [""]:
                self.add([_Value(part, span=span)], style)

    def end_head(self, first_row: int, columns: int) -> None:
        self.cells.freeze_panes(self.row, columns)
        self.cells.repeat_rows(first_row, self.row - 1)
        self.cells.repeat_columns(0, columns - 1)


def _share(percent: Decimal | None, style: Style) -> _Value:
    return _Value(None if percent is None else percent / 100, style)


def _bidder(offer: Offer, t: Words) -> str:
    foreign = f" ({t('comparison.foreign', currency=offer.source.currency)})"
    return offer.bid.name + ("" if offer.comparable else foreign)


def _subtotal(one: Subtotal) -> _Value:
    return _Value(one.amount, _MISSING if one.missing else _LOWEST if one.lowest else PLAIN)


def _partial(one: Subtotal, t: Words) -> _Value:
    """An estimate's partial sum is text, so that nobody adds it up as a total."""
    if not one.missing:
        return _Value(one.amount)
    what = t("comparison.estimate.partial", n=one.missing)
    text = f"{t.money(one.amount)} ({what})" if one.amount else t("estimate.unpriced")
    return _Value(text, MUTED | RIGHT)


def _rank(offer: Offer, t: Words) -> _Value:
    if offer.rank:
        return _Value(offer.rank, _WHOLE | (_LOWEST if offer.rank == 1 else PLAIN))
    if offer.comparable:
        return _Value(t("comparison.incomplete"), _MISSING | RIGHT)
    return _Value(t("comparison.foreign", currency=offer.source.currency), _MISSING | RIGHT)


def _totals(table: _Table, comparison: Comparison, t: Words) -> None:
    tender, offers, estimate = comparison.revision.snapshot, comparison.offers, comparison.estimate
    vat, blank = t(f"tender.vat.{tender.country}"), _Value()

    def row(
        label: str, values: Iterable[_Value], own: _Value = blank, style: Style = RULED
    ) -> None:
        table.add([_Value(label), *([own] if estimate else []), *values], style)

    def sums(label: str, name: str, own: _Value = blank, style: Style = RULED) -> None:
        row(label, (_Value(getattr(offer.totals, name)) for offer in offers), own, style)

    def estimated(name: str) -> _Value:
        if estimate and estimate.totals:
            return _Value(getattr(estimate.totals, name))
        return _Value(t("comparison.incomplete"), MUTED | RIGHT)

    def rates(label: str, name: str) -> None:
        row(label, (_share(getattr(offer.bid, name), _RATE) for offer in offers))

    head, names = table.row, (_Value(_bidder(offer, t), RIGHT) for offer in offers)
    row(t.currency, names, _Value(t("estimate.title"), RIGHT), BAND)
    table.end_head(head, 1)
    for entry in comparison.systems:
        own = _partial(estimate.subtotal(entry.system.positions), t) if estimate else blank
        row(f"{entry.system.number}  {entry.system.title}", map(_subtotal, entry.subtotals), own)
    sums(t("tender.sum"), "positions", _partial(estimate.sum, t) if estimate else blank, SHADED)
    if any(offer.missing for offer in offers):
        counts = (_Value(offer.missing or None, _WHOLE | _MISSING) for offer in offers)
        row(t("estimate.unpriced_count"), counts)
    rates(t("field.discount_percent"), "discount_percent")
    sums(t(f"comparison.discount.{tender.country}"), "discount")
    if tender.deducts_cash_discount:
        rates(t("field.cash_discount_percent"), "cash_discount_percent")
        sums(t("comparison.cash_discount"), "cash_discount")
    sums(t("tender.net", vat=vat), "net", estimated("net"), SHADED)
    sums(t("tender.vat", vat=vat, percent=tender.vat_percent), "vat", estimated("vat"))
    sums(t(f"tender.offer_sum.{tender.country}"), "gross", estimated("gross"), SHADED)
    row(t("comparison.rank"), (_rank(offer, t) for offer in offers))
    row(t("comparison.above"), (_share(o.above_lowest_percent or None, _DISTANCE) for o in offers))
    if estimate and estimate.totals:
        above = (_share(comparison.above_estimate_percent(offer), _DISTANCE) for offer in offers)
        row(t("comparison.above_estimate"), above)
    if not tender.deducts_cash_discount:
        rates(t("comparison.cash_terms"), "cash_discount_percent")
        days = (_Value(offer.bid.cash_discount_days, _WHOLE) for offer in offers)
        row(t("field.cash_discount_days"), days)


def _notes(table: _Table, comparison: Comparison, t: Words) -> None:
    table.note("")
    if comparison.estimate:
        table.note(comparison.estimate.basis(t), MUTED)
    for offer in comparison.offers:
        for text in comparison.findings(offer, t):
            table.note(f"{offer.bid.name}: {text}")
        if offer.bid.reservations:
            table.note(f"{offer.bid.name} – {t('field.reservations')}:", BOLD)
            table.note(offer.bid.reservations)


def _priced(position: IssuedPosition, cell: Cell, style: Style, t: Words) -> list[_Value]:
    price = _Value(cell.unit_price, style | {"num_format": "#,##0." + "0" * cell.decimals})
    only = _Value(t("own.price_only"), MUTED | RIGHT)
    return [price, only if position.optional else _Value(cell.amount)]


def _offered(position: IssuedPosition, cell: Cell, t: Words) -> list[_Value]:
    if cell.unit_price is None:
        key, style = (
            ("own.not_offered", MUTED) if position.optional else ("comparison.missing", _MISSING)
        )
        return [_Value(), _Value(t(key), style | RIGHT), _Value()]
    style = (_LOWEST if cell.lowest else PLAIN) | (_OUTLIER if cell.outlier else PLAIN)
    signs = SIGNS["lowest"] * cell.lowest + SIGNS.get(cell.outlier, "")
    return [_Value(signs, RIGHT), *_priced(position, cell, style, t)]


def _positions(table: _Table, comparison: Comparison, t: Words) -> None:
    offers, estimate, head = comparison.offers, comparison.estimate, table.row
    pair = [_Value(t("tender.unit_price"), RIGHT), _Value(t("tender.amount"), RIGHT)]
    own = [_Value(t("estimate.title"), RIGHT, 2)] if estimate else []
    names = (_Value(_bidder(offer, t), RIGHT, 3) for offer in offers)
    table.add([_Value(t.currency, span=2), _Value(span=2), *own, *names], BAND)
    labels = [_Value(t("tender.position"), span=2), _Value(t("tender.quantity"), RIGHT)]
    labels += [_Value(t("comparison.unit"), _CENTRED), *(pair if estimate else [])]
    table.add(labels + [_Value(), *pair] * len(offers), BAND)
    table.end_head(head, 2)
    optional = f" ({t(f'own.optional.{t.country}')})"
    for system, rows, subtotals in comparison.systems:
        table.add([_Value(system.number), _Value(system.title, span=3)], BOLD)
        for position, cells in rows:
            values = [
                _Value(position.number),
                _Value(position.caption + optional * position.optional),
            ]
            values.append(_Value(position.quantity, {"num_format": "General"}))
            values.append(_Value(t(f"tender.unit.{position.unit}"), _CENTRED))
            if estimate and (cell := estimate.cell(position)).unit_price is not None:
                values += _priced(position, cell, PLAIN, t)
            elif estimate:
                values += [_Value(t("estimate.unpriced"), MUTED | RIGHT), _Value()]
            table.add(values + [value for one in cells for value in _offered(position, one, t)])
        label = t("own.subtotal" if system.general else "tender.subtotal", system=system.number)
        values = [_Value(label, span=2), _Value(span=2)]
        if estimate:
            values += [_Value(), _partial(estimate.subtotal(system.positions), t)]
        for one in subtotals:
            lacking = t("comparison.missing_count", n=one.missing) if one.missing else ""
            values += [_Value(lacking, _MISSING | RIGHT, 2), _subtotal(one)]
        table.add(values, SHADED)
    table.note("")
    table.note(
        "   ".join(f"{sign} {t(f'comparison.{name}')}" for name, sign in SIGNS.items()), MUTED
    )
    table.note(t("comparison.rule", percent=OUTLIER_PERCENT), MUTED)


def comparison_workbook(project: Project, comparison: Comparison) -> bytes:
    """Of at least one bid."""
    revision, out = comparison.revision, io.BytesIO()
    t = words(project.language, revision.snapshot.country)
    bidders, own = len(comparison.offers), int(comparison.estimate is not None)
    title = f"{t('comparison.title')} – {f'{project.number} {project.name}'.strip()}"
    lead = t("bids.lead", name=revision.name, date=revision.date, currency=t.currency)
    with xlsxwriter.Workbook(out, {"in_memory": True, "default_format_properties": FONT}) as book:
        book.set_properties({"title": title})
        totals = _Table(book, t("comparison.sheet.totals"), [48, *[20] * (own + bidders)], t)
        widths = [9, 64, 9, 9, *[13, 14] * own, *[4, 13, 14] * bidders]
        positions = _Table(book, t("comparison.sheet.positions"), widths, t)
        for table in (totals, positions):
            table.note(title, HEADING)
            table.note(lead, MUTED)
        _totals(totals, comparison, t)
        _notes(totals, comparison, t)
        _positions(positions, comparison, t)
    return out.getvalue()
