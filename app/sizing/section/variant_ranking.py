"""The figures of a section's variants, which are best, and which are beaten in every respect."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from app.catalog.entries import Jacket
from app.physics import costs
from app.sizing.common.notices import Notice
from app.sizing.model import price_key
from app.sizing.section.pipe_results import LONGEST_TOLD_YEARS
from app.sizing.section.results import SizedSection
from app.sizing.section.variants import Prices, Variant

WORTH_A_JACKET = 1.03
"""An assumption: by this factor a foil must save energy to beat no jacket, and a sheet a foil."""

_Sizes = set[tuple[float, float]]
"""Outer diameters with their thicknesses."""


class Figures(NamedTuple):
    """Rounded as they are shown, so that no variant loses by a difference that nobody can see."""

    thicknesses_mm: tuple[tuple[float | None, ...], ...]
    """Those in use on each diameter, and then on each item."""
    diameter_mm: int | None = None
    """The largest finished one. None, like all below, if a pipe or item has no thickness."""
    energy_kwh: int | None = None
    moisture_years: int | None = None
    """Until the first pipe reaches its limit, and at most `LONGEST_TOLD_YEARS`."""
    investment: int | None = None
    yearly_cost: int | None = None
    """Both of the pipes' lengths, without fittings and items."""


def _effort(jacket: Jacket) -> int:
    return 2 if jacket.is_sheet else int(jacket.kind != "none")


def _lengths_m(sized: SizedSection) -> list[float]:
    """Until a length is entered, each pipe counts as one metre."""
    lengths_m = [one.pipe.length_m for one in sized.pipes]
    return lengths_m if any(lengths_m) else [1.0] * len(lengths_m)


def _pipes_kwh(sized: SizedSection) -> float:
    pairs = zip(sized.pipes, _lengths_m(sized), strict=True)
    return sum(abs(one.chosen.energy_kwh_m) * length_m for one, length_m in pairs if one.chosen)


def _physical(sized: SizedSection) -> Figures:
    """What build-ups with the same physics share."""
    rows = [{one.thickness_mm for one in pipes} for pipes in sized.pipes_by_row]
    rows += [{one.thickness_mm} for one in sized.items]
    thicknesses = tuple(tuple(sorted(row, key=lambda mm: mm or 0)) for row in rows)
    if not sized.pipes or any(None in row for row in rows):
        return Figures(thicknesses)
    kwh = _pipes_kwh(sized) + sum(abs(one.energy_kwh) for one in sized.items)
    years = min(one.moisture_limit_years(sized.section) or math.inf for one in sized.pipes)
    return Figures(thicknesses, None, round(kwh), math.floor(min(years, LONGEST_TOLD_YEARS)))


def _costs(sized: SizedSection, prices: Mapping[str, float]) -> tuple[int | None, int | None]:
    """Investment and yearly cost as in step 4, if every pipe has a price and a length."""
    keys = [price_key(one.outer_diameter_mm, one.thickness_mm or 0) for one in sized.pipes]
    if not (sized.length_m and all(key in prices for key in keys)):
        return None, None
    section = sized.section
    investment = sum(prices[k] * m for k, m in zip(keys, _lengths_m(sized), strict=True))
    per_kwh = section.energy_price_per_kwh if section.cooled else 0.0
    if per_kwh is None:
        return round(investment), None
    life = section.service_life_years, section.interest_percent
    capital = costs.capital_factor(
        *life, section.maintenance_percent, section.overheads_percent, section.disposal_percent
    )
    escalation = costs.escalation_factor(*life, section.escalation_percent)
    return round(investment), round(investment * capital + _pipes_kwh(sized) * per_kwh * escalation)


def _widest(sized: SizedSection) -> _Sizes:
    """All that round to the largest finished diameter."""
    most_mm = max((one.finished_diameter_mm or 0 for one in sized.pipes), default=0)
    pipes = (one for one in sized.pipes if one.finished_diameter_mm == most_mm)
    return {(one.outer_diameter_mm, one.thickness_mm or 0) for one in pipes}


def _figures(variant: Variant, shared: Figures, widest: _Sizes, prices: Prices) -> Figures:
    if shared.energy_kwh is None:
        return shared
    # Barrier and jacket add the same to every pipe, so the widest stays the widest.
    diameter_mm = max(variant.basis.finished_diameter_mm(*size) for size in widest)
    figures = shared._replace(diameter_mm=diameter_mm)
    if own := prices.get(variant.build_up):
        investment, yearly_cost = _costs(variant.alike, own)
        return figures._replace(investment=investment, yearly_cost=yearly_cost)
    return figures


@dataclass(frozen=True, eq=False)
class Row:
    """Variants of one material with the same figures. The current one has a row to itself."""

    variants: list[Variant]
    figures: Figures
    warnings: Mapping[str, Notice]
    """By code, one of each kind."""

    @property
    def first(self) -> Variant:
        return self.variants[0]

    @cached_property
    def losses(self) -> tuple[float, float, float]:
        """Space, energy and moisture: less is better in each."""
        mm, kwh, years = self.figures[1:4]
        return mm or math.inf, math.inf if kwh is None else kwh, -(years or 0)

    @cached_property
    def weighed_kwh(self) -> float:
        """Or a sheet that is a shade brighter would put every plain build-up out of sight."""
        return self.losses[1] * WORTH_A_JACKET ** _effort(self.first.basis.jacket)

    def beats(self, other: "Row") -> bool:
        """No worse in any respect, and better in one. A price is beaten only by a price."""
        if self.losses > other.losses:
            return False
        pairs = list(zip(self.losses, other.losses, strict=True))
        for own, theirs in zip(self.figures[4:], other.figures[4:], strict=True):
            if isinstance(theirs, int):
                pairs.append((own if isinstance(own, int) else math.inf, theirs))
        return (
            all(own <= theirs for own, theirs in pairs)
            and any(own < theirs for own, theirs in pairs)
            and (self.weighed_kwh <= other.weighed_kwh or self.losses[0] < other.losses[0])
            and self.warnings.keys() <= other.warnings.keys()
        )


@dataclass(frozen=True)
class Ranking:
    current: Row
    leading: tuple[Row, ...]
    """Those that fit and are unbeaten, the slimmest first. Each row is in one of these four."""
    beaten: tuple[Row, ...]
    too_large: tuple[Row, ...]
    unsolved: tuple[Row, ...]
    best: Mapping[str, Row]
    """By "slimmest", "frugal" and, among two or more with prices, "cheapest"."""
    largest_mm: float | None

    @property
    def rows(self) -> tuple[Row, ...]:
        return self.leading + self.beaten + self.too_large + self.unsolved

    @property
    def count(self) -> int:
        return sum(len(row.variants) for row in self.rows)

    @cached_property
    def has_prices(self) -> bool:
        return any(row.figures.investment is not None for row in self.rows)

    @cached_property
    def shared_warnings(self) -> set[str]:
        """The codes that no choice of build-up gets rid of."""
        rows = [row for row in self.rows if row.figures.diameter_mm] or self.rows
        return set.intersection(*(set(row.warnings) for row in rows))

    def own_warnings(self, row: Row) -> list[Notice]:
        own = (one for code, one in row.warnings.items() if code not in self.shared_warnings)
        return [one for one in own if one.level == "warning"]

    def marks(self, row: Row) -> list[str]:
        return [mark for mark, best in self.best.items() if best is row]


def _warnings(notices: Iterable[Notice]) -> dict[str, Notice]:
    return {notice.code: notice for notice in notices if notice.level != "info"}


def _rows(variants: Iterable[Variant], prices: Prices) -> list[Row]:
    shared: dict[int, tuple[Figures, _Sizes, dict[str, Notice]]] = {}
    rows: dict[tuple[object, ...], Row] = {}
    for variant in variants:
        alike = variant.alike
        if id(alike) not in shared:
            notices = (notice for one in alike.pipes for notice in one.notices)
            shared[id(alike)] = _physical(alike), _widest(alike), _warnings(notices)
        physical, widest, of_pipes = shared[id(alike)]
        figures = _figures(variant, physical, widest, prices)
        warnings = _warnings(variant.notices) | of_pipes
        key = variant.is_current, variant.build_up.material, figures, frozenset(warnings)
        rows.setdefault(key, Row([], figures, warnings)).variants.append(variant)
    for row in rows.values():
        row.variants.sort(key=lambda variant: _effort(variant.basis.jacket))
    return list(rows.values())


def _best(leading: list[Row], fitting: list[Row]) -> dict[str, Row]:
    if not leading:
        return {}
    best = {
        "slimmest": leading[0],
        "frugal": min(leading, key=lambda row: row.losses[1]),
    }
    if sum(row.figures.investment is not None for row in fitting) > 1:
        best["cheapest"] = min(
            (row for row in leading if row.figures.investment is not None),
            key=lambda row: (row.figures.yearly_cost or 0, row.figures.investment),
        )
    return best


def rank(
    variants: Iterable[Variant], prices: Prices | None = None, largest_mm: float | None = None
) -> Ranking:
    """The first variant is the current one. Those that are unsolved or too large win nothing."""
    listed = _rows(variants, prices or {})
    rows = sorted(listed, key=lambda row: (row.losses[0], row.weighed_kwh, len(row.warnings)))
    solved = [row for row in rows if row.figures.diameter_mm]
    fitting = [row for row in solved if row.losses[0] <= (largest_mm or math.inf)]
    leading = [row for row in fitting if not any(other.beats(row) for other in fitting)]
    return Ranking(
        current=listed[0],
        leading=tuple(leading),
        beaten=tuple(row for row in fitting if row not in leading),
        too_large=tuple(solved[len(fitting) :]),
        unsolved=tuple(rows[len(solved) :]),
        best=_best(leading, fitting),
        largest_mm=largest_mm,
    )
