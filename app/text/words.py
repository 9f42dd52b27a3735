"""Messages, numbers and dates in one language and one country's spelling.

Messages live in messages/*.toml as `"key" = ["Deutsch", "English"]`, with German written with ß.
In a message, `{x}` is a value with up to three decimals, `{x:1}` has exactly one, and
`{n:#Leitung|Leitungen}` picks the singular or the plural. They have the Swiss terms and «quotation
marks»; `app.text.countries` holds those of the other countries.
"""

import datetime as dt
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cache, lru_cache
from pathlib import Path
from string import Formatter
from typing import Any, Literal, Protocol, TypeAlias, get_args

from babel.dates import format_date, get_timezone
from babel.numbers import get_decimal_symbol, get_group_symbol

from app.text import countries
from app.text.countries import CUSTOMS
from app.text.problems import InputError

Language: TypeAlias = Literal["de", "en"]
Country: TypeAlias = countries.Country
Number: TypeAlias = float | Decimal

LANGUAGES: tuple[Language, ...] = get_args(Language)
COUNTRIES: tuple[Country, ...] = get_args(Country)
CURRENCIES: Mapping[Country, str] = {key: one.currency for key, one in CUSTOMS.items()}
NO_VALUE = "–"
_ROUNDING = Context(prec=400, rounding=ROUND_HALF_UP)


class Bilingual(Protocol):
    @property
    def de(self) -> str: ...
    @property
    def en(self) -> str: ...


@dataclass(frozen=True)
class Message:
    """A message that is not yet in a language. It may be a value of another message."""

    key: str
    values: Mapping[str, Any] | None = None


@cache
def messages() -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for path in sorted((Path(__file__).parent / "messages").glob("*.toml")):
        entries = tomllib.loads(path.read_text(encoding="utf-8"))
        if twice := found.keys() & entries.keys():
            raise ValueError(f"{path.name} repeats the messages {sorted(twice)}")
        found |= entries
    return found


@lru_cache(maxsize=8192)
def _rounded(value: Number, digits: int | None) -> str:
    """Round half up, as on paper; three decimals without trailing zeros by default."""
    step = Decimal(1).scaleb(-(3 if digits is None else digits))
    text = f"{_ROUNDING.plus(Decimal(str(value)).quantize(step, context=_ROUNDING)):,f}"
    return text.rstrip("0").rstrip(".") if digits is None else text


class Words:
    """Call it with a message key and values. Get instances from `words`."""

    def __init__(self, language: Language, country: Country) -> None:
        if language not in LANGUAGES:
            raise ValueError(f"unknown language {language!r}; known: {', '.join(LANGUAGES)}")
        if country not in COUNTRIES:
            raise ValueError(f"unknown country {country!r}; known: {', '.join(COUNTRIES)}")
        self.language = language
        self.country = country
        self.customs = CUSTOMS[country]
        self.currency = self.customs.currency
        self.locale = f"de_{country}" if language == "de" else "en_GB"
        self.decimal_mark = get_decimal_symbol(self.locale)
        self._marks = str.maketrans(
            {".": self.decimal_mark, ",": get_group_symbol(self.locale), "-": "−"}
        )
        self._parsed: dict[str, list[tuple[str, str | None, str]]] = {}
        self._plain: dict[str, str] = {}

    def __call__(self, key: str, /, **values: Any) -> str:
        if values:
            return self._filled(key, values)
        if key not in self._plain:
            self._plain[key] = self._filled(key, values)
        return self._plain[key]

    def template(self, key: str) -> str:
        """In the country's wording, before any value is put in."""
        german, english = messages().get(f"{key}.{self.customs.wording}") or messages()[key]
        return self.reword(english if self.language == "en" else german)

    def reword(self, text: str) -> str:
        """One of our own texts with the country's terms, spelling and quotation marks."""
        if self.language == "en":
            return self.spell(text)
        for swiss, own in self.customs.terms.items():
            if swiss in text:
                text = re.sub(rf"\b{swiss}\b", own, text)
        return self.spell(text).translate(str.maketrans("«»", self.customs.quotation_marks))

    def _filled(self, key: str, values: Mapping[str, Any]) -> str:
        if key not in self._parsed:
            template = self.template(key)
            self._parsed[key] = [
                (text, name, spec or "") for text, name, spec, _ in Formatter().parse(template)
            ]
        parts = self._parsed[key]
        return "".join(
            [s if n is None else s + self.value(values[n], spec) for s, n, spec in parts]
        )

    def has(self, key: str) -> bool:
        return key in messages()

    def spell(self, text: str) -> str:
        """Swiss German has no ß. For our own texts only: what users type stays as it is."""
        return text.replace("ß", self.customs.sharp_s)

    def value(self, value: Any, spec: str = "") -> str:
        """Any value that a message can hold, as text."""
        if spec.startswith("#"):
            singular, plural = spec[1:].split("|")
            return singular if value == 1 else plural
        if isinstance(value, str):
            return value
        if isinstance(value, bool):
            return self("yes" if value else "no")
        if value is None or isinstance(value, int | float | Decimal):
            return self.number(value, int(spec) if spec else None)
        if isinstance(value, Message):
            return self(value.key, **(value.values or {}))
        if isinstance(value, InputError):
            return self.problem(value)
        if isinstance(value, dt.date):
            return self.time(value) if isinstance(value, dt.datetime) else self.date(value)
        if isinstance(value, list | tuple):
            return ", ".join(self.value(item, spec) for item in value)
        return self.name(value)

    def name(self, name: Bilingual) -> str:
        return self.spell(name.de) if self.language == "de" else name.en or name.de

    def number(self, value: Number | None, digits: int | None = None) -> str:
        return NO_VALUE if value is None else _rounded(value, digits).translate(self._marks)

    def money(self, value: Number | None) -> str:
        return self.number(value, 2)

    def date(self, day: dt.date) -> str:
        return format_date(day, "medium", locale=self.locale)

    def time(self, moment: dt.datetime) -> str:
        """Date and time of day. The three countries share one time zone; naive means UTC."""
        local = local_time(moment)
        return f"{self.date(local.date())}, {local:%H:%M}"

    def problem(self, error: InputError) -> str:
        return self(f"problem.{error.code}", **error.values)


def local_time(moment: dt.datetime) -> dt.datetime:
    aware = moment if moment.tzinfo else moment.replace(tzinfo=dt.UTC)
    return aware.astimezone(get_timezone("Europe/Zurich"))


def today() -> dt.date:
    return local_time(dt.datetime.now(dt.UTC)).date()


@cache
def words(language: Language = "de", country: Country = "CH") -> Words:
    return Words(language, country)
