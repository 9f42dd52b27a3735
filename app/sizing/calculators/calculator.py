"""What describes a calculator: its inputs, how they are laid out, and its function.

Its messages are `calculator.<key>` (title), `.lead` (one sentence), `.method` (method and sources)
and `kind.calc_<key>`. An input has `field.<name>` and `hint.<name>`, and a fixed choice
`option.<name>.<value>`.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar, cast

from pydantic import create_model

from app.catalog.catalog import Catalog
from app.sizing.calculators.report import Report
from app.sizing.model import Record
from app.text.fields import Input, RequiredLine
from app.text.words import Country

M = TypeVar("M", bound=Input)

OWN = "own"
"""In place of a catalogue key: the values are typed."""


class Calculation(Record):
    """A calculator's inputs, saved in a project."""

    name: RequiredLine


class Group(NamedTuple):
    title: str
    """A message key."""
    fields: tuple[str, ...]
    folded: bool = False
    """Closed at first, unless one of its fields has left its default."""


class Shelf(NamedTuple):
    """A field that holds a catalogue key."""

    name: str
    """A field of `Catalog`."""
    extra: tuple[str, ...] = ()
    """Further values, such as `OWN`; their messages are `option.shelf.<value>`."""


@dataclass(frozen=True)
class Calculator(Generic[M]):
    key: str
    order: int
    model: type[M]
    """Flat. It is a stored form, so a new field needs a default and none is ever removed."""
    run: Callable[[M, Catalog], Report]
    """Raises `InputError` with the name of a field of `model`."""
    example: Mapping[str, Any]
    """What the form holds at first."""
    groups: tuple[Group, ...]
    when: Mapping[str, Mapping[str, tuple[str, ...]]] = field(default_factory=dict)
    """For a field that counts only sometimes: the texts that other fields must have."""
    shelves: Mapping[str, Shelf] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    """Where a field's name does not tell its unit."""
    topic: str = ""
    """Set to "plant" where the usual hints, which are for cold pipes, would mislead."""
    by_country: Mapping[Country, Mapping[str, Any]] = field(default_factory=dict)
    """Where an office starts otherwise than `example` does."""

    def start(self, country: Country) -> Mapping[str, Any]:
        return {**self.example, **self.by_country.get(country, {})}

    @property
    def kind(self) -> str:
        return f"calc_{self.key}"

    @cached_property
    def stored_model(self) -> type[Calculation]:
        bases: Any = (Calculation, self.model)
        return cast(type[Calculation], create_model(f"Saved{self.model.__name__}", __base__=bases))

    def counts(self, name: str, inputs: Input) -> bool:
        def text(other: str) -> str:
            value = getattr(inputs, other)
            return str(value).lower() if isinstance(value, bool) else str(value)

        return all(text(other) in texts for other, texts in self.when.get(name, {}).items())
