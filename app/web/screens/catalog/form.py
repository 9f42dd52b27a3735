"""One form for every kind of catalogue entry, made from its model.

A nested model's fields are inputs named by their path. A list or table is one input, with a
reader and a writer in `_LISTS`. Labels are `catalog.field.<path>`, or else `field.<path>`.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Any, NamedTuple

from pydantic import ValidationError

from app.catalog import typed
from app.catalog.catalog import Catalog, pick
from app.catalog.entries import Conductivity, Entry, Material
from app.store.catalog.positions import PositionTemplate
from app.store.catalog.prices import PriceList, by_size, read_prices, show_prices
from app.store.catalog.texts import SectionTexts, TermsTexts, texts_of
from app.text.fields import FieldSpec, Input, field_spec, input_errors
from app.text.problems import InputError
from app.text.words import NO_VALUE, Words
from app.web.forms import Field


class _List(NamedTuple):
    read: Callable[[str], Any]
    show: Callable[[Any, str], str]
    is_table: bool = True


_LISTS = {
    "sizes_mm": _List(typed.read_thicknesses, typed.show_thicknesses, is_table=False),
    "sizes": _List(typed.read_pipe_sizes, typed.show_pipe_sizes),
    "prices_per_m": _List(read_prices, show_prices),
    "polynomial": _List(typed.read_polynomial, typed.show_polynomial, is_table=False),
    "table": _List(typed.read_curve_table, typed.show_rows),
    "tubes": _List(typed.read_tubes, typed.show_rows),
    "bands": _List(typed.read_bands, typed.show_rows),
}
_FOLDED = (
    "conductivity.polynomial",
    "conductivity.from_c",
    "conductivity.to_c",
    "conductivity.table",
)
_WITHOUT_SOURCE = SectionTexts, TermsTexts, PositionTemplate
_AT_ZERO = "conductivity.lambda_0_w_mk"
_TEXT = FieldSpec("", str, False, None, None, None, ())
TIGHT = "vapour_tight"
"""A box beside μ, so that a forgotten μ never makes a material vapour-tight."""


class Row(NamedTuple):
    label: str
    text: str
    is_table: bool
    heading: str = ""
    """Of a table whose text has none."""


def _specs(model: type[Input], prefix: str = "") -> Iterator[tuple[str, FieldSpec]]:
    for name in model.model_fields:
        spec = _TEXT if name in _LISTS else field_spec(model, name)
        if issubclass(spec.type, Input):
            yield from _specs(spec.type, f"{prefix}{name}.")
        else:
            yield prefix + name, spec
        if (model, name) == (Material, "mu"):
            yield TIGHT, replace(_TEXT, type=bool)


def _required(model: type[Input], prefix: str = "") -> Iterator[str]:
    """The paths that cannot stay empty. A number's default is not filled in for the typist."""
    for name, info in model.model_fields.items():
        spec = _TEXT if name in _LISTS else field_spec(model, name)
        if spec.optional or name == "b_per_k":
            continue
        if issubclass(spec.type, Input):
            yield from _required(spec.type, f"{prefix}{name}.")
        elif info.is_required() or spec.numeric or spec.choices:
            yield prefix + name


def _list(path: str) -> _List | None:
    return _LISTS.get(path.rpartition(".")[2])


def _value(entry: Entry, path: str) -> Any:
    if path == TIGHT:
        return _value(entry, "mu") is None
    if (
        path.endswith(".b_per_k")
        and _value(entry, path.replace("b_per_k", "lambda_0_w_mk")) is None
    ):
        return None
    value: Any = entry
    for name in path.split("."):
        value = None if value is None else getattr(value, name)
    return value


@dataclass
class EntryForm:
    shelf: str
    model: type[Entry]
    t: Words
    catalog: Catalog
    """For the build-up that a price list names."""
    texts: dict[str, str] = field(default_factory=dict)
    errors: dict[str, InputError] = field(default_factory=dict)

    editor = "screens/catalog/edit.html"

    def __post_init__(self) -> None:
        self.specs = dict(_specs(self.model))

    def _message(self, kind: str, path: str) -> str:
        keys = f"catalog.{kind}.{self.shelf}.{path}", f"catalog.{kind}.{path}", f"{kind}.{path}"
        return next((self.t(key) for key in keys if self.t.has(key)), "")

    def __getitem__(self, path: str) -> Field:
        error = self.t.problem(self.errors[path]) if path in self.errors else ""
        label, hint = self._message("field", path), self._message("hint", path)
        text, required = self.texts.get(path, ""), path in _required(self.model)
        if path == "source":
            required = self.model not in _WITHOUT_SOURCE
        return Field(path, label, hint, text, None, error, self.specs[path], required=required)

    def is_table(self, path: str) -> bool:
        kind = _list(path)
        return kind is not None and kind.is_table

    def fold(self, path: str) -> str:
        """The folded group of a field that few products need; empty for any other."""
        if path.startswith("two_layer_conductivity."):
            return "two_layers"
        if path == "tubes":
            return path
        return "curve" if path in _FOLDED else ""

    def runs(self, paths: Iterable[str]) -> list[tuple[str, list[str]]]:
        """Consecutive fields by their folded group."""
        return [(fold, list(run)) for fold, run in groupby(filter(self.asks, paths), self.fold)]

    def asks(self, path: str) -> bool:
        """Only Switzerland has the fire index BKZ."""
        return self.t.country == "CH" or not path.endswith("_bkz") or self.is_filled([path])

    def is_filled(self, paths: Iterable[str]) -> bool:
        return any(self.texts.get(path) or path in self.errors for path in paths)

    def options(self, path: str) -> list[tuple[str, str]]:
        if self.model is PriceList and path in ("material", "barrier", "jacket"):
            entries = self.catalog.shelf(f"{path}s")
            return [(key, self.t.name(entry.name)) for key, entry in entries.items()]
        choices = self.specs[path].choices
        topic = "option" if path == "unit" else "choice"
        return [(value, self._message(topic, f"{path}.{value}") or value) for value in choices]

    def _text(self, entry: Entry, path: str) -> str:
        show = (_list(path) or self.specs[path]).show
        return show(_value(entry, path), self.t.decimal_mark)

    def show(self, entry: Entry) -> None:
        self.texts = {path: self._text(entry, path) for path in self.specs}

    def start(self) -> None:
        """A new entry has its boxes on the careful side, and no number that nobody typed."""
        ticked = (name for name, info in self.model.model_fields.items() if info.default is True)
        self.texts = dict.fromkeys((*ticked, "needs_barrier"), "true")
        of_office = {"currency": self.t.currency, "country": self.t.country}
        self.texts |= {name: value for name, value in of_office.items() if name in self.specs}

    def start_from(self, curve: Conductivity, source: str) -> None:
        """A new material with a fitted curve."""
        self.start()
        self.texts["source"] = source
        for name in ("polynomial", "from_c", "to_c"):
            path = f"conductivity.{name}"
            show = (_list(path) or self.specs[path]).show
            self.texts[path] = show(getattr(curve, name), self.t.decimal_mark)

    def heading(self, path: str) -> str:
        """Of a column in a shelf's list."""
        return self[path].label

    def cell(self, entry: Entry, path: str) -> str:
        """For a shelf's list, where a curve shows its value at 0 °C or nearest to that."""
        if path == _AT_ZERO and isinstance(entry, Material) and not self._text(entry, path):
            at_c = entry.conductivity.nearest_c(0)
            value = self.t.number(entry.conductivity.at(at_c), 4)
            return self.t("curve.nearest", value=value, at=at_c)
        return self.row(entry, path).text

    def row(self, entry: Entry, path: str) -> Row:
        """A value for reading."""
        spec, value, text = self.specs[path], _value(entry, path), self._text(entry, path)
        if spec.kind in ("flag", "date"):
            text = self.t.value(value)
        elif text and (unit := "mm" if path == "sizes_mm" else spec.unit):
            text = f"{text}\u00a0{unit}"
        text = dict(self.options(path)).get(text, text)
        label, heading = self._message("field", path), self._message("columns", path)
        return Row(label, text or NO_VALUE, bool(text) and self.is_table(path), heading)

    def rows(self, entry: Entry) -> list[Row]:
        return [self.row(entry, path) for path in self.specs if self._text(entry, path)]

    def differences(self, old: Entry, new: Entry) -> list[tuple[Row, Row]]:
        paths = (path for path in self.specs if _value(old, path) != _value(new, path))
        return [(self.row(old, path), self.row(new, path)) for path in paths]

    def read(self, posted: Mapping[str, str]) -> Entry | None:
        """None if `errors` has any."""
        self.texts = {path: posted.get(path, "") for path in self.specs}
        entry = self._build(self.model, "")
        for error in self._objections(entry):
            self.errors.setdefault(error.field, error)
        return entry if isinstance(entry, Entry) and not self.errors else None

    def _field(self, model: type[Input], name: str, path: str) -> Any:
        if name in _LISTS:
            return _LISTS[name].read(self.texts[path])
        spec = field_spec(model, name)
        if issubclass(spec.type, Input):
            inner = (text for key, text in self.texts.items() if key.startswith(f"{path}."))
            left_out = spec.optional and not "".join(inner).strip()
            return None if left_out else self._build(spec.type, f"{path}.")
        if name == "b_per_k":
            at_zero = self.texts[path.replace(name, "lambda_0_w_mk")]
            if not (at_zero + self.texts[path]).strip():
                return 0.0
        if spec.choices and not self.texts[path]:
            raise InputError("required")
        return spec.parse(self.texts[path])

    def _build(self, model: type[Input], prefix: str) -> Input | None:
        fields = {}
        for name in model.model_fields:
            try:
                fields[name] = self._field(model, name, prefix + name)
            except InputError as error:
                self.errors[prefix + name] = error
        if model is Conductivity and len(fields) < len(model.model_fields):
            return None
        try:
            return model.model_validate(fields)
        except ValidationError as failure:
            for found in input_errors(model, failure):
                path = prefix + found.field
                if not any(known.startswith(f"{path}.") for known in self.errors):
                    self.errors.setdefault(path, found)
            return None

    def _objections(self, entry: Input | None) -> Iterator[InputError]:
        """What a stored entry may be, but a typed one should not."""
        if self.model not in _WITHOUT_SOURCE and not _TEXT.parse(self.texts["source"]):
            yield InputError("required", "source")
        if TIGHT in self.specs:
            is_tight = self.specs[TIGHT].parse(self.texts[TIGHT])
            if is_tight == bool(_TEXT.parse(self.texts["mu"])):
                yield InputError("catalog_mu_or_tight", "mu")
        if isinstance(entry, Material):
            for name, curve in entry.curves.items():
                if curve.lambda_0_w_mk is None and curve.b_per_k:
                    yield InputError("curve_unused", f"{name}.b_per_k")
                for end in ("from_c", "to_c"):
                    if curve.table and getattr(curve, end) is not None:
                        yield InputError("curve_unused", f"{name}.{end}")
            for size in entry.sizes_mm:
                if not set(entry.layers_mm(size)) <= {
                    single for single in entry.sizes_mm if single <= entry.max_layer_mm
                }:
                    yield InputError("catalog_no_layers", "sizes_mm", thickness=size)
        elif isinstance(entry, PriceList):
            yield from self._unsold(entry)
        elif self.model in _WITHOUT_SOURCE and isinstance(entry, Entry) and not texts_of(entry):
            yield InputError("catalog_no_text", list(self.specs)[-1])

    def _unsold(self, prices: PriceList) -> Iterator[InputError]:
        try:
            sold = pick(self.catalog.materials, prices.material, "material").sizes_mm
            for layer in ("barrier", "jacket"):
                if key := getattr(prices, layer):
                    pick(self.catalog.shelf(f"{layer}s"), key, layer)
        except InputError as error:
            yield error
            return
        for row in by_size(prices.prices_per_m).values():
            for size in sorted(row.keys() - set(sold)):
                yield InputError("size_not_sold", "prices_per_m", thickness=size, sizes=sold)
