"""The sums of a priced tender, in the order of its summary page. Each step is rounded."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal, localcontext

ZERO = Decimal("0.00")
_CENT = Decimal("0.01")
_EXACT = Context(prec=100, rounding=ROUND_HALF_UP)


def cents(value: Decimal) -> Decimal:
    return value.quantize(_CENT, context=_EXACT)


def line_amount(quantity: Decimal, unit_price: Decimal) -> Decimal:
    return cents(_EXACT.multiply(quantity, unit_price))


@dataclass(frozen=True)
class Totals:
    positions: Decimal
    """The sum of the rounded lines."""
    discount: Decimal
    after_discount: Decimal
    cash_discount: Decimal
    """Zero where it is a term of payment and no part of the sum."""
    net: Decimal
    vat: Decimal
    gross: Decimal


def totals(
    lines: Iterable[tuple[Decimal, Decimal]],
    *,
    vat_percent: Decimal,
    discount_percent: Decimal = ZERO,
    cash_discount_percent: Decimal = ZERO,
    deducts_cash_discount: bool = True,
) -> Totals:
    """`lines` are pairs of quantity and unit price."""
    with localcontext(_EXACT):
        positions = sum((line_amount(*line) for line in lines), ZERO)
        discount = cents(positions * discount_percent / 100)
        after = positions - discount
        cash = cents(after * cash_discount_percent / 100) if deducts_cash_discount else ZERO
        net = after - cash
        vat = cents(net * vat_percent / 100)
        return Totals(positions, discount, after, cash, net, vat, net + vat)


def mean_price(lines: Sequence[tuple[Decimal, Decimal]]) -> Decimal:
    """Weighted by quantity, or plain where there is none at all. Not rounded."""
    if quantity := sum((quantity for quantity, _ in lines), ZERO):
        return sum((share * price for share, price in lines), ZERO) / quantity
    return sum((price for _, price in lines), ZERO) / len(lines)
