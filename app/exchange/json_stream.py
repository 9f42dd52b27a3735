"""Reading a JSON object that is too large for memory, one value at a time."""

import json
import re
from collections.abc import Iterator
from typing import IO

_CHUNK = 2**20
_SPACE = re.compile(r"[ \t\r\n]*")
_DECODER = json.JSONDecoder()


class ValueTooLongError(Exception):
    """One value has more characters than allowed."""


class JsonStream:
    """Raises `ValueError` for what is not JSON."""

    def __init__(self, source: IO[str], longest_value: int) -> None:
        self._source = source
        self._longest = longest_value
        self._text = ""
        self._at = 0

    def _read_on(self) -> bool:
        rest = self._text[self._at :]
        if len(rest) > self._longest:
            raise ValueTooLongError
        more = self._source.read(min(max(_CHUNK, len(rest)), self._longest + 1 - len(rest)))
        self._text, self._at = rest + more, 0
        return bool(more)

    def peek(self) -> str:
        """The next sign, or nothing at the end."""
        while True:
            space = _SPACE.match(self._text, self._at)
            self._at = space.end() if space else self._at
            if self._at < len(self._text) or not self._read_on():
                return self._text[self._at : self._at + 1]

    def _take(self, signs: str) -> str:
        sign = self.peek()
        if not sign or sign not in signs:
            raise ValueError(signs)
        self._at += 1
        return sign

    def value(self) -> str:
        """The text of the next value."""
        self.peek()
        while True:
            try:
                length = _DECODER.raw_decode(self._text, self._at)[1] - self._at
            except RecursionError:
                raise ValueError("nested too deeply") from None
            except ValueError:
                if self._read_on():
                    continue
                raise
            # A number may go on in the next chunk.
            if self._at + length < len(self._text) or not self._read_on():
                self._at += length
                return self._text[self._at - length : self._at]

    def _members(self, opening: str, closing: str) -> Iterator[None]:
        self._take(opening)
        if self.peek() == closing:
            self._take(closing)
            return
        yield
        while self._take("," + closing) == ",":
            yield

    def names(self) -> Iterator[str]:
        """Of an object. After each, the caller takes its `value` or its `elements`."""
        for _ in self._members("{", "}"):
            if self.peek() != '"':
                raise ValueError("no key")
            key = json.loads(self.value())
            self._take(":")
            yield key

    def elements(self) -> Iterator[str]:
        """The text of each value of an array."""
        for _ in self._members("[", "]"):
            yield self.value()
