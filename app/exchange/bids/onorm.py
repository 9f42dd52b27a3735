"""Reading a bid in ÖNORM A 2063 (ONLV): an Angebots-LV."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

from lxml import etree

from app.exchange.bids.elements import error_at, find, number_in, text_of
from app.exchange.bids.model import MOST_POSITIONS, BidFile
from app.exchange.containers import parse_xml
from app.exchange.gaeb import Element, revision_in
from app.text.problems import InputError
from app.text.words import Message

_BIDS = ("angebots-lv", "alternativangebots-lv", "abaenderungsangebot-lv")
_LEVELS = {"hg": ".", "og": ".", "lg": ".", "ulg": ""}
"""What follows each level's number: LG 01, ULG 00, position 10 is 01.0010."""
_SHARES = ("preisanteil1", "preisanteil2")
_PRICE_STEP = Decimal("0.001")
_PERCENT_STEP = Decimal("0.000001")
_LONGEST_PART = 14
_ZERO = Decimal(0)


@dataclass
class _Line:
    number: str
    quantity: Decimal
    counts: bool
    """An Eventualposition or a Wahlposition is in no sum."""
    parts: tuple[Decimal, ...]
    """Lohn and Sonstiges, or the unit price alone."""


def _name(element: Element) -> str:
    return str(etree.QName(element).localname)


def _part(element: Element, digits: int = 2) -> str:
    part = element.get("nr", "").strip()
    if not 0 < len(part) <= _LONGEST_PART:
        raise error_at(element, Message("bid_file.number"), InputError("bid_file_no_number"))
    return part.zfill(digits)


def _adjusted(line: _Line, rates: Sequence[Decimal]) -> tuple[Decimal, ...]:
    return tuple(part * (1 + rate / 100) for part, rate in zip(line.parts, rates, strict=False))


def _sum(lines: Sequence[_Line], rates: Sequence[Decimal] = (_ZERO, _ZERO)) -> Decimal:
    return sum((one.quantity * sum(_adjusted(one, rates)) for one in lines if one.counts), _ZERO)


def _rates(sums: Element | None, lines: Sequence[_Line], what: Message) -> tuple[Decimal, ...]:
    """The percent added to Lohn and to Sonstiges; nothing if there is no Nachlass or Aufschlag.

    The schema does not say which of the two is negative, so the file's own sums decide.
    """
    given = find(sums, "nachlass")
    whole = number_in(given, "summe-prozent", what)
    rates = [whole or number_in(given, f"pa{n}-prozent", what) or _ZERO for n in (1, 2)]
    if given is None or not any(rates):
        return ()
    if rates[0] != rates[1] and any(len(line.parts) < 2 for line in lines):
        raise error_at(given, what, InputError("bid_file_no_shares"))
    before, after = (number_in(sums, f"{tag}/gesamt", what) for tag in ("summe", "summe-inkl-na"))
    if before is None or after is None:
        raise error_at(given, what, InputError("bid_file_no_sums"))
    if (after - before) * (_sum(lines, rates) - _sum(lines)) < 0:
        rates = [-rate for rate in rates]
    if beyond := [abs(rate) for rate in rates if abs(rate) > 100]:
        raise error_at(given, what, InputError("bid_file_percent", value=beyond[0]))
    return tuple(rates)


def _filled_blanks(properties: Element) -> Iterator[str]:
    for blank in properties.iter("{*}bl", "{*}blo"):
        if text_of(blank).strip("._…' "):
            previous, parent = blank.getprevious(), blank.getparent()
            assert parent is not None
            caption = parent.text if previous is None else previous.tail
            yield " ".join(f"{caption or ''} {text_of(blank)}".split())


class _Bill:
    """Collects the positions through all levels, with each group's Nachlass worked in."""

    def __init__(self) -> None:
        self.quantities: dict[str, Decimal] = {}
        self.amounts: dict[str, Decimal] = {}
        self.remarks: list[str] = []
        self.notices: list[Message] = []
        self._seen: set[str] = set()

    def read(self, parent: Element, prefix: str = "") -> list[_Line]:
        lines = []
        for level, mark in _LEVELS.items():
            for group in parent.iterfind(f"{{*}}{level}-liste/{{*}}{level}"):
                number = prefix + _part(group)
                what = Message("bid_file.onorm_group", {"level": level.upper(), "number": number})
                own = self.read(group, number + mark)
                if rates := _rates(find(group, f"{level}-summe"), own, what):
                    self.fold(own, rates, what)
                lines += own
        for holder in parent.iterfind("{*}positionen/{*}position"):
            lines += self._position(holder, _part(holder, 0))
        for base in parent.iterfind("{*}positionen/{*}grundtextnr"):
            for holder in base.iterchildren("{*}ungeteilteposition", "{*}folgeposition"):
                ending = "".join(holder.get(name, "").strip()[:1] for name in ("ftnr", "mfv"))
                lines += self._position(holder, prefix + _part(base) + ending)
        return lines

    def fold(self, lines: Sequence[_Line], rates: Sequence[Decimal], what: Message) -> None:
        for line in lines:
            line.parts = _adjusted(line, rates)
            self.amounts.pop(line.number, None)
        if rates[0] != rates[1]:
            values = {"what": what, "labour": rates[0], "other": rates[1]}
            self.notices.append(Message("bid_file.folded_shares", values))
        else:
            key = "bid_file.folded" if rates[0] < 0 else "bid_file.folded_surcharge"
            self.notices.append(Message(key, {"what": what, "percent": abs(rates[0])}))

    def _position(self, holder: Element, number: str) -> Iterator[_Line]:
        what = Message("bid_file.position", {"number": number})
        if number in self._seen:
            raise error_at(holder, what, InputError("bid_file_twice"))
        self._seen.add(number)
        if len(self._seen) > MOST_POSITIONS:
            raise InputError("bid_file_too_many", most=MOST_POSITIONS)
        properties = find(holder, "pos-eigenschaften")
        if properties is None:
            return
        self.remarks += [f"{number}: {text}" for text in _filled_blanks(properties)]
        price, quantity, amount = (
            number_in(properties, path, what) for path in ("preis/gesamt", "lvmenge", "pospreis")
        )
        if price is None or find(properties, "nichtangeboten") is not None:
            if amount:
                values = {"what": what, "amount": amount}
                self.notices.append(Message("bid_file.amount_only", values))
            return
        found = (number_in(properties, f"preis/{share}", what) for share in _SHARES)
        parts = tuple(part for part in found if part is not None)
        if parts and sum(parts) != price:
            values = {"what": what, "sum": sum(parts), "price": price}
            self.notices.append(Message("bid_file.shares_differ", values))
        if len(parts) < 2 or sum(parts) != price:
            parts = (price,)
        kinds = ("pzzv/eventualposition", "pzzv/wahlposition")
        counts = all(find(properties, kind) is None for kind in kinds)
        if quantity is not None:
            self.quantities[number] = quantity
        if amount is not None and counts:
            self.amounts[number] = amount
        yield _Line(number, quantity or _ZERO, counts, parts)


def _offer(root: Element) -> Element:
    kinds = [child for child in root.iterchildren("{*}*") if _name(child).endswith("-lv")]
    if _name(root) != "onlv" or not kinds:
        raise InputError("bid_file_format")
    if _name(kinds[0]) == "ausschreibungs-lv":
        raise InputError("bid_file_onorm_tender")
    if _name(kinds[0]) not in _BIDS:
        raise InputError("bid_file_onorm_kind", kind=_name(kinds[0])[:40])
    return kinds[0]


def _percent_off(before: Decimal, after: Decimal) -> Decimal:
    return (100 * (before - after) / before).quantize(_PERCENT_STEP, ROUND_HALF_UP)


def _on_the_whole(
    offer: Element, bill: _Bill, lines: Sequence[_Line]
) -> tuple[Decimal, Decimal | None]:
    """The bid's discount in percent, and the stated sum that it is taken from."""
    sums, what = find(offer, "lv-summe"), Message("bid_file.totals")
    before, after = (number_in(sums, f"{tag}/gesamt", what) for tag in ("summe", "summe-inkl-na"))
    if not (rates := _rates(sums, lines, what)):
        return _ZERO, before
    if rates[0] == rates[1] < 0:
        return -rates[0], before
    if before and after is not None and 0 <= after <= before and max(rates) <= 0:
        percent = _percent_off(before, after)
        values = {"labour": -rates[0], "other": -rates[1], "percent": percent}
        bill.notices.append(Message("bid_file.discount_of_shares", values))
        return percent, before
    bill.fold(lines, rates, what)
    return _ZERO, after


def _price(line: _Line) -> Decimal:
    price = sum(line.parts, _ZERO)
    rounded = price.quantize(_PRICE_STEP, ROUND_HALF_UP)
    return price if rounded == price and len(str(price)) <= len(str(rounded)) else rounded


def read_onlv(content: bytes) -> BidFile:
    offer, bill = _offer(parse_xml(content)), _Bill()
    if _name(offer) != _BIDS[0]:
        bill.notices.append(Message("bid_file.onorm_alternative"))
    bodies = (one for one in offer.iterchildren("{*}*") if _name(one).startswith("gliederung-"))
    lines = [line for body in bodies for line in bill.read(body)]
    discount_percent, stated_sum = _on_the_whole(offer, bill, lines)
    data, totals = find(offer, "kenndaten"), find(offer, "summenormalausfuehrung")
    whole, bidder = Message("bid_file.totals"), find(data, "bieter_auftragnehmer")
    # Our tender gives the project's number as its code, or its name if it has no number.
    code, name = text_of(data, "lvcode"), text_of(data, "vorhaben")
    names = ("firma/name", "person/vorname", "person/nachname")
    return BidFile(
        bidder=" ".join(text_of(bidder, path) for path in names),
        currency=text_of(data, "wkz")[:3].upper(),
        project_number="" if code == name else code,
        project_name=name,
        revision=revision_in(text_of(data, "lvbezeichnung")),
        prices={line.number: _price(line) for line in lines},
        quantities=bill.quantities,
        amounts=bill.amounts,
        discount_percent=discount_percent,
        vat_percent=number_in(totals, "ust/ustsatz", whole, percent=True),
        stated_sum=stated_sum,
        stated_net=number_in(totals, "gesamtpreis", whole),
        stated_total=number_in(totals, "angebotspreis", whole),
        remarks="\n".join(bill.remarks),
        notices=tuple(bill.notices),
    )
