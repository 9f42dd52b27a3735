"""A climate year: the air's temperature and humidity, hour by hour."""

import base64
import binascii
import zlib
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from app.catalog.entries import Entry, Name
from app.physics import wet_hours
from app.physics.arrays import Array
from app.text.fields import Line
from app.text.problems import InputError

MOST_HOURS = 11 * 8784
AIR_RANGE_C = (-60, 60)
TYPICAL_YEAR = 2001
"""Stands for the year of a file that names none. It is no leap year."""
_STORED = np.dtype("<i4")
_PER_UNIT = 100


class Hours(NamedTuple):
    """One entry for each hour that has both values, in the order of time."""

    starts: NDArray[np.datetime64]
    air_c: Array
    rh_percent: Array
    """Over water, also below 0 °C."""

    @property
    def vapour_pressure_pa(self) -> Array:
        return wet_hours.vapour_pressure_pa(self.air_c, self.rh_percent)

    @property
    def dew_point_c(self) -> Array:
        return wet_hours.dew_point_c(self.air_c, self.vapour_pressure_pa)

    @property
    def months(self) -> NDArray[np.int64]:
        """1 to 12."""
        return self.starts.astype("datetime64[M]").astype(np.int64) % 12 + 1


def _pack(hours: Hours) -> str:
    starts = hours.starts.astype("datetime64[h]").astype(np.int64)
    rows = np.rint([starts, _PER_UNIT * hours.air_c, _PER_UNIT * hours.rh_percent])
    steps = np.diff(rows, prepend=0).astype(_STORED)
    return base64.b64encode(zlib.compress(steps.tobytes())).decode()


@lru_cache(maxsize=32)
def _unpack(packed: str) -> Hours:
    inflater = zlib.decompressobj()
    try:
        content = base64.b64decode(packed, validate=True)
        raw = inflater.decompress(content, 3 * _STORED.itemsize * MOST_HOURS + 1)
        steps = np.frombuffer(raw, _STORED).reshape(3, -1)
    except (binascii.Error, zlib.error, ValueError):
        raise InputError("year_damaged", "packed") from None
    starts, air, rh = np.cumsum(steps, axis=1, dtype=np.int64)
    hours = Hours(starts.astype("datetime64[h]"), air / _PER_UNIT, rh / _PER_UNIT)
    if not (
        inflater.eof
        and len(starts)
        and (steps[0, 1:] > 0).all()
        and np.datetime64("1800") <= hours.starts[0] <= hours.starts[-1] < np.datetime64("2200")
        and AIR_RANGE_C[0] <= hours.air_c.min() <= hours.air_c.max() <= AIR_RANGE_C[1]
        and 0 < hours.rh_percent.min() <= hours.rh_percent.max() <= 100
    ):
        raise InputError("year_damaged", "packed")
    return hours


class ClimateYear(Entry):
    file_name: Line
    dated: bool = True
    """False for a reference year, whose hours stand in `TYPICAL_YEAR`."""
    packed: str = Field(max_length=2_000_000, repr=False)
    """Base64 of zlib of three rows of little-endian int32, each as steps from the value before:
    hours since 1970, hundredths of °C and hundredths of %."""

    @model_validator(mode="after")
    def _readable(self) -> Self:
        _unpack(self.packed)
        return self

    @classmethod
    def of(cls, name: Name, source: str, file_name: str, hours: Hours, dated: bool = True) -> Self:
        return cls(name=name, source=source, file_name=file_name, dated=dated, packed=_pack(hours))

    @property
    def hours(self) -> Hours:
        return _unpack(self.packed)
