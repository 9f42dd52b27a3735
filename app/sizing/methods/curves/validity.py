"""The notice for temperatures at which a conductivity curve is not known."""

from collections.abc import Iterator

from app.catalog.entries import Conductivity
from app.sizing.common.notices import Notice, warning


def beyond_curve(first_c: float, second_c: float, *curves: Conductivity | None) -> Iterator[Notice]:
    """One notice at most, for the range that all the curves share."""
    known = [curve for curve in curves if curve]
    lows, highs = zip(*(curve.range_c for curve in known), strict=True)
    cold, warm = sorted((first_c, second_c))
    if cold < max(lows) or warm > min(highs):
        values = {"low": max(lows), "high": min(highs), "cold": cold, "warm": warm}
        continued = any(curve.lambda_0_w_mk is None for curve in known)
        yield warning("beyond_curve" if continued else "beyond_formula", **values)
