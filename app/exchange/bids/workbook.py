"""Reading a filled tender workbook by the hidden names of its rows and columns."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal

from app.exchange.bids.model import HIGHEST_AMOUNT, MOST_POSITIONS, BidFile
from app.exchange.containers import open_zip
from app.exchange.lists.marked import fault_cause
from app.exchange.lists.table import MOST_UNPACKED_MB, Cell, Table
from app.exchange.lists.workbooks import workbook_tables
from app.exchange.workbook.sheet import COLUMNS, MARKER
from app.text.fields import clean_text
from app.text.numbers import parse_decimal
from app.text.problems import InputError
from app.text.words import Message

_POSITION = re.compile(r"\d{2,}\.\d{4,}", re.ASCII)
_CURRENCY = re.compile(r"(CHF|S?Fr\.?)|EURO?|€", re.IGNORECASE)
_DASHES = "-–—. "
_MOST_NAMED = 20
_PRICED = ("discount", "cash_discount", "cash_discount_days", "vat")


@dataclass(frozen=True)
class _Row:
    sheet: str
    number: int
    cells: dict[str, Cell]
    faults: dict[str, InputError] = field(default_factory=dict)

    def text(self, column: str) -> str:
        cell = self.cells.get(column)
        # Fifteen digits are what a spreadsheet shows; the rest is binary noise.
        return f"{cell:.15g}" if isinstance(cell, float) else str(clean_text(cell or ""))

    @property
    def key(self) -> str:
        return self.text(MARKER)

    def error(self, what: Message, cause: InputError) -> InputError:
        where = Message(
            "bid_file.cell", {"sheet": self.sheet, "row": str(self.number), "what": what}
        )
        return InputError("bid_file_value", where=where, cause=cause)

    def decimal(self, column: str, what: Message, currency: str = "") -> Decimal | None:
        """None for an empty cell or a dash."""
        text = self.text(column)
        if not text.strip(_DASHES):
            return None
        try:
            is_number = isinstance(self.cells[column], float)
            value = Decimal(text) if is_number else _typed(text, currency)
            if not value.is_finite() or abs(value) >= HIGHEST_AMOUNT:
                raise InputError("bid_file_too_high", text=text[:40])
        except InputError as cause:
            raise self.error(what, cause) from None
        return value

    def percent(self, what: Message) -> Decimal | None:
        """A spreadsheet holds 5 % as the number 0.05."""
        typed = self.text("price")
        is_number = isinstance(self.cells.get("price"), float)
        row = self if is_number else replace(self, cells={"price": typed.removesuffix("%")})
        value = row.decimal("price", what)
        if value is None:
            return None
        value = value.scaleb(2) if is_number else value
        if not 0 <= value <= 100:
            raise self.error(what, InputError("bid_file_percent", value=value))
        return value + 0

    def result(self) -> Decimal | None:
        """What the row's formula last gave, if a program has calculated it."""
        cell = self.cells.get("amount")
        known = isinstance(cell, float) and abs(cell) < HIGHEST_AMOUNT
        return Decimal(f"{cell:.2f}") if known else None


def _typed(text: str, currency: str) -> Decimal:
    if named := _CURRENCY.search(text):
        if currency != ("CHF" if named[1] else "EUR"):
            raise InputError("bid_file_currency", text=text[:40])
        text = text.replace(named[0], "", 1)
    return parse_decimal(text)


def _rows(table: Table) -> Iterator[_Row]:
    names: dict[int, str] = {}
    faults: dict[int, dict[int, InputError]] = {}
    for row, column, text in table.marks.faults:
        faults.setdefault(row + 1, {})[column] = fault_cause(row, column, text)
    for number, cells in enumerate(table.rows, 1):
        if MARKER in cells:
            names = {index: str(cell) for index, cell in enumerate(cells) if cell in COLUMNS}
            if sorted(names.values()) != sorted(COLUMNS):
                raise InputError("bid_file_columns", sheet=table.name)
        elif names and cells:
            named = {name: cells[index] for index, name in names.items() if index < len(cells)}
            own = {names[i]: cause for i, cause in faults.get(number, {}).items() if i in names}
            yield _Row(table.name, number, named, own)


def _entered(row: _Row) -> tuple[str, ...]:
    """The columns of a row that the bid is read from. Amounts are worked out anew."""
    if row.key.startswith("position:") or _POSITION.fullmatch(row.text("number")):
        return "quantity", "price"
    if row.key in ("company", "currency") or row.key.startswith("blank:"):
        return ("quantity",)
    return ("price",) if row.key in _PRICED else ("number",) if row.key == "reservations" else ()


def _refuse_faults(rows: list[_Row]) -> None:
    """An error, or a formula without a value, would pass for an empty cell."""
    faults = [
        Message("list.on_sheet", {"sheet": row.sheet, "text": row.faults[column]})
        for row in rows
        for column in (_entered(row) if row.faults else ())
        if column in row.faults
    ]
    if not faults:
        return
    more = len(faults) - _MOST_NAMED
    text = Message("bid_file.more_cells", {"n": more}) if more > 0 else ""
    for fault in reversed(faults[:_MOST_NAMED]):
        text = Message("bid_file.cells", {"first": fault, "rest": text}) if text else fault
    raise InputError("bid_file_cells", cells=text)


def _positions(rows: list[_Row], currency: str) -> BidFile:
    bid, notices = BidFile(currency=currency), []
    seen: set[str] = set()
    for row in rows:
        shown = row.text("number") if _POSITION.fullmatch(row.text("number")) else ""
        is_position = row.key.startswith("position:")
        number = row.key.removeprefix("position:")[:40] if is_position else shown
        if not number:
            continue
        what = Message("bid_file.position", {"number": number})
        if shown and shown != number:
            raise row.error(what, InputError("bid_file_shifted", number=shown))
        if number in seen:
            raise row.error(what, InputError("bid_file_twice"))
        seen.add(number)
        if len(seen) > MOST_POSITIONS:
            raise InputError("bid_file_too_many", most=MOST_POSITIONS)
        if (quantity := row.decimal("quantity", what)) is not None:
            bid.quantities[number] = quantity
        if (price := row.decimal("price", what, currency)) is not None:
            if price < 0:
                raise row.error(what, InputError("bid_file_negative", value=price))
            bid.prices[number] = price
            if isinstance(row.cells["price"], str):
                notices.append(number)
        if (amount := row.result()) is not None:
            bid.amounts[number] = amount
    as_text = Message("bid_file.typed_as_text", {"n": len(notices), "first": notices[:1]})
    return replace(bid, notices=(as_text,) if notices else ())


def _added_rows(rows: list[_Row]) -> Iterator[Message]:
    """Priced rows of the bidder's own, on the sheets that hold prices."""
    priced = {row.sheet for row in rows if row.key == "sum" or row.key.startswith("position:")}
    for row in rows:
        ours = row.key or _POSITION.fullmatch(row.text("number"))
        price = row.text("price")
        if row.sheet in priced and not ours and any(sign.isdigit() for sign in price):
            values = {"sheet": row.sheet, "row": str(row.number), "price": price[:40]}
            yield Message("bid_file.added_row", values | {"text": row.text("text")[:100]})


def read_workbook(content: bytes) -> BidFile:
    if content.startswith(b"PK"):
        open_zip(content, MOST_UNPACKED_MB).close()
    rows = [row for table in workbook_tables(content) for row in _rows(table)]
    if not rows:
        raise InputError("bid_file_foreign")
    keyed = {row.key: row for row in rows}
    if not keyed.keys() >= {"currency", "company", "discount", "cash_discount"}:
        raise InputError("bid_file_incomplete")
    _refuse_faults(rows)

    def named(key: str) -> _Row:
        return keyed.get(key, _Row("", 0, {}))

    remarks = [named("reservations").text("number")]
    remarks += [
        f"{key.removeprefix('blank:')}: {row.text('quantity')}"
        for key, row in keyed.items()
        if key.startswith("blank:") and row.text("quantity")
    ]
    days = named("cash_discount_days").decimal("price", Message("workbook.days"))
    bid = _positions(rows, named("currency").text("quantity")[:3])
    return replace(
        bid,
        bidder=named("company").text("quantity"),
        project_name=named("project_name").text("quantity"),
        project_number=named("project_number").text("quantity"),
        revision=named("revision").text("quantity")[:3],
        discount_percent=named("discount").percent(Message("bid_file.discount")) or Decimal(0),
        cash_discount_percent=named("cash_discount").percent(Message("bid_file.cash_discount"))
        or Decimal(0),
        cash_discount_days=None if days is None else int(days),
        vat_percent=named("vat").percent(Message("bid_file.vat")),
        stated_sum=named("sum").result(),
        stated_net=named("net").result(),
        stated_total=named("total").result(),
        remarks="\n".join(filter(None, remarks)),
        notices=(*bid.notices, *_added_rows(rows)),
    )
