"""What a result has to say beside its numbers."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from app.text.words import Message

Level: TypeAlias = Literal["info", "warning", "blocking"]


@dataclass(frozen=True)
class Notice:
    """A code and values. A blocking notice means that there is no thickness to tender."""

    code: str
    level: Level
    values: Mapping[str, Any]

    @property
    def message(self) -> Message:
        return Message(f"notice.{self.code}", self.values)


def info(code: str, /, **values: Any) -> Notice:
    return Notice(code, "info", values)


def warning(code: str, /, **values: Any) -> Notice:
    return Notice(code, "warning", values)


def blocking(code: str, /, **values: Any) -> Notice:
    return Notice(code, "blocking", values)
