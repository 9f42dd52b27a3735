"""A section template in the catalogue: its names can be changed, and its values read."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from app.catalog.entries import Entry
from app.sizing.model import CUSTOM_BARRIER, PRICED_FIELDS, Section
from app.sizing.section.year_air import GIVEN_BY_YEAR
from app.sizing.services import starting_values
from app.store.catalog.prices import show_prices
from app.store.catalog.templates import SectionTemplate
from app.store.database import NotFoundError
from app.tender.specification import SPECIFICATION_BLOCKS
from app.text.fields import field_spec
from app.text.words import CURRENCIES, NO_VALUE
from app.web.forms import Field
from app.web.history_words import Narrator
from app.web.screens.catalog.form import EntryForm, Row

_ALWAYS = ("service", "place", "material", "barrier", "jacket", "hours_per_year")
_NEVER = ("id", "name", "proposed", "prices_per_m", *PRICED_FIELDS)


@dataclass
class TemplateForm(EntryForm):
    stored: Entry | None = None

    def __getitem__(self, path: str) -> Field:
        if path in self.specs:
            return super().__getitem__(path)
        return Field(path, self.t(f"field.{path}"), "", "", None, "", field_spec(Section, path))

    def read(self, posted: Mapping[str, str]) -> Entry | None:
        if self.stored is None:
            raise NotFoundError(self.shelf)
        self.texts = {path: posted.get(path, "") for path in self.specs}
        names = self._build(Entry, "")
        return self.stored.model_copy(update=dict(names)) if names and not self.errors else None

    def cell(self, entry: Entry, path: str) -> str:
        assert isinstance(entry, SectionTemplate)
        value = getattr(entry.section, path)
        if value is None:
            return NO_VALUE
        if path == "energy_price_per_kwh":
            return f"{self.t.number(value)}\u00a0{CURRENCIES[entry.country]}/kWh"
        return Narrator(self.t, {}, self.catalog).value("section", path, value)

    def rows(self, entry: Entry) -> list[Row]:
        return [*super().rows(entry), *self.values(entry)]

    def values(self, entry: Entry) -> Iterator[Row]:
        """The system and the climate, and whatever else differs from a new section."""
        assert isinstance(entry, SectionTemplate)
        t, section = self.t, entry.section
        usual = {name: info.default for name, info in Section.model_fields.items()}
        usual |= starting_values(section.service)
        yield Row(t("template.country"), t(f"country.{entry.country}"), False)
        for name, value in section:
            if name == "custom_sd_m":
                is_shown = section.barrier == CUSTOM_BARRIER
            else:
                is_shown = name in _ALWAYS or (name not in _NEVER and value != usual[name])
            if is_shown and not (section.uses_year and name in GIVEN_BY_YEAR):
                mark = f" ({t('proposal')})" if name in section.proposed else ""
                yield Row(t(f"field.{name}"), self.cell(entry, name) + mark, False)
        if section.prices_per_m:
            label = f"{t('field.prices_per_m')} ({CURRENCIES[entry.country]})"
            yield Row(label, show_prices(section.prices_per_m, t.decimal_mark), True)
        for number, names in SPECIFICATION_BLOCKS.items():
            texts = ((name, getattr(entry.specification, name)) for name in names)
            if lines := [f"{t(f'field.{name}')}: {text}" for name, text in texts if text]:
                label = f"{t('kind.specification')}: {t(f'spec.block.{number}')}"
                yield Row(label, "\n".join(lines), False)
