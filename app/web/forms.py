"""A model's fields as inputs, and typed text as a model."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from app.sizing.model import Proposable, Record, Section
from app.store.kinds import KIND_OF, read_path
from app.text.fields import FieldSpec, Input, field_spec, input_errors
from app.text.problems import InputError
from app.text.words import Words

M = TypeVar("M", bound=BaseModel)

_PROPOSABLE = get_args(Proposable)
_PRICES = ("prices_per_m", "unit_prices")


def input_text(spec: FieldSpec, value: Any, decimal_mark: str) -> str:
    """What an input shows. Prices have at least two decimals, and none is rounded."""
    text = spec.show(value, decimal_mark)
    if not (text and spec.numeric and (spec.name in _PRICES or spec.name.endswith("_price"))):
        return text
    whole, _, decimals = text.partition(decimal_mark)
    return f"{whole}{decimal_mark}{decimals:0<2}"


@dataclass(frozen=True)
class Field:
    """What the macros in macros/fields.html need for one input."""

    name: str
    label: str
    hint: str
    text: str
    seen: str | None
    """The stored value as JSON, in a form that saves as it is typed."""
    error: str
    spec: FieldSpec
    proposal: str = ""
    """The mark of a value that Kaltplan may propose."""
    is_proposed: bool = False
    required: bool = False
    """Nothing stands in for it: the model has no default."""


@dataclass
class Form(Generic[M]):
    model: type[M]
    t: Words
    values: Mapping[str, Any] = field(default_factory=dict)
    prefix: str = ""
    stored: bool = False
    typed: Mapping[str, str] = field(default_factory=dict)
    errors: dict[str, InputError] = field(default_factory=dict)
    topic: str = ""
    """A message `hint.<topic>.<name>` takes the place of the field's usual hint."""
    placeholders: Mapping[str, str] = field(default_factory=dict)
    """What counts for a field that is left empty."""

    def __getitem__(self, path: str) -> Field:
        name = path.partition(".")[0]
        spec, t = field_spec(self.model, name), self.t
        value = read_path(self.values, path) if name in self.values else self._default(name)
        return Field(
            name=self.prefix + path,
            label=t(f"field.{name}"),
            hint=next(
                (t(key) for key in (f"hint.{self.topic}.{name}", f"hint.{name}") if t.has(key)), ""
            ),
            text=self.typed.get(path, input_text(spec, value, t.decimal_mark)),
            seen=json.dumps(value) if self.stored else None,
            error=t.problem(self.errors[path]) if path in self.errors else "",
            spec=spec,
            proposal=t("proposal")
            if self.stored and self.model is Section and name in _PROPOSABLE
            else "",
            is_proposed=name in self.values.get("proposed", ()),
            required=self.model.model_fields[name].is_required()
            and not (spec.optional or path in self.placeholders),
        )

    def _default(self, name: str) -> Any:
        info = self.model.model_fields[name]
        return None if info.is_required() else info.get_default(call_default_factory=True)

    def read(self, posted: Mapping[str, str], names: Iterable[str] | None = None) -> M | None:
        """The model from `values` and what was posted over them; None if `errors` has any."""
        names = [n for n in self.model.model_fields if n != "id"] if names is None else names
        self.typed = {n: posted[self.prefix + n] for n in names if self.prefix + n in posted}
        fields = dict(self.values)
        for name, text in self.typed.items():
            try:
                fields[name] = field_spec(self.model, name).parse(text)
            except InputError as error:
                self.errors[name] = error
        try:
            model = self.model.model_validate(fields)
        except ValidationError as failure:
            for found in input_errors(self.model, failure):
                self.errors.setdefault(found.field, found)
            return None
        return None if self.errors else model

    def fail(self, error: InputError) -> None:
        self.errors[error.field] = error

    @property
    def error_texts(self) -> dict[str, str]:
        """By input name."""
        return {self.prefix + name: self.t.problem(error) for name, error in self.errors.items()}


def stored_form(model: Input, t: Words, parent_id: str = "") -> Form[Input]:
    """The inputs of a stored part. A part without an id of its own is named by its parent's."""
    owner_id = model.id if isinstance(model, Record) else parent_id
    prefix = f"{KIND_OF[type(model)].name}.{owner_id}."
    topic = (model.service or "") if isinstance(model, Section) else ""
    return Form(type(model), t, model.model_dump(mode="json"), prefix, stored=True, topic=topic)
