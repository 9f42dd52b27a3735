"""The planner's model with the insulation written into it."""

from app.exchange.ifc.matching import Matching
from app.text.words import Words


def annotated(content: bytes, matching: Matching, t: Words, *, coverings: bool) -> bytes:
    """A plain IFC file, also of a zipped one. `matching` is of `content`. Raises `InputError`."""
    raise NotImplementedError
