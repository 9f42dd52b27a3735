"""What raised a notice, as a digest that outlasts names, language and our own rewording."""

import hashlib
import json
from collections.abc import Mapping, Sequence

from app.catalog.entries import Name
from app.sizing.common.notices import Notice
from app.sizing.section.pipe_results import SizedPipe
from app.sizing.section.step1_basis import Basis
from app.text.problems import InputError
from app.text.words import Message

# Stored acceptances hold the digest: a change here opens all of them again.
_CONDITIONS = (
    "place",
    "ambient_c",
    "rh_percent",
    "medium_c",
    "warm_medium_c",
    "material",
    "jacket",
)
_BY_LENGTH_ALONE = ("long_riser",)


def _plain(value: object) -> object:
    if isinstance(value, Message):
        return [value.key, _plain(value.values or {})]
    if isinstance(value, InputError):
        return [value.code, _plain(value.values)]
    if isinstance(value, Mapping):
        return {name: _plain(one) for name, one in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(one) for one in value]
    if isinstance(value, Name):
        return value.de
    return round(float(value), 4) if isinstance(value, int | float) else str(value)


def cause_of(basis: Basis, notice: Notice, pipes: Sequence[SizedPipe]) -> str:
    """Its values, the section's conditions and build-up, and the sizes that it is about."""
    facts: list[object]
    if notice.code in _BY_LENGTH_ALONE:
        facts = [sorted((one.outer_diameter_mm, one.pipe.length_m) for one in pipes)]
    else:
        facts = [getattr(basis.section, name) for name in _CONDITIONS]
        facts += [basis.barrier.nominal_sd_m, basis.altitude_m]
        facts += [sorted({(one.outer_diameter_mm, one.thickness_mm or 0) for one in pipes})]
    text = json.dumps(_plain([notice.code, notice.values, facts]), sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:24]
