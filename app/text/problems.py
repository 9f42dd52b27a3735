"""Bad input as a code and values, which become words only where they are shown."""

from collections.abc import Mapping
from typing import Any


class InputError(ValueError):
    """Input that cannot be used. The message is `problem.<code>`; `field` names the culprit."""

    def __init__(self, code: str, /, field: str = "", **values: Any) -> None:
        super().__init__(code)
        self.code = code
        self.field = field
        self.values: Mapping[str, Any] = values

    def at(self, field: str) -> "InputError":
        return InputError(self.code, field, **self.values)

    def __repr__(self) -> str:
        return f"InputError({self.code!r}, {self.field!r}, {dict(self.values)})"
