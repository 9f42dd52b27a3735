"""One line of a calculation as a person checks it: formula, numbers put in, result.

A formula is written once, with its symbols in braces: `ln({D}/{d})/(2·π·{λ_b})`. An exponent is
written `^[0.25]`, arguments are parted by `;`, and `|x|` is the magnitude.
"""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from app.text.words import Message, Words

_SYMBOL = re.compile(r"\{([^{}]+)\}")
_MOST_DECIMALS = 8


class Figure(NamedTuple):
    """A value and the decimals that it is printed with."""

    value: float
    decimals: int

    def text(self, t: Words) -> str:
        """As it is keyed into a calculator, so without a mark between the thousands."""
        number = t.number(self.value, self.decimals)
        return "".join(c for c in number if c.isdigit() or c in ("−", t.decimal_mark))


def given(value: float) -> Figure:
    """An input, with all its digits."""
    decimals = f"{value:.{_MOST_DECIMALS}f}".rstrip("0").partition(".")[2]
    return Figure(float(value), len(decimals))


def _decimals(value: float, error: float) -> int:
    if not value or not math.isfinite(value):
        return 0
    return min(max(math.ceil(-math.log10(2 * error * abs(value))), 0), _MOST_DECIMALS)


def found(value: float) -> Figure:
    """A result, with four or five digits: rounding moves it by 0.025 % at most."""
    return Figure(float(value), _decimals(value, 2.5e-4))


def apart(value: float, other: float, decimals: int = 2) -> Figure:
    """A result with digits enough that its distance from `other` is right to 0.1 %."""
    return Figure(float(value), max(decimals, _decimals(round(value - other, 6), 1e-3)))


@dataclass(frozen=True)
class WorkedStep:
    part: Message
    """The heading that consecutive steps share."""
    title: Message
    clause: Message | None = None
    symbol: str = ""
    expression: str = ""
    """Empty for a value that is looked up, and for a step that is all words."""
    figures: Mapping[str, Figure] = field(default_factory=dict)
    result: Figure | None = None
    unit: str = ""
    """`{currency}` stands for the country's."""
    notes: tuple[Message, ...] = ()
    """Our own words, whose symbols are set with subscripts."""
    remark: Message | None = None
    """Words that may quote the user, and so are shown as they are."""

    @property
    def calculates(self) -> bool:
        """False for a lone symbol or its magnitude, whose number would only repeat the result."""
        return bool(_SYMBOL.sub("", self.expression).strip("|"))

    def formula(self, t: Words) -> str:
        return _SYMBOL.sub(r"\1", self.expression.replace(".", t.decimal_mark))

    def numbers(self, t: Words) -> str:
        """The formula with the numbers put in."""

        def put_in(symbol: re.Match[str]) -> str:
            text = self.figures[symbol[1]].text(t)
            return f"({text})" if text.startswith("−") else text

        return _SYMBOL.sub(put_in, self.expression.replace(".", t.decimal_mark))

    def outcome(self, t: Words) -> str:
        """The result with its unit; empty if the step has none."""
        if self.result is None:
            return ""
        unit = self.unit.format(currency=t.currency)
        return f"{self.result.text(t)}\u00a0{unit}".rstrip()


def say(key: str, /, **values: Any) -> Message:
    return Message(f"worked.{key}", values)


class Sheet:
    """Collects the steps of one part. Each result becomes a figure for the steps after it."""

    def __init__(self, part: Message, figures: Mapping[str, Figure] | None = None) -> None:
        self.part = part
        self.figures = dict(figures or {})
        self.steps: list[WorkedStep] = []

    def work(
        self,
        title: str,
        clause: Message | None,
        equation: str,
        result: Figure,
        unit: str,
        *notes: Message,
        remark: Message | None = None,
    ) -> None:
        """`equation` is `symbol = expression`, or the symbol alone for a value looked up."""
        symbol, _, expression = equation.partition(" = ")
        self.figures[symbol] = result
        used = {name: self.figures[name] for name in _SYMBOL.findall(expression)}
        self.steps.append(
            WorkedStep(
                self.part, say(title), clause, symbol, expression, used, result, unit, notes, remark
            )
        )

    def state(
        self, title: str, clause: Message | None, *notes: Message, remark: Message | None = None
    ) -> None:
        self.steps.append(WorkedStep(self.part, say(title), clause, notes=notes, remark=remark))
