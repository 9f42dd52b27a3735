"""A climate year in the catalogue: name and source are typed, its hours come from a file."""

from collections.abc import Mapping
from dataclasses import dataclass

from app.catalog.entries import Entry
from app.catalog.years import ClimateYear
from app.exchange.climate import MOST_MB, summarise_year
from app.text.words import Message
from app.web.screens.catalog.form import EntryForm, Row

SHELF = "years"
COLUMNS = ("period", "hours", "dew_point")


@dataclass
class YearForm(EntryForm):
    """Its `model` is `Entry`."""

    stored: Entry | None = None
    editor = "screens/catalog/year.html"
    most_mb = MOST_MB

    def facts(self, entry: Entry) -> dict[str, Row]:
        assert isinstance(entry, ClimateYear)
        facts = [(Message("climate.label.file"), entry.file_name), *summarise_year(entry).facts]
        return {
            label.key.rpartition(".")[2]: Row(self.t.value(label), self.t.value(text), False)
            for label, text in facts
        }

    def warnings(self, entry: ClimateYear) -> list[Message]:
        return summarise_year(entry).warnings

    def heading(self, path: str) -> str:
        return self.t(f"climate.label.{path}")

    def cell(self, entry: Entry, path: str) -> str:
        return self.facts(entry)[path].text

    def rows(self, entry: Entry) -> list[Row]:
        return [*super().rows(entry), *self.facts(entry).values()]

    def differences(self, old: Entry, new: Entry) -> list[tuple[Row, Row]]:
        pairs = zip(self.facts(old).values(), self.facts(new).values(), strict=True)
        return [*super().differences(old, new), *(pair for pair in pairs if pair[0] != pair[1])]

    def read(self, posted: Mapping[str, str]) -> Entry | None:
        typed = super().read(posted)
        return self.stored.model_copy(update=dict(typed)) if typed and self.stored else None
