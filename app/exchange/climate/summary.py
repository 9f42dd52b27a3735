"""What a climate year holds: its period, gaps, means and extremes."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from app.catalog.years import ClimateYear
from app.sizing.section.year_air import SUMMER, year_air
from app.text.words import Message

_ALL_MONTHS = tuple(range(1, 13))


@dataclass(frozen=True)
class YearSummary:
    dated: bool
    first: dt.datetime
    last: dt.datetime
    """The starts of the first and the last hour, on the file's clock."""
    hours: int
    gaps: int
    missing_hours: int
    """Between the first hour and the last."""
    longest_gap_hours: int
    mean_c: float
    min_c: float
    max_c: float
    mean_rh_percent: float
    mean_dew_point_c: float
    max_dew_point_c: float
    covered_hours: int
    """Of the 8760 of a year."""
    whole_year: bool
    summer_hours: int
    """Of the 2208 from June to August."""
    summer_missing: bool

    @property
    def facts(self) -> list[tuple[Message, Message]]:
        """Label and text."""
        values = vars(self) | {"start": self._day(self.first), "end": self._day(self.last)}
        texts = {
            "period": "dated" if self.dated else "reference",
            "hours": "hours",
            "gaps": "gaps" if self.gaps else "no_gaps",
            "air": "air",
            "humidity": "humidity",
            "dew_point": "dew_point",
        }
        return [
            (Message(f"climate.label.{label}"), Message(f"climate.fact.{text}", values))
            for label, text in texts.items()
        ]

    @property
    def warnings(self) -> list[Message]:
        found = [] if self.whole_year else [Message("climate.partial", {"n": self.covered_hours})]
        if self.summer_missing:
            found.append(Message("climate.summer_missing", {"n": self.summer_hours}))
        return found

    def _day(self, moment: dt.datetime) -> dt.date | Message:
        if self.dated:
            return moment.date()
        return Message(
            "climate.day", {"day": moment.day, "month": Message(f"month.{moment.month}")}
        )


def summarise_year(year: ClimateYear) -> YearSummary:
    hours, air = year.hours, year_air(year, None, _ALL_MONTHS)
    assert air is not None
    missing = np.diff(hours.starts).astype(np.int64) - 1
    return YearSummary(
        dated=year.dated,
        first=hours.starts[0].item(),
        last=hours.starts[-1].item(),
        hours=len(hours.starts),
        gaps=int(np.count_nonzero(missing)),
        missing_hours=int(missing.sum()),
        longest_gap_hours=int(missing.max(initial=0)),
        mean_c=float(hours.air_c.mean()),
        min_c=float(hours.air_c.min()),
        max_c=float(hours.air_c.max()),
        mean_rh_percent=float(hours.rh_percent.mean()),
        mean_dew_point_c=float(air.dew_point_c.mean()),
        max_dew_point_c=float(air.dew_point_c.max()),
        covered_hours=air.covered_hours(),
        whole_year=air.is_whole,
        summer_hours=air.covered_hours(SUMMER),
        summer_missing=air.lacks_summer,
    )
