"""The integral mean of a conductivity curve, in steps for a pocket calculator.

No formula takes the difference of two antiderivatives, which rounding would ruin where the two
temperatures are close.
"""

from decimal import Decimal
from itertools import pairwise

from app.catalog.entries import Conductivity
from app.sizing.common.step import Figure, Sheet, found, given, say
from app.sizing.common.terms import W_MK
from app.text.words import Message

_MIDDLE = "({θ_u} + {θ_o})/2"


def coefficient(value: float) -> Figure:
    """With all its digits, however small it is."""
    return Figure(value, min(max(0, -int(Decimal(str(value)).normalize().as_tuple().exponent)), 30))


def _power_mean(power: int) -> str:
    """The mean of θ^power: Zeitler's eq. (10), with the division carried out."""

    def raised(symbol: str, n: int) -> list[str]:
        return [symbol if n == 1 else f"{symbol}^[{n}]"] if n else []

    terms = ("·".join(raised("{θ_u}", power - n) + raised("{θ_o}", n)) for n in range(power + 1))
    return f"·({' + '.join(terms)})/{power + 1}" if power else ""


def _piece(sheet: Sheet, curve: Conductivity, low: float, high: float) -> tuple[str, list[Message]]:
    """The expression of the mean over a stretch that one formula covers, and notes on it."""
    sheet.figures |= {"θ_u": given(round(low, 3)), "θ_o": given(round(high, 3))}
    middle = (low + high) / 2
    edge = curve.nearest_c(middle)
    if edge != middle:
        outwards = 1.0 if middle > edge else -1.0
        slope = round((curve.at(edge + outwards) - curve.at(edge)) * outwards, 8)
        sheet.figures |= {"θ_R": given(edge), "λ_R": found(curve.at(edge)), "m": given(slope)}
        return f"{{λ_R}} + {{m}}·({_MIDDLE} − {{θ_R}})", [say("curve_continued")]
    if curve.table is None:
        powers = list(enumerate(curve.polynomial or ()))
        sheet.figures |= {f"a_{j}": coefficient(a) for j, a in powers}
        return " + ".join(f"{{a_{j}}}{_power_mean(j)}" for j, _ in powers), []
    for n, (theta, value) in enumerate(curve.table, 1):
        sheet.figures |= {f"θ_P{n}": given(theta), f"λ_P{n}": given(value)}
    n = max(1, sum(theta < middle for theta, _ in curve.table))
    share = f"({_MIDDLE} − {{θ_P{n}}})/({{θ_P{n + 1}}} − {{θ_P{n}}})"
    return f"{{λ_P{n}}} + ({{λ_P{n + 1}}} − {{λ_P{n}}})·{share}", [say("curve_between_points")]


def mean_conductivity(sheet: Sheet, curve: Conductivity, first: str, second: str) -> str:
    """An expression for λ_m between two temperatures of the sheet, which are named by symbol.

    For a polynomial or a table, the steps that lead to it are added to the sheet.
    """
    if curve.lambda_0_w_mk is not None:
        return f"{{λ_0}}·exp({{b}}·({{{first}}} + {{{second}}})/2)"
    low, high = sorted(sheet.figures[symbol].value for symbol in (first, second))
    corners = [theta for theta, _ in curve.table] if curve.table else curve.range_c
    pieces = list(pairwise([low, *(c for c in corners if low + 1e-3 < c < high - 1e-3), high]))
    clause, mean = say("curve_clause"), found(float(curve.between(low, high)))
    span = say("curve_span", low=low, high=high)
    if len(pieces) == 1:
        expression, notes = _piece(sheet, curve, low, high)
        sheet.work("curve_mean", clause, f"λ_int = {expression}", mean, W_MK, span, *notes)
        return "{λ_int}"
    for n, (start, end) in enumerate(pieces, 1):
        expression, notes = _piece(sheet, curve, start, end)
        value, part = (
            found(float(curve.between(start, end))),
            say("curve_span", low=start, high=end),
        )
        sheet.work("curve_piece", None, f"λ_{n} = {expression}", value, W_MK, part, *notes)
        sheet.figures[f"Δθ_{n}"] = found(end - start)
    sheet.figures["Δθ"] = found(high - low)
    weighted = " + ".join(f"{{λ_{n}}}·{{Δθ_{n}}}" for n in range(1, len(pieces) + 1))
    sheet.work("curve_mean", clause, f"λ_int = ({weighted})/{{Δθ}}", mean, W_MK, span)
    return "{λ_int}"
