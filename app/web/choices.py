"""The options of the select fields, as (value, label)."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import TypeAlias

from app.catalog.catalog import Catalog
from app.catalog.entries import Entry
from app.catalog.legal import rule_name, rule_table, rules_offered
from app.sizing.model import CUSTOM_BARRIER
from app.store.catalog.copy import offered_catalog
from app.store.catalog.office import office_catalog
from app.store.tree import Tree
from app.text.words import Words
from app.web.visit import Visit

Options: TypeAlias = list[tuple[str, str]]


class Choices:
    def __init__(self, catalog: Catalog | Callable[[], Catalog], t: Words) -> None:
        self._source = catalog
        self._t = t

    @cached_property
    def _catalog(self) -> Catalog:
        return self._source if isinstance(self._source, Catalog) else self._source()

    def _named(self, entries: Mapping[str, Entry], message: str = "choice.plain") -> Options:
        return [(key, self._t(message, **dict(entry))) for key, entry in entries.items()]

    @property
    def materials(self) -> Options:
        return self._named(self._catalog.materials)

    @property
    def doubled_materials(self) -> list[str]:
        return [key for key, one in self._catalog.materials.items() if one.can_be_doubled]

    @property
    def barriers(self) -> Options:
        def label(key: str) -> str:
            barrier = self._catalog.barriers[key]
            plain = barrier.kind in ("class", "none")
            return self._t("choice.plain" if plain else "choice.barrier", **dict(barrier))

        own = (CUSTOM_BARRIER, self._t("choice.custom_barrier"))
        return [*((key, label(key)) for key in self._catalog.barriers), own]

    @property
    def jackets(self) -> Options:
        return self._named(self._catalog.jackets, "choice.jacket")

    @property
    def sheet_jackets(self) -> list[str]:
        return [key for key, jacket in self._catalog.jackets.items() if jacket.is_sheet]

    @property
    def series(self) -> Options:
        return [*self._named(self._catalog.series), ("", self._t("choice.no_series"))]

    @property
    def supports(self) -> Options:
        return self._named(self._catalog.supports, "choice.support")

    @property
    def bridges(self) -> Options:
        return self._named(self._catalog.bridges, "choice.bridges")

    @property
    def climates(self) -> Options:
        """The values are "temperature|humidity", as the two inputs show them."""
        t = self._t
        return [
            (
                f"{c.ambient_c:g}|{c.rh_percent:g}".replace(".", t.decimal_mark),
                t("choice.climate", **dict(c)),
            )
            for c in self._catalog.climates.values()
        ]

    @cached_property
    def years(self) -> Options:
        return [(key, self._t.name(year.name)) for key, year in self._catalog.years.items()]

    @property
    def months(self) -> Options:
        return [(str(month), self._t(f"month.{month}")) for month in range(1, 13)]

    def rules(self, usual: str | None, warm: bool, chosen: str | None) -> Options:
        """The legal minimums for a warm or a cold pipe. The first option is the country's."""
        t, catalog = self._t, self._catalog
        first = (
            t("choice.usual_rule", rule=rule_name(usual, catalog)) if usual else t("choice.no_rule")
        )
        fitting = (
            rule
            for rule in rules_offered(catalog)
            if rule == chosen or rule_table(rule, catalog).cold != warm
        )
        return [("", first), *((rule, t.value(rule_name(rule, catalog))) for rule in fitting)]

    @property
    def dns(self) -> list[int]:
        series = self._catalog.series.values()
        return sorted({size.dn for entry in series for size in entry.sizes if size.dn})


def current_catalog(visit: Visit) -> Catalog:
    """For what belongs to no project yet."""
    with visit.database.read() as connection:
        return office_catalog(connection)


def project_choices(visit: Visit, tree: Tree) -> Choices:
    """With the office's entries, which are read only if the answer shows a select."""

    def offered() -> Catalog:
        with visit.database.read() as connection:
            return offered_catalog(connection, tree)

    return Choices(offered, visit.t)
