"""The variants of a stored section, with the office's catalogue and price lists."""

from dataclasses import replace

from sqlalchemy import Connection

from app.sizing.model import Item, Pipe
from app.sizing.section.results import SizedSection
from app.sizing.section.variants import BuildUp, Prices, adopted
from app.store.catalog.copy import offered_catalog
from app.store.catalog.office import in_use
from app.store.catalog.prices import PriceList
from app.store.change import Change
from app.store.editing import Checker
from app.store.tree import Tree, load_branch
from app.text.problems import InputError
from app.text.words import CURRENCIES


def with_offered(connection: Connection, tree: Tree, section_id: str) -> SizedSection:
    """The section, with each catalogue entry as choosing it would give it."""
    sized = tree.sized_section(section_id)
    catalog = offered_catalog(connection, tree, "materials", "barriers", "jackets")
    return replace(sized, basis=replace(sized.basis, catalog=catalog))


def office_prices(connection: Connection, tree: Tree, sized: SizedSection) -> Prices:
    """For the section's diameters, from the latest list of each build-up in its currency."""
    lists = sorted(in_use(connection, PriceList).values(), key=lambda one: one.price_date)
    prices = {}
    for one in lists:
        material = sized.basis.catalog.materials.get(one.material)
        is_whole = one.barrier and one.jacket and one.currency == CURRENCIES[tree.project.country]
        if material and is_whole and (own := one.prices_in(sized, material.sizes_mm)):
            prices[BuildUp(one.material, one.barrier, one.jacket)] = own
    return prices


def adopt_variant(change: Change, section_id: str, build_up: BuildUp) -> None:
    """Set thicknesses and prices belong to the old build-up, and go in the same change."""
    tree = load_branch(change.connection, change.project_id, section_id)
    sized = with_offered(change.connection, tree, section_id)
    before, offered = sized.basis.entered, sized.basis.catalog
    if build_up == BuildUp.of(before):
        return
    if not all(map(offered.find, zip(("materials", "barriers", "jackets"), build_up, strict=True))):
        raise InputError("catalog_gone")
    section = adopted(before, build_up, office_prices(change.connection, tree, sized))
    changed = [name for name in BuildUp._fields if getattr(section, name) != getattr(before, name)]
    Checker(change).check(section, change.project_id, changed)
    change.replace(section, section_id)
    records: list[Pipe | Item] = [*tree.all(Pipe, section_id), *tree.all(Item, section_id)]
    change.load(one.id for one in records)
    for one in records:
        if one.set_thickness_mm is not None:
            change.replace(one.model_copy(update={"set_thickness_mm": None, "reason": ""}), one.id)
