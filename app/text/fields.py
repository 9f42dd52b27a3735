"""Validated input models, and what a form or a file reader needs to know of their fields."""

import datetime as dt
import re
import types
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, StringConstraints, ValidationError
from pydantic.fields import FieldInfo

from app.text.numbers import as_typed, parse_decimal
from app.text.problems import InputError

# Characters that XML, PostgreSQL or UTF-8 cannot hold.
_UNSTORABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def clean_text(value: object) -> object:
    if not isinstance(value, str):
        return value
    return _UNSTORABLE.sub("", value).replace("\r\n", "\n").replace("\r", "\n").strip()


Line = Annotated[str, StringConstraints(max_length=200), BeforeValidator(clean_text)]
RequiredLine = Annotated[
    str, StringConstraints(min_length=1, max_length=200), BeforeValidator(clean_text)
]
Paragraphs = Annotated[str, StringConstraints(max_length=10_000), BeforeValidator(clean_text)]


class Input(BaseModel):
    """Frozen and strict about unknown fields, NaN and infinity."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


M = TypeVar("M", bound=BaseModel)

# A name ends in its unit. The first match counts.
_UNITS = {
    "_w_m2k": "W/(m²·K)",
    "_w_mk": "W/(m·K)",
    "_w_m2": "W/m²",
    "_w_m": "W/m",
    "_m_s": "m/s",
    "_kg_h": "kg/h",
    "_kj_kgk": "kJ/(kg·K)",
    "_per_k": "1/K",
    "_percent": "%",
    "_mm": "mm",
    "_m2": "m²",
    "_per_m": "",
    "_m": "m",
    "_c": "°C",
    "_k": "K",
    "_years": "a",
    "hours_per_year": "h/a",
    "_hours": "h",
    "_hours_allowed": "h",
}
_FLAGS = dict.fromkeys(("true", "on", "1"), True) | dict.fromkeys(("false", "off", "0", ""), False)
_SIZE_MARKS = {
    "dn": re.compile(r"^(DN|NW)(?=.)", re.IGNORECASE),
    "outer_diameter_mm": re.compile(r"^[Øø⌀](?=.)"),
}


@dataclass(frozen=True)
class FieldSpec:
    name: str
    type: type
    optional: bool
    low: float | None
    high: float | None
    max_length: int | None
    choices: tuple[Any, ...]

    @property
    def unit(self) -> str:
        return next((unit for end, unit in _UNITS.items() if self.name.endswith(end)), "")

    @property
    def numeric(self) -> bool:
        return self.type in (int, float, Decimal)

    @property
    def kind(self) -> Literal["number", "flag", "date", "paragraphs", "line"]:
        if self.numeric:
            return "number"
        if self.type is str:
            return "paragraphs" if (self.max_length or 0) > 200 else "line"
        return "flag" if self.type is bool else "date"

    def allows(self, value: Decimal) -> bool:
        return (
            (self.low is None or float(value) >= self.low)
            and (self.high is None or float(value) <= self.high)
            and (self.type is not int or value == value.to_integral_value())
        )

    def out_of_range(self) -> InputError:
        code = "whole_range" if self.type is int else "range"
        if self.low is None or self.high is None:
            code = "invalid"
        unit = f"\u00a0{self.unit}" if self.unit else ""
        return InputError(code, self.name, low=self.low, high=self.high, unit=unit)

    def parse(self, text: str, decimal_mark: str | None = None) -> Any:
        """The value of what was typed, in the form that JSON would hold."""
        text = str(clean_text(text))
        if self.type is bool:
            if text.lower() not in _FLAGS:
                raise InputError("invalid", self.name)
            return _FLAGS[text.lower()]
        if not text and self.optional:
            return None
        if self.type is str:
            return text
        if not text:
            raise InputError("required", self.name)
        if not self.numeric:
            return text
        text = text.removesuffix(self.unit) or text
        if self.name in _SIZE_MARKS:
            text = _SIZE_MARKS[self.name].sub("", text)
        try:
            number = parse_decimal(text, decimal_mark=decimal_mark, plausible=self.allows)
        except InputError as error:
            raise error.at(self.name) from None
        if not self.allows(number):
            raise self.out_of_range()
        return str(number) if self.type is Decimal else self.type(number)

    def show(self, value: Any, decimal_mark: str) -> str:
        """The text that `parse` reads back as the value."""
        if value is None:
            return ""
        if self.type is bool:
            return "true" if value else "false"
        return as_typed(value, decimal_mark) if self.numeric else str(value)


def _unwrap(annotation: Any, metadata: list[Any]) -> tuple[Any, bool]:
    origin, args = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        for extra in args[1:]:
            metadata.extend(extra.metadata if isinstance(extra, FieldInfo) else [extra])
        return _unwrap(args[0], metadata)
    if origin in (Union, types.UnionType):
        return _unwrap(args[0], metadata)[0], type(None) in args
    return annotation, False


@cache
def field_spec(model: type[BaseModel], name: str) -> FieldSpec:
    """The type and range of a field. For a dict field, those of its values."""
    info = model.model_fields[name]
    metadata = list(info.metadata)
    kind, optional = _unwrap(info.annotation, metadata)
    if get_origin(kind) is dict:
        metadata = []
        kind, optional = _unwrap(get_args(kind)[1], metadata)[0], True
    choices = get_args(kind) if get_origin(kind) is Literal else ()
    if choices:
        kind = type(choices[0])

    def bound(attribute: str) -> Any:
        found = (getattr(item, attribute, None) for item in metadata)
        return next((value for value in found if value is not None), None)

    return FieldSpec(name, kind, optional, bound("ge"), bound("le"), bound("max_length"), choices)


def _input_error(model: type[BaseModel], detail: Mapping[str, Any]) -> InputError:
    name = str(detail["loc"][0]) if detail["loc"] else ""
    context = detail.get("ctx", {})
    cause = context.get("error")
    if isinstance(cause, InputError):
        return cause.at(name or cause.field)
    if name not in model.model_fields:
        return InputError("invalid", name)
    spec = field_spec(model, name)
    if detail["type"] in ("missing", "string_too_short") or detail["input"] is None:
        return InputError("required", name)
    if detail["type"] == "string_too_long":
        return InputError("too_long", name, most=context["max_length"])
    if spec.type is dt.date:
        return InputError("not_a_date", name)
    return spec.out_of_range()


def input_errors(model: type[BaseModel], error: ValidationError) -> list[InputError]:
    """Pydantic's findings as errors that can be worded in either language."""
    return [_input_error(model, detail) for detail in error.errors()]


def validated(model: type[M], data: Mapping[str, Any]) -> M:
    """Build the model, or raise the first `InputError`."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise input_errors(model, error)[0] from None
