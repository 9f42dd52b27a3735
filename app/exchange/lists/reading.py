"""From a table and the planner's choices to sections and pipes."""

from app.catalog.catalog import Catalog
from app.exchange.lists.choices import Choices
from app.exchange.lists.result import Reading
from app.exchange.lists.table import Table


def interpret(table: Table, choices: Choices, catalog: Catalog) -> Reading:
    """Never raises for what the table holds: all that is wrong is in the `Reading`."""
    raise NotImplementedError
