"""Which of a section's options hold for its items. One that does not is named in a notice."""

from collections.abc import Iterator

from app.sizing.model import Section
from app.sizing.notices import Notice, warning


def section_for_items(section: Section) -> Section:
    """Without what is made for pipes alone."""
    return section.model_copy(update={"economics_adopted": False, "prices_per_m": {}})


def ignored_options(section: Section) -> Iterator[Notice]:
    if section.economics_adopted and section.cooled:
        yield warning("item_no_economics")
