"""Reading a bid in GAEB DA XML (X84), versions 3.1 to 3.3."""

import re
from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Decimal

from lxml import etree

from app.exchange.bids.elements import error_at, find, number_in, text_of
from app.exchange.bids.model import MOST_POSITIONS, BidFile
from app.exchange.containers import parse_xml
from app.exchange.gaeb import Element, blank_captions, revision_in
from app.tender.revision import Snapshot
from app.text.problems import InputError
from app.text.words import Message

_PRICE_STEP = Decimal("0.001")
_PERCENT_STEP = Decimal("0.000001")
_LONGEST_PART = 14
_ONE = Decimal(1)


def _rate(parent: Element | None, what: Message) -> Decimal | None:
    """A negative discount is a surcharge."""
    percent = number_in(parent, "DiscountPcnt", what)
    if parent is not None and percent is not None and not -100 <= percent <= 100:
        raise error_at(parent, what, InputError("bid_file_percent", value=abs(percent)))
    return percent


def _discount(totals: Element | None, what: Message) -> Decimal:
    """In percent, whether it is given so, as an amount or by a lump sum for the whole."""
    if percent := _rate(totals, what):
        return percent
    total, amount = number_in(totals, "Total", what), number_in(totals, "DiscountAmt", what)
    if total and (lump_sum := number_in(totals, "TotalLSUM", what)):
        amount = total - lump_sum
    if totals is None or not amount:
        return Decimal(0)
    if not total or not -1 <= amount / total <= 1:
        raise error_at(totals, what, InputError("bid_file_discount_amount", value=abs(amount)))
    return (100 * amount / total).quantize(_PERCENT_STEP, ROUND_HALF_UP)


class _Positions:
    """Collects the positions of a bill through all its levels."""

    def __init__(self, info: Element | None) -> None:
        self.prices: dict[str, Decimal] = {}
        self.quantities: dict[str, Decimal] = {}
        self.amounts: dict[str, Decimal] = {}
        self.remarks: list[str] = []
        self.notices: list[Message] = []
        self._seen: set[str] = set()
        self._level_digits: list[int] = []
        self._item_digits = 0
        for part in () if info is None else info.iterfind("{*}BoQBkdn"):
            length = text_of(part, "Length")
            digits = min(int(length), _LONGEST_PART) if re.fullmatch("[0-9]{1,2}", length) else 0
            if text_of(part, "Type") == "Item":
                self._item_digits = digits
            elif text_of(part, "Type") != "Index":
                self._level_digits.append(digits)

    def read(self, body: Element | None, levels: tuple[str, ...], factor: Decimal) -> None:
        if body is None:
            return
        for category in body.iterfind("{*}BoQCtgy"):
            digits = self._level_digits[len(levels) :]
            path = (*levels, _part(category, digits[0] if digits else 0))
            what = Message("bid_file.group", {"number": ".".join(path)})
            share = self._remaining(_discount(find(category, "Totals"), what), what)
            self.read(find(category, "BoQBody"), path, factor * share)
        for items in body.iterfind("{*}Itemlist"):
            for item in items.iterchildren("{*}Item", "{*}MarkupItem"):
                index = item.get("RNoIndex", "").strip()[:1]
                parts = (*levels, _part(item, self._item_digits), index)
                self._item(item, ".".join(filter(None, parts)), factor)

    def _remaining(self, percent: Decimal | None, what: Message) -> Decimal:
        if not percent:
            return _ONE
        key = "bid_file.folded" if percent > 0 else "bid_file.folded_surcharge"
        self.notices.append(Message(key, {"what": what, "percent": abs(percent)}))
        return 1 - percent / 100

    def _item(self, item: Element, number: str, factor: Decimal) -> None:
        what = Message("bid_file.position", {"number": number})
        if number in self._seen:
            raise error_at(item, what, InputError("bid_file_twice"))
        self._seen.add(number)
        if len(self._seen) > MOST_POSITIONS:
            raise InputError("bid_file_too_many", most=MOST_POSITIONS)
        self.remarks += [f"{number}: {text}" for text in _comments(item) if text]
        if text_of(item, "NotOffered") == "Yes":
            return
        price, quantity, amount = (number_in(item, tag, what) for tag in ("UP", "Qty", "IT"))
        if etree.QName(item).localname == "MarkupItem" and amount is not None:
            price, quantity = amount, _ONE
            self.notices.append(Message("bid_file.markup", {"what": what, "amount": amount}))
        elif price is not None:
            factor *= self._remaining(_rate(item, what), what)
        elif amount:
            self.notices.append(Message("bid_file.amount_only", {"what": what, "amount": amount}))
        if price is not None:
            reduced = (price * factor).quantize(_PRICE_STEP, ROUND_HALF_UP)
            self.prices[number] = price if factor == 1 else reduced
        if quantity is not None:
            self.quantities[number] = quantity
        if amount is not None:
            self.amounts[number] = amount


def _part(element: Element, digits: int) -> str:
    """Some programs write 10 for 0010."""
    part = element.get("RNoPart", "").strip()
    if not 0 < len(part) <= _LONGEST_PART:
        raise error_at(element, Message("bid_file.number"), InputError("bid_file_no_number"))
    return part.zfill(digits) if part.isdigit() else part


def _comments(item: Element) -> Iterator[str]:
    for comment in item.iterfind("{*}BidComm"):
        yield text_of(comment)
    for blank in item.iter("{*}TextComplement"):
        if blank.get("Kind") == "Bidder" and text_of(blank, "ComplBody").strip("._…' "):
            caption = (
                text_of(blank, "ComplCaption")
                or f"[{blank.get('MarkLbl', '').strip().lstrip('0')}]"
            )
            yield f"{caption} {text_of(blank, 'ComplBody')} {text_of(blank, 'ComplTail')}".strip()


def captioned(remarks: str, tender: Snapshot) -> str:
    """A valid X84 gives a blank's mark alone, so its caption comes from the tender it answers."""
    captions = {}
    for system in tender.systems:
        first = min((one.number for one in system.positions), key=lambda n: int(n.split(".")[1]))
        for mark, caption in enumerate(blank_captions(system.items, tender.words), 1):
            captions[f"{first}: [{mark}]"] = f"{first}: {caption}"
    return re.sub(r"(?m)^[\d.]+: \[\d+\]", lambda found: captions.get(found[0], found[0]), remarks)


def _award(root: Element) -> Element:
    award = find(root, "Award")
    if etree.QName(root).localname != "GAEB" or award is None:
        raise InputError("bid_file_format")
    phase = text_of(award, "DP")
    if phase == "83":
        raise InputError("bid_file_x83")
    if phase != "84":
        raise InputError("bid_file_phase", phase=phase[:10] or "?")
    return award


def read_x84(content: bytes) -> BidFile:
    root = parse_xml(content)
    award = _award(root)
    info = find(award, "BoQ/BoQInfo")
    positions = _Positions(info)
    positions.read(find(award, "BoQ/BoQBody"), (), _ONE)
    totals, whole = find(info, "Totals"), Message("bid_file.totals")
    cash, skonto = find(award, "AwardInfo/CashDiscount"), Message("bid_file.cash_discount")
    days = number_in(cash, "CashDiscDays", skonto)
    if len(award.findall("{*}AwardInfo/{*}CashDiscount")) > 1:
        positions.notices.append(Message("bid_file.several_cash_discounts"))
    if (discount_percent := _discount(totals, whole)) < 0:
        positions.notices.append(Message("bid_file.surcharge", {"percent": -discount_percent}))
    if lump_sum := number_in(totals, "TotalLSUM", whole):
        positions.notices.append(Message("bid_file.lump_sum", {"amount": lump_sum}))
    # Our X83 gives the project's number as its short name, or its name if it has no number.
    short, name = text_of(root, "PrjInfo/NamePrj"), text_of(root, "PrjInfo/LblPrj")
    remarks = [text_of(text) for parent in (root, award) for text in parent.iterfind("{*}AddText")]
    return BidFile(
        bidder=" ".join(text_of(award, f"CTR/Address/Name{line}") for line in (1, 2)),
        currency=(text_of(award, "AwardInfo/Cur") or text_of(root, "PrjInfo/Cur"))[:3].upper(),
        project_number="" if short in (name, name[:59] + "…") or not name else short,
        project_name=name or short,
        revision=revision_in(text_of(info, "Name")),
        prices=positions.prices,
        quantities=positions.quantities,
        amounts=positions.amounts,
        discount_percent=discount_percent,
        cash_discount_percent=number_in(cash, "DiscountPcnt", skonto, percent=True) or Decimal(0),
        cash_discount_days=None if days is None else int(days),
        vat_percent=number_in(totals, "VAT", whole, percent=True),
        stated_sum=number_in(totals, "Total", whole),
        stated_net=number_in(totals, "TotalNet", whole) or number_in(totals, "TotAfterDisc", whole),
        stated_total=number_in(totals, "TotalGross", whole),
        remarks="\n".join(filter(None, remarks + positions.remarks)),
        notices=tuple(positions.notices),
    )
