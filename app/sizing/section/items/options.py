"""Which of a section's options hold for its items. One that does not is named in a notice."""

from collections.abc import Iterator

from app.catalog.catalog import Catalog
from app.sizing.common.notices import Notice, info, warning
from app.sizing.model import Section
from app.sizing.section.floors.chosen import requirements
from app.sizing.section.floors.floor import Requirement
from app.sizing.section.step1_basis import Basis


def _for_pipes_only(basis: Basis) -> list[Requirement]:
    return [one for one in requirements(basis) if not one.holds_for_items]


def section_for_items(basis: Basis) -> Section:
    switches = dict.fromkeys(one.fields[0] for one in _for_pipes_only(basis))
    unpriced = {"economics_adopted": False, "prices_per_m": {}}
    rule: dict[str, object] = {"energy_rule": basis.energy_rule}
    if basis.section.service == "changeover":
        rule["service"] = "chilled"
    return basis.section.model_copy(update={**switches, **unpriced, **rule})


def catalog_for_items(basis: Basis) -> Catalog:
    """Items take sheets, which do not grow with the diameter as tubes do."""
    if not basis.material.tubes and basis.sizes_mm == basis.material.shells_mm:
        return basis.catalog
    sheets = basis.material.model_copy(update={"tubes": ()})
    return basis.catalog.with_entries({("materials", basis.section.material): sheets})


def ignored_options(basis: Basis) -> Iterator[Notice]:
    if basis.section.economics_adopted and basis.section.cooled:
        yield warning("item_no_economics")
    if ignored := _for_pipes_only(basis):
        unasked = [one.kind for one in ignored] == ["legal"] and not basis.section.legal_rule
        names = tuple(one.name for one in ignored)
        yield (
            info("item_floors_ignored", names=names)
            if unasked
            else warning("item_floors_ignored", names=names)
        )
    if basis.material.tubes:
        yield info("item_sheets")
