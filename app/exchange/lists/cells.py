"""The value of one cell, given its column."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, get_args

from app.catalog.catalog import Catalog
from app.catalog.entries import Entry, Place, Service
from app.catalog.legal import rule_name, rules_offered
from app.exchange.lists import vocabulary
from app.exchange.lists.choices import UNITS
from app.exchange.lists.result import Column
from app.exchange.lists.series import series_named
from app.exchange.lists.shapes import read_shape
from app.exchange.lists.table import Cell, cell_text
from app.exchange.lists.vocabulary import UNIT_WORDS, fold, named_in
from app.sizing.model import CUSTOM_BARRIER, EnergyRule, Item, Pipe, Section
from app.sizing.services import COOLEST_HEATING_C
from app.text.fields import FieldSpec, field_spec
from app.text.numbers import parse_decimal
from app.text.problems import InputError
from app.text.words import Message, messages, words

NOTHING = frozenset(("-", "–", "—", "−", "--", "n/a", "N/A", "k.A.", "k. A."))
_MM = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8}
_SIGNS = str.maketrans("−–—‐‑‒’‘´`", "------''''")
_QUANTITY = re.compile(
    r"(?:ca\. ?|~ ?)?([-+]? ?[.,]?\d(?:[\d.,' ]*\d)?(?:[eE][-+]?\d+|[.,]-*)?) ?(.*)"
)
_PLAIN_UNITS = re.compile(r"(?:%?r\.?[fh]\.?|%|st(?:k|ck|ück)?\.?|pcs\.?|x|h(?:/a)?|m)?")
_PAIR = re.compile(r" ?(?:/|\.{2,3}|…|\bbis\b|\bto\b) ?|(?<=[\dCFK°%])(?:-| - )(?=[-+]?\d)")
_RETURN_WORD = r"\b(?:RL|Rücklauf|return):? ?"
_FLOW_WORDS = re.compile(rf"\b(?:VL|Vorlauf|flow|supply):? ?|{_RETURN_WORD}|^± ?(?=0)", re.I)
_SECOND_LABEL = re.compile(rf"(?<=[\dCFK°])[,;]? (?={_RETURN_WORD}[-+]?\d)", re.IGNORECASE)
_TOLERANCE = re.compile(r"(.+?) ?(?:±|\+/?-) ?(\d{1,2}(?:[.,]\d\d?)?) ?(K|°? ?[CF]|°|%.*)?")
_TWO_SEASONS = re.compile(
    r"([^/]+/[^/]+?)(?:/|, | [-–+] )([^/]+/[^/]+)"
    r"|(.+?)(?:;|\|| und | and | bzw\.? | oder | or )(.+)"
)
_UNSIGNED_END = re.compile(r"- ?[\d.,]+ ?(?:°[CF]?)?-\d")
_FEET_AND_INCHES = re.compile(r"(\d+)' ?-? ?(\d\d?)(?: (\d\d?)/([1-9]\d?))? ?(?:[\"″”]|'')")
_MONTH = "(?:jan|feb|m[äa]r|mrz|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*"
_DATE = re.compile(
    rf"\d{{4}}-\d\d-\d\d.*|\d\d?[./]\d\d?[./](?:\d{{4}}|\d\d)?"
    rf"|\d\d?[-. ]+{_MONTH}.*|{_MONTH}[-. ]+\d+",
    re.IGNORECASE,
)
_THICKNESS = re.compile(
    r"(?P<name>\D+[ ,=])??(?:(?P<layers>[23]) ?[x×] ?)?"
    r"(?P<value>\d{1,3}(?:[.,]\d\d?)?) ?(?P<unit>mm|cm)?"
)
_ONE_READING = re.compile(r"[1-9][0-9]{0,8}")
_LONGEST = 60
_TIMES = FieldSpec("quantity", int, False, 1, 10_000, None, ())


def refuse_date(text: str) -> None:
    if _DATE.fullmatch(text):
        raise InputError("list_date", text=text[:_LONGEST])


def text_value(cell: Cell) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking a text for a formula."""
    text = cell_text(cell)
    if text.startswith(("'=", "'+", "'-", "'@")):
        text = text[1:]
    if len(text) > 200:
        raise InputError("too_long", most=200)
    return text


def _converted(value: float, unit: str | None, wanted: str | None) -> float:
    if unit == "°F":
        return round((value - 32) / 1.8, 2)
    if unit == "K":
        return round(value - 273.15, 2)
    if unit in _MM and wanted in _MM:
        value *= _MM[unit] / _MM[wanted]
    return round(value, 6) + 0.0


@dataclass(frozen=True)
class CellReader:
    """Each method raises `InputError`. `note` takes the code and values of a remark."""

    column: Column
    decimal_mark: str | None
    catalog: Catalog
    note: Callable[..., None]

    def read(self, cell: Cell) -> Any:
        role, text = self.column.role, cell_text(cell)
        match role:
            case "tag" | "section" | "system" | "fluid" | "room" | "reason" | "legal_waiver":
                return text_value(cell)
            case "medium_c":
                return min(self.temperatures(cell))
            case "warm_medium_c":
                return max(self.temperatures(cell))
            case "service":
                return _service(text)
            case "energy_rule":
                return _chosen(
                    text, {k: Message(f"option.{role}.{k}") for k in get_args(EnergyRule)}
                )
            case "legal_rule" | "warm_legal_rule":
                rules = rules_offered(self.catalog)
                return _chosen(text, {key: rule_name(key, self.catalog) for key in rules})
            case "ambient_c" | "mean_ambient_c" | "rh_percent":
                return max(self._several(cell, field_spec(Section, role)))
            case "climate":
                return self._climate(text)
            case "place":
                return _place(text)
            case "series":
                key = _entry(text, self.catalog.series)
                return key or series_named(text, self.catalog) or ""
            case "material":
                return _known(text, self.catalog.materials, vocabulary.MATERIALS)
            case "jacket":
                return _known(text, self.catalog.jackets, vocabulary.JACKETS)
            case "barrier":
                return self._barrier(text)
            case "vertical" | "cooled" | "two_layers":
                return self._flag(text)
            case "nominal_sd_m":
                return self.number(cell, field_spec(Section, "custom_sd_m"))
            case "hours_per_year" | "support_spacing_m":
                return self.number(cell, field_spec(Section, role))
            case "listed_thickness_mm":
                return self._listed_thickness(text)
            case "shape":
                return read_shape(cell)
            case "width_mm" | "height_mm" | "area_m2":
                return self.number(cell, field_spec(Item, role))
            case "quantity":
                return self.number(cell, _TIMES)
            case "length_m":
                return self.length(cell)
        return self.number(cell, field_spec(Pipe, role))

    def temperatures(self, cell: Cell) -> tuple[float, ...]:
        """All that a cell says of the medium: also two seasons, as in "6/12; 45/40"."""
        spec = field_spec(Section, "medium_c")
        if isinstance(cell, str) and (found := _TWO_SEASONS.fullmatch(cell[:_LONGEST])):
            halves = filter(None, found.groups())
            cold, warm = sorted(self._several(half.strip(), spec) for half in halves)
            if max(cold) < COOLEST_HEATING_C <= min(warm):
                return (*cold, *warm)
        return tuple(self._several(cell, spec))

    def length(self, cell: Cell, unit_cell: Cell = None) -> float:
        """`unit_cell` is the row's entry in a column of units."""
        unit = UNIT_WORDS.get(cell_text(unit_cell).casefold().rstrip("."))
        if unit_cell is not None and unit not in UNITS["length_m"]:
            raise InputError("list_unit", unit=cell_text(unit_cell)[:20], known=UNITS["length_m"])
        if isinstance(cell, str) and (found := _FEET_AND_INCHES.fullmatch(cell[:_LONGEST])):
            feet, inches, above, below = (int(part or 0) for part in found.groups())
            cell, unit = 12.0 * feet + inches + above / (below or 1), "in"
        return self.number(cell, field_spec(Pipe, "length_m"), unit)

    def number(self, cell: Cell, spec: FieldSpec, unit: str | None = None) -> float:
        """In the field's own unit, and within its range."""
        unit, units = unit or self.column.unit, UNITS.get(self.column.role, ())
        wanted, word = spec.unit if units else None, ""
        if isinstance(cell, float):
            value = cell
        else:
            text = text_value(cell)
            refuse_date(text)
            found = _QUANTITY.fullmatch(text.translate(_SIGNS)[:_LONGEST])
            word = found[2].casefold().replace(" ", "") if found else ""
            if UNIT_WORDS.get(word) in units:
                unit = unit if word in ("°", "grad") else UNIT_WORDS[word]
            elif not found or (word and (units or not _PLAIN_UNITS.fullmatch(word))):
                raise InputError("not_a_number", text=text[:_LONGEST])
            value = self._figure(found[1] if found else "", spec, unit, wanted)
        if spec.name == "rh_percent" and 0 < value <= 1 and "%" not in word:
            self.note("humidity_fraction", level="info")
            value *= 100
        value = _converted(value, unit, wanted)
        if not _fits(value, spec):
            raise InputError("list_value", text=cell_text(cell), cause=spec.out_of_range())
        return int(value) if spec.type is int else value

    def _figure(self, text: str, spec: FieldSpec, unit: str | None, wanted: str | None) -> float:
        if _ONE_READING.fullmatch(text):
            return float(text)
        return float(
            parse_decimal(
                text,
                decimal_mark=self.decimal_mark,
                plausible=lambda value: _fits(_converted(float(value), unit, wanted), spec),
            )
        )

    def _several(self, cell: Cell, spec: FieldSpec) -> list[float]:
        """One value, a pair such as 6/12, a range, or 6 ± 2. The last unit holds for both."""
        if not isinstance(cell, str):
            return [self.number(cell, spec)]
        refuse_date(cell)
        labelled = _SECOND_LABEL.sub("/", text_value(cell).translate(_SIGNS))
        text = _FLOW_WORDS.sub("", labelled).strip()
        if found := _TOLERANCE.fullmatch(text):
            return self._extremes(found, spec)
        parts = _PAIR.split(text)
        if len(parts) > 2 or not all(parts):
            raise InputError("not_a_number", text=cell[:_LONGEST])
        last = re.search(r"°? ?[CFK]$", parts[-1])
        unit = UNIT_WORDS[last[0].casefold().replace(" ", "")] if last else None
        values = [self.number(part, spec, unit) for part in parts]
        if spec.name == "medium_c":
            if _UNSIGNED_END.match(text) and -values[-1] < values[0]:
                raise InputError("list_sign", text=cell[:_LONGEST])
            if len(values) == 1 and re.match(_RETURN_WORD, labelled, re.IGNORECASE):
                self.note("return_in_cell")
        return values

    def _extremes(self, found: re.Match[str], spec: FieldSpec) -> list[float]:
        """Both ends of each value with a tolerance."""
        middle, spread = found[1], float(found[2].replace(",", "."))
        if _TOLERANCE.fullmatch(middle):
            raise InputError("not_a_number", text=found[0][:_LONGEST])
        if found[3] and found[3] != "K" and middle[-1].isdigit():
            middle += found[3]
        is_fahrenheit = "F" in middle or (self.column.unit == "°F" and "C" not in middle)
        if is_fahrenheit and not (found[3] or "").endswith(("K", "C")):
            spread /= 1.8
        values = self._several(middle, spec)
        ends = [round(min(values) - spread, 2), round(max(values) + spread, 2)]
        if not all(_fits(end, spec) for end in ends):
            raise InputError("list_value", text=found[0][:_LONGEST], cause=spec.out_of_range())
        return ends

    def _listed_thickness(self, text: str) -> float | None:
        """It is only compared, so one that cannot be read stops nothing."""
        thickness_mm = listed_thickness_mm(text, self.column.unit or "mm")
        if thickness_mm is None:
            self.note("thickness_unread")
        return thickness_mm

    def _climate(self, text: str) -> tuple[float, float]:
        if found := re.fullmatch(r"([-−+\d.,]+) ?(?:°C?)? ?[/;] ?(.+)", text[:_LONGEST]):
            air, humidity = (field_spec(Section, name) for name in ("ambient_c", "rh_percent"))
            return self.number(found[1], air), self.number(found[2], humidity)
        climate = self.catalog.climates[_known(text, self.catalog.climates, {})]
        return climate.ambient_c, climate.rh_percent

    def _barrier(self, text: str) -> str | float:
        """A catalogue key, or a nominal s_d."""
        if text[0].isdigit():
            return self.number(text, field_spec(Section, "custom_sd_m"))
        if re.search(f"^{CUSTOM_BARRIER}$|eigene[mr]sperrwert|ownsd", fold(text)):
            return CUSTOM_BARRIER
        return _known(text, self.catalog.barriers, vocabulary.BARRIERS)

    def _flag(self, text: str) -> bool:
        flag = named_in(text, vocabulary.FLAGS)
        if flag is None and self.column.role == "vertical":
            flag = named_in(text, vocabulary.ORIENTATIONS)
        if flag is None:
            raise InputError("list_word", text=text[:_LONGEST], known=(True, False))
        return flag


def listed_thickness_mm(text: str, unit: str = "mm") -> float | None:
    """Of "30", "3 cm", "2 x 19" or "Armaflex 19 mm"."""
    found = _THICKNESS.fullmatch(text[:_LONGEST].lower())
    if not found or (found["name"] and not found["unit"]):
        return None
    value = int(found["layers"] or 1) * float(found["value"].replace(",", "."))
    return _converted(value, found["unit"] or unit, "mm")


def _fits(value: float, spec: FieldSpec) -> bool:
    within = (spec.low or 0) <= value <= (spec.high or 0)
    return within and (spec.type is not int or float(value).is_integer())


def _entry(text: str, entries: Mapping[str, Entry]) -> str | None:
    folded = fold(text)
    for key, entry in entries.items():
        if folded and folded in map(fold, (key, entry.name.de, entry.name.en)):
            return key
    return None


def _known(text: str, entries: Mapping[str, Entry], words: Mapping[str, re.Pattern[str]]) -> str:
    key = _entry(text, entries) or named_in(text, words)
    if key is None or key not in entries:
        known = tuple(entry.name for entry in entries.values())
        raise InputError("list_word", text=text[:_LONGEST], known=known)
    return key


def names_a_return(cell: Cell) -> bool:
    """Whether its two temperatures are flow and return, and not the ends of a range."""
    text = cell_text(cell).replace("+/-", "")
    return "/" in text or bool(re.search(_RETURN_WORD, text, re.IGNORECASE))


def service_labelled(text: str) -> str | None:
    """The service with just this label or key; "" for the label of none."""
    for key in (*get_args(Service), "none"):
        if fold(text) in map(fold, (key, *messages()[f"service.{key}"])):
            return "" if key == "none" else key
    return None


def _service(text: str) -> str:
    if (labelled := service_labelled(text)) is not None:
        return labelled
    named = vocabulary.services_named(text)
    for key in ("changeover", "heating", "drinking_cold", "chilled", vocabulary.COLD_WATER):
        if key in named and not (key == "heating" and "chilled" in named):
            return key
    known = tuple(Message(f"service.{key}") for key in get_args(Service))
    raise InputError("list_word", text=text[:_LONGEST], known=known)


def _chosen(text: str, labels: Mapping[str, object]) -> str:
    """The key that the text is, or is the label of."""
    for key, label in labels.items():
        if fold(text) in map(fold, (key, words("de").value(label), words("en").value(label))):
            return key
    raise InputError("list_word", text=text[:_LONGEST], known=tuple(labels.values()))


def _place(text: str) -> str:
    places: tuple[str, ...] = get_args(Place)
    for place in places:
        if fold(text) in map(fold, (place, *messages()[f"place.{place}"])):
            return place
    if named := named_in(text, vocabulary.PLACES):
        return named
    known = tuple(Message(f"place.{place}") for place in places)
    raise InputError("list_word", text=text[:_LONGEST], known=known)
